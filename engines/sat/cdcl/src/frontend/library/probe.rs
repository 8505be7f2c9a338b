//! What the solver can tell without a search: implied and fixed literals, and neighbouring models.

use satderby_core::{Lit, Var};

use super::{Solver, Stopped, checked};
use crate::state::Cdcl;
use crate::store::names::Place;

/// What [`Solver::propagate`] has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Propagation {
    /// The assumptions and what they imply, in the order found, up to any conflict. The literals that
    /// are [fixed](Solver::fixed) are left out.
    pub literals: Vec<i32>,
    /// Whether it met a conflict, so that no model has all of the assumptions.
    pub is_conflict: bool,
}

/// Whether the values that [`Solver::propagate`] finds become the first that later searches try.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PhaseSaving {
    /// They do not.
    #[default]
    Off,
    /// They do.
    On,
}

impl Solver {
    /// Propagates the assumptions, without a search, and forgets them. The last model stays.
    ///
    /// It finds at least what unit propagation finds in the clauses as they were given. For that it
    /// first restores all variables that were simplified away. The only error is [`Stopped::Memory`].
    pub fn propagate(&mut self, saving: PhaseSaving) -> Result<Propagation, Stopped> {
        let assumed = std::mem::take(&mut self.assumptions);
        let assumed = self.hand_over(&assumed);
        let Some(lead) = self.team.idle_lead()? else {
            return Ok(Propagation { literals: Vec::new(), is_conflict: true });
        };
        lead.bring_back(lead.removed.variables().collect::<Vec<_>>());
        lead.backtrack(0);
        let is_conflict = !lead.propagate_under(&assumed);
        let implied = lead.names.outer_clause(&lead.trail.lits[lead.trail.len_up_to(0)..]);
        let known = implied.filter(|lit| !lead.names.is_added(lit.var()));
        let literals = known.map(|lit| self.numbering.external(lit).to_dimacs()).collect();
        match saving {
            PhaseSaving::On => lead.backtrack(0),
            PhaseSaving::Off => lead.backtrack_without_saving(0),
        }
        Ok(Propagation { literals, is_conflict })
    }

    /// Whether the clauses alone are known to have no model: by an earlier call, or by unit propagation.
    pub fn is_refuted(&mut self) -> bool {
        self.settle();
        self.team.is_refuted()
    }

    /// The value that `literal` has in all models, if an earlier call or unit propagation has shown it.
    pub fn fixed(&mut self, literal: i32) -> Option<bool> {
        let lit = checked(literal).ok()?;
        self.settle();
        self.team.started_lead()?.fixed_value(self.numbering.known(lit)?)
    }

    /// All literals that are [fixed](Solver::fixed) as true, in the order of their variables.
    pub fn fixed_literals(&mut self) -> Vec<i32> {
        self.settle();
        let Some(lead) = self.team.started_lead() else { return Vec::new() };
        let fixed =
            |var: Var| Some(var.lit(lead.fixed_value(self.numbering.internal(var.lit(true)))?));
        let mut lits: Vec<Lit> = self.numbering.variables().filter_map(fixed).collect();
        lits.sort_unstable();
        lits.into_iter().map(Lit::to_dimacs).collect()
    }

    /// Propagates the clauses that have come since the last call. A call that was stopped can go on
    /// undisturbed if none has.
    fn settle(&mut self) {
        self.hand_over(&[]);
        if !self.team.is_settled()
            && let Ok(Some(lead)) = self.team.idle_lead()
            && lead.trail.level() == 0
        {
            lead.refuted |= lead.propagate().is_some();
        }
    }

    /// Gives the literal's variable the other value in the last model, if all clauses then still hold.
    /// Returns whether it did. That call's assumptions do not count.
    ///
    /// Nothing can be flipped if there is no model, or once a clause has been added.
    pub fn flip(&mut self, literal: i32) -> bool {
        let (Some(value), Ok(lit)) = (self.value(literal), checked(literal)) else { return false };
        if self.modelled != Some(self.clauses) {
            return false;
        }
        let internal = self.hand_over(&[lit])[0];
        let can_flip = self.team.flip(internal.var());
        if can_flip {
            self.model.set(if value { !internal } else { internal }, &self.numbering);
        }
        can_flip
    }

    /// Whether [`Solver::flip`] would succeed. The model stays as it is.
    pub fn can_flip(&mut self, literal: i32) -> bool {
        self.flip(literal) && self.flip(literal)
    }
}

impl Cdcl {
    fn fixed_value(&self, outer: Lit) -> Option<bool> {
        let lit = self.names.knows(outer.var()).then(|| self.names.representative(outer))?;
        let value = match self.names.place(lit.var()) {
            Place::Fixed(value) => value,
            Place::Inner(var) => {
                [true, false].into_iter().find(|&it| self.trail.is_fixed(var.lit(it)))?
            }
            Place::Substituted(_) | Place::Eliminated => return None,
        };
        Some(value == lit.is_positive())
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Answer, Cnf};

    use super::super::tests::{eager, with};
    use super::*;

    fn propagated(solver: &mut Solver, assumptions: &[i32]) -> (Vec<i32>, bool) {
        solver.assume(assumptions).unwrap();
        let Propagation { literals, is_conflict } = solver.propagate(PhaseSaving::Off).unwrap();
        (literals, is_conflict)
    }

    #[test]
    fn propagation_lists_what_follows_up_to_a_conflict() {
        let clauses: [&[i32]; 5] = [&[-1, 2], &[-2, 3], &[4], &[-4, 5], &[-6, -3]];
        let mut solver = with(Solver::builder(), &Cnf::from_dimacs(clauses));
        assert_eq!(propagated(&mut solver, &[4, 1, 9]), (vec![1, 2, 3, -6, 9], false));
        assert_eq!(propagated(&mut solver, &[2, 6]), (vec![2, 3, -6], true));
        assert_eq!(propagated(&mut solver, &[-5]), (vec![], true));
        assert_eq!((solver.stats().decisions, solver.solve()), (0, Ok(Answer::Sat)));
        solver.add_clause([-5]).unwrap();
        assert_eq!(propagated(&mut solver, &[1]), (vec![], true));
        assert_eq!(solver.solve(), Ok(Answer::Unsat));
    }

    #[test]
    fn propagation_reaches_the_variables_that_were_eliminated() {
        let chain = Cnf::from_dimacs((1..30).map(|number| [-number, number + 1]));
        let mut solver = with(eager(), &chain);
        assert_eq!(solver.solve(), Ok(Answer::Sat));
        assert!(solver.lead().counts.eliminated > 20);
        let (mut literals, _) = propagated(&mut solver, &[5]);
        literals.sort_unstable();
        assert_eq!(literals, Vec::from_iter(5..=30));
    }

    #[test]
    fn phases_are_saved_only_if_asked() {
        for (saving, value) in [(PhaseSaving::Off, false), (PhaseSaving::On, true)] {
            let builder = Solver::builder().option("lucky", "off").unwrap();
            let mut solver = with(builder, &Cnf::from_dimacs([[-1, 2]]));
            solver.assume([1]).unwrap();
            solver.propagate(saving).unwrap();
            assert_eq!((solver.solve(), solver.value(2)), (Ok(Answer::Sat), Some(value)));
        }
    }

    #[test]
    fn units_fix_literals_at_once_and_assumptions_never() {
        let mut solver = with(Solver::builder(), &Cnf::from_dimacs([[-1, 7], [1, -7], [-7, -3]]));
        solver.assume([1]).unwrap();
        assert_eq!((solver.solve(), solver.fixed_literals()), (Ok(Answer::Sat), vec![]));
        solver.add_clause([7]).unwrap();
        let values = [1, -1, 3, 2, 0].map(|number| solver.fixed(number));
        assert_eq!(values, [Some(true), Some(false), Some(false), None, None]);
        assert_eq!((solver.fixed_literals(), solver.is_refuted()), (vec![1, -3, 7], false));
        solver.add_clause([3, -1]).unwrap();
        assert!(solver.is_refuted());
    }

    #[test]
    fn a_flip_keeps_all_clauses_true() {
        let mut solver = with(Solver::builder(), &Cnf::from_dimacs([[1, 2], [-1, 4]]));
        assert!(!solver.flip(1));
        solver.assume([1, 2]).unwrap();
        assert_eq!(solver.solve(), Ok(Answer::Sat));
        assert_eq!([1, 2, 3, 4, 5].map(|it| solver.can_flip(it)), [true, true, true, false, false]);
        assert_eq!([1, 2, 3, 4].map(|it| solver.flip(it)), [true, false, true, true]);
        assert_eq!(format!("{:?}", solver.model().unwrap()), "[-1, 2, 3, -4]");
        solver.add_clause([3]).unwrap();
        assert!(!solver.flip(3));
    }
}
