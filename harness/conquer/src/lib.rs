//! Cube and conquer (Heule, Kullmann, Wieringa and Biere, 2011) as a planner: each run solves the
//! formula under one *cube*, a few literals that are taken as true. The rows say which cubes are refuted.
//!
//! Each module uses only those before it:
//!
//! | Module | Job |
//! | --- | --- |
//! | `folder` | the files of a conquest, and the names of cubes |
//! | `formulas` | the input and its simplification |
//! | `tree` | the splits so far, and what the rows say of them |
//! | `sample` | the time left, from the cubes that were drawn at random |
//! | `planner` | which cube comes next, and with what limit |
//! | `proof` | checking that the refuted cubes cover all, and joining their proofs |
//! | `conquest` | a folder as it stands, and its answer |
//! | `work` | making the runs on this machine |
//! | `cluster` | dividing them among the tasks of a Slurm array |
//!
//! Only the program uses this crate, and none of it is supported.
#![doc(hidden)]

mod cluster;
mod conquest;
mod folder;
mod formulas;
mod planner;
mod proof;
mod sample;
mod tree;
mod work;

pub use cluster::serve;
pub use conquest::{Conclusion, Conquest};
pub use folder::{CUBES, ProofWish, SIMPLIFIED, Terms, is_own_file};
pub use planner::Progress;
pub use sample::Estimate;
pub use work::{Campaign, ConquerEvent, Shift};

/// An answer or a proof that is wrong, as opposed to a failure to give one.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Wrong(String);
