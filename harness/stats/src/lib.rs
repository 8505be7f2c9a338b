//! Paired tests, intervals and scores, on plain numbers.

mod contest;
mod friedman;
mod intervals;
mod sample;
mod scores;
mod sequential;
mod signed_rank;

#[doc(hidden)]
pub use contest::{Contest, Loss};
pub use friedman::Friedman;
pub use intervals::{Ratio, mean_interval, size_for_margin, steadiness};
pub use sample::{bounds, mean, median};
pub use scores::Outcome;
pub use sequential::Sequence;
pub use signed_rank::SignedRank;

/// A difference is claimed if chance gives one as large at most this often.
pub const LEVEL: f64 = 0.05;

/// The sign test: whether `wins` lead `losses` by over two standard deviations of a fair coin's lead.
#[doc(hidden)]
pub fn leads_surely(wins: usize, losses: usize) -> bool {
    wins as f64 - losses as f64 > 2.0 * ((wins + losses) as f64).sqrt()
}

/// `p_values` corrected by Holm's method, as some of `tests` in all. Any others count as 1.
#[doc(hidden)]
pub fn holm(p_values: &[f64], tests: usize) -> Vec<f64> {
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
    fn five_wins_to_none_are_the_fewest_that_lead_surely() {
        assert!(leads_surely(5, 0) && !leads_surely(4, 0) && !leads_surely(0, 5));
    }

    #[test]
    fn holm_multiplies_by_the_tests_that_are_left_and_keeps_the_order() {
        assert_eq!(holm(&[0.25, 0.0625, 0.125, 0.875], 4), [0.5, 0.25, 0.375, 0.875]);
        assert_eq!(holm(&[0.0625, 0.0625, 0.5], 8), [0.5, 0.5, 1.0]);
    }
}
