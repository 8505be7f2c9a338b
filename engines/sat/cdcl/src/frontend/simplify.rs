//! The first rounds of simplification alone, for a caller that searches in its own way.

use std::sync::Arc;

use satderby_core::{Cnf, Context, Engine, Lit, Outcome, Var};

use super::FrontEnd;
use crate::config::Config;
use crate::state::{Cdcl, Task};

/// What the early rounds leave of `cnf`, in its variables, among which `kept` stay. The error is an
/// outcome that came first, and is [`Outcome::Paused`] if `should_stop` said so.
///
/// The proof of `context` derives the result by unit propagation. Any model of the result, cut to the
/// variables that occur there, is a part of a model of `cnf`.
#[expect(clippy::result_large_err, reason = "it returns once")]
pub fn simplify(
    cnf: Arc<Cnf>,
    kept: &[Var],
    context: Context,
    mut should_stop: impl FnMut() -> bool,
) -> Result<Cnf, Outcome> {
    let (config, variables) = (Config { bva: false, ..Config::default() }, cnf.variables());
    let mut solver = Cdcl::new(FrontEnd::Engine, cnf, config, context);
    for var in kept {
        solver.frozen[var.index()] = true;
    }
    while solver.schedule.is_early(&config) || !matches!(solver.task, Task::Search) {
        match solver.run(solver.stats.ticks + satderby_core::Allowance::SLICE) {
            Outcome::Paused if !should_stop() => {}
            outcome => return Err(outcome),
        }
    }
    solver.backtrack(0);
    solver.refuted |= solver.propagate().is_some();
    if solver.refuted {
        return Err(solver.run(u64::MAX));
    }
    solver.settle_units();
    let mut simplified = Cnf::new(variables);
    for clause in solver.formula().clauses() {
        simplified.push(solver.names.outer_clause(clause));
    }
    let is_kept = |unit: &&Lit| solver.frozen[unit.var().index()];
    for &unit in solver.trail.lits.iter().filter(is_kept) {
        simplified.push([solver.names.outer(unit)]);
    }
    for clause in simplified.clauses() {
        solver.proof.add(clause);
    }
    solver.proof.publish();
    Ok(simplified)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::generated;

    #[test]
    fn variables_go_unless_they_are_to_be_kept() {
        let cnf = Arc::new(generated("pigeonhole:holes=12,encoding=sequential", 1));
        let occurring = |kept: &[Var]| {
            let simplified = simplify(Arc::clone(&cnf), kept, Context::new(0), || false).unwrap();
            satderby_core::distinct(simplified.literals().iter().map(|lit| lit.var()))
        };
        let all: Vec<Var> = Var::range(cnf.variables()).collect();
        assert!(occurring(&[]).len() < all.len());
        assert_eq!(occurring(&all), all);
    }

    #[test]
    fn an_easy_formula_is_decided_on_the_way() {
        let cnf = Arc::new(generated("pigeonhole:holes=4", 1));
        assert_eq!(simplify(cnf, &[], Context::new(0), || false).err(), Some(Outcome::Unsat));
    }
}
