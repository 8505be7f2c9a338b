//! Keeping what reproduces a disagreement: the instance as the engines got it, and a command.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use anyhow::Result;
use satderby_core::spec_name;
use satderby_formats::{Source, Staging, printable, to_text};
use satderby_portfolio::OutsideSolver;
use satderby_results::{Catalogue, Directory, Experiment, Row};

use crate::plan::paths;
use crate::worker::scrambled;

/// An engine that is wrong everywhere should not fill the disk.
const MAX_KEPT: usize = 100;

/// Writes `disagreements/N/` for each instance with a wrong or disputed row, as a part of `staging`.
pub(crate) fn stage(
    folder: &Path,
    rows: &[Row],
    sources: &[Source],
    experiment: &Experiment,
    staging: &mut Staging,
) -> Result<()> {
    let sources: HashMap<&str, &Source> =
        sources.iter().map(|source| (&*source.name, source)).collect();
    let catalogue = Catalogue::new(rows);
    let numbered = || rows.iter().zip(catalogue.of_rows().iter().copied());
    let alarming = numbered().filter(|(row, _)| row.verdict.is_alarming());
    let mut cases: BTreeMap<usize, Vec<&Row>> =
        alarming.map(|(_, instance)| (instance, Vec::new())).collect();
    for (row, instance) in numbered() {
        cases.entry(instance).and_modify(|rows| rows.push(row));
    }
    for (number, rows) in (1..).zip(cases.values().take(MAX_KEPT)) {
        let case = folder.join("disagreements").join(format!("{number}"));
        staging.make_folder(&case)?;
        let instance =
            rows.iter().find_map(|row| sources.get(&*row.instance)?.read_for_outsiders(false).ok());
        let seed = rows.iter().find(|row| row.verdict.is_alarming()).map_or(0, |row| row.seed);
        let problem =
            instance.map(|instance| scrambled(instance.problem, experiment.shuffle_of(seed)));
        let text = problem.as_ref().and_then(to_text);
        let file = format!("instance.{}", text.as_ref().map_or("cnf", |(ending, _)| ending));
        if let Some((_, bytes)) = text {
            staging.write(&case.join(&file), |out| out.write_all(&bytes))?;
        }
        staging.write(&case.join("reproduce.sh"), |out| {
            out.write_all(script(rows, seed, &case, &file, experiment).as_bytes())
        })?;
    }
    Ok(())
}

fn script(rows: &[&Row], seed: u64, case: &Path, file: &str, experiment: &Experiment) -> String {
    let answered = || rows.iter().filter(|row| row.status.answer().or(row.claimed).is_some());
    let mut notes = vec![rows[0].instance.to_string()];
    notes.extend(answered().map(|row| {
        format!(
            "{} (seed {}) says {}: {} {}",
            row.engine,
            row.seed,
            row.said(),
            row.verdict.word(),
            row.remark()
        )
    }));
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
    words.extend(engines.iter().flat_map(|&engine| ["-e".to_owned(), engine.to_owned()]));
    let start = Directory::new(paths::start(experiment), case);
    reproducer_with_solvers(&notes, file, &words, &experiment.solvers, start.as_ref())
}

/// A shell script that runs `satderby solve` with `arguments` on `file`, which lies beside it.
pub fn reproducer(notes: &[String], file: &str, arguments: &[String]) -> String {
    reproducer_with_solvers(notes, file, arguments, &[], None)
}

/// Like [`reproducer`], and with those of `solvers` that `arguments` name. They run in `start`,
/// which is seen from the script's folder, so the script works from anywhere.
pub fn reproducer_with_solvers(
    notes: &[String],
    file: &str,
    arguments: &[String],
    solvers: &[String],
    start: Option<&Directory>,
) -> String {
    let quote = |text: &str| shlex::try_quote(text).unwrap_or_default().into_owned();
    let mut script = "#!/bin/sh\n".to_owned();
    script.extend(notes.iter().map(|note| format!("# {}\n", printable(note.trim_end()))));
    script += &format!(
        "here=$(cd \"$(dirname \"$0\")\" && pwd) || exit 1\n\
         satderby=${{SATDERBY:-$(command -v satderby || echo {})}}\n\
         case $satderby in [!/]*/*) satderby=$PWD/$satderby ;; esac\n",
        quote(&std::env::current_exe().unwrap_or_default().to_string_lossy())
    );
    let mut words: Vec<String> = arguments.iter().map(|word| quote(word)).collect();
    let mut landmark = None;
    for definition in solvers {
        let is_named =
            |solver: &OutsideSolver| arguments.iter().any(|word| spec_name(word) == solver.name());
        let Some(solver) = OutsideSolver::parse(definition).ok().filter(is_named) else { continue };
        words.extend(["--solver".to_owned(), quote(definition)]);
        let path = start
            .and_then(|start| solver.paths_in(&start.absolute).first().map(|path| quote(path)));
        landmark = landmark.or(path);
    }
    if let (Some(start), Some(landmark)) = (start, landmark) {
        script += &format!(
            "# The solvers run where they did, whether or not this folder has moved with them.\n\
             for start in \"$here\"/{} {}; do [ -e \"$start\"/{landmark} ] && cd \"$start\" && break; done\n",
            quote(&start.from_folder.to_string_lossy()),
            quote(&start.absolute.to_string_lossy())
        );
    }
    script + &format!("exec \"$satderby\" solve \"$here\"/{} {}\n", quote(file), words.join(" "))
}
