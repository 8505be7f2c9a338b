//! Random proofs with deletions and RAT steps, against a plain enumeration of assignments.

use std::fmt::Write;

use satderby_check::{Checking, verify_proof};
use satderby_core::{Cnf, Rng};

use crate::oracle::{Clause, VARIABLES, clause, formula, is_rup, is_satisfiable};

const CASES: u64 = 10_000;

fn is_rat(clauses: &[Clause], lemma: &[i32]) -> bool {
    clauses.iter().filter(|clause| clause.contains(&-lemma[0])).all(|partner| {
        let rest = partner.iter().filter(|&&lit| lit != -lemma[0]);
        is_rup(clauses, &lemma.iter().chain(rest).copied().collect::<Vec<_>>())
    })
}

pub(crate) struct Proof {
    pub(crate) text: String,
    /// Whether it is a refutation by the format's definition.
    is_valid: bool,
    has_rat_step: bool,
}

/// Deletions, short clauses first, and lemmas that hold once those are carried out. Such lemmas are
/// what misleads a checker that keeps a deleted unit for propagation and forgets it for RAT. Now and
/// then a lemma does not hold at all, or a deleted clause stays in use.
pub(crate) fn proof(formula: &[Clause], rng: &mut Rng) -> Proof {
    let mut clauses = formula.to_vec();
    let mut proof = Proof { text: String::new(), is_valid: true, has_rat_step: false };
    for _ in 0..30 {
        let step = if rng.chance(0.15) && !clauses.is_empty() {
            let picks = [rng.below(clauses.len()), rng.below(clauses.len())];
            proof.text += "d ";
            let shortest = picks.into_iter().min_by_key(|&index| clauses[index].len()).unwrap();
            let stays = clauses[shortest].len() == 1 && rng.coin();
            proof.is_valid &= !stays;
            if stays { clauses[shortest].clone() } else { clauses.remove(shortest) }
        } else {
            let len = rng.pick(&[1, 2, 2, 3]);
            let lemma = clause(rng, VARIABLES + 2, len);
            let (by_rup, by_rat) = (is_rup(&clauses, &lemma), is_rat(&clauses, &lemma));
            if !by_rup && !by_rat && rng.chance(0.95) {
                continue;
            }
            proof.is_valid &= by_rup || by_rat;
            proof.has_rat_step |= by_rat && !by_rup;
            clauses.push(lemma.clone());
            lemma
        };
        step.iter().for_each(|lit| write!(proof.text, "{lit} ").unwrap());
        proof.text += "0\n";
    }
    proof.text += "0\n";
    proof.is_valid &= is_rup(&clauses, &[]);
    proof
}

#[test]
fn no_proof_of_a_satisfiable_formula_passes_and_every_valid_one_does() {
    let (mut satisfiable_with_rat, mut valid, mut only_by_ignoring) = (0, 0, 0);
    for seed in 0..CASES {
        let rng = &mut Rng::new(seed);
        let formula = formula(rng);
        let proof = proof(&formula, rng);
        let [tolerant, exact] = [false, true].map(|exact_deletions| {
            let mut checking = Checking::default();
            checking.exact_deletions = exact_deletions;
            let text = Box::new(proof.text.as_bytes());
            verify_proof(&Cnf::from_dimacs(&formula), "proof", text, checking).is_ok()
        });
        let case = format!("seed {seed}: {formula:?}\n{}", proof.text);
        if is_satisfiable(&formula) {
            assert!(!tolerant && !exact, "{case}");
            satisfiable_with_rat += usize::from(proof.has_rat_step);
        }
        assert!(exact || !proof.is_valid, "{case}");
        assert!(tolerant || !exact, "{case}");
        valid += usize::from(proof.is_valid);
        only_by_ignoring += usize::from(tolerant && !exact);
    }
    assert!(
        satisfiable_with_rat > 1000 && valid > 1000 && only_by_ignoring > 50,
        "{satisfiable_with_rat} {valid} {only_by_ignoring}"
    );
}
