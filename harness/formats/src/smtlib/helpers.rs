//! The functions that the reader declares for itself. No scope has them, so no model shows them.

use satderby_core::smt::{Function, Op, Sort, TermId, Terms};

/// Starts the name of each. No symbol of a script can have it.
const MARK: char = '|';

/// Declares a new one, and returns its position.
pub(super) fn declare(terms: &mut Terms, name: &str, parameters: Vec<Sort>, result: Sort) -> usize {
    terms.functions.push(Function { name: format!("{MARK}{name}"), parameters, result });
    terms.functions.len() - 1
}

/// The name of the reader's own function that `id` applies, if it does.
pub(super) fn helper_name(terms: &Terms, id: TermId) -> Option<&str> {
    let Op::Apply(function) = terms.get(id).op else { return None };
    terms.functions[function].name.strip_prefix(MARK)
}
