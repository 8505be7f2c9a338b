//! Lucky phases: decide all variables the same way, forwards or backwards, with propagation. Some
//! large encodings have a model there. It becomes the saved phases, which the search then follows.

use satderby_core::{Lit, Var};

use super::Pass;
use crate::state::Cdcl;

/// The value of each decision, and whether they go from the first variable to the last.
const ATTEMPTS: [(bool, bool); 4] = [(false, true), (true, true), (false, false), (true, false)];

#[derive(Default)]
pub(super) struct Lucky {
    attempt: usize,
    /// Among the assumptions and then the variables.
    position: usize,
}

impl Cdcl {
    /// Makes `lit` true, if that leads to no conflict.
    fn try_decision(&mut self, lit: Lit) -> bool {
        if !self.trail.values.is_free(lit) {
            return self.trail.values.is_true(lit);
        }
        self.trail.decide(lit);
        let has_failed = self.propagate().is_some();
        if has_failed {
            self.undo(self.trail.level() - 1);
        }
        !has_failed
    }
}

impl Pass for Lucky {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        let Some(&(value, is_forward)) = ATTEMPTS.get(self.attempt) else { return false };
        let is_going_on = match self.position.checked_sub(solver.assumptions.lits.len()) {
            None => solver.try_decision(solver.assumptions.lits[self.position]),
            Some(done) if done == solver.variables() => {
                for &lit in &solver.trail.lits {
                    solver.phases.save(lit);
                }
                solver.schedule.is_lucky = true;
                return false;
            }
            Some(done) => {
                let var = Var::new(if is_forward { done } else { solver.variables() - 1 - done });
                solver.try_decision(var.lit(value)) || solver.try_decision(var.lit(!value))
            }
        };
        self.position += 1;
        if !is_going_on {
            solver.undo(0);
            *self = Self { attempt: self.attempt + 1, position: 0 };
        }
        true
    }

    fn finish(self: Box<Self>, solver: &mut Cdcl) {
        solver.undo(0);
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, Context, Engine, Outcome};

    use crate::testing::{generated, started};

    #[test]
    fn a_model_of_one_value_is_found_without_a_conflict() {
        let mut cnf = Cnf::new(0);
        for clause in generated("random:vars=200,ratio=6", 1).clauses() {
            if clause.iter().any(|lit| lit.is_positive()) {
                cnf.push(clause.iter().copied());
            }
        }
        let conflicts = |options| {
            let mut solver = started(cnf.clone(), options, Context::new(0));
            assert!(matches!(solver.run(u64::MAX), Outcome::Sat(_)));
            solver.stats.conflicts
        };
        assert!(conflicts("") == 0 && conflicts("lucky=off") > 0);
    }
}
