//! Dropping from the input what its own unit clauses satisfy.
//!
//! Callers retract a clause by a unit, often after each call. The search drops it, and without this
//! the copy that models are checked against would grow for good.

use satderby_core::{Cnf, Lit};

/// The input is looked through whenever it has grown by one part in so many, which keeps that linear.
const GROWTH_DIVISOR: usize = 2;
/// Fewer bytes are not worth a look.
const MIN_BYTES: usize = 4096;

#[derive(Default)]
pub(super) struct Pruning {
    /// What the last look left.
    bytes: usize,
}

impl Pruning {
    /// The clauses that stay, if it is time and any can go. Each of `positions` in `input` becomes the
    /// same position there.
    pub(super) fn prune(&mut self, input: &Cnf, positions: &mut [&mut usize]) -> Option<Cnf> {
        if input.bytes() < self.bytes + self.bytes / GROWTH_DIVISOR + MIN_BYTES {
            return None;
        }
        self.bytes = input.bytes();
        let mut is_unit = vec![false; 2 * input.variables()];
        for unit in input.clauses().filter(|clause| clause.len() == 1) {
            is_unit[unit[0].index()] = true;
        }
        let stays =
            |clause: &&[Lit]| clause.len() == 1 || !clause.iter().any(|lit| is_unit[lit.index()]);
        let mut kept = Cnf::new(input.variables());
        input.clauses().find(|clause| !stays(clause))?;
        for clause in input.clauses().filter(stays) {
            kept.push(clause.iter().copied());
        }
        for position in positions {
            **position = input.clauses().take(**position).filter(stays).count();
        }
        self.bytes = kept.bytes();
        Some(kept)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Answer;

    use crate::Solver;

    #[test]
    fn a_retracted_clause_leaves_little_behind() {
        for threads in [1, 2] {
            let mut solver = Solver::builder().threads(threads).build();
            solver.add_clause([1, 2]).unwrap();
            for guard in 100..5100 {
                solver.add_clause((3..30).chain([-guard])).unwrap();
                solver.assume([guard, -1]).unwrap();
                assert_eq!((solver.solve(), solver.value(2)), (Ok(Answer::Sat), Some(true)));
                solver.add_clause([-guard]).unwrap();
            }
            let lead = solver.team.lead();
            assert!(lead.input.literal_count() < 3 * 5000 && lead.variables() < 500);
            solver.assume([4000]).unwrap();
            assert_eq!(solver.solve(), Ok(Answer::Unsat));
        }
    }
}
