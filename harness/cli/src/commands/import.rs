//! The arguments by which `report` and `plot` read other tools' tables.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use satderby_formats::units::parse_duration;
use satderby_report::Dataset;
use satderby_results::{MANIFEST, Mapping, RUNS, Results, is_benchexec};

use crate::exit::Usage;

const IMPORT: &str = "Other tools' tables";

#[derive(clap::Args)]
pub(super) struct ImportArgs {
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

    /// Whether `path` is taken for another tool's table. Ours has its manifest beside it.
    pub(super) fn takes(&self, path: &Path) -> bool {
        let is_ours = path.ends_with(RUNS) && path.with_file_name(MANIFEST).exists();
        self.limit.is_some() && path.is_file() && !is_ours
    }

    /// Reads each path as a result folder or as such a table.
    pub(super) fn read(&self, paths: &[PathBuf]) -> Result<Dataset> {
        let mapping = self.mapping().map_err(Usage)?;
        if mapping.is_some() && !paths.iter().any(|path| self.takes(path) || !path.exists()) {
            return Err(Usage(
                "--limit is for another tool's table; --timeout lowers a folder's limit".to_owned(),
            )
            .into());
        }
        Dataset::read_with(paths, |path| match &mapping {
            Some(mapping) if self.takes(path) => Ok(Results::import(path, mapping)?),
            _ => Results::read(path).map_err(|error| match path.is_file() && is_benchexec(path) {
                true => Usage(format!(
                    "{} is BenchExec's; give its limit on time with --limit",
                    path.display()
                ))
                .into(),
                false => error.into(),
            }),
        })
    }
}
