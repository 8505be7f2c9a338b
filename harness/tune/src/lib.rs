//! Tuning: race configurations on some instances, and judge the winner on the others.
//!
//! The runs are two result folders: the one that is named has those on the instances held back, and
//! [`SEARCH`] in it those of the races. To resume, the search is made again from the stored rows.

mod failure;
mod range;
mod search;
mod space;
mod task;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail};
use satderby_bench::{Execution, Executor, Plan, RunEvent, Trial};
use satderby_core::Rng;
use satderby_formats::Source;
use satderby_portfolio::{Registry, Spec};
use satderby_report::{Dataset, Quantity, Verdict};
use satderby_results::{Manifest, Row};

use search::{FIRST_TEST, Track};
use space::Space;
pub use task::Task;

/// The folder of the races' runs.
pub const SEARCH: &str = "search";

/// One instance in so many is held back.
const HELD_BACK: usize = 3;
/// The signed-rank test can tell nothing from fewer instances.
const MIN_HELD_BACK: usize = 6;
/// So many of those held back are run even past the budget.
const MIN_JUDGED: usize = 12;
/// At most this share of the budget is kept for them.
const MAX_RESERVE: f64 = 0.25;
/// What a run takes beside solving, in seconds.
const RUN_OVERHEAD: f64 = 0.02;
/// If the instances are few, each is raced with up to so many seeds.
const MAX_SEEDS: usize = 10;

/// News for a progress display.
#[derive(Debug)]
#[non_exhaustive]
pub enum TuneEvent<'a> {
    /// So many seconds of the budget are gone.
    Spent(f64),
    /// The search has a new best.
    Best(&'a str),
    /// A flaw in an instance or in the conditions.
    Warning(&'a str),
}

/// How it ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Tuned {
    /// The spec that it started from.
    pub start: String,
    /// The spec that won the races, which may be the start.
    pub best: String,
    /// The paired test of the two on the instances held back.
    pub verdict: Option<Verdict>,
    /// Their runs on those instances.
    pub held_back: Dataset,
    /// The runs of the races.
    pub search: Dataset,
    /// The cost that was tuned.
    pub metric: Quantity,
}

/// A task whose spec has been understood.
pub struct Tuner {
    task: Task,
    registry: Registry,
    space: Space,
    start: Spec,
    metric: Quantity,
}

/// The positions of the instances to race on and of those held back, each with its share of every
/// family and in an order drawn from `seed`.
fn split(sources: &[Source], seed: u64) -> [Vec<usize>; 2] {
    let mut rng = Rng::new(seed);
    let mut families: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (position, source) in sources.iter().enumerate() {
        families.entry(&source.family).or_default().push(position);
    }
    let mut parts = [Vec::new(), Vec::new()];
    for members in families.values_mut() {
        rng.shuffle(members);
    }
    for (turn, position) in families.into_values().flatten().enumerate() {
        parts[usize::from(turn % HELD_BACK == 0)].push(position);
    }
    for part in &mut parts {
        rng.shuffle(part);
    }
    parts
}

/// A tuner at work in its folder.
struct Work<'a> {
    tuner: &'a Tuner,
    task: Task,
    folder: &'a Path,
    execution: &'a Execution,
    observer: &'a (dyn Fn(TuneEvent<'_>) + Sync),
    /// When the time spent was last counted.
    counted: Instant,
    races: Executor,
    training: Vec<usize>,
    held_back: Vec<usize>,
    seed: u64,
}

impl Tuner {
    /// The error says what is wrong with the task's spec, start or metric.
    pub fn new(task: Task, registry: Registry) -> Result<Self, String> {
        let space = Space::new(&registry, &task.spec, &task.start)?;
        let start = registry.parse(&space.spec(&space.start))?.remove(0);
        let is_outside = start.solver().is_some();
        let metric = task
            .metric
            .as_deref()
            .map_or(if is_outside { Quantity::WALL } else { Quantity::TICKS }, Quantity::named);
        if is_outside && metric == Quantity::TICKS {
            return Err("an outside solver has no ticks; choose another --metric".to_owned());
        }
        Ok(Self { task, registry, space, start, metric })
    }

    /// The configuration that the search starts from.
    pub fn start(&self) -> &Spec {
        &self.start
    }

    /// Lets a counter named `memory`, if `counters` define one, come before the metric of that name.
    #[doc(hidden)]
    pub fn with_counters(mut self, counters: &[String]) -> Self {
        if self.metric == Quantity::MEMORY
            && counters.iter().any(|text| text.starts_with("memory="))
        {
            self.metric = Quantity::Counter("memory");
        }
        self
    }

    /// Whether `plan` has enough instances to hold some back.
    pub fn check(plan: &Plan) -> Result<(), String> {
        match (plan.sources.len(), HELD_BACK * MIN_HELD_BACK) {
            (given, least) if given < least => Err(format!(
                "tuning needs {least} instances, to judge on a third of them, not {given}; add more"
            )),
            _ => Ok(()),
        }
    }

    /// Starts in `folder`, or goes on there. `plan` has the instances, the limits and [`Tuner::start`].
    /// Returns `None` if it is stopped. It is an error if every run fails, and not for a limit.
    pub fn run(
        &self,
        plan: Plan,
        manifest: Manifest,
        folder: &Path,
        execution: &Execution,
        observer: &(dyn Fn(TuneEvent<'_>) + Sync),
    ) -> Result<Option<Tuned>> {
        Self::check(&plan).map_err(|error| anyhow!(error))?;
        let seed = plan.experiment.seeds[0];
        let mut judging = Executor::open(plan.clone(), manifest.clone(), folder)?;
        let task = Task { best: None, ..self.task.clone() };
        task.write(folder)?;
        let races = Executor::open(plan, manifest, &folder.join(SEARCH))?;
        let [training, held_back] = split(races.sources(), seed);
        let mut work = Work {
            tuner: self,
            task,
            folder,
            execution,
            observer,
            counted: Instant::now(),
            races,
            training,
            held_back,
            seed,
        };
        let best = search::search(&self.space, seed, &mut work)?;
        let best = work.parse(&best)?;
        if !work.is_stopped() {
            failure::check(work.races.rows())?;
        }
        let mut finalists = vec![self.start.clone(), best.clone()];
        finalists.dedup_by(|a, b| a.label() == b.label());
        work.judge(&mut judging, &finalists)?;
        if work.is_stopped() {
            return Ok(None);
        }
        // A budget may be too small for any race.
        if work.races.rows().is_empty() {
            failure::check(judging.rows())?;
            judging.rows().iter().try_for_each(|row| work.cost_of(row).map(drop))?;
        }
        let (start, best) = (self.start.label().to_owned(), best.label().to_owned());
        Task { best: Some(best.clone()), ..work.task }.write(folder)?;
        let [search, held_back] = [work.races, judging].map(|trials| trials.close(execution));
        let ((races, search_rows), (manifest, mut rows)) = (search?, held_back?);
        // The winner under an earlier, smaller budget has rows too.
        rows.retain(|row| [&start, &best].iter().any(|spec| ***spec == *row.engine));
        let (search, held_back) = (Dataset::new(races, search_rows), Dataset::new(manifest, rows));
        let verdict = Verdict::of(&held_back, self.metric);
        Ok(Some(Tuned { start, best, verdict, held_back, search, metric: self.metric }))
    }
}

impl Work<'_> {
    fn parse(&self, spec: &str) -> Result<Spec> {
        Ok(self.tuner.registry.parse(spec).map_err(|error| anyhow!(error))?.remove(0))
    }

    fn is_stopped(&self) -> bool {
        self.execution.stop.load(Ordering::Relaxed)
    }

    fn count_time(&mut self) -> Result<()> {
        self.task.spent_s +=
            std::mem::replace(&mut self.counted, Instant::now()).elapsed().as_secs_f64();
        (self.observer)(TuneEvent::Spent(self.task.spent_s));
        Ok(self.task.write(self.folder)?)
    }

    fn relay(observer: &(dyn Fn(TuneEvent<'_>) + Sync)) -> impl Fn(RunEvent<'_>) + Sync {
        move |event| {
            if let RunEvent::Warning(warning) = event {
                observer(TuneEvent::Warning(warning));
            }
        }
    }

    /// The time that the instances held back will take, if the winner is no faster than the start.
    fn reserve(&self) -> f64 {
        let runs = self.races.rows().iter().filter(|row| *row.engine == *self.tuner.start.label());
        let (count, seconds) = runs
            .fold((0f64, 0.0), |(count, sum), row| (count + 1.0, sum + row.wall_s + row.load_s));
        let each = seconds / count.max(1.0) + RUN_OVERHEAD;
        (2.0 * each * self.held_back.len() as f64 / self.execution.jobs as f64)
            .min(MAX_RESERVE * self.task.budget_s)
    }

    fn judge(&mut self, judging: &mut Executor, finalists: &[Spec]) -> Result<()> {
        let (held_back, step) = (self.held_back.clone(), 2 * self.execution.jobs);
        for (index, instances) in held_back.chunks(step).enumerate() {
            if self.is_stopped()
                || (index * step >= MIN_JUDGED && self.task.spent_s >= self.task.budget_s)
            {
                break;
            }
            let mut trials: Vec<Trial<'_>> = Vec::new();
            for (turn, &instance) in instances.iter().enumerate() {
                // They take turns at paying for cold caches.
                let in_turn = finalists.iter().cycle().skip(turn).take(finalists.len());
                trials.extend(in_turn.map(|spec| (instance, spec, self.seed)));
            }
            judging.make(&trials, self.execution, &Self::relay(self.observer))?;
            self.count_time()?;
        }
        Ok(())
    }

    fn trials<'a>(&self, block: usize, specs: &'a [Spec]) -> Vec<Trial<'a>> {
        let (pass, position) = (block / self.training.len(), block % self.training.len());
        specs
            .iter()
            .map(|spec| (self.training[position], spec, self.seed.wrapping_add(pass as u64)))
            .collect()
    }

    fn cost(&self, trial: Trial<'_>) -> Result<f64> {
        let name = &self.races.sources()[trial.0].name;
        if let Some(row) = self.races.rows().iter().rfind(|row| row.is_unreadable()) {
            bail!("{}", row.detail);
        }
        self.cost_of(self.races.row(trial).with_context(|| format!("a run on {name} was lost"))?)
    }

    fn cost_of(&self, row: &Row) -> Result<f64> {
        let metric = self.tuner.metric;
        match metric.of(row) {
            _ if !row.is_solved() => Ok(f64::INFINITY),
            Some(cost) => Ok(cost.max(metric.floor())),
            None => bail!(
                "{} does not measure `{}` on {}; choose another --metric{}",
                row.engine,
                self.task.metric.as_deref().unwrap_or_default(),
                row.instance,
                if self.tuner.start.solver().is_some() {
                    ", or give a --counter that matches its output"
                } else {
                    ""
                }
            ),
        }
    }
}

impl Track for Work<'_> {
    fn blocks(&self) -> usize {
        MAX_SEEDS * self.training.len()
    }

    fn costs(&mut self, block: usize, specs: &[&str]) -> Result<Option<Vec<f64>>> {
        let specs = specs.iter().map(|spec| self.parse(spec)).collect::<Result<Vec<_>>>()?;
        let trials = self.trials(block, &specs);
        let missing = trials.iter().filter(|&&trial| self.races.row(trial).is_none()).count();
        if missing > 0 {
            if self.task.spent_s + self.reserve() >= self.task.budget_s {
                return Ok(None);
            }
            // Cores that one block would leave idle start on the next.
            let blocks = (block..self.blocks()).take(self.execution.jobs.div_ceil(missing));
            let mut ahead: Vec<Trial<'_>> =
                blocks.flat_map(|block| self.trials(block, &specs)).collect();
            Rng::new(block as u64).shuffle(&mut ahead);
            self.races.make(&ahead, self.execution, &Self::relay(self.observer))?;
            self.count_time()?;
        }
        if self.is_stopped() {
            return Ok(None);
        }
        let costs = trials.into_iter().map(|trial| self.cost(trial)).collect::<Result<_>>()?;
        // One configuration or instance may fail where the others do not, so several have had their turn.
        if block + 1 == FIRST_TEST {
            failure::check(self.races.rows())?;
        }
        Ok(Some(costs))
    }

    fn announce(&mut self, best: &str) {
        (self.observer)(TuneEvent::Best(best));
    }
}
