//! Recovering cardinality constraints from clauses (Biere, Le Berre, Lonca and Manthey, 2014).
//!
//! Unit propagation refutes any literals of a constraint that exceed its bound, which is what the
//! checker relies on. Each function stops with what it has when the clock reaches its deadline.

mod cliques;
mod direct;
mod encoded;

use satderby_core::{AtMost, Clock, Lit};
use satderby_probing::Prober;

pub(crate) use cliques::{between_rivals, by_binaries, by_propagation};
pub(crate) use direct::from_long_clauses;
pub(crate) use encoded::from_counters;

/// A constraint is recovered only if it stands for at most so many clauses, as each is checked.
const MAX_CLAUSES: usize = 2_000_000;

/// Not all its literals are false.
fn of_clause(clause: &[Lit]) -> AtMost {
    AtMost { lits: clause.iter().map(|&lit| !lit).collect(), bound: clause.len() - 1 }
}

/// What `pool` says of the variables of long clauses. The others are likely an encoding's own, and the
/// constraints on them would draw a network into that encoding.
pub(crate) fn without_auxiliaries(pool: &[AtMost], prober: &Prober, clock: &Clock) -> Vec<AtMost> {
    let is_kept =
        |lit: &Lit| [*lit, !*lit].iter().any(|&sign| !prober.occurrences(sign).is_empty());
    let project = |&AtMost { ref lits, bound }: &AtMost| {
        clock.spend(4 + lits.len());
        let lits: Vec<Lit> = lits.iter().copied().filter(is_kept).collect();
        (lits.len() > bound).then_some(AtMost { lits, bound })
    };
    pool.iter().filter_map(project).collect()
}

/// For each constraint that `recover` finds in a scrambled instance: its length and bound, in order.
#[cfg(test)]
fn shapes(
    spec: &str,
    recover: impl AsyncFn(&mut Prober, &Clock) -> Vec<AtMost>,
) -> Vec<(usize, usize)> {
    use satderby_instances::{Recipe, scramble};
    let cnf = scramble(&Recipe::parse(spec).unwrap()[0].make(1).0, 1);
    let clock = Clock::default();
    let mut prober = Prober::new(&cnf, &clock).unwrap();
    let found = clock.complete(recover(&mut prober, &clock));
    let mut shapes: Vec<_> = found.iter().map(|found| (found.lits.len(), found.bound)).collect();
    shapes.sort_unstable();
    shapes
}
