//! Errors, with the codes of `include/satderby.h`.

use std::ffi::{CString, c_int};

use satderby::{InputError, Stopped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    Literal = -1,
    Argument = -2,
    State = -3,
    Size = -4,
    Proof = -5,
    Internal = -6,
}

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) code: Code,
    pub(crate) message: CString,
}

impl Code {
    pub(crate) fn because(self, cause: impl ToString) -> Failure {
        Failure { code: self, message: CString::new(cause.to_string()).unwrap_or_default() }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        if error == InputError::Size { Code::Size } else { Code::Literal }.because(error)
    }
}

/// A limit or an interrupt is no failure, but the answer 0.
pub(crate) fn unanswered(stopped: Stopped) -> Result<c_int, Failure> {
    match stopped {
        Stopped::Memory => Err(Code::Size.because(stopped)),
        Stopped::Proof(_) => Err(Code::Proof.because(stopped)),
        _ => Ok(0),
    }
}
