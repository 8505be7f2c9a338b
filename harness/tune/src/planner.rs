//! The planner of `tune`: which runs the races and the final test need, and what the budget allows.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail};
use satderby_bench::{Execution, Executor, RunEvent, Trial};
use satderby_core::Rng;
use satderby_portfolio::Spec;
use satderby_results::Row;

use crate::search::{Evaluator, FIRST_TEST};
use crate::{Task, TuneEvent, Tuner, failure};

/// So many of those held back are run even past the budget.
const MIN_JUDGED: usize = 12;
/// At most this share of the budget is kept for them.
const MAX_RESERVE: f64 = 0.25;
/// What a run takes beside solving, in seconds.
const RUN_OVERHEAD: f64 = 0.02;
/// If the instances are few, each is raced with up to so many seeds.
const MAX_SEEDS: usize = 10;

/// A tuner at work in its folder.
pub(crate) struct Planner<'a> {
    pub(crate) tuner: &'a Tuner,
    pub(crate) task: Task,
    pub(crate) folder: &'a Path,
    pub(crate) execution: &'a Execution,
    pub(crate) observer: &'a (dyn Fn(TuneEvent<'_>) + Sync),
    /// When the time spent was last counted.
    pub(crate) counted: Instant,
    pub(crate) races: Executor,
    pub(crate) training: Vec<usize>,
    pub(crate) held_back: Vec<usize>,
    pub(crate) seed: u64,
}

impl Planner<'_> {
    pub(crate) fn parse(&self, spec: &str) -> Result<Spec> {
        Ok(self.tuner.registry.parse(spec).map_err(|error| anyhow!(error))?.remove(0))
    }

    pub(crate) fn is_stopped(&self) -> bool {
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

    pub(crate) fn judge(&mut self, judging: &mut Executor, finalists: &[Spec]) -> Result<()> {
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

    pub(crate) fn cost_of(&self, row: &Row) -> Result<f64> {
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

impl Evaluator for Planner<'_> {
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
