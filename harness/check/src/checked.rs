//! What a checker finds.

use satderby_formats::Diagnostic;

/// The result of every checker. `Ok` means verified, and nothing else does.
pub type Checked<T = ()> = Result<T, CheckError>;

/// Why a model or proof is not verified.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    /// It is wrong, in the way that the text says.
    #[error("{0}")]
    Rejected(String),
    /// It may well be right.
    #[error(transparent)]
    NotChecked(#[from] Obstacle),
}

/// What has kept a checker from deciding.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The check has reached its limit on work.
    #[error("its evidence is too costly to check")]
    TooCostly,
    /// The answer is of a kind that no checker can confirm, such as a saturation.
    #[error("it has no certificate")]
    NoCertificate,
    /// The file cannot be read or stored, or has a format that is not checked.
    #[error(transparent)]
    Unreadable(Diagnostic),
}
