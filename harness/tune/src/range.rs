//! A range of numbers: steps within it, and a sweep across it.

use satderby_core::Rng;

/// A range whose sizes span at least this factor is also crossed by factors, of up to the next a step.
const WIDE: f64 = 20.0;
const MAX_FACTOR: f64 = 5.0;
/// Beyond this factor, even steps miss most orders of magnitude. A sweep then takes every second value
/// by factors, and otherwise every third.
const VERY_WIDE: f64 = 1e4;
/// Of a real, unless the range is narrow for its size.
const DIGITS: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) is_whole: bool,
}

/// 1/2, 1/4, 3/4, 1/8, 5/8 and so on, each in one of the widest gaps (van der Corput, 1935).
fn bisection(index: usize) -> f64 {
    f64::from((index as u32 + 1).reverse_bits()) / 32f64.exp2()
}

impl Range {
    /// The smallest size that counts: that of the end nearer to 0, or 1 if the range has 0.
    fn unit(self) -> f64 {
        if self.has_zero() { 1.0 } else { self.low.abs().min(self.high.abs()) }
    }

    fn has_zero(self) -> bool {
        (self.low..=self.high).contains(&0.0)
    }

    fn spans(self, factor: f64) -> bool {
        self.low.abs().max(self.high.abs()) >= factor * self.unit()
    }

    /// Like a logarithm, but with a sign, and even within a unit of 0.
    fn magnitude(self, number: f64) -> f64 {
        (number / self.unit()).asinh()
    }

    fn of_magnitude(self, magnitude: f64) -> f64 {
        magnitude.sinh() * self.unit()
    }

    /// The number that is `share` of the way up.
    fn at(self, share: f64, by_factors: bool) -> f64 {
        let between = |low: f64, high: f64| low + (high - low) * share;
        if by_factors {
            self.of_magnitude(between(self.magnitude(self.low), self.magnitude(self.high)))
        } else {
            between(self.low, self.high)
        }
    }

    /// The nearest value, as a spec has it.
    fn spell(self, number: f64) -> String {
        let rounded = if self.is_whole {
            number.round()
        } else {
            let decimals =
                DIGITS - 1 + (number.abs() / (self.high - self.low)).log10().max(0.0) as usize;
            format!("{number:.decimals$e}").parse().unwrap_or(number)
        };
        // Adding zero turns -0 into 0.
        (rounded.clamp(self.low, self.high) + 0.0).to_string()
    }

    /// A value near `now`, or any without it.
    pub(crate) fn step(self, now: Option<f64>, rng: &mut Rng) -> String {
        let uniform = rng.below(1 << 20) as f64 / f64::from(1 << 20);
        let (signed, is_wide) = (2.0 * uniform - 1.0, self.spans(WIDE));
        self.spell(match now {
            None => self.at(uniform, is_wide),
            Some(now) if is_wide && !self.has_zero() => now * MAX_FACTOR.powf(signed),
            Some(now) if is_wide && rng.coin() => {
                self.of_magnitude(self.magnitude(now) + MAX_FACTOR.ln() * signed)
            }
            Some(now) => now + (self.high - self.low) * signed.powi(3),
        })
    }

    /// Both ends, the middle, and then values that halve the gaps.
    pub(crate) fn sweep(self, index: usize) -> String {
        let Some(index) = index.checked_sub(2) else {
            return ([self.high, self.low][index] + 0.0).to_string();
        };
        let period = if self.spans(VERY_WIDE) { 2 } else { 3 };
        let (rounds, by_factors) = (index / period, index % period == period - 1);
        self.spell(match by_factors {
            _ if !self.spans(WIDE) => self.at(bisection(index), false),
            true => self.at(bisection(rounds), true),
            false => self.at(bisection(index - rounds), false),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn swept(low: f64, high: f64, is_whole: bool, count: usize) -> Vec<String> {
        (0..count).map(|index| Range { low, high, is_whole }.sweep(index)).collect()
    }

    #[test]
    fn a_sweep_goes_from_coarse_to_fine_and_meets_every_whole_number() {
        assert_eq!(swept(-1.0, 1.0, false, 5), ["1", "-1", "0", "-0.5", "0.5"]);
        assert_eq!(swept(1.0, 1000.0, true, 6), ["1000", "1", "501", "251", "35", "750"]);
        assert_eq!(HashSet::<String>::from_iter(swept(1.0, 1000.0, true, 2000)).len(), 1000);
    }

    #[test]
    fn a_narrow_range_gets_the_digits_that_it_needs() {
        assert_eq!(swept(1000.0, 1001.0, false, 5)[2..], ["1000.5", "1000.25", "1000.75"]);
    }
}
