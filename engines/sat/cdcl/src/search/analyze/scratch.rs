//! The marks and lists that analysis, minimisation and shrinking work with.

use std::collections::VecDeque;

use satderby_core::{Lit, Var};

use crate::search::trail::{Cause, Trail};
use crate::store::arena::{Arena, ClauseRef};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    None,
    /// Met while resolving.
    Seen,
    /// Minimisation found it implied by the learned clause's other literals.
    Implied,
    /// Minimisation found it not to be.
    Needed,
}

/// Scratch space, all clear between conflicts.
#[derive(Default)]
pub(crate) struct Analysis {
    pub(crate) marks: Vec<Mark>,
    /// The variables marked [`Mark::Seen`].
    pub(crate) seen: Vec<Var>,
    /// The variables that minimisation marked.
    pub(crate) explored: Vec<Var>,
    /// The clause being learned; its first literal is the one it will imply.
    pub(crate) clause: Vec<Lit>,
    /// The clause of a [`Conflict::Theory`].
    pub(crate) theory_clause: Vec<Lit>,
    pub(crate) levels: LevelSet,
    /// By variable: whether shrinking has met it on the level at hand.
    pub(crate) in_block: Vec<bool>,
    pub(crate) block: Vec<Lit>,
    /// Clauses that a resolvent has shown to hold without the literal beside them.
    pub(crate) strengthened: Vec<(ClauseRef, Lit)>,
    /// The clause that the last resolution step used, if the resolvent subsumes it.
    pub(crate) subsumed: Option<ClauseRef>,
    /// The latest learned clauses, oldest first.
    pub(crate) recent: VecDeque<ClauseRef>,
}

/// A set of decision levels that is emptied in constant time.
#[derive(Default)]
pub(crate) struct LevelSet {
    stamps: Vec<u64>,
    now: u64,
    /// Levels from 1 to this are those of assumptions. Counting them would make every clause of a
    /// search under many assumptions look bad (Audemard, Lagniez and Simon, 2013).
    pub(super) assumed: u32,
}

impl LevelSet {
    /// Makes this the set of the levels of `lits`, and returns the glue: its size, without the
    /// levels of assumptions.
    #[inline]
    pub(crate) fn fill(&mut self, lits: &[Lit], trail: &Trail) -> u32 {
        self.now += 1;
        if self.stamps.len() <= trail.level() as usize {
            self.stamps.resize(trail.level() as usize + 1, 0);
        }
        let mut size = 0;
        for &lit in lits {
            let level = trail.level_of(lit);
            let stamp = &mut self.stamps[level as usize];
            size += u32::from((*stamp != self.now) & (level.wrapping_sub(1) >= self.assumed));
            *stamp = self.now;
        }
        size
    }

    #[inline]
    pub(crate) fn contains(&self, level: u32) -> bool {
        self.stamps[level as usize] == self.now
    }
}

impl Analysis {
    pub(crate) fn new(variables: usize) -> Self {
        let (marks, in_block) = (vec![Mark::None; variables], vec![false; variables]);
        Self { marks, in_block, ..Self::default() }
    }

    pub(crate) fn add_variable(&mut self) {
        self.marks.push(Mark::None);
        self.in_block.push(false);
    }

    /// Marks the variable of `lit` as seen, unless it is or is fixed. Returns whether it did.
    #[inline]
    pub(crate) fn see(&mut self, lit: Lit, trail: &Trail) -> bool {
        let mark = &mut self.marks[lit.var().index()];
        let is_new = *mark == Mark::None && trail.level_of(lit) > 0;
        if is_new {
            *mark = Mark::Seen;
            self.seen.push(lit.var());
        }
        is_new
    }

    /// Sees the literals of the clause that `cause` names, if it names one.
    #[inline]
    pub(super) fn see_reason(&mut self, cause: Cause, arena: &Arena, trail: &Trail) {
        match cause {
            Cause::None | Cause::Theory => {}
            Cause::Binary(other) => _ = self.see(other, trail),
            Cause::Long(clause) => {
                for &lit in arena.lits(clause) {
                    self.see(lit, trail);
                }
            }
        }
    }

    /// Resolves with `lits`. Returns how many new literals of the conflict's level that brings.
    #[inline]
    pub(super) fn resolve(&mut self, lits: &[Lit], trail: &Trail) -> usize {
        let mut at_conflict_level = 0;
        for &lit in lits {
            if self.see(lit, trail) {
                if trail.level_of(lit) == trail.level() {
                    at_conflict_level += 1;
                } else {
                    self.clause.push(lit);
                }
            }
        }
        at_conflict_level
    }

    /// The literals of the resolvent, if `open` of them are on the conflict's level.
    pub(super) fn resolvent_len(&self, open: usize) -> usize {
        self.clause.len() - 1 + open
    }

    pub(crate) fn clear_marks(&mut self) {
        for var in self.seen.drain(..).chain(self.explored.drain(..)) {
            self.marks[var.index()] = Mark::None;
        }
    }
}
