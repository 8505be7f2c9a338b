//! Tables about instances, such as the Global Benchmark Database gives, and choosing instances by them.

mod census;
mod column;
mod draw;
mod join;
mod query;

use std::path::Path;
use std::sync::Arc;

use csv::StringRecord;
use satderby_formats::table::guard;
use satderby_formats::{Diagnostic, Staging};
use serde::{Deserialize, Serialize};

pub use census::{Census, Profile};
pub use column::Column;
pub use draw::{FirstRound, fair_order};
pub use query::Query;

/// How the name of a table's copy in a result folder starts. The hash of its content follows.
const COPY: &str = "metadata-";

/// The cells of a table, with one line for each instance. A cell without a value is empty.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    /// In lower case, with underscores for spaces.
    pub(crate) titles: Vec<String>,
    pub(crate) lines: Vec<StringRecord>,
    /// The column of GBD hashes.
    pub(crate) hashes: Option<usize>,
    /// What was odd about the file.
    pub(crate) warning: Option<Diagnostic>,
}

/// A table about instances. A manifest has its names, and the result folder a copy of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Metadata {
    /// The file that the user gave.
    source: String,
    copy: String,
    #[serde(skip)]
    cells: Arc<Cells>,
    /// Whether the user has given it now, and so should hear how well it fits.
    #[serde(skip)]
    is_new: bool,
}

impl PartialEq for Metadata {
    fn eq(&self, other: &Self) -> bool {
        self.copy == other.copy
    }
}

impl Cells {
    fn to_csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for line in std::iter::once(&StringRecord::from(&self.titles[..])).chain(&self.lines) {
            let cells = Vec::from_iter(line.iter().map(guard));
            writer.write_record(cells.iter().map(|it| it.as_bytes())).expect("all are as wide");
        }
        writer.into_inner().expect("memory takes any bytes")
    }
}

impl Metadata {
    /// Reads a table with any usual separator.
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let cells = crate::import::read_metadata(path)?;
        let copy = format!("{COPY}{:016x}.csv", xxhash_rust::xxh3::xxh3_64(&cells.to_csv()));
        Ok(Self { source: path.display().to_string(), copy, cells: cells.into(), is_new: true })
    }

    /// Adds `more` to `tables`, as the last and so the ones that count most.
    pub fn add(tables: &mut Vec<Self>, more: &[Self]) {
        for table in more {
            tables.retain(|known| known != table);
            tables.push(table.clone());
        }
    }

    /// Whether it knows instances by their GBD hash.
    pub fn has_hashes(&self) -> bool {
        self.cells.hashes.is_some()
    }

    /// Reads the cells from the copy in `folder`.
    pub(crate) fn load(&mut self, folder: &Path) -> Result<(), Diagnostic> {
        if !self.copy.starts_with(COPY) || self.copy.contains('/') {
            return Err(Diagnostic::new(&self.copy, "this is no name of a table's copy"));
        }
        self.cells = crate::import::read_metadata(&folder.join(&self.copy))?.into();
        Ok(())
    }

    /// Adds the copy to `staging`, unless `folder` has it.
    pub(crate) fn stage(&self, folder: &Path, staging: &mut Staging) -> Result<(), Diagnostic> {
        match folder.join(&self.copy) {
            path if path.exists() => Ok(()),
            path => staging.write(&path, |out| out.write_all(&self.cells.to_csv())),
        }
    }

    #[cfg(test)]
    pub(crate) fn of_text(text: &str) -> Result<Self, String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("meta.csv"), text).unwrap();
        Self::read(&folder.path().join("meta.csv")).map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_copy_has_the_same_cells_and_no_formula() {
        let table =
            Metadata::of_text("Name;My Note;size\na;=1+1;-1,5\nb;\"x \"\"y\"\"\";NA\n").unwrap();
        let (folder, mut staging) = (tempfile::tempdir().unwrap(), Staging::default());
        table.stage(folder.path(), &mut staging).unwrap();
        staging.commit().unwrap();
        let text = std::fs::read_to_string(folder.path().join(&table.copy)).unwrap();
        assert!(text.starts_with("name,my_note,size\na,'=1+1,"), "{text}");
        let mut kept: Metadata = serde_json::from_value(serde_json::json!(table)).unwrap();
        kept.load(folder.path()).unwrap();
        assert_eq!(kept.cells.lines, table.cells.lines);
        kept.copy = format!("{COPY}/../{}", table.copy);
        assert!(kept.load(folder.path()).is_err());
    }
}
