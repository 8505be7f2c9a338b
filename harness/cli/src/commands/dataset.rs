//! The arguments by which `report` and `plot` choose their runs.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use satderby_formats::units::parse_duration;
use satderby_report::{Dataset, Quantity, RankBy};
use satderby_results::Limit;

use super::import::ImportArgs;
use super::{METRIC_HELP, parse_metric};
use crate::console;
use crate::exit::Usage;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rank {
    /// The least PAR-2, as in the SAT Competition
    Par2,
    /// The most instances solved, then the least PAR-2
    Solved,
}

#[derive(clap::Args)]
pub(super) struct DatasetArgs {
    /// Result folders, their runs.csv, or other tools' tables
    #[arg(value_name = "DIR", required = true)]
    pub(super) folders: Vec<PathBuf>,

    #[arg(long, value_parser = parse_metric, help = METRIC_HELP)]
    metric: Option<Quantity>,

    /// What decides the order of the engines
    #[arg(long, value_name = "FIGURE", default_value = "par2")]
    rank_by: Rank,

    /// Only this engine: by spec, label or name, or by a part such as restart=luby. Repeatable
    #[arg(short, long = "engine", value_name = "SPEC")]
    pub(super) engines: Vec<String>,

    /// Only this family. Repeatable
    #[arg(long = "family", value_name = "NAME")]
    families: Vec<String>,

    /// Read the runs as if their limit on wall time had been this lower one
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,

    /// Likewise for their limit on processor time
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    cpu_timeout: Option<Duration>,

    #[command(flatten)]
    import: ImportArgs,
}

impl DatasetArgs {
    /// Whether `path` is taken for another tool's table.
    pub(super) fn is_imported(&self, path: &Path) -> bool {
        self.import.takes(path)
    }

    /// The cost to go by in `dataset`.
    pub(super) fn metric(&self, dataset: &Dataset) -> Quantity {
        dataset.metric(self.metric)
    }

    /// Reads and filters the runs, and prints the warnings about them.
    pub(super) fn read(&self) -> Result<Dataset> {
        let mut dataset = self.import.read(&self.folders)?;
        let usage = |error: anyhow::Error| Usage(error.to_string());
        if let Some(timeout) = self.timeout {
            dataset.lower_timeout(timeout).map_err(usage)?;
        }
        if let Some(timeout) = self.cpu_timeout {
            dataset.lower(Limit::Cpu(timeout.as_secs_f64())).map_err(usage)?;
        }
        dataset.select(&self.engines, &self.families).map_err(usage)?;
        dataset.rank_by = match self.rank_by {
            Rank::Par2 => RankBy::Par2,
            Rank::Solved => RankBy::Solved,
        };
        match self.metric(&dataset) {
            counter @ Quantity::Counter(_) => dataset.require_quantity(counter).map_err(usage)?,
            metric => dataset.require_quantity(metric)?,
        }
        dataset.warnings.iter().for_each(console::warn);
        Ok(dataset)
    }
}
