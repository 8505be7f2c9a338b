//! `satderby report`, and the closing words that `bench` and `merge` share with it.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_check::{Evidence, Status, UNVERIFIED};
use satderby_formats::typeset::count;
use satderby_formats::{Staging, printable};
use satderby_portfolio::NO_ANSWER;
use satderby_report::{
    Dataset, Placement, Quantity, REPORT_TABLES, Report, TIDY_TABLES, write_json,
};
use satderby_results::{Catalogue, RUNS, Row};

use super::dataset::{DatasetArgs, folder_of};
use super::new_results_folder;
use super::output::{Product, protect, require_empty, write_folder, write_together};
use super::scenario::{features, scenario};
use crate::console;
use crate::exit::{self, Ending};

const MAX_LISTED: usize = 20;

/// Make the tables, charts and page again from stored rows
///
/// Engines are ranked on the instances and seeds that all of them have. An engine solves an instance
/// only if every seed does. A file in --out that no report wrote, or that you have edited, is left as
/// it is.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where to write [default: the folder itself; for several or a table, a new one in results/]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// The heading of report.html [default: the engines and the families]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// Write no report, but print the runs and the scores as one JSON object, with an array for each
    /// column
    #[arg(long, conflicts_with_all = ["out", "title", "export"])]
    json: bool,

    /// Write no report, but a scenario for other algorithm selectors, into a new or empty --out
    /// [default for that: a new folder in results/]
    #[arg(long, value_name = "FORMAT", value_parser = ["aslib"], conflicts_with = "title")]
    export: Option<String>,
    /// With --export: a table of features, as for learn [default: satderby's, from the instances]
    #[arg(long, value_name = "FILE", requires = "export")]
    features: Option<PathBuf>,
    #[command(flatten)]
    dataset: DatasetArgs,
}

fn export(args: &Args) -> Ending {
    args.out.as_deref().map_or(Ok(()), require_empty)?;
    let dataset = args.dataset.read()?;
    let mut scenario = scenario(&args.dataset, &dataset)?;
    scenario.warnings.iter().for_each(console::warn);
    scenario.features = features(&args.dataset, args.features.as_deref(), &scenario.rows())?;
    let name = args.out.as_deref().and_then(Path::file_name).map(|name| name.to_string_lossy());
    let files = satderby_learn::export_aslib(&scenario, name.as_deref().unwrap_or("satderby"))?;
    let out = args.out.clone().map_or_else(|| new_results_folder("aslib-"), Ok)?;
    write_folder(&out, &files)?;
    console::print(format!("Scenario: {}\n", printable(&out.to_string_lossy())))?;
    Ok(code_of_alarms(&dataset))
}

fn print_json(args: &Args) -> Ending {
    let dataset = args.dataset.read()?;
    console::output(|out| write_json(&dataset, args.dataset.metric(&dataset), out))?;
    Ok(code_of_alarms(&dataset))
}

fn code_of_alarms(dataset: &Dataset) -> u8 {
    if list_alarms(dataset) > 0 { exit::WRONG } else { exit::SUCCESS }
}

pub(crate) fn run(args: &Args) -> Ending {
    if args.export.is_some() {
        return export(args);
    } else if args.json {
        return print_json(args);
    }
    let (mut dataset, folders) = (args.dataset.read()?, &args.dataset.folders);
    dataset.title.clone_from(&args.title);
    let out = match (&args.out, &folders[..]) {
        (Some(out), _) => out.clone(),
        (None, [only]) if !args.dataset.is_imported(only) => folder_of(only),
        (None, _) => new_results_folder("report-")?,
    };
    if out.join(RUNS).exists()
        && !folders
            .iter()
            .any(|folder| folder_of(folder).canonicalize().ok() == out.canonicalize().ok())
    {
        bail!(
            "{} holds other results, which are never overwritten; choose another --out",
            out.display()
        );
    }
    let inputs = args.dataset.inputs();
    for table in REPORT_TABLES.iter().chain(TIDY_TABLES) {
        protect(&inputs, &[(Some(&out.join(table)), Product::Other)])?;
    }
    publish(&dataset, args.dataset.metric(&dataset), &out)?;
    conclude(&dataset, &out, false)
}

/// Writes the report and prints the ranking.
pub(super) fn publish(dataset: &Dataset, metric: Quantity, out: &Path) -> Result<()> {
    console::print(write(dataset, metric, out)?.ranking.to_terminal() + "\n")
}

/// Writes the report, all of it or nothing.
pub(super) fn write(dataset: &Dataset, metric: Quantity, out: &Path) -> Result<Report> {
    let report = Report::new(dataset, metric)?;
    tell_placement(&write_together(Staging::default(), |staging| report.stage(out, staging))?);
    Ok(report)
}

pub(super) fn tell_placement(placement: &Placement) {
    placement.warnings.iter().for_each(console::warn);
    if let Some(copies) = &placement.copies {
        console::aside(format!("the earlier report's files are kept in {}", copies.display()));
    }
}

pub(super) fn list(lines: impl Iterator<Item = String>, tell: fn(String)) -> usize {
    let mut total = 0;
    for line in lines {
        total += 1;
        if total <= MAX_LISTED {
            tell(line);
        }
    }
    if total > MAX_LISTED {
        tell(format!("and {} more like that", total - MAX_LISTED));
    }
    total
}

/// Under `--verify`, names each engine whose answers came with nothing to check.
pub(super) fn warn_of_unverified(dataset: &Dataset) {
    let verifying = dataset.manifests.iter().filter(|manifest| manifest.experiment.verify);
    let engines: HashSet<&str> =
        verifying.flat_map(|manifest| &manifest.experiment.engines).map(String::as_str).collect();
    let mut counts: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    for row in dataset.rows.iter().filter(|row| engines.contains(&*row.engine)) {
        if row.claimed.is_some() || (row.is_solved() && row.evidence == Evidence::None) {
            *counts.entry((&row.engine, &row.detail)).or_default() += 1;
        }
    }
    let warning = |((engine, detail), number): ((&str, &str), usize)| {
        let cause = detail.strip_prefix(UNVERIFIED).unwrap_or(detail);
        let why = if cause.is_empty() { "it gives nothing to check" } else { cause };
        format!("{engine}: {} not verified: {why}", count(number, "answer"))
    };
    list(counts.into_iter().map(warning), console::warn);
}

/// Names each outside solver that has ended by itself, and in whose output no answer was ever found.
fn warn_of_mute_solvers(dataset: &Dataset) {
    let has_spoken = |row: &&Row| row.status.answer().or(row.claimed).is_some();
    let speakers: HashSet<&str> =
        dataset.rows.iter().filter(has_spoken).map(|row| &*row.engine).collect();
    let silent =
        dataset.rows.iter().filter(|row| &*row.detail == NO_ANSWER).map(|row| &*row.engine);
    let mute: BTreeSet<&str> = silent.filter(|engine| !speakers.contains(engine)).collect();
    let warning = |engine| {
        format!(
            "{engine}: no run has an answer in its output or exit code; see it with --keep-output, and have \
             it print `s SATISFIABLE` or `s UNSATISFIABLE`, `sat` or `unsat`, or an SZS status"
        )
    };
    list(mute.into_iter().map(warning), console::warn);
}

/// Names each `--counter` that no run has, as a comparison by it would judge nothing.
pub(super) fn warn_of_dead_counters(dataset: &Dataset) {
    let defined = dataset.manifests.iter().flat_map(|manifest| &manifest.experiment.counters);
    for name in defined.filter_map(|counter| Some(counter.split_once('=')?.0.trim())) {
        if !dataset.rows.iter().any(|row| row.counter(name).is_some()) {
            console::warn(format!(
                "the counter {name} matched in no run; see what the solvers print with --keep-output"
            ));
        }
    }
}

/// Names the crashes and errors, and counts them.
pub(super) fn list_failures(dataset: &Dataset, has_run: bool) -> usize {
    let failure = |row: &Row| match row.is_unreadable() {
        true => row.detail.to_string(),
        false if row.detail.is_empty() => {
            format!("{}: {}: {}", row.instance, row.engine, row.status.word())
        }
        false => format!("{}: {}: {}: {}", row.instance, row.engine, row.status.word(), row.detail),
    };
    let failed =
        dataset.rows.iter().filter(|row| matches!(row.status, Status::Crash | Status::Error));
    list(failed.map(failure), if has_run { console::error } else { console::warn })
}

/// Likewise the wrong and disputed answers.
pub(super) fn list_alarms(dataset: &Dataset) -> usize {
    let alarm = |row: &Row| {
        format!(
            "{}: {} says {}, which is {}: {}",
            row.instance,
            row.engine,
            row.said(),
            row.verdict.word(),
            row.remark()
        )
    };
    list(dataset.rows.iter().filter(|row| row.verdict.is_alarming()).map(alarm), console::error)
}

/// Names what went wrong and sums up. Crashes make an error only for the command that met them.
pub(super) fn conclude(dataset: &Dataset, out: &Path, has_run: bool) -> Ending {
    let rows = &dataset.rows;
    let (failures, alarms) = (list_failures(dataset, has_run), list_alarms(dataset));
    warn_of_unverified(dataset);
    warn_of_mute_solvers(dataset);
    let catalogue = Catalogue::new(rows);
    let instances = |keep: &dyn Fn(&Row) -> bool| {
        let kept = rows.iter().zip(catalogue.of_rows()).filter(|(row, _)| keep(row));
        kept.map(|(_, instance)| instance).collect::<HashSet<_>>().len()
    };
    let [sat, unsat] = [Status::Sat, Status::Unsat]
        .map(|status| instances(&|row| row.is_solved() && row.status == status));
    let all = catalogue.instances();
    let agreement = match alarms {
        0 => {
            let agreement = dataset.agreement();
            let calm = (agreement.compared > 0).then(|| "No disagreement.".to_owned());
            calm.into_iter().chain(agreement.remark()).collect::<Vec<_>>().join(" ")
        }
        _ => format!("{} WRONG OR DISPUTED.", count(alarms, "answer")),
    };
    let (runs, open) = (count(rows.len(), "run"), all - instances(&Row::is_solved));
    let unsaid = match (all - open).saturating_sub(sat + unsat) {
        0 => String::new(),
        number => format!(" {number} solved either way,"),
    };
    let missing = match dataset.missing.len() {
        0 => String::new(),
        number => format!(" {} missing.", count(number, "planned run")),
    };
    console::print(format!(
        "{runs} on {}: {sat} satisfiable, {unsat} unsatisfiable,{unsaid} {open} unanswered. {agreement}{missing}\nResults: {}\n",
        count(all, "instance"),
        out.display()
    ))?;
    Ok(match (alarms, failures) {
        (1.., _) => exit::WRONG,
        (0, 1..) if has_run => exit::ERROR,
        _ => exit::SUCCESS,
    })
}
