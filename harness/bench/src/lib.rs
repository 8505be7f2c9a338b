//! Benchmarking: plan the runs, make each in a worker process that can be killed and measured, and
//! store a row as soon as it ends.
//!
//! Each module uses only those before it:
//!
//! | Module | Job |
//! | --- | --- |
//! | [`worker`] | a process that makes one run at a time |
//! | `plan` | from the user's [`Request`] to the instances, engines and seeds of a [`Plan`] |
//! | `draft` | what a folder has of a plan already, and whether they fit |
//! | `execute` | the [`Executor`], which makes the runs that a planner asks for and stores their rows |
//! | `session` | the planner of `bench`, a [`Session`]; others have crates of their own |
//! | `merge`, [`slurm`] | joining folders; submitting a plan's shards |

mod draft;
mod execute;
mod merge;
mod plan;
mod session;
pub mod slurm;
pub mod units;
pub mod worker;

#[doc(hidden)]
pub use draft::Draft;
/// The earlier name of [`Executor`].
pub use execute::Executor as Trials;
/// The earlier name of [`RunEvent`].
pub use execute::RunEvent as Event;
pub use execute::disagreements::{reproducer, reproducer_with_solvers};
#[doc(hidden)]
pub use execute::{CubeRun, Prober, Turn};
pub use execute::{Execution, Executor, RunEvent, Trial};
pub use merge::{Merged, merge};
#[doc(hidden)]
pub use plan::{ExperimentFile, depot::Depot, lists::defined_name};
pub use plan::{Library, Plan, Request, default_engines};
pub use session::Session;
#[doc(hidden)]
pub use session::{Progress, Standing, rehearsal::Rehearsal};
