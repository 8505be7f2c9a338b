//! Unit propagation with two watched literals, blockers and inline binary clauses.

use std::hint::select_unpredictable;

use satderby_core::Lit;

use crate::costs;
use crate::search::trail::Reason;
use crate::state::Cdcl;
use crate::store::arena::{Arena, ClauseRef, HEADER, Meta, SEARCH_POSITION};

/// An entry in the list of the clauses that watch a literal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    pub(crate) blocker: Lit,
    /// An arena offset, or a tag for a binary clause, which lives in its two watches alone.
    clause: u32,
}

impl Watch {
    const BINARY: u32 = 1 << 31;

    pub(crate) fn binary(other: Lit, is_learned: bool) -> Self {
        Self { blocker: other, clause: Self::BINARY | u32::from(is_learned) }
    }

    pub(crate) fn long(blocker: Lit, clause: ClauseRef) -> Self {
        Self { blocker, clause: clause.0 }
    }

    #[inline]
    pub(crate) fn is_binary(self) -> bool {
        self.clause & Self::BINARY != 0
    }

    pub(crate) fn is_learned_binary(self) -> bool {
        self.clause == Self::BINARY | 1
    }

    /// That of a binary clause.
    pub(crate) fn meta(self) -> Meta {
        if self.is_learned_binary() { Meta::learned(1) } else { Meta::IRREDUNDANT }
    }

    pub(crate) fn clause(self) -> Option<ClauseRef> {
        (!self.is_binary()).then_some(ClauseRef(self.clause))
    }
}

/// A clause whose literals are all false.
#[derive(Clone, Copy)]
pub(crate) enum Conflict {
    Binary([Lit; 2]),
    Long(ClauseRef),
    /// The clause is in the analysis's scratch space.
    Theory,
}

impl Conflict {
    /// `None` for a theory's.
    #[inline]
    pub(crate) fn lits<'a>(&'a self, arena: &'a Arena) -> Option<&'a [Lit]> {
        match self {
            Self::Binary(lits) => Some(lits),
            Self::Long(clause) => Some(arena.lits(*clause)),
            Self::Theory => None,
        }
    }
}

/// Asks the processor to fetch what `pointer` points to, which need not be valid.
#[inline(always)]
fn prefetch<T>(pointer: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and SSE is part of x86-64.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(pointer.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = pointer;
}

impl Cdcl {
    /// Propagates the trail to its end, or to a conflict.
    pub(crate) fn propagate(&mut self) -> Option<Conflict> {
        let start = self.trail.propagated;
        let mut conflict = None;
        while conflict.is_none()
            && let Some(&lit) = self.trail.lits.get(self.trail.propagated)
        {
            self.trail.propagated += 1;
            conflict = self.visit_watches(!lit);
        }
        self.stats.propagations += (self.trail.propagated - start) as u64;
        conflict
    }

    /// Finds a new watch for each clause that watches `falsified`, or propagates the clause.
    ///
    /// Whether a blocker is true is hard to predict. So a first loop without branches sets the other
    /// watches aside and prefetches their clauses, and a second one visits them.
    #[inline(always)]
    fn visit_watches(&mut self, falsified: Lit) -> Option<Conflict> {
        let arena_words = self.arena.words();
        let arena = self.arena.as_mut_ptr();
        let lists = self.watches.as_mut_ptr();
        debug_assert_eq!(self.watches.len(), self.trail.values.signs().len());
        let mut conflict = None;
        let level = self.trail.level_of(falsified);
        let is_out_of_order = level < self.trail.level();
        // SAFETY: every literal in a watch or clause indexes the per-literal tables, and every long
        // watch holds the offset of a whole clause of three or more literals whose search position
        // is below its length; both are asserted below in debug builds. `unblocked` has room for the
        // whole list, and no more watches are written back than were read. A new watch is not false,
        // so its list is never the one being walked.
        unsafe {
            let sign = |solver: &Self, lit: Lit| {
                debug_assert!(lit.index() < solver.watches.len());
                *solver.trail.values.signs().get_unchecked(lit.index())
            };
            let imply = |solver: &mut Self, level: u32, lit: Lit, reason: Reason| {
                prefetch((*lists.add((!lit).index())).as_ptr());
                solver.trail.assign_at(level, lit, reason);
            };
            let list = &mut *lists.add(falsified.index());
            let begin = list.as_mut_ptr();
            let mut ticks = costs::WATCH_LIST + list.len() as u64 / costs::WATCHES_PER_TICK;
            self.unblocked.reserve(list.len() + 1);
            let first = self.unblocked.as_mut_ptr();
            let (mut write, mut end) = (begin, first);
            for position in 0..list.len() {
                let watch = *begin.add(position);
                let is_blocked = sign(self, watch.blocker) > 0;
                *write = watch;
                *end = watch;
                write = write.add(usize::from(is_blocked));
                end = end.add(usize::from(!is_blocked));
                let needs_no_clause = is_blocked | watch.is_binary();
                let offset = select_unpredictable(needs_no_clause, 0, watch.clause as usize + 2);
                prefetch(arena.wrapping_add(offset));
            }
            let mut read = first;
            while read != end {
                let watch = *read;
                *write = watch;
                read = read.add(1);
                write = write.add(1);
                if watch.is_binary() {
                    let blocker_sign = sign(self, watch.blocker);
                    if blocker_sign < 0 {
                        conflict = Some(Conflict::Binary([falsified, watch.blocker]));
                        break;
                    } else if blocker_sign == 0 {
                        imply(self, level, watch.blocker, Reason::binary(falsified));
                    }
                    continue;
                }
                ticks += costs::CLAUSE_VISIT;
                let header = arena.add(watch.clause as usize);
                let lits = header.add(HEADER);
                let other =
                    Lit::from_code((*lits).code() ^ (*lits.add(1)).code() ^ falsified.code());
                let other_sign = sign(self, other);
                if other_sign > 0 {
                    (*write.sub(1)).blocker = other;
                    continue;
                }
                // Resuming where the last search ended keeps long clauses linear (Gent, 2013).
                let len = (*header).code() as usize;
                let resume = (*header.add(SEARCH_POSITION)).code() as usize;
                debug_assert!((2..len).contains(&resume));
                debug_assert!(watch.clause as usize + HEADER + len <= arena_words);
                let is_not_false = |&position: &usize| sign(self, *lits.add(position)) >= 0;
                let found =
                    (resume..len).find(is_not_false).or_else(|| (2..resume).find(is_not_false));
                if let Some(position) = found {
                    let replacement = *lits.add(position);
                    *header.add(SEARCH_POSITION) = Lit::from_code(position as u32);
                    (*lits, *lits.add(1), *lits.add(position)) = (other, replacement, falsified);
                    (*lists.add(replacement.index())).push(Watch { blocker: other, ..watch });
                    write = write.sub(1);
                } else if other_sign == 0 {
                    // The level of an implied literal is the highest in its reason.
                    let mut highest = level;
                    if is_out_of_order {
                        for position in 2..len {
                            highest = highest.max(self.trail.level_of(*lits.add(position)));
                        }
                    }
                    imply(self, highest, other, Reason::long(ClauseRef(watch.clause)));
                } else {
                    conflict = Some(Conflict::Long(ClauseRef(watch.clause)));
                    break;
                }
            }
            let unread = end.offset_from_unsigned(read);
            if unread > 0 {
                std::ptr::copy_nonoverlapping(read, write, unread);
            }
            (*lists.add(falsified.index())).set_len(write.offset_from_unsigned(begin) + unread);
            self.stats.ticks += ticks;
        }
        conflict
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{lits, loaded};

    #[test]
    fn a_clause_propagates_only_when_one_literal_is_left() {
        let mut solver = loaded(&[&[1, 2, 3, 4], &[-4, 5]], "");
        for lit in lits(&[-1, -3, -2]) {
            assert_eq!(solver.trail.lits.len(), solver.trail.level() as usize);
            solver.trail.decide(lit);
            assert!(solver.propagate().is_none());
        }
        assert_eq!(solver.trail.lits, lits(&[-1, -3, -2, 4, 5]));
    }
}
