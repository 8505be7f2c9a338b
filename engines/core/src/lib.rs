//! What all engines and the harness share: literals, problems, answers, options, proof sinks and
//! the [`Engine`] interface.
//!
//! An engine for clauses needs neither default feature: `counting` brings model counts, and
//! `theories` the problems of SMT and first-order logic.

mod assignment;
mod cnf;
mod components;
mod drat;
mod drive;
mod engine;
mod exhibit;
#[cfg(feature = "theories")]
pub mod fol;
mod formula;
mod groups;
mod lit;
mod model;
#[cfg(feature = "counting")]
mod models;
mod options;
mod problem;
mod proof;
mod reconstruction;
mod resumable;
mod rng;
#[cfg(feature = "theories")]
pub mod smt;
mod spec;
mod subsets;
mod team;
mod trace;
mod union_find;
mod units;

pub use assignment::Assignment;
pub use cnf::{Cnf, MAX_LITERALS, MAX_VARIABLES, normalize};
#[doc(hidden)]
pub use cnf::{denial, resolvent};
pub use components::Components;
pub use drat::DratForm;
pub use drive::{Allowance, drive, run_nested};
pub use engine::{
    Build, Built, Context, Counter, Declined, Engine, EngineInfo, Outcome, Stats, Surrender,
    sum_counters,
};
pub use exhibit::{AtMost, Exhibit};
pub use formula::{Formula, Node, NodeId};
pub use groups::Groups;
pub use lit::{Lit, Var};
pub use model::Model;
#[cfg(feature = "counting")]
pub use models::{Count, CubeVisitor, Models};
pub use options::{Choice, Domain, OptionError, OptionInfo, Options, nearest};
#[doc(hidden)]
pub use options::{OptionValue, hyphenated};
#[doc(hidden)]
pub use problem::Unread;
pub use problem::{Answer, Logic, Problem};
pub use proof::{Proof, ProofSink, ProofSystem, TreeProof};
pub use reconstruction::Reconstruction;
pub use resumable::{Clock, Sequel, resumable};
pub use rng::Rng;
pub use spec::{GridPoint, MAX_GRID, expand_spec, spec_label, spec_name, spec_settings};
pub use subsets::{binomial, distinct, next_tuple, subsets, tuples};
pub use team::{Membership, Team, locked};
pub use trace::{Event, Observer};
pub use union_find::UnionFind;
pub use units::{Simplified, propagate_units};
