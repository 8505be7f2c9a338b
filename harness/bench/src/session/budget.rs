//! The wall time that an experiment may take in all.

use std::time::Instant;

use satderby_results::Manifest;

/// The runs stop in time for the report, which takes about so many seconds, and so many more for each row.
const REPORT_S: [f64; 2] = [0.5, 3e-5];
/// But a short budget keeps all but this part for its runs.
const MOST_FOR_REPORT: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    total_s: f64,
    /// When this start was, and how much was gone by then.
    started: Instant,
    earlier_s: f64,
}

impl Budget {
    pub(super) fn of(manifest: &Manifest, started: Instant) -> Option<Self> {
        let (total_s, earlier_s) = (manifest.experiment.budget_s?, manifest.spent_s.unwrap_or(0.0));
        Some(Self { total_s, started, earlier_s })
    }

    pub(super) fn spent_s(self) -> f64 {
        self.earlier_s + self.started.elapsed().as_secs_f64()
    }

    /// What is left for runs, if the report will have so many `rows`.
    pub(super) fn left_s(self, rows: usize) -> f64 {
        let most = MOST_FOR_REPORT * (self.total_s - self.earlier_s).max(0.0);
        let report = most.min(REPORT_S[0] + REPORT_S[1] * rows as f64);
        (self.total_s - report - self.spent_s()).max(0.0)
    }

    /// What is gone when the session ends. One that the budget has ended has left nothing.
    pub(super) fn spent_in_the_end(self, has_ended_it: bool) -> f64 {
        if has_ended_it { self.total_s.max(self.earlier_s) } else { self.spent_s() }
    }
}
