//! What a spreadsheet may have left unclear in a table of runs.

use rustc_hash::FxHashMap;
use satderby_formats::table::{Table, normal_title};

use super::COLUMNS;
use super::number::Notation;
use crate::Row;

/// So many rows show how a table writes its times.
const SAMPLED_ROWS: usize = 1000;

/// How `table` writes its times.
pub(super) fn notation(table: &Table) -> Notation {
    let times = COLUMNS.iter().filter(|name| name.ends_with("_s"));
    let times = Vec::from_iter(times.filter_map(|name| table.column(name)));
    let mut notation = Notation::new(table.delimiter());
    for row in table.rows_ahead().take(SAMPLED_ROWS) {
        for cell in times.iter().filter_map(|&column| row.get(column)) {
            notation.observe(cell);
        }
    }
    notation
}

/// A warning if one of our titles is there twice, or a column of the user's tells two rows apart.
pub(super) fn about(table: &Table, rows: &[Row]) -> Option<String> {
    let is_doubled =
        |name: &&&str| table.titles().filter(|title| normal_title(title) == **name).count() > 1;
    if let Some(name) = COLUMNS.iter().find(is_doubled) {
        return Some(format!(
            "two columns are titled `{name}`, and the first is read; rename the other"
        ));
    }
    let mut earlier = FxHashMap::default();
    rows.iter().filter(|row| !row.own_cells.is_empty()).find_map(|row| {
        let first = earlier.entry((&row.instance, &row.engine, row.seed)).or_insert(row);
        let mut cells = row.own_cells.iter().filter(|(title, _)| !title.is_empty());
        let (title, _) = cells.find(|cell| !first.own_cells.contains(cell))?;
        Some(format!(
            "rows of {} on {} differ in `{title}`, and are averaged; if they are not repeated runs, \
             give each an engine of its own",
            row.engine, row.instance
        ))
    })
}

#[cfg(test)]
mod tests {
    fn read(rest: &str) -> Result<(f64, String), String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("instance,engine,status,wall_s{rest}\n")).unwrap();
        let (rows, warning) = crate::rows::read(file.path()).map_err(|error| error.to_string())?;
        Ok((rows[0].wall_s, warning.map(|warning| warning.to_string()).unwrap_or_default()))
    }

    #[test]
    fn what_could_be_misread_is_read_rightly_or_named() {
        assert_eq!(read("\na,e,sat,\"1,234\"\nb,e,sat,900.5"), Ok((1234.0, String::new())));
        assert!(read("\na,e,sat,\"1,234\"").unwrap_err().contains(":2: `1,234` may be"));
        assert!(read("\na,e,sat,1,5").unwrap_err().contains(":2: the row has 5 cells"));
        assert!(read(",wall_s\na,e,sat,1,2").unwrap().1.contains("titled `wall_s`"));
        assert!(read(",mode\na,e,sat,1,p\na,e,sat,2,q").unwrap().1.contains("`mode`"));
    }
}
