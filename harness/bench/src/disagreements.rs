//! Keeping what reproduces a disagreement: the instance as the engines got it, and a command.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use anyhow::Result;
use satderby_formats::{Source, printable, to_text};
use satderby_results::{Experiment, Row, write_atomically};

use crate::worker::scrambled;

/// An engine that is wrong everywhere should not fill the disk.
const MAX_KEPT: usize = 100;

/// Writes `disagreements/N/` for each instance with a wrong or disputed row. `rows` must be grouped
/// by instance.
pub(crate) fn keep(
    folder: &Path,
    rows: &[Row],
    sources: &[Source],
    experiment: &Experiment,
) -> Result<()> {
    let sources: HashMap<&str, &Source> =
        sources.iter().map(|source| (&*source.name, source)).collect();
    let cases = rows
        .chunk_by(|a, b| a.instance == b.instance)
        .filter(|rows| rows.iter().any(|row| row.verdict.is_alarming()));
    for (number, rows) in (1..).zip(cases.take(MAX_KEPT)) {
        let case = folder.join("disagreements").join(format!("{number}"));
        std::fs::create_dir_all(&case)?;
        let instance = sources.get(&*rows[0].instance).and_then(|source| source.read(false).ok());
        let problem = instance.map(|instance| scrambled(instance.problem, experiment.shuffle));
        let text = problem.as_ref().and_then(to_text);
        let file = format!("instance.{}", text.as_ref().map_or("cnf", |(ending, _)| ending));
        if let Some((_, bytes)) = text {
            write_atomically(&case.join(&file), |out| out.write_all(&bytes))?;
        }
        write_atomically(&case.join("reproduce.sh"), |out| {
            out.write_all(script(rows, &file, experiment).as_bytes())
        })?;
    }
    Ok(())
}

fn script(rows: &[Row], file: &str, experiment: &Experiment) -> String {
    let answered = || rows.iter().filter(|row| row.status.answer().is_some());
    let mut notes = vec![rows[0].instance.to_string()];
    notes.extend(answered().map(|row| {
        format!(
            "{} (seed {}) says {}: {} {}",
            row.engine,
            row.seed,
            row.status.word(),
            row.verdict.word(),
            row.remark()
        )
    }));
    let seed = rows.iter().find(|row| row.verdict.is_alarming()).map_or(0, |row| row.seed);
    let engines: BTreeSet<&str> = answered().map(|row| &*row.engine).collect();
    let timeout = experiment.timeout_s * engines.len() as f64;
    let mut words: Vec<String> = [
        "--cross-check",
        "--verify",
        "--seed",
        &seed.to_string(),
        "--timeout",
        &timeout.to_string(),
    ]
    .map(String::from)
    .into();
    words.extend(
        experiment.solvers.iter().flat_map(|solver| ["--solver".to_owned(), solver.clone()]),
    );
    words.extend(engines.iter().flat_map(|&engine| ["-e".to_owned(), engine.to_owned()]));
    reproducer(&notes, file, &words)
}

/// A shell script that runs `satderby solve` with `arguments` on `file`, which lies beside it.
pub fn reproducer(notes: &[String], file: &str, arguments: &[String]) -> String {
    let comments: String =
        notes.iter().map(|note| format!("# {}\n", printable(note.trim_end()))).collect();
    let arguments = shlex::try_join(arguments.iter().map(String::as_str)).unwrap_or_default();
    format!(
        "#!/bin/sh\n{comments}\"${{SATDERBY:-satderby}}\" solve \"$(dirname \"$0\")/{file}\" {arguments}\n"
    )
}
