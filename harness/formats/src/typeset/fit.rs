//! Tables that must not outgrow a terminal or a page.

use super::latex::caption;
use super::{TextTable, escape_latex, latex_text, with_latex_macros};

/// The text of LaTeX's `article`, in digits of `\footnotesize`, and the room between two columns.
const PAGE_WIDTH: f64 = 80.0;
const COLUMN_GAP: f64 = 2.0;
/// The lines of a float, which cannot be broken, with room for a caption and notes.
const PAGE_LINES: usize = 40;
/// Wider cells are broken. A heading is, unless it is as narrow as its column or the last of these.
const MAX_NAME_WIDTH: f64 = 32.0;
const MAX_CELL_WIDTH: f64 = 40.0;
const MIN_HEADING_WIDTH: f64 = 12.0;
/// LaTeX can keep only some dozens of floats waiting.
const FLOATS_AT_ONCE: usize = 4;

/// About the width of a character in LaTeX, and no less, in digits.
fn latex_width(character: char) -> f64 {
    match character {
        '.' | ',' | ':' | ';' | 'i' | 'l' | 'j' | 'f' => 0.65,
        ' ' | '-' | '(' | ')' | 't' | 'r' | 's' => 0.8,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' => 1.0,
        'm' | 'w' | '%' | '&' | '=' | '+' | '<' | '>' | '#' | '@' => 1.7,
        'M' | 'W' => 2.1,
        'A'..='Z' => 1.6,
        ' '..='~' => 1.15,
        'а'..='я' => 1.4,
        // What the fonts lack is shown by its code point.
        _ if escape_latex(&character.to_string()).contains("U+") => 10.0,
        _ => 2.0,
    }
}

/// `text` in lines of at most `room`, broken after a space or a sign where there is one.
fn wrap(text: &str, room: f64, width: fn(char) -> f64) -> Vec<String> {
    let measure = |text: &str| text.trim_end().chars().map(width).sum::<f64>();
    let mut lines = vec![String::new()];
    for word in text.split_inclusive([' ', ',', ':', '/', '=']) {
        let pieces: Vec<String> = if measure(word) > room {
            word.chars().map(String::from).collect()
        } else {
            vec![word.to_owned()]
        };
        for piece in pieces {
            match lines.last_mut() {
                Some(line) if line.is_empty() || measure(&format!("{line}{piece}")) <= room => {
                    *line += &piece
                }
                _ => lines.push(piece),
            }
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

/// The lines of one row, each with a cell for each of `columns`.
fn lines(row: &[String], columns: &[(usize, f64)]) -> Vec<String> {
    let cells: Vec<Vec<String>> =
        columns.iter().map(|&(column, room)| wrap(&row[column], room, latex_width)).collect();
    let line = |index: usize| {
        let texts = cells
            .iter()
            .map(|lines| lines.get(index).map_or(String::new(), |line| latex_text(line)));
        format!("{} \\\\\n", texts.collect::<Vec<_>>().join(" & "))
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
}

impl TextTable {
    /// Like [`TextTable::to_text`], but a first cell that would make the rows wider than `columns` gets
    /// a line of its own.
    pub fn to_text_within(&self, columns: usize) -> String {
        let length = |cell: &String| cell.chars().count();
        let width = |column: usize| {
            self.rows()
                .iter()
                .map(|row| length(&row[column]))
                .fold(length(&self.header()[column]), usize::max)
        };
        let room =
            columns.saturating_sub((1..self.header().len()).map(|column| width(column) + 2).sum());
        let (mut rows, mut names) = (self.rows().to_vec(), Vec::new());
        for row in &mut rows {
            names.push(row.first_mut().filter(|name| length(name) > room).map(std::mem::take));
        }
        let text = self.with_rows(rows).to_text();
        let above = if self.title().is_empty() { 1 } else { 3 };
        let mut fitted = String::new();
        for (index, line) in text.split_inclusive('\n').enumerate() {
            if let Some(Some(name)) = index.checked_sub(above).and_then(|row| names.get(row)) {
                fitted += &(wrap(name, columns as f64, |_| 1.0).join("\n") + "\n");
            }
            fitted += line;
        }
        fitted
    }

    /// The columns of each part that fits a page, with their widths. Each starts with the first.
    fn column_parts(&self) -> Vec<Vec<(usize, f64)>> {
        let measure = |cell: &String| cell.chars().map(latex_width).sum::<f64>();
        let width = |column: usize| {
            let cells = self.rows().iter().map(|row| measure(&row[column]));
            let widest =
                cells.fold(measure(&self.header()[column]).min(MIN_HEADING_WIDTH), f64::max);
            (column, widest.min(if column == 0 { MAX_NAME_WIDTH } else { MAX_CELL_WIDTH }))
        };
        let mut columns = (0..self.header().len()).map(width);
        let mut parts: Vec<Vec<(usize, f64)>> =
            Vec::from_iter(columns.next().map(|first| vec![first]));
        for column in columns {
            let part = parts.last_mut().expect("the first column has made one");
            part.push(column);
            if part.iter().map(|(_, width)| width + COLUMN_GAP).sum::<f64>() > PAGE_WIDTH {
                part.pop();
                let next = vec![part[0], column];
                parts.push(next);
            }
        }
        parts
    }

    /// `table` environments that need no package and each fit a page of `article`. Long cells are
    /// broken, and the columns and rows that do not fit go on in another.
    pub fn to_latex_pages(&self) -> String {
        let numeric = self.numeric();
        let mut tabulars = Vec::new();
        for columns in self.column_parts() {
            let header = lines(self.header(), &columns);
            let mut bodies = vec![Vec::new()];
            for row in self.rows().iter().map(|row| lines(row, &columns)) {
                match bodies.last_mut() {
                    Some(body)
                        if body.is_empty()
                            || header.len() + body.len() + row.len() <= PAGE_LINES =>
                    {
                        body.extend(row)
                    }
                    _ => bodies.push(row),
                }
            }
            let sides: String = columns
                .iter()
                .map(|&(column, _)| if numeric[column] { 'r' } else { 'l' })
                .collect();
            tabulars.extend(bodies.iter().map(|body| {
                format!("\\begin{{tabular}}{{{sides}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n", header.concat(), body.concat())
            }));
        }
        let mut text = String::new();
        for (index, tabular) in tabulars.iter().enumerate() {
            let (more, notes) =
                if index == 0 { ("", self.notes()) } else { (", continued", &[][..]) };
            if index % FLOATS_AT_ONCE == FLOATS_AT_ONCE - 1 {
                text += "\\clearpage\n";
            }
            let notes: String = notes
                .iter()
                .map(|note| format!("\\par\\smallskip\\raggedright {}\n", latex_text(note)))
                .collect();
            text += &format!(
                "\\begin{{table}}\n\\centering\n{}\n\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n{tabular}{notes}\\end{{table}}\n",
                caption(&format!("{}{more}", self.title()), ",\\allowbreak{}")
            );
        }
        with_latex_macros(&text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_gets_a_line_of_its_own() {
        let rows = ["short", "much,too,long,for,the,rest"]
            .map(|name| vec![name.to_owned(), "1".to_owned()]);
        let table = TextTable::new("t", vec!["name".into(), "solved".into()], rows.into());
        assert_eq!(table.to_text_within(80), table.to_text());
        assert_eq!(
            table.to_text_within(20),
            "t\n\nname   solved\nshort       1\nmuch,too,long,for,\nthe,rest\n            1\n"
        );
    }

    #[test]
    fn a_wide_table_goes_on_with_its_first_column_and_loses_no_cell() {
        let row = |name: &str| {
            std::iter::once(name.to_owned())
                .chain((0..30).map(|column| format!("1{column:09}")))
                .collect()
        };
        let latex = TextTable::new("t", row("name"), vec![row("only")]).to_latex_pages();
        assert_eq!(
            (latex.matches("\\begin{table}").count(), latex.matches("only &").count()),
            (5, 5)
        );
        assert!((0..30).all(|column| latex.matches(&format!("1{column:09}")).count() == 2));
    }
}
