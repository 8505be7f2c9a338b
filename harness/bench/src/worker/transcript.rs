//! The output of each run, for `--keep-output`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use satderby_core::Problem;
use satderby_formats::solution::{status_line, write_values};
use satderby_portfolio::RaceResult;
use satderby_results::{Row, output_file};

/// Where the output of the run of `row` goes, in a folder that exists.
pub(crate) fn prepare(results: &Path, row: &Row) -> Result<PathBuf> {
    let file =
        std::path::absolute(results)?.join(output_file(&row.engine, &row.instance, row.seed));
    let folder = file.parent().unwrap_or(results);
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(file)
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
