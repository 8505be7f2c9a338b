//! Unit propagation with two watched literals, blockers, and binary clauses first.

use std::hint::select_unpredictable;

use satderby_core::Lit;

use crate::costs;
use crate::search::trail::Reason;
use crate::state::Cdcl;
use crate::store::arena::{Arena, ClauseRef, HEADER, SEARCH_POSITION};
use crate::store::watches::{Binary, Watch};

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
        if self.watches.is_fragmented() {
            self.watches.defragment();
        }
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

    /// Propagates the binary clauses of `falsified`. Then finds a new watch for each clause that
    /// watches it, or propagates the clause.
    ///
    /// Whether a blocker is true is hard to predict. So a first loop without branches sets the other
    /// watches aside and prefetches their clauses, and a second one visits them.
    #[inline(always)]
    fn visit_watches(&mut self, falsified: Lit) -> Option<Conflict> {
        let arena_words = self.arena.words();
        let arena = self.arena.as_mut_ptr();
        let (mut lists, mut cells) = self.watches.as_mut_ptrs();
        let mut conflict = None;
        let level = self.trail.level_of(falsified);
        let is_out_of_order = level < self.trail.level();
        // SAFETY: every literal in a list or clause indexes the per-literal tables, every list lies
        // within the pool, and every watch holds the offset of a whole clause of three or more
        // literals whose search position is below its length; all are asserted below in debug builds.
        // `unblocked` has room for the whole list, and no more watches are written back than were
        // read. A new watch is not false, so its list is never the one being walked. When a list
        // grows, the pool may move, and the pointers into it are taken anew.
        unsafe {
            let sign = |solver: &Self, lit: Lit| {
                debug_assert!(lit.index() < solver.trail.values.signs().len());
                *solver.trail.values.signs().get_unchecked(lit.index())
            };
            let imply = |solver: &mut Self, level: u32, lit: Lit, reason: Reason| {
                let (lists, cells) = solver.watches.as_mut_ptrs();
                prefetch(cells.add((*lists.add((!lit).index())).start as usize));
                solver.trail.assign_at(level, lit, reason);
            };
            let list = *lists.add(falsified.index());
            debug_assert!(list.start as usize + list.len as usize <= self.watches.cells());
            let count = (list.len - list.binary_cells()) as usize;
            let mut ticks = costs::WATCH_LIST
                + (u64::from(list.binaries) + count as u64) / costs::WATCHES_PER_TICK;

            let binaries = cells.add(list.start as usize).cast::<u32>();
            for position in 0..list.binaries as usize {
                let other = Binary(*binaries.add(position)).other();
                match sign(self, other) {
                    0 => imply(self, level, other, Reason::binary(falsified)),
                    1.. => {}
                    _ => {
                        self.stats.ticks += ticks;
                        return Some(Conflict::Binary([falsified, other]));
                    }
                }
            }

            let begin = cells.add(list.start as usize + list.binary_cells() as usize);
            self.unblocked.reserve(count + 1);
            let first = self.unblocked.as_mut_ptr();
            let (mut write, mut end) = (begin, first);
            for position in 0..count {
                let watch = *begin.add(position);
                let is_blocked = sign(self, watch.blocker()) > 0;
                *write = watch;
                *end = watch;
                write = write.add(usize::from(is_blocked));
                end = end.add(usize::from(!is_blocked));
                let offset = select_unpredictable(is_blocked, 0, watch.clause.0 as usize + 2);
                prefetch(arena.wrapping_add(offset));
            }

            let mut read = first;
            while read != end {
                let Watch { clause, .. } = *read;
                *write = *read;
                read = read.add(1);
                write = write.add(1);
                ticks += costs::CLAUSE_VISIT;
                let header = arena.add(clause.0 as usize);
                let lits = header.add(HEADER);
                let other =
                    Lit::from_code((*lits).code() ^ (*lits.add(1)).code() ^ falsified.code());
                let other_sign = sign(self, other);
                if other_sign > 0 {
                    *write.sub(1) = Watch::new(other, clause);
                    continue;
                }
                // Resuming where the last search ended keeps long clauses linear (Gent, 2013).
                let len = (*header).code() as usize;
                let resume = (*header.add(SEARCH_POSITION)).code() as usize;
                debug_assert!((2..len).contains(&resume));
                debug_assert!(clause.0 as usize + HEADER + len <= arena_words);
                let is_not_false = |&position: &usize| sign(self, *lits.add(position)) >= 0;
                let found =
                    (resume..len).find(is_not_false).or_else(|| (2..resume).find(is_not_false));
                if let Some(position) = found {
                    let replacement = *lits.add(position);
                    *header.add(SEARCH_POSITION) = Lit::from_code(position as u32);
                    (*lits, *lits.add(1), *lits.add(position)) = (other, replacement, falsified);
                    let mut target = lists.add(replacement.index());
                    if (*target).len == (*target).capacity {
                        let written = write.offset_from_unsigned(cells);
                        self.watches.grow(replacement);
                        (lists, cells) = self.watches.as_mut_ptrs();
                        (target, write) = (lists.add(replacement.index()), cells.add(written));
                    }
                    *cells.add((*target).start as usize + (*target).len as usize) =
                        Watch::new(other, clause);
                    (*target).len += 1;
                    write = write.sub(1);
                } else if other_sign == 0 {
                    // The level of an implied literal is the highest in its reason.
                    let mut highest = level;
                    if is_out_of_order {
                        for position in 2..len {
                            highest = highest.max(self.trail.level_of(*lits.add(position)));
                        }
                    }
                    imply(self, highest, other, Reason::long(clause));
                } else {
                    conflict = Some(Conflict::Long(clause));
                    break;
                }
            }
            let unread = end.offset_from_unsigned(read);
            if unread > 0 {
                std::ptr::copy_nonoverlapping(read, write, unread);
            }
            let len = write.offset_from_unsigned(cells) + unread - list.start as usize;
            (*lists.add(falsified.index())).len = len as u32;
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
