//! A test of a mean that stays valid however often it looks at a growing sample.
//!
//! It is a bet against the claim that the values are centred on some bound. Each value `x` multiplies
//! the stake by `1 + tanh(λ(x − bound))`. If the values are symmetric about the bound, that is a fair
//! game whatever their tails, so by Ville's inequality the stake ever reaches `1/error` with a
//! probability of at most `error` (Ramdas, Ruf, Larsson and Koolen, "Admissible anytime-valid sequential
//! inference must rely on nonnegative martingales", 2020). Two runs of one program in random order give
//! such values: the logarithms of their ratio.
//!
//! Skewed values have no such guarantee while they are few. But the stake's logarithm is
//! `λ Σ(x − bound)` less a penalty, so it is the mean that is tested, and not the median.

use std::f64::consts::LN_2;

use crate::{LEVEL, Ratio, bounds, mean};

/// The stake is divided among the bets whose `λ` is two to these powers. The best is near the distance
/// from the bound over the mean square: 1/64 suits 5% among ratios that scatter sixfold, and 512 a
/// fraction of a percent without noise.
const POWERS: std::ops::Range<i32> = -6..10;
/// So many values fall on one side of their centre once in a million times, so from then on the mean is
/// taken to lie among the values. No bet could show that of values that are all equal.
const UNANIMOUS: usize = 20;
/// An interval that reaches further from the mean, a factor of a thousand, is as good as none.
const MAX_MARGIN: f64 = 6.9;
/// Halvings of that margin, which leave the ends of an interval exact to five digits.
const HALVINGS: usize = 20;

/// The logarithms of ratios, as they arrive.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Sequence(Vec<f64>);

impl FromIterator<f64> for Sequence {
    fn from_iter<T: IntoIterator<Item = f64>>(values: T) -> Self {
        Self(values.into_iter().collect())
    }
}

/// `ln(1 + tanh(z))`, without overflow.
fn log_payout(z: f64) -> f64 {
    LN_2 + 2.0 * z.min(0.0) - (-2.0 * z.abs()).exp().ln_1p()
}

impl Sequence {
    pub fn push(&mut self, value: f64) {
        self.0.push(value);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn mean(&self) -> Option<f64> {
        mean(self.0.iter().copied())
    }

    /// The logarithm of what each bet has made of its share, if it is on the side of `bound` that `sign` has.
    fn log_gains(&self, bound: f64, sign: f64) -> impl Iterator<Item = f64> {
        POWERS.map(move |power| {
            let lambda = sign * 2f64.powi(power);
            self.0.iter().map(|value| log_payout(lambda * (value - bound))).sum()
        })
    }

    fn wins(&self, bound: f64, sign: f64, error: f64) -> bool {
        self.log_gains(bound, sign).map(f64::exp).sum::<f64>() / POWERS.len() as f64 >= 1.0 / error
    }

    fn range(&self) -> Option<(f64, f64)> {
        bounds(self.0.iter().copied()).filter(|_| self.len() >= UNANIMOUS)
    }

    /// Whether the mean is surely above `bound`. If it is not, the chance that this is ever true is at
    /// most `error`.
    pub fn is_above(&self, bound: f64, error: f64) -> bool {
        self.range().is_some_and(|(least, _)| least > bound) || self.wins(bound, 1.0, error)
    }

    /// Likewise whether it is at most `bound`.
    pub fn is_at_most(&self, bound: f64, error: f64) -> bool {
        self.range().is_some_and(|(_, most)| most <= bound) || self.wins(bound, -1.0, error)
    }

    /// The geometric mean of the ratios. In 95% of all sequences, its interval holds at every length.
    pub fn ratio(&self) -> Option<Ratio> {
        let mean = self.mean()?;
        let end = |sign: f64| {
            let is_ruled_out = |margin: f64| self.wins(mean + sign * margin, -sign, LEVEL / 2.0);
            let (mut near, mut far) = (0.0, MAX_MARGIN);
            for _ in 0..HALVINGS {
                let middle = f64::midpoint(near, far);
                *if is_ruled_out(middle) { &mut far } else { &mut near } = middle;
            }
            (far < MAX_MARGIN).then_some(mean + sign * far)
        };
        let (least, most) = self.range().unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        let ends = end(-1.0).zip(end(1.0));
        let interval = ends.map(|(low, high)| (low.max(least).exp(), high.min(most).exp()));
        Some(Ratio { count: self.len(), mean: mean.exp(), interval })
    }

    /// How many times as many values like these would show on which side of `bound` the mean is. `None`
    /// if no number would.
    pub fn growth_to_decide(&self, bound: f64, error: f64) -> Option<f64> {
        let gains: Vec<f64> = self.log_gains(bound, (self.mean()? - bound).signum()).collect();
        let stake = |growth: f64| gains.iter().map(|gain| (growth * gain).exp()).sum::<f64>();
        let growths = std::iter::successors(Some(1.0), |growth| Some(growth * 1.05));
        growths
            .take_while(|&growth| growth < 1e6)
            .find(|&growth| stake(growth) >= gains.len() as f64 / error)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;

    /// The logarithm of the ratio of two times with a Pareto tail, whose own mean is infinite.
    fn heavy(rng: &mut Rng) -> f64 {
        ((1.0 - rng.fraction()) / (1.0 - rng.fraction())).ln()
    }

    /// The length at which `is_sure` first holds, when it is asked after each value.
    fn stop(
        longest: usize,
        mut draw: impl FnMut() -> f64,
        is_sure: impl Fn(&Sequence) -> bool,
    ) -> Option<usize> {
        let mut sequence = Sequence::default();
        (1..=longest).find(|_| {
            sequence.push(draw());
            is_sure(&sequence)
        })
    }

    #[test]
    fn looking_after_every_value_errs_no_more_often_than_allowed() {
        let mut rng = Rng::new(1);
        let erring =
            (0..300).filter_map(|_| stop(60, || heavy(&mut rng), |seen| seen.is_above(0.0, 0.1)));
        assert!((1..=30).contains(&erring.count()));
    }

    #[test]
    fn a_shift_is_found_under_heavy_tails_and_at_once_without_noise() {
        let mut rng = Rng::new(2);
        for _ in 0..10 {
            assert!(
                stop(400, || 0.7 + heavy(&mut rng), |seen| seen.is_above(0.0, 0.025)).is_some()
            );
        }
        assert_eq!(stop(99, || 0.0, |seen| seen.is_at_most(0.1, 0.025)), Some(7));
    }

    #[test]
    fn rare_large_values_count_as_they_do_in_the_mean() {
        let skewed: Sequence = (0..1000).map(|index| f64::from(index % 10 == 0) * 2.0).collect();
        assert!(skewed.is_above(0.1, 0.025) && !skewed.is_at_most(0.15, 0.025));
    }

    #[test]
    fn equal_values_have_an_interval_of_one_point_and_few_have_none() {
        let zeros = |len| Sequence(vec![0.0; len]);
        assert_eq!(zeros(UNANIMOUS).ratio().unwrap().interval, Some((1.0, 1.0)));
        assert!(zeros(UNANIMOUS).is_at_most(0.0, 0.025) && !zeros(UNANIMOUS).is_above(0.0, 0.025));
        assert_eq!(zeros(5).ratio().unwrap().interval, None);
        assert_eq!(zeros(0).ratio(), None);
    }

    #[test]
    fn the_interval_ends_where_the_test_turns() {
        let mut rng = Rng::new(3);
        let sequence: Sequence = (0..100).map(|_| heavy(&mut rng)).collect();
        let (low, high) = sequence.ratio().unwrap().interval.unwrap();
        let is_above = |shift| sequence.is_above(low.ln() + shift, LEVEL / 2.0);
        let is_at_most = |shift| sequence.is_at_most(high.ln() + shift, LEVEL / 2.0);
        assert!(is_above(-1e-4) && !is_above(1e-4) && is_at_most(1e-4) && !is_at_most(-1e-4));
    }

    #[test]
    fn as_many_values_as_are_asked_for_do_decide() {
        let repeated = |times: f64| Sequence([-0.5, 0.7].repeat(times.ceil() as usize));
        let growth = repeated(1.0).growth_to_decide(0.0, 0.025).unwrap();
        assert!(repeated(growth).is_above(0.0, 0.025));
        assert!(!repeated(0.9 * growth).is_above(0.0, 0.025));
        assert_eq!(Sequence(vec![-1.0, 1.0]).growth_to_decide(0.0, 0.025), None);
    }
}
