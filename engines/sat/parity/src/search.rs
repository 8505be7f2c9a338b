//! The search after elimination: a complete one, and in turns with it, guided guesses.
//!
//! A guess has three steps. CDCL finds a random model of the *relaxed* formula, which lacks the
//! links; that refines which values the clauses prefer. The decoder proposes a solution of the
//! links near those values. CDCL then tries to extend it to the relaxed formula.

use std::sync::Arc;

use satderby_core::{Cnf, Context, Engine, Options, Outcome, Problem, Rng, Stats, run_nested};

use crate::decode::Decoder;
use crate::extract::Xor;

/// The ticks after which a sample or a test is dropped, for each literal of the relaxed formula.
const PATIENCE: u64 = 300;
const TURN: u64 = 50_000;

/// A CDCL engine whose work is added to ours as it goes.
struct Helper {
    engine: Box<dyn Engine>,
    /// Its own tick count at which its turn ends.
    turn_end: u64,
}

impl Helper {
    fn new(problem: &Problem, settings: &str, seed: u64, turn_end: u64) -> Self {
        let options = Options::new(satderby_cdcl::ENGINE.options).with(settings);
        let engine = (satderby_cdcl::ENGINE.build)(problem, &options, Context::new(seed))
            .expect("cdcl takes any CNF");
        Self { engine, turn_end }
    }

    /// Returns `None` if it was our limit that stopped it, and not its own.
    fn run(&mut self, until: u64, stats: &mut Stats) -> Option<Outcome> {
        let left = self.turn_end.saturating_sub(self.engine.stats().ticks);
        let outcome = run_nested(&mut *self.engine, until.min(stats.ticks + left), stats);
        (outcome != Outcome::Paused || self.engine.stats().ticks >= self.turn_end)
            .then_some(outcome)
    }
}

enum Turn {
    Complete,
    Sample(Helper),
    Test(Helper),
}

pub(crate) struct Search {
    relaxed: Arc<Cnf>,
    complete: Helper,
    decoder: Option<Decoder>,
    turn: Turn,
    rng: Rng,
}

impl Search {
    pub(crate) fn new(relaxed: Cnf, links: &[Xor], has_walk: bool, seed: u64) -> Self {
        let mut whole = relaxed.clone();
        for link in links.iter() {
            link.encode(&mut whole);
        }
        Self {
            relaxed: Arc::new(relaxed),
            complete: Helper::new(&whole.into(), "", seed, TURN),
            decoder: (has_walk && !links.is_empty()).then(|| Decoder::new(links)),
            turn: Turn::Complete,
            rng: Rng::new(seed),
        }
    }

    fn helper(&mut self, cnf: Arc<Cnf>, stats: &mut Stats) -> Helper {
        stats.ticks += 10 * cnf.variables() as u64;
        let patience = PATIENCE * (cnf.literals().len() + cnf.variables()) as u64;
        let settings = "phase=random,mode=focused,inprocess=off";
        Helper::new(&Problem::Cnf(cnf), settings, self.rng.bits(), patience)
    }

    /// Advances the current turn, at most until the ticks reach `until`.
    pub(crate) fn step(&mut self, until: u64, stats: &mut Stats) -> Outcome {
        let helper = match &mut self.turn {
            Turn::Complete => &mut self.complete,
            Turn::Sample(helper) | Turn::Test(helper) => helper,
        };
        let Some(outcome) = helper.run(until, stats) else { return Outcome::Paused };
        self.turn = match (&self.turn, outcome, &mut self.decoder) {
            (Turn::Complete, Outcome::Paused, None) => self.complete_turn(),
            (Turn::Complete, Outcome::Paused, Some(_)) => {
                Turn::Sample(self.helper(Arc::clone(&self.relaxed), stats))
            }
            (Turn::Sample(_), Outcome::Sat(model), Some(decoder)) => {
                decoder.vote(&model);
                match decoder.propose(&mut self.rng, &mut stats.ticks) {
                    Some(lits) => {
                        let mut cnf = Cnf::clone(&self.relaxed);
                        for lit in lits {
                            cnf.push([lit]);
                        }
                        Turn::Test(self.helper(Arc::new(cnf), stats))
                    }
                    None => self.complete_turn(),
                }
            }
            (Turn::Complete, outcome, _)
            | (Turn::Sample(_), outcome @ Outcome::Unsat, _)
            | (Turn::Test(_), outcome @ Outcome::Sat(_), _) => {
                return outcome;
            }
            _ => self.complete_turn(),
        };
        Outcome::Paused
    }

    /// The complete search gets longer turns as guessing goes on in vain.
    fn complete_turn(&mut self) -> Turn {
        self.complete.turn_end += TURN + self.complete.turn_end / 200;
        Turn::Complete
    }
}
