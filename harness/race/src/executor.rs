//! What the threads of a race share, and the loop that each of them runs.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use crossbeam::channel::Sender;
use satderby_core::locked;

use crate::scheduler::{Next, Scheduler};
use crate::{Entrant, Report, Rules};

/// How long a thread sleeps when all entrants are running or held back.
const IDLE: Duration = Duration::from_micros(500);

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
        while !self.is_over.load(Ordering::Relaxed) {
            if !self.run_slice() {
                return;
            }
        }
    }

    /// Returns false if there will be no more slices for this thread.
    pub(crate) fn run_slice(&self) -> bool {
        let next = self.scheduler().next();
        match next {
            Next::Stop => return false,
            Next::Wait => std::thread::sleep(IDLE),
            Next::Run(mut slice) => {
                let finish = slice.entrant.advance(slice.ticks);
                let mut scheduler = self.scheduler();
                let finished_entrant = scheduler.end(slice, finish.is_some());
                // Sent under the lock, so that an entrant is always either unfinished or reported.
                if let Some(finish) = finish {
                    self.report(finish);
                }
                drop(scheduler);
                drop(finished_entrant);
            }
        }
        true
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
