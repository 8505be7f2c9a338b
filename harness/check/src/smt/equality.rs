//! Checking that some literals contradict the laws of equality.

use satderby_core::smt::{Meaning, Op, TermId, Terms};

use super::refutation::Fact;
use crate::congruence::{Classes, TermGraph};

impl TermGraph for Terms {
    type Id = TermId;
    type Symbol = usize;
    const COMMUTATIVE: Option<usize> = None;

    fn parts(&self, id: TermId) -> Option<(usize, &[TermId])> {
        let term = self.get(id);
        if let Op::Apply(function) = term.op { Some((function, &term.args)) } else { None }
    }
}

/// Whether no interpretation of the functions makes all of `facts` true.
pub(super) fn is_contradictory(terms: &Terms, facts: &[Fact]) -> bool {
    let (mut equal, mut apart) = (Vec::new(), Vec::new());
    // The first formula that is said to be false stands for that value, and likewise for true.
    let mut values = [None; 2];
    for &(meaning, holds) in facts {
        match meaning {
            Meaning::Equal(a, b) if holds => equal.push([a, b]),
            Meaning::Equal(a, b) => apart.push([a, b]),
            Meaning::Formula(id) => equal.push([*values[usize::from(holds)].get_or_insert(id), id]),
            _ => {}
        }
    }
    if let [Some(falsehood), Some(truth)] = values {
        apart.push([falsehood, truth]);
    }
    let sides = [equal.as_flattened(), apart.as_flattened()].concat();
    let mut classes = Classes::new(terms, sides, equal);
    apart.iter().any(|&[a, b]| classes.of(a) == classes.of(b))
}
