//! Making the runs on this machine.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use satderby_bench::{Execution, Executor, Plan, RunEvent, Turn, slurm};
use satderby_check::Status;
use satderby_formats::Instance;
use satderby_results::{Manifest, Row};

use crate::conquest::{Conquest, all_rows};
use crate::folder::{MODEL, PARCELS, SHARDS, Terms};
use crate::formulas::{simplify, store_input};
use crate::planner::{Planner, Progress};
use crate::tree::ROOT;

/// How often the deadline is looked at.
const WATCH_PERIOD: Duration = Duration::from_millis(20);
/// How often progress is told, and a shared file system is asked for news.
pub(crate) const NEWS_PERIOD: Duration = Duration::from_secs(1);

/// News for a display.
pub enum ConquerEvent<'a> {
    /// About once a second.
    Progress(Progress),
    /// A flaw in the conditions.
    Warning(&'a str),
}

/// The means for a spell of work.
pub struct Shift<'a> {
    /// The cores, and the flag that stops them. The end of the work may set that too.
    pub execution: &'a Execution,
    /// When to stop.
    pub deadline: Option<Instant>,
    /// Hears the news.
    pub observer: &'a (dyn Fn(ConquerEvent<'_>) + Sync),
}

impl Shift<'_> {
    pub(crate) fn is_over(&self) -> bool {
        self.execution.stop.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Stops the runs at the deadline, or when another process has found a model, until `is_done`.
    fn watch(&self, model: &Path, is_done: impl Fn() -> bool) {
        let mut last_look = Instant::now();
        while !is_done() {
            let looks = last_look.elapsed() >= NEWS_PERIOD;
            if self.is_over() || (looks && model.exists()) {
                return self.execution.stop.store(true, Ordering::Relaxed);
            } else if looks {
                last_look = Instant::now();
            }
        }
    }

    /// Makes the runs that `next` chooses, until it has no more or a model is found.
    pub(crate) fn follow(
        &self,
        executor: &mut Executor,
        planner: &mut Planner,
        mut next: impl FnMut(&mut Planner) -> Result<Option<Turn>> + Send,
    ) -> Result<()> {
        let (stop, model) = (&self.execution.stop, planner.folder.join(MODEL));
        let (mut taken, mut last_news, mut failure) =
            (executor.rows().len(), Instant::now(), Ok(()));
        let mut take = |planner: &mut Planner, rows: &[Row]| {
            for row in &rows[std::mem::replace(&mut taken, rows.len())..] {
                stop.fetch_or(row.status == Status::Sat, Ordering::Relaxed);
                planner.take(row)?;
            }
            Ok(())
        };
        let mut turns = |rows: &[Row]| {
            if last_news.elapsed() >= NEWS_PERIOD {
                (self.observer)(ConquerEvent::Progress(planner.progress()));
                last_news = Instant::now();
            }
            take(planner, rows).and_then(|()| next(planner)).unwrap_or_else(|error| {
                failure = Err(error);
                stop.store(true, Ordering::Relaxed);
                None
            })
        };
        let was_killed = AtomicBool::new(false);
        let observer = |event: RunEvent<'_>| match event {
            RunEvent::Warning(warning) => (self.observer)(ConquerEvent::Warning(warning)),
            RunEvent::Dropped => {
                was_killed.store(!stop.swap(true, Ordering::Relaxed), Ordering::Relaxed)
            }
            _ => {}
        };
        std::thread::scope(|scope| {
            let (_working, ended) = channel::<()>();
            let is_done =
                move || ended.recv_timeout(WATCH_PERIOD) != Err(RecvTimeoutError::Timeout);
            scope.spawn(|| self.watch(&model, is_done));
            executor.take_turns(&mut turns, self.execution, &observer)
        })?;
        failure.and_then(|()| take(planner, executor.rows()))?;
        planner.drop_running();
        if was_killed.into_inner() {
            bail!("a worker was killed from outside");
        }
        Ok(())
    }
}

/// A conquest whose folder this process alone is writing.
pub struct Campaign {
    pub(crate) executor: Executor,
    pub(crate) plan: Plan,
    /// What is known so far.
    pub conquest: Conquest,
}

impl Campaign {
    /// Starts in `folder` with `instance`, or goes on there with the rows of any tasks. `None` if the shift
    /// is over before the simplification is.
    pub fn open(
        plan: Plan,
        now: Manifest,
        folder: &Path,
        instance: Option<&Instance>,
        mut terms: Terms,
        shift: &Shift<'_>,
    ) -> Result<Option<Self>> {
        slurm::ensure_ended(folder)?;
        let executor = Executor::for_cubes(plan.clone(), now, folder, || all_rows(folder))?;
        for gathered in [SHARDS, PARCELS] {
            _ = std::fs::remove_dir_all(folder.join(gathered));
        }
        slurm::forget_jobs(folder);
        if let Some(instance) = instance {
            store_input(folder, instance, &mut terms)?;
        }
        terms.write(folder)?;
        if terms.simplified_hash.is_none() {
            simplify(folder, &mut terms, || shift.is_over())?;
            terms.write(folder)?;
        }
        let Some(mut conquest) = Conquest::of_rows(folder, terms, executor.rows())? else {
            return Ok(None);
        };
        if conquest.simplified_model().is_none() {
            _ = std::fs::remove_file(folder.join(MODEL));
        }
        conquest.planner.configure(plan.experiment.seeds[0], plan.specs[0].solver().is_some(), 1);
        Ok(Some(Self { executor, plan, conquest }))
    }

    /// Solves cubes in random order, until the answer is known, the shift is over, or the folder has so
    /// many draws.
    pub fn work(&mut self, shift: &Shift<'_>, draws: usize) -> Result<()> {
        if self.conquest.is_decided() {
            return Ok(());
        }
        shift.follow(&mut self.executor, &mut self.conquest.planner, |planner| {
            let wants_more = planner.draws() < draws;
            let run = planner.follow_up().or_else(|| wants_more.then(|| planner.draw())?);
            let may_come = wants_more && planner.tree[ROOT].totals.open > 0.0;
            Ok(run.map(Turn::Cube).or(may_come.then_some(Turn::Wait)))
        })
    }
}
