//! Stable and focused search, in turns of growing effort (Oh, 2015; Biere and Fleury,
//! 2020).
//!
//! Focused search restarts often and chases recent conflicts, which finds refutations. Stable
//! search restarts rarely and follows target phases, which finds models.

use satderby_core::{Rng, Var};

use crate::config::{Branch, Config, Modes};
use crate::schedule::restart::Restarts;
use crate::search::branch::Heuristic;
use crate::state::Cdcl;

/// The glue of a mode's learned clauses. Each turn counts twice as much as the one before.
#[derive(Clone, Copy, Default)]
struct Glue {
    sum: u64,
    clauses: u64,
}

pub(crate) struct Mode {
    is_stable: bool,
    /// Seed 0 keeps the input's order of variables, and other seeds shuffle it locally.
    shuffles: bool,
    /// What the other mode uses, where that differs and it has had a turn.
    resting_heuristic: Option<Heuristic>,
    resting_restarts: Restarts,
    turns: u64,
    /// Of focused and of stable search.
    glues: [Glue; 2],
    first_turn_ticks: u64,
    /// In search ticks; unused in the first turn.
    turn_end: u64,
}

impl Mode {
    /// The first mode with its heuristic and restart policy.
    pub(crate) fn start(
        config: &Config,
        variables: usize,
        seed: u64,
        rng: &mut Rng,
    ) -> (Self, Heuristic, Restarts) {
        let is_stable = config.mode == Modes::Stable;
        let mode = Self {
            is_stable,
            shuffles: seed != 0,
            resting_heuristic: None,
            resting_restarts: Restarts::new(config, !is_stable),
            turns: 0,
            glues: Default::default(),
            first_turn_ticks: 0,
            turn_end: 0,
        };
        let heuristic = mode.new_heuristic(config, variables, rng);
        (mode, heuristic, Restarts::new(config, is_stable))
    }

    /// For the present mode.
    fn new_heuristic(&self, config: &Config, variables: usize, rng: &mut Rng) -> Heuristic {
        let mut order: Vec<Var> = Var::range(variables).collect();
        if self.shuffles {
            for run in order.chunks_mut(config.shuffled_run) {
                rng.shuffle(run);
            }
        }
        let is_queue = config.branch == Branch::Mixed && !self.is_stable;
        Heuristic::new(if is_queue { Branch::Vmtf } else { config.branch }, &order, config, rng)
    }

    #[inline]
    pub(crate) fn is_stable(&self) -> bool {
        self.is_stable
    }

    #[inline]
    pub(crate) fn on_conflict(&mut self, glue: u32) {
        let own = &mut self.glues[usize::from(self.is_stable)];
        own.sum += u64::from(glue);
        own.clauses += 1;
    }

    /// The stable mode's part of the effort. Its clauses always have more glue, and this goes by how much.
    fn stable_share(&self, config: &Config) -> f64 {
        let [focused, stable] =
            self.glues.map(|glue| (glue.sum + 1) as f64 / (glue.clauses + 1) as f64);
        let farness = ((stable / focused - config.mode_close)
            / (config.mode_far - config.mode_close))
            .clamp(0.0, 1.0);
        config.mode_close_share + farness * (config.mode_far_share - config.mode_close_share)
    }

    pub(crate) fn compact(&mut self, kept: &[Var]) {
        if let Some(heuristic) = &mut self.resting_heuristic {
            heuristic.compact(kept);
        }
    }

    pub(crate) fn add_variable(&mut self) {
        if let Some(heuristic) = &mut self.resting_heuristic {
            heuristic.add_variable();
        }
    }
}

impl Cdcl {
    #[inline]
    pub(crate) fn should_switch_mode(&self) -> bool {
        self.config.mode == Modes::Alternate
            && match self.mode.turns {
                0 => self.stats.conflicts * self.config.pace >= self.config.mode_turn,
                _ => self.search_ticks() >= self.mode.turn_end,
            }
    }

    pub(crate) fn switch_mode(&mut self) {
        // At level 0 a heuristic holds all free variables, so it stays whole while it rests.
        self.restart_at(0);
        let now = self.search_ticks();
        let mode = &mut self.mode;
        if mode.turns == 0 {
            mode.first_turn_ticks = now;
        }
        mode.turns += 1;
        mode.is_stable = !mode.is_stable;
        let stable_share = mode.stable_share(&self.config);
        let share = if mode.is_stable { stable_share } else { 1.0 - stable_share };
        let both_turns = 2 * mode.first_turn_ticks * (mode.turns / 2 + 1).pow(2);
        mode.turn_end = now + (share * both_turns as f64) as u64;
        let own = &mut mode.glues[usize::from(mode.is_stable)];
        *own = Glue { sum: own.sum / 2, clauses: own.clauses / 2 };
        std::mem::swap(&mut self.restarts, &mut mode.resting_restarts);
        if self.config.branch == Branch::Mixed {
            let variables = self.trail.values.variables();
            let next = mode.resting_heuristic.take();
            let next =
                next.unwrap_or_else(|| mode.new_heuristic(&self.config, variables, &mut self.rng));
            mode.resting_heuristic = Some(std::mem::replace(&mut self.heuristic, next));
        }
        self.phases.forget_target();
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::after_conflicts;

    #[test]
    fn the_search_turns_stable_after_its_first_turn() {
        assert!(!after_conflicts(999, "").mode.is_stable());
        assert!(after_conflicts(1050, "").mode.is_stable());
        assert!(!after_conflicts(1050, "mode=focused").mode.is_stable());
    }
}
