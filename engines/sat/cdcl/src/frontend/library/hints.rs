//! Preferred phases and frozen variables.

use std::borrow::Borrow;

use satderby_core::{Lit, Var};

use super::{InputError, Solver, checked};
use crate::search::hints::Hint;

impl Solver {
    /// From now on, each decision on the variable of one of these literals makes that literal true.
    ///
    /// If every variable has had a phase since the first call, no other model has all of the
    /// preferred literals that the one found has, and more. So negative phases give minimal models.
    pub fn set_phases(
        &mut self,
        literals: impl IntoIterator<Item = impl Borrow<i32>>,
    ) -> Result<(), InputError> {
        let lits = literals.into_iter().map(|number| checked(*number.borrow()));
        for lit in lits.collect::<Result<Vec<Lit>, _>>()? {
            self.change_hint(lit.var(), |hint| hint.phase = Some(lit.is_positive()));
        }
        Ok(())
    }

    /// Leaves the phase of the literal's variable to the search again.
    pub fn unset_phase(&mut self, literal: i32) -> Result<(), InputError> {
        checked(literal).map(|lit| self.change_hint(lit.var(), |hint| hint.phase = None))
    }

    /// Keeps the literal's variable from being simplified away.
    ///
    /// No answer depends on this, since a variable is restored when it is needed. It saves that work.
    pub fn freeze(&mut self, literal: i32) -> Result<(), InputError> {
        checked(literal).map(|lit| self.change_hint(lit.var(), |hint| hint.is_frozen = true))
    }

    /// Undoes [`Solver::freeze`], however often that was called.
    pub fn melt(&mut self, literal: i32) -> Result<(), InputError> {
        checked(literal).map(|lit| self.change_hint(lit.var(), |hint| hint.is_frozen = false))
    }

    /// Whether the literal's variable has been frozen, and not melted since.
    pub fn is_frozen(&self, literal: i32) -> bool {
        let hint = checked(literal).ok().and_then(|lit| self.hints.get(&lit.var()));
        hint.is_some_and(|hint| hint.is_frozen)
    }

    fn change_hint(&mut self, var: Var, change: impl FnOnce(&mut Hint)) {
        let old = self.hints.get(&var).copied().unwrap_or_default();
        let mut hint = old;
        change(&mut hint);
        if hint != old {
            self.hints.insert(var, hint);
            self.hinted.push(var);
            self.pending.declare(var.index() + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Answer, Cnf, Rng};

    use super::super::tests::{eager, with};
    use super::*;
    use crate::store::names::Place;
    use crate::testing::generated;

    fn chain() -> Solver {
        with(eager(), &Cnf::from_dimacs((1..30).map(|number| [-number, number + 1])))
    }

    #[test]
    fn a_frozen_variable_stays_or_comes_back() {
        let is_there = |solver: &Solver, index| {
            matches!(solver.lead().names.place(Var::new(index)), Place::Inner(_))
        };
        let mut solver = chain();
        solver.freeze(5).unwrap();
        solver.assume([5]).unwrap();
        for _ in 0..3 {
            assert_eq!(solver.solve(), Ok(Answer::Sat));
        }
        assert!(is_there(&solver, 4) && !is_there(&solver, 19));
        solver.freeze(-20).unwrap();
        solver.melt(5).unwrap();
        assert_eq!(solver.solve(), Ok(Answer::Sat));
        assert!(is_there(&solver, 19) && solver.is_frozen(20) && !solver.is_frozen(5));
    }

    #[test]
    fn a_phase_holds_for_an_eliminated_variable_and_one_of_no_clause() {
        let mut solver = chain();
        assert_eq!(solver.solve(), Ok(Answer::Sat));
        for sign in [1, -1] {
            solver
                .set_phases([12 * sign, 40 * sign].into_iter().chain((1..=30).map(|v| v * sign)))
                .unwrap();
            assert_eq!(solver.solve(), Ok(Answer::Sat));
            assert_eq!([12, 40].map(|number| solver.value(number * sign)), [Some(true); 2]);
        }
        assert_eq!(solver.set_phases([12, 0]), Err(InputError::Zero));
        assert_eq!((solver.solve(), solver.value(12)), (Ok(Answer::Sat), Some(false)));
    }

    #[test]
    fn no_model_has_more_of_the_preferred_literals() {
        for seed in 0..20 {
            let (cnf, mut rng) = (generated("random:vars=100,ratio=3.8", seed), Rng::new(seed));
            let mut solver = with(eager().threads(rng.pick(&[1, 2])), &cnf);
            let phases: Vec<i32> = (1..=100).map(|number| rng.pick(&[number, -number])).collect();
            solver.set_phases(&phases).unwrap();
            if solver.solve() == Ok(Answer::Sat) {
                let (met, unmet): (Vec<i32>, Vec<i32>) =
                    phases.iter().partition(|&&number| solver.value(number) == Some(true));
                solver.add_clause(unmet).unwrap();
                solver.assume(met).unwrap();
                assert_eq!(solver.solve(), Ok(Answer::Unsat), "seed {seed}");
            }
        }
    }
}
