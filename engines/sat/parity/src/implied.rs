//! XORs that are not written out, but that unit propagation shows.
//!
//! Two kinds are sought. The variables of a clause may have one parity in all assignments that
//! propagation leaves, as under an exactly-one or a two-of-four constraint. And two variables of a
//! short clause may propagate their XOR to a third, by whatever gates.

use rustc_hash::FxHashSet;
use satderby_core::{Clock, Cnf, Lit, Var};
use satderby_probing::{MAX_LITERALS, Prober};

use crate::extract::Xor;

/// The ticks for each kind: so many for each literal, up to a tenth of a second or so.
const EFFORT: u64 = 60;
const MIN_EFFORT: u64 = 200_000;
const MAX_EFFORT: u64 = 20_000_000;
/// The assignments tried for the variables of one clause.
const MAX_ASSIGNMENTS: usize = 1 << 10;

/// Propagation on `cnf` refutes each assignment that violates one of the result.
pub(crate) fn find(cnf: &Cnf, clock: &Clock) -> Vec<Xor> {
    let is_small = cnf.literals().len() <= MAX_LITERALS;
    let Some(mut prober) = is_small.then(|| Prober::new(cnf, clock)).flatten() else {
        return Vec::new();
    };
    let effort = (EFFORT * cnf.literals().len() as u64).clamp(MIN_EFFORT, MAX_EFFORT);
    let mut xors = Vec::new();

    let mut tried: FxHashSet<Vec<Var>> = FxHashSet::default();
    let deadline = clock.now() + effort;
    for clause in
        cnf.clauses().filter(|clause| clause.len() > 2).take_while(|_| clock.now() < deadline)
    {
        let vars: Vec<Var> = clause.iter().map(|lit| lit.var()).collect();
        clock.spend(10 + vars.len());
        if tried.insert(vars.clone()) {
            xors.extend(common_parity(&vars, &mut prober).map(|is_odd| Xor { vars, is_odd }));
        }
    }

    let mut tried: FxHashSet<[Var; 2]> = FxHashSet::default();
    let deadline = clock.now() + effort;
    for clause in
        cnf.clauses().filter(|clause| clause.len() == 3).take_while(|_| clock.now() < deadline)
    {
        for pair in [[0, 1], [0, 2], [1, 2]].map(|pair| pair.map(|at| clause[at].var())) {
            clock.spend(10);
            if tried.insert(pair) {
                xors.extend(sums_of(pair, &mut prober));
            }
        }
    }
    let mut seen = FxHashSet::default();
    xors.retain(|xor| seen.insert(xor.clone()));
    xors
}

/// Whether `vars` have an odd sum, if that is the same in all assignments that propagation leaves.
fn common_parity(vars: &[Var], prober: &mut Prober) -> Option<bool> {
    let mut parity = None;
    // The values that are still to be tried, each with the length of the trail before it.
    let mut open: Vec<(Lit, usize)> = [true, false].map(|value| (vars[0].lit(value), 0)).into();
    let mut assignments = 0;
    while let Some((lit, before)) = open.pop() {
        prober.undo(before);
        assignments += 1;
        if !prober.assume(lit) {
            continue;
        }
        let values = prober.values();
        if let Some(var) = vars.iter().find(|var| values.is_free(var.lit(true))) {
            open.extend([true, false].map(|value| (var.lit(value), prober.trail().len())));
            continue;
        }
        let is_odd = vars.iter().filter(|var| values.is_true(var.lit(true))).count() % 2 == 1;
        if *parity.get_or_insert(is_odd) != is_odd || assignments > 2 * MAX_ASSIGNMENTS {
            parity = None;
            break;
        }
    }
    prober.undo(0);
    parity
}

/// The XORs of `a`, `b` and a variable that each of their four values propagates to.
fn sums_of([a, b]: [Var; 2], prober: &mut Prober) -> Vec<Xor> {
    // The literals that are true just if the two differ.
    let mut sums: Option<Vec<Lit>> = None;
    for [first, second] in [[true, false], [false, false], [true, true], [false, true]] {
        if prober.assume(a.lit(first)) && prober.assume(b.lit(second)) {
            let holds =
                |&sum: &Lit| prober.values().is_true(if first == second { !sum } else { sum });
            sums.get_or_insert_with(|| prober.trail().to_vec()).retain(holds);
        } else {
            sums = Some(Vec::new());
        }
        prober.undo(0);
        if sums.as_ref().is_some_and(Vec::is_empty) {
            break;
        }
    }
    let xor = |sum: Lit| {
        let mut vars = vec![a, b, sum.var()];
        vars.sort_unstable();
        Xor { vars, is_odd: !sum.is_positive() }
    };
    sums.into_iter().flatten().map(xor).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(clauses: &[&[i32]]) -> Vec<(Vec<usize>, bool)> {
        let xors = find(&Cnf::from_dimacs(clauses).normalized(), &Clock::default());
        let numbers = |xor: &Xor| xor.vars.iter().map(|var| var.index() + 1).collect();
        xors.iter().map(|xor| (numbers(xor), xor.is_odd)).collect()
    }

    #[test]
    fn exactly_one_is_odd_and_at_least_one_is_nothing() {
        let clauses: [&[i32]; 4] = [&[1, 2, 3], &[-1, -2], &[-1, -3], &[-2, -3]];
        assert_eq!(found(&clauses), [(vec![1, 2, 3], true)]);
        assert_eq!(found(&clauses[..3]), []);
    }

    #[test]
    fn three_and_gates_make_an_xor() {
        let and = |out: i32, a: i32, b: i32| [vec![out, -a, -b], vec![-out, a], vec![-out, b]];
        let clauses = [and(3, 1, 2), and(4, -1, -2), and(5, -3, -4)].concat();
        let clauses: Vec<&[i32]> = clauses.iter().map(Vec::as_slice).collect();
        assert!(found(&clauses).contains(&(vec![1, 2, 5], false)));
    }
}
