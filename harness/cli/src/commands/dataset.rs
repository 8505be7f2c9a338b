//! The arguments by which `report` and `plot` choose their runs.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use satderby_formats::units::parse_duration;
use satderby_report::{Dataset, Quantity};
use satderby_results::{Mapping, RUNS, Results, is_benchexec};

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

const IMPORT: &str = "Other tools' tables";

#[derive(clap::Args)]
struct ImportArgs {
    /// The limit on time under which they were made. BenchExec's CSV tables are recognised
    #[arg(long, value_name = "T", value_parser = parse_duration, help_heading = IMPORT)]
    limit: Option<Duration>,

    /// The titles of their columns, where those are not instance, engine, status, time, cpu, family
    /// and seed: instance=benchmark,engine=solver
    #[arg(long, value_name = "OURS=THEIRS,...", requires = "limit", help_heading = IMPORT)]
    columns: Vec<String>,

    /// Their words for sat, unsat, solved, timeout, memout, crash and unknown: sat=true/10,unsat=false/20
    #[arg(long, value_name = "OURS=THEIRS,...", requires = "limit", help_heading = IMPORT)]
    statuses: Vec<String>,

    /// They have a column of seconds for each solver: these, or else all that are not in --columns
    #[arg(long, value_name = "TITLES", requires = "limit", num_args = 0..=1, require_equals = true)]
    #[arg(value_delimiter = ',', help_heading = IMPORT)]
    wide: Option<Vec<String>>,
}

impl ImportArgs {
    fn mapping(&self) -> Result<Option<Mapping>, String> {
        let Some(mut mapping) = self.limit.map(Mapping::new) else { return Ok(None) };
        self.columns.iter().try_for_each(|text| mapping.map_columns(text))?;
        self.statuses.iter().try_for_each(|text| mapping.map_statuses(text))?;
        if let Some(solvers) = &self.wide {
            mapping.widen(solvers);
        }
        Ok(Some(mapping))
    }
}

impl DatasetArgs {
    /// Whether `path` is taken for another tool's table. Ours has its manifest beside it.
    pub(super) fn is_imported(&self, path: &Path) -> bool {
        let is_ours =
            path.ends_with(RUNS) && path.with_file_name(satderby_results::MANIFEST).exists();
        self.import.limit.is_some() && path.is_file() && !is_ours
    }

    /// Reads and filters the runs, and prints the warnings about them.
    pub(super) fn read(&self) -> Result<Dataset> {
        let mapping = self.import.mapping().map_err(Usage)?;
        if mapping.is_some()
            && !self.folders.iter().any(|path| self.is_imported(path) || !path.exists())
        {
            return Err(Usage(
                "--limit is for another tool's table; --timeout lowers a folder's limit".to_owned(),
            )
            .into());
        }
        let mut dataset = Dataset::read_with(&self.folders, |path| match &mapping {
            Some(mapping) if self.is_imported(path) => Ok(Results::import(path, mapping)?),
            _ => Results::read(path).map_err(|error| match path.is_file() && is_benchexec(path) {
                true => Usage(format!(
                    "{} is BenchExec's; give its limit on time with --limit",
                    path.display()
                ))
                .into(),
                false => error.into(),
            }),
        })?;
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
