//! The clause arena: all clauses end to end in one vector, each behind a small header.

use satderby_core::Lit;

/// A clause's offset in the arena. Valid until the next [`Arena::compact`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct ClauseRef(pub(crate) u32);

/// The words before a clause's literals: its length, its [`Meta`] and where the last search for a
/// watch ended. A learned clause has its activity in one more word after the literals.
pub(crate) const HEADER: usize = 3;
pub(crate) const SEARCH_POSITION: usize = 2;

/// Reasons use the top bit of an offset as a tag. The margin leaves room for what one
/// step may add after the limit was checked.
const MAX_WORDS: usize = (1 << 31) - (1 << 28);

/// A clause's flags, recent use and glue (LBD: the number of decision levels it spanned).
#[derive(Clone, Copy)]
pub(crate) struct Meta(u32);

impl Meta {
    pub(crate) const IRREDUNDANT: Self = Self(0);
    const LEARNED: u32 = 1;
    const GARBAGE: u32 = 2;
    const VIVIFIED: u32 = 4;
    const INHERITED: u32 = 8;
    const USED_SHIFT: u32 = 4;
    const GLUE_SHIFT: u32 = 9;
    /// See [`Meta::used`].
    pub(crate) const JUST_USED: u32 = 31;

    pub(crate) fn learned(glue: u32) -> Self {
        Self(Self::LEARNED).with_glue(glue).with_used(Self::JUST_USED)
    }

    pub(crate) fn is_learned(self) -> bool {
        self.0 & Self::LEARNED != 0
    }

    pub(crate) fn is_garbage(self) -> bool {
        self.0 & Self::GARBAGE != 0
    }

    /// Whether the clause came from a team's lead, so that the proof has one copy for all helpers.
    pub(crate) fn is_inherited(self) -> bool {
        self.0 & Self::INHERITED != 0
    }

    pub(crate) fn inherited(self) -> Self {
        Self(self.0 | Self::INHERITED)
    }

    /// For a clause of `len` literals that takes this one's place.
    pub(crate) fn for_successor(self, len: usize) -> Self {
        Self(self.0 & !Self::INHERITED).with_glue(self.glue().min(len.saturating_sub(1) as u32))
    }

    pub(crate) fn is_vivified(self) -> bool {
        self.0 & Self::VIVIFIED != 0
    }

    pub(crate) fn with_vivified(self, is_vivified: bool) -> Self {
        Self(self.0 & !Self::VIVIFIED | if is_vivified { Self::VIVIFIED } else { 0 })
    }

    /// [`Meta::JUST_USED`] less the reductions since the clause took part in a conflict, down to 0.
    pub(crate) fn used(self) -> u32 {
        self.0 >> Self::USED_SHIFT & Self::JUST_USED
    }

    pub(crate) fn with_used(self, used: u32) -> Self {
        Self(self.0 & !(Self::JUST_USED << Self::USED_SHIFT) | used << Self::USED_SHIFT)
    }

    pub(crate) fn glue(self) -> u32 {
        self.0 >> Self::GLUE_SHIFT
    }

    pub(crate) fn with_glue(self, glue: u32) -> Self {
        let glue = glue.min(u32::MAX >> Self::GLUE_SHIFT);
        Self(self.0 & ((1 << Self::GLUE_SHIFT) - 1) | glue << Self::GLUE_SHIFT)
    }
}

/// Header words are stored as [`Lit`] codes, so that literals can be borrowed as plain slices.
#[derive(Default)]
pub(crate) struct Arena {
    words: Vec<Lit>,
    /// No learned clause lies before this offset, so reductions skip the input. Garbage there waits
    /// for the next pass that rebuilds the arena.
    settled: usize,
}

impl Arena {
    pub(crate) fn can_hold(words: usize) -> bool {
        words <= MAX_WORDS
    }

    pub(crate) fn words(&self) -> usize {
        self.words.len()
    }

    pub(crate) fn reserve(&mut self, words: usize) {
        self.words.reserve(words);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.words.shrink_to_fit();
    }

    pub(crate) fn as_mut_ptr(&mut self) -> *mut Lit {
        self.words.as_mut_ptr()
    }

    #[inline]
    pub(crate) fn add(&mut self, lits: &[Lit], meta: Meta) -> ClauseRef {
        let offset = self.words.len();
        assert!(offset < 1 << 31, "the clause arena is full");
        self.words.extend([lits.len() as u32, meta.0, 2].map(Lit::from_code));
        self.words.extend_from_slice(lits);
        if meta.is_learned() {
            self.words.push(Lit::from_code(0f32.to_bits()));
        } else if self.settled == offset {
            self.settled = self.words.len();
        }
        ClauseRef(offset as u32)
    }

    #[inline]
    pub(crate) fn len(&self, clause: ClauseRef) -> usize {
        self.words[clause.0 as usize].code() as usize
    }

    #[inline]
    pub(crate) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.0 as usize + HEADER..][..self.len(clause)]
    }

    #[inline]
    pub(crate) fn meta(&self, clause: ClauseRef) -> Meta {
        Meta(self.words[clause.0 as usize + 1].code())
    }

    /// Must not change whether the clause is learned, which decides its size.
    #[inline]
    pub(crate) fn set_meta(&mut self, clause: ClauseRef, meta: Meta) {
        debug_assert_eq!(meta.is_learned(), self.meta(clause).is_learned());
        self.words[clause.0 as usize + 1] = Lit::from_code(meta.0);
    }

    pub(crate) fn activity(&self, learned: ClauseRef) -> f32 {
        f32::from_bits(self.words[self.end(learned) - 1].code())
    }

    pub(crate) fn set_activity(&mut self, learned: ClauseRef, activity: f32) {
        let end = self.end(learned);
        self.words[end - 1] = Lit::from_code(activity.to_bits());
    }

    pub(crate) fn mark_garbage(&mut self, clause: ClauseRef) {
        self.set_meta(clause, Meta(self.meta(clause).0 | Meta::GARBAGE));
    }

    #[inline]
    fn end(&self, clause: ClauseRef) -> usize {
        clause.0 as usize + HEADER + self.len(clause) + usize::from(self.meta(clause).is_learned())
    }

    /// Adds a clause of `other` with its activity, and with other names for its literals.
    pub(crate) fn copy_from(
        &mut self,
        other: &Self,
        clause: ClauseRef,
        rename: impl Fn(Lit) -> Lit,
    ) {
        let copy = self.add(other.lits(clause), other.meta(clause));
        for lit in &mut self.words[copy.0 as usize + HEADER..][..other.len(clause)] {
            *lit = rename(*lit);
        }
        if other.meta(clause).is_learned() {
            self.set_activity(copy, other.activity(clause));
        }
    }

    /// The first clause that may be learned.
    pub(crate) fn first_unsettled(&self) -> ClauseRef {
        ClauseRef(self.settled as u32)
    }

    /// The clauses from `start` on, garbage too.
    #[inline]
    pub(crate) fn all_from(&self, start: ClauseRef) -> impl Iterator<Item = ClauseRef> + Clone {
        let at = |offset: usize| (offset < self.words.len()).then_some(ClauseRef(offset as u32));
        std::iter::successors(at(start.0 as usize), move |&clause| at(self.end(clause)))
    }

    #[inline]
    pub(crate) fn live_from(&self, start: ClauseRef) -> impl Iterator<Item = ClauseRef> + Clone {
        self.all_from(start).filter(|&clause| !self.meta(clause).is_garbage())
    }

    /// Where the next clause will lie.
    pub(crate) fn next_free(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    /// The first clause from `cursor` on that is not garbage and lies before `end`. Moves `cursor`
    /// past it, so that a walk can go on after the arena has changed.
    #[inline]
    pub(crate) fn next_live(&self, cursor: &mut ClauseRef, end: ClauseRef) -> Option<ClauseRef> {
        let clause = self.live_from(*cursor).next().filter(|&clause| clause < end);
        *cursor = clause.map_or(end, |clause| ClauseRef(self.end(clause) as u32));
        clause
    }

    pub(crate) fn irredundant(&self) -> impl Iterator<Item = ClauseRef> + Clone {
        self.live().filter(|&clause| !self.meta(clause).is_learned())
    }

    pub(crate) fn live(&self) -> impl Iterator<Item = ClauseRef> + Clone {
        self.live_from(ClauseRef(0))
    }

    pub(crate) fn learned(&self) -> impl Iterator<Item = ClauseRef> {
        self.live_from(self.first_unsettled()).filter(|&clause| self.meta(clause).is_learned())
    }

    /// Closes the gaps left by garbage. Calls `moved` with the literals, old place and new place of
    /// each survivor from [`Arena::first_unsettled`] on.
    pub(crate) fn compact(&mut self, mut moved: impl FnMut(&[Lit], ClauseRef, ClauseRef)) {
        let (mut from, mut to) = (self.settled, self.settled);
        while from < self.words.len() {
            let (old, new) = (ClauseRef(from as u32), ClauseRef(to as u32));
            let (meta, end) = (self.meta(old), self.end(old));
            if !meta.is_garbage() {
                self.words.copy_within(from..end, to);
                moved(self.lits(new), old, new);
                if self.settled == to && !meta.is_learned() {
                    self.settled += end - from;
                }
                to += end - from;
            }
            from = end;
        }
        self.words.truncate(to);
    }

    /// Closes all gaps, puts the learned clauses last, and returns the memory that this frees.
    pub(crate) fn settle(&mut self) {
        let mut learned = Self::default();
        let (mut cursor, end) = (self.first_unsettled(), self.next_free());
        while let Some(clause) = self.next_live(&mut cursor, end) {
            if self.meta(clause).is_learned() {
                learned.copy_from(self, clause, |lit| lit);
                self.mark_garbage(clause);
            }
        }
        self.settled = 0;
        self.compact(|_, _, _| {});
        self.words.extend(learned.words);
        self.words.shrink_to_fit();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::lits;

    #[test]
    fn compaction_closes_gaps_and_reports_each_move() {
        let mut arena = Arena::default();
        let input = arena.add(&lits(&[1, 2, 3]), Meta::IRREDUNDANT);
        let garbage = arena.add(&lits(&[4, 5, 6, 7]), Meta::learned(3));
        let survivor = arena.add(&lits(&[-1, -2, 8]), Meta::learned(5));
        arena.set_activity(survivor, 2.5);
        arena.mark_garbage(garbage);
        let mut moves = Vec::new();
        arena.compact(|lits, old, new| moves.push((lits.to_vec(), old, new)));

        assert_eq!(moves, [(lits(&[-1, -2, 8]), survivor, garbage)]);
        assert_eq!(arena.live().collect::<Vec<_>>(), [input, garbage]);
        assert_eq!((arena.meta(garbage).glue(), arena.activity(garbage)), (5, 2.5));
        assert_eq!(arena.words(), 2 * (HEADER + 3) + 1);
    }

    #[test]
    fn a_copy_has_new_names_and_the_old_activity() {
        let (mut old, mut new) = (Arena::default(), Arena::default());
        let clause = old.add(&lits(&[1, 2, 3]), Meta::learned(2));
        old.set_activity(clause, 2.5);
        new.copy_from(&old, clause, |lit| !lit);
        assert_eq!((new.lits(clause), new.activity(clause)), (&lits(&[-1, -2, -3])[..], 2.5));
    }
}
