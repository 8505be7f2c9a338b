//! The last resort for `--timeout` and `--memory`: ends the process in whatever phase it is.
//!
//! Engines look at the clock and count their bytes, and mostly stop by themselves. Readers, checkers
//! and printers do neither.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use satderby_core::locked;
use satderby_portfolio::Limit;

use crate::{console, exit};

/// What an orderly end gets after the time limit. The process must be gone in half a second, and
/// freeing its memory takes the rest.
const GRACE: Duration = Duration::from_millis(250);
/// Memory grows by a few megabytes between two looks. The clock needs fewer.
const MEMORY_PERIOD: Duration = Duration::from_millis(1);
const TIME_PERIOD: Duration = Duration::from_millis(20);
/// A limit that the program meets before it has read anything binds only the engines.
const LEAST_ROOM_KIB: u64 = 8 << 10;

/// Says that there is no answer, and gives the exit code.
type OverrunHandler = Box<dyn Fn(Limit) -> u8 + Send>;

enum Phase {
    Working,
    /// Waiting for a client or a disk since then, which is not our time.
    Waiting(Instant),
    /// Since this much processor time, and with so much of it left. A slow reader is not our time
    /// either.
    Printing(Duration, Duration),
}

struct State {
    phase: Phase,
    /// Moves on by the time spent waiting.
    deadline: Option<Instant>,
    handler: OverrunHandler,
}

pub(crate) struct Watchdog(Arc<Mutex<State>>);

impl State {
    fn is_late(&self) -> bool {
        match (&self.phase, self.deadline) {
            (Phase::Working, Some(deadline)) => deadline.elapsed() > GRACE,
            (Phase::Printing(since, left), Some(_)) => satderby_system::cpu_time() - *since > *left,
            _ => false,
        }
    }

    fn bite(&self, limit: Limit) -> ! {
        satderby_system::end_descendants();
        let word = if limit == Limit::Time { "--timeout" } else { "--memory" };
        let code = if let Phase::Printing(..) = self.phase {
            console::error(format!("the output is cut short by {word}; raise that"));
            exit::ERROR
        } else {
            (self.handler)(limit)
        };
        satderby_system::exit_at_once(code)
    }
}

impl Watchdog {
    /// `timeout` counts from `start`. Without limits, no thread is started.
    pub(crate) fn start(start: Instant, timeout: Option<Duration>, memory: Option<u64>) -> Self {
        let deadline = timeout.and_then(|limit| start.checked_add(limit));
        let state = State { phase: Phase::Working, deadline, handler: Box::new(|_| exit::SUCCESS) };
        let watchdog = Self(Arc::new(Mutex::new(state)));
        let memory_kib = memory
            .map(|bytes| (bytes >> 10).max(satderby_system::peak_memory_kib() + LEAST_ROOM_KIB));
        let watched = Arc::downgrade(&watchdog.0);
        let watch = move || {
            while let Some(watchdog) = watched.upgrade().map(Self) {
                let state = locked(&watchdog.0);
                if state.is_late() {
                    state.bite(Limit::Time);
                } else if memory_kib.is_some_and(|limit| satderby_system::peak_memory_kib() > limit)
                {
                    state.bite(Limit::Memory);
                }
                drop(state);
                drop(watchdog);
                std::thread::sleep(if memory.is_some() { MEMORY_PERIOD } else { TIME_PERIOD });
            }
        };
        if (deadline.is_some() || memory.is_some())
            && let Err(error) = std::thread::Builder::new().spawn(watch)
        {
            console::warn(format!("the limits bind only the engines: {error}"));
        }
        watchdog
    }

    /// Sets what to say if a limit is reached before there is an answer.
    pub(crate) fn on_overrun(&self, handler: impl Fn(Limit) -> u8 + Send + 'static) {
        locked(&self.0).handler = Box::new(handler);
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        locked(&self.0).deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Runs `work` with the clock stopped.
    pub(crate) fn waiting<T>(&self, work: impl FnOnce() -> T) -> T {
        locked(&self.0).phase = Phase::Waiting(Instant::now());
        let done = work();
        let mut state = locked(&self.0);
        if let Phase::Waiting(since) = std::mem::replace(&mut state.phase, Phase::Working) {
            state.deadline =
                state.deadline.and_then(|deadline| deadline.checked_add(since.elapsed()));
        }
        done
    }

    /// Runs `work`, which prints the answer. No other is given after it.
    pub(crate) fn printing<T>(self, work: impl FnOnce() -> T) -> T {
        let mut state = locked(&self.0);
        let end = state.deadline.and_then(|deadline| deadline.checked_add(GRACE));
        let left = end.map_or(Duration::MAX, |end| end.saturating_duration_since(Instant::now()));
        state.phase = Phase::Printing(satderby_system::cpu_time(), left.max(GRACE / 2));
        drop(state);
        work()
    }
}
