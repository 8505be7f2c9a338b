//! Vivification of learned clauses: assume a clause's literals false one by one, and keep only the
//! ones that a conflict needs (Piette, Hamadi and Saïs, 2008; Luo et al., 2017).

use std::cmp::Reverse;

use satderby_core::Lit;

use super::Pass;
use crate::arena::ClauseRef;
use crate::costs;
use crate::propagate::Conflict;
use crate::reduce::MIDDLE_GLUE;
use crate::state::Cdcl;

pub(super) struct Vivification {
    /// Last first. Literals are sorted by frequency and the clauses by their literals, so that
    /// neighbours share their first decisions.
    candidates: Vec<(Vec<Lit>, ClauseRef)>,
}

impl Vivification {
    pub(super) fn new(solver: &mut Cdcl) -> Self {
        let arena = &solver.arena;
        let is_wanted = |&clause: &ClauseRef| {
            arena.meta(clause).glue() <= MIDDLE_GLUE && !arena.meta(clause).is_vivified()
        };
        let mut candidates: Vec<(Vec<Lit>, ClauseRef)> = arena
            .learned()
            .filter(is_wanted)
            .map(|clause| (arena.lits(clause).to_vec(), clause))
            .collect();
        let mut counts = vec![0u32; 2 * solver.variables()];
        for lit in candidates.iter().flat_map(|(lits, _)| lits) {
            counts[lit.index()] += 1;
        }
        let rank = |lit: &Lit| (Reverse(counts[lit.index()]), *lit);
        for (lits, _) in candidates.iter_mut() {
            lits.sort_unstable_by_key(rank);
        }
        candidates.sort_by(|(a, _), (b, _)| b.iter().map(rank).cmp(a.iter().map(rank)));
        solver.stats.ticks += costs::VIVIFY_CANDIDATE * candidates.len() as u64;
        Self { candidates }
    }
}

impl Cdcl {
    /// Falsifies `lits` in order, and returns those of them that are already contradictory.
    fn needed_literals(&mut self, lits: &[Lit]) -> Option<Vec<Lit>> {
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
                let mut needed = self.decisions_behind(&[lit]);
                needed.push(lit);
                return Some(needed);
            }
            if self.trail.values.is_free(lit) {
                self.trail.decide(!lit);
                level += 1;
                if let Some(conflict) = self.propagate() {
                    let needed = match conflict {
                        Conflict::Binary(lits) => self.decisions_behind(&lits),
                        Conflict::Theory => {
                            unreachable!("there is no inprocessing beside a theory")
                        }
                        Conflict::Long(clause) => {
                            let lits = self.arena.lits(clause).to_vec();
                            self.decisions_behind(&lits)
                        }
                    };
                    self.undo(level - 1);
                    return Some(needed);
                }
            }
        }
        None
    }

    fn remove_at_root(&mut self, clause: ClauseRef) {
        self.settle_units();
        self.unwatch(clause);
        self.discard(clause);
    }
}

impl Pass for Vivification {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        let Some((lits, clause)) = self.candidates.pop() else { return false };
        let meta = solver.arena.meta(clause).vivified();
        solver.arena.set_meta(clause, meta);
        let trail = &solver.trail;
        if lits.iter().any(|&lit| trail.values.is_true(lit) && trail.level_of(lit) == 0) {
            solver.undo(0);
            solver.remove_at_root(clause);
        } else if let Some(needed) = solver.needed_literals(&lits)
            && needed.len() < lits.len()
        {
            let glue = meta.glue().min((needed.len() as u32).saturating_sub(1));
            solver.undo(0);
            solver.log(&needed);
            solver.export(&needed, glue);
            solver.remove_at_root(clause);
            solver.attach(&needed, meta.with_glue(glue));
            solver.refuted |= solver.propagate().is_some();
        }
        true
    }

    fn finish(self: Box<Self>, solver: &mut Cdcl) {
        solver.undo(0);
    }
}

#[cfg(test)]
mod tests {
    use crate::arena::Meta;
    use crate::inprocess::Technique;
    use crate::testing::{lits, loaded};

    #[test]
    fn a_learned_clause_keeps_only_what_a_conflict_needs() {
        let mut solver = loaded(&[&[1, 3, 5], &[1, 3, -5]], "");
        solver.attach(&lits(&[1, 2, 3, 4]), Meta::learned(3));
        solver.apply(Technique::Vivify);
        assert_eq!(solver.clauses(), [&[1, 3][..], &[1, 3, -5], &[1, 3, 5]]);
    }
}
