//! Reading a table about instances, as the competitions publish beside their results.

use std::path::Path;

use csv::StringRecord;
use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::Answer;
use satderby_formats::gbd::hash_in;
use satderby_formats::table::normal_title;
use satderby_formats::{Diagnostic, parse_answer};

use super::sheet::{Line, Sheet};
use super::{Mapping, arff, text_of};
use crate::metadata::Cells;
use crate::rows::number::parse_number;
use crate::{Census, Metadata, Results};

/// What the Global Benchmark Database writes for no value.
const EMPTY: &str = "empty";
/// The titles of the known answer.
const ANSWERS: [&str; 2] = ["result", "expected"];

/// The column of GBD hashes. Other hashes look the same, so its title counts first.
fn hash_column(sheet: &Sheet, titles: &[String]) -> Option<usize> {
    let has_hashes = |&at: &usize| sheet.values(at).next().and_then(hash_in).is_some();
    let is_titled = |at: usize| ["hash", "gbd_hash"].contains(&&*titles[at]);
    sheet.columns().filter(has_hashes).min_by_key(|&at| !is_titled(at))
}

/// By column, whether it has numbers that a spreadsheet may have saved with grouped digits or a decimal
/// comma. Between spaces, as the database writes them, a comma separates values.
fn local_numbers(sheet: &mut Sheet) -> Vec<bool> {
    let is_local = |column| {
        let cells = sheet.values(column).filter(|&cell| cell != EMPTY).map(unsigned);
        sheet.delimiter != b' '
            && (sheet.delimiter == b';' || cells.clone().any(|cell| cell.parse::<f64>().is_err()))
            && cells
                .clone()
                .all(|cell| hash_in(cell).is_none() && parse_number(cell, false).is_some())
    };
    let are_local = Vec::from_iter(sheet.columns().map(is_local));
    for (line, column) in
        sheet.lines.iter().flat_map(|line| (0..are_local.len()).map(move |at| (line, at)))
    {
        if are_local[column] {
            sheet.notation.observe(unsigned(line.cell(column)));
        }
    }
    are_local
}

fn unsigned(cell: &str) -> &str {
    cell.strip_prefix('-').unwrap_or(cell)
}

/// A cell of such a column, with a decimal point and no groups.
fn plain_number(sheet: &Sheet, line: &Line, cell: &str) -> Result<String, Diagnostic> {
    let doubtful =
        |doubt| sheet.error(line, format!("{doubt}; save the numbers without grouped digits"));
    Ok(match sheet.notation.read(unsigned(cell)).map_err(doubtful)? {
        Some(number) if unsigned(cell).parse() != Ok(number) => {
            format!("{}{number}", &cell[..cell.len() - unsigned(cell).len()])
        }
        _ => cell.to_owned(),
    })
}

/// The cells of two lines about one instance. Like the database's own, several values have commas between them.
fn merged(first: &StringRecord, second: &StringRecord) -> StringRecord {
    let cell = |(first, second): (&str, &str)| match (first, second) {
        ("", only) | (only, "") => only.to_owned(),
        _ if first.eq_ignore_ascii_case(second) || first.split(',').any(|it| it == second) => {
            first.to_owned()
        }
        _ => format!("{first},{second}"),
    };
    first.iter().zip(second).map(cell).collect()
}

/// Where ASlib's tables repeat an instance, its first line counts.
fn sheet(path: &Path) -> Result<Sheet, Diagnostic> {
    let (name, text) = (path.display().to_string(), text_of(path)?);
    if !arff::is_arff(&text) {
        return Sheet::parse(&name, &text, &Mapping::default());
    }
    let (mut sheet, mut seen) = (arff::parse(&name, &text)?, FxHashSet::default());
    if sheet.titled("repetition")?.is_some() {
        sheet.lines.retain(|line| seen.insert(line.cell(0).to_owned()));
    }
    Ok(sheet)
}

pub(crate) fn read(path: &Path) -> Result<Cells, Diagnostic> {
    let mut sheet = sheet(path)?;
    let titles = Vec::from_iter(sheet.columns().map(|column| normal_title(sheet.title(column))));
    for (second, title) in titles.iter().enumerate().filter(|(_, title)| !title.is_empty()) {
        if let Some(first) = titles[..second].iter().position(|other| other == title) {
            return Err(sheet.doubled(first, second));
        }
    }
    if sheet.lines.is_empty() {
        return Err(
            sheet.error(&sheet.header, "the table has no rows; give one that lists instances")
        );
    }
    let are_local = local_numbers(&mut sheet);
    let answers = titles.iter().position(|title| ANSWERS.contains(&&**title));
    let mut cells = Cells { hashes: hash_column(&sheet, &titles), titles, ..Cells::default() };
    let mut by_hash = FxHashMap::default();
    for line in &sheet.lines {
        let mut record = StringRecord::new();
        for column in sheet.columns() {
            let value = line.value(column).filter(|&value| value != EMPTY).unwrap_or("");
            match (Some(column) == answers).then(|| parse_answer(value)) {
                Some(Some(answer)) => record.push_field(answer.map_or("", Answer::word)),
                Some(None) => {
                    cells.warning.get_or_insert_with(|| no_answer(&sheet, line, value));
                    record.push_field(value);
                }
                None if are_local[column] => record.push_field(&plain_number(&sheet, line, value)?),
                None => record.push_field(value),
            }
        }
        let hash = line.value(cells.hashes).and_then(hash_in).map(str::to_lowercase);
        let next = cells.lines.len();
        match hash.map_or(next, |hash| *by_hash.entry(hash).or_insert(next)) {
            at if at == next => cells.lines.push(record),
            at => {
                cells.lines[at] = merged(&cells.lines[at], &record);
                if answers
                    .is_some_and(|it| ["sat,unsat", "unsat,sat"].contains(&&cells.lines[at][it]))
                {
                    let message = "this instance is listed as both sat and unsat; remove one row";
                    return Err(sheet.error(line, message));
                }
            }
        }
    }
    Ok(cells)
}

fn no_answer(sheet: &Sheet, line: &Line, word: &str) -> Diagnostic {
    sheet.error(line, format!("`{word}` is taken for no answer; write `sat`, `unsat` or `unknown`"))
}

/// Gives the rows of `tables` the families and known answers that the table at `path` has.
pub(super) fn apply<'a>(
    path: &Path,
    tables: impl Iterator<Item = &'a mut Results>,
) -> Result<(), Diagnostic> {
    let metadata = [Metadata::read(path)?];
    for results in tables {
        let (census, instances) = Census::of_rows(results.rows.iter(), &metadata);
        census.describe(&mut results.rows, &instances);
        if let Some(manifest) = &mut results.manifest {
            manifest.warnings.extend(census.remarks()?);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::testing::{imported, refusal, warnings};
    use crate::Metadata;

    #[test]
    fn families_are_found_by_whichever_column_names_the_instances() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "hash filename family\n0a a.cnf.xz planning\n0b b.cnf.xz miters\n")
            .unwrap();
        let change = |mapping: &mut super::Mapping| {
            mapping.widen(&[]);
            mapping.set_metadata(file.path());
        };
        assert_eq!(imported("hash,x\n0b,1\n", change), ["miters 0b x solved 1 ?"]);
        let partly = "cnf,x\nset/a.cnf,1\nset/c.cnf,2\n";
        let expected = ["planning set/a.cnf x solved 1 ?", "set set/c.cnf x solved 2 ?"];
        assert_eq!(imported(partly, change), expected);
        assert!(warnings(partly, change).contains("1 of the 2"));
        assert!(refusal("cnf,x\nc,1\n", change).contains("no column lists"));
    }

    #[test]
    fn numbers_from_a_spreadsheet_become_plain() {
        for (text, expected) in [
            ("file,n\na,\"1,500\"\nb,-2.5\nc,007\n", ["1500", "-2.5", "007"]),
            ("file;n\na;1.500\nb;-2,5\nc;12 000\n", ["1500", "-2.5", "12000"]),
            ("file n\na 1.500\nb 20,21\nc empty\n", ["1.500", "20,21", ""]),
        ] {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, text).unwrap();
            let lines = super::read(file.path()).unwrap().lines;
            assert_eq!(Vec::from_iter(lines.iter().map(|line| &line[1])), expected);
        }
    }

    #[test]
    fn a_table_that_contradicts_itself_or_is_empty_is_refused() {
        let hash = "f".repeat(32);
        for (text, complaint) in [
            (
                format!("hash,result\n{hash},sat\n{hash},20\n"),
                "meta.csv:3: this instance is listed as both",
            ),
            ("file,Family,family\na,b,c\n".to_owned(), "columns 2 and 3 are both"),
            ("file,family\n".to_owned(), "has no rows"),
            ("file;n\na;1.500\nb;7\n".to_owned(), "meta.csv:2: `1.500` may be 1500 or 1.5"),
        ] {
            let error = Metadata::of_text(&text).unwrap_err();
            assert!(error.contains(complaint), "{error}");
        }
    }
}
