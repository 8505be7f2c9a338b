//! The assigned literals in order, with their levels and reasons.

use satderby_core::{Assignment, Lit, Var};

use crate::arena::ClauseRef;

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
}

const ROOT: Origin = Origin { level: 0, reason: Reason::NONE };

pub(crate) struct Trail {
    pub(crate) values: Assignment,
    /// By variable; meaningful while it is assigned.
    pub(crate) origins: Vec<Origin>,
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

    /// How many literals are assigned at `level` or below.
    pub(crate) fn len_up_to(&self, level: u32) -> usize {
        self.starts.get(level as usize).map_or(self.lits.len(), |&start| start as usize)
    }

    /// The decision that opened `level`, counted from 1.
    pub(crate) fn decision(&self, level: u32) -> Lit {
        self.lits[self.len_up_to(level - 1)]
    }

    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.values.is_free(lit));
        self.values.set(lit);
        self.origins[lit.var().index()] = Origin { level: self.level(), reason };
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

    /// Unassigns all above `level`, telling `unassigned` of each literal.
    #[inline]
    pub(crate) fn undo(&mut self, level: u32, mut unassigned: impl FnMut(Lit)) {
        let keep = self.len_up_to(level);
        for lit in self.lits.drain(keep..) {
            self.values.unset(lit);
            unassigned(lit);
        }
        self.starts.truncate(level as usize);
        self.propagated = self.propagated.min(keep);
        self.unchanged = self.unchanged.min(keep);
    }

    /// The literal whose reason is `clause`, which has these literals.
    pub(crate) fn implied_by(&self, clause: ClauseRef, lits: &[Lit]) -> Option<Lit> {
        let is_implied =
            |&lit: &Lit| self.values.is_true(lit) && self.reason_of(lit) == Reason::long(clause);
        lits[..2].iter().copied().find(is_implied)
    }
}
