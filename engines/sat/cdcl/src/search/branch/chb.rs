//! Conflict-history branching: an assigned variable earns more, the more recently it took part in
//! a conflict (Liang, Ganesh, Poupart and Czarnecki, 2016).

use satderby_core::{Lit, Var};

use super::heap::Heap;
use crate::config::Config;
use crate::store::names::select;

pub(crate) struct Chb {
    pub(super) heap: Heap,
    /// By variable: the last conflict it took part in.
    last_conflict: Vec<u64>,
    conflicts: u64,
    /// The weight of a new reward in a score.
    step: f64,
}

impl Chb {
    pub(super) fn new(heap: Heap, step: f64) -> Self {
        Self { last_conflict: vec![0; heap.variables()], conflicts: 0, step, heap }
    }

    pub(super) fn add_variable(&mut self) {
        self.heap.add_variable();
        self.last_conflict.push(0);
    }

    pub(super) fn compact(&mut self, kept: &[Var]) {
        self.heap.compact(kept);
        select(&mut self.last_conflict, kept);
    }

    pub(super) fn reward(&mut self, lits: &[Lit], led_to_conflict: bool, config: &Config) {
        let multiplier = if led_to_conflict { 1.0 } else { config.chb_quiet_reward };
        for var in lits.iter().map(|lit| lit.var()) {
            let reward = multiplier / (self.conflicts - self.last_conflict[var.index()] + 1) as f64;
            self.heap.set_score(var, (1.0 - self.step) * self.heap.score(var) + self.step * reward);
        }
    }

    pub(super) fn note_conflict(&mut self, vars: &[Var], config: &Config) {
        self.conflicts += 1;
        self.step = (self.step - config.chb_decrement).max(config.chb_last_step);
        for var in vars.iter() {
            self.last_conflict[var.index()] = self.conflicts;
        }
    }
}
