//! Parity reasoning: find the XORs among the clauses, eliminate by Gauss–Jordan, search the rest.
//!
//! Variables that occur in XORs alone are *helpers*, such as the links of a chain. Eliminating them
//! leaves a few long equations, the *links*, over the variables that other clauses also use. CDCL
//! searches those clauses with the links; beside it, a walk tries solutions of the links directly.
//!
//! Nothing is logged on the way. Once it is known that there is no model, `proof` derives what led there.

mod bits;
mod decode;
mod extract;
mod implied;
mod origins;
mod proof;
mod search;
mod system;

use std::sync::Arc;

use satderby_core::{
    Assignment, Built, Clock, Cnf, Context, Counter, Declined, Engine, EngineInfo, Options,
    Outcome, Problem, Stats, Var, options, propagate_units, resumable, run_nested,
};

pub use extract::xor_share;
use extract::{Split, Xor, split};
use proof::Ground;
use search::Search;
use system::System;

options! {
    struct Config {
        /// also walk on the variables that elimination leaves independent
        walk: bool = on,
        /// also find the XORs that other clauses imply, unless most are written out
        implied: bool = on,
    }
}

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "parity",
    "Gauss–Jordan elimination on the XORs among the clauses; declines if there are none",
    Config::OPTIONS,
    build,
);

/// The ticks of simplifying and sorting, for each literal.
const SPLIT_COST: usize = 12;

enum Phase {
    Elimination,
    /// With what it takes beside the clauses that are no XORs.
    Search(Box<Search>, Vec<Xor>),
    Proof(Box<dyn Engine>),
}

struct Parity {
    input: Arc<Cnf>,
    fixed: Assignment,
    clauses: Arc<Split>,
    system: System,
    phase: Phase,
    has_walk: bool,
    context: Context,
    stats: Stats,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let config = Config::new(options);
    let input = Arc::clone(problem.cnf()?);
    let simplified =
        propagate_units(&input).ok_or_else(|| Declined::new("unit propagation refutes it"))?;
    let mut clauses = split(&simplified.clauses);
    let clock = Clock::default();
    clock.spend(SPLIT_COST * input.literals().len());
    if config.implied && 2 * clauses.others.len() > simplified.clauses.len() {
        clauses.implied = implied::find(&clauses.others, &clock);
    }
    if clauses.xors.is_empty() && clauses.implied.is_empty() {
        return Err(Declined::new("no XOR among the clauses"));
    }
    let mut stats = Stats::default();
    stats.ticks = clock.now();
    Ok(Box::new(Parity {
        input,
        fixed: simplified.fixed,
        system: System::new(&clauses, context.memory)?,
        clauses: Arc::new(clauses),
        phase: Phase::Elimination,
        has_walk: config.walk,
        context,
        stats,
    }))
}

impl Parity {
    fn step(&mut self, until: u64) -> Outcome {
        let ground = match &mut self.phase {
            Phase::Proof(prover) => return run_nested(&mut **prover, until, &mut self.stats),
            Phase::Search(search, xors) => match search.step(until, &mut self.stats) {
                Outcome::Unsat if self.context.proof.is_on() => {
                    Ground::Search(std::mem::take(xors))
                }
                outcome => return outcome,
            },
            Phase::Elimination => match self.system.eliminate_next(&mut self.stats) {
                Some(true) => return Outcome::Paused,
                Some(false) if self.context.proof.is_on() || self.context.observer.is_on() => {
                    Ground::Sum
                }
                Some(false) => return Outcome::Unsat,
                None => {
                    self.start_search();
                    return Outcome::Paused;
                }
            },
        };
        let (input, clauses) = (Arc::clone(&self.input), Arc::clone(&self.clauses));
        let context = std::mem::replace(&mut self.context, Context::new(0));
        self.phase =
            Phase::Proof(resumable(|clock| proof::refute(input, clauses, ground, context, clock)));
        Outcome::Paused
    }

    fn start_search(&mut self) {
        let mut xors = self.system.without_helpers(&self.clauses.xors);
        let mut relaxed = self.clauses.others.clone();
        for xor in &xors {
            xor.encode(&mut relaxed);
        }
        let links = self.system.links(&mut self.stats.ticks);
        let search = Search::new(relaxed, &links, self.has_walk, self.context.seed);
        xors.extend(links);
        self.phase = Phase::Search(Box::new(search), xors);
    }
}

impl Engine for Parity {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            match self.step(until) {
                Outcome::Paused => {}
                Outcome::Sat(found) => {
                    let value = |var: Var| {
                        let lit = var.lit(true);
                        if self.fixed.is_free(lit) {
                            found.is_true(lit)
                        } else {
                            self.fixed.is_true(lit)
                        }
                    };
                    let mut model = satderby_core::Model::from_fn(self.fixed.variables(), value);
                    self.system.solve_for_helpers(&mut model);
                    return Outcome::Sat(model);
                }
                outcome => return outcome,
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("xors", (self.clauses.xors.len() + self.clauses.implied.len()) as u64)]
    }

    fn progress(&self) -> Option<f64> {
        matches!(self.phase, Phase::Proof(_)).then_some(1.0)
    }
}
