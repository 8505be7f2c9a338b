//! Several strategies that take turns. No one strategy is good on most problems, and most proofs
//! that a strategy finds at all it finds early.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use satderby_core::{Counter, Engine, Outcome, Stats, Surrender, resumable};

use super::premises::Premises;
use super::prover::{Gauges, Prover};
use super::strategy::Strategy;

/// The ticks of a turn: long enough that caches are warm, and that the first strategy alone does
/// what is small.
const TURN: u64 = 3_000_000;
/// The ticks between two looks at the memory.
const SLICE: u64 = 100_000;
/// The part of the memory that runs may fill. One that ends leaves holes in the heap, which
/// the others do not fill.
const USABLE_MEMORY: f64 = 0.7;
/// The numbers of terms must fit 30 bits.
const MAX_BYTES: u64 = 4 << 30;

struct Run {
    strategy: Strategy,
    /// Started at its first turn.
    engine: Option<Box<dyn Engine>>,
    gauges: Arc<Gauges>,
    ticks: u64,
}

impl Run {
    fn new(strategy: Strategy) -> Self {
        Self { strategy, engine: None, gauges: Arc::default(), ticks: 0 }
    }

    fn bytes(&self) -> u64 {
        self.gauges.bytes.load(Relaxed)
    }
}

pub(super) struct Schedule {
    premises: Arc<Premises>,
    runs: Vec<Run>,
    /// Strategies that had to make room for others. Each runs again, alone, when those are done.
    evicted: Vec<Strategy>,
    /// The run whose turn it is, and its ticks at which the slice and the turn end.
    current: usize,
    slice_end: u64,
    turn_end: u64,
    has_lacked_memory: bool,
    /// What the counter of conclusions is called.
    conclusions: &'static str,
    /// Its decisions and propagations are the given clauses and conclusions of runs that have ended.
    stats: Stats,
}

impl Schedule {
    pub(super) fn new(
        premises: Premises,
        strategies: Vec<Strategy>,
        conclusions: &'static str,
    ) -> Self {
        Self {
            premises: premises.into(),
            runs: strategies.into_iter().map(Run::new).collect(),
            evicted: Vec::new(),
            current: 0,
            slice_end: SLICE,
            turn_end: TURN,
            has_lacked_memory: false,
            conclusions,
            stats: Stats::default(),
        }
    }

    fn end(&mut self, place: usize) -> Strategy {
        let run = self.runs.remove(place);
        self.stats.decisions += run.gauges.given.load(Relaxed);
        self.stats.propagations += run.gauges.conclusions.load(Relaxed);
        if self.runs.is_empty() && !self.evicted.is_empty() {
            self.runs.push(Run::new(self.evicted.remove(0)));
        }
        self.next_turn();
        run.strategy
    }

    fn next_turn(&mut self) {
        let behind = self.runs.iter().enumerate().min_by_key(|(_, run)| run.ticks);
        if let Some((place, run)) = behind {
            (self.current, self.slice_end, self.turn_end) =
                (place, run.ticks + SLICE, run.ticks + TURN);
        }
    }

    fn next_slice(&mut self) {
        let ticks = self.runs[self.current].ticks;
        let budget = (self.premises.memory as f64 * USABLE_MEMORY) as u64;
        if self.runs.iter().map(Run::bytes).sum::<u64>() > budget.min(MAX_BYTES) {
            let started = self.runs.iter().filter(|run| run.engine.is_some()).count();
            let largest = (0..self.runs.len()).max_by_key(|&place| self.runs[place].bytes());
            let strategy = self.end(largest.unwrap_or(self.current));
            self.evicted.extend((started > 1).then_some(strategy));
            self.has_lacked_memory = true;
        } else if ticks >= self.turn_end {
            self.next_turn();
        } else {
            self.slice_end = ticks + SLICE;
        }
    }
}

impl Engine for Schedule {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            let Some(run) = self.runs.get_mut(self.current) else {
                return Outcome::GaveUp(match self.has_lacked_memory {
                    true => Surrender::Memory,
                    false => {
                        Surrender::Incomplete("the clauses ran out, but some had been left out")
                    }
                });
            };
            let engine = run.engine.get_or_insert_with(|| {
                let (premises, gauges) = (Arc::clone(&self.premises), Arc::clone(&run.gauges));
                let strategy = run.strategy;
                resumable(|clock| async move {
                    Prover::new(premises, strategy, clock, gauges).run().await.into()
                })
            });
            let outcome =
                engine.run(self.slice_end.min(run.ticks.saturating_add(until - self.stats.ticks)));
            self.stats.ticks += engine.stats().ticks - run.ticks;
            run.ticks = engine.stats().ticks;
            match outcome {
                Outcome::Paused if run.ticks < self.slice_end => {}
                Outcome::Paused => self.next_slice(),
                Outcome::GaveUp(reason) => {
                    self.has_lacked_memory |= reason == Surrender::Memory;
                    self.end(self.current);
                }
                answer => return answer,
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        let mut stats = self.stats;
        for Run { gauges, .. } in &self.runs {
            stats.decisions += gauges.given.load(Relaxed);
            stats.propagations += gauges.conclusions.load(Relaxed);
        }
        stats
    }

    fn counters(&self) -> Vec<Counter> {
        let stats = self.stats();
        vec![("given", stats.decisions), (self.conclusions, stats.propagations)]
    }
}
