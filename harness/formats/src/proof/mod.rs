//! Clausal proofs: DRAT, LRAT and FRAT, as text or binary.

mod detect;
mod read;
mod write;

pub use read::{Calculus, Place, ProofReader, Step};
pub use write::{DratFile, DratWriter};
