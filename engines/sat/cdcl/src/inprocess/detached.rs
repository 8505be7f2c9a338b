//! The detached state, in which passes rewrite clauses freely: all clauses, binary ones too, are in
//! the arena, and nothing is watched.

use satderby_core::Lit;

use crate::costs;
use crate::state::Cdcl;
use crate::store::arena::{ClauseRef, HEADER, Meta};
use crate::store::clauses::watch_long;

impl Cdcl {
    pub(super) fn detach_all(&mut self) {
        for lit in Lit::range(self.variables()) {
            let list = &mut self.watches[lit.index()];
            self.stats.ticks += 1 + list.len() as u64;
            for watch in list.drain(..).filter(|watch| watch.is_binary() && lit < watch.blocker) {
                self.arena.add(&[lit, watch.blocker], watch.meta());
            }
        }
    }

    /// Logs and stores a derived clause without watching it. Units are assigned instead.
    pub(super) fn derive_detached(&mut self, lits: &[Lit], meta: Meta) -> Option<ClauseRef> {
        self.stats.ticks += costs::NEW_CLAUSE + lits.len() as u64;
        self.log(lits);
        if lits.len() < 2 {
            self.attach(lits, meta);
            return None;
        }
        if !meta.is_learned() {
            self.schedule.note_change(lits);
        }
        Some(self.arena.add(lits, meta.for_successor(lits.len())))
    }

    /// Replaces a clause by the one that its assigned literals leave, unless it has none. Returns
    /// what stands for it afterwards.
    pub(super) fn clean(&mut self, clause: ClauseRef) -> Option<ClauseRef> {
        let (lits, values) = (self.arena.lits(clause), &self.trail.values);
        if lits.iter().all(|&lit| values.is_free(lit)) {
            return Some(clause);
        }
        let mut successor = None;
        let is_obsolete = |&lit: &Lit| values.is_true(lit) || self.eliminated[lit.var().index()];
        if !lits.iter().any(is_obsolete) {
            let open: Vec<Lit> = lits.iter().copied().filter(|&lit| values.is_free(lit)).collect();
            successor = self.derive_detached(&open, self.arena.meta(clause));
        }
        self.discard(clause);
        successor
    }

    /// Units found on the way are left to propagation.
    pub(super) fn clean_all(&mut self) {
        self.trail.propagated = self.trail.lits.len();
        for clause in self.arena.live().collect::<Vec<_>>() {
            self.clean(clause);
        }
    }

    pub(super) fn attach_all(&mut self) {
        self.clean_all();
        self.rebuild(|lit| lit);
    }

    /// Moves all clauses to a new arena and watches them. The irredundant ones come first, by their
    /// lowest variable, so that those which propagation visits together lie together.
    pub(super) fn rebuild(&mut self, rename: impl Fn(Lit) -> Lit) {
        let old = std::mem::take(&mut self.arena);
        self.analysis.recent.clear();
        let mut long = Vec::new();
        for clause in old.live() {
            self.stats.ticks += costs::REATTACHED_CLAUSE;
            // Binary watches go first in their lists, as they are the cheapest to visit.
            match *old.lits(clause) {
                [a, b] => _ = self.attach(&[rename(a), rename(b)], old.meta(clause)),
                _ if old.meta(clause).is_learned() => long.push((u32::MAX, clause)),
                ref lits => {
                    long.push((lits.iter().map(|lit| lit.code()).min().unwrap_or(0), clause))
                }
            }
        }
        long.sort_unstable();
        self.arena.reserve(long.iter().map(|&(_, clause)| HEADER + old.len(clause) + 1).sum());
        for (_, clause) in long {
            self.arena.copy_from(&old, clause, &rename);
        }
        drop(old);
        for clause in self.arena.live() {
            watch_long(&mut self.watches, self.arena.lits(clause), clause);
        }
    }
}
