//! Constants, which the terms hold as applications to nothing.

use satderby_core::smt::{Op, TermId, Terms};

/// Whether `id` is a declared constant, of any sort. Numbers and truth values are not.
pub(crate) fn is_constant(terms: &Terms, id: TermId) -> bool {
    let term = terms.get(id);
    matches!(term.op, Op::Apply(_)) && term.args.is_empty()
}
