//! Regression tests: whether a new version of a solver is wrong or slower, and since which commit.
//!
//! This crate serves `satderby regress`. Its names are not supported.
//!
//! | Module | Job |
//! | --- | --- |
//! | `versions` | from a revision, a program or a spec to an engine; git and the cache of builds |
//! | `gate` | the planner that chooses pairs of runs, and the tests that judge them |
//! | `lab` | having the executor make a planner's runs within a budget |
//! | `trial`, `witness` | one test from the builds to the verdict; shrinking and repeating its fault |
//! | `bisect`, `history` | many tests over a range of commits |

mod bisect;
mod gate;
mod history;
mod lab;
mod trial;
mod versions;
mod witness;

#[doc(hidden)]
pub use {
    bisect::Bisection,
    gate::{Gate, Outcome, Rules},
    history::{History, Range},
    lab::{Event, Interrupted, Lab, Observer},
    trial::Trial,
    versions::{BuildFailure, Commit, Repository, Subject, Version, Workshop},
};
