//! Deleting learned clauses, by glue in three tiers (Audemard and Simon, 2009; Oh, 2015) or by
//! activity (Eén and Sörensson, 2003).

use std::cmp::Reverse;

use crate::config::{Config, Reduce};
use crate::schedule::tiers::{Tiers, Usage};
use crate::state::Cdcl;
use crate::store::arena::{ClauseRef, Meta};

const RESCALE_AT: f32 = 1e20;

pub(crate) struct Reductions {
    count: u64,
    /// In conflicts.
    next: u64,
    pub(crate) activity_increment: f32,
    /// In focused and in stable search, whose glues differ.
    usage: [Usage; 2],
}

impl Reductions {
    pub(crate) fn new(config: &Config) -> Self {
        Self {
            count: 0,
            next: config.paced(config.reduce_interval),
            activity_increment: 1.0,
            usage: [Usage::new(config), Usage::new(config)],
        }
    }

    pub(crate) fn on_conflict(&mut self, config: &Config) {
        let increment = self.activity_increment / config.activity_decay as f32;
        self.activity_increment = increment.min(1e10 * RESCALE_AT);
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
        let usage = &mut self.reductions.usage[usize::from(self.mode.is_stable())];
        if meta.glue() > usage.tiers.core.min(self.config.settled_glue) {
            let levels = self.analysis.levels.fill(self.arena.lits(clause), &self.trail);
            // Glue leaves out the level of the literal that the clause implies.
            meta = meta.with_glue(meta.glue().min(levels.saturating_sub(1)));
        }
        usage.count(meta.glue());
        self.arena.set_meta(clause, meta.with_used(Meta::JUST_USED));
    }

    /// Those of the present mode.
    pub(crate) fn tiers(&self) -> Tiers {
        self.reductions.usage[usize::from(self.mode.is_stable())].tiers
    }

    /// The learned clauses that are no reasons.
    pub(crate) fn deletable(&self) -> Vec<ClauseRef> {
        let is_free =
            |&clause: &ClauseRef| self.trail.implied_by(clause, self.arena.lits(clause)).is_none();
        self.arena.learned().filter(is_free).collect()
    }

    #[inline]
    pub(crate) fn should_reduce(&self) -> bool {
        self.stats.conflicts >= self.reductions.next
    }

    pub(crate) fn reduce(&mut self) {
        self.reductions.count += 1;
        let interval = self.config.reduce_interval * (100 * self.reductions.count).isqrt() / 10;
        // The search ends only if it keeps ever more clauses, so the interval grows at any pace.
        let interval = self.config.paced(interval).max(self.reductions.count.isqrt());
        self.reductions.next = self.stats.conflicts + interval;
        self.settle_units();
        if self.config.tiers {
            self.reductions.usage[usize::from(self.mode.is_stable())].update_tiers(&self.config);
        }
        let victims = match self.config.reduce {
            Reduce::None => return,
            Reduce::Activity => self.least_active(self.deletable()),
            Reduce::Lbd => self.least_glued(self.deletable()),
        };
        self.counts.deleted += victims.len() as u64;
        for clause in victims {
            self.discard(clause);
        }
        self.collect_garbage();
    }

    /// Most of the clauses that their tier does not protect, worst first. A use protects a
    /// clause of the core for [`Meta::JUST_USED`] reductions, and one of the middle tier for one.
    fn least_glued(&mut self, mut clauses: Vec<ClauseRef>) -> Vec<ClauseRef> {
        let tiers = self.tiers();
        clauses.retain(|&clause| {
            let meta = self.arena.meta(clause);
            self.arena.set_meta(clause, meta.with_used(meta.used().saturating_sub(1)));
            let is_protected = (meta.glue() <= tiers.core && meta.used() > 0)
                || (meta.glue() <= tiers.middle && meta.used() == Meta::JUST_USED);
            !is_protected
        });
        clauses.sort_by_cached_key(|&clause| {
            Reverse((self.arena.meta(clause).glue(), self.arena.len(clause)))
        });
        clauses.truncate(clauses.len() * self.config.reduce_percent / 100);
        clauses
    }

    fn least_active(&mut self, mut clauses: Vec<ClauseRef>) -> Vec<ClauseRef> {
        if self.reductions.activity_increment > RESCALE_AT {
            self.reductions.activity_increment /= RESCALE_AT;
            for clause in self.arena.learned().collect::<Vec<_>>() {
                self.arena.set_activity(clause, self.arena.activity(clause) / RESCALE_AT);
            }
        }
        clauses.sort_by(|&a, &b| self.arena.activity(a).total_cmp(&self.arena.activity(b)));
        clauses.truncate(clauses.len() * self.config.activity_percent / 100);
        clauses
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{after_conflicts, lits, loaded};

    #[test]
    fn a_use_protects_the_core_for_long_and_the_middle_tier_once() {
        let mut solver = loaded(&[&[1, 2, 3]], "");
        let Tiers { core, middle } = solver.tiers();
        let now = Meta::JUST_USED;
        let protected = [(core, 1), (middle, now)];
        let others = [(core, 0), (core - 1, 0), (middle, now - 1), (middle + 1, now)];
        for (glue, used) in protected.into_iter().chain(others) {
            solver.attach(&lits(&[1, 2, -3]), Meta::learned(glue).with_used(used));
        }
        solver.reduce();
        let glues: Vec<u32> =
            solver.arena.learned().map(|clause| solver.arena.meta(clause).glue()).collect();
        assert_eq!(glues, [core, middle, core - 1]);
    }

    #[test]
    fn at_any_pace_the_reductions_grow_rare() {
        let count = after_conflicts(2000, "pace=1000000,inprocess=off").reductions.count;
        assert!((100..300).contains(&count), "{count}");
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
