//! A `distinct` of many terms, without an atom for each pair.
//!
//! It is an application of a predicate, which engines take for an uninterpreted one. Each assertion
//! that has it is joined with what forces its true value:
//!
//! - where it holds, new predicates spell each term's position in binary, so no two can be equal;
//! - where it fails, two of the terms equal a new constant.
//!
//! Any model of the script can give the new symbols such values, so all assertions can share them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::smt::{Op, Sort, TermId, Terms};

use super::above::Above;
use super::helpers::{self, helper_name};

/// Up to so many terms get an atom for each pair, at about 2 kB each. Those propagate better, and
/// keep the symmetry of a finite domain.
pub(super) const MAX_PAIRWISE: usize = 100;
const NAME: &str = "distinct";
const BIT: &str = "bit";

/// Whether `id` says that its arguments all differ.
pub fn is_distinct(terms: &Terms, id: TermId) -> bool {
    helper_name(terms, id) == Some(NAME)
}

/// Whether `id` is a digit of a term's position in such a `distinct`, and so says nothing of its own.
pub fn is_position_bit(terms: &Terms, id: TermId) -> bool {
    helper_name(terms, id) == Some(BIT)
}

/// The large `distinct`s of a script.
#[derive(Default)]
pub(super) struct Distincts {
    /// By sort and number of arguments.
    predicates: FxHashMap<(Sort, usize), usize>,
    /// The terms that have one, once there is any.
    above: Option<Above>,
    /// By truth value, for each that has been asked to have it.
    witnesses: [BTreeMap<TermId, Witness>; 2],
}

struct Witness {
    /// What forces the value.
    formula: TermId,
    /// Sorted.
    args: Vec<TermId>,
}

impl Distincts {
    /// The term for `args`, which have one sort and are more than two.
    pub(super) fn apply(&mut self, terms: &mut Terms, args: &[TermId]) -> TermId {
        let (sort, sorted) = (terms.get(args[0]).sort, satderby_core::distinct(args.to_vec()));
        if sort == Sort::Bool || sorted.len() < args.len() {
            return terms.add(Op::Constant(false), &[]);
        }
        self.above.get_or_insert_with(|| Above::after(terms));
        let declare = || helpers::declare(terms, NAME, vec![sort; args.len()], Sort::Bool);
        let predicate = *self.predicates.entry((sort, args.len())).or_insert_with(declare);
        terms.add(Op::Apply(predicate), &sorted)
    }

    /// What to assert in place of `formula`.
    pub(super) fn complete(&mut self, terms: &mut Terms, formula: TermId) -> TermId {
        let Some(above) = &mut self.above else { return formula };
        above.catch_up(terms, |id| is_distinct(terms, id));
        let mut found = above.within(terms, formula);
        if found.is_empty() {
            return formula;
        }
        found.retain(|&id| is_distinct(terms, id));
        let (fixed, mut parts) = (fixed_values(terms, above, formula), vec![formula]);
        for id in found {
            let only = [true, false].into_iter().find(|&it| fixed.contains(&(id, it)));
            let mut witness = |value| self.witness(terms, id, value, &mut parts);
            let definition = match only {
                Some(value) => witness(value),
                None => {
                    let [holds, fails] = [true, false].map(witness);
                    terms.add(Op::Ite, &[id, holds, fails])
                }
            };
            parts.push(definition);
        }
        terms.add(Op::And, &parts)
    }

    /// The formula that forces `value` on `id`. Adds to `lemmas` that a `distinct` implies one of a
    /// part of its terms, which would otherwise take a conflict for each pair.
    fn witness(
        &mut self,
        terms: &mut Terms,
        id: TermId,
        value: bool,
        lemmas: &mut Vec<TermId>,
    ) -> TermId {
        let [failing, holding] = &mut self.witnesses;
        let (alike, opposite) = if value { (holding, failing) } else { (failing, holding) };
        let own = &*alike.entry(id).or_insert_with(|| {
            let mut args = terms.get(id).args.to_vec();
            args.sort_unstable();
            let formula = if value { all_differ(terms, &args) } else { two_agree(terms, &args) };
            Witness { formula, args }
        });
        for other in opposite.iter().filter(|(other, _)| **other != id) {
            let [whole, part] = if value { [(&id, own), other] } else { [other, (&id, own)] };
            // A term that occurs twice in the part makes it false, whatever the whole is.
            if part.1.args.is_sorted_by(|a, b| a < b)
                && part.1.args.iter().all(|arg| whole.1.args.binary_search(arg).is_ok())
            {
                let denied = terms.add(Op::Not, &[*whole.0]);
                lemmas.push(terms.add(Op::Or, &[denied, *part.0]));
            }
        }
        own.formula
    }
}

/// The members of `above` that are conjuncts of `formula`, each with the value that it must have.
fn fixed_values(terms: &Terms, above: &Above, formula: TermId) -> FxHashSet<(TermId, bool)> {
    let (mut fixed, mut open) = (FxHashSet::default(), vec![(formula, true)]);
    while let Some((id, value)) = open.pop() {
        let term = terms.get(id);
        match (&term.op, value) {
            _ if !above.has(id) || !fixed.insert((id, value)) => {}
            (Op::Not, _) => open.push((term.args[0], !value)),
            (Op::And, true) | (Op::Or, false) => {
                open.extend(term.args.iter().map(|&arg| (arg, value)));
            }
            _ => {}
        }
    }
    fixed
}

fn all_differ(terms: &mut Terms, args: &[TermId]) -> TermId {
    let (sort, mut digits) = (terms.get(args[0]).sort, Vec::new());
    for bit in 0..args.len().next_power_of_two().ilog2() {
        let predicate = helpers::declare(terms, BIT, vec![sort], Sort::Bool);
        for (position, &arg) in args.iter().enumerate() {
            let is_set = terms.add(Op::Apply(predicate), &[arg]);
            digits.push(if position >> bit & 1 == 1 {
                is_set
            } else {
                terms.add(Op::Not, &[is_set])
            });
        }
    }
    terms.add(Op::And, &digits)
}

fn two_agree(terms: &mut Terms, args: &[TermId]) -> TermId {
    let constant = helpers::declare(terms, "twin", Vec::new(), terms.get(args[0]).sort);
    let twin = terms.add(Op::Apply(constant), &[]);
    let (mut is_earlier, mut cases) = (terms.add(Op::Equal, &[args[0], twin]), Vec::new());
    for &arg in &args[1..] {
        let is_this = terms.add(Op::Equal, &[arg, twin]);
        cases.push(terms.add(Op::And, &[is_earlier, is_this]));
        is_earlier = terms.add(Op::Or, &[is_earlier, is_this]);
    }
    terms.add(Op::Or, &cases)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smtlib::whole::read;

    fn terms_for(count: usize, shape: &str) -> usize {
        let names: Vec<String> = (0..count).map(|n| format!("c{n}")).collect();
        let constants: String = names.iter().map(|it| format!("(declare-const {it} U)")).collect();
        let formula = shape.replace('D', &format!("(distinct {})", names.join(" ")));
        let text =
            format!("(declare-sort U 0) (declare-const p Bool) {constants} (assert {formula})");
        read("it", &text).unwrap().1.terms.ids().len()
    }

    #[test]
    fn only_a_small_one_has_a_term_for_each_pair() {
        assert!(terms_for(MAX_PAIRWISE, "D") > MAX_PAIRWISE * (MAX_PAIRWISE - 1));
        for count in [MAX_PAIRWISE + 1, 4000] {
            for (shape, terms_each) in [("D", 20), ("(not D)", 5), ("(= p D)", 23)] {
                assert!(terms_for(count, shape) < terms_each * count, "{shape}");
            }
        }
    }
}
