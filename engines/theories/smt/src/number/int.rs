//! Integers.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd};

/// An integer of any size. Each has one form, so equal ones hash alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Int {
    /// Never `i64::MIN`, which has no negation.
    Word(i64),
    Big(Box<IBig>),
}

use Int::{Big, Word};

/// Stein's algorithm, after one division that brings the two to the same size.
pub(super) fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { b } else { 1 };
    }
    b %= a;
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

impl From<i128> for Int {
    #[inline]
    fn from(number: i128) -> Self {
        match i64::try_from(number) {
            Ok(word) if word != i64::MIN => Word(word),
            _ => Big(Box::new(number.into())),
        }
    }
}

impl From<IBig> for Int {
    fn from(number: IBig) -> Self {
        match i64::try_from(&number) {
            Ok(word) if word != i64::MIN => Word(word),
            _ => Big(Box::new(number)),
        }
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Int {
    pub(crate) const ZERO: Self = Word(0);
    pub(crate) const ONE: Self = Word(1);

    /// Calls `work` on the number in the form of any size, which a word takes without allocating.
    #[inline]
    pub(super) fn as_big<T>(&self, work: impl FnOnce(&IBig) -> T) -> T {
        match self {
            Word(word) => work(&(*word).into()),
            Big(big) => work(big),
        }
    }

    #[cold]
    fn by_big(&self, other: &Self, operation: fn(&IBig, &IBig) -> IBig) -> Self {
        self.as_big(|a| other.as_big(|b| operation(a, b))).into()
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Word(0))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self, Word(1))
    }

    #[inline]
    pub(crate) fn is_positive(&self) -> bool {
        match self {
            Word(word) => *word > 0,
            Big(big) => **big > IBig::ZERO,
        }
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_positive() { self.clone() } else { -self }
    }

    /// The words that it takes on the heap.
    #[inline]
    pub(crate) fn heap_words(&self) -> usize {
        match self {
            Word(_) => 0,
            Big(big) => size_of::<IBig>() / size_of::<u64>() + big.bit_len() / 64,
        }
    }

    /// `a·b + c·d`.
    #[inline]
    pub(crate) fn dot(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        match (a, b, c, d) {
            (&Word(a), &Word(b), &Word(c), &Word(d)) => {
                (i128::from(a) * i128::from(b) + i128::from(c) * i128::from(d)).into()
            }
            _ => Self::big_dot(a, b, c, d),
        }
    }

    #[cold]
    fn big_dot(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        let product = |x: &Self, y: &Self| x.as_big(|x| y.as_big(|y| x * y));
        (product(a, b) + product(c, d)).into()
    }

    /// Adds `a·b`.
    #[inline]
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        *self = Self::dot(self, &Self::ONE, a, b);
    }

    /// Not negative. The two must not both be zero.
    #[inline]
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match (self, other) {
            (Word(a), Word(b)) => Word(gcd(a.unsigned_abs(), b.unsigned_abs()) as i64),
            _ => self.by_big(other, |a, b| a.gcd(b).into()),
        }
    }

    /// The quotient by one of its divisors.
    #[inline]
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        match (self, divisor) {
            (_, Word(1)) => self.clone(),
            (Word(a), Word(b)) => Word(a / b),
            _ => self.by_big(divisor, |a, b| a / b),
        }
    }

    /// The least common multiple of two positive numbers.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        self * &other.over(&self.gcd(other))
    }

    /// About its value, for heuristics.
    #[inline]
    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Word(word) => *word as f64,
            Big(big) => big.to_f64().value(),
        }
    }
}

/// A positive number to divide many numbers by, which takes a multiplication each (Granlund and
/// Montgomery, 1994).
pub(crate) struct Divisor {
    number: Int,
    /// For a word: its factors of two, the inverse of the rest modulo 2⁶⁴, and the greatest quotient.
    shortcut: Option<(u32, u64, u64)>,
}

impl Divisor {
    pub(crate) fn new(number: Int) -> Self {
        let Word(word) = number else { return Self { number, shortcut: None } };
        let (twos, odd) = (word.trailing_zeros(), word as u64 >> word.trailing_zeros());
        // An odd number is its own inverse in three bits, and each of Newton's steps doubles them.
        let refine =
            |inverse: u64, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
        Self { number, shortcut: Some((twos, (0..5).fold(odd, refine), u64::MAX / word as u64)) }
    }

    pub(crate) fn number(&self) -> &Int {
        &self.number
    }

    /// True if it divides `dividend` and both are words.
    #[inline]
    pub(crate) fn surely_divides(&self, dividend: &Int) -> bool {
        let (Word(word), Some((twos, inverse, most))) = (dividend, self.shortcut) else {
            return false;
        };
        word.unsigned_abs().wrapping_mul(inverse).rotate_right(twos) <= most
    }

    /// Replaces one of its multiples by the quotient.
    #[inline]
    pub(crate) fn divide(&self, multiple: &mut Int) {
        match (&mut *multiple, self.shortcut) {
            (Word(word), Some((twos, inverse, _))) => {
                *word = (*word >> twos).wrapping_mul(inverse as i64)
            }
            _ => *multiple = multiple.over(&self.number),
        }
    }
}

impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: Self) -> Int {
        match (self, other) {
            (&Word(a), &Word(b)) => (i128::from(a) * i128::from(b)).into(),
            _ => self.by_big(other, |a, b| a * b),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        match self {
            Word(word) => Word(-word),
            Big(big) => Big(Box::new(-&**big)),
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Word(a), Word(b)) => a.cmp(b),
            _ => self.as_big(|a| other.as_big(|b| a.cmp(b))),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// Small numbers, and those on both sides of each limit of a word.
    pub(in crate::number) fn edge_cases() -> Vec<IBig> {
        let sizes = [0, 1, 2, 6, 35, 1 << 32, (1 << 63) - 1, 1 << 63, (1 << 63) + 2, 3 << 100];
        sizes.into_iter().flat_map(|size: i128| [size, -size]).map(IBig::from).collect()
    }

    #[test]
    fn words_agree_with_numbers_of_any_size() {
        let int = |big: &IBig| Int::from(big.clone());
        for a in &edge_cases() {
            assert_eq!(-&int(a), int(&-a));
            for b in edge_cases().iter().filter(|b| !b.is_zero()) {
                let (x, y) = (int(a), int(b));
                assert_eq!(&x * &y, int(&(a * b)));
                assert_eq!((&x * &y).over(&y), x);
                assert_eq!(Int::dot(&x, &x, &y, &y), int(&(a * a + b * b)));
                assert_eq!(x.gcd(&y), int(&a.gcd(b).into()));
                assert_eq!(x.cmp(&y), a.cmp(b));
                let (divisor, mut multiple) = (Divisor::new(y.abs()), &x * &y.abs());
                let are_words = x.heap_words() + y.heap_words() == 0;
                assert_eq!(divisor.surely_divides(&x), are_words && (a % b).is_zero());
                divisor.divide(&mut multiple);
                assert_eq!(multiple, x);
            }
        }
    }
}
