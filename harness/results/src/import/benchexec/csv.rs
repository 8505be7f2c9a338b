//! The CSV tables of BenchExec's `table-generator`.
//!
//! Three lines head them: the tool, the run set and the title of each column. The first columns have
//! no tool and tell the tasks apart, and the corner holds the start that all their paths share.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use satderby_formats::Diagnostic;
use satderby_formats::table::{Separator, Table, normal_title};

use super::{Judgement, task_name, verdict, warn_of_unaccepted};
use crate::Results;
use crate::import::mapping::{Clock, Mapping};
use crate::import::runs::{Identity, Runs};
use crate::import::sheet::{Amounts, Line, Sheet, is_title_of};
use crate::import::text_of;
use crate::import::units::{Dimension, split_brackets};

const RUN_SET: &str = "run set";

/// The table in `text` at its line of tools, if it is BenchExec's.
fn table(name: &str, text: &str) -> Option<Table> {
    let table =
        Table::with_header(name, text, Separator::Delimiter, &|_, cells| cells[0] == "tool")?;
    let next = table.rows_ahead().find(|row| !row.as_slice().trim().is_empty())?;
    // The line of run sets is missing if none has a name.
    let is_headed = next[0].trim() == RUN_SET
        || (next.iter().any(|cell| cell == "status") && table.column("status").is_none());
    is_headed.then_some(table)
}

pub(crate) fn is_table(text: &str) -> bool {
    table("", text).is_some()
}

/// Whether `path` is a CSV table of BenchExec's `table-generator`.
pub fn is_benchexec(path: &Path) -> bool {
    text_of(path).is_ok_and(|text| is_table(&text))
}

/// The columns of one run set.
struct RunSet {
    engine: Arc<str>,
    status: usize,
    category: Option<usize>,
    expected: Option<usize>,
    wall: Option<Amounts>,
    cpu: Option<Amounts>,
    memory: Option<Amounts>,
}

/// The tool, the name and the columns of a run set.
struct Span {
    tool: String,
    name: String,
    columns: Range<usize>,
}

/// Whether a column with `title` holds `field`.
fn holds(mapping: &Mapping, field: &str, title: &str) -> bool {
    let name = split_brackets(title).map_or(title, |(name, _)| name);
    let is_mapped = |mapped| [title, name].map(normal_title).contains(&normal_title(mapped));
    mapping.mapped(field).is_some_and(is_mapped)
        || (is_title_of(field, name) && !mapping.claims(name))
}

/// A run set ends where the tool or the name changes. Two of one name part where a title comes again.
fn spans(sheet: &Sheet, tools: &Line, names: Option<&Line>, mapping: &Mapping) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for column in sheet.columns().skip(1) {
        let (tool, name) = (tools.cell(column), names.map_or("", |names| names.cell(column)));
        // A spreadsheet leaves all but the first of some merged cells empty.
        let goes_on =
            |last: &Span| ["", &last.tool].contains(&tool) && ["", &last.name].contains(&name);
        let tool = match spans.last() {
            Some(last) if tool.is_empty() => last.tool.clone(),
            _ => tool.to_owned(),
        };
        match spans.last_mut() {
            Some(last) if goes_on(last) => last.columns.end += 1,
            None if tool.is_empty() && name.is_empty() => {}
            _ => spans.push(Span { tool, name: name.to_owned(), columns: column..column + 1 }),
        }
    }
    let mut parted = Vec::new();
    for Span { tool, name, columns } in spans {
        let statuses = columns.clone().filter(|&at| holds(mapping, "status", sheet.title(at)));
        let (is_several, mut titles) = (statuses.count() > 1, FxHashSet::default());
        let mut start = columns.start;
        for column in columns.clone().filter(|_| is_several) {
            if !titles.insert(sheet.title(column)) {
                parted.push(Span {
                    tool: tool.clone(),
                    name: name.clone(),
                    columns: start..column,
                });
                (start, titles) = (column, FxHashSet::from_iter([sheet.title(column)]));
            }
        }
        parted.push(Span { tool, name, columns: start..columns.end });
    }
    parted
}

impl RunSet {
    fn new(
        sheet: &mut Sheet,
        span: &Span,
        engine: &str,
        mapping: &Mapping,
    ) -> Result<Self, Diagnostic> {
        let find = |sheet: &Sheet, field: &str| {
            let mut found = Vec::from_iter(span.columns.clone());
            found.retain(|&column| holds(mapping, field, sheet.title(column)));
            found.sort_by_key(|&column| is_title_of(field, sheet.title(column)));
            match found[..] {
                [first, second, ..] if sheet.title(first) == sheet.title(second) => {
                    Err(sheet.doubled(first, second))
                }
                _ => Ok(found.first().copied()),
            }
        };
        let mut amounts = |field, dimension| {
            let Some(column) = find(sheet, field)? else { return Ok(None) };
            let title = sheet.title(column).to_owned();
            let unit = split_brackets(&title).map(|(_, unit)| unit);
            let unit = unit.or((dimension == Dimension::Size).then_some("B"));
            sheet.amounts(column, dimension, unit).map(Some)
        };
        let (wall, cpu) = (amounts("time", Dimension::Time)?, amounts("cpu", Dimension::Time)?);
        let memory = amounts("memory", Dimension::Size)?;
        let lacks = |title: &str, field: &str| {
            let message = format!(
                "{engine} has no column `{title}`; make the table with it, or give its title with \
                 --columns {field}=TITLE"
            );
            sheet.error(&sheet.header, message)
        };
        let status = find(sheet, "status")?.ok_or_else(|| lacks("status", "status"))?;
        wall.or(cpu).ok_or_else(|| lacks("cputime", "cpu"))?;
        let (category, expected) = (find(sheet, "category")?, find(sheet, "expected")?);
        Ok(Self { engine: engine.into(), status, category, expected, wall, cpu, memory })
    }
}

/// Each run set is an engine, named after its tool and as much more as tells it from the others.
fn run_sets(
    sheet: &mut Sheet,
    spans: &[Span],
    mapping: &Mapping,
) -> Result<Vec<RunSet>, Diagnostic> {
    let mut sets: Vec<RunSet> = Vec::new();
    for span in spans {
        let mut name = span.tool.clone();
        if name.is_empty() || spans.iter().filter(|other| other.tool == span.tool).count() > 1 {
            name = format!("{name} {}", span.name).trim().to_owned();
        }
        if name.is_empty() || sets.iter().any(|set| *set.engine == name) {
            name = format!("{name} ({})", sets.len() + 1);
        }
        sets.push(RunSet::new(sheet, span, name.trim(), mapping)?);
    }
    Ok(sets)
}

/// The one of the tasks' columns `ids` that has their expected verdicts, and is no part of their names.
fn expected_column(sheet: &Sheet, ids: Range<usize>) -> Option<usize> {
    let is_verdict =
        |cell: &str| verdict(cell).is_some() || ["sat", "unsat", "unknown"].contains(&cell);
    let tasks_without = |left_out: Option<usize>| {
        let columns = || (0..ids.end).filter(|&column| Some(column) != left_out);
        let tasks =
            sheet.lines.iter().map(|line| Vec::from_iter(columns().map(|at| line.cell(at))));
        tasks.collect::<FxHashSet<_>>().len()
    };
    let column = ids.clone().rfind(|&column| {
        sheet.values(column).next().is_some() && sheet.values(column).all(is_verdict)
    });
    column.filter(|_| tasks_without(column) == tasks_without(None))
}

pub(crate) fn read(path: &Path, text: &str, mapping: &Mapping) -> Result<Results, Diagnostic> {
    let name = path.display().to_string();
    let mut runs = Runs::new(path, mapping, None, Clock::Cpu)?;
    let mut table = table(&name, text).expect("the format was recognised");
    let line = |table: &mut Table| {
        let line = Line::current(table);
        table.advance().map(|_| line)
    };
    let tools = line(&mut table)?;
    let names = if table.cell(0).trim() == RUN_SET { Some(line(&mut table)?) } else { None };
    let mut sheet = Sheet::of(&name, table, mapping)?;
    let spans = spans(&sheet, &tools, names.as_ref(), mapping);
    let ids = 1..spans.first().map_or(1, |span| span.columns.start);
    let (spans, notes): (Vec<Span>, Vec<Span>) = spans.into_iter().partition(|span| {
        let has = |field| span.columns.clone().any(|at| holds(mapping, field, sheet.title(at)));
        ["status", "time", "cpu"].into_iter().any(has)
    });
    for Span { tool, .. } in notes {
        runs.remark(format!("`{tool}` has neither a status nor a time, and is left out"));
    }
    let sets = run_sets(&mut sheet, &spans, mapping)?;
    let expected = expected_column(&sheet, ids.clone());
    let (mut tasks, mut twice) = (FxHashSet::default(), None);
    for line in &sheet.lines {
        if line.cell(0).is_empty() && sheet.title(0).is_empty() {
            return Err(sheet.error(line, "the row names no task; fill it in"));
        }
        let ids = ids.clone().filter(|&id| Some(id) != expected).map(|id| line.cell(id));
        let instance: Arc<str> =
            task_name(&format!("{}{}", sheet.title(0), line.cell(0)), ids).into();
        if !tasks.insert(Arc::clone(&instance)) {
            twice.get_or_insert(line);
        }
        for set in &sets {
            let Some(status) = line.value(set.status) else { continue };
            let (category, expected) =
                (line.value(set.category), line.value(set.expected.or(expected)));
            let outcome = Judgement { status, category, expected }.outcome(&mapping.words);
            let mut outcome = outcome.map_err(|fault| sheet.error(line, fault))?;
            outcome.wall_s = sheet.amount(line, set.wall, outcome.is_solved())?;
            outcome.cpu_s = sheet.amount(line, set.cpu, outcome.is_solved())?;
            outcome.memory_bytes = sheet.amount(line, set.memory, false)?;
            let (instance, engine) = (Arc::clone(&instance), Arc::clone(&set.engine));
            runs.add(Identity { instance, engine, ..Identity::default() }, outcome);
        }
    }
    if let Some(line) = twice {
        let message = "the task has an earlier row too, so such rows are averaged as repeated runs";
        runs.warn(sheet.error(line, message));
    }
    warn_of_unaccepted(&mut runs);
    runs.finish()
}

#[cfg(test)]
mod tests {
    use crate::import::testing::{imported, read, refusal};

    #[test]
    fn each_run_set_is_an_engine() {
        let text = "tool\t\tS 1\tS 1\tS 1\tS 1\tS 1\n\
                    run set\t\tfast\tfast\tfast\tslow\tslow\n\
                    sets/uf/\t\tstatus\tcputime (s)\twalltime (s)\tstatus\tcputime (s)\n\
                    a.cnf\t\ttrue\t1.5\t2\tTIMEOUT\t11\n\
                    b.cnf\tp\tOUT OF MEMORY\t3s\t3s\t\t\n";
        let rows = imported(text, |mapping| mapping.map_statuses("sat=true").unwrap());
        let expected = [
            "uf sets/uf/a.cnf S 1 fast sat 2 1.5",
            "uf sets/uf/a.cnf S 1 slow timeout ? 11",
            "uf sets/uf/b.cnf (p) S 1 fast memout 3 3",
        ];
        assert_eq!(rows, expected);
        assert!(refusal(text, |_| {}).contains(":4: `true` is no known status"));
    }

    #[test]
    fn every_layout_gives_the_same_runs() {
        for text in [
            "tool\tK\tK\tM\tM\nrun set\tr\tr\tr\tr\n\
             \tcputime (s)\tstatus\tcputime (s)\tstatus\na\t1\tsat\t8\tsat\n",
            "tool\tK\tK\tM\tM\nrun set\tr\tr\tr\tr\n\
             \tstatus\tCPU (ms)\tcputime\tstatus\na\tsat\t1000\t8s\tsat\n",
            "tool;K;;M;\nrun set;r;;r;\n;cputime (s);status;status;cputime (s)\na;1,0;sat;sat;8\n",
            "tool\tK\tK\tM\tM\tnote\nrun set\tr\tr\tr\tr\n\
             \tstatus\tcpu\tstatus\tcpu\t\na\tsat\t1\tsat\t8\tok\n",
            "tool\tK\tK\tM\tM\n\tstatus\tcputime (s)\tstatus\tcputime (s)\na\tsat\t1\tsat\t8\n",
            "tool\tK\tK\tK\tM\tM\nrun set\tr\tr\tr\tr\tr\n\
             \tcputime-cpu0 (s)\tcputime (s)\tstatus\tstatus\tcputime (s)\na\t0.5\t1\tsat\tsat\t8\n",
        ] {
            assert_eq!(
                imported(text, |_| {}),
                ["table a K sat ? 1", "table a M sat ? 8"],
                "{text}"
            );
        }
    }

    #[test]
    fn run_sets_of_one_name_are_kept_apart() {
        let text = "tool\tK\tK\tK\tK\nrun set\tr\tr\tr\tr\n\
                    \twalltime (s)\tstatus\twalltime (s)\tstatus\na\t1\tsat\t8\tsat\n";
        assert_eq!(imported(text, |_| {}), ["table a K r sat 1 ?", "table a K r (2) sat 8 ?"]);
    }

    #[test]
    fn the_limit_is_on_cpu_time_and_the_expected_verdict_judges() {
        let text = "tool\t\t\tK\tK\tK\tK\nrun set\t\t\tr\tr\tr\tr\n\
                    \t\t\tstatus\tcputime (s)\twalltime (s)\tmemory (MB)\n\
                    a\tp\ttrue\ttrue\t9\t12\t2.048\na\tq\tfalse\ttrue\t1\t1\t1\nb\tp\ttrue\ttrue\t11\t6\t1\n";
        let change =
            |mapping: &mut super::Mapping| mapping.map_statuses("sat=true,unsat=false").unwrap();
        let expected =
            ["table a (p) K sat 12 9", "table a (q) K sat! 1 1", "table b (p) K timeout 6 11"];
        assert_eq!(imported(text, change), expected);
        let results = read(text, change).unwrap();
        assert_eq!(results.rows[0].peak_memory_kib, 2000);
        assert_eq!(results.rows[1].expected.unwrap().word(), "unsat");
        assert_eq!(results.manifest.unwrap().experiment.cpu_timeout_s, Some(10.0));
    }

    #[test]
    fn a_run_set_that_cannot_be_read_is_named() {
        for (titles, complaint) in [
            ("cputime (s)\twalltime (s)", "K has no column `status`"),
            ("status\tscore", "K has no column `cputime`"),
            ("status\tcputime (days)", "is in `days`"),
        ] {
            let error =
                refusal(&format!("tool\tK\tK\nrun set\tr\tr\n\t{titles}\na\tsat\t1\n"), |_| {});
            assert!(error.contains(complaint), "{error}");
        }
    }
}
