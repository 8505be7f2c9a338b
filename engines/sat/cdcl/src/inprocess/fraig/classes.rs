//! The variables that have been passed and not merged, by signature.
//!
//! Signatures change with each counterexample. The classes follow only once they have been searched
//! in vain for as long as that takes.

use rustc_hash::FxHashMap;
use satderby_core::Var;

use super::simulation::Simulation;
use crate::costs;
use crate::state::Cdcl;

pub(super) struct Classes {
    /// By variable, passed or not.
    class_of: Vec<u32>,
    /// By class, in the order of passing.
    members: Vec<Vec<Var>>,
    passed: Vec<Var>,
    /// The members that were looked at and had another signature.
    misses: u64,
}

impl Classes {
    pub(super) fn new(simulation: &Simulation, variables: usize) -> Self {
        let mut numbers = FxHashMap::default();
        let mut class_of = Vec::with_capacity(variables);
        for var in Var::range(variables) {
            let next = numbers.len() as u32;
            class_of.push(*numbers.entry(simulation.signature(var)).or_insert(next));
        }
        Self { class_of, members: vec![Vec::new(); numbers.len()], passed: Vec::new(), misses: 0 }
    }

    pub(super) fn add(&mut self, var: Var) {
        self.members[self.class_of[var.index()] as usize].push(var);
        self.passed.push(var);
    }

    /// Up to `count` free variables with the signature of `var`, latest first.
    pub(super) fn latest_like(
        &mut self,
        var: Var,
        count: usize,
        simulation: &Simulation,
        solver: &mut Cdcl,
    ) -> Vec<Var> {
        let renewal = costs::GATE_LOOKUP * self.class_of.len() as u64;
        if self.misses > renewal {
            solver.stats.ticks += renewal;
            for var in std::mem::replace(self, Self::new(simulation, self.class_of.len())).passed {
                self.add(var);
            }
        }
        let mut found = Vec::new();
        for &other in self.members[self.class_of[var.index()] as usize].iter().rev() {
            solver.stats.ticks += 1;
            if simulation.signature(other) != simulation.signature(var) {
                self.misses += 1;
            } else if solver.trail.values.is_free(other.lit(true)) {
                found.push(other);
                if found.len() == count {
                    break;
                }
            }
        }
        found
    }
}
