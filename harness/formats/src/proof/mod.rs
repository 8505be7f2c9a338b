//! Clausal proofs: DRAT, LRAT and FRAT, with or without witnesses, as text or binary.

mod detect;
mod foreign;
mod read;
mod witness;
mod write;

/// The earlier name of [`ProofKind`].
pub use read::ProofKind as Calculus;
pub use read::{Place, ProofKind, ProofReader, Step};
pub use witness::Witness;
pub use write::{DratFile, DratWriter};
