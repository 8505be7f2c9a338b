//! Adding clauses to the solver and removing them, with the proof kept in step.

use satderby_core::{Event, Lit};

use crate::arena::{ClauseRef, Meta};
use crate::costs;
use crate::propagate::Watch;
use crate::state::Cdcl;
use crate::trail::Reason;

pub(crate) fn watch_long(watches: &mut [Vec<Watch>], lits: &[Lit], clause: ClauseRef) {
    watches[lits[0].index()].push(Watch::long(lits[1], clause));
    watches[lits[1].index()].push(Watch::long(lits[0], clause));
}

impl Cdcl {
    /// Stores a clause that the proof already has, and watches its first two literals. A unit is
    /// assigned, which needs level 0. Returns the clause as a reason for its first literal.
    #[inline]
    pub(crate) fn attach(&mut self, lits: &[Lit], meta: Meta) -> Reason {
        match *lits {
            [] => self.refuted = true,
            [unit] if self.trail.values.is_free(unit) => self.trail.assign(unit, Reason::NONE),
            [unit] => self.refuted |= self.trail.values.is_false(unit),
            [a, b] => {
                self.watches[a.index()].push(Watch::binary(b, meta.is_learned()));
                self.watches[b.index()].push(Watch::binary(a, meta.is_learned()));
                return Reason::binary(b);
            }
            _ => {
                let clause = self.arena.add(lits, meta);
                watch_long(&mut self.watches, lits, clause);
                return Reason::long(clause);
            }
        }
        Reason::NONE
    }

    /// Logs a derived clause. The empty one is left to the end of the run.
    pub(crate) fn log(&mut self, lits: &[Lit]) {
        if !lits.is_empty() {
            self.proof.add(lits);
        }
    }

    /// Marks a clause as garbage. Its watches, if it has any, must go before the next propagation.
    pub(crate) fn discard(&mut self, clause: ClauseRef) {
        // A team's proof has one copy of each input clause, which the others may still need.
        // Likewise a clause that may be restored.
        if (self.link.is_none() && !self.is_incremental) || self.arena.meta(clause).is_learned() {
            self.proof.delete(self.arena.lits(clause));
        }
        self.observer.emit(|| Event::Forget(self.arena.lits(clause).to_vec()));
        self.arena.mark_garbage(clause);
    }

    pub(crate) fn unwatch(&mut self, clause: ClauseRef) {
        for lit in &self.arena.lits(clause)[..2] {
            let list = &mut self.watches[lit.index()];
            self.stats.ticks += list.len() as u64 / costs::ELEMENTS_PER_TICK;
            list.retain(|watch| watch.clause() != Some(clause));
        }
    }

    /// Makes unit clauses of the new literals of level 0, so that their reasons may be deleted.
    pub(crate) fn settle_units(&mut self) {
        while self.settled_units < self.trail.len_up_to(0) {
            let unit = self.trail.lits[self.settled_units];
            self.trail.origins[unit.var().index()].reason = Reason::NONE;
            self.proof.add(&[unit]);
            self.settled_units += 1;
        }
    }

    /// Reclaims the arena's garbage, and brings watches and reasons up to date.
    pub(crate) fn collect_garbage(&mut self) {
        let first = self.arena.first_unsettled();
        for list in &mut self.watches {
            self.stats.ticks += 1 + list.len() as u64 / costs::ELEMENTS_PER_TICK;
            list.retain(|watch| watch.clause().is_none_or(|clause| clause < first));
        }
        self.arena.compact(|lits, old, new| {
            self.stats.ticks += costs::MOVED_CLAUSE;
            watch_long(&mut self.watches, lits, new);
            if let Some(implied) = self.trail.implied_by(old, lits) {
                self.trail.origins[implied.var().index()].reason = Reason::long(new);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lits, loaded};
    use crate::trail::Cause;

    #[test]
    fn reasons_and_watches_follow_a_clause_that_moves() {
        let mut solver = loaded(&[&[1, 2, 3], &[4, 5, 6]], "");
        for lit in lits(&[-4, -5]) {
            solver.trail.decide(lit);
            assert!(solver.propagate().is_none());
        }
        solver.discard(ClauseRef(0));
        solver.collect_garbage();
        assert!(matches!(
            solver.trail.reason_of(Lit::from_dimacs(6)).cause(),
            Cause::Long(ClauseRef(0))
        ));
        let watched: Vec<_> = solver.watches.iter().flatten().map(|watch| watch.clause()).collect();
        assert_eq!(watched, [Some(ClauseRef(0)); 2]);
    }
}
