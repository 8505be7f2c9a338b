//! The race: threads take slices from the schedule while the caller's thread keeps time.
//!
//! The caller never waits for a racing thread, so an engine that hangs cannot hold up the result.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam::channel::{Receiver, Sender, unbounded};
use satderby_check::Status;
use satderby_core::Problem;

use crate::dense::Dense;
use crate::entrant::{Course, Entrant};
use crate::registry::Kind;
use crate::schedule::{Next, Schedule};
use crate::{Finish, RaceResult, Settings, Spec, external, lineup};

/// The portfolio spends this many ticks on a small instance before it starts any thread.
const OPENING_TICKS: u64 = 100_000;
const SMALL_LITERALS: usize = 20_000;
/// How often the caller looks at the clock and the interrupt flag.
const POLL: Duration = Duration::from_millis(5);
/// A slice that takes this long is taken for a hang, and another thread replaces the stuck one.
const PATIENCE: Duration = Duration::from_millis(500);

/// First-order engines recurse on terms, to a limited depth.
const STACK_BYTES: usize = 8 << 20;

struct Track {
    course: Course,
    schedule: Mutex<Schedule>,
    is_over: AtomicBool,
    finishes: Sender<Finish>,
}

impl Track {
    fn schedule(&self) -> MutexGuard<'_, Schedule> {
        self.schedule.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs one slice. Returns false if there will be no more for this thread.
    fn take_turn(&self) -> bool {
        let next = self.schedule().next();
        match next {
            Next::Stop => return false,
            Next::Wait => thread::sleep(Duration::from_micros(500)),
            Next::Run(mut turn) => {
                let finish = turn.entrant.advance(turn.ticks, &self.course);
                let mut schedule = self.schedule();
                let _finished = schedule.end(turn, finish.is_some());
                // Sent under the lock, so that an entrant is always either unfinished or reported.
                if let Some(finish) = finish {
                    self.report(finish);
                }
                drop(schedule);
            }
        }
        true
    }

    fn report(&self, finish: Finish) {
        let settings = &self.course.settings;
        settings.narrate(|| {
            format!(
                "{:.3} s: {} ends: {} {}",
                finish.wall.as_secs_f64(),
                finish.engine,
                finish.status.word(),
                finish.detail
            )
        });
        if finish.answer().is_some() && settings.cross_check.is_none() {
            self.is_over.store(true, Ordering::Relaxed);
        }
        // The receiver is gone only if the race has been decided.
        _ = self.finishes.send(finish);
    }
}

/// Races `specs` on `problem`. Models in the result are checked; proofs are not yet.
pub fn race(problem: &Problem, specs: &[Spec], settings: &Settings) -> RaceResult {
    let (start, start_cpu) = (Instant::now(), satderby_system::cpu_time());
    let course = Course {
        problem: problem.clone(),
        dense: if settings.counts { Dense::unchanged(problem) } else { Dense::new(problem) },
        settings: settings.clone(),
        start,
        start_cpu,
    };
    let outside: Vec<&Spec> = specs.iter().filter(|spec| spec.solver().is_some()).collect();
    if let (&[only], 1, true) = (&outside[..], specs.len(), settings.is_isolated) {
        return RaceResult { finishes: vec![external::run(only, &course, &settings.interrupt)] };
    }
    let asked = specs.iter().filter(|spec| spec.solver().is_none()).filter_map(Spec::threads).max();
    let threads = asked.unwrap_or(settings.threads.saturating_sub(outside.len())).max(1);
    let entrants: Vec<Entrant> = specs
        .iter()
        .flat_map(|spec| match &spec.kind {
            Kind::Engine(info) => vec![Entrant::new(spec.label(), *info, spec.options.clone())],
            Kind::Portfolio => lineup::choose(&course, threads),
            Kind::External(_) => Vec::new(),
        })
        .collect();
    let (threads, expected) = (threads.min(entrants.len()), entrants.len() + outside.len());
    let (sender, receiver) = unbounded();
    let schedule = Mutex::new(Schedule::new(entrants, settings.ticks));
    let track =
        Arc::new(Track { course, schedule, is_over: AtomicBool::new(false), finishes: sender });
    let mut steward = Steward {
        track,
        receiver,
        finishes: Vec::new(),
        expected,
        threads: Vec::new(),
        next_report: 0.25,
    };

    let is_portfolio = specs.iter().all(|spec| matches!(spec.kind, Kind::Portfolio));
    let is_small = problem.cnf().is_ok_and(|cnf| cnf.literals().len() <= SMALL_LITERALS);
    if settings.is_isolated && threads == 1 && outside.is_empty() {
        steward.run_here(u64::MAX);
    } else if is_portfolio && is_small {
        steward.run_here(OPENING_TICKS);
    }
    let mut solvers = Vec::new();
    if steward.ending().is_none() {
        (0..threads).for_each(|_| steward.add_thread());
        for spec in outside {
            let (spec, track) = (spec.clone(), Arc::clone(&steward.track));
            solvers.push(thread::spawn(move || {
                track.report(external::run(&spec, &track.course, &track.is_over))
            }));
        }
    }
    // Replacing a slow thread of the portfolio would make its schedule depend on time.
    let ending = steward.watch(!is_portfolio);
    steward.close(ending, solvers)
}

/// The caller's side of a race.
struct Steward {
    track: Arc<Track>,
    receiver: Receiver<Finish>,
    finishes: Vec<Finish>,
    expected: usize,
    threads: Vec<JoinHandle<()>>,
    /// When the narrator next hears of the shares, in seconds.
    next_report: f64,
}

/// What becomes of the entrants that are still at work.
type Ending = (Status, &'static str);

impl Steward {
    fn add_thread(&mut self) {
        let track = Arc::clone(&self.track);
        let work = move || {
            while !track.is_over.load(Ordering::Relaxed) {
                if !track.take_turn() {
                    return;
                }
            }
        };
        match thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
            Ok(handle) => self.threads.push(handle),
            Err(_) if self.threads.is_empty() => self.run_here(u64::MAX),
            Err(_) => {}
        }
    }

    fn run_here(&mut self, ticks: u64) {
        while self.ending().is_none() && self.track.schedule().ticks() < ticks {
            if !self.track.take_turn() {
                return;
            }
        }
    }

    fn ending(&mut self) -> Option<Ending> {
        self.finishes.extend(self.receiver.try_iter());
        let Course { settings, start, .. } = &self.track.course;
        let elapsed = start.elapsed();
        let first_answer =
            self.finishes.iter().find(|finish| finish.answer().is_some()).map(|finish| finish.wall);
        let schedule = self.track.schedule();
        if self.finishes.len() == self.expected
            || (first_answer.is_some() && settings.cross_check.is_none())
        {
            Some((Status::Unknown, "cancelled"))
        } else if settings.interrupt.load(Ordering::Relaxed) {
            Some((Status::Unknown, "interrupted"))
        } else if schedule.is_out_of_ticks() {
            Some((Status::Timeout, "tick limit"))
        } else if settings.timeout.is_some_and(|limit| elapsed >= limit)
            || first_answer
                .zip(settings.cross_check)
                .is_some_and(|(at, more)| elapsed >= at.saturating_add(more))
        {
            Some((Status::Timeout, ""))
        } else {
            if elapsed.as_secs_f64() >= self.next_report {
                self.next_report *= 2.0;
                settings.narrate(|| {
                    let shares: Vec<String> = schedule
                        .unfinished()
                        .map(|lane| format!("{} {:.2}", lane.label, lane.weight))
                        .collect();
                    format!("{:.3} s: weights: {}", elapsed.as_secs_f64(), shares.join("; "))
                });
            }
            None
        }
    }

    fn watch(&mut self, replaces_stalled: bool) -> Ending {
        loop {
            if let Some(ending) = self.ending() {
                return ending;
            }
            self.finishes.extend(self.receiver.recv_timeout(POLL));
            let stalled = self.track.schedule().take_stalled(PATIENCE).filter(|_| replaces_stalled);
            if let Some(label) = stalled {
                self.track
                    .course
                    .settings
                    .narrate(|| format!("{label} does not pause; starting another thread"));
                self.add_thread();
            }
        }
    }

    fn close(mut self, (status, detail): Ending, solvers: Vec<JoinHandle<()>>) -> RaceResult {
        let course = &self.track.course;
        let (wall, cpu) = (course.start.elapsed(), satderby_system::cpu_time() - course.start_cpu);
        self.track.is_over.store(true, Ordering::Relaxed);
        let own_threads = self.threads.into_iter().filter(|_| course.settings.is_isolated);
        // A thread's panic outside its engine leaves that entrant unfinished, which is reported.
        solvers.into_iter().chain(own_threads).for_each(|handle| _ = handle.join());
        let schedule = self.track.schedule();
        self.finishes.extend(self.receiver.try_iter());
        self.finishes.extend(schedule.unfinished().map(|lane| Finish {
            stats: lane.stats,
            busy: lane.busy,
            wall,
            cpu,
            ..Finish::new(&lane.label, status, detail)
        }));
        drop(schedule);
        if !course.settings.is_isolated && wall > POLL {
            // Freeing a large engine takes longer than the caller should wait for its answer.
            let track = Arc::clone(&self.track);
            _ = thread::Builder::new().spawn(move || {
                thread::sleep(POLL);
                drop(track);
            });
        }
        RaceResult { finishes: self.finishes }
    }
}
