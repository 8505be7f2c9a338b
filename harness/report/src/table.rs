//! The tables of a report, which also go on its page.

use maud::{Markup, html};
use satderby_formats::typeset::TextTable;

use crate::Quantity;
use crate::page::terms;
use crate::quantity::short;

/// The page has at most so many rows and columns of a table.
const MAX_PAGE_ROWS: usize = 200;
const MAX_PAGE_COLUMNS: usize = 50;
/// On the page, wider texts may be broken, so that more columns are in view.
const HEADING_WIDTH: usize = 12;
const CELL_WIDTH: usize = 24;
/// A table of more characters across does not fit on paper, where it gets a card for each row.
const PAPER_WIDTH: usize = 96;
const TERMINAL_COLUMNS: usize = 80;

/// A titled table. Columns of numbers are set flush right.
#[derive(Clone, Debug)]
pub struct Table {
    text: TextTable,
    /// What it comes to, in sentences.
    findings: Vec<String>,
    /// How its figures were measured, which the page says once for all tables.
    conditions: Vec<String>,
    page_title: String,
    /// The header and the rows.
    page: Vec<Vec<Cell>>,
}

/// Files and the terminal keep a column in one unit. The page gives each time the unit that fits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    text: String,
    on_page: Option<String>,
    is_best: bool,
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl Cell {
    pub(crate) fn amount(metric: Quantity, value: f64) -> Self {
        Self::joining(metric, &[value], |texts| texts[0].clone())
    }

    /// What `join` makes of the texts of `values`.
    pub(crate) fn joining(
        metric: Quantity,
        values: &[f64],
        join: impl Fn(&[String]) -> String,
    ) -> Self {
        let text = |format: &dyn Fn(f64) -> String| {
            join(&values.iter().map(|&value| format(value)).collect::<Vec<_>>())
        };
        let on_page = metric.is_time().then(|| text(&|value| metric.fitting(value)));
        Self { text: text(&short), on_page, is_best: false }
    }

    /// The head of a column of amounts.
    pub(crate) fn heading(name: &str, metric: Quantity) -> Self {
        let on_page = metric.is_time().then(|| name.to_owned());
        Self { text: format!("{name} ({})", metric.unit()), on_page, is_best: false }
    }

    pub(crate) fn best_if(self, is_best: bool) -> Self {
        Self { is_best, ..self }
    }

    fn shown(&self) -> String {
        satderby_formats::printable(self.on_page.as_ref().unwrap_or(&self.text))
    }

    /// Text of more than `width` characters may be broken between the options of a spec.
    fn to_html(&self, width: usize) -> Markup {
        let text = self.shown();
        html! {
            @if text.chars().count() > width {
                span .long { @for part in text.split_inclusive([':', ',', '/']) { (part) wbr; } }
            } @else {
                (text)
            }
        }
    }
}

impl Table {
    /// Short rows are filled with empty cells.
    pub fn new(title: impl Into<String>, header: Vec<String>, rows: Vec<Vec<String>>) -> Self {
        let cells = |texts: Vec<String>| texts.into_iter().map(Cell::from).collect();
        Self::of_cells(title, cells(header), rows.into_iter().map(cells).collect())
    }

    pub(crate) fn of_cells(
        title: impl Into<String>,
        header: Vec<Cell>,
        rows: Vec<Vec<Cell>>,
    ) -> Self {
        let texts = |cells: &Vec<Cell>| cells.iter().map(|cell| cell.text.clone()).collect();
        let text = TextTable::new(title, texts(&header), rows.iter().map(texts).collect());
        let width = header.len().min(MAX_PAGE_COLUMNS);
        let mut page: Vec<Vec<Cell>> =
            std::iter::once(header).chain(rows).take(1 + MAX_PAGE_ROWS).collect();
        for cells in &mut page {
            cells.resize(width, Cell::default());
        }
        Self {
            page_title: text.title().to_owned(),
            text,
            findings: Vec::new(),
            conditions: Vec::new(),
            page,
        }
    }

    pub(crate) fn with_notes(self, notes: Vec<String>) -> Self {
        Self { text: self.text.with_notes(notes), ..self }
    }

    pub(crate) fn with_conditions(self, conditions: Vec<String>) -> Self {
        Self { conditions, ..self }
    }

    pub(crate) fn titled_on_page(self, title: &str) -> Self {
        Self { page_title: title.to_owned(), ..self }
    }

    pub(crate) fn with_findings(self, findings: Vec<String>) -> Self {
        Self {
            findings: findings.iter().map(|text| satderby_formats::printable(text)).collect(),
            ..self
        }
    }

    /// Sets all columns flush left, numbers or not.
    pub fn flush_left(self) -> Self {
        Self { text: self.text.flush_left(), ..self }
    }

    /// With the findings and the conditions as its first notes.
    fn annotated(&self) -> TextTable {
        self.text.clone().with_notes([&self.findings, &self.conditions, self.text.notes()].concat())
    }

    /// Aligned plain text.
    pub fn to_text(&self) -> String {
        self.text.to_text()
    }

    /// Plain text whose rows fit 80 columns, and then what the table comes to.
    pub fn to_terminal(&self) -> String {
        let findings: String = self.findings.iter().map(|finding| format!("\n{finding}")).collect();
        let end = if findings.is_empty() { "" } else { "\n" };
        format!("{}{findings}{end}", self.text.to_text_within(TERMINAL_COLUMNS))
    }

    /// A heading and a pipe table.
    pub fn to_markdown(&self) -> String {
        self.annotated().to_markdown()
    }

    /// `table` environments that need no package, as many as it takes for each to fit a page.
    pub fn to_latex(&self) -> String {
        self.annotated().to_latex_pages()
    }

    /// The start of the title, for a list of contents.
    pub(crate) fn topic(&self) -> &str {
        let title = &*self.page_title;
        title.split_once(':').map_or(title, |(topic, _)| topic)
    }

    /// The content of its section on the page.
    pub(crate) fn to_html(&self) -> Markup {
        let (table, numeric) = (&self.text, self.text.numeric());
        let [header, rows @ ..] = &self.page[..] else { unreachable!("there is a header") };
        let is_cut = rows.len() < table.rows().len() || header.len() < table.header().len();
        // Numbers stay whole, and other texts are broken.
        let width = |at: usize| {
            let len = |cell: &Cell| cell.shown().chars().count();
            let whole =
                rows.iter().map(|row| if numeric[at] { len(&row[at]) } else { HEADING_WIDTH });
            1 + whole.fold(len(&header[at]).min(HEADING_WIDTH), usize::max)
        };
        let is_wide = (0..header.len()).map(width).sum::<usize>() > PAPER_WIDTH;
        html! {
            .bar { h2 { (self.page_title) } }
            @for finding in &self.findings { p { (finding) } }
            .scroll tabindex="0" role="group" aria-label=(self.page_title) { table .wide[is_wide] {
                thead { tr {
                    @for (cell, &is_numeric) in header.iter().zip(&numeric) {
                        th .number[is_numeric] { (cell.to_html(HEADING_WIDTH)) }
                    }
                } }
                tbody { @for row in rows { tr {
                    @for ((cell, heading), &is_numeric) in row.iter().zip(header).zip(&numeric) {
                        td .number[is_numeric] .best[cell.is_best] data-label=[is_wide.then(|| heading.shown())] {
                            (cell.to_html(CELL_WIDTH))
                        }
                    }
                } } }
            } }
            @if is_cut { p .warning {
                "Only " (rows.len()) " of " (table.rows().len()) " rows and " (header.len()) " of " (table.header().len())
                " columns; tables.md has all."
            } }
            @for note in table.notes() { p .warning { (note) } }
            (terms::list(header.iter().chain(rows.last().and_then(|row| row.first())).map(Cell::shown)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_on_the_page() {
        let table = Table::new("t", vec!["name".into()], vec![vec!["<b>a_b|50%\\&".into()]]);
        assert!(table.to_html().into_string().contains("&lt;b&gt;a_b|50%\\&amp;"));
    }

    #[test]
    fn only_the_page_changes_units_and_it_says_what_it_cuts() {
        let rows = vec![vec![Cell::amount(Quantity::WALL, 0.0123)]; 201];
        let table = Table::of_cells("t", vec![Cell::heading("PAR-2", Quantity::WALL)], rows);
        let page = table.to_html().into_string();
        assert!(
            page.contains(">12.3 ms<") && !page.contains("(s)") && page.contains("200 of 201 rows")
        );
        assert!(table.to_markdown().contains("| PAR-2 (s) |\n| --- |\n| 0.0123 |"));
    }
}
