//! What the procedures for arithmetic have in common: bounds, and the reasons for conclusions.

use satderby_core::Lit;

use crate::number::{Int, Ratio};

/// A leaf, or a sum of multiples of leaves, by number.
pub(super) type Unknown = u32;

/// Multiples of leaves, in order: integers without a common divisor, the first positive.
pub(super) type Sum = Vec<(Unknown, Int)>;

/// The literals of bounds, each with the positive factor that it has in their sum.
pub(super) type Multiples = Vec<(Lit, Int)>;

/// Which of its two bounds an unknown has.
pub(super) type Side = usize;
pub(super) const LOWER: Side = 0;
pub(super) const UPPER: Side = 1;

/// `real + shift·δ` for an infinitesimal δ, so that a strict bound is a weak one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Limit {
    pub(super) real: Ratio,
    /// −1, 0 or 1.
    pub(super) shift: i8,
}

/// An upper bound on an unknown. Its negation is a lower bound.
#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub(super) unknown: Unknown,
    pub(super) upper: Limit,
    /// True where the upper bound holds.
    pub(super) lit: Lit,
}

impl Atom {
    /// The bound that `lit`, of this atom's variable, sets.
    #[inline]
    pub(super) fn bound(&self, lit: Lit) -> (Side, Limit) {
        let is_upper = lit == self.lit;
        let shift = self.upper.shift + i8::from(!is_upper);
        (Side::from(is_upper), Limit { real: self.upper.real.clone(), shift })
    }
}

/// The unknowns and their atoms.
#[derive(Default)]
pub(super) struct Atoms {
    /// By unknown; empty for a leaf.
    pub(super) sums: Vec<Sum>,
    /// By unknown: its atoms, the tightest first.
    pub(super) ladders: Vec<Vec<Atom>>,
    /// By variable of the search.
    pub(super) by_var: Vec<Option<Atom>>,
    /// Likewise: whether it is on the trail.
    pub(super) has_value: Vec<bool>,
}

impl Atoms {
    #[inline]
    pub(super) fn is_open(&self, lit: Lit) -> bool {
        !self.has_value[lit.var().index()]
    }
}
