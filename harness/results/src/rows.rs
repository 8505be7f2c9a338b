//! Rows as CSV.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use satderby_check::{Evidence, Status, Verdict};
use satderby_core::Answer;
use satderby_formats::table::{Table, guard, unguard};
use satderby_formats::{Diagnostic, parse_answer};

use crate::Row;

/// Columns may be added at the end, never removed or changed in meaning.
const COLUMNS: [&str; 24] = [
    "instance",
    "family",
    "engine",
    "seed",
    "status",
    "verdict",
    "wall_s",
    "cpu_s",
    "peak_memory_kib",
    "ticks",
    "decisions",
    "propagations",
    "conflicts",
    "instance_hash",
    "detail",
    "evidence",
    "expected",
    "dispute",
    "variables",
    "clauses",
    "parameter",
    "load_s",
    "check_s",
    "proof_lemmas",
];

/// Without these a table is no list of runs.
const REQUIRED: [&str; 4] = ["instance", "engine", "status", "wall_s"];

fn cells(row: &Row) -> [String; COLUMNS.len()] {
    let text = |text: &str| guard(text).into_owned();
    let seconds = |seconds: f64| format!("{seconds:.6}");
    [
        text(&row.instance),
        text(&row.family),
        text(&row.engine),
        row.seed.to_string(),
        text(row.status.word()),
        text(row.verdict.word()),
        seconds(row.wall_s),
        seconds(row.cpu_s),
        row.peak_memory_kib.to_string(),
        row.stats.ticks.to_string(),
        row.stats.decisions.to_string(),
        row.stats.propagations.to_string(),
        row.stats.conflicts.to_string(),
        text(&row.instance_hash),
        text(&row.detail),
        text(row.evidence.word()),
        text(row.expected.map_or("", Answer::word)),
        text(row.dispute.as_deref().unwrap_or("")),
        row.variables.to_string(),
        row.clauses.to_string(),
        text(row.parameter.as_deref().unwrap_or("")),
        seconds(row.load_s),
        seconds(row.check_s),
        row.proof_lemmas.to_string(),
    ]
}

pub(crate) fn write(
    rows: &[Row],
    with_header: bool,
    out: &mut dyn std::io::Write,
) -> std::io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    if with_header {
        writer.write_record(COLUMNS)?;
    }
    rows.iter().try_for_each(|row| writer.write_record(cells(row)))?;
    writer.flush()
}

/// A number as spreadsheets write it: with a decimal point or comma, an exponent, or grouped digits.
fn parse_number(cell: &str, is_whole: bool) -> Option<f64> {
    let mut text = cell.replace([' ', '\u{a0}', '\u{202f}', '\''], "");
    let marks: Vec<usize> = text.match_indices(['.', ',']).map(|(at, _)| at).collect();
    if let [ref groups @ .., last] = marks[..] {
        // The last mark is the decimal one, unless it repeats, or three digits end a whole number.
        let repeats = groups.iter().any(|&at| text.as_bytes()[at] == text.as_bytes()[last]);
        let ends_group =
            text.len() - last == 4 && text[last + 1..].bytes().all(|byte| byte.is_ascii_digit());
        let is_decimal = !(repeats || (is_whole && groups.is_empty() && ends_group));
        if !is_decimal && !ends_group {
            return None;
        }
        text = format!(
            "{}{}{}",
            text[..last].replace(['.', ','], ""),
            if is_decimal { "." } else { "" },
            &text[last + 1..]
        );
    }
    text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0)
}

struct Reader {
    table: Table,
    /// Where each of [`COLUMNS`] is in the file.
    positions: [Option<usize>; COLUMNS.len()],
    texts: FxHashSet<Arc<str>>,
    /// The column that the next getter reads: they are called in the order of [`COLUMNS`].
    next: usize,
}

impl Reader {
    fn cell(&mut self) -> &str {
        self.next += 1;
        self.positions[self.next - 1].map_or("", |position| self.table.cell(position))
    }

    fn parsed<T>(
        &mut self,
        wanted: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        let cell = self.cell().trim();
        parse(cell).ok_or_else(|| cell.to_owned()).map_err(|cell| {
            self.table.error(format!(
                "`{cell}` in column {} is not {wanted}; correct the cell",
                COLUMNS[self.next - 1]
            ))
        })
    }

    fn text(&mut self) -> Arc<str> {
        self.next += 1;
        let text =
            unguard(self.positions[self.next - 1].map_or("", |position| self.table.cell(position)));
        self.texts.get(text).cloned().unwrap_or_else(|| {
            let text: Arc<str> = text.into();
            self.texts.insert(Arc::clone(&text));
            text
        })
    }

    fn optional_text(&mut self) -> Option<Arc<str>> {
        Some(self.text()).filter(|text| !text.is_empty())
    }

    fn count(&mut self) -> Result<u64, Diagnostic> {
        self.parsed("a count", |cell| match cell {
            "" => Some(0),
            _ => cell.parse().ok().or_else(|| {
                parse_number(cell, true).filter(|n| n.fract() == 0.0).map(|n| n as u64)
            }),
        })
    }

    fn seconds(&mut self) -> Result<f64, Diagnostic> {
        let plain = |cell: &str| {
            cell.parse().ok().filter(|seconds: &f64| seconds.is_finite() && *seconds >= 0.0)
        };
        self.parsed("a number of seconds", |cell| {
            if cell.is_empty() {
                Some(0.0)
            } else {
                plain(cell).or_else(|| parse_number(cell, false))
            }
        })
    }

    fn row(&mut self) -> Result<Row, Diagnostic> {
        self.next = 0;
        let (instance, family, engine, seed) =
            (self.text(), self.text(), self.text(), self.count()?);
        let mut row =
            Row::new(instance, family, engine, seed, self.parsed("a status", Status::from_word)?);
        row.verdict = self.parsed("a verdict", |cell| {
            if cell.is_empty() { Some(Verdict::Unchecked) } else { Verdict::from_word(cell) }
        })?;
        (row.wall_s, row.cpu_s, row.peak_memory_kib) =
            (self.seconds()?, self.seconds()?, self.count()?);
        (row.stats.ticks, row.stats.decisions) = (self.count()?, self.count()?);
        (row.stats.propagations, row.stats.conflicts) = (self.count()?, self.count()?);
        (row.instance_hash, row.detail) = (self.text(), self.text());
        row.evidence = self.parsed("a kind of evidence", Evidence::from_word)?;
        row.expected = self.parsed("an answer", parse_answer)?;
        (row.dispute, row.variables, row.clauses) =
            (self.optional_text(), self.count()?, self.count()?);
        (row.parameter, row.load_s, row.check_s) =
            (self.optional_text(), self.seconds()?, self.seconds()?);
        row.proof_lemmas = self.count()?;
        // In a table without that column, the verdict is all that is left of the evidence.
        if row.verdict == Verdict::Certified && row.evidence == Evidence::None {
            row.evidence =
                if row.status == Status::Sat { Evidence::Model } else { Evidence::Proof };
        }
        Ok(row)
    }
}

/// The rows of a table, and a warning if its last row was cut and left out.
pub(crate) fn read(path: &Path) -> Result<(Vec<Row>, Option<Diagnostic>), Diagnostic> {
    let table = Table::open(path, &["instance"])?;
    if let Some(missing) = REQUIRED.iter().find(|name| table.column(name).is_none()) {
        return Err(
            table.error(format!("no column `{missing}`; give the runs.csv of a result folder"))
        );
    }
    let positions = COLUMNS.map(|name| table.column(name));
    let mut reader = Reader { table, positions, texts: FxHashSet::default(), next: 0 };
    let mut rows = Vec::new();
    while reader.table.advance()? {
        if reader.table.row_is_cut() {
            return Ok((
                rows,
                Some(reader.table.error(
                    "the last row is cut short and is left out; `bench --resume` runs it again",
                )),
            ));
        }
        rows.push(reader.row()?);
    }
    Ok((rows, None))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreadsheet_numbers_keep_their_value() {
        for (cell, value) in [
            ("0,25", 0.25),
            ("1,234", 1.234),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1,5E-03", 0.0015),
        ] {
            assert_eq!(parse_number(cell, false), Some(value), "{cell}");
        }
        for (cell, value) in [
            ("1,234", 1234.0),
            ("1.234.567", 1_234_567.0),
            ("1 234", 1234.0),
            ("1,2E+10", 1.2e10),
            ("7.00", 7.0),
        ] {
            assert_eq!(parse_number(cell, true), Some(value), "{cell}");
        }
        for cell in ["NaN", "-1", "inf", "1.2.3", "fast"] {
            assert_eq!(parse_number(cell, false), None, "{cell}");
        }
    }
}
