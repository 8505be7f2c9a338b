//! A table of text, for the terminal, Markdown and LaTeX. Cells stay text in each.

use comfy_table::CellAlignment;

use super::latex::{caption, latex_text, with_latex_macros};
use crate::printable;

/// A float cannot be broken, and about this many rows fill a page.
const LATEX_ROWS: usize = 40;

/// A titled table. Columns of numbers are set flush right.
#[derive(Clone, Debug)]
pub struct TextTable {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    notes: Vec<String>,
    is_flush_left: bool,
}

/// `text` as Markdown that shows it unchanged, also in a table.
pub fn escape_markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => format!("\\{c}"),
        _ => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

impl TextTable {
    /// Short rows are filled with empty cells.
    pub fn new(title: impl Into<String>, header: Vec<String>, rows: Vec<Vec<String>>) -> Self {
        let width = header.len();
        let clean = |mut cells: Vec<String>| {
            cells.resize(width, String::new());
            cells.iter().map(|cell| printable(cell)).collect()
        };
        Self {
            title: printable(&title.into()),
            header: clean(header),
            rows: rows.into_iter().map(clean).collect(),
            notes: Vec::new(),
            is_flush_left: false,
        }
    }

    /// With sentences that go wherever the table goes.
    pub fn with_notes(self, notes: Vec<String>) -> Self {
        Self { notes: notes.iter().map(|note| printable(note)).collect(), ..self }
    }

    pub(super) fn with_rows(&self, rows: Vec<Vec<String>>) -> Self {
        Self { rows, ..self.clone() }
    }

    /// Sets all columns flush left, numbers or not.
    pub fn flush_left(self) -> Self {
        Self { is_flush_left: true, ..self }
    }

    /// The title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The heads of the columns.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The cells, row by row.
    pub fn rows(&self) -> &[Vec<String>] {
        &self.rows
    }

    /// See [`TextTable::with_notes`].
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// For each column, whether it holds numbers.
    pub fn numeric(&self) -> Vec<bool> {
        let is_number = |cell: &str| {
            cell.is_empty()
                || cell.starts_with(|c: char| c.is_ascii_digit() || c == '+' || c == '-')
        };
        (0..self.header.len())
            .map(|column| {
                column > 0
                    && !self.is_flush_left
                    && self.rows.iter().all(|row| is_number(&row[column]))
            })
            .collect()
    }

    /// Aligned plain text.
    pub fn to_text(&self) -> String {
        let mut table = comfy_table::Table::new();
        table
            .load_preset(comfy_table::presets::NOTHING)
            .set_header(&self.header)
            .add_rows(&self.rows);
        for (column, is_numeric) in table.column_iter_mut().zip(self.numeric()) {
            column.set_padding((0, 2)).set_cell_alignment(if is_numeric {
                CellAlignment::Right
            } else {
                CellAlignment::Left
            });
        }
        let title =
            if self.title.is_empty() { String::new() } else { format!("{}\n\n", self.title) };
        let notes: String = self.notes.iter().map(|note| format!("note: {note}\n")).collect();
        let gap = if notes.is_empty() { "" } else { "\n" };
        format!("{title}{}\n{gap}{notes}", table.trim_fmt())
    }

    /// A heading and a pipe table.
    pub fn to_markdown(&self) -> String {
        let line = |cells: &Vec<String>| {
            format!(
                "| {} |\n",
                cells.iter().map(|cell| escape_markdown(cell)).collect::<Vec<_>>().join(" | ")
            )
        };
        let rule: String = self
            .numeric()
            .iter()
            .map(|&is_numeric| if is_numeric { " ---: |" } else { " --- |" })
            .collect();
        let notes: String =
            self.notes.iter().map(|note| format!("\n{}\n", escape_markdown(note))).collect();
        format!(
            "### {}\n\n{}|{rule}\n{}{notes}",
            escape_markdown(&self.title),
            line(&self.header),
            self.rows.iter().map(line).collect::<String>()
        )
    }

    /// A `table` environment that needs no package, or one for each page of rows.
    pub fn to_latex(&self) -> String {
        let line = |cells: &Vec<String>| {
            format!(
                "{} \\\\\n",
                cells.iter().map(|cell| latex_text(cell)).collect::<Vec<_>>().join(" & ")
            )
        };
        let columns: String =
            self.numeric().iter().map(|&is_numeric| if is_numeric { 'r' } else { 'l' }).collect();
        let float = |title: &str, rows: &[Vec<String>], notes: &[String]| {
            let note =
                |note: &String| format!("\\par\\smallskip{{\\small {}\\par}}\n", latex_text(note));
            format!(
                "\\begin{{table}}\n\\centering\n{}\n\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n{}\\end{{table}}\n",
                caption(title, ","),
                line(&self.header),
                rows.iter().map(line).collect::<String>(),
                notes.iter().map(note).collect::<String>()
            )
        };
        let (first, rest) = self.rows.split_at(self.rows.len().min(LATEX_ROWS));
        let mut text = float(&self.title, first, &self.notes);
        for rows in rest.chunks(LATEX_ROWS) {
            // LaTeX can keep only a few floats waiting.
            text += "\\clearpage\n";
            text += &float(&format!("{}, continued", self.title), rows, &[]);
        }
        with_latex_macros(&text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_in_every_format() {
        let table = TextTable::new(
            "t",
            vec!["name".into(), "n".into()],
            vec![vec!["<b>a_b|50%\\&\n".into(), "1".into()]],
        );
        assert!(table.to_markdown().contains("| &lt;b&gt;a\\_b\\|50%\\\\&amp;\u{fffd} | 1 |"));
        assert!(
            table
                .to_latex()
                .contains("\\textless{}b\\textgreater{}a\\_b\\textbar{}50\\%\\textbackslash{}\\&")
        );
    }
}
