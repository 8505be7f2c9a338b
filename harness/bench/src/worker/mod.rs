//! Worker processes: the program itself, started with [`ARGUMENT`], making runs on request.
//!
//! A worker is kept from run to run, as starting one takes longer than a small instance does. It is
//! replaced after a crash, a kill, or a run that left its heap much larger.

mod client;
mod cube;
mod protocol;
mod serve;
pub(crate) mod transcript;

pub use client::{Attempt, Worker};
#[doc(hidden)]
pub use cube::{Cube, PROOF_BYTES};
pub use protocol::{Disturbance, Facts, Job, Measurement};
#[doc(hidden)]
pub use serve::scrambled;
pub use serve::{serve, serve_as_satderby};

/// The first argument that makes the program a worker, which must then call [`serve()`].
pub const ARGUMENT: &str = "--internal-worker";

/// This program's file. Through `/proc` it stays the same even if it is rebuilt meanwhile.
pub(crate) fn program() -> std::io::Result<std::path::PathBuf> {
    let running = std::path::PathBuf::from("/proc/self/exe");
    if running.exists() { Ok(running) } else { std::env::current_exe() }
}
