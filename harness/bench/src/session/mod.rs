//! The planner of `bench`: every run of the plan that has no row, in an order that favours no engine.

mod order;
pub(crate) mod rehearsal;

use std::path::Path;

use anyhow::Result;
use satderby_results::{Manifest, Row, Run};

use crate::{Draft, Execution, Executor, Plan, RunEvent};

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

    /// Makes the missing runs, until done or stopped, and cross-checks all rows.
    pub fn run(
        mut self,
        execution: &Execution,
        observer: &(dyn Fn(RunEvent<'_>) + Sync),
    ) -> Result<(Manifest, Vec<Row>)> {
        order::balance(&mut self.missing, &self.executor.plan.experiment);
        self.executor.make_planned(&self.missing, execution, observer)?;
        self.executor.close(execution)
    }
}
