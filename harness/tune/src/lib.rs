//! Tuning: race configurations on some instances, and judge the winner on the others.
//!
//! The runs are two result folders: the one that is named has those on the instances held back, and
//! [`SEARCH`] in it those of the races. To resume, the search is made again from the stored rows.

mod failure;
mod planner;
mod range;
mod search;
mod space;
mod task;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, anyhow};
use satderby_bench::{Execution, Executor, Plan};
use satderby_core::Rng;
use satderby_formats::Source;
use satderby_portfolio::{Registry, Spec};
use satderby_report::{Dataset, Quantity, Verdict};
use satderby_results::Manifest;

use planner::Planner;
use space::Space;
pub use task::Task;

/// The folder of the races' runs.
pub const SEARCH: &str = "search";

/// One instance in so many is held back.
const HELD_BACK: usize = 3;
/// The signed-rank test can tell nothing from fewer instances.
const MIN_HELD_BACK: usize = 6;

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
        let mut planner = Planner {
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
        let best = search::search(&self.space, seed, &mut planner)?;
        let best = planner.parse(&best)?;
        if !planner.is_stopped() {
            failure::check(planner.races.rows())?;
        }
        let mut finalists = vec![self.start.clone(), best.clone()];
        finalists.dedup_by(|a, b| a.label() == b.label());
        planner.judge(&mut judging, &finalists)?;
        if planner.is_stopped() {
            return Ok(None);
        }
        // A budget may be too small for any race.
        if planner.races.rows().is_empty() {
            failure::check(judging.rows())?;
            judging.rows().iter().try_for_each(|row| planner.cost_of(row).map(drop))?;
        }
        let (start, best) = (self.start.label().to_owned(), best.label().to_owned());
        Task { best: Some(best.clone()), ..planner.task }.write(folder)?;
        let [search, held_back] = [planner.races, judging].map(|trials| trials.close(execution));
        let ((races, search_rows), (manifest, mut rows)) = (search?, held_back?);
        // The winner under an earlier, smaller budget has rows too.
        rows.retain(|row| [&start, &best].iter().any(|spec| ***spec == *row.engine));
        let (search, held_back) = (Dataset::new(races, search_rows), Dataset::new(manifest, rows));
        let verdict = Verdict::of(&held_back, self.metric);
        Ok(Some(Tuned { start, best, verdict, held_back, search, metric: self.metric }))
    }
}
