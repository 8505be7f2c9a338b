//! A race: a few threads serve many resumable entrants, each by its share, until one answers.
//!
//! The crate knows no engine. The `scheduler` says who runs next, the `executor` runs slices on
//! threads, and the `coordinator`, on the caller's thread, keeps time and ends the race. The
//! `simulation` stands in for the threads on a machine that has too few.

mod coordinator;
mod executor;
mod panics;
mod scheduler;
mod share;
mod simulation;
#[cfg(test)]
mod testing;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use satderby_core::{Counter, Stats};

pub use coordinator::run;
pub use panics::contain_panics;
pub use share::{Share, Trend};

/// Work that can be done a slice at a time.
pub trait Entrant: Send + 'static {
    /// How it ends.
    type Finish: Report;

    /// Works for about `ticks` more. Returns how it ended, if it did.
    fn advance(&mut self, ticks: u64) -> Option<Self::Finish>;

    /// Whether it may have a slice now. One that waits for its turn says no, but only while another
    /// is ready or at work.
    #[doc(hidden)]
    fn is_ready(&self) -> bool {
        true
    }

    /// Its work so far.
    fn stats(&self) -> Stats;

    /// The counts of its own method so far.
    fn counters(&self) -> Vec<Counter> {
        Vec::new()
    }

    /// A guess between 0 and 1 at how close it is to an answer.
    fn progress(&self) -> Option<f64>;

    /// The wall time during which it had a thread.
    fn busy(&self) -> Duration;
}

/// What the race needs to know of an entrant's end.
pub trait Report: Send + 'static {
    /// If it has an answer: how long after the start it came.
    fn answered_after(&self) -> Option<Duration>;

    /// One line for the narrator.
    fn summary(&self) -> String;
}

/// An entrant with its name and its claim on the threads.
pub struct Entry<E> {
    /// The name in messages.
    pub label: String,
    /// The claim.
    pub share: Share,
    /// The work.
    pub entrant: E,
}

/// Work that cannot pause, such as another process. It gets a thread of its own, and must end soon
/// after the flag is set.
pub type Blocking<F> = Box<dyn FnOnce(&AtomicBool) -> F + Send>;

/// The limits and manner of a race.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rules {
    /// The moment from which time counts.
    pub start: Instant,
    /// How many entrants work at once.
    pub threads: usize,
    /// Whether the calling thread plays all of those in turns.
    #[doc(hidden)]
    pub is_simulated: bool,
    /// The limit on wall time.
    pub timeout: Option<Duration>,
    /// The limit on the ticks of all entrants together.
    pub ticks: Option<u64>,
    /// How long the others go on after the first answer.
    pub overtime: Option<Duration>,
    /// Set from outside to end the race.
    pub interrupt: Arc<AtomicBool>,
    /// The ticks spent on the calling thread before any other is started.
    pub opening_ticks: u64,
    /// Whether an entrant that does not pause is left its thread, and another thread is started.
    /// That makes the schedule depend on time.
    pub replaces_stalled: bool,
    /// Whether the caller is killed if it hangs. The race then uses the calling thread, and waits
    /// for its other threads.
    pub is_isolated: bool,
    /// Receives a line for each event of the schedule.
    pub narrator: Option<fn(&str)>,
}

impl Rules {
    /// One thread and no limit.
    pub fn new(start: Instant) -> Self {
        Self {
            start,
            threads: 1,
            is_simulated: false,
            timeout: None,
            ticks: None,
            overtime: None,
            interrupt: Arc::default(),
            opening_ticks: 0,
            replaces_stalled: false,
            is_isolated: false,
            narrator: None,
        }
    }

    fn narrate(&self, line: impl FnOnce() -> String) {
        if let Some(narrator) = self.narrator {
            narrator(&line());
        }
    }
}

/// Why a race ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// There is an answer, or every entrant has ended.
    Decided,
    /// [`Rules::interrupt`] was set.
    Interrupted,
    /// [`Rules::ticks`] was reached.
    OutOfTicks,
    /// [`Rules::timeout`] or [`Rules::overtime`] was reached.
    OutOfTime,
}

/// What is known of an entrant as of its last slice.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Standing {
    /// Its name.
    pub label: String,
    /// Its present weight.
    pub weight: f64,
    /// See [`Entrant::stats`].
    pub stats: Stats,
    /// See [`Entrant::counters`].
    pub counters: Vec<Counter>,
    /// See [`Entrant::busy`].
    pub busy: Duration,
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { label, weight, stats: Stats { ticks, conflicts, .. }, .. } = self;
        write!(f, "{label}: weight {weight:.2}, ticks {ticks}, conflicts {conflicts}")?;
        self.counters.iter().try_for_each(|(name, value)| write!(f, ", {name} {value}"))
    }
}

/// How a race went.
#[derive(Debug)]
#[non_exhaustive]
pub struct Results<F> {
    /// Those that ended, in order.
    pub finishes: Vec<F>,
    /// Those that were still at work.
    pub stopped: Vec<Standing>,
    /// Why they were stopped.
    pub ending: Ending,
    /// When.
    pub wall: Duration,
    /// When, by the clock of a simulation.
    #[doc(hidden)]
    pub simulated_ticks: Option<u64>,
}
