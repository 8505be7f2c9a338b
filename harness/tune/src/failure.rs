//! Telling a search that cannot work from one that needs more time.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Result, bail};
use satderby_check::Status;
use satderby_formats::typeset::count;
use satderby_results::Row;

/// An error, with the most frequent complaint, if there are runs and none has answered or met a limit.
pub(crate) fn check(rows: &[Row]) -> Result<()> {
    let has_failed = |row: &Row| {
        row.claimed.is_none()
            && matches!(
                row.status,
                Status::Crash | Status::Error | Status::Declined | Status::Unknown
            )
    };
    if !rows.iter().all(has_failed) {
        return Ok(());
    }
    let mut complaints: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    for row in rows {
        complaints.entry(&row.detail).or_default().push(row);
    }
    let Some(&[row, ..]) = complaints.values().map(Vec::as_slice).max_by_key(|rows| rows.len())
    else {
        return Ok(());
    };
    let (ending, remedy) = match row.status {
        Status::Declined => ("declined", "choose an engine and instances that fit each other"),
        Status::Unknown => ("gave no answer on", "check the engine and what it prints"),
        Status::Crash => ("crashed on", "correct that, and tune into a new --out"),
        _ => ("failed on", "correct that, and tune into a new --out"),
    };
    let configurations: HashSet<&str> = rows.iter().map(|row| &*row.engine).collect();
    bail!(
        "every run failed ({} of {}), so there is nothing to tune: {} {ending} {}{}{}; {remedy}",
        count(rows.len(), "run"),
        count(configurations.len(), "configuration"),
        row.engine,
        row.instance,
        if row.detail.is_empty() { "" } else { ": " },
        row.detail,
    )
}
