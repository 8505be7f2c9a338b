//! The tables of a report, which also go on its page.

use maud::{Markup, html};
use satderby_formats::typeset::TextTable;

/// A titled table. Columns of numbers are set flush right.
#[derive(Clone, Debug)]
pub struct Table(TextTable);

impl Table {
    /// Short rows are filled with empty cells.
    pub fn new(title: impl Into<String>, header: Vec<String>, rows: Vec<Vec<String>>) -> Self {
        Self(TextTable::new(title, header, rows))
    }

    pub(crate) fn with_notes(self, notes: Vec<String>) -> Self {
        Self(self.0.with_notes(notes))
    }

    /// Sets all columns flush left, numbers or not.
    pub fn flush_left(self) -> Self {
        Self(self.0.flush_left())
    }

    /// Aligned plain text.
    pub fn to_text(&self) -> String {
        self.0.to_text()
    }

    /// A heading and a pipe table.
    pub fn to_markdown(&self) -> String {
        self.0.to_markdown()
    }

    /// A `table` environment that needs no package, or one for each page of rows.
    pub fn to_latex(&self) -> String {
        self.0.to_latex()
    }

    pub(crate) fn to_html(&self) -> Markup {
        let table = &self.0;
        let numeric = table.numeric();
        html! {
            h2 { (table.title()) }
            .scroll { table {
                thead { tr { @for (cell, &is_numeric) in table.header().iter().zip(&numeric) { th .number[is_numeric] { (cell) } } } }
                tbody { @for row in table.rows() { tr {
                    @for (cell, &is_numeric) in row.iter().zip(&numeric) { td .number[is_numeric] { (cell) } }
                } } }
            } }
            @for note in table.notes() { p .warning { (note) } }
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
}
