//! Checkers for models and proofs, and the cross-check that weighs their evidence.
//!
//! This crate shares data types and file readers with the rest of satderby, but no solving code.

mod checked;
mod combination;
mod congruence;
mod deprecated;
mod drat;
mod gates;
mod lrat;
mod model;
mod proof;
mod refutation;
mod smt;
mod structure;
mod verdict;

pub use checked::{CheckError, Checked, Obstacle};
pub use combination::verify_combination;
pub use deprecated::*;
pub use gates::{is_among, premises};
pub use model::{verify_extended, verify_literals, verify_model};
pub use proof::{Certificate, Checking, verify_proof};
pub use refutation::verify_refutation;
pub use smt::{evaluate_terms, verify_interpretation, verify_theory_refutation};
pub use structure::{evaluate_formula, verify_structure};
pub use verdict::{Claim, Evidence, Status, Tally, UNVERIFIED, Verdict};
