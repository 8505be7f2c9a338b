//! Conjunctions and disjunctions, seen through negation and nesting.

use rustc_hash::FxHashSet;
use satderby_core::smt::{Op, TermId, Terms};

/// A Boolean term, and whether it is meant as it stands or negated.
pub(crate) type Signed = (TermId, bool);

/// The conjuncts of `roots`, in order, with each negation and nested junction opened that
/// `may_open`. The disjuncts of a term are the negations of the conjuncts of its negation.
pub(crate) fn conjuncts(
    terms: &Terms,
    roots: impl DoubleEndedIterator<Item = Signed>,
    mut may_open: impl FnMut(Signed) -> bool,
) -> Vec<Signed> {
    let (mut found, mut stack): (_, Vec<Signed>) = (Vec::new(), roots.rev().collect());
    while let Some((id, sign)) = stack.pop() {
        let term = terms.get(id);
        match (&term.op, sign) {
            (Op::Not, _) => stack.push((term.args[0], !sign)),
            (Op::And, true) | (Op::Or, false) if may_open((id, sign)) => {
                stack.extend(term.args.iter().rev().map(|&arg| (arg, sign)));
            }
            _ => found.push((id, sign)),
        }
    }
    found
}

/// Likewise with all opened, and each conjunct once.
pub(crate) fn all_conjuncts(
    terms: &Terms,
    roots: impl DoubleEndedIterator<Item = Signed>,
) -> Vec<Signed> {
    let mut seen = FxHashSet::default();
    let mut found = conjuncts(terms, roots, |junction| seen.insert(junction));
    found.retain(|&conjunct| seen.insert(conjunct));
    found
}
