//! Other tools' tables as rows: a row for each run, a column for each solver, or BenchExec's.

mod benchexec;
mod mapping;

use std::path::Path;
use std::sync::Arc;

use satderby_check::Status;
use satderby_formats::Diagnostic;
use satderby_formats::names::folder_of;
use satderby_formats::table::{Table, unguard};

use crate::rows::number::parse_number;
use crate::{Experiment, Manifest, Measure, Results, Row};
pub use benchexec::is_benchexec;
pub use mapping::Mapping;
use mapping::{FIELDS, normal_title};

/// What R, pandas and spreadsheets write for no value.
const NO_VALUE: [&str; 5] = ["", "NA", "N/A", "#N/A", "NaN"];
/// What the last rows of a wide table are often called. They are no instances.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "sum", "mean", "average", "median", "solved", "par2", "par-2"];
const UNKNOWN_MEASURES: [Measure; 10] = [
    Measure::PeakMemory,
    Measure::Ticks,
    Measure::Decisions,
    Measure::Propagations,
    Measure::Conflicts,
    Measure::Variables,
    Measure::Clauses,
    Measure::Load,
    Measure::Check,
    Measure::ProofLemmas,
];

/// The rows that a table has given so far.
struct Import<'a> {
    table: Table,
    mapping: &'a Mapping,
    /// The family of an instance that is in no folder.
    stem: String,
    rows: Vec<Row>,
    warning: Option<Diagnostic>,
}

/// How one run went.
struct Outcome {
    status: Status,
    wall_s: Option<f64>,
    cpu_s: Option<f64>,
}

impl Results {
    /// Reads another tool's table. Its manifest has the limit and no plan.
    pub fn import(path: &Path, mapping: &Mapping) -> Result<Self, Diagnostic> {
        let is_benchexec = is_benchexec(path);
        let key = if is_benchexec { benchexec::TOOL } else { mapping.title("instance") };
        let stem = path.file_stem().unwrap_or_default().display().to_string();
        let mut import = Import {
            table: Table::open(path, &[key])?,
            mapping,
            stem,
            rows: Vec::new(),
            warning: None,
        };
        match &mapping.wide {
            _ if is_benchexec => import.read_benchexec()?,
            Some(solvers) => import.read_wide(solvers)?,
            None => import.read_long()?,
        }
        if import.rows.is_empty() {
            return Err(Diagnostic::new(
                path.display(),
                "the table has no runs; give one with rows",
            ));
        }
        let mut manifest =
            Manifest::new(Experiment { timeout_s: mapping.limit_s, ..Experiment::default() });
        manifest.imported = Some(path.display().to_string());
        let (manifest, rows) = (Some(manifest), import.rows);
        Ok(Self { path: path.with_extension(""), manifest, rows, warning: import.warning })
    }
}

impl Import<'_> {
    /// The column of a field. One that the user has mapped must be there.
    fn column(&self, field: &str) -> Result<Option<usize>, Diagnostic> {
        match self.table.column(self.mapping.title(field)) {
            None if self.mapping.is_mapped(field) => Err(self.lacks(field)),
            found => Ok(found),
        }
    }

    fn lacks(&self, field: &str) -> Diagnostic {
        let title = self.mapping.title(field);
        self.table
            .error(format!("no column `{title}`; give its title with --columns {field}=TITLE"))
    }

    fn required(&self, field: &str) -> Result<usize, Diagnostic> {
        self.column(field)?.ok_or_else(|| self.lacks(field))
    }

    fn text(&self, column: Option<usize>) -> Option<&str> {
        Some(unguard(self.table.cell(column?).trim())).filter(|cell| !NO_VALUE.contains(cell))
    }

    fn status(&self, cell: &str) -> Result<Status, Diagnostic> {
        self.mapping.status(cell).ok_or_else(|| {
            let has_all_columns = self.mapping.wide.as_ref().is_some_and(Vec::is_empty);
            let or = if has_all_columns { ", or name the solvers' columns, as in --wide=a,b" } else { "" };
            self.table.error(format!(
                "`{cell}` is no known status; say what it means, as in --statuses 'solved={cell}'{or}"
            ))
        })
    }

    fn seconds(&self, column: Option<usize>) -> Result<Option<f64>, Diagnostic> {
        let Some(cell) = self.text(column) else { return Ok(None) };
        parse_number(cell.trim_end_matches('s'), false).map(Some).ok_or_else(|| {
            self.table.error(format!("`{cell}` is not a number of seconds; correct the cell"))
        })
    }

    fn seed(&self, column: Option<usize>) -> Result<u64, Diagnostic> {
        let Some(cell) = self.text(column) else { return Ok(0) };
        let whole = || Some(parse_number(cell, true).filter(|seed| seed.fract() == 0.0)? as u64);
        let seed = cell.parse().ok().or_else(whole);
        seed.ok_or_else(|| {
            self.table.error(format!("the seed `{cell}` is no count; correct the cell"))
        })
    }

    fn name(&self, column: usize, what: &str) -> Result<Arc<str>, Diagnostic> {
        let name = Some(unguard(self.table.cell(column).trim())).filter(|name| !name.is_empty());
        name.map(Arc::from)
            .ok_or_else(|| self.table.error(format!("the row names no {what}; fill it in")))
    }

    /// A row for the current instance that lacks its engine and outcome.
    fn blank(
        &self,
        instance: Arc<str>,
        family: Option<usize>,
        seed: Option<usize>,
    ) -> Result<Row, Diagnostic> {
        let folder = folder_of(&instance).pop().filter(|folder| !["", ".", ".."].contains(folder));
        let family = self.text(family).or(folder).unwrap_or(&self.stem).into();
        let mut row = Row::new(
            Arc::clone(&instance),
            family,
            Arc::default(),
            self.seed(seed)?,
            Status::Unknown,
        );
        row.set_unmeasured(&UNKNOWN_MEASURES);
        Ok(row)
    }

    /// An answer after the limit is none.
    fn add(&mut self, blank: &Row, engine: &Arc<str>, Outcome { status, wall_s, cpu_s }: Outcome) {
        let mut row = blank.clone();
        row.engine = Arc::clone(engine);
        row.status = status;
        if row.is_solved() && wall_s.or(cpu_s).is_some_and(|time| time > self.mapping.limit_s) {
            row.status = Status::Timeout;
        }
        row.wall_s = wall_s.unwrap_or(0.0);
        row.cpu_s = cpu_s.unwrap_or(0.0);
        for (time, measure) in [(wall_s, Measure::Wall), (cpu_s, Measure::Cpu)] {
            row.set_unmeasured(time.is_none().then_some(measure).as_slice());
        }
        self.rows.push(row);
    }

    /// The outcome that a time stands for, if no status is given. `solved` is the status under the limit.
    fn timed(&self, cell: &str, solved: Status) -> Result<Outcome, Diagnostic> {
        let (status, wall_s) = match parse_number(cell.trim_end_matches('s'), false) {
            // Such tables write the limit itself for a timeout.
            Some(time) if time >= self.mapping.limit_s => (Status::Timeout, Some(time)),
            Some(time) => (solved, Some(time)),
            None => (self.status(cell)?, None),
        };
        Ok(Outcome { status, wall_s, cpu_s: None })
    }

    fn read_long(&mut self) -> Result<(), Diagnostic> {
        let instance = self.required("instance")?;
        let engine = self.column("engine")?.ok_or_else(|| {
            self.table.error("no column `engine`; give its title with --columns engine=TITLE, or --wide if each solver has a column")
        })?;
        let (status, cpu) = (self.column("status")?, self.column("cpu")?);
        let time = match status.and(cpu) {
            Some(_) => self.column("time")?,
            None => Some(self.required("time")?),
        };
        let (family, seed) = (self.column("family")?, self.column("seed")?);
        while self.table.advance()? {
            let blank = self.blank(self.name(instance, "instance")?, family, seed)?;
            let outcome = match (status, self.text(status), self.text(time)) {
                (Some(_), Some(word), _) => {
                    let (status, wall_s) = (self.status(word)?, self.seconds(time));
                    let is_solved = status == Status::Solved || status.answer().is_some();
                    // An unsolved run may have any word in place of its time.
                    let wall_s = if is_solved { wall_s? } else { wall_s.unwrap_or(None) };
                    Outcome { status, wall_s, cpu_s: self.seconds(cpu)? }
                }
                (None, _, Some(cell)) => {
                    Outcome { cpu_s: self.seconds(cpu)?, ..self.timed(cell, Status::Solved)? }
                }
                _ => match self.mapping.status("") {
                    Some(status) => Outcome { status, wall_s: None, cpu_s: None },
                    None => continue,
                },
            };
            self.add(&blank, &self.name(engine, "engine")?, outcome);
        }
        Ok(())
    }

    fn read_wide(&mut self, solvers: &[String]) -> Result<(), Diagnostic> {
        let instance = self.required("instance")?;
        let (status, family, seed) =
            (self.column("status")?, self.column("family")?, self.column("seed")?);
        if let Some(title) = solvers.iter().find(|title| self.table.column(title).is_none()) {
            return Err(self.table.error(format!("no column `{title}`; correct it in --wide")));
        }
        let is_solver = |title: &str| match solvers {
            [] => {
                !title.is_empty() && FIELDS.iter().all(|field| self.mapping.title(field) != title)
            }
            _ => solvers.iter().any(|solver| solver == title),
        };
        let titles =
            self.table.titles().enumerate().filter(|(_, title)| is_solver(&normal_title(title)));
        let engines: Vec<(usize, Arc<str>)> =
            titles.map(|(column, title)| (column, title.trim().into())).collect();
        while self.table.advance()? {
            let name = self.name(instance, "instance")?;
            if SUMMARIES.contains(&&*name.trim_end_matches(':').to_lowercase()) {
                let warning = self
                    .table
                    .error(format!("`{name}` and any other such summary is taken for no instance"));
                self.warning.get_or_insert(warning);
                continue;
            }
            let blank = self.blank(name, family, seed)?;
            let answer = self
                .text(status)
                .map(|word| self.status(word))
                .transpose()?
                .and_then(Status::answer);
            for (column, engine) in &engines {
                let outcome = match (self.text(Some(*column)), self.mapping.status("")) {
                    (Some(cell), _) => {
                        self.timed(cell, answer.map_or(Status::Solved, Status::from))?
                    }
                    (None, Some(status)) => Outcome { status, wall_s: None, cpu_s: None },
                    (None, None) => continue,
                };
                self.add(&blank, engine, outcome);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// Each row as `family instance engine status wall cpu`.
    pub(super) fn imported(
        text: &str,
        change: impl Fn(&mut Mapping),
    ) -> Result<Vec<String>, String> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.csv");
        std::fs::write(&path, text).unwrap();
        let mut mapping = Mapping::new(Duration::from_secs(10));
        change(&mut mapping);
        let line = |row: &Row| {
            let [wall, cpu] = [Measure::Wall, Measure::Cpu].map(|measure| {
                row.measured(measure).map_or("?".to_owned(), |time| time.to_string())
            });
            format!(
                "{} {} {} {} {wall} {cpu}",
                row.family,
                row.instance,
                row.engine,
                row.status.word()
            )
        };
        let results = Results::import(&path, &mapping).map_err(|error| error.to_string())?;
        Ok(results.rows.iter().map(line).collect())
    }

    #[test]
    fn a_long_table_is_read_by_its_mapping_and_held_to_the_limit() {
        let text = "Benchmark;Solver;Code;Wall time\nuf/a;x;10;1,5\nb;x;20;10,5\nb;y;0;n/a\n";
        let rows = imported(text, |mapping| {
            mapping
                .map_columns("instance=benchmark,engine=Solver,status=code,time=Wall time")
                .unwrap();
            mapping.map_statuses("sat=10,unsat=20,timeout=0").unwrap();
        });
        assert_eq!(
            rows.unwrap(),
            ["uf uf/a x sat 1.5 ?", "table b x timeout 10.5 ?", "table b y timeout ? ?"]
        );
    }

    #[test]
    fn a_wide_table_has_times_and_words_and_no_run_for_an_empty_cell_or_a_total() {
        let text = "instance,status,x,y\na,unsat,2,10\nb,,0.5,MO\nc,sat,,3\nTotal,,2.5,13\n";
        let expected = [
            "table a x unsat 2 ?",
            "table a y timeout 10 ?",
            "table b x solved 0.5 ?",
            "table b y memout ? ?",
            "table c y sat 3 ?",
        ];
        assert_eq!(imported(text, |mapping| mapping.widen(&[])).unwrap(), expected);
        let rows = imported(text, |mapping| {
            mapping.widen(&["X".to_owned()]);
            mapping.map_statuses("timeout=").unwrap();
        });
        assert_eq!(rows.unwrap()[2], "table c x timeout ? ?");
    }

    #[test]
    fn what_is_not_understood_is_refused_with_its_line_and_a_remedy() {
        for (text, complaint) in [
            ("instance,engine,status,time\na,x,sat,1\nb,x,yes,1\n", ":3: `yes` is no known status"),
            ("instance,engine,status,time\na,x,sat,fast\n", ":2: `fast` is not a number"),
            ("instance,x,y\na,1,2\n", "--wide"),
            ("file,engine,time\na,x,1\n", "--columns instance=TITLE"),
            ("instance,engine,time\n", "no runs"),
        ] {
            let error = imported(text, |_| {}).unwrap_err();
            assert!(error.contains(complaint), "{error}");
        }
    }
}
