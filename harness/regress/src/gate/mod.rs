//! The planner of the regression test: it chooses pairs of runs until it is sure, or the budget is spent.
//!
//! It touches no process and no clock, so that stored or simulated runs can drive it too.

pub(crate) mod fault;
pub(crate) mod pair;
mod schedule;
mod summary;
pub(crate) mod tally;
#[cfg(test)]
mod trials;

use std::time::Duration;

use satderby_formats::Source;
use satderby_report::Quantity;
use satderby_report::compare::Decision;
use satderby_results::{Row, Run, judge};

use fault::Offence;
use pair::paired;
use schedule::Schedule;
pub(crate) use summary::{explain_silence, roughly, telling};
use tally::{Coverage, Doubt, Tally, Test};

/// A family is far slower at so many times the threshold, and at no less than [`MIN_FAR`].
const FAR_FACTOR: f64 = 3.0;
const MIN_FAR: f64 = 0.25;
/// A look takes time in proportion to the rows, so the next waits until they or their time have grown by
/// one part in so many.
const LOOK_SHARE: u32 = 32;

/// What counts as a slowdown.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// The cost.
    pub metric: Quantity,
    /// The slowdown that is tolerated: 0.1 is 10%.
    pub threshold: f64,
    /// The limit on each run's ticks.
    pub ticks: Option<u64>,
}

impl Rules {
    /// For runs that are limited by time.
    pub fn new(metric: Quantity, threshold: f64) -> Self {
        Self { metric, threshold, ticks: None }
    }

    /// The slowdown that no family may have.
    pub(crate) fn far(&self) -> f64 {
        (FAR_FACTOR * self.threshold).max(MIN_FAR)
    }
}

/// When the rows were last looked at.
#[derive(Default)]
pub(crate) struct Looks(Option<(usize, Duration)>);

impl Looks {
    /// Whether it is time for another look. If so, it is taken to be made.
    pub(crate) fn is_due(&mut self, rows: usize, spent: Duration) -> bool {
        let is_due = self.0.is_none_or(|(before, then)| {
            rows > before + before / LOOK_SHARE as usize || spent > then + then / LOOK_SHARE
        });
        if is_due {
            self.0 = Some((rows, spent));
        }
        is_due
    }
}

/// What a test has found.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) tally: Tally,
    pub(crate) offence: Option<Offence>,
    pub(crate) slowdowns: Vec<Test>,
    pub(crate) doubts: Vec<Doubt>,
    /// The wall time of the test, without the builds.
    pub spent: Duration,
}

impl Outcome {
    /// A pass, a regression, or neither.
    pub fn decision(&self) -> Decision {
        if self.offence.is_some() || !self.slowdowns.is_empty() {
            Decision::Regression
        } else if self.doubts.is_empty() {
            Decision::Pass
        } else {
            Decision::Undecided
        }
    }
}

/// A test of a new version against an old one.
pub struct Gate<'a> {
    rules: Rules,
    budget: Duration,
    sources: &'a [Source],
    engines: [&'a str; 2],
    schedule: Schedule,
    looks: Looks,
    /// Once more runs would be in vain.
    outcome: Option<Outcome>,
}

impl<'a> Gate<'a> {
    /// `engines` are the old and the new one as rows name them, and have these positions in the runs.
    pub fn new(
        rules: Rules,
        budget: Duration,
        sources: &'a [Source],
        engines: [&'a str; 2],
        first_seed: u64,
    ) -> Self {
        let schedule = Schedule::new(sources.len(), first_seed);
        Self { rules, budget, sources, engines, schedule, looks: Looks::default(), outcome: None }
    }

    fn look(&self, rows: &[Row], spent: Duration) -> Outcome {
        let mut rows = rows.to_vec();
        judge(&mut rows);
        let pairs = paired(
            self.engines.map(|engine| rows.iter().filter(move |row| *row.engine == *engine)),
        );
        let purpose_of = |instance, seed| self.schedule.purpose_of(instance, seed);
        let tally = Tally::new(self.rules, self.sources, &pairs, purpose_of);
        Outcome {
            offence: Offence::among(&rows, self.engines),
            slowdowns: tally.slowdowns(),
            doubts: tally.doubts(Coverage::after(spent, self.budget)),
            tally,
            spent,
        }
    }

    /// The next two runs, to be made back to back, after `rows` have taken the time `spent`.
    pub fn next(&mut self, rows: &[Row], spent: Duration) -> Option<Vec<Run>> {
        if self.outcome.is_none() && self.looks.is_due(rows.len(), spent) {
            let outcome = self.look(rows, spent);
            self.schedule.follow(&outcome.tally, &outcome.doubts);
            let is_over = outcome.decision() != Decision::Undecided || outcome.tally.is_futile();
            self.outcome = is_over.then_some(outcome);
        }
        if self.outcome.is_some() || spent >= self.budget {
            return None;
        }
        let (instance, seed, is_new_first) = self.schedule.next();
        let order = if is_new_first { [1, 0] } else { [0, 1] };
        Some(order.map(|engine| Run::new(instance, engine, seed)).into())
    }

    /// The verdict. Runs that ended after the test had can still show a fault, but change no figure.
    pub fn conclude(self, rows: &[Row], spent: Duration) -> Outcome {
        let last = self.look(rows, spent);
        self.outcome.filter(|_| last.offence.is_none()).unwrap_or(last)
    }
}
