//! What all entrants of a race work on.

use std::time::{Duration, Instant};

use satderby_core::{EngineInfo, Problem};

use crate::Settings;
use crate::dense::Dense;

pub(crate) struct Workload {
    pub(crate) problem: Problem,
    pub(crate) dense: Dense,
    pub(crate) settings: Settings,
    pub(crate) start: Instant,
    start_cpu: Duration,
}

impl Workload {
    pub(crate) fn new(problem: &Problem, settings: &Settings) -> Self {
        let start = Instant::now();
        let start_cpu = satderby_system::cpu_time();
        // Renumbering drops unused variables, each of which doubles a count.
        let dense = if settings.counts { Dense::unchanged(problem) } else { Dense::new(problem) };
        Self { problem: problem.clone(), dense, settings: settings.clone(), start, start_cpu }
    }

    /// The problem as `engine` gets it, or why it cannot take part.
    pub(crate) fn problem_for(&self, engine: &EngineInfo) -> Result<&Problem, String> {
        let logic = self.problem.logic();
        if !engine.suits(logic) {
            Err(format!("not for {}", logic.noun()))
        } else if let Some(unread) = self.problem.unread() {
            Err(unread.reason.clone())
        } else if self.settings.counts && !engine.can_count {
            Err("cannot count models".to_owned())
        } else if self.settings.projection.is_some() && !engine.can_project {
            Err("cannot count under a projection".to_owned())
        } else if engine.logics.contains(&logic) {
            Ok(&self.dense.problem)
        } else {
            Ok(self.dense.clausal())
        }
    }

    /// The processor time of this process since the start.
    pub(crate) fn cpu(&self) -> Duration {
        satderby_system::cpu_time() - self.start_cpu
    }
}
