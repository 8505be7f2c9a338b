//! Lifting `ite` out of atoms: `ite(c, 1, 2) ≤ t` becomes `ite(c, 1 ≤ t, 2 ≤ t)`, and arithmetic has an
//! unknown and two equations fewer. An `ite` of numbers that stays is given its bounds.

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::smt::{Op, Sort, TermId, Terms};

use super::build::{compare, ite};
use crate::linear::Linear;
use crate::number::Ratio;

/// Bounds the recursion. An `ite` that lies deeper stays an unknown.
pub(super) const MAX_DEPTH: usize = 200;

#[derive(Default)]
pub(super) struct Lifter {
    /// For each `ite` whose branches all end in numbers: the least and the greatest.
    ranges: FxHashMap<TermId, [Ratio; 2]>,
    /// Those that share an atom with another. They are unknowns anyway, and lifting them from other
    /// atoms would only hide from arithmetic what those say.
    staying: FxHashSet<TermId>,
    bounded: FxHashSet<TermId>,
    lifted: FxHashMap<TermId, TermId>,
    /// How many more atoms may be split. The input's terms earn it.
    pub(super) budget: usize,
    /// Bounds that are true by themselves, for the caller to assert.
    pub(super) facts: Vec<TermId>,
}

impl Lifter {
    /// To be told of each term after its arguments, and before any atom that has it is lifted.
    pub(super) fn note(&mut self, terms: &Terms, id: TermId) {
        let term = terms.get(id);
        if term.op == Op::Ite && term.sort == Sort::Real {
            let range = |branch: TermId| match &terms.get(branch).op {
                Op::Number(number) => Some([(); 2].map(|()| Ratio::from((**number).clone()))),
                _ => self.ranges.get(&branch).cloned(),
            };
            if let (Some([a, b]), Some([c, d])) = (range(term.args[1]), range(term.args[2])) {
                self.ranges.insert(id, [a.min(c), b.max(d)]);
            }
        } else if let Some((_, difference)) = self.as_comparison(terms, id) {
            let leaves = difference.leaves.iter().map(|(leaf, _)| *leaf);
            let choices: Vec<TermId> =
                leaves.filter(|leaf| self.ranges.contains_key(leaf)).collect();
            if choices.len() > 1 {
                self.staying.extend(choices);
            }
        }
    }

    fn add_bounds(&mut self, terms: &mut Terms, choice: TermId) {
        if let Some([least, greatest]) =
            self.ranges.get(&choice).filter(|_| self.bounded.insert(choice))
        {
            for (factor, constant) in [(-&Ratio::ONE, least.clone()), (Ratio::ONE, -greatest)] {
                self.facts.push(compare(
                    terms,
                    false,
                    Linear { leaves: vec![(choice, factor)], constant },
                ));
            }
        }
    }

    /// Whether `atom` is an equality, and the difference of its sides; if it might have an `ite`.
    fn as_comparison(&self, terms: &Terms, atom: TermId) -> Option<(bool, Linear)> {
        let term = terms.get(atom);
        let (Op::Equal | Op::AtMost, &[a, b]) = (&term.op, &term.args[..]) else { return None };
        let is_candidate = !self.ranges.is_empty() && terms.get(a).sort == Sort::Real;
        is_candidate.then(|| (term.op == Op::Equal, Linear::difference(terms, a, b)))
    }

    /// `atom` if it has no `ite` that is worth lifting.
    pub(super) fn lift(&mut self, terms: &mut Terms, atom: TermId, depth: usize) -> TermId {
        if let Some(&lifted) = self.lifted.get(&atom) {
            return lifted;
        }
        let Some((is_equality, mut rest)) = self.as_comparison(terms, atom) else { return atom };
        let Some(position) =
            rest.leaves.iter().position(|(leaf, _)| self.ranges.contains_key(leaf))
        else {
            return atom;
        };
        let stays = self.staying.contains(&rest.leaves[position].0);
        if (stays && rest.leaves.len() > 1) || self.budget == 0 || depth == MAX_DEPTH {
            rest.leaves.iter().for_each(|(leaf, _)| self.add_bounds(terms, *leaf));
            return atom;
        }
        let (choice, factor) = rest.leaves.remove(position);
        self.budget -= 1;
        let &[condition, then, otherwise] = &terms.get(choice).args[..] else { return atom };
        let [then, otherwise] = [then, otherwise].map(|branch| {
            let parts = rest.leaves.iter().cloned().chain([(branch, factor.clone())]);
            let mut difference = Linear::of(terms, parts);
            difference.constant = &difference.constant + &rest.constant;
            let case = compare(terms, is_equality, difference);
            self.lift(terms, case, depth + 1)
        });
        let lifted = ite(terms, condition, then, otherwise);
        *self.lifted.entry(atom).or_insert(lifted)
    }
}
