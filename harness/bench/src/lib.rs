//! Benchmarking: plan the runs, make each in a worker process that can be killed and measured, and
//! store a row as soon as it ends.

mod draft;
mod execute;
mod merge;
mod order;
mod plan;
mod rehearsal;
mod session;
pub mod slurm;
mod trials;
pub mod units;
pub mod worker;

#[doc(hidden)]
pub use draft::Draft;
/// The earlier name of [`RunEvent`].
pub use execute::RunEvent as Event;
pub use execute::disagreements::{reproducer, reproducer_with_solvers};
pub use execute::{Execution, RunEvent};
pub use merge::{Merged, merge};
pub use plan::{Library, Plan, Request, default_engines};
#[doc(hidden)]
pub use rehearsal::Rehearsal;
pub use session::Session;
pub use trials::{Trial, Trials};
