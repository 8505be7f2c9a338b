//! The record of what reports have written in a folder: a line with a hash and a name for each file.

use std::collections::BTreeSet;
use std::path::Path;

use satderby_formats::{Diagnostic, Staging};
use xxhash_rust::xxh3::Xxh3;

const FILE: &str = ".satderby-report";
const HEADING: &str = "# The files that a report wrote here. The next report replaces only these.";

/// Names with hashes. A name may have several.
#[derive(Default)]
pub(super) struct Record(BTreeSet<(String, String)>);

/// Without carriage returns, which Git and file transfers add to a text that nobody has edited.
fn hash(content: &[u8]) -> String {
    let mut hasher = Xxh3::new();
    for part in content.split(|&byte| byte == b'\r') {
        hasher.update(part);
    }
    format!("{:032x}", hasher.digest128())
}

impl Record {
    /// `None` if the folder has none that says anything.
    pub(super) fn read(folder: &Path) -> Option<Self> {
        let text = std::fs::read_to_string(folder.join(FILE)).ok()?;
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        let entries = lines.filter_map(|line| line.split_once("  "));
        let record = Self(entries.map(|(hash, name)| (name.to_owned(), hash.to_owned())).collect());
        (!record.0.is_empty()).then_some(record)
    }

    pub(super) fn has(&self, name: &str, content: &[u8]) -> bool {
        self.0.contains(&(name.to_owned(), hash(content)))
    }

    pub(super) fn add(&mut self, name: &str, content: &[u8]) {
        self.0.insert((name.to_owned(), hash(content)));
    }

    /// Takes what `earlier` says of `name`, so that an edit can be undone. Returns whether it says
    /// anything.
    pub(super) fn carry_over(&mut self, name: &str, earlier: &Self) -> bool {
        let before = self.0.len();
        self.0.extend(earlier.0.iter().filter(|entry| entry.0 == name).cloned());
        self.0.len() > before
    }

    pub(super) fn stage(&self, folder: &Path, staging: &mut Staging) -> Result<(), Diagnostic> {
        staging.write(&folder.join(FILE), |out| {
            writeln!(out, "{HEADING}")?;
            self.0.iter().try_for_each(|(name, hash)| writeln!(out, "{hash}  {name}"))
        })
    }
}
