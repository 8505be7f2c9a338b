//! An engine written as straight-line code.
//!
//! A method with many phases would need a state for each to pause in. As an `async` function it
//! keeps its loops, and the compiler makes the states. Nothing here waits for anything: the function
//! is suspended when it has used its ticks, and [`Engine::run`] resumes it.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::task::{self, Poll, Waker};

use crate::{Counter, Engine, Outcome, Stats, run_nested};

/// Atomic only so that the engine may move between threads.
#[derive(Default)]
struct Dials {
    ticks: AtomicU64,
    until: AtomicU64,
    /// The bits of two floats.
    progress: AtomicU64,
    hope: AtomicU64,
    hope_ends: AtomicU64,
}

/// Counts the ticks of a [`resumable`] engine.
#[derive(Clone, Default)]
pub struct Clock(Arc<Dials>);

impl Clock {
    /// The ticks so far.
    #[inline]
    pub fn now(&self) -> u64 {
        self.0.ticks.load(Relaxed)
    }

    /// Books work where the engine cannot pause.
    #[inline]
    pub fn spend(&self, ticks: usize) {
        self.0.ticks.store(self.now() + ticks as u64, Relaxed);
    }

    /// Books work, and pauses if that reaches the limit.
    #[inline]
    pub fn tick(&self, ticks: usize) -> impl Future<Output = ()> + Send {
        self.spend(ticks);
        poll_fn(|_| {
            if self.now() < self.0.until.load(Relaxed) { Poll::Ready(()) } else { Poll::Pending }
        })
    }

    /// Sets what [`Engine::progress`] says from now on.
    pub fn report(&self, progress: f64) {
        self.0.progress.store(progress.to_bits(), Relaxed);
    }

    /// Has it say at least `progress` for the next `ticks`, in which a method that suits will show that.
    pub fn hope(&self, progress: f64, ticks: u64) {
        self.0.hope.store(progress.to_bits(), Relaxed);
        self.0.hope_ends.store(self.now().saturating_add(ticks), Relaxed);
    }

    fn progress(&self) -> f64 {
        let [progress, hope] =
            [&self.0.progress, &self.0.hope].map(|bits| f64::from_bits(bits.load(Relaxed)));
        if self.now() < self.0.hope_ends.load(Relaxed) { progress.max(hope) } else { progress }
    }

    /// Runs `work` to its end, without a pause.
    pub fn complete<T>(&self, work: impl Future<Output = T>) -> T {
        self.0.until.store(u64::MAX, Relaxed);
        match std::pin::pin!(work).poll(&mut task::Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => result,
            Poll::Pending => panic!("the work waits for something other than this clock"),
        }
    }
}

/// How the function of a [`resumable`] engine ends.
pub enum Sequel {
    /// With the engine's outcome.
    Outcome(Outcome),
    /// With another engine, which does the rest.
    Engine(Box<dyn Engine>),
}

impl From<Outcome> for Sequel {
    fn from(outcome: Outcome) -> Self {
        Self::Outcome(outcome)
    }
}

enum Stage {
    Function(Pin<Box<dyn Future<Output = Sequel> + Send>>),
    Engine(Box<dyn Engine>),
}

struct Resumable {
    stage: Stage,
    clock: Clock,
    stats: Stats,
}

/// The engine that runs `function`, which must await nothing but [`Clock::tick`].
pub fn resumable<F>(function: impl FnOnce(Clock) -> F) -> Box<dyn Engine>
where
    F: Future<Output = Sequel> + Send + 'static,
{
    let clock = Clock::default();
    let stage = Stage::Function(Box::pin(function(clock.clone())));
    Box::new(Resumable { stage, clock, stats: Stats::default() })
}

impl Engine for Resumable {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            let function = match &mut self.stage {
                Stage::Function(function) => function,
                Stage::Engine(engine) => return run_nested(&mut **engine, until, &mut self.stats),
            };
            self.clock.0.until.store(until, Relaxed);
            let polled = function.as_mut().poll(&mut task::Context::from_waker(Waker::noop()));
            self.stats.ticks = self.clock.now();
            match polled {
                Poll::Ready(Sequel::Outcome(outcome)) => return outcome,
                Poll::Ready(Sequel::Engine(engine)) => self.stage = Stage::Engine(engine),
                Poll::Pending => break,
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        match &self.stage {
            Stage::Function(_) => Vec::new(),
            Stage::Engine(engine) => engine.counters(),
        }
    }

    fn progress(&self) -> Option<f64> {
        Some(self.clock.progress())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn ten_steps(clock: Clock) -> Sequel {
        for step in 1..=10 {
            clock.report(f64::from(step) / 10.0);
            clock.tick(7).await;
        }
        Outcome::Unsat.into()
    }

    #[test]
    fn the_function_pauses_at_the_limit_and_goes_on_from_there() {
        let mut engine = resumable(ten_steps);
        assert_eq!((engine.run(30), engine.stats().ticks), (Outcome::Paused, 35));
        assert_eq!((engine.run(35), engine.progress()), (Outcome::Paused, Some(0.5)));
        assert_eq!((engine.run(1000), engine.stats().ticks), (Outcome::Unsat, 70));
    }

    #[test]
    fn hope_lapses() {
        let mut engine = resumable(|clock| {
            clock.hope(0.9, 20);
            ten_steps(clock)
        });
        let progress = [14, 21].map(|until| (engine.run(until), engine.progress()).1);
        assert_eq!(progress, [Some(0.9), Some(0.3)]);
    }

    #[test]
    fn a_sequel_adds_its_ticks() {
        let mut engine = resumable(|clock| async move {
            clock.tick(5).await;
            Sequel::Engine(resumable(ten_steps))
        });
        assert_eq!((engine.run(u64::MAX), engine.stats().ticks), (Outcome::Unsat, 75));
    }
}
