//! What the flags and `satderby.toml` say together.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use satderby_bench::{ExperimentFile, Request, defined_name};
use satderby_portfolio::INSTRUCTIONS;
use satderby_regress::Rules;
use satderby_report::compare::Criteria;
use satderby_report::{Metric, Quantity};
use satderby_results::{Experiment, Timing};
use satderby_system::InstructionCounter;

use super::Args;
use crate::commands::parse_metric;
use crate::exit::Usage;

const FILE: &str = "satderby.toml";
const DEFAULT_BUDGET: Duration = Duration::from_secs(600);
/// Without a limit, a run may take one part in so many of the budget, within these seconds. A version
/// that hangs can then be caught in the ten pairs that it takes.
const RUNS_IN_BUDGET: u32 = 20;
const TIMEOUTS: [u64; 2] = [1, 10];

/// A command, with the folder in which its relative paths start.
pub(super) type Written<T> = (T, PathBuf);

pub(super) struct Settings {
    /// Its solvers run in the working directory, and its engines say nothing.
    pub(super) experiment: Experiment,
    /// Those that were named; if none, the solvers that were defined.
    pub(super) engines: Vec<String>,
    pub(super) solvers: Written<Vec<String>>,
    pub(super) build: Written<Option<String>>,
    pub(super) program: Written<Option<String>>,
    pub(super) base: Option<String>,
    pub(super) rules: Rules,
    pub(super) budget: Duration,
}

/// The nearest one in the working directory or above it, up to the top of the repository.
fn find_file() -> Option<PathBuf> {
    let here = std::env::current_dir().ok()?;
    let top = here.ancestors().position(|folder| folder.join(".git").exists()).unwrap_or(0);
    let above = |steps| std::iter::repeat_n("..", steps).chain([FILE]).collect::<PathBuf>();
    (0..=top).map(above).find(|file| file.is_file())
}

fn names(solvers: &[String]) -> Vec<String> {
    solvers.iter().map(|solver| defined_name(solver).to_owned()).collect()
}

impl Settings {
    pub(super) fn new(args: &Args) -> Result<Self> {
        let (files, sets): (Vec<String>, _) =
            args.paths.iter().cloned().partition(|path| Request::is_file(path));
        let path = match &files[..] {
            [] => find_file(),
            [file] if file.to_lowercase().ends_with(".toml") => Some(file.into()),
            _ => bail!(Usage("give one .toml file at a time, and no manifest".to_owned())),
        };
        let mut file =
            path.as_deref().map(ExperimentFile::for_regress).transpose()?.unwrap_or_default();
        let folder = path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let written =
            |is_flag: bool| Path::new(".").join(if is_flag { Path::new("") } else { folder });
        let budget = args.budget.or(file.request.budget.take()).unwrap_or(DEFAULT_BUDGET);

        let mut request = args.runs.request();
        (request.sets, request.timeout) = (sets, args.timeout);
        request.solvers.clone_from(&args.engines.solvers);
        let limits = |it: &Request| it.timeout.or(it.cpu_timeout).is_some() || it.ticks.is_some();
        // A history's stored runs are used again only under the same limit, whatever the budget.
        if !limits(&request) && !limits(&file.request) && args.history.is_none() {
            let [least, most] = TIMEOUTS.map(Duration::from_secs);
            request.timeout = Some((budget / RUNS_IN_BUDGET).clamp(least, most));
        }
        if request.sets.is_empty() && file.request.sets.is_empty() {
            bail!(Usage(format!(
                "give the instances, as PATH or as `sets` in a {FILE} in the repository"
            )));
        }
        let named =
            [args.engines.engines.clone(), names(&request.solvers), file.request.engines.clone()];
        let engines = named.into_iter().find(|engines| !engines.is_empty());
        let solvers = match request.solvers.is_empty() {
            true => (file.request.solvers.clone(), written(false)),
            false => (request.solvers.clone(), written(true)),
        };
        let stored = path.is_some().then(|| file.request.written_in(folder).over(None)).transpose();
        let mut experiment = stored.and_then(|stored| request.over(stored)).map_err(Usage)?;
        experiment.shuffles_by_seed = !args.no_shuffle && !file.no_shuffle;

        let metric = file.metric.as_deref().map(parse_metric).transpose();
        let metric = metric.map_err(|remedy| Usage(format!("`metric` in {FILE}: {remedy}")))?;
        let metric = settle(args.metric.or(metric).unwrap_or(Quantity::CPU), &mut experiment)?;
        let threshold = args.threshold.or(file.threshold).unwrap_or(Criteria::default().threshold);
        Ok(Self {
            rules: Rules { metric, threshold, ticks: experiment.ticks },
            engines: engines.unwrap_or_else(|| names(&solvers.0)),
            solvers,
            build: (args.build.clone().or(file.build), written(args.build.is_some())),
            program: (args.program.clone().or(file.program), written(args.program.is_some())),
            base: args.base.clone().or(file.base),
            experiment,
            budget,
        })
    }

    /// The name of the metric, if only an engine or a solver that satderby knows could have it.
    pub(super) fn undefined_counter(&self) -> Option<&'static str> {
        let is_counter =
            matches!(self.rules.metric, Quantity::Counter(_) | Quantity::Metric(Metric::Conflicts));
        let name = self.rules.metric.name();
        let is_counted = self.experiment.counts_instructions || is_defined(&self.experiment, name);
        (is_counter && !is_counted).then_some(name)
    }
}

fn is_defined(experiment: &Experiment, counter: &str) -> bool {
    experiment.counters.iter().any(|definition| defined_name(definition) == counter)
}

/// What `metric` means. A counter that the user defines comes first, and instructions must be asked for.
fn settle(metric: Quantity, experiment: &mut Experiment) -> Result<Quantity> {
    if metric == Quantity::MEMORY && is_defined(experiment, "memory") {
        return Ok(Quantity::Counter("memory"));
    } else if metric == Quantity::Counter(INSTRUCTIONS) && !is_defined(experiment, INSTRUCTIONS) {
        if let Err(cause) = InstructionCounter::check() {
            bail!(
                "instructions cannot be counted here: {cause}; use --metric cpu, ticks or a --counter"
            );
        }
        (experiment.counts_instructions, experiment.timing) = (true, Some(Timing::Process));
    }
    Ok(metric)
}
