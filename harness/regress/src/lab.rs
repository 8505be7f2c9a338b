//! What all tests of one command share, and how their runs are made.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use anyhow::{Error, Result, bail};
use satderby_bench::{Execution, Executor, Plan, RunEvent, defined_name};
use satderby_core::spec_name;
use satderby_portfolio::Registry;
use satderby_results::{Manifest, Row, Run};
use satderby_system::Supervisor;

use crate::gate::Rules;
use crate::versions::{Contestant, Workshop};

/// News for a progress display.
#[derive(Debug)]
pub enum Event<'a> {
    /// This version is being built.
    Building(&'a str),
    /// Runs start, for this purpose.
    Running(&'a str),
    /// So much of the budget is gone.
    Spent(Duration),
    /// A flaw in an instance or in the conditions. It may come again.
    Warning(&'a str),
}

/// Hears of each [`Event`].
pub type Observer<'a> = &'a (dyn Fn(Event<'_>) + Sync);

/// The error of a test that was stopped from outside.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// The instances, the limits and the rules, for any versions.
pub struct Lab<'a> {
    /// It has no engines, and its first seed is the first of each instance.
    pub plan: Plan,
    /// Without outside solvers, which the plan defines.
    pub registry: Registry,
    /// Builds the versions.
    pub workshop: Workshop<'a>,
    /// What counts as a slowdown.
    pub rules: Rules,
    /// The wall time of one test's runs.
    pub budget: Duration,
    /// The cores, and the flag that stops all.
    pub execution: Execution,
    /// The command line, for manifests.
    pub command: Vec<String>,
    /// Hears of the progress.
    pub observer: Observer<'a>,
}

impl Lab<'_> {
    pub(crate) fn check_stop(&self) -> Result<()> {
        if self.execution.stop.load(Ordering::Relaxed) { Err(Interrupted.into()) } else { Ok(()) }
    }

    /// `plan` with `contestants` as its engines, in their order.
    pub(crate) fn with_engines(&self, mut plan: Plan, contestants: &[&Contestant]) -> Result<Plan> {
        let solvers = &mut plan.experiment.solvers;
        solvers.retain(|definition| {
            let name = defined_name(definition);
            contestants.iter().any(|it| it.definition.is_none() && spec_name(&it.spec) == name)
        });
        solvers.extend(contestants.iter().filter_map(|it| it.definition.clone()));
        let registry = self.registry.clone().with_solvers(solvers).map_err(Error::msg)?;
        let texts: Vec<&str> = contestants.iter().map(|it| &*it.spec).collect();
        let specs = registry.parse_all(&texts).map_err(Error::msg)?;
        if specs.len() != texts.len() {
            bail!("each version takes one configuration, and `{}` is a grid", texts[0]);
        }
        for warning in Registry::unfilled_placeholders(&specs) {
            (self.observer)(Event::Warning(&warning));
        }
        plan.set_specs(specs)?;
        Ok(plan)
    }

    /// That of a `plan` for `contestants`.
    pub(crate) fn manifest(&self, plan: &Plan, contestants: &[&Contestant]) -> Manifest {
        let mut manifest = plan.manifest(self.command.clone(), self.execution.jobs);
        for contestant in contestants.iter().filter(|it| it.definition.is_some()) {
            let version = manifest.versions.get_mut(spec_name(&contestant.spec));
            version.into_iter().for_each(|version| version.clone_from(&contestant.title));
        }
        manifest
    }

    /// Has `executor` make the runs that `next` chooses from the rows and the time so far, until it
    /// chooses none or `budget` is spent. Runs that are under way then are dropped. Returns the time.
    pub(crate) fn follow(
        &self,
        executor: &mut Executor,
        budget: Duration,
        mut next: impl FnMut(&[Row], Duration) -> Option<Vec<Run>> + Send,
    ) -> Result<Duration> {
        let (start, is_over) = (Instant::now(), Arc::new(AtomicBool::new(false)));
        let mut execution = self.execution.clone();
        let signal = std::mem::replace(&mut execution.stop, Arc::clone(&is_over));
        let (observer, is_over) = (self.observer, &*is_over);
        let relay = |event: RunEvent<'_>| match event {
            RunEvent::Warning(warning) => observer(Event::Warning(warning)),
            RunEvent::Row(row) if row.is_unreadable() => is_over.store(true, Ordering::Relaxed),
            _ => {}
        };
        let mut turns = |rows: &[Row]| {
            let turn = next(rows, start.elapsed());
            is_over.fetch_or(turn.is_none(), Ordering::Relaxed);
            turn
        };
        std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(Supervisor::POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    observer(Event::Spent(start.elapsed()));
                    let is_due = signal.load(Ordering::Relaxed) || start.elapsed() >= budget;
                    is_over.fetch_or(is_due, Ordering::Relaxed);
                }
            });
            executor.follow(&mut turns, &execution, &relay)
        })?;
        if let Some(row) = executor.rows().iter().find(|row| row.is_unreadable()) {
            bail!("{}", row.detail);
        }
        self.check_stop().map(|()| start.elapsed())
    }
}
