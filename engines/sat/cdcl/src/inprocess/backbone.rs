//! The backbone of the binary clauses: the literals whose negation fails by those alone (Froleyks, Yu
//! and Biere, 2023).
//!
//! A probe that does not fail stays assigned. What a later one implies cannot clash with it, or it
//! would have made that one false; so a whole sweep of probes takes linear time.

use satderby_core::{Assignment, Lit};

use super::Pass;
use crate::costs;
use crate::state::Cdcl;

pub(super) struct Backbone {
    /// The probes of this sweep, and what they imply.
    values: Assignment,
    assigned: Vec<Lit>,
    /// Last first.
    pending: Vec<Lit>,
    /// Those that an earlier probe has made false, for the next sweep.
    postponed: Vec<Lit>,
}

impl Backbone {
    pub(super) fn new(solver: &mut Cdcl) -> Self {
        let mut pending: Vec<Lit> = Lit::range(solver.variables()).collect();
        solver.stats.ticks += pending.len() as u64;
        // The effort may not last for all, so each pass starts elsewhere.
        let start = solver.rng.below(pending.len());
        pending.rotate_left(start);
        let values = Assignment::new(solver.variables());
        Self { values, assigned: Vec::new(), pending, postponed: Vec::new() }
    }

    /// Assigns what `probe` implies. Returns false at a conflict.
    fn propagate(&mut self, probe: Lit, solver: &mut Cdcl) -> bool {
        let mut next = self.assigned.len();
        self.values.set(probe);
        self.assigned.push(probe);
        while let Some(&lit) = self.assigned.get(next) {
            next += 1;
            let binaries = solver.watches.binaries(!lit);
            solver.stats.ticks +=
                costs::WATCH_LIST + binaries.len() as u64 / costs::WATCHES_PER_TICK;
            for implied in binaries.map(|binary| binary.other()) {
                if self.values.is_false(implied) {
                    return false;
                } else if self.values.is_free(implied) && solver.trail.values.is_free(implied) {
                    self.values.set(implied);
                    self.assigned.push(implied);
                }
            }
        }
        true
    }

    fn unassign_from(&mut self, position: usize) {
        for lit in self.assigned.drain(position..) {
            self.values.unset(lit);
        }
    }
}

impl Pass for Backbone {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        let Some(probe) = self.pending.pop() else {
            self.unassign_from(0);
            std::mem::swap(&mut self.pending, &mut self.postponed);
            return !self.pending.is_empty();
        };
        let start = self.assigned.len();
        if !solver.trail.values.is_free(probe) || self.values.is_true(probe) {
            return true;
        } else if self.values.is_false(probe) {
            self.postponed.push(probe);
        } else if !self.propagate(probe, solver) {
            self.unassign_from(start);
            solver.learn_at_root(&[!probe]);
            solver.schedule.gains += 1;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::technique::Technique;
    use crate::testing::{lits, loaded};

    #[test]
    fn a_literal_that_implies_both_values_of_another_is_false() {
        let mut solver = loaded(&[&[-1, 2], &[-1, 3], &[-2, 4], &[-3, -4], &[1, 5, 6]], "");
        solver.apply(Technique::Backbone);
        assert_eq!(solver.trail.lits, lits(&[-1]));
    }
}
