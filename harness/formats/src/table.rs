//! CSV, as we write it and as spreadsheets save it again.

use std::borrow::Cow;
use std::io::Cursor;
use std::path::Path;

use csv::StringRecord;

use crate::text::read_verbatim;
use crate::{Diagnostic, open};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// A title or a `sep=` line may come before the header.
const MAX_LINES_BEFORE_HEADER: usize = 20;

/// Spreadsheets run a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// `text` as a cell that a spreadsheet will not run: with an apostrophe in front if need be.
pub fn guard(text: &str) -> Cow<'_, str> {
    if text.trim_start_matches('\'').starts_with(FORMULA_STARTS) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// The inverse of [`guard`].
pub fn unguard(cell: &str) -> &str {
    let is_guarded = cell.trim_start_matches('\'').starts_with(FORMULA_STARTS);
    cell.strip_prefix('\'').filter(|_| is_guarded).unwrap_or(cell)
}

/// The rows of a table, whatever its encoding, delimiter and column order.
pub struct Table {
    name: String,
    reader: csv::Reader<Cursor<String>>,
    /// In lower case, with underscores for spaces.
    header: Option<Vec<String>>,
    titles: StringRecord,
    record: StringRecord,
}

impl Table {
    /// Opens the table whose header is the first row that has one of `key_columns`. Without such a
    /// row, all rows are data.
    pub fn open(path: &Path, key_columns: &[&str]) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let text = read_verbatim(&name, open(path)?)?;
        let reader = |delimiter: u8| {
            let mut builder = csv::ReaderBuilder::new();
            builder.delimiter(delimiter).has_headers(false).flexible(true);
            builder
        };
        let names = |record: &StringRecord| -> Vec<String> {
            record.iter().map(|cell| cell.trim().to_lowercase().replace(' ', "_")).collect()
        };
        let is_header = |names: &[String]| {
            names.len() > 1 && names.iter().any(|n| key_columns.contains(&n.as_str()))
        };
        let found = DELIMITERS.iter().find_map(|&delimiter| {
            let rows = reader(delimiter)
                .from_reader(text.as_bytes())
                .into_records()
                .take(MAX_LINES_BEFORE_HEADER);
            let mut rows = rows.flatten().map(|record| names(&record)).enumerate();
            rows.find(|(_, names)| is_header(names))
                .map(|(row, names)| (delimiter, row + 1, Some(names)))
        });
        let (delimiter, skipped, header) = found.unwrap_or_else(|| {
            let first_line = text.lines().next().unwrap_or("");
            (
                DELIMITERS.into_iter().find(|d| first_line.as_bytes().contains(d)).unwrap_or(b','),
                0,
                None,
            )
        });
        // A name may start with a space, so cells are trimmed only if the header is padded too.
        let padding = format!("{} ", char::from(delimiter));
        let is_padded =
            text.lines().nth(skipped.saturating_sub(1)).is_some_and(|line| line.contains(&padding));
        let trim = if is_padded { csv::Trim::All } else { csv::Trim::None };
        let mut reader = reader(delimiter).trim(trim).from_reader(Cursor::new(text));
        let titles = reader.records().take(skipped).last().and_then(Result::ok).unwrap_or_default();
        Ok(Self { name, reader, header, titles, record: StringRecord::new() })
    }

    /// The cells of the header, as they are written.
    pub fn titles(&self) -> impl Iterator<Item = &str> {
        self.titles.iter()
    }

    /// The number of columns in the header, if there is one.
    pub fn width(&self) -> Option<usize> {
        self.header.as_ref().map(Vec::len)
    }

    /// The position of the column with this lower-case name.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.header.as_ref()?.iter().position(|column| column == name)
    }

    /// Moves to the next row that is not blank. Returns false at the end.
    pub fn advance(&mut self) -> Result<bool, Diagnostic> {
        loop {
            match self.reader.read_record(&mut self.record) {
                Ok(true) if self.record.iter().all(|cell| cell.trim().is_empty()) => {}
                Ok(more) => return Ok(more),
                Err(error) => return Err(self.error(format!("{error}; save the file as CSV"))),
            }
        }
    }

    /// The current row's cell in `column`; empty if the row is shorter.
    pub fn cell(&self, column: usize) -> &str {
        self.record.get(column).unwrap_or("")
    }

    /// Whether the file ends in the middle of the current row.
    pub fn row_is_cut(&self) -> bool {
        let text = self.reader.get_ref().get_ref();
        let is_last = self.reader.position().byte() == text.len() as u64;
        is_last && !text.ends_with(['\n', '\r']) && Some(self.record.len()) < self.width()
    }

    /// A complaint about the current row.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&self.name, message)
            .at(self.record.position().map_or(1, csv::Position::line))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_trimmed_only_under_a_padded_header() {
        for (header, cell) in [("a, b", "y"), ("a,b", " y")] {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, format!("{header}\nx, y\n")).unwrap();
            let mut table = Table::open(file.path(), &["a"]).unwrap();
            assert!(table.advance().unwrap());
            assert_eq!(table.cell(1), cell);
        }
    }

    #[test]
    fn guarded_cells_are_inert_and_come_back_unchanged() {
        for text in ["=1+1", "'=x", "''@a", "'plain", "-1", "a=b", "", "'"] {
            assert!(!guard(text).starts_with(FORMULA_STARTS));
            assert_eq!(unguard(&guard(text)), text);
        }
    }
}
