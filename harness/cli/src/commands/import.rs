//! The arguments by which `report` and `plot` read other tools' tables.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use satderby_formats::units::parse_duration;
use satderby_report::Dataset;
use satderby_results::{MANIFEST, Mapping, RUNS, Results, TableFormat, tables_in};

use crate::exit::Usage;

const IMPORT: &str = "Other tools' tables";

#[derive(clap::Args)]
pub(super) struct ImportArgs {
    /// The limit on time under which they were made. BenchExec's XML and ASlib's scenarios state it
    #[arg(long, value_name = "T", value_parser = parse_duration, help_heading = IMPORT)]
    limit: Option<Duration>,

    /// The time that the limit is on [default: cpu for BenchExec, else wall]
    #[arg(long, value_name = "TIME", value_parser = ["wall", "cpu"], help_heading = IMPORT)]
    limit_on: Option<String>,

    /// The titles of their columns for instance, engine, status, time, cpu, memory, family, seed,
    /// expected and category. A + joins columns: instance=name,engine=solver+options
    #[arg(long, value_name = "OURS=THEIRS,...", help_heading = IMPORT)]
    columns: Vec<String>,

    /// Their words for sat, unsat, solved, wrong, timeout, memout, crash and unknown:
    /// sat=true/10,unsat=false/20
    #[arg(long, value_name = "OURS=THEIRS,...", help_heading = IMPORT)]
    statuses: Vec<String>,

    /// They have a column of seconds for each solver: these, or else all that have no other meaning
    #[arg(long, value_name = "TITLES", num_args = 0..=1, require_equals = true)]
    #[arg(value_delimiter = ',', help_heading = IMPORT)]
    wide: Option<Vec<String>>,

    /// Their decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"], help_heading = IMPORT)]
    decimal_mark: Option<String>,
}

impl ImportArgs {
    fn mapping(&self) -> Result<Mapping, String> {
        let mut mapping = self.limit.map(Mapping::new).unwrap_or_default();
        self.columns.iter().try_for_each(|text| mapping.map_columns(text))?;
        self.statuses.iter().try_for_each(|text| mapping.map_statuses(text))?;
        self.limit_on.iter().try_for_each(|word| mapping.limit_on(word))?;
        self.decimal_mark.iter().try_for_each(|word| mapping.set_decimal_mark(word))?;
        if let Some(solvers) = &self.wide {
            mapping.widen(solvers);
        }
        Ok(mapping)
    }

    /// Each of these flags that was given, with its value.
    fn given(&self) -> Vec<(&'static str, Option<String>)> {
        let flags = [
            ("--limit", Vec::from_iter(self.limit.map(|limit| limit.as_secs_f64().to_string()))),
            ("--limit-on", Vec::from_iter(self.limit_on.clone())),
            ("--columns", self.columns.clone()),
            ("--statuses", self.statuses.clone()),
            ("--wide", Vec::from_iter(self.wide.as_ref().map(|titles| titles.join(",")))),
            ("--decimal-mark", Vec::from_iter(self.decimal_mark.clone())),
        ];
        let each = |(flag, values): (_, Vec<String>)| {
            values.into_iter().map(move |value| (flag, Some(value).filter(|it| !it.is_empty())))
        };
        flags.into_iter().flat_map(each).collect()
    }

    /// The same as arguments.
    pub(super) fn words(&self) -> impl Iterator<Item = String> {
        let word = |(flag, value): (&str, Option<String>)| {
            value.map_or(flag.to_owned(), |value| format!("{flag}={value}"))
        };
        self.given().into_iter().map(word)
    }

    /// The first of them.
    fn flag(&self) -> Option<&'static str> {
        self.given().first().map(|&(flag, _)| flag)
    }

    /// The other tools' tables that `path` is or holds. Ours has its manifest beside it.
    fn tables(&self, path: &Path) -> Vec<PathBuf> {
        if !path.is_file() {
            return tables_in(path);
        }
        let is_ours = path.ends_with(RUNS) && path.with_file_name(MANIFEST).exists();
        let is_known = || TableFormat::of(path).is_ok_and(|format| format != TableFormat::Cells);
        Vec::from_iter((!is_ours && (self.flag().is_some() || is_known())).then(|| path.to_owned()))
    }

    /// Whether `path` is taken for another tool's table, or for a folder of such.
    pub(super) fn takes(&self, path: &Path) -> bool {
        !self.tables(path).is_empty()
    }

    /// Refuses a table in a format that has no place for its limit.
    fn require_limit(table: &Path) -> Result<()> {
        let kind = match TableFormat::of(table)? {
            TableFormat::BenchExecXml | TableFormat::Aslib => return Ok(()),
            TableFormat::BenchExecCsv => "BenchExec's",
            TableFormat::Mkplot => "mkplot's",
            TableFormat::Cells => "taken for another tool's table",
        };
        let table = table.display();
        Err(Usage(format!("{table} is {kind}; give its limit on time with --limit")).into())
    }

    /// Reads each path as a result folder or as such tables.
    pub(super) fn read(&self, paths: &[PathBuf]) -> Result<Dataset> {
        let mapping = self.mapping().map_err(Usage)?;
        let (mut sources, mut tables, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for path in paths {
            let mut found = self.tables(path);
            if found.is_empty() {
                sources.push(path.clone());
            }
            found.retain(|table| seen.insert(table.canonicalize().unwrap_or(table.clone())));
            sources.extend_from_slice(&found);
            tables.append(&mut found);
        }
        if let Some(flag) = self.flag()
            && tables.is_empty()
            && paths.iter().all(|path| path.exists())
        {
            let or = if self.limit.is_some() {
                "--timeout lowers a folder's limit"
            } else {
                "leave it out"
            };
            return Err(Usage(format!("{flag} is for another tool's table; {or}")).into());
        }
        if self.limit.is_none() {
            tables.iter().try_for_each(|table| Self::require_limit(table))?;
        }
        let read = Results::import_all(&tables, &mapping)?;
        let imported: HashMap<PathBuf, Option<Results>> = tables.into_iter().zip(read).collect();
        sources.retain(|path| imported.get(path).is_none_or(Option::is_some));
        let imported = RefCell::new(imported);
        Dataset::read_with(&sources, |path| match imported.borrow_mut().remove(path).flatten() {
            Some(results) => Ok(results),
            None => Ok(Results::read(path)?),
        })
    }
}
