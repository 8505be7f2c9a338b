//! The evidence for answers to SMT queries.

mod equality;
mod farkas;
mod model;
mod refutation;

pub use model::{evaluate_terms, verify_interpretation};
pub use refutation::verify_theory_refutation;
