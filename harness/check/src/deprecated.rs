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

/// Declares each earlier function as the new one, with its result put through `convert`.
macro_rules! earlier {
    ($($old:ident($($name:ident: $kind:ty),+) -> $ok:ty = $convert:ident($new:ident);)+) => {$(
        #[doc = concat!("[`", stringify!($new), "`] with its error as text.")]
        #[doc = "Where the result has a `bool`, `Ok(false)` means [`Obstacle::TooCostly`]."]
        #[deprecated(note = "use the function whose name has `verify` for `check`")]
        pub fn $old($($name: $kind),+) -> Result<$ok, String> {
            $convert($new($($name),+))
        }
    )+};
}

earlier! {
    check_model(problem: &Problem, model: &Model) -> () = as_text(verify_model);
    check_literals(cnf: &Cnf, literals: &[Lit]) -> () = as_text(verify_literals);
    check_extended(cnf: &Cnf, more: &Extensions, literals: &[Lit]) -> () = as_text(verify_extended);
    check_interpretation(query: &Query, model: &Interpretation) -> () = as_text(verify_interpretation);
    check_theory_refutation(query: &Query, proof: &Refutation) -> () = as_text(verify_theory_refutation);
    check_combination(cnf: &Cnf, constraints: &[AtMost]) -> bool = as_flag(verify_combination);
    check_refutation(inputs: &[Clause], proof: &Derivation) -> bool = as_flag(verify_refutation);
    check_structure(theory: &Theory, structure: &Structure) -> bool = as_flag(verify_structure);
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
