//! The planner of `bench`: every run of the plan that has no row, in an order that favours no engine
//! and no family, for as long as the budget lasts.

mod budget;
mod order;
mod planner;
pub(crate) mod rehearsal;
mod scoreboard;

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::Result;
use crossbeam::channel::{Receiver, RecvTimeoutError, bounded};
use satderby_core::locked;
use satderby_results::{Manifest, Row, Run};

use crate::{Draft, Execution, Executor, Plan, RunEvent};
use budget::Budget;
use planner::Planner;
pub use planner::Progress;
pub use scoreboard::Standing;

/// How often the budget is looked at, and how often the progress is told.
const PERIODS: [Duration; 2] = [Duration::from_millis(50), Duration::from_secs(1)];
/// Under a budget, so many instances are downloaded at first, and twice as many each time that those
/// are done. Downloads would disturb the runs, so they do not overlap.
const FIRST_DOWNLOADS: usize = 8;

type Observer<'a> = &'a (dyn Fn(RunEvent<'_>) + Sync);

/// A plan, its folder, and the runs that are left.
pub struct Session {
    executor: Executor,
    missing: Vec<Run>,
}

impl Session {
    /// Starts in a new folder.
    pub fn start(plan: Plan, manifest: Manifest, path: &Path) -> Result<Self> {
        Self::open(path, || Ok(Draft::start(plan, manifest)))
    }

    /// Goes on in `path`, or starts there if nothing was stored yet. Refuses if the limits, the
    /// engines, the solvers' programs or the instances' contents are not the ones that the stored
    /// rows were made with. Instances and programs may have moved.
    pub fn resume(plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        Self::open(path, || Draft::resume(plan, now, path))
    }

    /// Like [`Session::resume`], but `plan` may have more engines, instances and seeds than the folder,
    /// a higher limit on time or ticks, and another timing. The runs that met a limit that has risen
    /// are made again, and so are those that were timed otherwise.
    pub fn extend(plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        Self::open(path, || Draft::extend(plan, now, path))
    }

    /// Carries out `draft`, which is made once no other process can change the folder.
    #[doc(hidden)]
    pub fn open(path: &Path, draft: impl FnOnce() -> Result<Draft>) -> Result<Self> {
        let executor = Executor::of_draft(path, draft)?;
        Ok(Self { missing: executor.plan.missing(executor.rows()), executor })
    }

    /// Also makes again the runs that crashed.
    pub fn retry_crashed(&mut self) -> Result<()> {
        self.executor.retry_crashed()?;
        self.missing = self.executor.plan.missing(self.executor.rows());
        Ok(())
    }

    /// How many runs are left to make.
    pub fn missing(&self) -> usize {
        self.missing.len()
    }

    /// Makes the missing runs, until done, stopped or out of budget, and cross-checks all rows. At the
    /// end of the budget it sets the flag `stop` of `execution`.
    pub fn run(
        mut self,
        execution: &Execution,
        observer: &(dyn Fn(RunEvent<'_>) + Sync),
    ) -> Result<(Manifest, Vec<Row>)> {
        let (executor, missing) = (&self.executor, std::mem::take(&mut self.missing));
        let budget = Budget::of(executor.manifest(), execution.started);
        let planner =
            Planner::new(&executor.plan, executor.manifest(), executor.rows(), missing, budget);
        let planner = Mutex::new(planner);
        let (outcome, is_out_of_time) = std::thread::scope(|scope| {
            let (planner, (running, ended)) = (&planner, bounded::<()>(0));
            let clock = scope.spawn(move || keep_time(planner, execution, observer, &ended));
            let outcome = self.make_runs(planner, execution, observer);
            drop(running);
            (outcome, clock.join().expect("the clock does not panic"))
        });
        let note = locked(&planner).note();
        let noted = self.executor.amend(|manifest| {
            note(manifest);
            manifest.spent_s = budget.map(|budget| budget.spent_in_the_end(is_out_of_time));
        });
        outcome.and(noted)?;
        self.executor.close(execution)
    }

    fn make_runs(
        &mut self,
        planner: &Mutex<Planner>,
        execution: &Execution,
        observer: Observer<'_>,
    ) -> Result<()> {
        let mut downloads = match self.executor.plan.experiment.budget_s {
            Some(_) => FIRST_DOWNLOADS.max(execution.jobs),
            None => usize::MAX,
        };
        let goes_on = || {
            !execution.stop.load(Ordering::Relaxed) && locked(planner).budget_left_s() != Some(0.0)
        };
        while goes_on() && locked(planner).waiting().next().is_some() {
            let wanted = locked(planner).wanted(downloads);
            self.executor.download(&wanted, execution)?;
            locked(planner).learn_sources(&self.executor.plan);
            let runs = Vec::from_iter(locked(planner).waiting());
            self.executor.make_turns(
                &runs,
                &mut |rows| locked(planner).turn(rows),
                execution,
                observer,
            )?;
            downloads = downloads.saturating_mul(2);
        }
        Ok(())
    }
}

/// Tells the progress until the runs have `ended`. Returns whether the budget is over by then.
fn keep_time(
    planner: &Mutex<Planner>,
    execution: &Execution,
    observer: Observer<'_>,
    ended: &Receiver<()>,
) -> bool {
    let mut told = Instant::now();
    loop {
        let has_ended = ended.recv_timeout(PERIODS[0]) != Err(RecvTimeoutError::Timeout);
        if locked(planner).budget_left_s() == Some(0.0) {
            execution.stop.store(true, Ordering::Relaxed);
            return true;
        } else if has_ended {
            return false;
        } else if told.elapsed() >= PERIODS[1] {
            let progress = locked(planner).progress();
            observer(RunEvent::Progress(&progress));
            told = Instant::now();
        }
    }
}
