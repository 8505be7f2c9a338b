//! Rationals.

use std::cmp::Ordering;
use std::num::NonZeroI64;
use std::ops::{Add, Mul, Neg, Sub};

use satderby_core::smt::Rational;

use super::int::{Int, gcd};

/// A rational of any size, in lowest terms. Each has one form, so equal ones hash alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ratio {
    /// The numerator is never `i64::MIN`, and the denominator is positive.
    Words(i64, NonZeroI64),
    Big(Box<Rational>),
}

use Ratio::{Big, Words};

const UNIT: NonZeroI64 = NonZeroI64::new(1).expect("one is not zero");

impl From<Rational> for Ratio {
    fn from(number: Rational) -> Self {
        let denominator = i64::try_from(number.denominator()).ok().and_then(NonZeroI64::new);
        match (i64::try_from(number.numerator()), denominator) {
            (Ok(numerator), Some(denominator)) if numerator != i64::MIN => {
                Words(numerator, denominator)
            }
            _ => Big(Box::new(number)),
        }
    }
}

impl From<&Int> for Ratio {
    #[inline]
    fn from(number: &Int) -> Self {
        match number {
            Int::Word(word) => Words(*word, UNIT),
            Int::Big(big) => Big(Box::new((**big).clone().into())),
        }
    }
}

impl Default for Ratio {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ratio {
    pub(crate) const ZERO: Self = Words(0, UNIT);
    pub(crate) const ONE: Self = Words(1, UNIT);

    /// `denominator` is positive.
    #[inline]
    fn reduced(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(numerator), Ok(1)) if numerator != i64::MIN => Words(numerator, UNIT),
            (Ok(numerator), Ok(denominator)) if numerator != i64::MIN => {
                let common = gcd(numerator.unsigned_abs(), denominator as u64) as i64;
                Words(numerator / common, NonZeroI64::new(denominator / common).unwrap_or(UNIT))
            }
            _ => Rational::from_parts_signed(numerator.into(), denominator.into()).into(),
        }
    }

    #[inline]
    fn words(&self) -> Option<(i128, i128)> {
        match self {
            Words(numerator, denominator) => Some(((*numerator).into(), denominator.get().into())),
            Big(_) => None,
        }
    }

    fn as_big<T>(&self, work: impl FnOnce(&Rational) -> T) -> T {
        match self {
            Big(big) => work(big),
            Words(numerator, UNIT) => work(&(*numerator).into()),
            Words(numerator, denominator) => {
                work(&Rational::from_parts_signed((*numerator).into(), denominator.get().into()))
            }
        }
    }

    #[cold]
    fn by_big(&self, other: &Self, operation: fn(&Rational, &Rational) -> Rational) -> Self {
        self.as_big(|a| other.as_big(|b| operation(a, b))).into()
    }

    pub(crate) fn to_rational(&self) -> Rational {
        self.as_big(Rational::clone)
    }

    /// The numerator and the denominator.
    pub(crate) fn parts(&self) -> (Int, Int) {
        match self {
            Words(numerator, denominator) => (Int::Word(*numerator), Int::Word(denominator.get())),
            Big(big) => {
                let denominator = dashu_int::IBig::from(big.denominator().clone());
                (big.numerator().clone().into(), denominator.into())
            }
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Words(0, _))
    }

    pub(crate) fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }

    /// The quotient by a number other than zero.
    #[inline]
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        match (self.words(), divisor.words()) {
            (Some((a, b)), Some((c, d))) => Self::reduced(a * d * c.signum(), b * c.abs()),
            _ => self.by_big(divisor, |a, b| a / b),
        }
    }

    #[inline]
    pub(crate) fn times(&self, factor: &Int) -> Self {
        self * &factor.into()
    }

    /// Adds `factor·other`.
    #[inline]
    pub(crate) fn add_product(&mut self, factor: &Int, other: &Self) {
        *self = match (&*self, factor, other) {
            (_, _, Words(0, _)) => return,
            (&Words(own, UNIT), &Int::Word(a), &Words(b, UNIT)) => {
                Self::reduced(i128::from(own) + i128::from(a) * i128::from(b), 1)
            }
            _ => &*self + &other.times(factor),
        };
    }

    /// About its value, for heuristics.
    #[inline]
    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Words(numerator, denominator) => *numerator as f64 / denominator.get() as f64,
            Big(big) => big.to_f64_fast(),
        }
    }
}

impl Add for &Ratio {
    type Output = Ratio;

    #[inline]
    fn add(self, other: Self) -> Ratio {
        match (self.words(), other.words()) {
            (Some((a, b)), Some((c, d))) if b == d => Ratio::reduced(a + c, b),
            (Some((a, b)), Some((c, d))) => Ratio::reduced(a * d + c * b, b * d),
            _ => self.by_big(other, |a, b| a + b),
        }
    }
}

impl Sub for &Ratio {
    type Output = Ratio;

    #[inline]
    fn sub(self, other: Self) -> Ratio {
        self + &-other
    }
}

impl Mul for &Ratio {
    type Output = Ratio;

    #[inline]
    fn mul(self, other: Self) -> Ratio {
        match (self.words(), other.words()) {
            (Some((a, b)), Some((c, d))) => Ratio::reduced(a * c, b * d),
            _ => self.by_big(other, |a, b| a * b),
        }
    }
}

impl Neg for &Ratio {
    type Output = Ratio;

    #[inline]
    fn neg(self) -> Ratio {
        match self {
            Words(numerator, denominator) => Words(-numerator, *denominator),
            Big(big) => Big(Box::new(-&**big)),
        }
    }
}

impl Ord for Ratio {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.words(), other.words()) {
            (Some((a, b)), Some((c, d))) => (a * d).cmp(&(c * b)),
            _ => self.as_big(|a| other.as_big(|b| a.cmp(b))),
        }
    }
}

impl PartialOrd for Ratio {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::int::tests::edge_cases;

    #[test]
    fn words_agree_with_numbers_of_any_size() {
        let denominators = edge_cases().into_iter().skip(2).step_by(4);
        let all: Vec<Rational> = denominators
            .flat_map(|below| {
                let over = move |above| Rational::from_parts_signed(above, below.clone());
                edge_cases().into_iter().map(over)
            })
            .collect();
        let ratio = |big: &Rational| Ratio::from(big.clone());
        for a in &all {
            assert_eq!(ratio(a).to_rational(), *a);
            for b in all.iter().filter(|b| !b.is_zero()) {
                let (x, y) = (ratio(a), ratio(b));
                assert_eq!([&x + &y, &x - &y], [a + b, a - b].map(Ratio::from));
                assert_eq!([&x * &y, x.over(&y)], [a * b, a / b].map(Ratio::from));
                assert_eq!(x.cmp(&y), a.cmp(b));
                let mut sum = x.clone();
                sum.add_product(&y.parts().0, &x);
                assert_eq!(sum, ratio(&(a + a * b.numerator())));
            }
        }
    }
}
