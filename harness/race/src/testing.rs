//! An entrant that only counts.

use std::time::Duration;

use satderby_core::Stats;

use crate::{Entrant, Entry, Report, Share};

pub(crate) struct Answer;

impl Report for Answer {
    fn answered_after(&self) -> Option<Duration> {
        Some(Duration::ZERO)
    }

    fn summary(&self) -> String {
        "answer".to_owned()
    }
}

pub(crate) struct Counter {
    stats: Stats,
    work: u64,
}

impl Entrant for Counter {
    type Finish = Answer;

    fn advance(&mut self, ticks: u64) -> Option<Answer> {
        self.stats.ticks += ticks;
        (self.stats.ticks >= self.work).then_some(Answer)
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn progress(&self) -> Option<f64> {
        None
    }

    fn busy(&self) -> Duration {
        Duration::ZERO
    }
}

/// It answers after `work` ticks.
pub(crate) fn entry(label: &str, work: u64, share: Share) -> Entry<Counter> {
    Entry { label: label.to_owned(), share, entrant: Counter { stats: Stats::default(), work } }
}
