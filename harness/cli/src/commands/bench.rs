//! `satderby bench`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use satderby_bench::slurm::{self, Cluster};
use satderby_bench::{
    Draft, Execution, Plan, Rehearsal, Request, RunEvent, Session, default_engines,
};
use satderby_fetch::Cache;
use satderby_formats::typeset::count;
use satderby_formats::units::{parse_count, parse_duration, parse_size};
use satderby_portfolio::Registry;
use satderby_report::Dataset;
use satderby_results::{Experiment, MANIFEST, Manifest, Shard, Shards, Timing, missing_runs};

use super::{
    EngineArgs, RESULTS, command_line, count_parser, fetch, new_results_folder, parse_specs, report,
};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;

/// Run every engine on every instance, cross-check, and write tables and charts
///
/// Each run is made in a worker process on a core of its own, and its row is stored at once.
/// Without -e it runs four CDCL heuristics, dpll, dp, truth-table and tableau; on SMT-LIB and
/// TPTP files, the engines for those.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files, folders, tar or zip archives, @LIST files, satlib:SET or generate:SPEC; or one
    /// experiment (.toml, or the manifest.json of earlier runs) [default: the built-in starter set]
    #[arg(value_name = "PATH")]
    paths: Vec<String>,

    /// A formula as one more instance, such as '(p -> q) & p & ~q'. Repeatable
    #[arg(long = "formula", value_name = "TEXT", allow_hyphen_values = true)]
    formulas: Vec<String>,

    #[command(flatten)]
    engines: EngineArgs,

    /// The wall time of each run: 10, 1.5s, 500ms, 2m [default: 10; for the starter set, 1]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,

    /// The processor time of each run, over all its threads and processes. Reports then rank by it,
    /// and --timeout is at least three times as much unless it is given
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    cpu_timeout: Option<Duration>,

    /// What the clock covers for our engines: a whole `process`, as for an outside solver, or `solving`
    /// alone [default: process if an outside solver takes part, else solving]
    #[arg(long, value_name = "process|solving")]
    timing: Option<Timing>,

    /// The memory of each run: 512M, 4G [default: 4G]
    #[arg(long, value_name = "M", value_parser = parse_size)]
    memory: Option<u64>,

    /// The deterministic work of each run, a limit that gives the same rows on any machine: 1e9, 20M
    #[arg(long, value_name = "N", value_parser = parse_count)]
    ticks: Option<u64>,

    /// How many cores to use [default: all]
    #[arg(short, long, value_name = "N", value_parser = count_parser())]
    jobs: Option<usize>,

    /// Run each engine with this many seeds, counting up from --seed [default: 1]
    #[arg(long, value_name = "N")]
    repeat: Option<u64>,

    /// The first seed [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Scramble each instance's variables, signs and order with this seed
    #[arg(long, value_name = "SEED")]
    shuffle: Option<u64>,

    /// Known answers, as `instance,expected` rows with paths relative to this file
    #[arg(long, value_name = "CSV")]
    expected: Option<String>,

    /// Log and check a proof for each unsatisfiable answer, and count no satisfiable without a model
    #[arg(long)]
    verify: bool,

    /// Treat warnings about an instance as errors
    #[arg(long)]
    strict: bool,

    /// Skip the rest of a family for an engine after this many timeouts in a row
    #[arg(long, value_name = "N")]
    give_up: Option<u32>,

    /// Read a counter from what outside solvers print: 'flips=c flips: (\d+)'. Repeatable
    #[arg(long = "counter", value_name = "NAME=REGEX")]
    counters: Vec<String>,

    /// Keep what each run prints, in output/
    #[arg(long)]
    keep_output: bool,

    /// Run each outside solver in its own temporary folder, and not in the working directory
    #[arg(long)]
    isolate: bool,

    /// The result folder, which must be new or empty [default: a new one in results/]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Make only the runs that --out (or else the latest folder in results/) lacks. If the
    /// instances have moved, give their new place as PATH
    #[arg(long, group = "again")]
    resume: bool,

    /// Add engines, instances or seeds to --out (or else the latest folder in results/), and make only
    /// the new runs. A higher --timeout, --cpu-timeout or --ticks makes again the runs that met the old
    /// one, and another --timing those of our engines
    #[arg(long, group = "again", conflicts_with_all = ["slurm", "shard"])]
    extend: bool,

    /// With --resume or --extend, also make again the runs that crashed
    #[arg(long, requires = "again")]
    retry_crashed: bool,

    /// Print the number of runs to make and their worst-case time, and stop. Reads each instance, tries
    /// each outside solver on a trivial one, and exits with 1 if any would fail
    #[arg(long)]
    dry_run: bool,

    /// Do not confine each run to its own cores
    #[arg(long)]
    no_pin: bool,

    /// Write only runs.csv and manifest.json
    #[arg(long)]
    no_report: bool,

    /// Download satlib: sets from this copy of the site
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,

    /// Make only part I of N of the runs; `satderby merge` joins the parts
    #[arg(long, value_name = "I/N", help_heading = "Many machines")]
    shard: Option<Shard>,

    #[command(flatten, next_help_heading = "Many machines")]
    slurm: SlurmArgs,
}

#[derive(clap::Args)]
struct SlurmArgs {
    /// Submit the shards to Slurm as a job array, with the merge after it
    #[arg(long, conflicts_with = "shard")]
    slurm: bool,

    /// How many shards to submit [default: 16]
    #[arg(long, value_name = "N", requires = "slurm", value_parser = count_parser())]
    shards: Option<usize>,

    /// The Slurm partition
    #[arg(long, value_name = "NAME", requires = "slurm")]
    partition: Option<String>,

    /// The Slurm account
    #[arg(long, value_name = "NAME", requires = "slurm")]
    account: Option<String>,

    /// Any other option for sbatch, such as --sbatch=--qos=long. Repeatable
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

impl Args {
    /// Flags come first, then an experiment file, then what a resumed folder was started with.
    fn experiment(&self, stored: Option<Experiment>) -> Result<Experiment> {
        let (files, mut sets): (Vec<String>, Vec<String>) =
            self.paths.iter().cloned().partition(|path| Request::is_file(path));
        sets.extend(self.formulas.iter().map(|text| format!("formula:{text}")));
        if self.extend && !files.is_empty() {
            bail!(Usage("--extend takes sets and flags, not an experiment file".to_owned()));
        }
        let base = match &files[..] {
            [] => stored,
            [file] => Some(Request::read(Path::new(file))?),
            _ => bail!(Usage("give one experiment file at a time".to_owned())),
        };
        let mut request = Request::default();
        request.sets = sets;
        request.engines = self.engines.engines.clone();
        request.solvers = self.engines.solvers.clone();
        request.timeout = self.timeout;
        request.cpu_timeout = self.cpu_timeout;
        request.timing = self.timing;
        request.isolate = self.isolate;
        request.memory = self.memory;
        request.ticks = self.ticks;
        request.seed = self.seed;
        request.repeat = self.repeat;
        request.shuffle = self.shuffle;
        request.verify = self.verify;
        request.strict = self.strict;
        request.give_up = self.give_up;
        request.expected.clone_from(&self.expected);
        request.counters.clone_from(&self.counters);
        request.keep_output = self.keep_output;
        if let Some(warning) =
            base.as_ref().filter(|_| !self.extend).and_then(|base| request.seed_conflict(base))
        {
            console::warn(warning);
        }
        let experiment = match base {
            Some(stored) if self.extend => request.added_to(stored),
            _ => request.over(base),
        };
        Ok(experiment.map_err(Usage)?)
    }

    /// What is to be done in `out`. Prints the warnings about that.
    fn draft(&self, plan: Plan, now: Manifest, out: &Path) -> Result<Draft> {
        let mut draft = if self.extend {
            Draft::extend(plan, now, out)?
        } else if self.resume {
            Draft::resume(plan, now, out)?
        } else {
            Draft::start(plan, now)
        };
        if self.retry_crashed {
            draft.retry_crashed();
        }
        draft.conflicts().iter().for_each(console::warn);
        Ok(draft)
    }
}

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
    let mut plan = Plan::new(experiment, specs, shard, &|set| {
        fetch::archive(set, &Cache::of_user(args.mirror.as_deref())?)
    })?;
    if !has_choice {
        plan.set_specs(parse_specs(registry, &default_engines(&plan.sources), &[], None)?)?;
    }
    plan.warnings.iter().for_each(console::warn);
    let mut execution = Execution::new(args.jobs);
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
    let dataset = run_with_progress(session, &execution)
        .map_err(|error| anyhow::anyhow!("{error:#}; {resume_hint}"))?;
    if signals.was_received() {
        console::warn(format!("interrupted; {resume_hint}"));
    }
    signals.release();
    signals.pass_on();
    if !args.no_report {
        report::publish(&dataset, dataset.metric(None), &out)?;
    }
    let code = report::conclude(&dataset, &out, true)?;
    let is_incomplete = dataset.rows.iter().any(|row| row.is_due)
        || !missing_runs(&[(&dataset.manifests[0], Shards::Only(shard))], &dataset.rows).is_empty();
    Ok(if is_incomplete { code.max(exit::ERROR) } else { code })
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
    let Rehearsal { runs, stored, worst_case, timing, failures, warnings, .. } =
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

fn run_with_progress(session: Session, execution: &Execution) -> Result<Dataset> {
    let bar = console::progress(
        session.missing() as u64,
        "[{bar:30}] {pos}/{len} runs, {elapsed} gone, ETA {eta}  {wide_msg}",
    );
    let outcome = session.run(execution, &|event| match event {
        RunEvent::Warning(warning) => bar.suspend(|| console::warn(warning)),
        RunEvent::Row(row) => {
            bar.set_message(satderby_formats::printable(&row.family));
            bar.inc(1);
        }
        _ => bar.inc(1),
    });
    bar.finish_and_clear();
    outcome.map(|(manifest, rows)| Dataset::new(manifest, rows))
}

fn submit(args: &Args, plan: &Plan, manifest: Manifest, out: &Path) -> Ending {
    let mut cluster = Cluster::default();
    cluster.shards = args.slurm.shards;
    cluster.jobs = args.jobs;
    cluster.retry_crashed = args.retry_crashed;
    cluster.warn = Some(|warning| console::warn(warning));
    cluster.options.extend(args.slurm.partition.iter().map(|name| format!("--partition={name}")));
    cluster.options.extend(args.slurm.account.iter().map(|name| format!("--account={name}")));
    cluster.options.extend(args.slurm.sbatch.iter().cloned());
    let submission = slurm::submit(plan, manifest, out, args.resume, &cluster)?;
    let shards = match &submission.arrays[..] {
        [] => "No shard has runs left".to_owned(),
        arrays => format!(
            "Submitted {} as job {}",
            count(submission.shards.len(), "shard"),
            arrays.join(", ")
        ),
    };
    let site = submission.cluster.map_or(String::new(), |name| format!(" (on cluster {name})"));
    console::print(format!(
        "{shards}; job {} merges into {}{site}\n",
        submission.merge,
        out.display()
    ))?;
    Ok(exit::SUCCESS)
}
