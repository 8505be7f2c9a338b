//! Vivification: assume a clause's literals false one by one, and keep only the ones that a conflict
//! needs (Piette, Hamadi and Saïs, 2008; Luo et al., 2017; Pollitt, Fleury and Biere, 2025).
//!
//! Each tier has a pass of its own. It takes the clauses that have not been tried, and when all have,
//! it starts again.

use std::cmp::Reverse;
use std::ops::Range;

use satderby_core::Lit;

use super::Pass;
use crate::config::Config;
use crate::costs;
use crate::schedule::tiers::Tiers;
use crate::search::theory::NoTheory;
use crate::search::trail::Reason;
use crate::state::Cdcl;
use crate::store::arena::{ClauseRef, Meta};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tier {
    Core,
    Middle,
    Local,
    Irredundant,
}

impl Tier {
    fn of(meta: Meta, tiers: Tiers) -> Self {
        match meta.glue() {
            _ if !meta.is_learned() => Self::Irredundant,
            glue if glue <= tiers.core => Self::Core,
            glue if glue <= tiers.middle => Self::Middle,
            _ => Self::Local,
        }
    }

    /// Its part of the effort.
    pub(super) fn percent(self, config: &Config) -> u64 {
        match self {
            Self::Core => config.vivify_core,
            Self::Middle => config.vivify_middle,
            Self::Local => config.vivify_local,
            Self::Irredundant => config.vivify_irredundant,
        }
    }
}

pub(super) struct Vivification {
    /// Last first. Literals are sorted by frequency and the clauses by their literals, so that
    /// neighbours share their first decisions.
    candidates: Vec<(Range<usize>, ClauseRef)>,
    lits: Vec<Lit>,
}

/// What falsifying a clause's literals has shown.
struct Finding {
    /// Those of its literals that make a clause by themselves.
    needed: Vec<Lit>,
    /// Whether other clauses imply that.
    is_implied: bool,
}

impl Vivification {
    pub(super) fn new(tier: Tier, effort: u64, solver: &mut Cdcl) -> Self {
        let clauses =
            Self::choose(tier, (effort / solver.config.vivify_clause_ticks) as usize, solver);
        let (mut lits, mut candidates) = (Vec::new(), Vec::new());
        for clause in clauses {
            let start = lits.len();
            lits.extend_from_slice(solver.arena.lits(clause));
            candidates.push((start..lits.len(), clause));
        }
        let mut counts = vec![0u32; 2 * solver.variables()];
        for lit in &lits {
            counts[lit.index()] += 1;
        }
        let rank = |lit: &Lit| (Reverse(counts[lit.index()]), *lit);
        for (range, _) in &candidates {
            lits[range.clone()].sort_unstable_by_key(rank);
        }
        let ranks = |range: &Range<usize>| lits[range.clone()].iter().map(rank);
        candidates.sort_by(|(a, _), (b, _)| ranks(b).cmp(ranks(a)));
        solver.stats.ticks += costs::VIVIFY_CANDIDATE * candidates.len() as u64;
        Self { candidates, lits }
    }

    /// Up to `count` untried clauses of `tier`, the latest first.
    fn choose(tier: Tier, count: usize, solver: &mut Cdcl) -> Vec<ClauseRef> {
        let (tiers, arena) = (solver.tiers(), &solver.arena);
        let start = if tier == Tier::Irredundant { ClauseRef(0) } else { arena.first_unsettled() };
        let mut clauses: Vec<ClauseRef> = arena.live_from(start).collect();
        solver.stats.ticks += clauses.len() as u64;
        clauses.retain(|&clause| Tier::of(arena.meta(clause), tiers) == tier);
        if tier == Tier::Irredundant {
            clauses.retain(|&clause| solver.is_own_work(solver.arena.lits(clause)));
        }
        let arena = &mut solver.arena;
        if clauses.iter().all(|&clause| arena.meta(clause).is_vivified()) {
            for &clause in &clauses {
                arena.set_meta(clause, arena.meta(clause).with_vivified(false));
            }
        }
        clauses
            .into_iter()
            .rev()
            .filter(|&clause| !arena.meta(clause).is_vivified())
            .take(count)
            .collect()
    }
}

impl Cdcl {
    /// Falsifies `lits`, the literals of `clause`, in order, until one is true or there is a conflict.
    fn falsify_in_order(&mut self, lits: &[Lit], clause: ClauseRef) -> Finding {
        let mut level = 0;
        for &lit in lits {
            if level < self.trail.level() {
                if self.trail.decision(level + 1) == !lit {
                    level += 1;
                    continue;
                }
                if self.trail.values.is_false(lit) && self.trail.level_of(lit) <= level {
                    continue;
                }
                self.undo(level);
            }
            if self.trail.values.is_true(lit) {
                let mut needed = self.decisions_behind(&[lit], &mut NoTheory);
                needed.push(lit);
                let is_implied = self.trail.reason_of(lit) != Reason::long(clause);
                return Finding { needed, is_implied };
            }
            if self.trail.values.is_free(lit) {
                self.trail.decide(!lit);
                level += 1;
                if let Some(conflict) = self.propagate() {
                    let lits = conflict.lits(&self.arena).expect("no theory is asked").to_vec();
                    let needed = self.decisions_behind(&lits, &mut NoTheory);
                    self.undo(level - 1);
                    return Finding { needed, is_implied: false };
                }
            }
        }
        unreachable!("propagation leaves no clause false")
    }

    /// Backtracks until `clause` is no reason, and may be deleted.
    fn release(&mut self, clause: ClauseRef) {
        if let Some(implied) = self.trail.implied_by(clause, self.arena.lits(clause)) {
            self.undo(self.trail.level_of(implied).saturating_sub(1));
        }
        self.settle_units();
    }
}

impl Pass for Vivification {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        let Some((range, clause)) = self.candidates.pop() else { return false };
        let lits = &self.lits[range];
        let meta = solver.arena.meta(clause).with_vivified(true);
        solver.arena.set_meta(clause, meta);
        if lits.iter().any(|&lit| solver.trail.is_fixed(lit)) {
            solver.release(clause);
            solver.remove(clause);
            return true;
        }
        let Finding { mut needed, is_implied } = solver.falsify_in_order(lits, clause);
        if is_implied && meta.is_learned() && needed.len() == lits.len() {
            solver.release(clause);
            solver.remove(clause);
        } else if needed.len() < lits.len() {
            solver.release(clause);
            let level = solver.trail.choose_watches(&mut needed);
            solver.undo(level);
            solver.replace(clause, &needed);
            let glue = if meta.is_learned() { meta.glue() } else { u32::MAX };
            solver.export(&needed, glue.min(needed.len() as u32 - 1));
            solver.refuted |= needed.len() < 2 && solver.propagate().is_some();
            solver.schedule.gains += 1;
        }
        true
    }

    fn finish(self: Box<Self>, solver: &mut Cdcl) {
        solver.undo(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::technique::Technique;
    use crate::testing::{lits, loaded};

    #[test]
    fn a_clause_of_any_tier_keeps_only_what_a_conflict_needs() {
        let learned = [(Tier::Core, 1), (Tier::Middle, 3), (Tier::Local, 9)];
        let learned = learned.map(|(tier, glue)| (tier, Meta::learned(glue)));
        for (tier, meta) in learned.into_iter().chain([(Tier::Irredundant, Meta::IRREDUNDANT)]) {
            let mut solver = loaded(&[&[1, 5], &[3, -5], &[2, 4]], "");
            solver.attach(&lits(&[1, -2, 3, -4]), meta);
            solver.apply(Technique::Vivify(tier));
            assert_eq!(solver.clauses(), [[1, 3], [1, 5], [2, 4], [3, -5]]);
        }
    }

    #[test]
    fn a_clause_is_tried_again_when_more_is_known() {
        let mut solver = loaded(&[&[1, 2, 3], &[1, 4]], "");
        solver.apply(Technique::Vivify(Tier::Irredundant));
        solver.attach(&lits(&[2, -4]), Meta::learned(1));
        solver.apply(Technique::Vivify(Tier::Irredundant));
        assert_eq!(solver.clauses(), [[1, 2], [1, 4], [2, -4]]);
    }
}
