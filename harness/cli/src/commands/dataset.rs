//! The arguments by which `report` and `plot` choose their runs.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use satderby_formats::units::parse_duration;
use satderby_report::{Dataset, Quantity};

use super::import::ImportArgs;
use super::{METRIC_HELP, parse_metric};
use crate::console;
use crate::exit::Usage;

#[derive(clap::Args)]
pub(super) struct DatasetArgs {
    /// Result folders or their runs.csv; with --limit, also other tools' tables
    #[arg(value_name = "DIR", required = true)]
    pub(super) folders: Vec<PathBuf>,

    #[arg(long, default_value = "wall", value_parser = parse_metric, help = METRIC_HELP)]
    pub(super) metric: Quantity,

    /// Only this engine: by spec, label or name, or by a part such as restart=luby. Repeatable
    #[arg(short, long = "engine", value_name = "SPEC")]
    pub(super) engines: Vec<String>,

    /// Only this family. Repeatable
    #[arg(long = "family", value_name = "NAME")]
    families: Vec<String>,

    /// Read the runs as if their limit on time had been this lower one
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,

    #[command(flatten)]
    import: ImportArgs,
}

impl DatasetArgs {
    /// Whether `path` is taken for another tool's table.
    pub(super) fn is_imported(&self, path: &Path) -> bool {
        self.import.takes(path)
    }

    /// Reads and filters the runs, and prints the warnings about them.
    pub(super) fn read(&self) -> Result<Dataset> {
        let mut dataset = self.import.read(&self.folders)?;
        let usage = |error: anyhow::Error| Usage(error.to_string());
        if let Some(timeout) = self.timeout {
            dataset.lower_timeout(timeout).map_err(usage)?;
        }
        dataset.select(&self.engines, &self.families).map_err(usage)?;
        match self.metric {
            Quantity::Counter(_) => dataset.require_quantity(self.metric).map_err(usage)?,
            _ => dataset.require_quantity(self.metric)?,
        }
        dataset.warnings.iter().for_each(console::warn);
        Ok(dataset)
    }
}
