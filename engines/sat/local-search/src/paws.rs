//! PAWS: greedy descent on weighted clauses. In a local minimum the false clauses gain weight, and
//! every few such increases all raised weights fall again (Thornton, Pham, Bain and Ferreira, 2004).

use satderby_core::{Lit, Rng, Var};

use crate::state::{Observer, State};

/// The chance of taking a flip that changes nothing, in place of raising weights.
const FLAT_MOVE_CHANCE: f64 = 0.15;

/// Far from a model, only this many false clauses are searched for the best flip.
const SAMPLE: usize = 48;

/// The best decay differs by family and is sharp, so the default cycles through these.
const DECAYS: [u32; 8] = [5, 5, 10, 5, 5, 4, 5, 30];

/// The ticks spent on the first value of [`DECAYS`]; each later turn is a quarter longer.
const FIRST_TURN: u64 = 10_000_000;

#[derive(Default)]
struct Scores {
    /// For each variable, the weight that its flip would satisfy less the weight it would falsify.
    gains: Vec<i32>,
    weights: Vec<i32>,
}

impl Observer for Scores {
    #[inline]
    fn critical(&mut self, var: usize, clause: usize, change: i32) {
        self.gains[var] -= change * self.weights[clause];
    }

    #[inline]
    fn falsified(&mut self, lits: &[Lit], clause: usize, change: i32) {
        let change = change * self.weights[clause];
        for lit in lits.iter() {
            self.gains[lit.var().index()] += change;
        }
    }
}

/// Applies a change of one clause's weight to the gains.
struct Reweigh<'a>(&'a mut [i32]);

impl Observer for Reweigh<'_> {
    #[inline]
    fn critical(&mut self, var: usize, _: usize, change: i32) {
        self.0[var] -= change;
    }

    #[inline]
    fn falsified(&mut self, lits: &[Lit], _: usize, change: i32) {
        for lit in lits.iter() {
            self.0[lit.var().index()] += change;
        }
    }
}

#[derive(Default)]
pub(crate) struct Paws {
    scores: Scores,
    /// The clauses of weight above 1.
    raised: Vec<u32>,
    increases: u32,
    /// 0 to cycle through [`DECAYS`].
    fixed_decay: u32,
    turn: usize,
    turn_len: u64,
    turn_end: u64,
    /// Scratch space.
    ties: Vec<Var>,
}

impl Paws {
    /// Keeps the gains far from overflow, however long the search.
    const MAX_WEIGHT: i32 = 1 << 10;

    pub(crate) fn new(fixed_decay: u32) -> Self {
        Self { fixed_decay, turn_len: FIRST_TURN, turn_end: FIRST_TURN, ..Self::default() }
    }

    pub(crate) fn reset(&mut self, state: &State) {
        let cnf = state.cnf();
        self.scores = Scores { gains: vec![0; cnf.variables()], weights: vec![1; cnf.len()] };
        state.replay(&mut self.scores);
        self.raised.clear();
    }

    #[inline]
    pub(crate) fn step(&mut self, state: &mut State, rng: &mut Rng) {
        let false_clauses = state.false_clauses();
        let sample = false_clauses.len().min(SAMPLE);
        let first = rng.below(false_clauses.len() - sample + 1);
        let sample = first..first + sample;
        let mut best_gain = 0;
        let mut looked_at = 0;
        self.ties.clear();
        for &clause in &false_clauses[sample.clone()] {
            let lits = state.cnf().clause(clause as usize);
            looked_at += lits.len();
            for lit in lits {
                let gain = self.scores.gains[lit.var().index()];
                if gain > best_gain {
                    best_gain = gain;
                    self.ties.clear();
                }
                if gain == best_gain {
                    self.ties.push(lit.var());
                }
            }
        }
        state.stats.ticks += 4 + looked_at as u64 / 2;
        if best_gain > 0 || (!self.ties.is_empty() && rng.chance(FLAT_MOVE_CHANCE)) {
            state.flip(rng.pick(&self.ties), &mut self.scores);
        } else {
            self.raise_weights(state, sample);
        }
    }

    fn raise_weights(&mut self, state: &mut State, sample: std::ops::Range<usize>) {
        state.stats.conflicts += 1;
        for &clause in &state.false_clauses()[sample] {
            let weight = &mut self.scores.weights[clause as usize];
            if *weight == 1 {
                self.raised.push(clause);
            }
            if *weight < Self::MAX_WEIGHT {
                *weight += 1;
                state.describe(clause as usize, 1, &mut Reweigh(&mut self.scores.gains));
            }
        }
        self.increases += 1;
        if self.increases >= self.decay(state.stats.ticks) {
            self.increases = 0;
            state.stats.ticks += 2 * self.raised.len() as u64;
            self.raised.retain(|&clause| {
                state.describe(clause as usize, -1, &mut Reweigh(&mut self.scores.gains));
                self.scores.weights[clause as usize] -= 1;
                self.scores.weights[clause as usize] > 1
            });
        }
    }

    fn decay(&mut self, ticks: u64) -> u32 {
        if self.fixed_decay > 0 {
            return self.fixed_decay;
        }
        if ticks >= self.turn_end {
            self.turn += 1;
            self.turn_len += self.turn_len / 4;
            self.turn_end = ticks + self.turn_len;
        }
        DECAYS[self.turn % DECAYS.len()]
    }
}
