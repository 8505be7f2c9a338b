//! Clausal proofs: DRAT and LRAT, as text or binary.

mod read;
mod write;

pub use read::{Calculus, Place, ProofReader, Step};
pub use write::{DratFile, DratWriter};
