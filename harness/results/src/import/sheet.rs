//! A table of cells under a header, and which of its columns is which.

use csv::StringRecord;
use satderby_formats::Diagnostic;
use satderby_formats::table::{Separator, Table, normal_title, unguard};

use super::Mapping;
use super::units::{Dimension, split_cell, split_title};
use crate::rows::number::Notation;

/// What R, pandas, databases and spreadsheets write for no value.
const NO_VALUE: [&str; 10] = ["", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None"];
/// Other titles of a field, as [`key`] has them. One is taken only if it is the only one there.
const SYNONYMS: [(&str, &[&str]); 7] = [
    (
        "instance",
        &["instanceid", "benchmark", "problem", "task", "file", "filename", "cnf", "hash"],
    ),
    ("engine", &["solver", "algorithm", "tool", "prover"]),
    ("time", &["wall", "walltime", "wallclock", "wallclocktime", "runtime", "seconds"]),
    ("cpu", &["cputime"]),
    ("memory", &["mem", "memusage", "memoryusage", "peakmemory", "maxrss"]),
    ("expected", &["expectedverdict", "expectedresult", "expectedstatus"]),
    ("category", &["verdict"]),
];
/// Other titles of the status. They have other uses too, so the column must hold a known word.
const STATUS_SYNONYMS: [&str; 7] =
    ["result", "vresult", "answer", "solution", "outcome", "verdict", "runstatus"];
/// The most titles that a message lists.
const MAX_LISTED: usize = 8;

/// A title without its unit, its case and its punctuation.
pub(super) fn key(title: &str) -> String {
    let name = split_title(title).0.to_lowercase();
    name.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// Whether `title` is the field's name or a usual word for it.
pub(super) fn is_title_of(field: &str, title: &str) -> bool {
    let key = key(title);
    key == field || SYNONYMS.iter().any(|&(of, titles)| of == field && titles.contains(&&*key))
}

/// A row, with the number of its line in the file.
pub(super) struct Line {
    pub(super) number: u64,
    pub(super) cells: StringRecord,
}

impl Line {
    pub(super) fn current(table: &Table) -> Self {
        Self { number: table.line(), cells: table.row().clone() }
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        unguard(self.cells.get(column).unwrap_or("").trim())
    }

    /// The cell, if there is such a column and it has a value.
    pub(super) fn value(&self, column: impl Into<Option<usize>>) -> Option<&str> {
        Some(self.cell(column.into()?)).filter(|cell| !NO_VALUE.contains(cell))
    }
}

/// A column of times or sizes.
#[derive(Clone, Copy)]
pub(super) struct Amounts {
    pub(super) column: usize,
    pub(super) dimension: Dimension,
    /// For a cell without a unit.
    pub(super) scale: Option<f64>,
}

/// A whole table.
pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) header: Line,
    pub(super) lines: Vec<Line>,
    pub(super) delimiter: u8,
    pub(super) notation: Notation,
}

impl Sheet {
    /// Reads the table whose header has the title of the instances, or else is the first row.
    pub(super) fn parse(name: &str, text: &str, mapping: &Mapping) -> Result<Self, Diagnostic> {
        let title = normal_title(mapping.mapped("instance").unwrap_or("instance"));
        let is_title = |cell: &str| cell == title || title.split('+').next() == Some(cell);
        let has_title = |_, cells: &[String]| cells.iter().any(|cell| is_title(cell));
        let has_synonym = |_, cells: &[String]| cells.iter().any(|c| is_title_of("instance", c));
        let is_first = |row, cells: &[String]| {
            row == 0 && cells.iter().all(|cell| Dimension::Time.read_plain(cell).is_none())
        };
        let find = |separator, is_header: &dyn Fn(usize, &[String]) -> bool| {
            Table::with_header(name, text, separator, is_header)
        };
        let separators = [Separator::Delimiter, Separator::Spaces];
        let table = (separators.iter())
            .find_map(|&between| find(between, &has_title).or_else(|| find(between, &has_synonym)))
            .or_else(|| separators.iter().find_map(|&between| find(between, &is_first)));
        let message = "no row of titles was found; start the table with one, such as \
                       `instance,engine,status,time`";
        Self::of(name, table.ok_or_else(|| Diagnostic::new(name, message))?, mapping)
    }

    /// The rest of `table`, without the rules and the copies of the header that it may have.
    pub(super) fn of(name: &str, mut table: Table, mapping: &Mapping) -> Result<Self, Diagnostic> {
        let (header, delimiter) = (Line::current(&table), table.delimiter());
        let last = (0..header.cells.len()).rfind(|&column| !header.cell(column).is_empty());
        let width = last.map_or(0, |last| last + 1);
        let mut lines = Vec::new();
        while table.advance()? {
            let line = Line::current(&table);
            let is_header = (0..width).all(|column| line.cell(column) == header.cell(column));
            let row = line.cells.as_slice();
            let is_rule = row.contains("---") && row.chars().all(|c| "-:+ ".contains(c));
            if is_header || is_rule || (delimiter == b' ' && row.starts_with('#')) {
                continue;
            }
            // A column without a title may hold notes, but not the rest of a number.
            let is_note = line.cell(width).contains(char::is_alphabetic);
            table.check_length(if is_note { header.cells.len() } else { width })?;
            if line.cells.len() < width && (delimiter == b' ' || table.row_is_cut()) {
                return Err(table.error(format!(
                    "the row has {} cells, but the header has {width} titles; write NA for a cell \
                     without a value, or copy the file again if it is cut short",
                    line.cells.len()
                )));
            }
            lines.push(line);
        }
        let notation = mapping.decimal_mark.map_or(Notation::new(delimiter), Notation::stated);
        Ok(Self { name: name.to_owned(), header, lines, delimiter, notation })
    }

    pub(super) fn error(&self, line: &Line, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&self.name, message).at(line.number)
    }

    pub(super) fn columns(&self) -> std::ops::Range<usize> {
        0..self.header.cells.len()
    }

    pub(super) fn title(&self, column: usize) -> &str {
        self.header.cell(column)
    }

    /// The cells of `column` that have a value.
    pub(super) fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.lines.iter().filter_map(move |line| line.value(column))
    }

    /// The titles of `columns`, for a message.
    pub(super) fn list(&self, columns: &[usize]) -> String {
        let name = |&column: &usize| match self.title(column) {
            "" => format!("column {}", column + 1),
            title => format!("`{title}`"),
        };
        let names = Vec::from_iter(columns.iter().take(MAX_LISTED).map(name));
        names.join(", ") + if columns.len() > MAX_LISTED { ", …" } else { "" }
    }

    pub(super) fn doubled(&self, first: usize, second: usize) -> Diagnostic {
        let (title, first, second) = (self.title(first), first + 1, second + 1);
        let message =
            format!("columns {first} and {second} are both `{title}`; rename one of them");
        self.error(&self.header, message)
    }

    /// The column with this title: as it is written, or else in any case, or else with a unit.
    pub(super) fn titled(&self, title: &str) -> Result<Option<usize>, Diagnostic> {
        let spellings: [fn(&str) -> String; 3] =
            [|text| text.trim().to_owned(), normal_title, |text| normal_title(split_title(text).0)];
        for (spelling, wanted) in spellings.iter().zip([0, 1, 1].map(|at| spellings[at](title))) {
            let mut found = self.columns().filter(|&at| spelling(self.title(at)) == wanted);
            match (found.next(), found.next()) {
                (Some(first), Some(second)) => return Err(self.doubled(first, second)),
                (Some(only), None) => return Ok(Some(only)),
                (None, _) => {}
            }
        }
        Ok(None)
    }

    pub(super) fn lacks(&self, title: &str, remedy: &str) -> Diagnostic {
        let titles = self.list(&Vec::from_iter(self.columns()));
        self.error(&self.header, format!("no column `{title}` among {titles}; {remedy}"))
    }

    pub(super) fn lacks_field(&self, mapping: &Mapping, field: &str) -> Diagnostic {
        let remedy = format!("give its title with --columns {field}=TITLE");
        self.lacks(mapping.mapped(field).unwrap_or(field), &remedy)
    }

    /// The column of a field. One that the user has mapped must be there.
    pub(super) fn field(
        &self,
        mapping: &Mapping,
        field: &str,
    ) -> Result<Option<usize>, Diagnostic> {
        if let Some(title) = mapping.mapped(field) {
            return self.titled(title)?.ok_or_else(|| self.lacks_field(mapping, field)).map(Some);
        }
        let is_free = |&column: &usize| !mapping.claims(self.title(column));
        if let Some(column) = self.titled(field)?.filter(is_free) {
            return Ok(Some(column));
        }
        let is_synonym = |&column: &usize| match field {
            "status" => {
                let is_word = |cell| mapping.words.meaning(cell).is_some();
                let is_time = |cell| Dimension::Time.read_plain(cell).is_some();
                STATUS_SYNONYMS.contains(&&*key(self.title(column)))
                    && self.values(column).any(is_word)
                    && !self.values(column).any(|cell| is_time(cell) && !is_word(cell))
            }
            _ => is_title_of(field, self.title(column)),
        };
        match self.columns().filter(is_free).filter(is_synonym).collect::<Vec<_>>()[..] {
            [only] => Ok(Some(only)),
            [first, second, ..] if self.title(first) == self.title(second) => {
                Err(self.doubled(first, second))
            }
            ref several @ [_, _, ..] if field == "status" => {
                let message = format!(
                    "each of {} may be the status; choose one with --columns status=TITLE",
                    self.list(several)
                );
                Err(self.error(&self.header, message))
            }
            _ => Ok(None),
        }
    }

    /// The columns of a field that the user may have joined, as in `solver+options`.
    pub(super) fn joined(&self, mapping: &Mapping, field: &str) -> Result<Vec<usize>, Diagnostic> {
        match mapping.mapped(field) {
            Some(titles) if titles.contains('+') && self.titled(titles)?.is_none() => {
                let lacks = |title| self.lacks(title, "correct it in --columns");
                titles.split('+').map(|one| self.titled(one)?.ok_or_else(|| lacks(one))).collect()
            }
            _ => Ok(Vec::from_iter(self.field(mapping, field)?)),
        }
    }

    /// `column` as amounts in `unit`. Without one, a time is in seconds.
    pub(super) fn amounts(
        &mut self,
        column: usize,
        dimension: Dimension,
        unit: Option<&str>,
    ) -> Result<Amounts, Diagnostic> {
        let scale = match unit {
            None => (dimension == Dimension::Time).then_some(1.0),
            Some(unit) => Some(dimension.scale(unit).ok_or_else(|| {
                let title = self.title(column);
                let message =
                    format!("`{title}` is in `{unit}`, which does not fit; give it in s or B");
                self.error(&self.header, message)
            })?),
        };
        for line in &self.lines {
            self.notation.observe(split_cell(line.cell(column)).0);
        }
        Ok(Amounts { column, dimension, scale })
    }

    /// The seconds or bytes in a cell; `None` if it has a word or nothing.
    pub(super) fn number(&self, line: &Line, amounts: Amounts) -> Result<Option<f64>, Diagnostic> {
        let Amounts { column, dimension, scale } = amounts;
        dimension.read(line.cell(column), scale, self.notation).map_err(|doubt| {
            self.error(line, format!("{doubt}; give --decimal-mark point or --decimal-mark comma"))
        })
    }

    /// Likewise, if there is such a column. If the cell `is_needed`, a word in it is an error.
    pub(super) fn amount(
        &self,
        line: &Line,
        amounts: Option<Amounts>,
        is_needed: bool,
    ) -> Result<Option<f64>, Diagnostic> {
        let Some(amounts) = amounts else { return Ok(None) };
        let Some(cell) = line.value(amounts.column) else { return Ok(None) };
        let fault = match amounts.dimension {
            Dimension::Time => "a number of seconds; correct the cell",
            Dimension::Size => "a size with a unit; put one in the title, as in `memory (MB)`",
        };
        match self.number(line, amounts)? {
            None if is_needed => Err(self.error(line, format!("`{cell}` is not {fault}"))),
            number => Ok(number),
        }
    }
}
