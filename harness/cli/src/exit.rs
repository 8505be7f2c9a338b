//! Exit codes, which scripts depend on.

use std::io;
use std::process::ExitCode;

use satderby_core::Answer;

use crate::console;

pub(crate) const SUCCESS: u8 = 0;
pub(crate) const ERROR: u8 = 1;
const USAGE: u8 = 2;
pub(crate) const WRONG: u8 = 3;
pub(crate) const UNDECIDED: u8 = 4;
pub(crate) const SATISFIABLE: u8 = 10;
pub(crate) const UNSATISFIABLE: u8 = 20;

pub(crate) const HELP: &str = "\
Exit codes:
  10, 20  solve and conquer: satisfiable, unsatisfiable
  0       solve and conquer: unknown; others: all went well
  1       an error; in bench and merge, a file was unreadable, an engine crashed or runs are missing
  2       wrong usage
  3       a wrong answer, a disagreement, a failed certificate or a regression
  4       compare, regress, fuzz, prove and rewrite: undecided
  10      prove and rewrite: refuted

Start with `satderby bench`, or `satderby solve FILE`.";

/// What a command ends with: its exit code, or an error to print.
pub(crate) type Ending = anyhow::Result<u8>;

pub(crate) fn of_answer(answer: Option<Answer>) -> u8 {
    match answer {
        Some(Answer::Sat) => SATISFIABLE,
        Some(Answer::Unsat) => UNSATISFIABLE,
        None => SUCCESS,
    }
}

/// A mistake on the command line that clap cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Usage(pub(crate) String);

pub(crate) fn conclude(ending: Ending) -> ExitCode {
    ExitCode::from(ending.unwrap_or_else(|error| {
        if error
            .downcast_ref::<io::Error>()
            .is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe)
        {
            console::error(format!("{error:#}"));
        }
        if error.is::<Usage>() { USAGE } else { ERROR }
    }))
}
