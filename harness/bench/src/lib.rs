//! Benchmarking: plan the runs, make each in a worker process that can be killed and measured, and
//! store a row as soon as it ends.

mod align;
mod cautions;
mod cores;
mod crowding;
mod disagreements;
mod draft;
mod execute;
mod extend;
mod lists;
mod merge;
mod order;
mod paths;
mod plan;
mod rehearsal;
mod request;
mod resume;
mod session;
mod sets;
pub mod slurm;
mod transcript;
mod trials;
pub mod units;
pub mod worker;

pub use disagreements::{reproducer, reproducer_with_solvers};
#[doc(hidden)]
pub use draft::Draft;
/// The earlier name of [`RunEvent`].
pub use execute::RunEvent as Event;
pub use execute::{Execution, RunEvent};
pub use merge::{Merged, merge};
pub use plan::Plan;
#[doc(hidden)]
pub use rehearsal::Rehearsal;
pub use request::{Request, default_engines};
pub use session::Session;
pub use sets::Library;
pub use trials::{Trial, Trials};
