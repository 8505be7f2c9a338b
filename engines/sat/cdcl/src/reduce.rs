//! Deleting learned clauses, by glue in three tiers (Audemard and Simon, 2009; Oh, 2015) or by
//! activity (Eén and Sörensson, 2003).

use std::cmp::Reverse;

use crate::arena::ClauseRef;
use crate::config::{Config, Reduce};
use crate::state::Cdcl;

/// Clauses of at most this glue are kept for good.
pub(crate) const CORE_GLUE: u32 = 2;
/// Clauses of at most this glue survive two reductions after each use. The others get no reprieve:
/// a use can only lower their glue.
pub(crate) const MIDDLE_GLUE: u32 = 6;

/// The first interval. The n-th is √n times as long, so the clauses kept grow slowly.
const INTERVAL_CONFLICTS: u64 = 500;
/// MiniSat's value.
const ACTIVITY_DECAY: f32 = 0.999;
const RESCALE_AT: f32 = 1e20;

pub(crate) struct Reductions {
    count: u64,
    /// In conflicts.
    next: u64,
    pub(crate) activity_increment: f32,
}

impl Reductions {
    pub(crate) fn new(config: &Config) -> Self {
        Self { count: 0, next: config.paced(INTERVAL_CONFLICTS), activity_increment: 1.0 }
    }

    pub(crate) fn on_conflict(&mut self) {
        self.activity_increment = (self.activity_increment / ACTIVITY_DECAY).min(1e10 * RESCALE_AT);
    }
}

impl Cdcl {
    /// Notes that a learned clause, all of whose literals are assigned, took part in a conflict.
    #[inline]
    pub(crate) fn note_use(&mut self, clause: ClauseRef) {
        let mut meta = self.arena.meta(clause);
        if self.config.reduce == Reduce::Activity {
            let activity = self.arena.activity(clause) + self.reductions.activity_increment;
            return self.arena.set_activity(clause, activity);
        }
        if meta.glue() > CORE_GLUE {
            let levels = self.analysis.levels.fill(self.arena.lits(clause), &self.trail);
            meta = meta.with_glue(meta.glue().min(levels));
        }
        self.arena.set_meta(clause, meta.with_used(if meta.glue() <= MIDDLE_GLUE { 2 } else { 1 }));
    }

    #[inline]
    pub(crate) fn should_reduce(&self) -> bool {
        self.stats.conflicts >= self.reductions.next
    }

    pub(crate) fn reduce(&mut self) {
        self.reductions.count += 1;
        let interval = INTERVAL_CONFLICTS * (100 * self.reductions.count).isqrt() / 10;
        self.reductions.next = self.stats.conflicts + self.config.paced(interval);
        self.settle_units();
        let is_free =
            |&clause: &ClauseRef| self.trail.implied_by(clause, self.arena.lits(clause)).is_none();
        let victims = match self.config.reduce {
            Reduce::None => return,
            Reduce::Activity => self.least_active(self.arena.learned().filter(is_free).collect()),
            Reduce::Lbd => self.least_glued(self.arena.learned().filter(is_free).collect()),
        };
        for clause in victims {
            self.discard(clause);
        }
        self.collect_garbage();
    }

    /// Three quarters of the clauses that their tier does not protect, worst first.
    fn least_glued(&mut self, mut clauses: Vec<ClauseRef>) -> Vec<ClauseRef> {
        clauses.retain(|&clause| {
            let meta = self.arena.meta(clause);
            self.arena.set_meta(clause, meta.with_used(meta.used().saturating_sub(1)));
            meta.glue() > CORE_GLUE && (meta.used() == 0 || meta.glue() > MIDDLE_GLUE)
        });
        clauses.sort_by_cached_key(|&clause| {
            Reverse((self.arena.meta(clause).glue(), self.arena.len(clause)))
        });
        clauses.truncate(clauses.len() * 3 / 4);
        clauses
    }

    /// The less active half.
    fn least_active(&mut self, mut clauses: Vec<ClauseRef>) -> Vec<ClauseRef> {
        if self.reductions.activity_increment > RESCALE_AT {
            self.reductions.activity_increment /= RESCALE_AT;
            for clause in self.arena.learned().collect::<Vec<_>>() {
                self.arena.set_activity(clause, self.arena.activity(clause) / RESCALE_AT);
            }
        }
        clauses.sort_by(|&a, &b| self.arena.activity(a).total_cmp(&self.arena.activity(b)));
        clauses.truncate(clauses.len() / 2);
        clauses
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arena::Meta;
    use crate::testing::{after_conflicts, lits, loaded};

    #[test]
    fn a_use_reprieves_the_middle_tier_alone() {
        let mut solver = loaded(&[&[1, 2, 3]], "");
        let (core, used, unused, local) =
            ((CORE_GLUE, 0), (MIDDLE_GLUE, 1), (MIDDLE_GLUE - 1, 0), (MIDDLE_GLUE + 1, 2));
        for (glue, used) in [core, used, local, unused, unused, unused] {
            solver.attach(&lits(&[1, 2, -3]), Meta::learned(glue).with_used(used));
        }
        solver.reduce();
        let glues: Vec<u32> =
            solver.arena.learned().map(|clause| solver.arena.meta(clause).glue()).collect();
        assert_eq!(glues, [core.0, used.0, unused.0]);
    }

    #[test]
    fn each_ranking_keeps_fewer_clauses_than_none() {
        let kept = |ranking| {
            after_conflicts(2000, &format!("reduce={ranking},inprocess=off"))
                .arena
                .learned()
                .count()
        };
        assert!(kept("lbd").max(kept("activity")) < kept("none") * 3 / 4);
    }
}
