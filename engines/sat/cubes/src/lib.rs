//! Cube and conquer (Heule, Kullmann, Wieringa and Biere, 2011), on one thread.
//!
//! Look-ahead splits the formula, depth first. A part that seems small goes to one incremental CDCL,
//! as assumptions, and is split further if that takes too long. The look-ahead only advises: every
//! lemma comes from the CDCL, or is a resolvent of the assumptions that have failed there.

mod path;
mod splitter;

use std::ops::ControlFlow::{self, Break, Continue};

use satderby_cdcl::{Incremental, NoTheory};
use satderby_core::{
    Built, Context, Counter, Engine, EngineInfo, Options, Outcome, Problem, Stats, options,
};

use path::Path;
#[doc(hidden)]
pub use splitter::Splitter;
use splitter::{Look, Sight};

options! {
    pub(crate) struct Config {
        /// variables tried for each split; in a Ramsey formula the best is seldom among the first 60
        candidates: usize = 100 in 1..=1000,
        /// a cube should take cdcl so many times the ticks of a split
        effort: f64 = 15 in 0.01..=1_000_000.0,
    }
    tuned {
        /// a cube that takes so many times its aim is split, as few end soon after that
        patience: f64 = 4 in 1.0..=1000.0,
        /// how far one cube moves the size of the next; their costs vary too much to follow each
        gain: f64 = 0.2 in 0.01..=1.0,
        /// what a clause is worth beside one that is a literal shorter
        length_decay: f64 = 0.6 in 0.01..=1.0,
        /// what an implied literal is worth beside a new binary clause
        implied_weight: f64 = 1 in 0.01..=1000.0,
        /// a side's share of the work falls with this power of how much it shrinks the formula
        share_power: f64 = 0.7 in 0.0..=4.0,
    }
}

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "cubes",
    "Cube and conquer: look-ahead splits, and cdcl solves the parts; for small, hard combinatorial instances",
    Config::OPTIONS,
    build,
);

/// A cube lasts too short a time for the techniques that steer or simplify a long search. What was learned
/// for earlier cubes mostly slows propagation, so few clauses are kept, and those by their recent use.
const SEARCH: &str = "inprocess=off,rephase=off,mode=stable,reduce=activity,reduce-interval=10";
/// A cube that misses its aim by more powers of two says no more about the next.
const MAX_MISS: f64 = 2.0;

enum State {
    /// At a new node of the path.
    Entering,
    /// Since these ticks.
    Looking(Look, u64),
    Solving {
        start: u64,
        end: u64,
    },
}

struct Cubes {
    config: Config,
    splitter: Splitter,
    solver: Incremental,
    path: Path,
    state: State,
    /// From this depth on, a node goes to the solver. There is none before the first has.
    cutoff: Option<f64>,
    splits: u64,
    split_ticks: u64,
    cubes: u64,
    stats: Stats,
}

fn build(problem: &Problem, options: &Options, mut context: Context) -> Built {
    let (cnf, config) = (problem.cnf()?, Config::new(options));
    (context.assumptions, context.cubes) = (0, None);
    let search = Options::new(satderby_cdcl::ENGINE.options).with(SEARCH);
    let mut solver = Incremental::with_options(search, context);
    solver.add(cnf);
    Ok(Box::new(Cubes {
        config,
        splitter: Splitter::with_config(cnf, config),
        solver,
        path: Path::default(),
        state: State::Entering,
        cutoff: None,
        splits: 0,
        split_ticks: 0,
        cubes: 0,
        stats: Stats::default(),
    }))
}

impl Cubes {
    /// The ticks that a cube should take.
    fn aim(&self) -> f64 {
        self.config.effort * (self.split_ticks + 1) as f64 / self.splits.max(1) as f64
    }

    fn enter(&mut self) -> State {
        let is_consistent = self.splitter.move_to(self.path.cube());
        if !is_consistent {
            self.start_solving(u64::MAX)
        } else if self.cutoff.is_some_and(|cutoff| self.path.depth() >= cutoff) {
            self.start_solving(1 + (self.config.patience * self.aim()) as u64)
        } else {
            self.start_looking()
        }
    }

    fn start_looking(&mut self) -> State {
        State::Looking(self.splitter.start_look(), self.stats.ticks)
    }

    fn start_solving(&mut self, limit: u64) -> State {
        self.solver.assume(self.path.cube());
        State::Solving { start: self.stats.ticks, end: self.stats.ticks.saturating_add(limit) }
    }

    fn look(&mut self, mut look: Look, start: u64) -> State {
        match self.splitter.step(&mut look) {
            Sight::More => State::Looking(look, start),
            Sight::Decided => self.start_solving(u64::MAX),
            Sight::Branch(lit, share) => {
                self.splits += 1;
                self.split_ticks += self.stats.ticks - start;
                self.path.descend(lit, share);
                State::Entering
            }
        }
    }

    /// Moves the cutoff towards the depth at which the present node would have met its aim.
    fn note_cost(&mut self, ticks: u64) {
        let miss = ((ticks + 1) as f64 / self.aim()).log2().clamp(-MAX_MISS, MAX_MISS);
        let right = self.path.depth() + miss;
        let cutoff = self.cutoff.get_or_insert(right);
        *cutoff += self.config.gain * (right - *cutoff);
    }

    fn solve(&mut self, start: u64, end: u64, until: u64) -> ControlFlow<Outcome, State> {
        match self.solver.run(&mut NoTheory, until.min(end), &mut self.stats) {
            Outcome::Paused if self.stats.ticks < end => Continue(State::Solving { start, end }),
            Outcome::Paused => {
                self.note_cost(end - start);
                Continue(self.start_looking())
            }
            Outcome::Unsat => {
                self.note_cost(self.stats.ticks - start);
                self.cubes += 1;
                let failed = self.solver.failed().to_vec();
                let has_more = self.path.backjump(failed, self.solver.proof());
                if has_more { Continue(State::Entering) } else { Break(Outcome::Unsat) }
            }
            outcome => Break(outcome),
        }
    }
}

impl Engine for Cubes {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.state = match std::mem::replace(&mut self.state, State::Entering) {
                State::Entering => self.enter(),
                State::Looking(look, start) => self.look(look, start),
                State::Solving { start, end } => match self.solve(start, end, until) {
                    Continue(state) => state,
                    Break(outcome) => return outcome,
                },
            };
            self.stats.ticks += self.splitter.take_ticks();
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("branches", self.splits), ("leaves", self.cubes)]
    }

    fn progress(&self) -> Option<f64> {
        Some(self.path.refuted_share())
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Cnf;
    use satderby_instances::Recipe;

    use super::*;

    fn started(recipe: &str, options: &str) -> (Cnf, Box<dyn Engine>) {
        let cnf = Recipe::parse(recipe).unwrap()[0].make(1).0;
        let options = Options::new(ENGINE.options).with(options);
        (cnf.clone(), (ENGINE.build)(&cnf.into(), &options, Context::new(0)).unwrap())
    }

    #[test]
    fn it_finds_where_the_colourings_end() {
        let (cnf, mut engine) = started("waerden:numbers=57,blue=8", "");
        let Outcome::Sat(model) = engine.run(u64::MAX) else { panic!("no model") };
        assert!(cnf.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit))));
        assert_eq!(started("waerden:numbers=58,blue=8", "").1.run(u64::MAX), Outcome::Unsat);
    }

    #[test]
    fn more_effort_makes_fewer_cubes() {
        let leaves = |options| {
            let (_, mut engine) = started("waerden:numbers=77,blue=9", options);
            assert_eq!(engine.run(u64::MAX), Outcome::Unsat);
            engine.counters()[1].1
        };
        assert!(leaves("effort=0.1") > 4 * leaves("effort=30"));
    }
}
