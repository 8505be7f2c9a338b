//! SMT-LIB 2.6 scripts in QF_UF, QF_LRA, QF_RDL and QF_UFLRA.
//!
//! [`Commands`] cuts a stream into commands as they arrive, and a [`Script`] carries them out. An
//! [`Instance`](crate::Instance) has a whole script as a list of [`Request`]s.

mod above;
mod commands;
mod distinct;
mod helpers;
mod macros;
mod names;
mod operators;
mod outline;
mod print;
mod scope;
mod script;
mod sexp;
mod sorts;
mod terms;
mod whole;

use satderby_core::Answer;
use satderby_core::smt::{Query, TermId};

pub use commands::{Commands, Source, sniff};
#[doc(hidden)]
pub use distinct::{is_distinct, is_position_bit};
#[doc(hidden)]
pub use outline::{Outline, Step};
pub use print::{format_error, format_model, format_symbol, format_value};
pub use script::{Assertion, Command, Failure, Script};
pub(crate) use whole::read;

/// The most terms in a script, with definitions expanded. Nesting has no limit of its own.
pub const MAX_TERMS: usize = 20_000_000;

/// A command that asks for output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Request {
    /// `check-sat` or `check-sat-assuming`, with the `:status` that the script states for it.
    Check(Query, Option<Answer>),
    /// `get-model`, with the positions of the functions in scope.
    Model(Vec<usize>),
    /// `get-value`, with each term as written.
    Values(Vec<(String, TermId)>),
    /// `echo`, with its quotes.
    Echo(String),
}
