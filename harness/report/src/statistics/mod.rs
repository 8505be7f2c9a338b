//! Paired statistics on the logarithms of cost ratios.

mod friedman;
mod signed_rank;

use statrs::distribution::{ContinuousCDF, StudentsT};

pub use friedman::Friedman;
pub use signed_rank::SignedRank;

/// A difference is claimed if chance gives one as large at most this often.
pub const LEVEL: f64 = 0.05;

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
        let count = logs.len() as f64;
        let mean = logs.iter().sum::<f64>() / count;
        let interval = (logs.len() > 1).then(|| {
            let squares: f64 = logs.iter().map(|log| (log - mean).powi(2)).sum();
            let margin = t_quantile(count - 1.0) * (squares / (count - 1.0) / count).sqrt();
            ((mean - margin).exp(), (mean + margin).exp())
        });
        (!logs.is_empty()).then(|| Self { count: logs.len(), mean: mean.exp(), interval })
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

/// The rank of each value, from 1. Equal values share the mean of their ranks.
fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut before) = (vec![0.0; values.len()], 0);
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        for &position in tied {
            ranks[position] = before as f64 + (tied.len() + 1) as f64 / 2.0;
        }
        before += tied.len();
    }
    ranks
}

/// `p_values` corrected by Holm's method, as some of `tests` in all. Any others count as 1.
pub(crate) fn holm(p_values: &[f64], tests: usize) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut highest) = (vec![1.0; p_values.len()], 0f64);
    for (rank, position) in order.into_iter().enumerate() {
        highest = highest.max(p_values[position] * (tests - rank) as f64).min(1.0);
        corrected[position] = highest;
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its length, shift and modulus. A small modulus gives ties and zeros.
    type Sample = (usize, f64, usize);

    /// From SciPy 1.17: the p of `wilcoxon`, over all signs up to 50 values, and the interval of
    /// `ttest_1samp` for a fiftieth of each value, as ratios.
    const SCIPY: [(Sample, f64, (f64, f64)); 6] = [
        ((8, 10.25, 101), 0.4609375, (0.774714451, 2.117552134)),
        ((20, 20.25, 101), 0.0171813965, (1.11303571, 1.971725098)),
        ((50, 5.25, 101), 0.3374027668, (0.917798003, 1.286310384)),
        ((12, 2.0, 11), 0.1689453125, (0.987572252, 1.078788823)),
        ((200, 3.0, 41), 0.001125343102, (1.025447999, 1.096222755)),
        ((1000, 0.0, 101), 0.9990689781, (0.964449262, 1.036902656)),
    ];

    #[test]
    fn tests_and_intervals_agree_with_scipy() {
        for ((len, shift, modulus), p, (low, high)) in SCIPY {
            let value = |i: usize| ((i * 37 + 11) % modulus) as f64 - (modulus / 2) as f64 + shift;
            let sample: Vec<f64> = (0..len).map(value).collect();
            let logs: Vec<f64> = sample.iter().map(|value| value / 50.0).collect();
            let interval = Ratio::of_logs(&logs).unwrap().interval.unwrap();
            for (ours, theirs) in
                [(SignedRank::of(&sample).p, p), (interval.0, low), (interval.1, high)]
            {
                assert!(
                    (ours / theirs - 1.0).abs() < 1e-6,
                    "{len} values: {ours} against {theirs}"
                );
            }
        }
    }

    #[test]
    fn holm_multiplies_by_the_tests_that_are_left_and_keeps_the_order() {
        assert_eq!(holm(&[0.25, 0.0625, 0.125, 0.875], 4), [0.5, 0.25, 0.375, 0.875]);
        assert_eq!(holm(&[0.0625, 0.0625, 0.5], 8), [0.5, 0.5, 1.0]);
    }

    #[test]
    fn one_ratio_has_no_interval_and_none_has_no_mean() {
        assert_eq!(Ratio::of_logs(&[0.0]), Some(Ratio { count: 1, mean: 1.0, interval: None }));
        assert_eq!(Ratio::of_logs(&[]), None);
    }
}
