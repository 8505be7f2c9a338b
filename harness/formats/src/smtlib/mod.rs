//! SMT-LIB 2.6 scripts in QF_UF, QF_LRA and QF_UFLRA.

mod commands;
mod operators;
mod print;
mod sexp;
mod terms;

use satderby_core::Answer;
use satderby_core::smt::{Query, TermId};

pub(crate) use commands::read;
pub use print::{format_model, format_value};

/// The most terms in a script, with definitions expanded. Nesting has no limit of its own.
pub const MAX_TERMS: usize = 20_000_000;

/// A command that asks for output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Request {
    /// `check-sat`, with the `:status` that the script states for it.
    Check(Query, Option<Answer>),
    /// `get-model`, with the positions of the functions in scope.
    Model(Vec<usize>),
    /// `get-value`, with each term as written.
    Values(Vec<(String, TermId)>),
    /// `echo`, with its quotes.
    Echo(String),
}
