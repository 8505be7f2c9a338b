//! Following a schedule in a race: on each core one member has its turn, and the others wait.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use satderby_check::Status;
use satderby_core::{Counter, Stats, locked};
use satderby_race::{Entrant, Entry};

use crate::Finish;
use crate::workload::Workload;

/// The detail of a member that has used its time.
pub(super) const TURN_IS_OVER: &str = "its turn is over";

/// The turns on one core.
#[derive(Default)]
pub(super) struct Lane {
    /// Those to come, each with its member and the ticks that are left of it.
    pub(super) turns: Vec<(usize, u64)>,
    /// For each member, how many of its entrants have not ended. A portfolio has several.
    pub(super) entrants: Vec<usize>,
}

impl Lane {
    /// The ticks that `member` may use now, or `None` if it has no more turns.
    fn allowance(&self, member: usize) -> Option<u64> {
        let position = self.turns.iter().position(|turn| turn.0 == member)?;
        Some(if position == 0 { self.turns[0].1 } else { 0 })
    }

    fn book(&mut self, member: usize, ticks: u64, has_ended: bool) {
        if let Some(turn) = self.turns.first_mut().filter(|turn| turn.0 == member) {
            turn.1 = turn.1.saturating_sub(ticks);
        }
        self.entrants[member] -= usize::from(has_ended);
        self.turns.retain(|&(member, ticks)| ticks > 0 && self.entrants[member] > 0);
    }
}

/// An entrant's place in a lane.
#[derive(Clone)]
pub(crate) struct Seat {
    pub(super) lane: Arc<Mutex<Lane>>,
    pub(super) member: usize,
    pub(super) workload: Arc<Workload>,
}

/// An entrant of any kind, which keeps to its turns if it has any.
pub(crate) struct Runner {
    pub(super) label: String,
    work: Box<dyn Entrant<Finish = Finish>>,
    seat: Option<Seat>,
}

impl Runner {
    pub(crate) fn entry(
        Entry { label, share, entrant }: Entry<impl Entrant<Finish = Finish>>,
        seat: Option<Seat>,
    ) -> Entry<Self> {
        Entry {
            label: label.clone(),
            share,
            entrant: Self { label, work: Box::new(entrant), seat },
        }
    }

    fn take_turn(&mut self, ticks: u64) -> Option<Finish> {
        let Some(Seat { lane, member, workload }) = &self.seat else {
            return self.work.advance(ticks);
        };
        let Some(allowance) = locked(lane).allowance(*member) else {
            // To end frees its memory for the next.
            let finish = Finish::new(&self.label, Status::Unknown, TURN_IS_OVER);
            let (wall, cpu) = (workload.start.elapsed(), workload.cpu());
            let finish = Finish { stats: self.stats(), busy: self.busy(), wall, cpu, ..finish };
            return Some(finish.with_counters(&self.counters()));
        };
        let before = self.work.stats().ticks;
        let finish = (allowance > 0).then(|| self.work.advance(ticks.min(allowance))).flatten();
        let used = self.work.stats().ticks.saturating_sub(before);
        locked(lane).book(*member, used, finish.is_some());
        finish
    }
}

impl Entrant for Runner {
    type Finish = Finish;

    fn advance(&mut self, ticks: u64) -> Option<Finish> {
        self.take_turn(ticks).map(|finish| Finish { engine: self.label.clone(), ..finish })
    }

    fn is_ready(&self) -> bool {
        self.seat.as_ref().is_none_or(|seat| locked(&seat.lane).allowance(seat.member) != Some(0))
    }

    fn stats(&self) -> Stats {
        self.work.stats()
    }

    fn counters(&self) -> Vec<Counter> {
        self.work.counters()
    }

    fn progress(&self) -> Option<f64> {
        self.work.progress()
    }

    fn busy(&self) -> Duration {
        self.work.busy()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turn_ends_with_its_ticks_or_with_the_last_entrant_of_its_member() {
        let mut lane = Lane { turns: vec![(0, 10), (1, 20), (0, 30)], entrants: vec![1, 2] };
        let allowances = |lane: &Lane| [0, 1].map(|member| lane.allowance(member));
        lane.book(0, 4, false);
        assert_eq!(allowances(&lane), [Some(6), Some(0)]);
        lane.book(0, 9, false);
        lane.book(1, 5, true);
        assert_eq!(allowances(&lane), [Some(0), Some(15)]);
        lane.book(1, 5, true);
        assert_eq!(allowances(&lane), [Some(30), None]);
    }
}
