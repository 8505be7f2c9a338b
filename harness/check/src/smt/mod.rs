//! The evidence for answers to SMT queries.

mod equality;
mod farkas;
mod model;
mod refutation;

pub use model::{check_interpretation, evaluate_terms};
pub use refutation::check_theory_refutation;
