//! The search on clauses alone, as a race and the library run it.

use satderby_core::{Counter, Engine, Lit, Outcome, Stats};

use super::FrontEnd;
use crate::search::theory::NoTheory;
use crate::state::Cdcl;

impl Engine for Cdcl {
    fn run(&mut self, until: u64) -> Outcome {
        let outcome = self.advance(&mut NoTheory, until);
        // An engine's assumptions came as unit clauses, and are part of what the proof refutes.
        if outcome == Outcome::Unsat && (self.refuted || self.front_end == FrontEnd::Engine) {
            self.proof.conclude();
        }
        outcome
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        self.counts.named()
    }

    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        Some(self.assumptions.failed.clone())
    }
}
