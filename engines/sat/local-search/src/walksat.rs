//! WalkSAT: in a random false clause, flip a variable that breaks nothing; failing that a random
//! one, or one that breaks least (Selman, Kautz and Cohen, 1994).

use satderby_core::{Lit, Rng};

use crate::state::State;

pub(crate) struct WalkSat {
    noise: f64,
    /// Scratch space.
    ties: Vec<Lit>,
}

impl WalkSat {
    pub(crate) fn new(noise: f64) -> Self {
        Self { noise, ties: Vec::new() }
    }

    pub(crate) fn step(&mut self, state: &mut State, rng: &mut Rng) {
        let clause = state.cnf().clause(rng.pick(state.false_clauses()) as usize);
        let fewest = clause.iter().map(|&lit| state.breaks(lit)).min();
        let chosen = if fewest != Some(0) && rng.chance(self.noise) {
            rng.pick(clause)
        } else {
            self.ties.clear();
            self.ties.extend(clause.iter().filter(|&&lit| Some(state.breaks(lit)) == fewest));
            rng.pick(&self.ties)
        };
        state.flip_counting_breaks(chosen.var());
    }
}
