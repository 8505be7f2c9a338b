//! What the threads of a race share, and the loop that each of them runs.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use crossbeam::channel::Sender;
use satderby_core::locked;

use crate::scheduler::{Next, Scheduler, Slice};
use crate::{Entrant, Report, Rules};

/// How long a thread sleeps when all entrants are running, held back or waiting for their team.
const IDLE: Duration = Duration::from_micros(500);
/// An entrant that waits gives its slice back at once, so that others get the thread. After so many
/// such slices in a row there seem to be none, and the thread spares the processor.
const EAGER_SLICES: u32 = 20_000;

/// How many of a thread's slices in a row have done no work.
#[derive(Default)]
pub(crate) struct Idleness(u32);

impl Idleness {
    pub(crate) fn should_sleep_after<E: Entrant>(&mut self, slice: &Slice<E>) -> bool {
        self.0 = if slice.used() > 0 { 0 } else { self.0.saturating_add(1) };
        self.0 > EAGER_SLICES
    }
}

pub(crate) struct Executor<E: Entrant> {
    pub(crate) rules: Rules,
    pub(crate) is_over: AtomicBool,
    scheduler: Mutex<Scheduler<E>>,
    finishes: Sender<E::Finish>,
}

impl<E: Entrant> Executor<E> {
    pub(crate) fn new(rules: Rules, scheduler: Scheduler<E>, finishes: Sender<E::Finish>) -> Self {
        Self { rules, is_over: AtomicBool::new(false), scheduler: Mutex::new(scheduler), finishes }
    }

    pub(crate) fn scheduler(&self) -> MutexGuard<'_, Scheduler<E>> {
        locked(&self.scheduler)
    }

    /// Runs slices until the race is over or has no more for this thread.
    pub(crate) fn work(&self) {
        let mut idleness = Idleness::default();
        while !self.is_over.load(Ordering::Relaxed) {
            if !self.run_slice(&mut idleness) {
                break;
            }
        }
    }

    /// Returns false if there will be no more slices for this thread.
    pub(crate) fn run_slice(&self, idleness: &mut Idleness) -> bool {
        let next = self.scheduler().next();
        let should_sleep = match next {
            Next::Stop => return false,
            Next::Wait => true,
            Next::Run(mut slice) => {
                let finish = slice.entrant.advance(slice.ticks);
                let should_sleep = idleness.should_sleep_after(&slice);
                self.end(slice, finish);
                should_sleep
            }
        };
        if should_sleep {
            std::thread::sleep(IDLE);
        }
        true
    }

    pub(crate) fn end(&self, slice: Slice<E>, finish: Option<E::Finish>) {
        let mut scheduler = self.scheduler();
        let finished_entrant = scheduler.end(slice, finish.is_some());
        // Sent under the lock, so that an entrant is always either unfinished or reported.
        if let Some(finish) = finish {
            self.report(finish);
        }
        drop(scheduler);
        drop(finished_entrant);
    }

    pub(crate) fn report(&self, finish: E::Finish) {
        self.rules.narrate(|| finish.summary());
        if finish.answered_after().is_some() && self.rules.overtime.is_none() {
            self.is_over.store(true, Ordering::Relaxed);
        }
        // The receiver is gone only if the race has been decided.
        _ = self.finishes.send(finish);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Share;
    use crate::testing::entry;

    #[test]
    fn a_thread_sleeps_only_while_no_slice_does_any_work() {
        let mut scheduler =
            Scheduler::new(vec![entry("endless", u64::MAX, Share::steady(1.0))], None);
        let Next::Run(mut slice) = scheduler.next() else { panic!("no slice") };
        let mut idleness = Idleness::default();
        assert!((0..EAGER_SLICES).all(|_| !idleness.should_sleep_after(&slice)));
        assert!(idleness.should_sleep_after(&slice));
        slice.entrant.advance(1);
        assert!(!idleness.should_sleep_after(&slice));
    }
}
