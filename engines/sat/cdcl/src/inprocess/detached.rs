//! The detached state, in which passes rewrite clauses freely: nothing is watched, and the lists hold
//! only the binary clauses, or also the occurrences of the others.

use satderby_core::Lit;

use crate::costs;
use crate::state::Cdcl;
use crate::store::arena::{ClauseRef, Meta};
use crate::store::clauses::Clause;
use crate::store::watches::Binary;

impl Cdcl {
    pub(super) fn detach_all(&mut self) {
        self.stats.ticks += self.variables() as u64;
        self.watches.clear_watches();
        self.analysis.recent.clear();
    }

    pub(super) fn derive_detached(&mut self, lits: &[Lit], meta: Meta) {
        self.log(lits);
        self.add_detached(lits, meta);
    }

    /// Stores a clause that the proof already has, without watching it. Units are assigned instead.
    /// None of `lits` may have been propagated, or a binary clause would never be visited.
    #[inline]
    pub(super) fn add_detached(&mut self, lits: &[Lit], meta: Meta) -> Option<Clause> {
        debug_assert!(lits.iter().all(|&lit| self.trail.values.is_free(lit)
            || self.trail.position_of(lit) as usize >= self.trail.propagated));
        self.stats.ticks += costs::NEW_CLAUSE + lits.len() as u64;
        if !meta.is_learned() {
            self.schedule.note_change(lits);
        }
        if lits.len() > 2 {
            return Some(Clause::Long(self.arena.add(lits, meta.for_successor(lits.len()))));
        }
        self.attach(lits, meta);
        lits.try_into().ok().map(Clause::Binary)
    }

    /// Replaces each clause by the one that its assigned literals leave, and drops those that are
    /// satisfied or have a retired variable. Units found on the way are left to propagation.
    pub(super) fn clean_all(&mut self) {
        self.schedule.cleaned_units = self.trail.lits.len();
        let (mut cursor, end) = (ClauseRef(0), self.arena.next_free());
        let mut open = Vec::new();
        while let Some(clause) = self.arena.next_live(&mut cursor, end) {
            self.stats.ticks += 1;
            let (lits, values) = (self.arena.lits(clause), &self.trail.values);
            if lits.iter().all(|&lit| values.is_free(lit)) {
                continue;
            }
            if !lits.iter().any(|&lit| self.is_obsolete(lit)) {
                open.clear();
                open.extend(lits.iter().filter(|&&lit| values.is_free(lit)));
                self.derive_detached(&open, self.arena.meta(clause));
            }
            self.discard(clause);
        }
        self.arena.settle();
        self.clean_binaries();
    }

    /// Whether the clauses that have `lit` are of no more use.
    #[inline]
    fn is_obsolete(&self, lit: Lit) -> bool {
        !self.trail.values.is_free(lit)
            && (self.trail.values.is_true(lit) || self.eliminated[lit.var().index()])
    }

    /// Also keeps each binary clause only once, as an irredundant one if any copy is. Both of its
    /// lists come to the same result, and that of the lower literal tells the proof.
    fn clean_binaries(&mut self) {
        let mut watches = std::mem::take(&mut self.watches);
        // By literal: the copy that is yet to be kept in the list at hand, if it is learned or not.
        let mut wanted: Vec<Option<bool>> = vec![None; 2 * self.variables()];
        for lit in Lit::range(self.variables()) {
            self.stats.ticks += 1 + watches.binaries(lit).len() as u64;
            for binary in watches.binaries(lit) {
                let copy = &mut wanted[binary.other().index()];
                *copy = Some(binary.is_learned() && *copy != Some(false));
            }
            let is_obsolete = self.is_obsolete(lit);
            watches.retain_binaries(lit, |binary: Binary| {
                let other = binary.other();
                let is_first = wanted[other.index()].take_if(|it| *it == binary.is_learned());
                let stays = is_first.is_some() && !is_obsolete && !self.is_obsolete(other);
                if !stays && lit < other && !self.eliminated[other.var().index()] {
                    self.discard_binary(lit, binary);
                }
                stays
            });
        }
        self.watches = watches;
    }

    pub(super) fn attach_all(&mut self) {
        self.detach_all();
        self.clean_all();
        self.watch_all();
    }

    /// Watches the clauses of the arena, in lists of just their size.
    pub(super) fn watch_all(&mut self) {
        self.watches.reserve(|room| {
            for clause in self.arena.live() {
                room.for_watches(&self.arena.lits(clause)[..2]);
            }
        });
        self.stats.ticks += costs::LIST_PLACEMENT * 2 * self.variables() as u64;
        for clause in self.arena.live() {
            self.stats.ticks += costs::REATTACHED_CLAUSE;
            self.watches.watch(self.arena.lits(clause), clause);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lits, loaded};

    #[test]
    fn of_equal_binary_clauses_an_irredundant_one_stays() {
        let mut solver = loaded(&[&[1, 2, 3], &[-3], &[4, 5], &[-3, 4]], "");
        for _ in 0..2 {
            solver.attach(&lits(&[2, 1]), Meta::learned(1));
            solver.attach(&lits(&[1, 5]), Meta::learned(1));
        }
        solver.attach_all();
        assert_eq!(solver.clauses(), [[1, 2], [1, 5], [4, 5]]);
        assert_eq!(solver.formula().len(), 2);
    }
}
