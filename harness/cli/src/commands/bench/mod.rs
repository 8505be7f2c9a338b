//! `satderby bench`.

mod args;
mod display;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use satderby_bench::{Draft, Execution, Plan, Rehearsal, Request, Session, default_engines, slurm};
use satderby_formats::typeset::count;
use satderby_portfolio::Registry;
use satderby_report::Dataset;
use satderby_results::{Experiment, MANIFEST, Manifest, Shards, Timing, missing_runs};

use super::{RESULTS, command_line, fetch, new_results_folder, parse_specs, report, selection};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;
pub(crate) use args::Args;

fn latest_folder() -> Result<PathBuf> {
    let folders =
        std::fs::read_dir(RESULTS).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_dated = |folder: &PathBuf| {
        folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(char::is_numeric))
    };
    let latest = folders.filter(|folder| is_dated(folder) && folder.join(MANIFEST).exists()).max();
    latest.with_context(|| format!("{RESULTS}/ has no folder to resume; name one with --out"))
}

pub(crate) fn run(args: Args, registry: Registry) -> Ending {
    let mut execution = Execution::new(args.jobs);
    let goes_on = args.resume || args.extend;
    let out = if goes_on && args.out.is_none() { Some(latest_folder()?) } else { args.out.clone() };
    let stored =
        out.as_ref().map(|out| out.join(MANIFEST)).filter(|manifest| goes_on && manifest.exists());
    if let Some(out) = out.as_ref().filter(|_| args.extend && stored.is_none()) {
        bail!("{}: there is nothing to extend; check the name", out.display());
    }
    let stored_shard =
        stored.as_deref().map(Manifest::read).transpose()?.and_then(|manifest| manifest.shard);
    let stored = stored.as_deref().map(Request::read).transpose()?;
    if let Some(out) =
        out.as_ref().filter(|out| args.resume && args.paths.is_empty() && !out.exists())
    {
        bail!("{}: there is nothing to resume; check the name", out.display());
    }
    let shard = args.shard.or(stored_shard);
    let has_choice = stored.is_some()
        || args.engines.is_given()
        || args.paths.iter().any(|path| Request::is_file(path));
    let experiment = args.experiment(stored)?;
    let specs = parse_specs(
        registry.clone(),
        &experiment.engines,
        &experiment.solvers,
        experiment.directory.as_deref(),
    )?;
    if experiment.drop_losers && (shard.is_some() || args.slurm.slurm) {
        bail!(Usage(
            "--drop-losers needs the runs of all engines, which no shard has; leave it out"
                .to_owned()
        ));
    }
    let mut plan = fetch::plan(experiment, specs, shard, args.mirror.as_deref())?;
    if !has_choice {
        let engines = match plan.experiment.sets.is_empty() {
            true => satderby_instances::starter_engines(),
            false => default_engines(&plan.sources),
        };
        plan.set_specs(parse_specs(registry, &engines, &[], None)?)?;
    }
    // A cluster's nodes often have no network.
    if args.slurm.slurm && !args.dry_run {
        plan.download()?;
    }
    let manifest = plan.manifest(command_line(), execution.jobs);
    if !args.slurm.slurm {
        warn_of_oversubscription(&args, &plan, execution.jobs);
    }
    if args.dry_run {
        return rehearse(&args, plan, manifest, out.as_deref(), execution.jobs);
    }
    let out = out.map_or_else(|| new_results_folder(""), Ok)?;
    if args.slurm.slurm {
        Draft::start(plan.clone(), manifest.clone()).conflicts().iter().for_each(console::warn);
        return submit(&args, &plan, manifest, &out);
    }
    let signals = Signals::catch()?;
    execution.pin &= !args.no_pin;
    execution.stop = signals.stop.clone();
    let session = Session::open(&out, || args.draft(plan, manifest, &out))?;
    let resume_hint = format!(
        "the finished rows are kept; go on with `satderby bench --resume --out {}`",
        out.display()
    );
    let mut dataset = display::run(session, &execution)
        .map_err(|error| anyhow::anyhow!("{error:#}; {resume_hint}"))?
        .stored_in(&out);
    if signals.was_received() {
        console::warn(format!("interrupted; {resume_hint}"));
    }
    signals.release();
    signals.pass_on();
    if let Some(column) = &args.by {
        selection::group(&mut dataset, column)?;
    }
    if !args.no_report {
        report::publish(&dataset, dataset.metric(None), &out)?;
    }
    report::warn_of_dead_counters(&dataset);
    let code = report::conclude(&dataset, &out, true)?;
    Ok(if is_done(&dataset, &out) { code } else { code.max(exit::ERROR) })
}

/// Whether the runs have all been made, or the budget has ended them with something to rank.
fn is_done(dataset: &Dataset, out: &Path) -> bool {
    let (manifest, rows) = (&dataset.manifests[0], &dataset.rows);
    let missing = missing_runs(&[(manifest, Shards::Only(manifest.shard))], rows);
    if missing.is_empty() && !rows.iter().any(|row| row.is_due) {
        return true;
    } else if !manifest.has_spent_budget() {
        return false;
    }
    let mut engines: HashMap<(&str, u64), usize> = HashMap::new();
    for row in rows {
        *engines.entry((&row.instance, row.seed)).or_default() += 1;
    }
    let needed = if manifest.shard.is_some() { 1 } else { manifest.experiment.engines.len() };
    let has_heat = engines.values().any(|&count| count >= needed);
    let remedy =
        format!("`satderby bench --resume --out {}` with a higher --budget goes on", out.display());
    match has_heat {
        true => console::progress_line(format!("The budget is spent; {remedy}.")),
        false => console::error(format!(
            "the budget was spent before any instance had all its runs; {remedy}"
        )),
    }
    has_heat
}

fn rehearse(args: &Args, plan: Plan, now: Manifest, out: Option<&Path>, jobs: usize) -> Ending {
    let size = format!(
        "{} x {} x {}{}",
        count(plan.sources.len(), "instance"),
        count(plan.specs.len(), "engine"),
        count(plan.experiment.seeds.len(), "seed"),
        plan.shard.map_or(String::new(), |shard| format!(", shard {shard}")),
    );
    let Experiment { timeout_s, cpu_timeout_s, .. } = plan.experiment;
    let draft = args.draft(plan, now, out.unwrap_or(Path::new(RESULTS)))?;
    out.map_or(Ok(()), |out| draft.check_room(out))?;
    let Rehearsal { runs, stored, downloads, worst_case, timing, failures, warnings, .. } =
        draft.rehearse(jobs, !args.slurm.slurm)?;
    report::list(warnings.into_iter(), console::warn);
    let failures = report::list(failures.into_iter(), console::error);
    console::print(format!(
        "{size}{}: {}\nWorst case: {} on {} ({timeout_s} s a run{})\nTimed: {}\n",
        if stored > 0 { format!(", less {stored} stored") } else { String::new() },
        count(runs, "run"),
        humantime::format_duration(Duration::from_secs(worst_case.as_secs_f64().ceil() as u64)),
        count(jobs, "core"),
        cpu_timeout_s.map_or(String::new(), |limit| format!(", or {limit} s of CPU time")),
        if timing == Some(Timing::Process) { "whole processes" } else { "solving alone" },
    ))?;
    if downloads > 0 {
        console::print(format!("To download: {}\n", count(downloads, "instance")))?;
    }
    Ok(if failures > 0 { exit::ERROR } else { exit::SUCCESS })
}

fn warn_of_oversubscription(args: &Args, plan: &Plan, jobs: usize) {
    if args.jobs.is_some_and(|asked| asked > jobs) {
        console::warn(format!("more jobs than cores would distort the times; using {jobs}"));
    }
    for spec in
        plan.specs.iter().filter(|spec| spec.threads().is_some_and(|threads| threads > jobs))
    {
        console::warn(format!(
            "{} is oversubscribed: it gets only {}",
            spec.label(),
            count(jobs, "core")
        ));
    }
}

fn submit(args: &Args, plan: &Plan, manifest: Manifest, out: &Path) -> Ending {
    let mut cluster = args.slurm.cluster(args.jobs);
    cluster.retry_crashed = args.retry_crashed;
    let submission = slurm::submit(plan, manifest, out, args.resume, &cluster)?;
    let shards = match &submission.arrays[..] {
        [] => "No shard has runs left".to_owned(),
        arrays => format!(
            "Submitted {} as job {}",
            count(submission.shards.len(), "shard"),
            arrays.join(", ")
        ),
    };
    let site = super::slurm::site(&submission);
    console::print(format!(
        "{shards}; job {} merges into {}{site}\n",
        submission.merge,
        out.display()
    ))?;
    Ok(exit::SUCCESS)
}
