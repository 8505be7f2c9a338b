//! Other tools' tables as rows. Each format has a file, and is told by its content.

mod arff;
pub(crate) mod aslib;
mod benchexec;
mod identities;
mod long;
mod mapping;
mod metadata;
mod mkplot;
mod runs;
mod sheet;
mod summaries;
#[cfg(test)]
mod testing;
mod units;
mod wide;
mod words;

use std::path::{Path, PathBuf};

use satderby_formats::names::{stem, without_compression};
use satderby_formats::{Diagnostic, open, read_text};

use crate::{MANIFEST, RUNS, Results};
pub use benchexec::csv::is_benchexec;
use benchexec::xml;
use mapping::Clock;
pub use mapping::Mapping;
pub(crate) use metadata::read as read_metadata;
pub use runs::BORROWED_ANSWER;
use runs::Runs;
use sheet::Sheet;

/// The kinds of file that are told apart.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableFormat {
    /// BenchExec's own results.
    BenchExecXml,
    /// A table of its `table-generator`.
    BenchExecCsv,
    /// mkplot's JSON.
    Mkplot,
    /// ASlib's ARFF.
    Aslib,
    /// A long or a wide table.
    Cells,
}

impl TableFormat {
    /// The format of the file at `path`.
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        Ok(Self::of_text(&text_of(path)?))
    }

    fn of_text(text: &str) -> Self {
        if xml::is_xml(text) {
            Self::BenchExecXml
        } else if mkplot::is_mkplot(text) {
            Self::Mkplot
        } else if arff::is_arff(text) {
            Self::Aslib
        } else if benchexec::csv::is_table(text) {
            Self::BenchExecCsv
        } else {
            Self::Cells
        }
    }
}

fn text_of(path: &Path) -> Result<String, Diagnostic> {
    read_text(&path.display().to_string(), open(path)?)
}

/// The results in a folder that is not ours: an ASlib scenario's, or BenchExec's.
#[doc(hidden)]
pub fn tables_in(folder: &Path) -> Vec<PathBuf> {
    if [RUNS, MANIFEST].iter().any(|name| folder.join(name).exists()) {
        return Vec::new();
    }
    files_in(folder, |name| {
        without_compression(name) == aslib::RUNS_FILE
            || stem(name, &[".xml"]).is_some_and(|stem| stem.contains(".results"))
    })
}

/// The file of an ASlib scenario in `folder` that has this name, compressed or not.
#[doc(hidden)]
pub fn scenario_file(folder: &Path, name: &str) -> Option<PathBuf> {
    files_in(folder, |found| without_compression(found) == name).into_iter().next()
}

/// Those whose name is wanted, in order. A folder that cannot be read has none.
fn files_in(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let wanted = entries.filter(|entry| is_wanted(&entry.file_name().to_string_lossy()));
    let mut files = Vec::from_iter(wanted.map(|entry| entry.path()));
    files.sort();
    files
}

fn read_cells(path: &Path, text: &str, mapping: &Mapping) -> Result<Results, Diagnostic> {
    let mut runs = Runs::new(path, mapping, None, Clock::Wall)?;
    let sheet = Sheet::parse(&path.display().to_string(), text, mapping)?;
    let mut is_mkplots = sheet.delimiter == b' ' && sheet.title(0) == "instance";
    for field in ["engine", "time", "cpu", "memory"] {
        is_mkplots &= matches!(sheet.field(mapping, field), Ok(None));
    }
    if mapping.wide.is_some() || is_mkplots {
        wide::read(sheet, mapping, &mut runs)?;
    } else {
        long::read(sheet, mapping, &mut runs, |_, _| {})?;
    }
    runs.finish()
}

impl Results {
    /// Reads another tool's table. Its manifest has the limit and no plan.
    pub fn import(path: &Path, mapping: &Mapping) -> Result<Self, Diagnostic> {
        let only = Self::import_all(&[path.to_owned()], mapping)?.pop().flatten();
        Ok(only.expect("one file has no copies of another's runs"))
    }

    /// Reads the tables of one report, which may complete each other. A file whose runs are all
    /// copies of those in the others gives `None`.
    #[doc(hidden)]
    pub fn import_all(
        paths: &[PathBuf],
        mapping: &Mapping,
    ) -> Result<Vec<Option<Self>>, Diagnostic> {
        let (mut all, mut positions, mut files) = (Vec::new(), Vec::new(), Vec::new());
        for path in paths {
            let text = text_of(path)?;
            all.push(match TableFormat::of_text(&text) {
                TableFormat::BenchExecXml => {
                    positions.push(all.len());
                    files.push(xml::File::parse(path, &text)?);
                    None
                }
                TableFormat::BenchExecCsv => Some(benchexec::csv::read(path, &text, mapping)?),
                TableFormat::Mkplot => Some(mkplot::read(path, &text, mapping)?),
                TableFormat::Aslib => Some(aslib::read(path, &text, mapping)?),
                TableFormat::Cells => Some(read_cells(path, &text, mapping)?),
            });
        }
        for (position, results) in positions.into_iter().zip(xml::read(&files, mapping)?) {
            all[position] = results;
        }
        if let Some(path) = &mapping.metadata {
            metadata::apply(path, all.iter_mut().flatten())?;
        }
        Ok(all)
    }
}
