//! When to restart, and how much of the trail to keep.

use crate::config::{Config, Restart};
use crate::state::Cdcl;

/// An exponential moving average that starts as a plain mean, so early values are not biased.
#[derive(Clone, Copy, Default)]
struct Average {
    value: f64,
    samples: f64,
}

impl Average {
    fn update(&mut self, sample: f64, window: f64) {
        self.samples = (self.samples + 1.0).min(window);
        self.value += (sample - self.value) / self.samples;
    }
}

enum Policy {
    Never,
    /// `unit` times the Luby sequence, by Knuth's reluctant doubling of `(u, v)`.
    Luby {
        unit: u64,
        u: u64,
        v: u64,
    },
    Geometric {
        interval: u64,
    },
    /// Restarts when recent clauses have more glue than usual (Audemard and Simon, 2012).
    Glucose {
        recent: Average,
        usual: Average,
    },
}

pub(crate) struct Restarts {
    policy: Policy,
    /// Conflicts since the last restart.
    conflicts: u64,
}

impl Restarts {
    pub(crate) fn new(config: &Config, is_stable: bool) -> Self {
        let luby = |unit| Policy::Luby { unit, u: 1, v: 1 };
        let policy = match config.restart {
            Restart::None => Policy::Never,
            Restart::Auto if is_stable => luby(config.restart_stable),
            Restart::Luby => luby(config.restart_interval),
            Restart::Geometric => Policy::Geometric { interval: config.restart_interval },
            Restart::Auto | Restart::Glucose => {
                Policy::Glucose { recent: Average::default(), usual: Average::default() }
            }
        };
        Self { policy, conflicts: 0 }
    }

    pub(crate) fn on_conflict(&mut self, glue: u32, config: &Config) {
        self.conflicts += 1;
        if let Policy::Glucose { recent, usual } = &mut self.policy {
            recent.update(f64::from(glue), config.restart_recent);
            usual.update(f64::from(glue), config.restart_usual);
        }
    }

    #[inline]
    pub(crate) fn is_due(&self, config: &Config) -> bool {
        match self.policy {
            Policy::Never => false,
            Policy::Luby { unit, v, .. } => self.conflicts >= unit * v,
            Policy::Geometric { interval } => self.conflicts >= interval,
            Policy::Glucose { recent, usual } => {
                self.conflicts >= config.restart_gap
                    && recent.value > config.restart_margin * usual.value
            }
        }
    }

    fn advance(&mut self, config: &Config) {
        self.conflicts = 0;
        match &mut self.policy {
            Policy::Luby { u, v, .. } if *u & u.wrapping_neg() == *v => (*u, *v) = (*u + 1, 1),
            Policy::Luby { v, .. } => *v *= 2,
            Policy::Geometric { interval } => {
                *interval += (*interval * config.restart_growth / 100).max(1)
            }
            Policy::Never | Policy::Glucose { .. } => {}
        }
    }
}

impl Cdcl {
    pub(crate) fn restart(&mut self) {
        self.restarts.advance(&self.config);
        self.counts.restarts += 1;
        let level = if self.config.reuse { self.reusable_level() } else { self.assumed_levels() };
        self.restart_at(level);
    }

    /// The decisions that outrank the next one would be made again (van der Tak, Ramos and Heule,
    /// 2011).
    fn reusable_level(&mut self) -> u32 {
        let Some(next) = self.heuristic.best(&self.trail.values, &mut self.stats.ticks) else {
            return self.trail.level();
        };
        let bar = self.heuristic.priority(next);
        let outranks =
            |&level: &u32| self.heuristic.priority(self.trail.decision(level).var()) > bar;
        let assumed = self.assumed_levels();
        assumed + (assumed + 1..=self.trail.level()).take_while(outranks).count() as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lits, loaded};

    fn intervals(restart: Restart) -> [u64; 7] {
        let config = Config { restart, ..Config::default() };
        let mut restarts = Restarts::new(&config, false);
        std::array::from_fn(|_| {
            while !restarts.is_due(&config) {
                restarts.on_conflict(1, &config);
            }
            let interval = restarts.conflicts;
            restarts.advance(&config);
            interval
        })
    }

    #[test]
    fn the_fixed_policies_follow_their_sequences() {
        assert_eq!(intervals(Restart::Luby), [100, 100, 200, 100, 100, 200, 400]);
        assert_eq!(intervals(Restart::Geometric)[..3], [100, 150, 225]);
    }

    #[test]
    fn glucose_restarts_when_glue_rises() {
        let config = Config::default();
        let mut restarts = Restarts::new(&config, false);
        for (glue, is_due) in [(5, false), (20, true)] {
            for _ in 0..200 {
                restarts.on_conflict(glue, &config);
            }
            assert_eq!(restarts.is_due(&config), is_due);
        }
    }

    #[test]
    fn decisions_that_would_be_made_again_are_kept() {
        for (options, level) in [("", 1), ("reuse=off", 0)] {
            let mut solver = loaded(&[&[1, 2, 3]], options);
            for lit in lits(&[3, 1]) {
                solver.trail.decide(lit);
            }
            solver.restart();
            assert_eq!(solver.trail.level(), level);
        }
    }
}
