//! Refutations by counting: cardinality constraints that the clauses imply, and whose sum fails.

use rustc_hash::FxHashMap;
use satderby_core::{AtMost, Cnf, Lit};

use crate::CheckError::Rejected;
use crate::drat::Supposing;
use crate::model::show;
use crate::{Checked, Obstacle};

/// The most literals supposed in all, which takes some minutes.
const MAX_SUPPOSITIONS: u64 = 1 << 32;

/// Checks that `constraints` refute `cnf`.
pub fn verify_combination(cnf: &Cnf, constraints: &[AtMost]) -> Checked {
    check_sum(constraints)?;
    let Some(mut supposing) = Supposing::new(cnf)? else { return Ok(()) };
    let mut budget = MAX_SUPPOSITIONS;
    for (number, constraint) in (1..).zip(constraints) {
        if let Some(excess) = unrefuted_excess(constraint, &mut supposing, &mut budget) {
            return Err(Rejected(format!(
                "constraint {number} allows {} true literals, but the clauses do not forbid {}",
                constraint.bound,
                show(&excess)
            )));
        } else if budget == 0 {
            return Err(Obstacle::TooCostly.into());
        }
    }
    Ok(())
}

/// Whatever value a variable has, as many literals are true as its rarer one occurs.
fn check_sum(constraints: &[AtMost]) -> Checked {
    let mut occurrences: FxHashMap<_, [u128; 2]> = FxHashMap::default();
    for lit in constraints.iter().flat_map(|constraint| &constraint.lits) {
        occurrences.entry(lit.var()).or_default()[usize::from(lit.is_positive())] += 1;
    }
    let least: u128 =
        occurrences.values().map(|&[negative, positive]| negative.min(positive)).sum();
    let allowed: u128 = constraints.iter().map(|constraint| constraint.bound as u128).sum();
    if least > allowed {
        return Ok(());
    }
    Err(Rejected(format!(
        "the constraints allow {allowed} true literals, and only {least} must be"
    )))
}

/// One literal more than `constraint` allows, if unit propagation does not refute them.
fn unrefuted_excess(
    constraint: &AtMost,
    supposing: &mut Supposing,
    budget: &mut u64,
) -> Option<Vec<Lit>> {
    let AtMost { lits, bound } = constraint;
    let mut chosen: Vec<usize> = Vec::new();
    let mut next = 0;
    while chosen.len() <= *bound {
        if *budget > 0 && chosen.len() + (lits.len() - next) > *bound {
            *budget -= 1;
            chosen.extend(supposing.push(lits[next]).then_some(next));
            next += 1;
        } else {
            next = chosen.pop()? + 1;
            supposing.pop();
        }
    }
    Some(chosen.into_iter().map(|position| lits[position]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_most(bound: usize, numbers: &[i32]) -> AtMost {
        AtMost { lits: numbers.iter().copied().map(Lit::from_dimacs).collect(), bound }
    }

    #[test]
    fn three_pigeons_do_not_fit_two_holes() {
        let clauses =
            [[1, 2], [3, 4], [5, 6], [-1, -3], [-1, -5], [-3, -5], [-2, -4], [-2, -6], [-4, -6]];
        let pigeons = [[-1, -2], [-3, -4], [-5, -6]].map(|lits| at_most(1, &lits));
        let sum = [&pigeons[..], &[at_most(1, &[1, 3, 5]), at_most(1, &[2, 4, 6])]].concat();
        assert_eq!(verify_combination(&Cnf::from_dimacs(clauses), &sum), Ok(()));

        let flaw =
            verify_combination(&Cnf::from_dimacs(clauses), &sum[1..]).unwrap_err().to_string();
        assert_eq!(flaw, "the constraints allow 4 true literals, and only 4 must be");
        let flaw =
            verify_combination(&Cnf::from_dimacs(&clauses[1..]), &sum).unwrap_err().to_string();
        assert!(flaw.starts_with("constraint 1 allows 1 true literals, but"), "{flaw}");
    }
}
