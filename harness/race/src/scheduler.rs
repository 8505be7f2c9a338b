//! Who runs next: stride scheduling on ticks (Waldspurger and Weihl, 1995).
//!
//! Each entrant has a clock that advances by the ticks it used over its weight, and the one that is
//! furthest behind goes next. Time plays no part, so one thread always gives the same schedule.

use std::time::{Duration, Instant};

use satderby_core::Stats;

use crate::{Entrant, Entry, Share, Standing};

/// Slices start short, so that easy instances reach the right engine soon, and grow to a few
/// milliseconds, which is how long cancelling takes.
const MIN_SLICE: u64 = 20_000;
const MAX_SLICE: u64 = 2_000_000;
/// In between, a slice adds one part in this many to the entrant's work so far.
const SLICE_DIVISOR: u64 = 4;

enum State<E> {
    Waiting(Box<E>),
    /// Since when; `None` once it has been reported as stalled.
    Running(Option<Instant>),
    Finished,
}

struct Slot<E> {
    state: State<E>,
    share: Share,
    clock: f64,
    standing: Standing,
}

/// A slice of work for a thread.
pub(crate) struct Slice<E> {
    slot: usize,
    pub(crate) entrant: Box<E>,
    pub(crate) ticks: u64,
    /// The entrant's ticks before it.
    start: u64,
}

impl<E: Entrant> Slice<E> {
    pub(crate) fn used(&self) -> u64 {
        self.entrant.stats().ticks.saturating_sub(self.start)
    }
}

pub(crate) enum Next<E> {
    Run(Slice<E>),
    /// Entrants are left, but they are running or held back.
    Wait,
    /// No entrant is left, or no ticks are.
    Stop,
}

pub(crate) struct Scheduler<E> {
    slots: Vec<Slot<E>>,
    ticks: u64,
    tick_limit: u64,
}

impl<E: Entrant> Scheduler<E> {
    pub(crate) fn new(entries: Vec<Entry<E>>, tick_limit: Option<u64>) -> Self {
        let slot = |Entry { label, share, entrant }| Slot {
            state: State::Waiting(Box::new(entrant)),
            share,
            clock: 0.0,
            standing: Standing {
                label,
                weight: share.weight,
                stats: Stats::default(),
                counters: Vec::new(),
                busy: Duration::ZERO,
            },
        };
        let slots = entries.into_iter().map(slot).collect();
        Self { slots, ticks: 0, tick_limit: tick_limit.unwrap_or(u64::MAX) }
    }

    pub(crate) fn ticks(&self) -> u64 {
        self.ticks
    }

    pub(crate) fn is_out_of_ticks(&self) -> bool {
        self.ticks >= self.tick_limit
    }

    pub(crate) fn unfinished(&self) -> impl Iterator<Item = &Standing> {
        let unfinished = self.slots.iter().filter(|slot| !matches!(slot.state, State::Finished));
        unfinished.map(|slot| &slot.standing)
    }

    pub(crate) fn next(&mut self) -> Next<E> {
        if self.is_out_of_ticks() {
            return Next::Stop;
        }
        let is_anyone_running =
            self.slots.iter().any(|slot| matches!(slot.state, State::Running(_)));
        let delay_left = |slot: &Slot<E>| slot.share.delay.saturating_sub(self.ticks);
        let first = (self.slots.iter().enumerate())
            .filter(
                |(_, slot)| matches!(&slot.state, State::Waiting(entrant) if entrant.is_ready()),
            )
            .min_by(|(_, a), (_, b)| {
                delay_left(a).cmp(&delay_left(b)).then(a.clock.total_cmp(&b.clock))
            });
        let index = match first {
            Some((index, slot)) if delay_left(slot) == 0 || !is_anyone_running => index,
            _ if is_anyone_running => return Next::Wait,
            _ => return Next::Stop,
        };
        let slot = &mut self.slots[index];
        let running = State::Running(Some(Instant::now()));
        let State::Waiting(entrant) = std::mem::replace(&mut slot.state, running) else {
            unreachable!("the entrant was waiting")
        };
        let start = slot.standing.stats.ticks;
        let ticks =
            (start / SLICE_DIVISOR).clamp(MIN_SLICE, MAX_SLICE).min(self.tick_limit - self.ticks);
        Next::Run(Slice { slot: index, entrant, ticks, start })
    }

    /// Books a slice. Hands the entrant back if it has finished, to be dropped outside the lock.
    pub(crate) fn end(&mut self, slice: Slice<E>, has_finished: bool) -> Option<Box<E>> {
        let used = slice.used();
        let Slice { slot, entrant, ticks, .. } = slice;
        let Slot { state, share, clock, standing } = &mut self.slots[slot];
        let stats = entrant.stats();
        self.ticks += used;
        standing.weight = share.weight * share.trend.factor(stats.ticks, entrant.progress());
        standing.stats = stats;
        standing.counters = entrant.counters();
        standing.busy = entrant.busy();
        // An entrant that waits for its team pays for the whole slice, and so steps aside.
        *clock += used.max(ticks) as f64 / standing.weight;
        if has_finished {
            *state = State::Finished;
            return Some(entrant);
        }
        *state = State::Waiting(entrant);
        None
    }

    /// The label of an entrant that has newly held its thread for longer than `patience`.
    pub(crate) fn take_stalled(&mut self, patience: Duration) -> Option<String> {
        let slot = self.slots.iter_mut().find(|slot| match slot.state {
            State::Running(Some(since)) => since.elapsed() > patience,
            _ => false,
        })?;
        slot.state = State::Running(None);
        Some(slot.standing.label.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::entry;

    /// The ticks that endless entrants with these shares get out of `total`.
    fn division<const N: usize>(shares: [Share; N], total: u64) -> Vec<u64> {
        let entries = shares.into_iter().map(|share| entry("endless", u64::MAX, share)).collect();
        let mut scheduler = Scheduler::new(entries, Some(total));
        while let Next::Run(mut slice) = scheduler.next() {
            slice.entrant.advance(slice.ticks);
            scheduler.end(slice, false);
        }
        scheduler.unfinished().map(|standing| standing.stats.ticks).collect()
    }

    #[test]
    fn ticks_follow_the_weights_and_add_up_to_the_limit() {
        let ticks = division([Share::steady(3.0), Share::steady(1.0)], 400_000_000);
        assert_eq!(ticks[0] + ticks[1], 400_000_000);
        assert!(ticks[1].abs_diff(100_000_000) <= MAX_SLICE, "{ticks:?}");
    }

    #[test]
    fn a_delay_holds_an_entrant_back_unless_it_is_alone() {
        let late = Share { delay: 1_000_000, ..Share::steady(1.0) };
        assert_eq!(division([Share::steady(1.0), late], 1_000_000), [1_000_000, 0]);
        assert_eq!(division([late], 500_000), [500_000]);
    }
}
