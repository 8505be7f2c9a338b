//! Formulas as people type them, in ASCII or Unicode.
//!
//! Precedence, tightest first: ¬ and the quantifiers, ∧, ∨, ⊕, →, ↔. The last three group to the
//! right. Formulas on separate lines, or between semicolons, are joined by ∧.

mod claim;
mod first_order;
mod lexer;
mod print;
mod propositional;

use satderby_core::{Formula, NodeId, fol};

use crate::Diagnostic;
pub use claim::Claim;
pub use first_order::TermReader;
use lexer::Lexer;
pub use print::{Notation, Printer, format_formula};
pub use propositional::MAX_NESTING;

/// Several texts read together, so that a name means the same in all.
#[derive(Clone, Debug)]
pub enum Parsed {
    /// One store, and the root of each text in it.
    Propositional(Formula, Vec<NodeId>),
    /// The symbols, and the formula of each text.
    FirstOrder(fol::Signature, Vec<fol::Formula>),
}

/// Reads `(name, text)` pairs; as first-order if any has a quantifier, an argument or `=`.
pub fn parse(texts: &[(&str, &str)]) -> Result<Parsed, Diagnostic> {
    let lexers = || texts.iter().map(|&(name, text)| Lexer::new(name, text));
    if lexers().any(Lexer::finds_first_order) {
        let mut signature = fol::Signature::default();
        let formulas = lexers()
            .map(|lexer| first_order::read(lexer, &mut signature))
            .collect::<Result<_, _>>()?;
        return Ok(Parsed::FirstOrder(signature, formulas));
    }
    let mut formula = Formula::default();
    let roots =
        lexers().map(|lexer| propositional::read(lexer, &mut formula)).collect::<Result<_, _>>()?;
    Ok(Parsed::Propositional(formula, roots))
}
