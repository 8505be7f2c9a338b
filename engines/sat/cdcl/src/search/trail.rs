//! The assigned literals in order, with their levels and reasons.
//!
//! A literal's level is the highest in its reason. After chronological backtracking that can be
//! lower than the level at which it stands in the order.

use satderby_core::{Assignment, Lit, Var};

use crate::store::arena::ClauseRef;

/// Why a literal is true: a decision or unit, a binary clause, a clause of the arena, or a theory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reason(u32);

pub(crate) enum Cause {
    None,
    /// The clause's other literal.
    Binary(Lit),
    Long(ClauseRef),
    /// The theory gives the clause when asked.
    Theory,
}

impl Reason {
    pub(crate) const NONE: Self = Self(u32::MAX);
    pub(crate) const THEORY: Self = Self(u32::MAX - 1);
    const BINARY: u32 = 1 << 31;

    #[inline]
    pub(crate) fn binary(other: Lit) -> Self {
        Self(Self::BINARY | other.code())
    }

    #[inline]
    pub(crate) fn long(clause: ClauseRef) -> Self {
        Self(clause.0)
    }

    #[inline]
    pub(crate) fn cause(self) -> Cause {
        if self.0 & Self::BINARY == 0 {
            Cause::Long(ClauseRef(self.0))
        } else if self.0 < Self::THEORY.0 {
            Cause::Binary(Lit::from_code(self.0 & !Self::BINARY))
        } else if self == Self::NONE {
            Cause::None
        } else {
            Cause::Theory
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) level: u32,
    pub(crate) reason: Reason,
    /// Its place on the trail.
    pub(crate) position: u32,
}

const ROOT: Origin = Origin { level: 0, reason: Reason::NONE, position: 0 };

pub(crate) struct Trail {
    pub(crate) values: Assignment,
    /// By variable; meaningful while it is assigned.
    pub(crate) origins: Vec<Origin>,
    /// Has room for all variables.
    pub(crate) lits: Vec<Lit>,
    /// Where in `lits` each level above 0 starts, with its decision.
    starts: Vec<u32>,
    /// How many of `lits` have been propagated.
    pub(crate) propagated: usize,
    /// How many of `lits` are as they were when the search last finished propagating.
    pub(crate) unchanged: usize,
}

impl Trail {
    pub(crate) fn new(variables: usize) -> Self {
        Self {
            values: Assignment::new(variables),
            origins: vec![ROOT; variables],
            lits: Vec::with_capacity(variables),
            starts: Vec::new(),
            propagated: 0,
            unchanged: 0,
        }
    }

    pub(crate) fn add_variable(&mut self) -> Var {
        self.origins.push(ROOT);
        self.lits.reserve(self.origins.len() - self.lits.len());
        self.values.add_variable()
    }

    #[inline]
    pub(crate) fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline]
    pub(crate) fn level_of(&self, lit: Lit) -> u32 {
        self.origins[lit.var().index()].level
    }

    #[inline]
    pub(crate) fn reason_of(&self, lit: Lit) -> Reason {
        self.origins[lit.var().index()].reason
    }

    #[inline]
    pub(crate) fn position_of(&self, lit: Lit) -> u32 {
        self.origins[lit.var().index()].position
    }

    /// Whether `lit` is true at level 0.
    #[inline]
    pub(crate) fn is_fixed(&self, lit: Lit) -> bool {
        self.values.is_true(lit) && self.level_of(lit) == 0
    }

    /// How many literals come before the decision that opens the level above `level`.
    pub(crate) fn len_up_to(&self, level: u32) -> usize {
        self.starts.get(level as usize).map_or(self.lits.len(), |&start| start as usize)
    }

    /// The decision that opened `level`, counted from 1.
    pub(crate) fn decision(&self, level: u32) -> Lit {
        self.lits[self.len_up_to(level - 1)]
    }

    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.assign_at(self.level(), lit, reason);
    }

    #[inline]
    pub(crate) fn assign_at(&mut self, level: u32, lit: Lit, reason: Reason) {
        debug_assert!(self.values.is_free(lit));
        self.values.set(lit);
        self.origins[lit.var().index()] =
            Origin { level, reason, position: self.lits.len() as u32 };
        self.lits.push(lit);
    }

    #[inline]
    pub(crate) fn decide(&mut self, lit: Lit) {
        self.starts.push(self.lits.len() as u32);
        self.assign(lit, Reason::NONE);
    }

    /// Takes a variable that no clause has any more out of the search, by giving it a value that
    /// is not on the trail.
    pub(crate) fn retire(&mut self, var: Var) {
        self.values.set(var.lit(false));
        self.origins[var.index()] = ROOT;
    }

    /// Unassigns all above `level`, telling `unassigned` of each literal. Those of lower levels that
    /// stood among them move down and are propagated again, since what satisfied their clauses may
    /// be gone (Möhle and Biere, 2019).
    #[inline]
    pub(crate) fn undo(&mut self, level: u32, mut unassigned: impl FnMut(Lit)) {
        let keep = self.len_up_to(level);
        let mut len = keep;
        for position in keep..self.lits.len() {
            let lit = self.lits[position];
            let origin = &mut self.origins[lit.var().index()];
            if origin.level > level {
                self.values.unset(lit);
                unassigned(lit);
            } else {
                origin.position = len as u32;
                self.lits[len] = lit;
                len += 1;
            }
        }
        self.lits.truncate(len);
        self.starts.truncate(level as usize);
        self.propagated = self.propagated.min(keep);
        self.unchanged = self.unchanged.min(keep);
    }

    /// Unassigns level 0 too.
    pub(crate) fn undo_all(&mut self) {
        for lit in self.lits.drain(..) {
            self.values.unset(lit);
        }
        self.starts.clear();
        self.propagated = 0;
        self.unchanged = 0;
    }

    /// Moves to the front the two literals of a clause that are best to watch. Returns the level
    /// to backtrack to before the clause is attached. None may be false at level 0.
    pub(crate) fn choose_watches(&self, lits: &mut [Lit]) -> u32 {
        let lasts_until = |lit: Lit| {
            if self.values.is_false(lit) { self.level_of(lit) - 1 } else { self.level() }
        };
        if lits.len() < 2 {
            return 0;
        }
        for place in 0..2 {
            let best = (place..lits.len()).rev().max_by_key(|&i| lasts_until(lits[i]));
            lits.swap(place, best.expect("two literals"));
        }
        let level = lasts_until(lits[1]);
        let is_satisfied_in_time =
            self.values.is_true(lits[0]) && self.level_of(lits[0]) <= level + 1;
        if is_satisfied_in_time { self.level() } else { level }
    }

    /// The literal whose reason is `clause`, which has these literals.
    pub(crate) fn implied_by(&self, clause: ClauseRef, lits: &[Lit]) -> Option<Lit> {
        let is_implied =
            |&lit: &Lit| self.values.is_true(lit) && self.reason_of(lit) == Reason::long(clause);
        lits[..2].iter().copied().find(is_implied)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::lits;

    #[test]
    fn a_literal_of_a_lower_level_outlasts_the_level_that_it_stood_in() {
        let mut trail = Trail::new(4);
        for lit in lits(&[1, 2, 3]) {
            trail.decide(lit);
        }
        let late = Lit::from_dimacs(4);
        trail.assign_at(1, late, Reason::binary(Lit::from_dimacs(-1)));
        trail.propagated = 4;
        trail.undo(1, |_| {});
        assert_eq!(
            (&trail.lits, trail.position_of(late), trail.propagated),
            (&lits(&[1, 4]), 1, 1)
        );
    }

    #[test]
    fn the_watches_are_the_literals_that_stay_open_longest() {
        let mut trail = Trail::new(4);
        for lit in lits(&[1, 2, 3]) {
            trail.decide(lit);
        }
        let mut clause = lits(&[-1, -3, -2, 4]);
        assert_eq!(trail.choose_watches(&mut clause), 2);
        assert_eq!(clause[..2], lits(&[4, -3]));
    }
}
