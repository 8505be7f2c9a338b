//! probSAT: in a random false clause, flip a variable with a probability that falls with the number
//! of clauses it would break (Balint and Schöning, 2012).

use satderby_core::{Cnf, Rng};

use crate::state::State;

/// More breaks than this all get the last weight.
const TABLE_LEN: usize = 64;

pub(crate) struct ProbSat {
    weights: Box<[f64; TABLE_LEN]>,
}

impl ProbSat {
    /// Takes the authors' constants for random k-SAT, with k the mean clause length.
    pub(crate) fn new(cnf: &Cnf) -> Self {
        let length = (cnf.literals().len() + cnf.len() / 2) / cnf.len().max(1);
        // `libm` gives the same bits on every machine, and so the same flips.
        let weight = |breaks: f64| match length {
            0..=3 => libm::pow(0.9 + breaks, -2.06),
            4 => libm::pow(2.85, -breaks),
            5 => libm::pow(3.7, -breaks),
            6 => libm::pow(5.1, -breaks),
            _ => libm::pow(5.4, -breaks),
        };
        Self { weights: Box::new(std::array::from_fn(|breaks| weight(breaks as f64))) }
    }

    #[inline]
    pub(crate) fn step(&mut self, state: &mut State, rng: &mut Rng) {
        let clause = state.cnf().clause(rng.pick(state.false_clauses()) as usize);
        let weight = |lit| self.weights[state.breaks(lit).min(TABLE_LEN - 1)];
        let total: f64 = clause.iter().map(|&lit| weight(lit)).sum();
        let mut remaining = total * rng.fraction();
        let mut chosen = 0;
        for &lit in &clause[..clause.len() - 1] {
            remaining -= weight(lit);
            chosen += usize::from(remaining >= 0.0);
        }
        state.flip_counting_breaks(clause[chosen].var());
    }
}
