//! TPTP's untyped first-order languages, `fof` and `cnf`, and SZS statuses.

mod lexer;
mod read;
mod write;

use satderby_core::Answer;
use satderby_core::fol::Theory;

pub(crate) use read::read;
pub use write::write;

/// The SZS word for the answer to `theory`.
pub fn szs_status(theory: &Theory, answer: Answer) -> &'static str {
    match (answer, theory.conjecture.is_some()) {
        (Answer::Unsat, true) => "Theorem",
        (Answer::Sat, true) => "CounterSatisfiable",
        (Answer::Unsat, false) => "Unsatisfiable",
        (Answer::Sat, false) => "Satisfiable",
    }
}
