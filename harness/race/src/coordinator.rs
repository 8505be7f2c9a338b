//! The caller's side of a race: start the threads, keep time, and collect the finishes.
//!
//! The caller never waits for a racing thread, so an entrant that hangs cannot hold up the result.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam::channel::{Receiver, unbounded};

use crate::executor::{Executor, Idleness};
use crate::scheduler::Scheduler;
use crate::simulation::Simulation;
use crate::{Blocking, Ending, Entrant, Entry, Report, Results, Rules, Standing};

/// How often the caller looks at the clock and the interrupt flag.
const POLL: Duration = Duration::from_millis(5);
/// A slice that takes this long is taken for a hang.
const PATIENCE: Duration = Duration::from_millis(500);
/// The narrator hears of progress after this time, and then each time it has doubled or the gap passed.
const FIRST_NARRATION: Duration = Duration::from_millis(250);
const MAX_NARRATION_GAP: Duration = Duration::from_secs(10);
/// First-order engines recurse on terms, to a limited depth.
const STACK_BYTES: usize = 8 << 20;

/// Races `entries` and `blocking` until one answers, all have ended or a limit is reached.
pub fn run<E: Entrant>(
    entries: Vec<Entry<E>>,
    blocking: Vec<Blocking<E::Finish>>,
    rules: Rules,
) -> Results<E::Finish> {
    let (threads, is_simulated) = (rules.threads.min(entries.len()), rules.is_simulated);
    let needs_no_thread = rules.is_isolated && threads == 1 && blocking.is_empty();
    let opening_ticks = if needs_no_thread { u64::MAX } else { rules.opening_ticks };
    let expected = entries.len() + blocking.len();
    let scheduler = Scheduler::new(entries, rules.ticks);
    let (sender, receiver) = unbounded();
    let mut coordinator = Coordinator {
        executor: Arc::new(Executor::new(rules, scheduler, sender)),
        receiver,
        finishes: Vec::new(),
        expected,
        threads: Vec::new(),
        blocking_threads: Vec::new(),
        next_narration: FIRST_NARRATION,
    };
    coordinator.work_here(opening_ticks);
    if coordinator.ending().is_none() {
        for _ in 0..if is_simulated { 0 } else { threads } {
            coordinator.add_thread();
        }
        for work in blocking {
            coordinator.add_blocking(work);
        }
    }
    let simulated_ticks = is_simulated.then(|| coordinator.simulate(threads));
    let ending = coordinator.wait();
    Results { simulated_ticks, ..coordinator.close(ending) }
}

struct Coordinator<E: Entrant> {
    executor: Arc<Executor<E>>,
    receiver: Receiver<E::Finish>,
    finishes: Vec<E::Finish>,
    /// The number of finishes once all have ended.
    expected: usize,
    threads: Vec<JoinHandle<()>>,
    blocking_threads: Vec<JoinHandle<()>>,
    next_narration: Duration,
}

impl<E: Entrant> Coordinator<E> {
    fn add_thread(&mut self) {
        let executor = Arc::clone(&self.executor);
        match thread::Builder::new().stack_size(STACK_BYTES).spawn(move || executor.work()) {
            Ok(handle) => self.threads.push(handle),
            Err(_) if self.threads.is_empty() => self.work_here(u64::MAX),
            Err(_) => {}
        }
    }

    fn add_blocking(&mut self, work: Blocking<E::Finish>) {
        let executor = Arc::clone(&self.executor);
        self.blocking_threads.push(thread::spawn(move || executor.report(work(&executor.is_over))));
    }

    /// Runs slices on the calling thread, until all entrants together have used `ticks`.
    fn work_here(&mut self, ticks: u64) {
        let mut idleness = Idleness::default();
        while self.ending().is_none() && self.executor.scheduler().ticks() < ticks {
            if !self.executor.run_slice(&mut idleness) {
                return;
            }
            self.narrate_progress();
        }
    }

    /// Plays so many threads on the calling one, and returns their clock at the end.
    fn simulate(&mut self, threads: usize) -> u64 {
        let mut simulation = Simulation::new(threads, self.executor.scheduler().ticks());
        while self.ending().is_none() && simulation.take_turn(&self.executor) {
            self.narrate_progress();
        }
        simulation.close(&self.executor)
    }

    fn wait(&mut self) -> Ending {
        loop {
            if let Some(ending) = self.ending() {
                return ending;
            }
            self.narrate_progress();
            self.finishes.extend(self.receiver.recv_timeout(POLL));
            let stalled = self.executor.scheduler().take_stalled(PATIENCE);
            if let Some(label) = stalled.filter(|_| self.executor.rules.replaces_stalled) {
                self.executor
                    .rules
                    .narrate(|| format!("{label} does not pause; starting another thread"));
                self.add_thread();
            }
        }
    }

    fn ending(&mut self) -> Option<Ending> {
        self.finishes.extend(self.receiver.try_iter());
        let rules = &self.executor.rules;
        let first_answer = self.finishes.iter().find_map(Report::answered_after);
        let overtime_end =
            first_answer.zip(rules.overtime).map(|(at, more)| at.saturating_add(more));
        let has_passed =
            |limit: Option<Duration>| limit.is_some_and(|limit| rules.start.elapsed() >= limit);
        if self.finishes.len() == self.expected
            || (first_answer.is_some() && rules.overtime.is_none())
        {
            Some(Ending::Decided)
        } else if rules.interrupt.load(Ordering::Relaxed) {
            Some(Ending::Interrupted)
        } else if self.executor.scheduler().is_out_of_ticks() {
            Some(Ending::OutOfTicks)
        } else if has_passed(rules.timeout) || has_passed(overtime_end) {
            Some(Ending::OutOfTime)
        } else {
            None
        }
    }

    /// A line for each entrant that has begun and not ended.
    fn narrate_progress(&mut self) {
        let (rules, elapsed) = (&self.executor.rules, self.executor.rules.start.elapsed());
        if elapsed < self.next_narration || rules.narrator.is_none() {
            return;
        }
        self.next_narration = elapsed + elapsed.min(MAX_NARRATION_GAP);
        let standings: Vec<Standing> = self.executor.scheduler().unfinished().cloned().collect();
        for standing in standings.iter().filter(|standing| standing.stats.ticks > 0) {
            rules.narrate(|| format!("{:.3} s: {standing}", elapsed.as_secs_f64()));
        }
    }

    fn close(self, ending: Ending) -> Results<E::Finish> {
        let Self { executor, receiver, mut finishes, threads, mut blocking_threads, .. } = self;
        let wall = executor.rules.start.elapsed();
        executor.is_over.store(true, Ordering::Relaxed);
        if executor.rules.is_isolated {
            blocking_threads.extend(threads);
        }
        for handle in blocking_threads {
            // A thread's panic leaves its entrant unfinished, which is reported.
            _ = handle.join();
        }
        let scheduler = executor.scheduler();
        finishes.extend(receiver.try_iter());
        let stopped = scheduler.unfinished().cloned().collect();
        drop(scheduler);
        if !executor.rules.is_isolated && wall > POLL {
            // Freeing a large engine takes longer than the caller should wait for its answer.
            _ = thread::Builder::new().spawn(move || {
                thread::sleep(POLL);
                drop(executor);
            });
        }
        Results { finishes, stopped, ending, wall, simulated_ticks: None }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::Share;
    use crate::testing::{Answer, entry};

    /// An endless entrant against one that answers after `work` ticks.
    fn duel(work: u64, change: impl FnOnce(&mut Rules)) -> Results<Answer> {
        let mut rules = Rules::new(Instant::now());
        change(&mut rules);
        let share = Share::steady(1.0);
        run(
            vec![entry("endless", u64::MAX, share), entry("finite", work, share)],
            Vec::new(),
            rules,
        )
    }

    #[test]
    fn the_first_answer_stops_the_others_on_any_number_of_threads() {
        for threads in [1, 2, 8] {
            let results = duel(1_000_000, |rules| rules.threads = threads);
            assert_eq!((results.ending, results.finishes.len()), (Ending::Decided, 1));
            assert_eq!(results.stopped[0].label, "endless");
        }
    }

    #[test]
    fn each_limit_has_its_ending() {
        assert_eq!(duel(u64::MAX, |rules| rules.ticks = Some(100_000)).ending, Ending::OutOfTicks);
        assert_eq!(duel(u64::MAX, |rules| rules.timeout = Some(POLL)).ending, Ending::OutOfTime);
        assert_eq!(duel(1, |rules| rules.overtime = Some(POLL)).ending, Ending::OutOfTime);
        let interrupted = duel(u64::MAX, |rules| rules.interrupt.store(true, Ordering::Relaxed));
        assert_eq!((interrupted.ending, interrupted.stopped.len()), (Ending::Interrupted, 2));
    }

    #[test]
    fn blocking_work_is_told_to_end_and_waited_for() {
        let blocking: Blocking<Answer> = Box::new(|is_over| {
            while !is_over.load(Ordering::Relaxed) {
                thread::yield_now();
            }
            Answer
        });
        let entries = vec![entry("finite", 1, Share::steady(1.0))];
        assert_eq!(run(entries, vec![blocking], Rules::new(Instant::now())).finishes.len(), 2);
    }
}
