//! For each literal, its binary clauses and the longer clauses that watch it, all in one pool.
//!
//! A list is a run of cells of two words. Binary clauses come first, at one word each, and live there
//! alone. A list that outgrows its place moves to the end of the pool, and leaves a hole.

use std::ops::Range;

use satderby_core::{Lit, Var};

use crate::store::arena::{ClauseRef, Meta};

pub(crate) type Cell = [u32; 2];

/// Offsets have 32 bits. The margin leaves room for the lists that move before the next check.
const MAX_CELLS: usize = 1 << 31;
/// The pool is laid out anew when more than one cell in so many is in a hole.
const HOLE_DIVISOR: usize = 4;
/// A list that moves gets room for one more watch in so many, and likewise for its binary clauses,
/// which are seldom learned. Doubling would take a fifth more memory on large instances.
const WATCH_ROOM_DIVISOR: u32 = 2;
const BINARY_ROOM_DIVISOR: u32 = 8;

/// A binary clause in the list of one of its literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binary(pub(crate) u32);

impl Binary {
    const LEARNED: u32 = 1 << 31;

    pub(crate) fn new(other: Lit, is_learned: bool) -> Self {
        Self(other.code() | if is_learned { Self::LEARNED } else { 0 })
    }

    #[inline]
    pub(crate) fn other(self) -> Lit {
        Lit::from_code(self.0 & !Self::LEARNED)
    }

    #[inline]
    pub(crate) fn is_learned(self) -> bool {
        self.0 & Self::LEARNED != 0
    }

    pub(crate) fn meta(self) -> Meta {
        if self.is_learned() { Meta::learned(1) } else { Meta::IRREDUNDANT }
    }
}

/// A clause of the arena in the list of one of its literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Watch {
    /// What often spares reading the clause. In the search it is the code of the *blocker*, another
    /// literal of the clause that may be true. In an occurrence list it is the clause's signature.
    pub(crate) hint: u32,
    pub(crate) clause: ClauseRef,
}

impl Watch {
    #[inline]
    pub(crate) fn new(blocker: Lit, clause: ClauseRef) -> Self {
        Self { hint: blocker.code(), clause }
    }

    #[inline]
    pub(crate) fn blocker(self) -> Lit {
        Lit::from_code(self.hint)
    }

    #[inline]
    fn of([hint, clause]: Cell) -> Self {
        Self { hint, clause: ClauseRef(clause) }
    }
}

/// Where a literal's cells are.
#[derive(Clone, Copy, Default)]
pub(crate) struct List {
    pub(crate) start: u32,
    pub(crate) binaries: u32,
    /// In cells, as is the next.
    pub(crate) len: u32,
    pub(crate) capacity: u32,
}

impl List {
    #[inline]
    pub(crate) fn binary_cells(self) -> u32 {
        self.binaries.div_ceil(2)
    }

    #[inline]
    fn cells(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }

    #[inline]
    fn watches(self) -> Range<usize> {
        self.start as usize + self.binary_cells() as usize..self.cells().end
    }

    /// The capacity that it gets when it moves.
    fn roomy(self) -> u32 {
        let binary_cells = self.binary_cells();
        let watches = self.len - binary_cells;
        self.len + watches / WATCH_ROOM_DIVISOR + binary_cells / BINARY_ROOM_DIVISOR + 2
    }
}

/// Counts what the lists are to get. Meanwhile their capacities are in words.
pub(crate) struct Room<'a>(&'a mut [List]);

impl Room<'_> {
    #[inline]
    pub(crate) fn for_binary(&mut self, lits: [Lit; 2]) {
        for lit in lits {
            self.0[lit.index()].capacity += 1;
        }
    }

    #[inline]
    pub(crate) fn for_watches(&mut self, lits: &[Lit]) {
        for lit in lits {
            self.0[lit.index()].capacity += 2;
        }
    }
}

#[derive(Default)]
pub(crate) struct Watches {
    /// By literal.
    lists: Vec<List>,
    cells: Vec<Cell>,
    /// The lists that start before this offset lie in the order of their literals.
    ordered: usize,
    holes: usize,
}

impl Watches {
    pub(crate) fn new(variables: usize) -> Self {
        Self { lists: vec![List::default(); 2 * variables], ..Self::default() }
    }

    pub(crate) fn add_variable(&mut self) {
        self.lists.extend([List::default(); 2]);
    }

    pub(crate) fn can_hold(cells: usize) -> bool {
        cells <= MAX_CELLS
    }

    pub(crate) fn cells(&self) -> usize {
        self.cells.len()
    }

    /// For propagation. Both are good until the next other call.
    #[inline]
    pub(crate) fn as_mut_ptrs(&mut self) -> (*mut List, *mut Watch) {
        (self.lists.as_mut_ptr(), self.cells.as_mut_ptr().cast())
    }

    #[inline]
    pub(crate) fn binaries(&self, lit: Lit) -> impl ExactSizeIterator<Item = Binary> + Clone {
        self.binary_words(lit).iter().map(|&word| Binary(word))
    }

    #[inline]
    pub(crate) fn binary(&self, lit: Lit, position: usize) -> Option<Binary> {
        self.binary_words(lit).get(position).map(|&word| Binary(word))
    }

    #[inline]
    fn binary_words(&self, lit: Lit) -> &[u32] {
        let list = self.lists[lit.index()];
        &self.cells[list.start as usize..].as_flattened()[..list.binaries as usize]
    }

    #[inline]
    pub(crate) fn watches(&self, lit: Lit) -> impl ExactSizeIterator<Item = Watch> + Clone {
        self.cells[self.lists[lit.index()].watches()].iter().map(|&cell| Watch::of(cell))
    }

    #[inline]
    pub(crate) fn is_full(&self, lit: Lit) -> bool {
        let list = self.lists[lit.index()];
        list.len == list.capacity
    }

    /// Moves the list of `lit` to a larger place.
    #[cold]
    pub(crate) fn grow(&mut self, lit: Lit) {
        let list = &mut self.lists[lit.index()];
        let (start, capacity) = (self.cells.len(), list.roomy());
        assert!(start + capacity as usize <= u32::MAX as usize, "the pool of watches is full");
        self.cells.extend_from_within(list.cells());
        self.cells.resize(start + capacity as usize, Cell::default());
        self.holes += list.capacity as usize;
        (list.start, list.capacity) = (start as u32, capacity);
    }

    /// Lengthens the list of `lit` by a cell, and returns it as it was.
    #[inline]
    fn extend(&mut self, lit: Lit) -> List {
        if self.is_full(lit) {
            self.grow(lit);
        }
        let list = &mut self.lists[lit.index()];
        std::mem::replace(list, List { len: list.len + 1, ..*list })
    }

    #[inline]
    pub(crate) fn push(&mut self, lit: Lit, watch: Watch) {
        let end = self.extend(lit).cells().end;
        self.cells[end] = [watch.hint, watch.clause.0];
    }

    /// Watches the first two of `lits`, the literals of `clause`.
    #[inline]
    pub(crate) fn watch(&mut self, lits: &[Lit], clause: ClauseRef) {
        self.push(lits[0], Watch::new(lits[1], clause));
        self.push(lits[1], Watch::new(lits[0], clause));
    }

    #[inline]
    pub(crate) fn add_binary(&mut self, [a, b]: [Lit; 2], is_learned: bool) {
        for (lit, other) in [(a, b), (b, a)] {
            if self.lists[lit.index()].binaries.is_multiple_of(2) {
                let watches = self.extend(lit).watches();
                if !watches.is_empty() {
                    self.cells[watches.end] = self.cells[watches.start];
                }
            }
            let list = &mut self.lists[lit.index()];
            self.cells.as_flattened_mut()[2 * list.start as usize + list.binaries as usize] =
                Binary::new(other, is_learned).0;
            list.binaries += 1;
        }
    }

    /// In each of its lists, the last binary clause takes its place.
    pub(crate) fn remove_binary(&mut self, [a, b]: [Lit; 2], is_learned: bool) {
        for (lit, other) in [(a, b), (b, a)] {
            let position = self.binaries(lit).position(|it| it == Binary::new(other, is_learned));
            let list = self.lists[lit.index()];
            let (words, last) = (self.cells[list.cells()].as_flattened_mut(), list.binaries - 1);
            words[position.expect("a binary clause is in both lists")] = words[last as usize];
            self.truncate_binaries(lit, last);
        }
    }

    /// The last watches fill the cells that become free.
    #[inline]
    fn truncate_binaries(&mut self, lit: Lit, binaries: u32) {
        let list = &mut self.lists[lit.index()];
        let watches = list.watches();
        let freed = (list.binary_cells() - binaries.div_ceil(2)) as usize;
        list.binaries = binaries;
        list.len -= freed as u32;
        for moved in 0..freed.min(watches.len()) {
            self.cells[watches.start - freed + moved] = self.cells[watches.end - 1 - moved];
        }
    }

    /// In the list of `lit` alone; the caller sees to the other lists.
    #[inline]
    pub(crate) fn retain_binaries(&mut self, lit: Lit, mut stays: impl FnMut(Binary) -> bool) {
        let list = self.lists[lit.index()];
        let words = self.cells[list.cells()].as_flattened_mut();
        let mut kept = 0;
        for position in 0..list.binaries as usize {
            words[kept] = words[position];
            kept += usize::from(stays(Binary(words[position])));
        }
        self.truncate_binaries(lit, kept as u32);
    }

    #[inline]
    pub(crate) fn retain_watches(&mut self, lit: Lit, mut stays: impl FnMut(Watch) -> bool) {
        let list = &mut self.lists[lit.index()];
        let cells = &mut self.cells[list.watches()];
        let mut kept = 0;
        for position in 0..cells.len() {
            cells[kept] = cells[position];
            kept += usize::from(stays(Watch::of(cells[position])));
        }
        list.len = list.binary_cells() + kept as u32;
    }

    /// Returns how many watches it had to look at.
    pub(crate) fn remove_watch(&mut self, lit: Lit, clause: ClauseRef) -> usize {
        let list = &mut self.lists[lit.index()];
        let cells = &mut self.cells[list.watches()];
        let position = cells.iter().rposition(|&cell| Watch::of(cell).clause == clause);
        let position = position.expect("the clause is watched");
        cells.copy_within(position + 1.., position);
        list.len -= 1;
        cells.len() - position
    }

    /// Leaves only the binary clauses.
    pub(crate) fn clear_watches(&mut self) {
        for list in &mut self.lists {
            list.len = list.binary_cells();
        }
    }

    /// Gives up the list of `lit`, with all in it.
    pub(crate) fn release(&mut self, lit: Lit) {
        self.holes += std::mem::take(&mut self.lists[lit.index()]).capacity as usize;
    }

    /// Numbers `kept` from 0, as `rename` does. No clause may have another variable, or be watched.
    pub(crate) fn compact(&mut self, kept: &[Var], rename: impl Fn(Lit) -> Lit) {
        for lit in kept.iter().flat_map(|var| [var.lit(true), var.lit(false)]) {
            let list = self.lists[lit.index()];
            for word in &mut self.cells[list.cells()].as_flattened_mut()[..list.binaries as usize] {
                *word = Binary::new(rename(Binary(*word).other()), Binary(*word).is_learned()).0;
            }
            self.lists[rename(lit).index()] = list;
        }
        self.lists.truncate(2 * kept.len());
        self.lists.shrink_to_fit();
    }

    /// Closes all holes, and gives each list just the room for what it has and what `ask` asks for.
    pub(crate) fn reserve(&mut self, ask: impl FnOnce(&mut Room<'_>)) {
        for list in &mut self.lists {
            list.capacity = list.binaries + 2 * (list.len - list.binary_cells());
        }
        ask(&mut Room(&mut self.lists));
        self.lay_out(|list| list.capacity.div_ceil(2));
    }

    /// Whether the holes are worth a pass over all lists.
    #[inline]
    pub(crate) fn is_fragmented(&self) -> bool {
        HOLE_DIVISOR * self.holes > self.cells.len() + self.lists.len()
    }

    /// Closes the holes. A list keeps its room, unless it has shrunk far below it.
    #[cold]
    pub(crate) fn defragment(&mut self) {
        self.lay_out(|list| list.capacity.min(2 * list.roomy()));
    }

    /// Puts the lists in the order of their literals. Only those that have moved need a copy: the
    /// others slide down until they touch, and then up to their places.
    fn lay_out(&mut self, capacity: impl Fn(List) -> u32) {
        let (mut moved, mut tight, mut total) = (Vec::new(), 0, 0);
        for list in &mut self.lists {
            list.capacity = capacity(*list);
            total += list.capacity as usize;
            if list.start as usize >= self.ordered {
                moved.extend_from_slice(&self.cells[list.cells()]);
            } else {
                self.cells.copy_within(list.cells(), tight);
                tight += list.len as usize;
            }
        }
        self.cells.reserve_exact(total.saturating_sub(self.cells.len()));
        self.cells.resize(total, Cell::default());
        self.cells.shrink_to_fit();
        let mut start = total;
        for list in self.lists.iter_mut().rev() {
            let len = list.len as usize;
            start -= list.capacity as usize;
            if list.start as usize >= self.ordered {
                let rest = moved.len() - len;
                self.cells[start..][..len].copy_from_slice(&moved[rest..]);
                moved.truncate(rest);
            } else {
                tight -= len;
                self.cells.copy_within(tight..tight + len, start);
            }
            list.start = start as u32;
        }
        (self.ordered, self.holes) = (total, 0);
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;

    const VARIABLES: usize = 6;

    fn sorted(mut numbers: Vec<u32>) -> Vec<u32> {
        numbers.sort_unstable();
        numbers
    }

    #[test]
    fn the_pool_holds_what_a_vector_for_each_literal_would() {
        let mut rng = Rng::new(1);
        let mut pool = Watches::new(VARIABLES);
        let mut binaries = vec![Vec::new(); 2 * VARIABLES];
        let mut watches = binaries.clone();
        for step in 0..20_000 {
            let [a, b] = [(); 2].map(|()| Lit::from_code(rng.below(2 * VARIABLES) as u32));
            match rng.below(40) {
                0..12 if a != b => {
                    pool.add_binary([a, b], false);
                    binaries[a.index()].push(b.code());
                    binaries[b.index()].push(a.code());
                }
                12..24 if binaries[a.index()].contains(&b.code()) => {
                    pool.remove_binary([a, b], false);
                    for (lit, other) in [(a, b), (b, a)] {
                        let list = &mut binaries[lit.index()];
                        list.remove(list.iter().position(|&it| it == other.code()).unwrap());
                    }
                }
                24..34 => {
                    pool.push(a, Watch::new(b, ClauseRef(step)));
                    watches[a.index()].push(step);
                }
                34 if !watches[a.index()].is_empty() => {
                    pool.remove_watch(a, ClauseRef(watches[a.index()].remove(0)));
                }
                35 => {
                    pool.retain_watches(a, |watch| watch.clause.0 % 3 == 0);
                    watches[a.index()].retain(|clause| clause % 3 == 0);
                }
                36 => {
                    for lit in Lit::range(VARIABLES) {
                        pool.retain_binaries(lit, |binary| lit != a && binary.other() != a);
                        binaries[lit.index()].retain(|&other| lit != a && other != a.code());
                    }
                }
                37 => pool.reserve(|room| room.for_binary([a, b])),
                38 => pool.defragment(),
                _ => {}
            }
            for lit in Lit::range(VARIABLES) {
                let held = pool.binaries(lit).map(|binary| binary.other().code()).collect();
                assert_eq!(sorted(held), sorted(binaries[lit.index()].clone()));
                let held = pool.watches(lit).map(|watch| watch.clause.0).collect();
                assert_eq!(sorted(held), watches[lit.index()]);
            }
        }
    }

    #[test]
    fn a_binary_clause_takes_one_word_in_each_list() {
        let mut pool = Watches::new(VARIABLES);
        let [a, b] = [1, 2].map(Lit::from_dimacs);
        for _ in 0..100 {
            pool.add_binary([a, b], true);
        }
        pool.reserve(|_| {});
        assert_eq!(pool.cells(), 100);
        assert!(pool.binaries(a).all(|binary| binary.other() == b && binary.is_learned()));
    }
}
