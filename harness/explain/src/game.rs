//! The Prover–Delayer game (Pudlák and Impagliazzo, 2000).
//!
//! Prover asks for a variable. Delayer gives its value, or scores a point by letting Prover choose.
//! The game ends when a clause is false. If Delayer can score k, every tree refutation has 2ᵏ leaves.

use satderby_core::Cnf;

use crate::Explanation;
use crate::subject::Subject;

/// The game is solved over all partial assignments, of which there are 3ⁿ.
pub const MAX_GAME_VARIABLES: usize = 14;

const ENDLESS: u8 = u8::MAX;

/// Delayer's score under best play; `None` if `cnf` is satisfiable.
///
/// # Panics
/// Past [`MAX_GAME_VARIABLES`].
pub fn delayer_score(cnf: &Cnf) -> Option<u8> {
    assert!(cnf.variables() <= MAX_GAME_VARIABLES);
    // A position has a base-3 digit for each variable: 0 open, 1 false, 2 true.
    let places: Vec<usize> = (0..cnf.variables() as u32).map(|var| 3usize.pow(var)).collect();
    let mut scores = vec![ENDLESS; 3usize.pow(cnf.variables() as u32)];
    for clause in cnf.normalized().clauses() {
        scores[clause
            .iter()
            .map(|lit| places[lit.var().index()] * if lit.is_positive() { 1 } else { 2 })
            .sum::<usize>()] = 0;
    }
    for &place in &places {
        for block in scores.chunks_mut(3 * place) {
            for position in place..3 * place {
                block[position] &= block[position % place];
            }
        }
    }
    for position in (0..scores.len()).rev() {
        let asking = |&place: &usize| match (scores[position + place], scores[position + 2 * place])
        {
            (no, yes) if no == yes => no.saturating_add(1),
            (no, yes) => no.max(yes),
        };
        let open = places
            .iter()
            .filter(|&&place| scores[position] != 0 && (position / place).is_multiple_of(3));
        scores[position] = open.map(asking).min().unwrap_or(scores[position]);
    }
    Some(scores[0]).filter(|&score| score != ENDLESS)
}

pub(crate) fn explain(subject: &Subject<'_>) -> Result<Explanation, String> {
    if subject.cnf.variables() > MAX_GAME_VARIABLES {
        return Err(format!(
            "the game is solved for at most {MAX_GAME_VARIABLES} variables; take a smaller instance"
        ));
    }
    Ok(Explanation::of_text(match delayer_score(&subject.cnf) {
        Some(score) => {
            let leaves = 1u64 << score;
            format!(
                "Delayer scores {score} under best play.\nSo every tree refutation has at least {leaves} leaves and {} nodes.\n",
                2 * leaves - 1
            )
        }
        None => {
            "Satisfiable: Delayer answers by a model, and no clause is ever false.\n".to_owned()
        }
    }))
}
