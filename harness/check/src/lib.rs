//! Checkers for models and proofs, and the cross-check that weighs their evidence.
//!
//! This crate shares data types and file readers with the rest of satderby, but no solving code.

mod combination;
mod congruence;
mod drat;
mod gates;
mod lrat;
mod model;
mod proof;
mod refutation;
mod smt;
mod structure;
mod verdict;

pub use combination::check_combination;
pub use gates::{is_among, premises};
pub use model::{check_extended, check_literals, check_model};
pub use proof::{Certificate, Checking, ProofError, check_proof};
pub use refutation::check_refutation;
pub use smt::{check_interpretation, check_theory_refutation, evaluate_terms};
pub use structure::{check_structure, evaluate_formula};
pub use verdict::{Claim, Evidence, Status, Tally, UNVERIFIED, Verdict};
