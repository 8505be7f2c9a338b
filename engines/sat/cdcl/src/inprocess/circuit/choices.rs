//! Finding if-then-else gates. Each is two *halves*: under a condition the output equals one value,
//! and under its negation another.
//!
//! A half does not say which of its equal variables is the output, so the halves of neighbouring gates
//! on one condition also fit together. Each belongs to one gate only, which tells the true pairs.

use satderby_core::{Groups, Lit, Var};

use super::extract::{SignSet, xor_parities};
use super::{Gates, Kind};

/// Unless `unless` is true, `output` has the value of `value`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Half {
    output: Var,
    unless: Lit,
    value: Lit,
    /// The same for both readings of its two clauses.
    number: usize,
}

/// Both readings of each (c ¬x v) with (c x ¬v) that is no part of an XOR, sorted.
fn halves(sets: &[SignSet<3>]) -> Vec<Half> {
    let mut halves = Vec::new();
    for (vars, signs) in sets.iter().filter(|(_, signs)| signs.count_ones() > 1) {
        if xor_parities::<3>(*signs).next().is_some() {
            continue;
        }
        let has = |row: u32| signs >> row & 1 == 1;
        for row in (0..8).filter(|&row| has(row)) {
            let lit = |position: usize| vars[position].lit(row >> position & 1 == 0);
            for (condition, x, v) in [(0, 1, 2), (1, 0, 2), (2, 0, 1)] {
                if !lit(x).is_positive() && has(row ^ 1 << x ^ 1 << v) {
                    let (unless, number) = (lit(condition), halves.len() / 2);
                    let reverse = vars[x].lit(lit(v).is_positive());
                    halves.push(Half { output: vars[x], unless, value: lit(v), number });
                    halves.push(Half { output: vars[v], unless, value: reverse, number });
                }
            }
        }
    }
    halves.sort_unstable();
    halves
}

/// The pairs that make a gate, the half for the false condition first.
fn fitting(halves: &[Half], max_alike: usize) -> Vec<[Half; 2]> {
    let mut pairs = Vec::new();
    for both in halves.chunk_by(|a, b| a.output == b.output && a.unless.var() == b.unless.var()) {
        let (otherwises, thens) =
            both.split_at(both.partition_point(|half| half.unless == both[0].unless));
        for &otherwise in otherwises.iter().take(max_alike) {
            let others = thens
                .iter()
                .take(max_alike)
                .filter(|then| then.value.var() != otherwise.value.var());
            pairs.extend(others.map(|&then| [otherwise, then]));
        }
    }
    pairs
}

/// Pairs that have no half in common. A half with only one pair left goes first, as that must be it.
fn matching(pairs: &[[Half; 2]], halves: usize) -> Vec<[Half; 2]> {
    let numbers = |index: usize| pairs[index].map(|half| half.number);
    let uses = Groups::new(
        halves,
        (0..pairs.len()).flat_map(|index| numbers(index).map(|half| (half, index))),
    );
    let mut left: Vec<usize> = (0..halves).map(|half| uses.get(half).len()).collect();
    let mut forced: Vec<usize> = (0..halves).rev().filter(|&half| left[half] == 1).collect();
    let (mut is_out, mut others, mut chosen) = (vec![false; pairs.len()], 0..halves, Vec::new());
    while let Some(half) = forced.pop().or_else(|| others.next()) {
        let Some(&index) = uses.get(half).iter().find(|&&index| !is_out[index]) else { continue };
        chosen.push(pairs[index]);
        for &rival in numbers(index).iter().flat_map(|&half| uses.get(half)) {
            if !std::mem::replace(&mut is_out[rival], true) {
                for half in numbers(rival) {
                    left[half] -= 1;
                    forced.extend((left[half] == 1).then_some(half));
                }
            }
        }
    }
    chosen
}

impl Gates {
    pub(super) fn find_if_then_elses(&mut self, sets: &[SignSet<3>], max_alike: usize) {
        let halves = halves(sets);
        for [otherwise, then] in matching(&fitting(&halves, max_alike), halves.len() / 2) {
            let inputs = [otherwise.unless, then.value, otherwise.value];
            self.push(Kind::IfThenElse, then.output.lit(true), inputs.into_iter(), self.len());
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Cnf;

    use crate::inprocess::circuit::gates_of;

    #[test]
    fn gates_on_one_condition_are_not_mixed() {
        // Read backwards, the halves with variable 2 or 5 would make a gate too.
        let gates = [[5, 2, 3], [6, 4, 2], [7, 5, 8]];
        let clauses = gates.map(|[x, t, e]| [[-1, -t, x], [-1, t, -x], [1, -e, x], [1, e, -x]]);
        let found = gates_of(&Cnf::from_dimacs(clauses.as_flattened()));
        let mut outputs: Vec<i32> =
            (0..found.len()).map(|index| found.get(index).output.to_dimacs()).collect();
        outputs.sort_unstable();
        assert_eq!(outputs, [5, 6, 7]);
    }
}
