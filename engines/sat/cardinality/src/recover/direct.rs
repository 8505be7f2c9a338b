//! At-most-k constraints that are written out, with a clause for every k + 1 of their literals.

use satderby_core::{AtMost, Clock, Lit, binomial, subsets};
use satderby_probing::Prober;

use super::{MAX_CLAUSES, of_clause};

/// Constraints that stand for all the long clauses. Past the deadline, each stands for itself.
pub(crate) async fn from_long_clauses(
    prober: &Prober,
    deadline: u64,
    clock: &Clock,
) -> Vec<AtMost> {
    let clauses = prober.long_clauses();
    let mut is_covered = vec![false; clauses.len()];
    let mut constraints = Vec::new();
    for (position, clause) in clauses.clauses().enumerate() {
        clock.tick(clause.len()).await;
        if is_covered[position] {
            continue;
        }
        // Every `clause.len()` of these make a clause.
        let mut lits = clause.to_vec();
        if clock.now() < deadline
            && lits.iter().all(|&lit| prober.occurrences(lit).len() >= clause.len())
        {
            for candidate in substitutes(clause, prober, clock) {
                if binomial(lits.len() + 1, clause.len()) <= MAX_CLAUSES
                    && let Some(more) =
                        clauses_with(candidate, &lits, clause.len(), prober, clock).await
                {
                    lits.push(candidate);
                    for position in more {
                        is_covered[position] = true;
                    }
                }
            }
        }
        constraints.push(AtMost { bound: clause.len() - 1, ..of_clause(&lits) });
    }
    constraints
}

/// The literals that take the place of the commonest one of `clause` in another clause.
fn substitutes(clause: &[Lit], prober: &Prober, clock: &Clock) -> Vec<Lit> {
    let mut kept = clause.to_vec();
    kept.sort_by_key(|&lit| prober.occurrences(lit).len());
    kept.pop();
    let positions = prober.occurrences(kept[0]);
    clock.spend(4 * positions.len());
    let others = positions.iter().map(|&position| prober.long_clauses().clause(position as usize));
    others
        .filter(|other| other.len() == clause.len() && kept.iter().all(|lit| other.contains(lit)))
        .filter_map(|other| {
            other.iter().copied().find(|lit| !clause.iter().any(|own| own.var() == lit.var()))
        })
        .collect()
}

/// The positions of the clauses that `candidate` makes with all but one of each `len` of `lits`, if
/// all of them are there.
async fn clauses_with(
    candidate: Lit,
    lits: &[Lit],
    len: usize,
    prober: &Prober,
    clock: &Clock,
) -> Option<Vec<usize>> {
    let mut positions = Vec::new();
    for mut clause in subsets(lits, len - 1) {
        clause.push(candidate);
        clause.sort_unstable();
        positions.push(prober.find(&clause)?);
        clock.tick(10).await;
    }
    Some(positions)
}

#[cfg(test)]
mod tests {
    use super::super::shapes;
    use super::*;

    #[test]
    fn holes_for_two_are_found_among_their_clauses() {
        let spec = "pigeonhole:holes=4,capacity=2";
        let found =
            shapes(spec, async |prober, clock| from_long_clauses(prober, u64::MAX, clock).await);
        assert_eq!(found, [vec![(4, 3); 9], vec![(9, 2); 4]].concat());
    }
}
