//! What the tests of the readers share.

use std::time::Duration;

use satderby_check::Verdict;

use super::Mapping;
use crate::{Measure, Results, Row};

/// Writes the named texts to one folder, and imports the first `count`.
pub(super) fn read_files(
    files: &[(&str, &str)],
    count: usize,
    mapping: &Mapping,
) -> Result<Vec<Results>, String> {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = Vec::new();
    for (name, text) in files {
        paths.push(folder.path().join(name));
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let all = Results::import_all(&paths[..count], mapping).map_err(|error| error.to_string())?;
    Ok(all.into_iter().flatten().collect())
}

/// Imports `text` under a limit of 10 s.
pub(super) fn read(text: &str, change: impl Fn(&mut Mapping)) -> Result<Results, String> {
    let mut mapping = Mapping::new(Duration::from_secs(10));
    change(&mut mapping);
    Ok(read_files(&[("table.csv", text)], 1, &mapping)?.remove(0))
}

/// Each row as `family instance engine status wall cpu`, with `!` after a wrong answer.
pub(super) fn lines(results: &Results) -> Vec<String> {
    let line = |row: &Row| {
        let [wall, cpu] = [Measure::Wall, Measure::Cpu]
            .map(|measure| row.measured(measure).map_or("?".to_owned(), |time| time.to_string()));
        let (status, mark) =
            (row.status.word(), if row.verdict == Verdict::Wrong { "!" } else { "" });
        format!("{} {} {} {status}{mark} {wall} {cpu}", row.family, row.instance, row.engine)
    };
    results.rows.iter().map(line).collect()
}

pub(super) fn imported(text: &str, change: impl Fn(&mut Mapping)) -> Vec<String> {
    lines(&read(text, change).unwrap())
}

pub(super) fn refusal(text: &str, change: impl Fn(&mut Mapping)) -> String {
    read(text, change).unwrap_err()
}

/// All warnings, one on each line.
pub(super) fn warnings(text: &str, change: impl Fn(&mut Mapping)) -> String {
    let Results { warning, manifest, .. } = read(text, change).unwrap();
    let first = warning.map(|warning| warning.to_string());
    Vec::from_iter(first.into_iter().chain(manifest.unwrap().warnings)).join("\n")
}
