//! Conflict-driven clause learning, with inprocessing and clause sharing.
//!
//! `search` holds the textbook loop. Each technique is a file with a question (is it due?) and an
//! action. Long actions are tasks that advance a step at a time, so the engine can pause anywhere.
//!
//! [`ENGINE`] decides one instance in a race. [`Solver`] is the same search for programs, with
//! assumptions and clauses that come over time.

mod analyze;
mod arena;
mod assume;
mod branch;
mod clauses;
mod config;
mod costs;
mod embedded;
mod hash;
mod incremental;
mod inprocess;
mod library;
mod memory;
mod minimize;
mod mode;
mod names;
mod narrate;
mod phase;
mod propagate;
mod reduce;
mod removed;
mod restart;
mod resume;
mod search;
mod shrink;
mod state;
mod strengthen;
mod team;
#[cfg(test)]
mod testing;
mod theory;
mod tiers;
mod trail;
mod walk;

use std::sync::Arc;

use satderby_core::EngineInfo;

pub use incremental::Incremental;
pub use library::{Builder, InputError, Interrupter, Limits, Monitor, Solver, Stopped};
pub use team::TEAM_VARIANTS;
/// The earlier name of [`TheorySolver`].
pub use theory::TheorySolver as Theory;
pub use theory::{NoTheory, TheorySolver};

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "cdcl",
    "Conflict-driven clause learning with inprocessing",
    config::OPTIONS,
    |problem, options, context| Ok(team::start(Arc::clone(problem.cnf()?), options, context)),
);
