//! The arguments by which `report` and `plot` choose their runs.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use satderby_core::Answer;
use satderby_formats::units::{parse_count, parse_duration};
use satderby_report::{Dataset, Quantity, RankBy};
use satderby_results::{Limit, Row};

use super::import::ImportArgs;
use super::selection::{BY_HELP, INSTANCES, SelectionArgs, group};
use super::{METRIC_HELP, parse_metric};
use crate::console;
use crate::exit::Usage;

#[derive(clap::Args)]
pub(super) struct DatasetArgs {
    /// Result folders, their runs.csv, or other tools' tables
    #[arg(value_name = "DIR", required = true)]
    pub(super) folders: Vec<PathBuf>,

    #[arg(long, value_parser = parse_metric, help = METRIC_HELP)]
    metric: Option<Quantity>,

    /// What decides the order of the engines
    #[arg(long, value_name = "FIGURE", default_value = "par2")]
    rank_by: RankBy,

    /// Only this engine: by spec, label or name, or by a part such as restart=luby. =cdcl keeps
    /// plain cdcl and none of its other configurations. Repeatable
    #[arg(short, long = "engine", value_name = "SPEC")]
    pub(super) engines: Vec<String>,

    /// Only this family. Repeatable
    #[arg(long = "family", value_name = "NAME")]
    families: Vec<String>,

    /// Only the instances with this answer, by any run or by what was known beforehand
    #[arg(long, value_parser = ["sat", "unsat"])]
    answer: Option<String>,

    /// Read the runs as if their limit on wall time had been this lower one
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,

    /// Likewise for their limit on processor time
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    cpu_timeout: Option<Duration>,

    /// Likewise for their limit on ticks
    #[arg(long, value_name = "N", value_parser = parse_count)]
    ticks: Option<u64>,

    #[command(flatten)]
    selection: SelectionArgs,
    /// The seed of --sample [default: 0]
    #[arg(long, value_name = "N", requires = "sample", help_heading = INSTANCES)]
    seed: Option<u64>,
    #[arg(long, value_name = "COLUMN", help = BY_HELP, help_heading = INSTANCES)]
    by: Option<String>,
    /// Only this group of --by. Repeatable
    #[arg(long = "group", value_name = "VALUE", requires = "by", help_heading = INSTANCES)]
    groups: Vec<String>,
    #[command(flatten)]
    import: ImportArgs,
}

/// The folder that `path` is, or that the file is in.
pub(super) fn folder_of(path: &Path) -> PathBuf {
    if path.is_file() { path.with_file_name(".") } else { path.to_owned() }
}

impl DatasetArgs {
    /// Whether `path` is taken for another tool's table.
    pub(super) fn is_imported(&self, path: &Path) -> bool {
        self.import.takes(path)
    }

    /// The files and folders that no output may replace.
    pub(super) fn inputs(&self) -> Vec<&Path> {
        self.folders.iter().chain(self.selection.inputs()).map(PathBuf::as_path).collect()
    }

    /// The cost to go by in `dataset`.
    pub(super) fn metric(&self, dataset: &Dataset) -> Quantity {
        dataset.metric(self.metric)
    }

    /// Reads and filters the runs, and prints the warnings about them.
    pub(super) fn read(&self) -> Result<Dataset> {
        let mut dataset = self.import.read(&self.folders)?;
        let folders = self.folders.iter().map(|path| path.display().to_string());
        dataset.sources = folders.chain(self.import.words()).collect();
        let usage = |error: anyhow::Error| Usage(error.to_string());
        self.selection.apply(&mut [&mut dataset], self.seed)?;
        if let Some(column) = &self.by {
            dataset.select(&[], &self.families).map_err(usage)?;
            dataset.sources.extend(self.families.iter().map(|name| format!("--family={name}")));
            group(&mut dataset, column)?;
        }
        let limits = [
            self.timeout.map(|timeout| Limit::Wall(timeout.as_secs_f64())),
            self.cpu_timeout.map(|timeout| Limit::Cpu(timeout.as_secs_f64())),
            self.ticks.map(Limit::Ticks),
        ];
        for limit in limits.into_iter().flatten() {
            dataset.lower(limit).map_err(usage)?;
        }
        let groups = if self.by.is_some() { &self.groups } else { &self.families };
        dataset.select(&self.engines, groups).map_err(usage)?;
        if let Some(word) = &self.answer {
            let answer = if word == "sat" { Answer::Sat } else { Answer::Unsat };
            dataset.select_answer(answer).map_err(usage)?;
        }
        dataset.rank_by = self.rank_by;
        match self.metric(&dataset) {
            counter @ Quantity::Counter(_) => dataset.require_quantity(counter).map_err(usage)?,
            metric => dataset.require_quantity(metric)?,
        }
        let is_unlimited = |row: &&Row| row.is_solved() && Quantity::TICKS.of(row).is_none();
        if let Some(row) = self.ticks.and_then(|_| dataset.rows.iter().find(is_unlimited)) {
            bail!(Usage(format!("{} counts no ticks; choose other engines with -e", row.engine)));
        }
        dataset.warnings.iter().for_each(console::warn);
        Ok(dataset)
    }
}
