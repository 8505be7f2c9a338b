//! Saturation by resolution and superposition.
//!
//! A `schedule` gives turns to strategies, each a `prover` with its own terms and clauses. On unit
//! equations, superposition is ordered completion.

mod ac;
mod active;
mod components;
mod discrimination;
mod export;
mod fingerprint;
mod infer;
mod load;
mod order;
mod passive;
mod premises;
mod prover;
mod relevance;
mod repertoire;
mod rewrite;
mod schedule;
mod select;
mod simplify;
mod split;
mod store;
mod strategy;
mod subsume;
mod symbols;
mod terms;
#[cfg(test)]
mod testing;
mod unfold;
mod unify;
mod uses;

use satderby_core::fol::{EQUALITY, Formula};
use satderby_core::{Built, Context, Declined, EngineInfo, Problem, Sequel};

use crate::start::with_clauses;
use premises::Premises;
use schedule::Schedule;
use strategy::Strategy;

/// What looking over a literal of the clause form costs.
const LITERAL_TICKS: usize = 60;

/// The registry entry of first-order resolution.
pub const RESOLUTION: EngineInfo = crate::engine(
    "fo-resolution",
    "Ordered resolution and superposition with clause splitting, in a schedule of strategies",
    Strategy::OPTIONS,
    |problem, options, context| build(problem, Strategy::new(options), context, "resolvents"),
);

/// The registry entry of completion.
pub const COMPLETION: EngineInfo = crate::engine(
    "completion",
    "Ordered Knuth–Bendix completion; declines all but unit equalities",
    &[],
    |problem, _, context| {
        if !problem.theory()?.stated().all(|formula| is_equational(&formula, true)) {
            return Err(Declined::new("not unit equalities"));
        }
        build(problem, Strategy::default(), context, "equations")
    },
);

/// `conclusions` is the name of their counter.
fn build(problem: &Problem, first: Strategy, context: Context, conclusions: &'static str) -> Built {
    with_clauses(problem, context, move |start| async move {
        let literals: usize = start.clausal.clauses.iter().map(Vec::len).sum();
        let premises = Premises::new(&start.theory, start.clausal, start.context.memory);
        start.clock.tick(LITERAL_TICKS * literals).await;
        let strategies = repertoire::strategies(&premises, first, start.context.seed);
        Sequel::Engine(Box::new(Schedule::new(premises, strategies, conclusions)))
    })
}

/// Whether `formula`, or if not `sign` its negation, is a conjunction of equations and disequations.
fn is_equational(formula: &Formula, sign: bool) -> bool {
    match formula {
        Formula::Constant(_) => true,
        Formula::Atom(atom) => atom.symbol() == Some(EQUALITY),
        Formula::Not(inner) => is_equational(inner, !sign),
        Formula::Quantified(_, _, body) => is_equational(body, sign),
        Formula::Junction(is_and, operands) => {
            *is_and == sign && operands.iter().all(|operand| is_equational(operand, sign))
        }
        Formula::Implies(pair) => {
            !sign && is_equational(&pair[0], true) && is_equational(&pair[1], false)
        }
        Formula::Iff(_) => false,
    }
}
