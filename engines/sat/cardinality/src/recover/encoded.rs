//! At-most-k constraints that a counter or a sorting network encodes.
//!
//! The *inputs* are the literals that the problem's own clauses ask for. All other variables are taken
//! to be a counter's, and those that clauses connect to be the same counter's. The inputs that feed
//! it are its literals, and propagation tells the bound.

use satderby_core::{AtMost, Clock, Lit, Var, binomial};
use satderby_probing::Prober;

use super::MAX_CLAUSES;

/// No clause of a counter is longer.
const MAX_COUNTER_CLAUSE: usize = 3;

pub(crate) async fn from_counters(
    prober: &mut Prober,
    deadline: u64,
    clock: &Clock,
) -> Vec<AtMost> {
    let is_input = inputs(prober, clock);
    let mut is_done: Vec<bool> = is_input.chunks(2).map(|signs| signs.contains(&true)).collect();
    let mut constraints = Vec::new();
    for var in Var::range(prober.variables()) {
        if clock.now() > deadline {
            break;
        } else if !is_done[var.index()] {
            let lits = feeders(var, &is_input, &mut is_done, prober, clock).await;
            if let Some(bound) = bound(&lits, prober).filter(|&bound| bound > 1)
                && binomial(lits.len(), bound + 1) <= MAX_CLAUSES
                && holds(&lits, bound, prober, deadline, clock).await
            {
                constraints.push(AtMost { lits, bound });
            }
        }
    }
    constraints
}

/// By literal. A short clause counts as the problem's if no single literal implies one of its own.
fn inputs(prober: &Prober, clock: &Clock) -> Vec<bool> {
    let mut is_input = vec![false; 2 * prober.variables()];
    clock.spend(prober.long_clauses().literals().len());
    for clause in prober.long_clauses().clauses() {
        if clause.len() > MAX_COUNTER_CLAUSE
            || clause.iter().all(|&lit| prober.conflicts(!lit).is_empty())
        {
            for lit in clause {
                is_input[lit.index()] = true;
            }
        }
    }
    is_input
}

/// The inputs whose negations are in the clauses of the counter of `start`, whose variables are marked.
async fn feeders(
    start: Var,
    is_input: &[bool],
    is_done: &mut [bool],
    prober: &Prober,
    clock: &Clock,
) -> Vec<Lit> {
    let mut feeders = Vec::new();
    let mut open = vec![start];
    is_done[start.index()] = true;
    while let Some(var) = open.pop() {
        for lit in [var.lit(true), var.lit(false)] {
            let long = prober
                .occurrences(lit)
                .iter()
                .flat_map(|&at| prober.long_clauses().clause(at as usize));
            for negation in long.map(|&other| !other).chain(prober.conflicts(!lit).iter().copied())
            {
                if is_input[negation.index()] {
                    feeders.push(negation);
                } else if !std::mem::replace(&mut is_done[negation.var().index()], true) {
                    open.push(negation.var());
                }
            }
            clock.tick(1 + 4 * prober.frequency(lit)).await;
        }
    }
    feeders.sort_unstable();
    feeders.dedup_by_key(|lit| lit.var());
    feeders
}

/// How many of the first `lits` can be true before the next cannot.
fn bound(lits: &[Lit], prober: &mut Prober) -> Option<usize> {
    let bound = lits.iter().position(|&lit| !prober.assume(lit));
    prober.undo(0);
    bound
}

/// Whether propagation refutes every `bound + 1` of `lits`.
async fn holds(
    lits: &[Lit],
    bound: usize,
    prober: &mut Prober,
    deadline: u64,
    clock: &Clock,
) -> bool {
    // The positions of the literals that are assumed, each with the length of the trail before it.
    let mut chosen: Vec<(usize, usize)> = Vec::new();
    let mut next = 0;
    while chosen.len() <= bound && clock.now() < deadline {
        if chosen.len() + (lits.len() - next) > bound {
            let before = prober.trail().len();
            match prober.assume(lits[next]) {
                true => chosen.push((next, before)),
                false => prober.undo(before),
            }
            next += 1;
        } else {
            let Some((last, before)) = chosen.pop() else { return true };
            prober.undo(before);
            next = last + 1;
        }
        clock.tick(1).await;
    }
    prober.undo(0);
    false
}

#[cfg(test)]
mod tests {
    use super::super::shapes;
    use super::*;

    #[test]
    fn each_counter_gives_its_constraint() {
        for encoding in ["sequential", "totalizer"] {
            let spec = format!("pigeonhole:holes=4,capacity=3,encoding={encoding}");
            let found =
                shapes(&spec, async |prober, clock| from_counters(prober, u64::MAX, clock).await);
            assert_eq!(found, [(13, 3); 4], "{encoding}");
        }
    }
}
