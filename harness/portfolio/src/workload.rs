//! What all entrants of a race work on.

use std::time::{Duration, Instant};

use satderby_core::Problem;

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

    /// The processor time of this process since the start.
    pub(crate) fn cpu(&self) -> Duration {
        satderby_system::cpu_time() - self.start_cpu
    }
}
