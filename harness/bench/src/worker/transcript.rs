//! The output of each run, for `--keep-output`.

use std::fmt::Write as _;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use satderby_core::Problem;
use satderby_formats::solution::{status_line, write_values};
use satderby_portfolio::RaceResult;
use satderby_results::Row;

const FOLDER: &str = "output";
/// File systems take 255 bytes.
const MAX_NAME_LEN: usize = 200;

/// `text` as a file's name, different for each text. A slash becomes `+`.
fn file_name(text: &str) -> String {
    let mut name = String::new();
    for (position, byte) in text.bytes().enumerate() {
        match byte {
            b'/' => name.push('+'),
            b'.' | b'-' if position > 0 => name.push(byte.into()),
            _ if byte.is_ascii_alphanumeric() || b"_=,:".contains(&byte) => name.push(byte.into()),
            _ => _ = write!(name, "%{byte:02X}"),
        }
    }
    match name.len().checked_sub(MAX_NAME_LEN) {
        Some(excess @ 1..) => {
            format!("{:016x}~{}", xxhash_rust::xxh3::xxh3_64(text.as_bytes()), &name[excess..])
        }
        _ => name,
    }
}

/// Where the output of the run of `row` goes, in a folder that exists.
pub(crate) fn prepare(results: &Path, row: &Row) -> Result<PathBuf> {
    let folder = std::path::absolute(results)?.join(FOLDER).join(file_name(&row.engine));
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(folder.join(format!("{}.{}.txt", file_name(&row.instance), row.seed)))
}

/// Our engines print nothing, so this says what each entrant did, and what the `telling` one found.
pub(crate) fn write(
    result: &RaceResult,
    telling: usize,
    problem: &Problem,
    out: &mut dyn Write,
) -> io::Result<()> {
    for finish in &result.finishes {
        let (engine, status, stats) = (&finish.engine, finish.status.word(), finish.stats);
        writeln!(out, "{}", format!("c {engine}: {status} {}", finish.detail).trim_end())?;
        writeln!(out, "c   ticks: {}\nc   decisions: {}", stats.ticks, stats.decisions)?;
        writeln!(
            out,
            "c   propagations: {}\nc   conflicts: {}",
            stats.propagations, stats.conflicts
        )?;
        for (name, value) in &finish.counters {
            writeln!(out, "c   {name}: {value}")?;
        }
    }
    let finish = &result.finishes[telling];
    writeln!(out, "{}", status_line(finish.answer()))?;
    if let (Some(model), Ok(_)) = (&finish.model, problem.cnf()) {
        write_values(model, out)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_apart_and_inside_their_folder() {
        assert_eq!(
            ["../a/b.cnf", "a+b", "-ü"].map(file_name),
            ["%2E.+a+b.cnf", "a%2Bb", "%2D%C3%BC"]
        );
        let [a, b] = ["a", "b"].map(|start| file_name(&format!("{start}{}", "x".repeat(300))));
        assert!(a != b && a.len() < 230);
    }
}
