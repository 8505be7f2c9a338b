//! Conflict-driven clause learning, with inprocessing and clause sharing.
//!
//! [`ENGINE`] decides one instance in a race. [`Solver`] is the same search for programs, with
//! assumptions and clauses that come over time, and [`Incremental`] is that for other engines.
//!
//! | Module | Job |
//! | --- | --- |
//! | `frontend` | those three ways in, and what each allows |
//! | `technique` | what each technique needs |
//! | `state` | all that a search has, and the loop over its tasks, which can pause anywhere |
//! | `search` | the textbook loop: propagation, decisions and conflict analysis |
//! | `store` | the clauses, the numbering of variables, and the memory budget |
//! | `schedule` | restarts, modes and reductions, each a question (is it due?) and an action |
//! | `inprocess` | the passes that simplify between searches |
//! | `team` | several searches on one instance |
//! | `config`, `costs` | the options; what a tick is |

mod config;
mod costs;
mod frontend;
mod hash;
mod inprocess;
mod schedule;
mod search;
mod state;
mod store;
mod team;
mod technique;
#[cfg(test)]
mod testing;

use std::sync::Arc;

use satderby_core::EngineInfo;

pub use frontend::incremental::Incremental;
pub use frontend::library::{
    Builder, Enumeration, InputError, Interrupter, Limits, Monitor, PhaseSaving, Propagation,
    Solver, Stopped,
};
#[doc(hidden)]
pub use frontend::simplify::simplify;
/// The earlier name of [`TheorySolver`].
pub use search::theory::TheorySolver as Theory;
pub use search::theory::{NoTheory, TheorySolver};
pub use team::TEAM_VARIANTS;

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "cdcl",
    "Conflict-driven clause learning with inprocessing",
    config::Config::OPTIONS,
    |problem, options, context| Ok(team::start(Arc::clone(problem.cnf()?), options, context)),
);
