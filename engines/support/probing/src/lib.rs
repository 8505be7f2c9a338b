//! What the engines that look for structure ask of a formula: which literals exclude each other,
//! what unit propagation makes of a few assumptions, and which clauses compete for the same values.

mod choices;
mod clique;
mod prober;

pub use choices::{choices, rivals};
pub use prober::{MAX_LITERALS, Prober};
