//! Wilcoxon's signed-rank test, on both sides. Differences of zero are left out.

use statrs::distribution::{ContinuousCDF, Normal};

use crate::sample::ranks;

/// Up to so many differences, all ways of giving them signs are counted. SciPy has the same limit.
const MAX_EXACT: usize = 50;

/// The result of the test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SignedRank {
    /// How often random signs would lean as far, either way.
    pub p: f64,
    /// The sum of the ranks, each with its difference's sign.
    pub lean: f64,
}

impl SignedRank {
    /// Tests whether `differences` are symmetric about zero.
    pub fn of(differences: &[f64]) -> Self {
        let signed: Vec<f64> = differences.iter().copied().filter(|&value| value != 0.0).collect();
        let ranks = ranks(&signed.iter().map(|value| value.abs()).collect::<Vec<_>>());
        let lean: f64 = ranks.iter().zip(&signed).map(|(rank, value)| rank.copysign(*value)).sum();
        let tail = if ranks.len() <= MAX_EXACT {
            exact_tail(&ranks, lean)
        } else {
            Normal::standard()
                .sf(lean.abs() / ranks.iter().map(|rank| rank * rank).sum::<f64>().sqrt())
        };
        Self { p: (2.0 * tail).min(1.0), lean }
    }
}

/// The probability that the ranks of one sign have as small a sum as the lighter side of `lean`.
fn exact_tail(ranks: &[f64], lean: f64) -> f64 {
    // Sums are doubled, as tied ranks may be halves.
    let lighter = (ranks.iter().sum::<f64>() - lean.abs()) as usize;
    let mut ways = vec![0.0; lighter + 1];
    ways[0] = 1.0;
    for step in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for sum in (step..=lighter).rev() {
            ways[sum] += ways[sum - step];
        }
    }
    ways.iter().sum::<f64>() / (ranks.len() as f64).exp2()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn six_differences_of_one_sign_are_the_fewest_that_tell() {
        assert_eq!(SignedRank::of(&[-1.0; 6]), SignedRank { p: 2.0 / 64.0, lean: -21.0 });
        assert_eq!(SignedRank::of(&[1.0, 2.0, 3.0, 4.0, 5.0, 0.0]).p, 2.0 / 32.0);
        assert_eq!(SignedRank::of(&[0.0; 99]).p, 1.0);
    }
}
