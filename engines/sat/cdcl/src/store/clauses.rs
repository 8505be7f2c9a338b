//! Adding clauses to the solver and removing them, with the proof kept in step.

use satderby_core::{Cnf, Event, Lit};

use crate::costs;
use crate::search::trail::{Cause, Reason};
use crate::state::Cdcl;
use crate::store::arena::{Arena, ClauseRef, Meta};
use crate::store::watches::Binary;

/// A clause of two or more literals, wherever it is stored.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clause {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

impl Clause {
    #[inline]
    pub(crate) fn lits<'a>(&'a self, arena: &'a Arena) -> &'a [Lit] {
        match self {
            Self::Binary(lits) => lits,
            Self::Long(clause) => arena.lits(*clause),
        }
    }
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
                self.watches.add_binary([a, b], meta.is_learned());
                return Reason::binary(b);
            }
            _ => {
                let clause = self.arena.add(lits, meta);
                self.watches.watch(lits, clause);
                return Reason::long(clause);
            }
        }
        Reason::NONE
    }

    /// Logs a derived clause. The empty one is left to the end of the run.
    #[inline]
    pub(crate) fn log(&mut self, lits: &[Lit]) {
        if self.proof.is_on() && !lits.is_empty() {
            self.outer_buffer.clear();
            self.outer_buffer.extend(self.names.outer_clause(lits));
            self.proof.add(&self.outer_buffer);
        }
    }

    /// Deletes a clause from the proof, unless it may be restored or other members may need it.
    pub(crate) fn log_deletion(&mut self, lits: &[Lit], meta: Meta) {
        // A binary clause has no room for the flag.
        let may_be_shared = meta.is_inherited() || (lits.len() == 2 && self.inheritance.is_some());
        if self.proof.is_on()
            && (meta.is_learned() || !(may_be_shared || self.removed.may_restore()))
        {
            self.outer_buffer.clear();
            self.outer_buffer.extend(self.names.outer_clause(lits));
            self.proof.delete(&self.outer_buffer);
        }
    }

    /// Marks a clause as garbage. Its watches, if it has any, must go before the next propagation.
    pub(crate) fn discard(&mut self, clause: ClauseRef) {
        let meta = self.arena.meta(clause);
        if self.proof.is_on() {
            let lits = self.arena.lits(clause).to_vec();
            self.log_deletion(&lits, meta);
        }
        if !meta.is_learned() {
            self.schedule.note_change(self.arena.lits(clause));
        }
        self.observer.emit(|| Event::Forget(self.arena.lits(clause).to_vec()));
        self.arena.mark_garbage(clause);
    }

    /// Likewise for a binary clause of `lit`, which the caller takes out of the lists.
    #[inline]
    pub(crate) fn discard_binary(&mut self, lit: Lit, binary: Binary) {
        let lits = [lit, binary.other()];
        if self.proof.is_on() {
            self.log_deletion(&lits, binary.meta());
        }
        if !binary.is_learned() {
            self.schedule.note_change(&lits);
        }
        self.observer.emit(|| Event::Forget(lits.to_vec()));
    }

    /// Discards a watched clause that is no reason.
    pub(crate) fn remove(&mut self, clause: ClauseRef) {
        for &lit in &self.arena.lits(clause)[..2] {
            let passed = self.watches.remove_watch(lit, clause);
            self.stats.ticks += costs::WATCH_LIST + passed as u64 / costs::ELEMENTS_PER_TICK;
        }
        self.discard(clause);
    }

    /// Likewise, for `lits`, a part of it that has just been derived and is ready to be watched.
    pub(crate) fn replace(&mut self, clause: ClauseRef, lits: &[Lit]) {
        let meta = self.arena.meta(clause).for_successor(lits.len());
        self.stats.ticks += costs::NEW_CLAUSE + lits.len() as u64;
        self.log(lits);
        if let (Cause::Long(successor), true) = (self.attach(lits, meta).cause(), meta.is_learned())
        {
            self.arena.set_activity(successor, self.arena.activity(clause));
        }
        self.remove(clause);
    }

    /// Logs and stores a derived clause at level 0, and propagates. None of `lits` may have a value.
    pub(crate) fn learn_at_root(&mut self, lits: &[Lit]) {
        self.log(lits);
        self.attach(lits, Meta::learned(1));
        self.refuted |= self.propagate().is_some();
    }

    /// Makes unit clauses of the new literals of level 0, so that their reasons may be deleted.
    pub(crate) fn settle_units(&mut self) {
        let new = self.settled_units..self.trail.len_up_to(0);
        self.settled_units = new.end;
        for position in new.clone() {
            let unit = self.trail.lits[position];
            self.trail.origins[unit.var().index()].reason = Reason::NONE;
            self.log(&[unit]);
        }
        self.export_units(new);
    }

    /// The other literals of the irredundant binary clauses of `lit`, if they have no value.
    #[inline]
    pub(crate) fn partners(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let irredundant = self.watches.binaries(lit).filter(|binary| !binary.is_learned());
        irredundant.map(Binary::other).filter(|&other| self.trail.values.is_free(other))
    }

    /// The irredundant clauses, as level 0 leaves them.
    pub(crate) fn formula(&mut self) -> Cnf {
        let mut cnf = Cnf::new(self.variables());
        let values = &self.trail.values;
        for lit in Lit::range(values.variables()).filter(|&lit| values.is_free(lit)) {
            self.stats.ticks +=
                1 + self.watches.binaries(lit).len() as u64 / costs::ELEMENTS_PER_TICK;
            for other in self.partners(lit).filter(|&other| lit < other) {
                cnf.push([lit, other]);
            }
        }
        for clause in self.arena.irredundant() {
            let lits = self.arena.lits(clause);
            if !values.satisfies(lits) {
                cnf.push(lits.iter().copied().filter(|&lit| values.is_free(lit)));
            }
        }
        self.stats.ticks += cnf.literals().len() as u64;
        cnf
    }

    /// Reclaims the arena's garbage, and brings watches and reasons up to date.
    pub(crate) fn collect_garbage(&mut self) {
        let first = self.arena.first_unsettled();
        self.analysis.recent.clear();
        // Only the lists that have a clause which may move are visited.
        let mut is_stale = vec![false; 2 * self.variables()];
        for clause in self.arena.all_from(first) {
            for lit in &self.arena.lits(clause)[..2] {
                is_stale[lit.index()] = true;
            }
        }
        self.stats.ticks += self.variables() as u64 / costs::ELEMENTS_PER_TICK;
        for lit in Lit::range(self.variables()).filter(|lit| is_stale[lit.index()]) {
            self.stats.ticks += costs::WATCH_LIST
                + self.watches.watches(lit).len() as u64 / costs::ELEMENTS_PER_TICK;
            self.watches.retain_watches(lit, |watch| watch.clause < first);
        }
        self.arena.compact(|lits, old, new| {
            self.stats.ticks += costs::MOVED_CLAUSE;
            self.watches.watch(lits, new);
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

    #[test]
    fn reasons_and_watches_follow_a_clause_that_moves() {
        let mut solver = loaded(&[&[1, 6]], "");
        for clause in [[1, 2, 3], [4, 5, 6]] {
            solver.attach(&lits(&clause), Meta::learned(2));
        }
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
        let watched: Vec<_> =
            Lit::range(6).flat_map(|lit| solver.watches.watches(lit)).map(|it| it.clause).collect();
        assert_eq!(watched, [ClauseRef(0); 2]);
    }
}
