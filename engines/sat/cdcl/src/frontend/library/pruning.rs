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
    pub(super) fn is_due(&self, input: &Cnf) -> bool {
        input.bytes() >= self.bytes + self.bytes / GROWTH_DIVISOR + MIN_BYTES
    }

    /// The clauses that stay, if any can go. Each of `positions` in `input` becomes the same position
    /// there.
    pub(super) fn prune<'a>(
        &mut self,
        input: &Cnf,
        positions: impl Iterator<Item = &'a mut usize>,
    ) -> Option<Cnf> {
        self.bytes = input.bytes();
        let mut is_unit = vec![false; 2 * input.variables()];
        for unit in input.clauses().filter(|clause| clause.len() == 1) {
            is_unit[unit[0].index()] = true;
        }
        let stays =
            |clause: &&[Lit]| clause.len() == 1 || !clause.iter().any(|lit| is_unit[lit.index()]);
        if input.clauses().all(|clause| stays(&clause)) {
            return None;
        }
        let mut kept = Cnf::new(input.variables());
        for clause in input.clauses().filter(stays) {
            kept.push(clause.iter().copied());
        }
        for position in positions {
            *position = input.clauses().take(*position).filter(stays).count();
        }
        self.bytes = kept.bytes();
        Some(kept)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Answer;

    use super::*;
    use crate::testing::generated;
    use crate::{Limits, Solver, Stopped};

    #[test]
    fn a_position_stays_before_the_same_clauses() {
        let clauses: [&[i32]; 5] = [&[1, 2], &[2, 3], &[1], &[-1, 4], &[1, 4]];
        let mut positions = [0, 1, 2, 4, 5];
        let kept = Pruning::default().prune(&Cnf::from_dimacs(clauses), positions.iter_mut());
        assert_eq!(kept, Some(Cnf::from_dimacs([clauses[1], clauses[2], clauses[3]])));
        assert_eq!(positions, [0, 0, 1, 3, 3]);
    }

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
            assert!(
                solver.lead().input.literal_count() < 3 * 5000 && solver.lead().variables() < 500
            );
            solver.assume([4000]).unwrap();
            assert_eq!(solver.solve(), Ok(Answer::Unsat));
        }
    }

    #[test]
    fn a_helper_that_is_behind_misses_no_clause() {
        let hard = generated("random:vars=600,ratio=4.5", 1);
        let lasting = generated("random:vars=170,ratio=4.8", 1);
        let mut lasting = lasting.clauses().map(|it| it.iter().map(|lit| lit.to_dimacs()));
        let mut solver = Solver::builder().threads(2).build();
        solver.set_limits(Limits::default().with_ticks(1_000_000));
        for guard in 1000..1005 {
            for clause in hard.clauses() {
                solver
                    .add_clause(clause.iter().map(|lit| lit.to_dimacs()).chain([-guard]))
                    .unwrap();
            }
            solver.assume([guard]).unwrap();
            assert_eq!(solver.solve(), Err(Stopped::Limit));
            solver.add_clause([-guard]).unwrap();
            lasting.by_ref().take(20).try_for_each(|clause| solver.add_clause(clause)).unwrap();
            assert_eq!(solver.solve(), Ok(Answer::Sat));
        }
        assert!(solver.lead().input.len() < 3 * hard.len());
        lasting.try_for_each(|clause| solver.add_clause(clause)).unwrap();
        solver.set_limits(Limits::default());
        assert_eq!(solver.solve(), Ok(Answer::Unsat));
    }
}
