//! Weka's ARFF, in which ASlib keeps its tables.

use csv::StringRecord;
use satderby_formats::Diagnostic;

use super::sheet::{Line, Sheet};
use crate::rows::number::Notation;

/// The lines that are neither blank nor comments, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('%'))
}

/// The rest of `line`, if it starts with `keyword` in any case.
fn after<'a>(keyword: &str, line: &'a str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then_some(rest)
}

pub(super) fn is_arff(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| after("@relation", line).is_some())
}

/// The first value of `text`, and what follows. `None` if its quote is not closed.
fn value(text: &str, ends: impl Fn(char) -> bool) -> Option<(String, &str)> {
    let text = text.trim_start();
    let Some(quote) = text.chars().next().filter(|c| matches!(c, '\'' | '"')) else {
        let (bare, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        return Some((if bare.trim() == "?" { "" } else { bare.trim() }.to_owned(), rest));
    };
    let (mut quoted, mut chars) = (String::new(), text[1..].chars());
    loop {
        match chars.next()? {
            '\\' => quoted.push(chars.next()?),
            c if c == quote => return Some((quoted, chars.as_str().trim_start())),
            c => quoted.push(c),
        }
    }
}

fn cells(mut line: &str) -> Option<StringRecord> {
    let mut cells = StringRecord::new();
    loop {
        let (cell, rest) = value(line, |c| c == ',')?;
        cells.push_field(&cell);
        match rest.strip_prefix(',') {
            Some(rest) => line = rest,
            None => return (rest.is_empty() || rest.starts_with('%')).then_some(cells),
        }
    }
}

/// The attributes as titles and the data as rows, with `?` as an empty cell.
pub(super) fn parse(name: &str, text: &str) -> Result<Sheet, Diagnostic> {
    let error = |number, message: &str| Diagnostic::new(name, message).at(number);
    let unquoted = |number| error(number, "a quote does not end with its value; correct the line");
    let mut header = Line { number: 1, cells: StringRecord::new() };
    let mut rest = lines(text);
    for (number, line) in rest.by_ref().take_while(|(_, line)| after("@data", line).is_none()) {
        if let Some(attribute) = after("@attribute", line) {
            let (title, _) =
                value(attribute, char::is_whitespace).ok_or_else(|| unquoted(number))?;
            header.cells.push_field(&title);
        }
    }
    let mut rows = Vec::new();
    for (number, line) in rest {
        if line.starts_with('{') {
            return Err(error(
                number,
                "sparse ARFF is not read; save the file with all its values",
            ));
        }
        let cells = cells(line).ok_or_else(|| unquoted(number))?;
        let (values, attributes) = (cells.len(), header.cells.len());
        if values != attributes {
            let message = format!(
                "the row has {values} values for {attributes} attributes; put quotes around a value \
                 that holds a comma, and write ? for a missing one"
            );
            return Err(error(number, &message));
        }
        rows.push(Line { number, cells });
    }
    let notation = Notation::stated('.');
    Ok(Sheet { name: name.to_owned(), header, lines: rows, delimiter: b',', notation })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_may_be_quoted_or_missing_and_must_be_as_many_as_the_attributes() {
        let head = "% c\n@relation r\n@ATTRIBUTE 'a b' STRING\n@attribute\tc {x, y}\n@data\n";
        let sheet = parse("t", &format!("{head}'p,\\'q' , ?\n% c\n\"r\",x\n")).unwrap();
        assert_eq!(sheet.header.cells, vec!["a b", "c"]);
        assert_eq!(sheet.lines[0].cells, vec!["p,'q", ""]);
        assert_eq!(sheet.lines[1].number, 8);
        for row in ["p,q,x", "p", "'p,x", "{0 p}"] {
            let error = parse("t", &format!("{head}{row}\n")).err().unwrap();
            assert!(error.to_string().starts_with("t:6: "), "{error}");
        }
    }
}
