//! Clauses that a caller adds against the last model, in order to get another.
//!
//! Such a clause need only deny the model's decisions, and then subsumes those against the models that
//! differed in later decisions. So few of them stay, and a listing of models does not slow down.

use satderby_core::Lit;

use crate::search::theory::NoTheory;
use crate::search::trail::Cause;
use crate::state::Cdcl;
use crate::store::arena::ClauseRef;

impl Cdcl {
    /// If the trail makes `clause` false by decisions that it denies, it keeps only those.
    /// Returns the reasons on the last of their levels that it then subsumes.
    pub(super) fn shorten_blocking(&mut self, clause: &mut Vec<Lit>) -> Vec<ClauseRef> {
        if !clause.iter().all(|&lit| self.trail.values.is_false(lit)) {
            return Vec::new();
        }
        clause.sort_unstable();
        let mut decisions = self.decisions_behind(clause, &mut NoTheory);
        if decisions.len() == clause.len()
            || decisions.iter().any(|lit| clause.binary_search(lit).is_err())
        {
            return Vec::new();
        }
        decisions.sort_unstable();
        self.log(&decisions);
        *clause = decisions;
        let level =
            clause.iter().map(|&lit| self.trail.level_of(lit)).max().expect("it is shorter");
        let implied =
            &self.trail.lits[self.trail.len_up_to(level - 1)..self.trail.len_up_to(level)];
        let subsumed = implied.iter().filter_map(|&lit| {
            let Cause::Long(reason) = self.trail.reason_of(lit).cause() else { return None };
            let lits = self.arena.lits(reason);
            let common = || lits.iter().filter(|lit| clause.binary_search(lit).is_ok()).count();
            (lits.len() > clause.len() && common() == clause.len()).then_some(reason)
        });
        subsumed.collect()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Answer;

    use crate::Solver;

    #[test]
    fn the_clauses_against_many_models_shrink_to_a_few() {
        let (mut solver, mut models, mut most) = (Solver::new(), 0, 0);
        solver.add_clause(1..=12).unwrap();
        while solver.solve() == Ok(Answer::Sat) {
            let denial = solver.model().unwrap().literals().map(|lit| -lit.to_dimacs());
            solver.add_clause(Vec::from_iter(denial)).unwrap();
            models += 1;
            most = most.max(solver.watched_clauses());
        }
        assert!(models == 4095 && most < 100, "{models} and {most}");
    }
}
