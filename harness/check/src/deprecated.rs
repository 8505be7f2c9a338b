//! The checkers under their earlier names, with the results that they had before [`Checked`].

#![expect(deprecated, reason = "`check_proof` returns a `ProofError`")]

use satderby_core::fol::{Clause, Derivation, Structure, Theory};
use satderby_core::smt::{Interpretation, Query, Refutation};
use satderby_core::{AtMost, Cnf, Lit, Model, Problem};
use satderby_formats::{Diagnostic, Stream, dimacs::Extensions};

use crate::*;

fn as_text(checked: Checked) -> Result<(), String> {
    checked.map_err(|error| error.to_string())
}

fn as_flag(checked: Checked) -> Result<bool, String> {
    if checked == Err(Obstacle::TooCostly.into()) {
        return Ok(false);
    }
    as_text(checked).map(|()| true)
}

/// See [`verify_model`].
#[deprecated(note = "use `verify_model`")]
pub fn check_model(problem: &Problem, model: &Model) -> Result<(), String> {
    as_text(verify_model(problem, model))
}

/// See [`verify_literals`].
#[deprecated(note = "use `verify_literals`")]
pub fn check_literals(cnf: &Cnf, literals: &[Lit]) -> Result<(), String> {
    as_text(verify_literals(cnf, literals))
}

/// See [`verify_extended`].
#[deprecated(note = "use `verify_extended`")]
pub fn check_extended(cnf: &Cnf, extensions: &Extensions, literals: &[Lit]) -> Result<(), String> {
    as_text(verify_extended(cnf, extensions, literals))
}

/// See [`verify_interpretation`].
#[deprecated(note = "use `verify_interpretation`")]
pub fn check_interpretation(query: &Query, interpretation: &Interpretation) -> Result<(), String> {
    as_text(verify_interpretation(query, interpretation))
}

/// See [`verify_theory_refutation`].
#[deprecated(note = "use `verify_theory_refutation`")]
pub fn check_theory_refutation(query: &Query, refutation: &Refutation) -> Result<(), String> {
    as_text(verify_theory_refutation(query, refutation))
}

/// See [`verify_combination`]. `Ok(false)` means [`Obstacle::TooCostly`].
#[deprecated(note = "use `verify_combination`")]
pub fn check_combination(cnf: &Cnf, constraints: &[AtMost]) -> Result<bool, String> {
    as_flag(verify_combination(cnf, constraints))
}

/// See [`verify_refutation`]. `Ok(false)` means [`Obstacle::TooCostly`].
#[deprecated(note = "use `verify_refutation`")]
pub fn check_refutation(inputs: &[Clause], derivation: &Derivation) -> Result<bool, String> {
    as_flag(verify_refutation(inputs, derivation))
}

/// See [`verify_structure`]. `Ok(false)` means [`Obstacle::TooCostly`].
#[deprecated(note = "use `verify_structure`")]
pub fn check_structure(theory: &Theory, structure: &Structure) -> Result<bool, String> {
    as_flag(verify_structure(theory, structure))
}

/// Why [`check_proof`] did not accept a proof.
#[deprecated(note = "use `CheckError`")]
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ProofError {
    /// Its file could not be read, or has a format that is not checked. It may be right.
    #[error("{0}")]
    Unreadable(Diagnostic),
    /// It is no refutation of the formula; names the failing step.
    #[error("{0}")]
    Rejected(String),
}

/// See [`verify_proof`].
#[deprecated(note = "use `verify_proof`")]
pub fn check_proof(
    cnf: &Cnf,
    name: &str,
    stream: Stream<'_>,
    checking: Checking,
) -> Result<Certificate, ProofError> {
    verify_proof(cnf, name, stream, checking).map_err(|error| match error {
        CheckError::Rejected(flaw) => ProofError::Rejected(flaw),
        CheckError::NotChecked(Obstacle::Unreadable(cause)) => ProofError::Unreadable(cause),
        other => ProofError::Unreadable(Diagnostic::new(name, other.to_string())),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earlier_results_keep_their_meaning() {
        assert_eq!(as_flag(Ok(())), Ok(true));
        assert_eq!(as_flag(Err(Obstacle::TooCostly.into())), Ok(false));
        assert_eq!(as_flag(Err(CheckError::Rejected("no".to_owned()))), Err("no".to_owned()));

        let cnf = Cnf::from_dimacs([[1, 2], [-1, 2], [1, -2], [-1, -2]]);
        let check = |proof: &[u8]| check_proof(&cnf, "proof", Box::new(proof), Checking::default());
        assert!(check(b"2 0\n0\n").is_ok());
        assert!(matches!(check(b"0\n"), Err(ProofError::Rejected(_))));
        assert!(matches!(check(b"resolve 1 with 2\n"), Err(ProofError::Unreadable(_))));
    }
}
