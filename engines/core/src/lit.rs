//! Variables and literals.

use std::fmt;
use std::ops::Not;

/// A propositional variable, counted from 0. DIMACS variable 1 has index 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// The variable with this index, which must be below 2³⁰.
    #[inline]
    pub const fn new(index: usize) -> Self {
        debug_assert!(index < 1 << 30);
        Self(index as u32)
    }

    /// The first `count` variables.
    pub fn range(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..count).map(Self::new)
    }

    /// The position in a table with one entry per variable.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that is true when this variable has `value`.
    #[inline]
    pub const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }
}

/// A variable or its negation. Literals sort by variable, the positive one first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Lit(u32);

impl Lit {
    /// The literal that DIMACS writes as `number`.
    ///
    /// # Panics
    /// If `number` is 0.
    #[inline]
    pub const fn from_dimacs(number: i32) -> Self {
        assert!(number != 0, "0 is not a literal");
        Var::new(number.unsigned_abs() as usize - 1).lit(number > 0)
    }

    /// The number that DIMACS writes for this literal.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        let number = (self.0 >> 1) as i32 + 1;
        if self.is_positive() { number } else { -number }
    }

    /// The inverse of [`Lit::code`].
    #[inline]
    pub const fn from_code(code: u32) -> Self {
        Self(code)
    }

    /// Twice the variable's index, plus one if negated.
    #[inline]
    pub const fn code(self) -> u32 {
        self.0
    }

    /// Both literals of the first `variables` variables.
    pub fn range(variables: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..2 * variables as u32).map(Self)
    }

    /// The position in a table with one entry per literal.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal's variable.
    #[inline]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// What the literal becomes if its variable is replaced by `image`.
    #[doc(hidden)]
    #[inline]
    pub fn replaced_by(self, image: Self) -> Self {
        if self.is_positive() { image } else { !image }
    }

    /// Whether the literal is a variable rather than its negation.
    #[inline]
    pub const fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_dimacs().fmt(f)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
