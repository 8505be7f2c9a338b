//! Many threads on one. Each has a clock of ticks, and the one that is furthest behind takes a turn.
//!
//! The threads ask the same scheduler as real ones, and what a slice finds counts only once all
//! others have come as far. Time plays no part, so a race repeats exactly.

use crate::Entrant;
use crate::executor::{Executor, Idleness};
use crate::scheduler::{Next, Slice};

/// Short beside the time between two exchanges of a team, so that taking turns changes little.
const TURN_TICKS: u64 = 100_000;
/// About as long as a real thread takes for a slice that does no work, and for its sleep.
const SPIN_TICKS: u64 = 50;
const SLEEP_TICKS: u64 = 50_000;

enum Task<E: Entrant> {
    Choose,
    Work(Slice<E>),
    End(Slice<E>, Option<E::Finish>),
}

struct Thread<E: Entrant> {
    clock: u64,
    task: Task<E>,
    idleness: Idleness,
}

impl<E: Entrant> Thread<E> {
    fn work(&mut self, mut slice: Slice<E>) -> Task<E> {
        let before = slice.used();
        let turn = TURN_TICKS.min(slice.ticks - before);
        let finish = slice.entrant.advance(turn);
        let used = slice.used() - before;
        self.clock += used;
        if finish.is_none() && used >= turn && slice.used() < slice.ticks {
            return Task::Work(slice);
        }
        if self.idleness.should_sleep_after(&slice) {
            self.clock += SLEEP_TICKS;
        } else if slice.used() == 0 && finish.is_none() {
            self.clock += SPIN_TICKS;
        }
        Task::End(slice, finish)
    }
}

pub(crate) struct Simulation<E: Entrant> {
    threads: Vec<Thread<E>>,
    /// The clock at the last turn.
    now: u64,
}

impl<E: Entrant> Simulation<E> {
    pub(crate) fn new(threads: usize, now: u64) -> Self {
        let thread = |_| Thread { clock: now, task: Task::Choose, idleness: Idleness::default() };
        Self { threads: (0..threads).map(thread).collect(), now }
    }

    /// Returns false if there will be no more slices.
    pub(crate) fn take_turn(&mut self, executor: &Executor<E>) -> bool {
        let Some(thread) = self.threads.iter_mut().min_by_key(|thread| thread.clock) else {
            return false;
        };
        self.now = thread.clock;
        match std::mem::replace(&mut thread.task, Task::Choose) {
            Task::Choose => match executor.scheduler().next() {
                Next::Run(slice) => thread.task = Task::Work(slice),
                Next::Wait => thread.clock += SLEEP_TICKS,
                Next::Stop => return false,
            },
            Task::Work(slice) => thread.task = thread.work(slice),
            Task::End(slice, finish) => executor.end(slice, finish),
        }
        true
    }

    /// Books the slices that are under way, and returns the clock. A finish among them is too late.
    pub(crate) fn close(self, executor: &Executor<E>) -> u64 {
        for thread in self.threads {
            if let Task::Work(slice) | Task::End(slice, _) = thread.task {
                executor.end(slice, None);
            }
        }
        self.now
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::testing::{Answer, entry};
    use crate::{Ending, Results, Rules, Share, run};

    const WORK: u64 = 200_000_000;

    /// Three endless entrants against one that answers after [`WORK`] ticks.
    fn race(threads: usize, share: Share, change: impl FnOnce(&mut Rules)) -> Results<Answer> {
        let mut rules = Rules::new(Instant::now());
        (rules.threads, rules.is_simulated) = (threads, true);
        change(&mut rules);
        let endless = (0..3).map(|_| entry("endless", u64::MAX, Share::steady(1.0)));
        run(endless.chain([entry("finite", WORK, share)]).collect(), Vec::new(), rules)
    }

    fn clock(threads: usize, share: Share) -> u64 {
        race(threads, share, |_| {}).simulated_ticks.unwrap()
    }

    #[test]
    fn the_clock_is_the_work_over_the_threads_that_have_any() {
        for (threads, expected) in [(1, 4 * WORK), (2, 2 * WORK), (4, WORK), (32, WORK)] {
            assert!(clock(threads, Share::steady(1.0)).abs_diff(expected) < WORK / 50);
        }
    }

    #[test]
    fn an_entrant_has_at_most_one_thread_whatever_its_weight() {
        assert_eq!(clock(2, Share::steady(1000.0)) / (WORK / 50), 50);
    }

    #[test]
    fn a_delay_is_in_the_ticks_of_all_and_an_opening_counts_in_full() {
        let late = Share { delay: 3 * WORK, ..Share::steady(1.0) };
        assert!(clock(4, late).abs_diff(2 * WORK) < WORK / 50);
        let opened = race(4, late, |rules| rules.opening_ticks = 3 * WORK);
        assert!(opened.simulated_ticks.unwrap().abs_diff(4 * WORK) < WORK / 50);
    }

    #[test]
    fn the_others_are_stopped_where_the_clock_stands() {
        let results = race(4, Share::steady(1.0), |_| {});
        assert_eq!((results.ending, results.stopped.len()), (Ending::Decided, 3));
        let clock = results.simulated_ticks.unwrap();
        assert!(results.stopped.iter().all(|it| it.stats.ticks.abs_diff(clock) <= TURN_TICKS));
    }

    #[test]
    fn the_limit_on_ticks_is_for_all_together() {
        let results = race(4, Share::steady(1.0), |rules| rules.ticks = Some(WORK));
        assert_eq!(results.ending, Ending::OutOfTicks);
        assert!(results.simulated_ticks.unwrap().abs_diff(WORK / 4) < WORK / 50);
    }
}
