//! `satderby tune`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use satderby_bench::{Execution, Request};
use satderby_check::Status;
use satderby_formats::typeset::count;
use satderby_formats::units::{parse_duration, parse_size};
use satderby_portfolio::Registry;
use satderby_report::statistics::{LEVEL, SignedRank};
use satderby_results::{Catalogue, Experiment, MANIFEST};
use satderby_tune::{SEARCH, Task, TuneEvent, Tuned, Tuner};

use super::selection::{BY_HELP, INSTANCES, SelectionArgs, check_column, group};
use super::{command_line, count_parser, fetch, new_results_folder, parse_metric, report};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;

/// Without `--timeout`, a run may take one part in so many of the budget.
const RUNS_IN_BUDGET: u32 = 100;
const MIN_TIMEOUT: Duration = Duration::from_secs(1);

/// Search an engine's options by racing, and judge the winner on instances held back
///
/// For example: satderby tune sets/ -e cdcl --budget 5m
#[derive(clap::Args)]
pub(crate) struct Args {
    /// At least 18 instances, in any form that bench takes. A third are held back
    #[arg(value_name = "PATH", required_unless_present = "resume")]
    paths: Vec<String>,

    /// The engine. An option with one value is fixed. Those with values a/b/c or a range, as 1..100
    /// or 0.0..1.0, are searched; if there are none, all other options of one of our engines are
    #[arg(short, long = "engine", value_name = "SPEC", required_unless_present = "resume")]
    engine: Option<String>,

    /// The wall time for all of it: 90, 5m, 8h. With --resume, a new total
    #[arg(long, value_name = "T", value_parser = parse_duration, required_unless_present = "resume")]
    budget: Option<Duration>,

    /// Where the search starts, and what the winner is judged against [default: the engine's defaults,
    /// or else each option's first value]
    #[arg(long, value_name = "OPTION=VALUE,...")]
    start: Option<String>,

    /// The cost to lower: wall, cpu, ticks, memory, conflicts or a counter [default: ticks; for an outside
    /// solver, wall]
    #[arg(long, value_parser = |word: &str| parse_metric(word).map(|_| word.to_owned()))]
    metric: Option<String>,

    /// Define an outside solver, as 'NAME=COMMAND {input}'; {OPTION} in it is an option of the spec
    #[arg(long = "solver", value_name = "NAME=COMMAND")]
    solvers: Vec<String>,

    /// Read a counter from what an outside solver prints, as for bench. Repeatable
    #[arg(long = "counter", value_name = "NAME=REGEX")]
    counters: Vec<String>,

    /// The wall time of each run [default: a hundredth of the budget, and at least 1]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,

    /// The processor time of each run, over all its threads and processes
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    cpu_timeout: Option<Duration>,

    /// Run an outside solver in its own temporary folder, and not in the working directory
    #[arg(long)]
    isolate: bool,

    /// The memory of each run: 512M, 4G [default: 4G]
    #[arg(long, value_name = "M", value_parser = parse_size)]
    memory: Option<u64>,

    /// How many cores to use [default: all]
    #[arg(short, long, value_name = "N", value_parser = count_parser())]
    jobs: Option<usize>,

    /// The seed of the search, of the choice of instances and of the runs [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Known answers, as `instance,expected` rows with paths relative to this file
    #[arg(long, value_name = "CSV")]
    expected: Option<String>,

    /// The result folder, which must be new or empty [default: a new one in results/]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Go on in --out. If the instances have moved, give their new place as PATH
    #[arg(long, requires = "out", conflicts_with_all = ["engine", "start", "metric", "seed"])]
    resume: bool,
    /// Download satlib: sets and the instances of .uri lists from this copy of their site
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,
    #[command(flatten)]
    selection: SelectionArgs,
    #[arg(long, value_name = "COLUMN", help = BY_HELP, help_heading = INSTANCES)]
    by: Option<String>,
}

impl Args {
    fn task(&self) -> Result<(Task, Experiment)> {
        let resumed = self.out.as_ref().filter(|_| self.resume);
        let mut task = resumed.map(|out| Task::read(out)).transpose()?.unwrap_or_default();
        let stored = resumed.map(|out| Request::read(&out.join(MANIFEST))).transpose()?;
        task.spec = self.engine.clone().unwrap_or(task.spec);
        task.start = self.start.clone().unwrap_or(task.start);
        task.metric = self.metric.clone().or(task.metric);
        task.budget_s = self.budget.map_or(task.budget_s, |budget| budget.as_secs_f64());
        let mut request = Request::default();
        request.sets.clone_from(&self.paths);
        request.solvers.clone_from(&self.solvers);
        request.counters.clone_from(&self.counters);
        let share = self
            .budget
            .filter(|_| !self.resume && self.cpu_timeout.is_none())
            .map(|budget| (budget / RUNS_IN_BUDGET).max(MIN_TIMEOUT));
        request.timeout = self.timeout.or(share);
        request.cpu_timeout = self.cpu_timeout;
        request.isolate = self.isolate;
        request.memory = self.memory;
        request.seed = self.seed;
        request.expected.clone_from(&self.expected);
        self.selection.add_to(&mut request)?;
        Ok((task, request.over(stored).map_err(Usage)?))
    }
}

pub(crate) fn run(args: &Args, registry: Registry) -> Ending {
    if let Some(out) = args.out.as_ref().filter(|out| !args.resume && out.join(MANIFEST).exists()) {
        bail!(
            "{} holds results, which are never overwritten; choose another --out, or go on with --resume",
            out.display()
        );
    }
    let (task, experiment) = args.task()?;
    let budget = task.budget_s;
    let registry = registry
        .with_solvers_in(&experiment.solvers, experiment.directory.as_deref())
        .map_err(Usage)?;
    let tuner = Tuner::new(task, registry).map_err(Usage)?.with_counters(&experiment.counters);
    check_column(args.by.as_deref(), &experiment)?;
    let mut plan =
        fetch::plan(experiment, vec![tuner.start().clone()], None, args.mirror.as_deref())?;
    Registry::unfilled_placeholders(&plan.specs).iter().for_each(console::warn);
    Tuner::check(&plan).map_err(Usage)?;
    plan.download()?;
    let mut execution = Execution::new(args.jobs);
    let manifest = plan.manifest(command_line(), execution.jobs);
    let out = args.out.clone().map_or_else(|| new_results_folder("tune-"), Ok)?;
    let signals = Signals::catch()?;
    execution.stop = signals.stop.clone();
    let bar = console::progress(budget as u64, "[{bar:30}] {pos}/{len} s  {wide_msg}");
    let warn = console::warn_once(&bar);
    let tuned = tuner.run(plan, manifest, &out, &execution, &|event| match event {
        TuneEvent::Spent(seconds) => bar.set_position(seconds as u64),
        TuneEvent::Best(spec) => bar.set_message(satderby_formats::printable(spec)),
        // An instance is read again in each race.
        TuneEvent::Warning(warning) => warn(warning),
        _ => {}
    });
    bar.finish_and_clear();
    let Some(tuned) = tuned? else {
        console::warn(format!(
            "interrupted; go on with `satderby tune --resume --out {}`",
            out.display()
        ));
        signals.release();
        signals.pass_on();
        return Ok(exit::ERROR);
    };
    signals.release();
    conclude(&tuned, args.by.as_deref(), &out)
}

fn conclude(tuned: &Tuned, by: Option<&str>, out: &Path) -> Ending {
    let Tuned { start, best, search, held_back, metric, .. } = tuned;
    let mut reported = held_back.clone().stored_in(out);
    by.map_or(Ok(()), |column| group(&mut reported, column))?;
    let ranking = report::write(&reported, *metric, out)?.ranking;
    let engines: std::collections::HashSet<&str> =
        search.rows.iter().map(|row| &*row.engine).collect();
    let effort = format!(
        "The search made {} of {} on {}, in {}.",
        count(search.rows.len(), "run"),
        count(engines.len(), "configuration"),
        count(Catalogue::new(&search.rows).instances(), "instance"),
        out.join(SEARCH).display()
    );
    let solved = |spec: &str| {
        held_back.rows.iter().filter(|row| *row.engine == *spec && row.is_solved()).count()
    };
    let advice = match tuned.verdict.as_ref().and_then(|verdict| verdict.winner.as_ref()) {
        _ if !search.rows.is_empty() && search.rows.iter().all(|row| row.status == Status::Memout) => {
            "Every run ran out of memory, so nothing is known; raise --memory, or take easier instances.".to_owned()
        }
        _ if !search.rows.iter().any(|row| row.is_solved()) => {
            "No run was solved, so nothing is known; raise --budget or --timeout, or take easier instances.".to_owned()
        }
        // A start that solves nothing may have no cost to compare, and is not one to keep.
        None if solved(start) == 0 && SignedRank::of(&vec![1.0; solved(best)]).p < LEVEL => {
            format!("The start solves none of the instances held back, and the winner {}. Use: {best}", solved(best))
        }
        _ if best == start => format!("No gain: nothing was surely better than the start. Keep: {start}"),
        Some(winner) if winner == best => format!("The gain holds on the instances held back. Use: {best}"),
        _ => format!("No gain: {best} won the races, but not on the instances held back. Keep: {start}"),
    };
    let advice = satderby_formats::printable(&advice);
    console::print(format!(
        "{effort}\nOn the instances held back:\n\n{}\n{advice}\n",
        ranking.to_terminal()
    ))?;
    report::list_failures(search, false);
    let alarms = report::list_alarms(search);
    let code = report::conclude(held_back, out, false)?;
    Ok(if alarms > 0 { exit::WRONG } else { code })
}
