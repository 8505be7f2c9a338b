//! Result folders: `runs.csv`, a row per run, and `manifest.json`, which says how they were made.
//! Everything else in a folder can be made again from those two.

mod catalogue;
mod families;
mod folder;
mod import;
mod judge;
mod manifest;
mod metadata;
mod namesakes;
mod output;
mod row;
mod rows;
mod runs;
mod succession;
mod timing;

pub use catalogue::Catalogue;
pub use families::{Member, distinguish_families, settle_families};
pub use folder::{Folder, MANIFEST, RUNS, Results, write_atomically};
pub use import::{BORROWED_ANSWER, Mapping, TableFormat, is_benchexec, tables_in};
#[doc(hidden)]
pub use import::{aslib::RUNS_FILE as ASLIB_RUNS, scenario_file};
pub use judge::judge;
#[doc(hidden)]
pub use manifest::Dropout;
pub use manifest::{Directory, Experiment, FORMAT_VERSION, Manifest, Shard};
#[doc(hidden)]
pub use metadata::{Census, Column, FirstRound, Metadata, Profile, Query, fair_order};
pub use namesakes::separate_namesakes;
pub use output::output_file;
pub use row::{Measure, Row, SKIPPED, format_seconds};
#[doc(hidden)]
pub use rows::COLUMNS;
pub use runs::{MissingRun, Run, Shards, missing_runs};
pub use succession::Limit;
#[doc(hidden)]
pub use succession::drop_succeeded;
pub use timing::Timing;
