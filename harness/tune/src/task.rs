//! What is to be tuned, as it is kept in `tune.json`.

use std::path::Path;

use satderby_formats::{Diagnostic, open, read_text};
use satderby_results::write_atomically;
use serde::{Deserialize, Serialize};

const FILE: &str = "tune.json";

/// What a search needs beside its experiment, and how far it has got.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Task {
    /// The engine, with fixed options and open ones.
    pub spec: String,
    /// The settings to start from, as `option=value,...`.
    pub start: String,
    /// The word for the cost. Without one, it is ticks for our engines and wall time for others.
    pub metric: Option<String>,
    /// The wall time for all of it, in seconds.
    pub budget_s: f64,
    /// The part of that which is gone.
    pub spent_s: f64,
    /// The spec that the search ended with, once it has.
    pub best: Option<String>,
}

impl Task {
    /// Reads the task of a folder.
    pub fn read(folder: &Path) -> Result<Self, Diagnostic> {
        let (path, name) = (folder.join(FILE), folder.join(FILE).display().to_string());
        if !path.exists() {
            return Err(Diagnostic::new(
                folder.display(),
                format!("no {FILE} here; give a folder that `satderby tune` wrote"),
            ));
        }
        serde_json::from_str(&read_text(&name, open(&path)?)?).map_err(|error| {
            Diagnostic::new(&name, format!("it is damaged ({error}); restore the file"))
        })
    }

    pub(crate) fn write(&self, folder: &Path) -> Result<(), Diagnostic> {
        write_atomically(&folder.join(FILE), |out| {
            serde_json::to_writer_pretty(&mut *out, self)?;
            writeln!(out)
        })
    }
}
