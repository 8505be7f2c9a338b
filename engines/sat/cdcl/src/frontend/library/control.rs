//! Ending a call early, and watching it.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use satderby_core::{Allowance, Outcome, drive};

use super::numbering::Numbering;
use crate::state::{Cdcl, Quota};

/// Without a limit, and with about a third of a millisecond between two looks at the monitor.
pub(super) const SLICES: Allowance = Allowance { slice: 100_000, ..Allowance::of_ticks(u64::MAX) };

/// Why a call ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stopped {
    /// By an [`Interrupter`] or a [`Monitor`].
    #[error("the search was interrupted")]
    Interrupted,
    /// By one of the [`Limits`].
    #[error("the search reached its limit")]
    Limit,
    /// The clauses fill the 7 GiB that the solver can address.
    #[error("the clauses are too many for the solver; split the problem")]
    Memory,
    /// The proof could not be written. Every later call ends so too.
    #[error("cannot write the proof: {0}")]
    Proof(io::ErrorKind),
}

/// What one call may use. With several threads, the work of the first counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Wall time.
    pub time: Option<Duration>,
    /// Conflicts.
    pub conflicts: Option<u64>,
    /// Decisions, without the assumptions.
    pub decisions: Option<u64>,
    /// Propagations. A round of propagation that has begun is finished.
    pub propagations: Option<u64>,
    /// Ticks, each worth a few nanoseconds, and the same on any machine.
    pub ticks: Option<u64>,
}

impl Limits {
    /// These limits, with one on wall time.
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// These limits, with one on conflicts.
    pub fn with_conflicts(self, conflicts: u64) -> Self {
        Self { conflicts: Some(conflicts), ..self }
    }

    /// These limits, with one on decisions.
    pub fn with_decisions(self, decisions: u64) -> Self {
        Self { decisions: Some(decisions), ..self }
    }

    /// These limits, with one on propagations.
    pub fn with_propagations(self, propagations: u64) -> Self {
        Self { propagations: Some(propagations), ..self }
    }

    /// These limits, with one on ticks.
    pub fn with_ticks(self, ticks: u64) -> Self {
        Self { ticks: Some(ticks), ..self }
    }
}

/// Stops a solver from another thread or a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Stops the call that is running, or else the next one.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Takes back an interrupt that no call has met yet.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// Watches a call; see [`Solver::solve_with`](super::Solver::solve_with).
pub trait Monitor {
    /// Whether the call should end now.
    fn should_stop(&mut self) -> bool {
        false
    }

    /// The length up to which learned clauses are wanted.
    fn wanted_len(&self) -> usize {
        0
    }

    /// Receives a clause that the first thread has learned. It follows from the clauses alone,
    /// whatever is assumed.
    fn learned(&mut self, _clause: &[i32]) {}
}

/// Wants nothing.
impl Monitor for () {}

/// Runs the search of the calling thread, a slice at a time.
pub(super) struct Control<'a> {
    limits: Limits,
    deadline: Option<Instant>,
    tick_limit: u64,
    has_started: bool,
    interrupter: &'a Interrupter,
    numbering: &'a Numbering,
    monitor: &'a mut dyn Monitor,
}

impl<'a> Control<'a> {
    pub(super) fn new(
        limits: Limits,
        interrupter: &'a Interrupter,
        numbering: &'a Numbering,
        monitor: &'a mut dyn Monitor,
    ) -> Self {
        let deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
        Self {
            limits,
            deadline,
            tick_limit: u64::MAX,
            has_started: false,
            interrupter,
            numbering,
            monitor,
        }
    }

    /// Counts the limits from the work that `lead` has done so far, unless this call has searched before.
    pub(super) fn start(&mut self, lead: &mut Cdcl) {
        if std::mem::replace(&mut self.has_started, true) {
            return;
        }
        let after = |done: u64, limit: Option<u64>| done.saturating_add(limit.unwrap_or(u64::MAX));
        self.tick_limit = after(lead.stats.ticks, self.limits.ticks);
        lead.quota = Quota {
            conflicts: after(lead.stats.conflicts, self.limits.conflicts),
            decisions: after(lead.stats.decisions, self.limits.decisions),
            propagations: after(lead.stats.propagations, self.limits.propagations),
        };
        lead.wanted_len = self.monitor.wanted_len();
    }

    /// Whether the call may go on.
    pub(super) fn check(&mut self, lead: &Cdcl) -> Result<(), Stopped> {
        if self.interrupter.0.load(Ordering::Relaxed) || self.monitor.should_stop() {
            return Err(Stopped::Interrupted);
        } else if lead.stats.ticks >= self.tick_limit
            || lead.has_met_quota()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            return Err(Stopped::Limit);
        }
        Ok(())
    }

    /// Runs `lead` until it has an outcome, the call must end, or `should_pause` after a slice.
    pub(super) fn run(
        &mut self,
        lead: &mut Cdcl,
        should_pause: impl Fn() -> bool,
    ) -> Result<Outcome, Stopped> {
        let (mut booked, mut checked) = (lead.stats, Ok(()));
        let outcome =
            drive(lead, Allowance { ticks: self.tick_limit, ..SLICES }, &mut booked, |lead| {
                self.report_learned(lead);
                checked = self.check(lead);
                checked.is_err() || should_pause()
            });
        if outcome == Outcome::Paused { checked.map(|()| outcome) } else { Ok(outcome) }
    }

    fn report_learned(&mut self, lead: &mut Cdcl) {
        let mut numbers = Vec::new();
        for clause in lead.wanted.clauses() {
            numbers.clear();
            numbers.extend(clause.iter().map(|&lit| self.numbering.external(lit).to_dimacs()));
            self.monitor.learned(&numbers);
        }
        lead.wanted.truncate(0);
    }
}
