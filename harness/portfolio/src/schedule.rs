//! Who runs next: stride scheduling on ticks.
//!
//! Each entrant has a clock that advances by the ticks it used over its weight, and the one that is
//! furthest behind goes next. Time plays no part, so one thread always gives the same schedule.

use std::time::{Duration, Instant};

use satderby_core::Stats;

use crate::entrant::Entrant;

/// Slices start short, so that easy instances reach the right engine soon, and grow to a few
/// milliseconds, which is how long cancelling takes.
const MIN_SLICE: u64 = 20_000;
const MAX_SLICE: u64 = 2_000_000;

/// An entrant's claim on the threads.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub(crate) weight: f64,
    /// The factor on the weight, given the entrant's ticks and its progress. Never 0.
    pub(crate) trend: fn(u64, Option<f64>) -> f64,
    /// The entrant waits until all together have used this many ticks, or no other is left.
    pub(crate) delay: u64,
}

impl Share {
    pub(crate) fn steady(weight: f64) -> Self {
        Self { weight, trend: |_, _| 1.0, delay: 0 }
    }
}

enum State {
    Waiting(Box<Entrant>),
    /// Since when; `None` once it has been reported as stalled.
    Running(Option<Instant>),
    Finished,
}

/// What is known of an entrant as of its last slice.
pub(crate) struct Standing {
    state: State,
    clock: f64,
    pub(crate) label: String,
    pub(crate) weight: f64,
    pub(crate) stats: Stats,
    pub(crate) busy: Duration,
}

/// A slice of work for a thread.
pub(crate) struct Turn {
    lane: usize,
    pub(crate) entrant: Box<Entrant>,
    pub(crate) ticks: u64,
}

pub(crate) enum Next {
    Run(Turn),
    /// Entrants are left, but they are running or held back.
    Wait,
    /// No entrant is left, or no ticks are.
    Stop,
}

pub(crate) struct Schedule {
    lanes: Vec<Standing>,
    ticks: u64,
    tick_limit: u64,
}

impl Schedule {
    pub(crate) fn new(entrants: Vec<Entrant>, tick_limit: Option<u64>) -> Self {
        let standing = |entrant: Entrant| Standing {
            clock: 0.0,
            label: entrant.label.clone(),
            weight: entrant.share.weight,
            stats: Stats::default(),
            busy: Duration::ZERO,
            state: State::Waiting(Box::new(entrant)),
        };
        Self {
            lanes: entrants.into_iter().map(standing).collect(),
            ticks: 0,
            tick_limit: tick_limit.unwrap_or(u64::MAX),
        }
    }

    pub(crate) fn ticks(&self) -> u64 {
        self.ticks
    }

    pub(crate) fn is_out_of_ticks(&self) -> bool {
        self.ticks >= self.tick_limit
    }

    pub(crate) fn unfinished(&self) -> impl Iterator<Item = &Standing> {
        self.lanes.iter().filter(|lane| !matches!(lane.state, State::Finished))
    }

    pub(crate) fn next(&mut self) -> Next {
        let is_anyone_running =
            self.lanes.iter().any(|lane| matches!(lane.state, State::Running(_)));
        let waiting = self.lanes.iter().enumerate().filter_map(|(index, lane)| match &lane.state {
            State::Waiting(entrant) => {
                Some((entrant.share.delay.saturating_sub(self.ticks), lane.clock, index))
            }
            _ => None,
        });
        let first = waiting.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let lane = match first {
            _ if self.is_out_of_ticks() => return Next::Stop,
            Some((delay, _, lane)) if delay == 0 || !is_anyone_running => lane,
            _ if is_anyone_running => return Next::Wait,
            _ => return Next::Stop,
        };
        let State::Waiting(entrant) =
            std::mem::replace(&mut self.lanes[lane].state, State::Running(Some(Instant::now())))
        else {
            unreachable!("the lane was waiting")
        };
        let ticks =
            (entrant.stats.ticks / 4).clamp(MIN_SLICE, MAX_SLICE).min(self.tick_limit - self.ticks);
        Next::Run(Turn { lane, entrant, ticks })
    }

    /// Books a slice. Hands the entrant back if it has finished, to be dropped outside the lock.
    pub(crate) fn end(&mut self, turn: Turn, has_finished: bool) -> Option<Box<Entrant>> {
        let (lane, entrant) = (&mut self.lanes[turn.lane], turn.entrant);
        let used = entrant.stats.ticks.saturating_sub(lane.stats.ticks);
        self.ticks += used;
        lane.weight =
            entrant.share.weight * (entrant.share.trend)(entrant.stats.ticks, entrant.progress);
        // An entrant that waits for its team pays for the whole slice, and so steps aside.
        lane.clock += used.max(turn.ticks) as f64 / lane.weight;
        (lane.stats, lane.busy) = (entrant.stats, entrant.busy);
        if has_finished {
            lane.state = State::Finished;
            return Some(entrant);
        }
        lane.state = State::Waiting(entrant);
        None
    }

    /// The label of an entrant that has newly held its thread for longer than `patience`.
    pub(crate) fn take_stalled(&mut self, patience: Duration) -> Option<String> {
        let is_stalled = |lane: &&mut Standing| matches!(lane.state, State::Running(Some(since)) if since.elapsed() > patience);
        let lane = self.lanes.iter_mut().find(is_stalled)?;
        lane.state = State::Running(None);
        Some(lane.label.clone())
    }
}
