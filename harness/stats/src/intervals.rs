//! Confidence intervals for means.

use satderby_core::Rng;
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::LEVEL;
use crate::sample::{mean, variance};

const RESAMPLES: usize = 1000;
/// Fewer values are too few to resample. With more, that gives Student's interval, only slower.
const RESAMPLED_SIZES: std::ops::Range<usize> = 5..5000;
/// A larger sample than this is as good as out of reach.
const MAX_SIZE: usize = 100_000;

/// A geometric mean of ratios.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    /// Of how many.
    pub count: usize,
    /// The mean.
    pub mean: f64,
    /// Its 95% interval by Student's t, for two or more.
    pub interval: Option<(f64, f64)>,
}

impl Ratio {
    /// From the ratios' logarithms; `None` if there are none.
    pub fn of_logs(logs: &[f64]) -> Option<Self> {
        let interval = t_interval(logs).map(|(low, high)| (low.exp(), high.exp()));
        Some(Self { count: logs.len(), mean: mean(logs.iter().copied())?.exp(), interval })
    }

    /// The same with the two sides swapped.
    pub fn inverse(self) -> Self {
        let interval = self.interval.map(|(low, high)| (1.0 / high, 1.0 / low));
        Self { mean: 1.0 / self.mean, interval, ..self }
    }
}

/// The value that Student's t exceeds, on either side, with the probability [`LEVEL`].
pub(crate) fn t_quantile(freedom: f64) -> f64 {
    StudentsT::new(0.0, 1.0, freedom).expect("a degree of freedom").inverse_cdf(1.0 - LEVEL / 2.0)
}

/// Half the width of Student's interval for the mean of `size` values.
fn t_margin(variance: f64, size: usize) -> f64 {
    t_quantile(size as f64 - 1.0) * (variance / size as f64).sqrt()
}

fn t_interval(values: &[f64]) -> Option<(f64, f64)> {
    let (mean, margin) = (mean(values.iter().copied())?, t_margin(variance(values)?, values.len()));
    Some((mean - margin, mean + margin))
}

/// How many values with the spread of `values`, from `least` up and to within 5%, give an interval that
/// reaches less than `margin` from their mean.
#[doc(hidden)]
pub fn size_for_margin(values: &[f64], margin: f64, least: usize) -> Option<usize> {
    let variance = variance(values)?;
    let sizes = std::iter::successors(Some(least), |size| Some(size + size.div_ceil(20)));
    sizes.take_while(|&size| size <= MAX_SIZE).find(|&size| t_margin(variance, size) < margin)
}

/// A 95% interval for the mean of two or more values, by the bootstrap's percentiles. The same values
/// give the same one, in any order.
#[doc(hidden)]
pub fn mean_interval(mut values: Vec<f64>) -> Option<(f64, f64)> {
    values.sort_by(f64::total_cmp);
    if !RESAMPLED_SIZES.contains(&values.len()) {
        return t_interval(&values);
    }
    let mut rng = Rng::new(0);
    let mut means: Vec<f64> =
        (0..RESAMPLES).filter_map(|_| mean(values.iter().map(|_| rng.pick(&values)))).collect();
    means.sort_by(f64::total_cmp);
    Some((means[RESAMPLES / 40], means[RESAMPLES - 1 - RESAMPLES / 40]))
}

/// How often a ranking holds if the instances are drawn again: its first place, and its whole order.
/// `costs` has each candidate's on each instance, the best candidate first. `None` for too few instances.
#[doc(hidden)]
pub fn steadiness(costs: &[Vec<f64>]) -> Option<[f64; 2]> {
    let size = costs.first().map(Vec::len).filter(|&size| size >= RESAMPLED_SIZES.start)?;
    // The work for many instances is bounded, at the price of the last digit.
    let resamples = (RESAMPLES * RESAMPLES / size).clamp(RESAMPLES / 10, RESAMPLES);
    let (mut rng, mut held) = (Rng::new(0), [0.0; 2]);
    for _ in 0..resamples {
        let drawn = Vec::from_iter((0..size).map(|_| rng.below(size)));
        let sums =
            Vec::from_iter(costs.iter().map(|own| drawn.iter().map(|&at| own[at]).sum::<f64>()));
        held[0] += f64::from(u8::from(sums[1..].iter().all(|&sum| sums[0] < sum)));
        held[1] += f64::from(u8::from(sums.is_sorted_by(|a, b| a < b)));
    }
    Some(held.map(|times| times / resamples as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_values_give_a_wide_interval_and_one_gives_none() {
        assert_eq!(mean_interval(vec![1.0]), None);
        let (low, high) = mean_interval(vec![1.0, -1.0]).unwrap();
        assert!(low == -high && (high - 12.706).abs() < 1e-3, "{low} {high}");
    }

    #[test]
    fn the_interval_has_the_width_that_theory_gives() {
        for count in [400, 10_000] {
            let values: Vec<f64> = (0..count).map(|index| f64::from(index % 2)).collect();
            let (low, high) = mean_interval(values).unwrap();
            let expected = 2.0 * 1.96 * 0.5 / f64::from(count).sqrt();
            assert!(
                low < 0.5 && 0.5 < high && ((high - low) / expected - 1.0).abs() < 0.15,
                "{low} {high}"
            );
        }
    }

    #[test]
    fn one_ratio_has_no_interval_and_none_has_no_mean() {
        assert_eq!(Ratio::of_logs(&[0.0]), Some(Ratio { count: 1, mean: 1.0, interval: None }));
        assert_eq!(Ratio::of_logs(&[]), None);
    }

    #[test]
    fn a_ranking_is_as_steady_as_its_leads_and_a_tie_is_no_lead() {
        let [first, order] =
            steadiness(&[vec![0.0; 40], [1.0, 3.0].repeat(20), [3.01, 1.0].repeat(20)]).unwrap();
        assert!(first == 1.0 && (0.4..0.7).contains(&order), "{order}");
        assert_eq!(steadiness(&[vec![2.0; 9], vec![2.0; 9]]), Some([0.0; 2]));
        assert_eq!(steadiness(&[vec![1.0; 4], vec![2.0; 4]]), None);
    }
}
