//! The CDCL loop, and its steps: propagate, decide, and learn from a conflict.

pub(crate) mod analyze;
pub(crate) mod assume;
pub(crate) mod branch;
pub(crate) mod hints;
mod narrate;
pub(crate) mod phase;
pub(crate) mod propagate;
pub(crate) mod theory;
pub(crate) mod trail;
pub(crate) mod walk;

use satderby_core::{Event, Lit, Outcome, Surrender, Var};

use crate::search::assume::Demand;
use crate::search::theory::TheorySolver;
use crate::state::{Cdcl, Task};

impl Cdcl {
    /// Searches until the ticks reach `until` or another task is due, and returns what to do next.
    pub(crate) fn search(&mut self, theory: &mut impl TheorySolver, until: u64) -> Task {
        while self.stats.ticks < until && !self.refuted && !self.has_met_quota() {
            let first_new = self.trail.propagated.saturating_sub(1);
            let unchanged = self.trail.unchanged;
            let conflict = self.propagate_with(theory);
            let new = self.trail.lits.get(first_new..).unwrap_or_default();
            self.heuristic.on_propagated(new, conflict.is_some(), &self.config);
            if self.observer.is_on() {
                self.narrate_propagation(unchanged, conflict);
            }
            if let Some(conflict) = conflict {
                self.learn_from(conflict, theory);
            } else if theory.is_busy() {
                continue;
            } else if self.has_new_handover() {
                return self.take_new_handover();
            } else if self.should_exchange() {
                self.exchange();
            } else if self.should_visit_cubes() {
                self.visit_cubes();
            } else if self.should_switch_mode() {
                self.switch_mode();
            } else if self.restarts.is_due(&self.config) {
                self.restart();
            } else if self.should_reduce() || self.is_short_of_room() {
                if self.should_reduce() {
                    self.reduce();
                }
                if !self.make_room() {
                    return Task::Done(Outcome::GaveUp(Surrender::Memory));
                }
            } else if self.should_rephase() {
                return self.rephase();
            } else if self.should_inprocess() {
                return self.start_inprocessing();
            } else if let Some(outcome) = self.decide(theory) {
                return Task::Done(outcome);
            }
        }
        Task::Search
    }

    /// Makes the next decision, unless an assumption is false or all variables have a value.
    #[inline]
    fn decide(&mut self, theory: &mut impl TheorySolver) -> Option<Outcome> {
        match self.next_assumption() {
            Demand::Nothing if self.is_looking() => self.look(),
            Demand::Nothing => return self.branch(theory),
            Demand::Decide(lit) => self.trail.decide(lit),
            Demand::Fail(lit) => {
                self.analyze_failure(lit, theory);
                return (!self.leave_cube()).then_some(Outcome::Unsat);
            }
        }
        None
    }

    /// Makes a decision of the search's own. Only those are counted, as in MiniSat.
    #[inline]
    fn branch(&mut self, theory: &mut impl TheorySolver) -> Option<Outcome> {
        let Some(lit) = self.next_decision(theory) else {
            return Some(Outcome::Sat(
                self.extend_to_input(|var| self.trail.values.is_true(var.lit(true))),
            ));
        };
        self.stats.decisions += 1;
        self.trail.decide(lit);
        None
    }

    /// `None` once all variables have a value.
    fn next_decision(&mut self, theory: &mut impl TheorySolver) -> Option<Lit> {
        if let Some(scripted) = self.script.find(|&lit| self.trail.values.is_free(lit)) {
            return Some(scripted);
        }
        let mut var = self.heuristic.best(&self.trail.values, &mut self.stats.ticks)?;
        if self.config.random > 0.0 && self.rng.chance(self.config.random) {
            let random = Var::new(self.rng.below(self.variables()));
            if self.trail.values.is_free(random.lit(true)) {
                var = random;
            }
        }
        Some(var.lit(theory.preferred_value(var).unwrap_or_else(|| self.phase_of(var))))
    }

    /// Backtracks without a conflict.
    pub(crate) fn restart_at(&mut self, level: u32) {
        if level < self.trail.level() {
            self.observer.emit(|| Event::Restart(self.trail.len_up_to(level)));
        }
        self.backtrack(level);
    }

    /// Backtracks within the search: phases are saved and the heuristic gets its variables back.
    pub(crate) fn backtrack(&mut self, level: u32) {
        self.stats.ticks += (self.trail.lits.len() - self.trail.len_up_to(level)) as u64;
        let Self { trail, phases, heuristic, .. } = self;
        heuristic.on_unassigned(&trail.lits[trail.len_up_to(level)..]);
        trail.undo(level, |lit| phases.save(lit));
    }

    /// Likewise, but the saved phases stay as they are.
    pub(crate) fn backtrack_without_saving(&mut self, level: u32) {
        self.heuristic.on_unassigned(&self.trail.lits[self.trail.len_up_to(level)..]);
        self.trail.undo(level, |_| {});
    }
}
