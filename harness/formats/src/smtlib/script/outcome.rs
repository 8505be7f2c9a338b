//! What comes of a command.

use satderby_core::Answer;
use satderby_core::smt::TermId;

use crate::Diagnostic;

/// What is left to do for a command that the [`Script`](super::Script) has taken in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Nothing; any model still holds.
    Done,
    /// Nothing; the assertions or their levels have changed.
    Changed,
    /// `reset-assertions`: even those below all levels are gone.
    ResetAssertions,
    /// `reset`: so are the logic and all names.
    Reset,
    /// `check-sat`, or `check-sat-assuming` with each formula as written; and the stated `:status`.
    Check(Vec<(String, TermId)>, Option<Answer>),
    /// `get-model`.
    GetModel,
    /// `get-value`, with each term as written.
    GetValue(Vec<(String, TermId)>),
    /// `get-assignment`.
    GetAssignment,
    /// `get-assertions`.
    GetAssertions,
    /// `get-unsat-core`.
    GetUnsatCore,
    /// `get-unsat-assumptions`.
    GetUnsatAssumptions,
    /// `get-info`, with its keyword.
    GetInfo(String),
    /// `get-option`, with its keyword.
    GetOption(String),
    /// `set-option`, with its keyword and its value as written.
    SetOption(String, String),
    /// `echo`, with its quotes.
    Echo(String),
    /// `exit`.
    Exit,
}

/// Why a command had no effect.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// Where, the cause and the remedy.
    pub diagnostic: Diagnostic,
    /// Whether the standard's response is `unsupported` rather than an error.
    pub is_unsupported: bool,
    /// Whether the command only asked for something, so that the rest means the same without it.
    pub is_harmless: bool,
    /// Whether the rest builds on it, as on a declaration, an assertion or a text that is no command.
    pub is_grave: bool,
    /// Whether the standard may well allow the command.
    pub(in crate::smtlib) is_beyond: bool,
}
