//! Result folders: `runs.csv`, a row per run, and `manifest.json`, which says how they were made.
//! Everything else in a folder can be made again from those two.

mod folder;
mod manifest;
mod row;
mod rows;

pub use folder::{Folder, MANIFEST, RUNS, Results, write_atomically};
pub use manifest::{Experiment, FORMAT_VERSION, Manifest, Shard};
pub use row::{Row, judge};
