//! The CSV tables of BenchExec's `table-generator`.
//!
//! Three lines head them: the tool, the run set and the title of each column. The first columns tell
//! the tasks apart, and the corner holds the start that all their paths share.

use std::path::Path;
use std::sync::Arc;

use satderby_formats::Diagnostic;
use satderby_formats::table::Table;

use super::{Import, Outcome};

pub(super) const TOOL: &str = "tool";
const RUN_SET: &str = "run set";

/// Whether `path` is such a table.
pub fn is_benchexec(path: &Path) -> bool {
    Table::open(path, &[TOOL]).is_ok_and(|mut table| {
        table.column(TOOL) == Some(0)
            && table.advance() == Ok(true)
            && table.cell(0).trim() == RUN_SET
    })
}

/// The columns of one run set.
struct RunSet {
    name: Arc<str>,
    status: usize,
    wall: Option<usize>,
    cpu: Option<usize>,
}

impl Import<'_> {
    fn cells(&mut self, width: usize) -> Result<Vec<String>, Diagnostic> {
        self.table.advance()?;
        Ok((0..width).map(|column| self.table.cell(column).trim().to_owned()).collect())
    }

    /// A run set starts at each status.
    fn run_sets(
        &self,
        tools: &[String],
        names: &[String],
        titles: &[String],
    ) -> Result<Vec<RunSet>, Diagnostic> {
        let starts: Vec<usize> =
            (1..titles.len()).filter(|&column| titles[column] == "status").collect();
        if starts.is_empty() {
            return Err(self.table.error("no column `status`; make the table with it"));
        }
        let mut sets: Vec<RunSet> = Vec::new();
        for (&status, end) in starts.iter().zip(starts[1..].iter().copied().chain([titles.len()])) {
            let time = |name: &str| {
                let titled = (status..end).find(|&column| titles[column].starts_with(name));
                match titled.map(|column| &titles[column][name.len()..]) {
                    None | Some("" | " (s)") => Ok(titled),
                    Some(unit) => Err(self
                        .table
                        .error(format!("{name}{unit} is not in seconds; make the table so"))),
                }
            };
            let is_alone =
                starts.iter().all(|&other| other == status || tools[other] != tools[status]);
            let mut name = tools[status].clone();
            if !is_alone {
                name = format!("{name} {}", names[status]);
            }
            if sets.iter().any(|set| *set.name == name) {
                name = format!("{name} ({})", sets.len() + 1);
            }
            sets.push(RunSet {
                name: name.into(),
                status,
                wall: time("walltime")?,
                cpu: time("cputime")?,
            });
        }
        Ok(sets)
    }

    pub(super) fn read_benchexec(&mut self) -> Result<(), Diagnostic> {
        let tools: Vec<String> = self.table.titles().map(|tool| tool.trim().to_owned()).collect();
        let (names, titles) = (self.cells(tools.len())?, self.cells(tools.len())?);
        let sets = self.run_sets(&tools, &names, &titles)?;
        while self.table.advance()? {
            let mut instance = format!("{}{}", titles[0], self.name(0, "task")?);
            // One file may be a task for each of several properties.
            for id in (1..sets[0].status).filter_map(|column| self.text(Some(column))) {
                instance += &format!(" ({})", id.replace('/', " "));
            }
            let blank = self.blank(instance.into(), None, None)?;
            for set in &sets {
                let Some(word) = self.text(Some(set.status)) else { continue };
                let (wall_s, cpu_s) = (self.seconds(set.wall)?, self.seconds(set.cpu)?);
                self.add(&blank, &set.name, Outcome { status: self.status(word)?, wall_s, cpu_s });
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::imported;

    #[test]
    fn each_run_set_is_an_engine() {
        let text = "tool\t\tS 1\tS 1\tS 1\tS 1\tS 1\n\
                    run set\t\tfast\tfast\tfast\tslow\tslow\n\
                    sets/uf/\t\tstatus\tcputime (s)\twalltime (s)\tstatus\tcputime (s)\n\
                    a.cnf\t\ttrue\t1.5\t2\tTIMEOUT\t11\n\
                    b.cnf\tp\tOUT OF MEMORY\t3s\t3s\t\t\n";
        let rows = imported(text, |mapping| mapping.map_statuses("sat=true").unwrap()).unwrap();
        let expected = [
            "uf sets/uf/a.cnf S 1 fast sat 2 1.5",
            "uf sets/uf/a.cnf S 1 slow timeout ? 11",
            "uf sets/uf/b.cnf (p) S 1 fast memout 3 3",
        ];
        assert_eq!(rows, expected);
        assert!(imported(text, |_| {}).unwrap_err().contains(":4: `true` is no known status"));
    }
}
