//! A table of text, for the terminal, Markdown, LaTeX and HTML. Cells stay text in each.

use comfy_table::CellAlignment;
use maud::{Markup, html};
use satderby_formats::printable;

/// A titled table. Columns of numbers are set flush right.
#[derive(Clone, Debug)]
pub struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    is_flush_left: bool,
}

pub(crate) fn escape_markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => format!("\\{c}"),
        _ => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

/// `text` for LaTeX, with the signs of logic as mathematics.
pub fn escape_latex(text: &str) -> String {
    const SIGNS: &str = "¬neg ∧wedge ∨vee ⊕oplus →rightarrow ↔leftrightarrow ⊤top ⊥bot ⊢vdash ∀forall ∃exists ≠neq ·cdot …ldots";
    let escape = |c: char| match c {
        _ if let Some(name) = SIGNS.split(' ').find_map(|sign| sign.strip_prefix(c)) => {
            format!("$\\{name}$")
        }
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        // At the start of a row these would be read as options of the `\\` before them.
        '[' | '*' => format!("{{{c}}}"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

impl Table {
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
            is_flush_left: false,
        }
    }

    /// Sets all columns flush left, numbers or not.
    pub fn flush_left(self) -> Self {
        Self { is_flush_left: true, ..self }
    }

    /// For each column, whether it holds numbers.
    fn numeric(&self) -> Vec<bool> {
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
        format!("{title}{}\n", table.trim_fmt())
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
        format!(
            "### {}\n\n{}|{rule}\n{}",
            escape_markdown(&self.title),
            line(&self.header),
            self.rows.iter().map(line).collect::<String>()
        )
    }

    /// A `table` environment that needs no package.
    pub fn to_latex(&self) -> String {
        let line = |cells: &Vec<String>| {
            format!(
                "{} \\\\\n",
                cells.iter().map(|cell| escape_latex(cell)).collect::<Vec<_>>().join(" & ")
            )
        };
        let columns: String =
            self.numeric().iter().map(|&is_numeric| if is_numeric { 'r' } else { 'l' }).collect();
        format!(
            "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{table}}\n",
            escape_latex(&self.title),
            line(&self.header),
            self.rows.iter().map(line).collect::<String>()
        )
    }

    pub(crate) fn to_html(&self) -> Markup {
        let numeric = self.numeric();
        html! {
            h2 { (self.title) }
            .scroll { table {
                thead { tr { @for (cell, &is_numeric) in self.header.iter().zip(&numeric) { th .number[is_numeric] { (cell) } } } }
                tbody { @for row in &self.rows { tr {
                    @for (cell, &is_numeric) in row.iter().zip(&numeric) { td .number[is_numeric] { (cell) } }
                } } }
            } }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_in_every_format() {
        let table = Table::new(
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
        assert!(table.to_html().into_string().contains("&lt;b&gt;a_b|50%\\&amp;"));
    }
}
