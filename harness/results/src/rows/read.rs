//! Reading rows, also after a spreadsheet has saved them.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use satderby_check::{Evidence, Status, Verdict};
use satderby_formats::table::{Table, unguard};
use satderby_formats::{Diagnostic, open, parse_answer, read_text};

use super::number::{Notation, parse_count};
use super::{COLUMNS, DUE, MEASURES, doubts};
use crate::{Measure, Row, drop_succeeded};

type NamedCount = (Arc<str>, f64);

/// Without these a table is no list of runs.
const REQUIRED: [&str; 4] = ["instance", "engine", "status", "wall_s"];

/// Texts that many rows repeat, kept once.
#[derive(Default)]
struct Texts(FxHashSet<Arc<str>>);

impl Texts {
    fn share(&mut self, text: &str) -> Arc<str> {
        self.0.get(text).cloned().unwrap_or_else(|| {
            let text: Arc<str> = text.into();
            self.0.insert(Arc::clone(&text));
            text
        })
    }
}

struct Reader {
    table: Table,
    /// Where each of [`COLUMNS`] is in the file.
    positions: [Option<usize>; COLUMNS.len()],
    /// The position and title of each other column.
    own: Vec<(usize, Arc<str>)>,
    texts: Texts,
    notation: Notation,
    /// The column that the next getter reads: they are called in the order of [`COLUMNS`].
    next: usize,
    /// The measures whose cells in the current row are empty.
    unmeasured: Vec<Measure>,
}

impl Reader {
    fn new(table: Table) -> Self {
        let positions = COLUMNS.map(|name| table.column(name));
        let titles = table.titles().enumerate();
        let own = titles.filter(|&(position, _)| !positions.contains(&Some(position)));
        let own = own.map(|(position, title)| (position, title.into())).collect();
        let notation = doubts::notation(&table);
        Self {
            table,
            positions,
            own,
            notation,
            texts: Texts::default(),
            next: 0,
            unmeasured: Vec::new(),
        }
    }

    /// The cell that was last moved to.
    fn cell(&self) -> &str {
        self.positions[self.next - 1].map_or("", |position| self.table.cell(position))
    }

    fn parsed<T>(
        &mut self,
        wanted: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        self.next += 1;
        let (cell, column) = (self.cell().trim(), COLUMNS[self.next - 1]);
        parse(cell).ok_or_else(|| {
            self.table
                .error(format!("`{cell}` in column {column} is not {wanted}; correct the cell"))
        })
    }

    fn text(&mut self) -> Arc<str> {
        self.next += 1;
        let cell = self.positions[self.next - 1].map_or("", |position| self.table.cell(position));
        self.texts.share(unguard(cell))
    }

    fn optional_text(&mut self) -> Option<Arc<str>> {
        Some(self.text()).filter(|text| !text.is_empty())
    }

    fn optional<T: FromStr>(&mut self, wanted: &str) -> Result<Option<T>, Diagnostic> {
        self.parsed(
            wanted,
            |cell| if is_empty(cell) { Some(None) } else { cell.parse().ok().map(Some) },
        )
    }

    /// A number, which is 0 and unmeasured if the cell has none.
    fn measure<T: Default>(
        &mut self,
        measure: Measure,
        wanted: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        let value =
            self.parsed(
                wanted,
                |cell| if is_empty(cell) { Some(None) } else { parse(cell).map(Some) },
            )?;
        if value.is_none() {
            self.unmeasured.push(measure);
        }
        Ok(value.unwrap_or_default())
    }

    fn count(&mut self, measure: Measure) -> Result<u64, Diagnostic> {
        self.measure(measure, "a count", parse_count)
    }

    fn seconds(&mut self, measure: Measure) -> Result<f64, Diagnostic> {
        let cell = self.positions[self.next].map_or("", |position| self.table.cell(position));
        let time = self.notation.read(cell).map_err(|doubt| {
            self.table.error(format!(
                "{doubt}; save the times with one decimal mark, and without grouped digits"
            ))
        })?;
        self.measure(measure, "a number of seconds", |_| time)
    }

    fn counters(&mut self) -> Result<Box<[NamedCount]>, Diagnostic> {
        let mut texts = std::mem::take(&mut self.texts);
        let counters = self.parsed("a list such as `restarts=3 learned=40`", |cell| {
            let words = unguard(cell).split_whitespace().filter(|&word| word != "NA");
            let counter = |word: &str| {
                let (name, value) = word.split_once('=')?;
                let value =
                    value.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0);
                Some((texts.share(name), value?))
            };
            words.map(counter).collect()
        });
        self.texts = texts;
        counters
    }

    fn row(&mut self) -> Result<Row, Diagnostic> {
        self.next = 0;
        self.unmeasured.clear();
        let (instance, family, engine) = (self.text(), self.text(), self.text());
        let seed = self
            .parsed("a count", |cell| if cell.is_empty() { Some(0) } else { parse_count(cell) })?;
        let status = self.parsed("a status", Status::from_word)?;
        let mut row = Row::new(instance, family, engine, seed, status);
        row.verdict = self.parsed("a verdict", |cell| {
            if cell.is_empty() { Some(Verdict::Unchecked) } else { Verdict::from_word(cell) }
        })?;
        row.wall_s = self.seconds(Measure::Wall)?;
        row.cpu_s = self.seconds(Measure::Cpu)?;
        row.peak_memory_kib = self.count(Measure::PeakMemory)?;
        row.stats.ticks = self.count(Measure::Ticks)?;
        row.stats.decisions = self.count(Measure::Decisions)?;
        row.stats.propagations = self.count(Measure::Propagations)?;
        row.stats.conflicts = self.count(Measure::Conflicts)?;
        row.instance_hash = self.text();
        row.detail = self.text();
        row.evidence = self.parsed("a kind of evidence", Evidence::from_word)?;
        row.expected = self.parsed("an answer", parse_answer)?;
        row.dispute = self.optional_text();
        row.variables = self.count(Measure::Variables)?;
        row.clauses = self.count(Measure::Clauses)?;
        row.parameter = self.optional_text();
        row.load_s = self.seconds(Measure::Load)?;
        row.check_s = self.seconds(Measure::Check)?;
        row.proof_lemmas = self.count(Measure::ProofLemmas)?;
        for name in self.text().split_whitespace() {
            let named = MEASURES.iter().find(|(column, _)| *column == name);
            self.unmeasured.extend(named.map(|&(_, measure)| measure));
        }
        row.set_unmeasured(&self.unmeasured);
        row.claimed = self.parsed("an answer", parse_answer)?;
        row.counters = self.counters()?;
        row.timing = self.optional("process or solving")?;
        row.earlier_limit = self.optional("a limit such as wall=10")?;
        row.is_due = self.parsed("`due` or empty", |cell| {
            if is_empty(cell) {
                Some(false)
            } else {
                cell.eq_ignore_ascii_case(DUE).then_some(true)
            }
        })?;
        row.yardstick_ns = self.parsed("a count", |cell| {
            if is_empty(cell) { Some(None) } else { parse_count(cell)?.try_into().ok().map(Some) }
        })?;
        row.gbd_hash = self.text();
        row.own_cells = (self.own.iter())
            .map(|(position, title)| {
                (Arc::clone(title), self.texts.share(self.table.cell(*position)))
            })
            .filter(|(title, cell)| !title.is_empty() || !cell.is_empty())
            .collect();
        // In a table without that column, the verdict is all that is left of the evidence.
        if row.verdict == Verdict::Certified && row.evidence == Evidence::None {
            row.evidence =
                if row.status == Status::Sat { Evidence::Model } else { Evidence::Proof };
        }
        Ok(row)
    }
}

/// R and spreadsheets have words of their own for an empty cell.
fn is_empty(cell: &str) -> bool {
    ["", "NA", "N/A", "#N/A"].contains(&cell)
}

/// Tells the zeros that stand for unknown, in a table without the column that says so.
fn infer_unmeasured(rows: &mut [Row]) {
    let counts = |row: &&Row| Measure::WORK.iter().any(|&work| row.measured(work) > Some(0.0));
    let counting: FxHashSet<Arc<str>> =
        rows.iter().filter(counts).map(|row| Arc::clone(&row.engine)).collect();
    for row in rows {
        row.set_unmeasured(&[Measure::PeakMemory, Measure::ProofLemmas]);
        if !counting.contains(&row.engine) {
            row.set_unmeasured(&Measure::WORK);
        }
    }
}

/// The rows of a table, and a warning if its last row was cut and left out.
pub(crate) fn read(path: &Path) -> Result<(Vec<Row>, Option<Diagnostic>), Diagnostic> {
    let table = Table::open(path, &["instance"])?;
    if let Some(missing) = REQUIRED.iter().find(|name| table.column(name).is_none()) {
        // A crash of the machine can leave a file empty, or with a part of its header.
        let text = read_text(&path.display().to_string(), open(path)?)?;
        if COLUMNS.join(",").starts_with(text.trim()) {
            return Ok((Vec::new(), None));
        }
        return Err(
            table.error(format!("no column `{missing}`; give the runs.csv of a result folder, or read another tool's table with --limit and --columns"))
        );
    }
    let mut reader = Reader::new(table);
    let (mut rows, mut warning) = (Vec::new(), None);
    while reader.table.advance()? {
        if reader.table.row_is_cut() {
            let cut = "the last row is cut short and is left out; `bench --resume` runs it again";
            warning = Some(reader.table.error(cut));
            break;
        }
        reader.table.check_length(reader.table.width().unwrap_or_default())?;
        rows.push(reader.row()?);
    }
    if reader.table.column("unmeasured").is_none() {
        infer_unmeasured(&mut rows);
    }
    drop_succeeded(&mut rows);
    let doubt = || Some(Diagnostic::new(path.display(), doubts::about(&reader.table, &rows)?));
    let warning = warning.or_else(doubt);
    Ok((rows, warning))
}
