//! Look-ahead search in the manner of march and kcnfs (Heule and van Maaren, 2009; Dubois and
//! Dequen, 2001; Knuth's Algorithm L).
//!
//! At each node of a DPLL tree, a few promising variables are tried both ways. A value that leads
//! to a conflict fixes the other; otherwise the variable whose two values shrink the formula most
//! is branched on. Nothing is learned, so subtrees are independent and a team can share them.

mod lists;
mod look;
mod pool;
mod preselect;
mod tree;

use std::sync::Arc;

use satderby_core::{
    Built, Context, Counter, Engine, EngineInfo, Options, Outcome, Problem, Stats, TreeProof,
    options, propagate_units,
};

use lists::{Clauses, Lists, Trail};
use look::{Looking, Node};
use pool::Pool;
use preselect::Weights;
use tree::Branch;

options! {
    struct Config {
        /// variables tried at each node; more near the root
        candidates: usize = 30 in 1..=1000,
        /// look two steps ahead under literals that shrink the formula much
        double: bool = on,
    }
}

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "lookahead",
    "Look-ahead search with failed literals; the best at refuting random instances",
    Config::OPTIONS,
    build,
);

enum State {
    /// Without a subtree to work on.
    Idle,
    /// At a node whose path has been propagated.
    Entering,
    Looking(Node),
    /// At a node that has a conflict.
    Refuted,
}

struct Lookahead {
    clauses: Clauses,
    /// For propagating branches.
    full: Lists,
    /// The formula as it was on entering the current node; far shorter, for looking ahead.
    local: Lists,
    trail: Trail,
    weights: Weights,
    looking: Looking,
    path: Vec<Branch>,
    state: State,
    pool: Arc<Pool>,
    candidates: usize,
    proof: TreeProof,
    stats: Stats,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let config = Config::new(options);
    let cnf = problem.cnf()?;
    let simplified = propagate_units(cnf);
    let clauses = Clauses::new(
        simplified.as_ref().map_or(&satderby_core::Cnf::new(cnf.variables()), |s| &s.clauses),
    );
    let trail =
        Trail::new(cnf.variables(), simplified.as_ref().map(|simplified| &simplified.fixed));
    let mut full = Lists::new(&clauses);
    full.rebuild(&clauses, &trail);
    Ok(Box::new(Lookahead {
        local: Lists::new(&clauses),
        weights: Weights::new(cnf.variables()),
        looking: Looking::new(cnf.variables(), config.double),
        path: Vec::new(),
        state: if simplified.is_some() { State::Idle } else { State::Refuted },
        pool: context
            .team
            .map_or_else(|| Arc::new(Pool::new(1)), |member| member.shared(Pool::new)),
        candidates: config.candidates,
        proof: TreeProof::new(context.proof),
        stats: Stats::default(),
        clauses,
        full,
        trail,
    }))
}

impl Engine for Lookahead {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.stats.ticks += 1;
            self.state = match std::mem::replace(&mut self.state, State::Idle) {
                State::Idle => match self.pool.take() {
                    Some(cube) => self.start_on(&cube),
                    None => return Outcome::Paused,
                },
                State::Entering => match self.enter() {
                    Some(node) => State::Looking(node),
                    None => return Outcome::Sat(self.trail.to_model()),
                },
                State::Looking(node) => self.look(node),
                State::Refuted => match self.backtrack() {
                    Some(state) => state,
                    None => return Outcome::Unsat,
                },
            };
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("branches", self.stats.decisions), ("leaves", self.stats.conflicts)]
    }

    fn progress(&self) -> Option<f64> {
        Some(self.pool.refuted_share() + tree::refuted_share(&self.path))
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, expand_spec};
    use satderby_instances::Recipe;

    use super::*;

    fn run(cnf: &Cnf, spec: &str) -> (Outcome, Stats) {
        let options = expand_spec(spec, ENGINE.options).unwrap().remove(0).options;
        let mut engine = (ENGINE.build)(&cnf.clone().into(), &options, Context::new(0)).unwrap();
        (engine.run(50_000_000), engine.stats())
    }

    fn generated(recipe: &str) -> Cnf {
        Recipe::parse(recipe).unwrap()[0].make(1).0
    }

    #[test]
    fn failed_literals_refute_without_a_branch() {
        let (outcome, stats) =
            run(&Cnf::from_dimacs([[1, 2], [-1, 2], [1, -2], [-1, -2]]), "lookahead");
        assert_eq!((outcome, stats.decisions), (Outcome::Unsat, 0));
    }

    #[test]
    fn double_look_ahead_shrinks_the_tree() {
        let cnf = generated("random:vars=170,ratio=4.6");
        let [double, single] = ["lookahead", "lookahead:double=off"].map(|spec| run(&cnf, spec));
        assert_eq!((double.0, single.0), (Outcome::Unsat, Outcome::Unsat));
        assert!(double.1.decisions < single.1.decisions);
    }
}
