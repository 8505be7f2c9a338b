//! Short runs of `cdcl` and of local search.

use satderby_core::{Context, EngineInfo, Options, Outcome, Problem, Stats};

/// Starting an engine takes several times as long as reading the file, so a larger one is not probed.
const MAX_PROBED_LITERALS: usize = 200_000;
/// A probe's ticks after its start: a few milliseconds, and some hundred conflicts.
const PROBE_TICKS: u64 = 1_000_000;
/// A walk's progress is noted after one part in so many, and at the end.
const EARLY_PART: u64 = 4;

/// How a probe went.
pub(super) struct Probe {
    pub(super) has_answered: bool,
    pub(super) stats: Stats,
    /// The engine's own guess, early on and at the end.
    progress: [Option<f64>; 2],
}

impl Probe {
    /// `None` if the instance is too large.
    fn of(engine: &EngineInfo, options: &str, problem: &Problem) -> Option<Self> {
        problem.cnf().ok().filter(|cnf| cnf.literal_count() <= MAX_PROBED_LITERALS)?;
        let options = Options::new(engine.options).with(options);
        let mut engine = (engine.build)(problem, &options, Context::new(0)).ok()?;
        let start = engine.stats().ticks;
        let mut outcome = Outcome::Paused;
        let progress = [PROBE_TICKS / EARLY_PART, PROBE_TICKS].map(|ticks| {
            if outcome == Outcome::Paused {
                outcome = engine.run(start + ticks);
            }
            engine.progress()
        });
        let has_answered = matches!(outcome, Outcome::Sat(_) | Outcome::Unsat);
        Some(Self { has_answered, stats: engine.stats(), progress })
    }

    /// Search alone, as simplifying would take all of the ticks.
    pub(super) fn of_cdcl(problem: &Problem) -> Option<Self> {
        Self::of(&satderby_cdcl::ENGINE, "inprocess=off,lucky=off,walk=off", problem)
    }

    pub(super) fn of_walk(problem: &Problem) -> Option<Self> {
        Self::of(&satderby_local_search::ENGINE, "method=auto", problem)
    }

    /// The fewest false clauses that a walk had seen, early on and at the end.
    pub(super) fn false_clauses(&self) -> [f64; 2] {
        self.progress.map(|progress| progress.map_or(f64::NAN, |it| (1.0 / it - 1.0).round()))
    }
}
