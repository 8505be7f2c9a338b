//! Runs on the parts of one instance, which their planner names as it goes.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use satderby_results::{MANIFEST, Manifest, Row};

use super::Executor;
use crate::plan::paths;
use crate::worker::{Cube, Job};
use crate::{Draft, Plan};

/// What such a run has in place of the plan's instance and limit.
pub struct CubeRun {
    /// What the worker adds to the instance.
    pub cube: Cube,
    /// The `instance` of its row.
    pub name: Arc<str>,
    /// The `instance_hash` of its row.
    pub hash: Arc<str>,
    /// The engine's seed.
    pub seed: u64,
    /// The limit on wall time. An answer that comes a little later counts too.
    pub timeout: Duration,
    /// The planner's own, which join the engine's.
    pub counters: Vec<(Arc<str>, f64)>,
}

impl CubeRun {
    pub(super) fn adjust(&self, job: &mut Job) {
        job.cube = Some(self.cube.clone());
        job.timeout = self.timeout;
        job.requires_model = true;
    }

    pub(super) fn label(&self, row: &mut Row) {
        row.instance = Arc::clone(&self.name);
        if !row.is_unreadable() {
            row.instance_hash = Arc::clone(&self.hash);
        }
        row.counters = row.counters.iter().chain(&self.counters).cloned().collect();
    }
}

impl Executor {
    /// Starts in `path`, or goes on there with any engine and limits. `rows` gives those that the
    /// folder is to have, and is called once no other process can change it.
    #[doc(hidden)]
    pub fn for_cubes(
        plan: Plan,
        mut now: Manifest,
        path: &Path,
        rows: impl FnOnce() -> Result<Vec<Row>>,
    ) -> Result<Self> {
        now.is_selective = true;
        Self::of_draft(path, || {
            if !path.join(MANIFEST).exists() {
                return Ok(Draft::start(plan, now));
            }
            let Manifest { command, started, .. } = Manifest::read(&path.join(MANIFEST))?;
            (now.command, now.started) = (command, started);
            paths::record(&mut now, path);
            Ok(Draft { rows: rows()?, is_new: false, ..Draft::start(plan, now) })
        })
    }
}
