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
    delimiter: u8,
    /// In lower case, with underscores for spaces.
    header: Option<Vec<String>>,
    titles: StringRecord,
    /// The current row; the header until there is one.
    record: StringRecord,
}

/// What comes between the cells of a row.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// A comma, a semicolon, a tab or a bar.
    Delimiter,
    /// Any number of spaces.
    Spaces,
}

/// Where a header was found.
struct Header {
    delimiter: u8,
    /// The rows up to and with the header.
    rows: usize,
    names: Vec<String>,
}

fn reader(delimiter: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    builder
}

/// A title in lower case, with underscores for spaces.
#[doc(hidden)]
pub fn normal_title(title: &str) -> String {
    title.trim().to_lowercase().replace(' ', "_")
}

/// The first row of several cells that `is_header` takes, given its number and its normal titles.
fn find_header(
    text: &str,
    delimiters: &[u8],
    is_header: &dyn Fn(usize, &[String]) -> bool,
) -> Option<Header> {
    delimiters.iter().find_map(|&delimiter| {
        let records = reader(delimiter).from_reader(text.as_bytes()).into_records();
        let rows = records.take(MAX_LINES_BEFORE_HEADER).flatten();
        let mut rows = rows.map(|row| Vec::from_iter(row.iter().map(normal_title))).enumerate();
        let (row, names) = rows.find(|(row, names)| names.len() > 1 && is_header(*row, names))?;
        Some(Header { delimiter, rows: row + 1, names })
    })
}

/// `text` with one space for each run of blanks outside quotes, and none at the ends of a line.
fn single_spaced(text: &str) -> String {
    let mut spaced = String::with_capacity(text.len());
    for line in text.lines() {
        let mut is_quoted = false;
        for c in line.trim().chars() {
            is_quoted ^= c == '"';
            if is_quoted || !matches!(c, ' ' | '\t') {
                spaced.push(c);
            } else if !spaced.ends_with(' ') {
                spaced.push(' ');
            }
        }
        spaced.push('\n');
    }
    spaced
}

impl Table {
    /// Opens the table whose header is the first row that has one of `key_columns`. Without such a
    /// row, all rows are data.
    pub fn open(path: &Path, key_columns: &[&str]) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let text = read_verbatim(&name, open(path)?)?;
        let has_key = |_, names: &[String]| names.iter().any(|name| key_columns.contains(&&**name));
        let header = find_header(&text, &DELIMITERS, &has_key);
        Ok(Self::new(name, text, header))
    }

    /// The table in `text`, if `is_header` takes one of its first rows. It is given the row's number,
    /// from 0, and its cells as [`normal_title`] has them.
    #[doc(hidden)]
    pub fn with_header(
        name: &str,
        text: &str,
        separator: Separator,
        is_header: &dyn Fn(usize, &[String]) -> bool,
    ) -> Option<Self> {
        let (text, delimiters) = match separator {
            Separator::Delimiter => (Cow::from(text), &DELIMITERS[..]),
            Separator::Spaces => (single_spaced(text).into(), &b" "[..]),
        };
        let header = find_header(&text, delimiters, is_header)?;
        Some(Self::new(name.to_owned(), text.into_owned(), Some(header)))
    }

    fn new(name: String, text: String, header: Option<Header>) -> Self {
        let (delimiter, skipped) = match &header {
            Some(header) => (header.delimiter, header.rows),
            None => {
                let first_line = text.lines().next().unwrap_or("").as_bytes();
                (DELIMITERS.into_iter().find(|d| first_line.contains(d)).unwrap_or(b','), 0)
            }
        };
        // A name may start with a space, so cells are trimmed only if the header is padded too.
        let padding = format!("{} ", char::from(delimiter));
        let is_padded =
            text.lines().nth(skipped.saturating_sub(1)).is_some_and(|line| line.contains(&padding));
        let trim = if is_padded { csv::Trim::All } else { csv::Trim::None };
        let mut reader = reader(delimiter).trim(trim).from_reader(Cursor::new(text));
        let titles = reader.records().take(skipped).last().and_then(Result::ok).unwrap_or_default();
        let header = header.map(|header| header.names);
        Self { name, reader, delimiter, header, record: titles.clone(), titles }
    }

    /// The character between the cells.
    #[doc(hidden)]
    pub fn delimiter(&self) -> u8 {
        self.delimiter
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

    /// The cells of the current row.
    #[doc(hidden)]
    pub fn row(&self) -> &StringRecord {
        &self.record
    }

    /// The rows after the current one, without moving on.
    #[doc(hidden)]
    pub fn rows_ahead(&self) -> impl Iterator<Item = StringRecord> {
        let text = self.reader.get_ref().get_ref().as_bytes();
        let rest = &text[self.reader.position().byte() as usize..];
        reader(self.delimiter).from_reader(rest).into_records().flatten()
    }

    /// Refuses the current row if it has more than `width` cells, as its cells may then be under the
    /// wrong titles. Empty cells at its end pass, unless a comma may have split one of its numbers.
    #[doc(hidden)]
    pub fn check_length(&self, width: usize) -> Result<(), Diagnostic> {
        let cells = || self.record.iter().map(str::trim);
        let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|b| b.is_ascii_digit());
        let is_decimal = |cell: &str| cell.contains('.') && cell.parse::<f64>().is_ok();
        let may_be_split = || {
            self.delimiter == b','
                && Some(self.record.len()) > self.width()
                && cells().zip(cells().skip(1)).any(|(a, b)| is_digits(a) && is_digits(b))
                && !cells().any(is_decimal)
        };
        if cells().skip(width).all(str::is_empty) && !may_be_split() {
            return Ok(());
        }
        let delimiter = match self.delimiter {
            b',' => "a comma, such as \"1,5\"",
            b';' => "a semicolon",
            b'\t' => "a tab",
            b'|' => "a bar",
            _ => "a space",
        };
        Err(self.error(format!(
            "the row has {} cells, but the header has {width} titles; put quotes around a cell that \
             holds {delimiter}, and give each column a title",
            self.record.len()
        )))
    }

    /// The line on which the current row starts.
    #[doc(hidden)]
    pub fn line(&self) -> u64 {
        let Some(position) = self.record.position() else { return 1 };
        // The position is that of the end of the row before, so line ends may follow it.
        let rest = &self.reader.get_ref().get_ref().as_bytes()[position.byte() as usize..];
        let ends = rest.iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
        position.line() + ends.filter(|&&byte| byte == b'\n').count() as u64
    }

    /// A complaint about the current row.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&self.name, message).at(self.line())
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

    fn first_row(text: &str, separator: Separator) -> Table {
        let mut table = Table::with_header("t", text, separator, &|row, _| row == 0).unwrap();
        assert!(table.advance().unwrap());
        table
    }

    #[test]
    fn aligned_columns_are_cells() {
        let table = first_row("  a     b\n \"x  y\" \t 2 \nz 3", Separator::Spaces);
        assert_eq!(table.row(), &vec!["x  y", "2"]);
        assert_eq!(Vec::from_iter(table.rows_ahead()), [vec!["z", "3"]]);
    }

    #[test]
    fn a_long_row_is_refused_unless_it_only_ends_in_a_delimiter() {
        for (row, passes) in
            [("x,1,5,2", false), ("x,1,5,", false), ("x,1.5,2,", true), ("x,1,5", true)]
        {
            let table = first_row(&format!("a,b,c\n{row}\n"), Separator::Delimiter);
            assert_eq!(table.check_length(3).is_ok(), passes, "{row}");
        }
    }

    #[test]
    fn lines_are_counted_past_blank_ones_and_with_either_ending() {
        for text in ["a,b\n\nx,y\n", "a,b\r\n\r\nx,y\r\n"] {
            assert_eq!(first_row(text, Separator::Delimiter).line(), 3);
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
