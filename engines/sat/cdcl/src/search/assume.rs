//! Assumptions: literals that are decided before all others, so that nothing learned depends on
//! them (Eén and Sörensson, 2003).
//!
//! Each gets a level of its own, unless the earlier ones imply it. Cubes are tried the same way:
//! after the assumptions, the first selector that has not been refuted is decided.

use satderby_core::Lit;

use crate::frontend::FrontEnd;
use crate::search::theory::TheorySolver;
use crate::state::Cdcl;

#[derive(Default)]
pub(crate) struct Assumptions {
    pub(crate) lits: Vec<Lit>,
    /// For each of the lowest levels: the position in `lits` of its decision. Backtracking leaves
    /// stale entries, which the next decision drops.
    decided: Vec<usize>,
    /// The literals before this position are true on those levels.
    next: usize,
    /// The selectors of the cubes that may still have a model, last first.
    pub(crate) selectors: Vec<Lit>,
    /// After a refutation: the assumptions that it needs, in outer variables.
    pub(crate) failed: Vec<Lit>,
}

/// What the assumptions ask of the search.
pub(crate) enum Demand {
    Nothing,
    Decide(Lit),
    /// This assumption is false.
    Fail(Lit),
}

impl Assumptions {
    /// Those of the assumptions that have a level of their own, once all have been made.
    pub(crate) fn decided_positions(&self) -> &[usize] {
        &self.decided
    }

    fn keep_levels(&mut self, levels: usize) {
        self.decided.truncate(levels);
        self.next = self.decided.last().map_or(0, |position| position + 1);
    }
}

impl Cdcl {
    /// Replaces the assumptions. The levels of those that stay in front are kept.
    pub(crate) fn assume(&mut self, lits: &[Lit]) {
        let common =
            self.assumptions.lits.iter().zip(lits).take_while(|(old, new)| old == new).count();
        let levels = self.assumptions.decided.partition_point(|&position| position < common);
        self.backtrack(self.assumed_levels().min(levels as u32));
        self.assumptions.keep_levels(self.trail.level() as usize);
        for position in common..self.assumptions.lits.len() {
            let var = self.assumptions.lits[position].var();
            self.frozen[var.index()] = self.is_kept(var);
        }
        lits.clone_into(&mut self.assumptions.lits);
        self.freeze(lits);
    }

    pub(crate) fn try_in_order(&mut self, selectors: &[Lit]) {
        self.assumptions.selectors = selectors.iter().rev().copied().collect();
        self.freeze(selectors);
    }

    fn freeze(&mut self, lits: &[Lit]) {
        for lit in lits {
            self.frozen[lit.var().index()] = true;
        }
    }

    /// How many of the present levels belong to assumptions.
    #[inline]
    pub(crate) fn assumed_levels(&self) -> u32 {
        self.trail.level().min(self.assumptions.decided.len() as u32)
    }

    /// To be asked before each decision, and obeyed.
    #[inline]
    pub(crate) fn next_assumption(&mut self) -> Demand {
        let level = self.trail.level() as usize;
        let (assumptions, values) = (&mut self.assumptions, &self.trail.values);
        if level > assumptions.decided.len() {
            return Demand::Nothing;
        } else if level < assumptions.decided.len() {
            assumptions.keep_levels(level);
        }
        while let Some(&lit) = assumptions.lits.get(assumptions.next) {
            if values.is_false(lit) {
                return Demand::Fail(lit);
            }
            assumptions.next += 1;
            if values.is_free(lit) {
                assumptions.decided.push(assumptions.next - 1);
                return Demand::Decide(lit);
            }
        }
        while assumptions.selectors.pop_if(|selector| values.is_false(*selector)).is_some() {}
        match assumptions.selectors.last() {
            Some(&selector) if values.is_free(selector) => Demand::Decide(selector),
            _ => Demand::Nothing,
        }
    }

    /// Makes the assumptions, with propagation and no search. Returns false at a conflict, after which
    /// the caller must backtrack to level 0.
    pub(crate) fn make_assumptions(&mut self) -> bool {
        while !self.refuted {
            if self.propagate().is_some() {
                self.refuted = self.trail.level() == 0;
                break;
            }
            match self.next_assumption() {
                Demand::Nothing => return true,
                Demand::Decide(lit) => self.trail.decide(lit),
                Demand::Fail(_) => break,
            }
        }
        false
    }

    /// Among the assumptions that became false first, the one with the fewest decisions behind it, and
    /// their negations.
    fn least_failure(&mut self, theory: &mut impl TheorySolver) -> (Lit, Vec<Lit>) {
        let later = self.assumptions.lits[self.assumptions.next..].iter().copied();
        let mut failures: Vec<Lit> = later.filter(|&lit| self.trail.values.is_false(lit)).collect();
        failures.sort_by_key(|&lit| self.trail.level_of(lit));
        failures.truncate(self.config.core_tries);
        let explained =
            failures.into_iter().map(|lit| (lit, self.decisions_behind(&[lit], theory)));
        explained.min_by_key(|(_, decisions)| decisions.len()).expect("the next one is false")
    }

    /// Finds the assumptions that make `lit` or a later one false, and logs the clause that says so.
    pub(crate) fn analyze_failure(&mut self, lit: Lit, theory: &mut impl TheorySolver) {
        let (lit, mut clause) = match self.front_end {
            FrontEnd::Library => self.least_failure(theory),
            FrontEnd::Engine | FrontEnd::Incremental => {
                (lit, self.decisions_behind(&[lit], theory))
            }
        };
        let is_tautology = clause.contains(&lit);
        clause.push(!lit);
        if !is_tautology {
            self.log(&clause);
        }
        self.assumptions.failed = clause.into_iter().map(|lit| self.names.outer(!lit)).collect();
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, Context, Engine, Outcome};

    use crate::testing::{lits, started};

    #[test]
    fn only_the_assumptions_behind_a_conflict_fail() {
        let clauses: [&[i32]; 5] = [&[-1, 4], &[-4, -3], &[1], &[2], &[3]];
        let mut context = Context::new(0);
        context.assumptions = 3;
        let mut solver = started(Cnf::from_dimacs(clauses), "", context);
        assert_eq!(solver.run(u64::MAX), Outcome::Unsat);
        assert_eq!(solver.failed_assumptions(), Some(lits(&[1, 3])));
    }

    #[test]
    fn the_first_cube_with_a_model_is_taken() {
        let clauses: [&[i32]; 5] = [&[-1, 5], &[-1, -5], &[-2, -3], &[-2, -4], &[1, 2, 3, 4]];
        for seed in 0..10 {
            let mut context = Context::new(seed);
            context.cubes = Some(4);
            let outcome = started(Cnf::from_dimacs(clauses), "phase=true", context).run(u64::MAX);
            assert!(matches!(outcome, Outcome::Sat(model) if model.is_true(lits(&[2])[0])));
        }
    }
}
