//! Worker processes: the program itself, started with [`ARGUMENT`], making runs on request.
//!
//! A worker is kept from run to run, as starting one takes longer than a small instance does. It is
//! replaced after a crash, a kill, or a run that left its heap much larger.

mod client;
mod protocol;
mod serve;

pub use client::{Attempt, Worker};
pub use protocol::{Facts, Job, Measurement};
pub(crate) use serve::scrambled;
pub use serve::serve;

/// The first argument that makes the program a worker, which must then call [`serve()`].
pub const ARGUMENT: &str = "--internal-worker";
