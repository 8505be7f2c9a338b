//! Conflict-history branching: an assigned variable earns more, the more recently it took part in
//! a conflict (Liang, Ganesh, Poupart and Czarnecki, 2016).

use satderby_core::{Lit, Var};

use super::heap::Heap;
use crate::store::names::select;

/// The paper's values: the weight of a new reward falls from the first to the last.
const FIRST_STEP: f64 = 0.4;
const LAST_STEP: f64 = 0.06;
const STEP_DECREMENT: f64 = 1e-6;
/// The paper's discount on a propagation that ends in no conflict.
const QUIET_REWARD: f64 = 0.9;

pub(crate) struct Chb {
    pub(super) heap: Heap,
    /// By variable: the last conflict it took part in.
    last_conflict: Vec<u64>,
    conflicts: u64,
    /// The weight of a new reward in a score.
    step: f64,
}

impl Chb {
    pub(super) fn new(heap: Heap) -> Self {
        Self { last_conflict: vec![0; heap.variables()], conflicts: 0, step: FIRST_STEP, heap }
    }

    pub(super) fn add_variable(&mut self) {
        self.heap.add_variable();
        self.last_conflict.push(0);
    }

    pub(super) fn compact(&mut self, kept: &[Var]) {
        self.heap.compact(kept);
        select(&mut self.last_conflict, kept);
    }

    pub(super) fn reward(&mut self, lits: &[Lit], led_to_conflict: bool) {
        let multiplier = if led_to_conflict { 1.0 } else { QUIET_REWARD };
        for var in lits.iter().map(|lit| lit.var()) {
            let reward = multiplier / (self.conflicts - self.last_conflict[var.index()] + 1) as f64;
            self.heap.set_score(var, (1.0 - self.step) * self.heap.score(var) + self.step * reward);
        }
    }

    pub(super) fn note_conflict(&mut self, vars: &[Var]) {
        self.conflicts += 1;
        self.step = (self.step - STEP_DECREMENT).max(LAST_STEP);
        for var in vars.iter() {
            self.last_conflict[var.index()] = self.conflicts;
        }
    }
}
