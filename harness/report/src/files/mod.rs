//! Putting a report in a folder, where it replaces or removes only what a report wrote.
//!
//! A [`Record`] in the folder tells which files those are. Without one they are told by their looks,
//! which is less sure, so a copy of each is kept.

mod looks;
mod record;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_formats::{Diagnostic, Staging};

use crate::{REPORT_TABLES, TIDY_TABLES};
use looks::Looks;
use record::Record;

pub(crate) const MARKDOWN: &str = "tables.md";
pub(crate) const LATEX: &str = "tables.tex";
pub(crate) const PAGE: &str = "report.html";
/// Those of the charts, besides `growth-1` and so on.
const CHARTS: &[&str] = &[
    "cactus",
    "cdf",
    "scatter",
    "par2",
    "heatmap",
    "seeds",
    "effects",
    "family-effects",
    "satisfiable",
];
/// A report's file gets this before its name if a file of the user's has that.
const STAND_IN: &str = "satderby-";
/// The folder for the copies of a report that has no record.
const COPIES: &str = ".earlier-report";

/// What the user should know of how a report goes into its folder.
#[derive(Debug, Default)]
pub struct Placement {
    /// One for each file of the user's that could be taken for a part of the report, and those
    /// of names that cannot be set.
    pub warnings: Vec<String>,
    /// Where the files of an earlier report are kept, if it had no record.
    pub copies: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    /// The record has the file as it is.
    Report,
    /// There is no record, and it looks like a report's.
    LikelyReport,
    /// The record has its name with another content.
    Editor,
    User,
}

/// The name of the chart that a file of this name would hold.
fn chart_of(name: &str) -> Option<&str> {
    let stem = name.strip_suffix(".svg").or(name.strip_suffix(".png"))?;
    (CHARTS.contains(&stem) || growth_number(stem).is_some()).then_some(stem)
}

fn growth_number(chart: &str) -> Option<u32> {
    chart.strip_prefix("growth-")?.parse().ok()
}

/// Whether some report might write a file of this name.
fn is_report_name(name: &str) -> bool {
    let name = name.strip_prefix(STAND_IN).unwrap_or(name);
    let others = [&REPORT_TABLES[..], TIDY_TABLES, &[MARKDOWN, LATEX, PAGE]];
    chart_of(name).is_some() || others.iter().any(|names| names.contains(&name))
}

/// Who wrote each file in `out` that has a report's name, and what the next record must say of them.
fn survey(files: &[(String, Vec<u8>)], out: &Path) -> Result<(BTreeMap<String, Owner>, Record)> {
    let stored = Record::read(out);
    let looks = stored.is_none().then(|| Looks::new(out));
    let (stored, mut record, mut owners) =
        (stored.unwrap_or_default(), Record::default(), BTreeMap::new());
    for entry in fs::read_dir(out).map_err(|error| Diagnostic::io(out.display(), &error))?.flatten()
    {
        let Some(name) = entry.file_name().into_string().ok().filter(|name| is_report_name(name))
        else {
            continue;
        };
        // A link that leads nowhere has nothing to lose.
        let Ok(kind) = entry.path().metadata() else { continue };
        let Some(content) = kind.is_file().then(|| fs::read(entry.path()).ok()).flatten() else {
            owners.insert(name, Owner::User);
            continue;
        };
        let plain_name = name.strip_prefix(STAND_IN).unwrap_or(&name);
        let new = files.iter().find(|(name, _)| name == plain_name).map(|(_, new)| &new[..]);
        let owner = if stored.has(&name, &content) || new == Some(&content) {
            Owner::Report
        } else if looks.as_ref().is_some_and(|looks| looks.are_a_reports(&name, &content, new)) {
            Owner::LikelyReport
        } else if record.carry_over(&name, &stored) {
            Owner::Editor
        } else {
            Owner::User
        };
        // If the process is killed among its renames, the old files must still be known.
        if matches!(owner, Owner::Report | Owner::LikelyReport) {
            record.add(&name, &content);
        }
        owners.insert(name, owner);
    }
    Ok((owners, record))
}

/// Adds to `staging` the record, `files`, and the removal of those that only an earlier report has.
pub(crate) fn stage(
    files: &[(String, Vec<u8>)],
    out: &Path,
    staging: &mut Staging,
) -> Result<Placement> {
    staging.make_folder(out)?;
    let (mut owners, mut record) = survey(files, out)?;
    let mut placement =
        Placement { warnings: Vec::new(), copies: copy_unsure(&owners, out, staging)? };
    let mut placed = Vec::new();
    for (name, content) in files {
        let mut name = name.clone();
        if let Some(cause) = owners.remove(&name).and_then(Owner::cause_to_leave) {
            let taken = out.join(&name);
            name.insert_str(0, STAND_IN);
            if owners.remove(&name).and_then(Owner::cause_to_leave).is_some() {
                bail!(
                    "{} and {name} are both yours, and are never overwritten; rename one, or choose another --out",
                    taken.display()
                );
            }
            placement.warnings.push(format!(
                "{} {cause}, so it is left as it is; this report's is {name}",
                taken.display()
            ));
        }
        record.add(&name, content);
        placed.push((out.join(name), content));
    }
    record.stage(out, staging)?;
    for (path, content) in placed {
        staging.write(&path, |file| file.write_all(content))?;
    }
    for (name, owner) in owners {
        let path = out.join(name);
        match owner.cause_to_leave() {
            None if !path.is_symlink() => staging.remove(&path),
            cause => placement.warnings.push(format!(
                "{} {}, so it is left as it is; it is no part of this report",
                path.display(),
                cause.unwrap_or("is a link")
            )),
        }
    }
    Ok(placement)
}

impl Owner {
    fn cause_to_leave(self) -> Option<&'static str> {
        match self {
            Self::Report | Self::LikelyReport => None,
            Self::Editor => Some("has changed since a report wrote it"),
            Self::User => Some("is not as a report wrote it"),
        }
    }
}

/// Copies the files that only look like a report's into a new folder, which it returns.
fn copy_unsure(
    owners: &BTreeMap<String, Owner>,
    out: &Path,
    staging: &mut Staging,
) -> Result<Option<PathBuf>> {
    let numbered = (2..).map(|number| format!("{COPIES}-{number}"));
    let mut folders = [COPIES.to_owned()].into_iter().chain(numbered).map(|name| out.join(name));
    let folder = folders.find(|folder| !folder.exists()).expect("the names never end");
    let mut has_copies = false;
    for (name, _) in owners.iter().filter(|(_, owner)| **owner == Owner::LikelyReport) {
        staging.make_folder(&folder)?;
        staging.write(&folder.join(name), |copy| {
            std::io::copy(&mut fs::File::open(out.join(name))?, copy).map(drop)
        })?;
        has_copies = true;
    }
    Ok(has_copies.then_some(folder))
}
