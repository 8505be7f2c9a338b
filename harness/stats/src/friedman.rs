//! Friedman's test with Conover's comparisons after it, as F-race uses them (Birattari, Stützle, Paquete
//! and Varrentrapp, 2002).

use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::LEVEL;
use crate::intervals::t_quantile;
use crate::sample::ranks;

/// The result of the test.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Friedman {
    /// How often candidates that are all alike would differ as much.
    pub p: f64,
    /// For each candidate; the lowest is the best.
    pub rank_sums: Vec<f64>,
    /// Rank sums that are further apart than this differ.
    margin: f64,
}

impl Friedman {
    /// Each of two or more `blocks` has a cost for each of two or more candidates.
    pub fn of(blocks: &[Vec<f64>]) -> Self {
        let (mut rank_sums, mut squares) = (vec![0.0; blocks[0].len()], 0.0);
        for block in blocks {
            for (sum, rank) in rank_sums.iter_mut().zip(ranks(block)) {
                *sum += rank;
                squares += rank * rank;
            }
        }
        let (count, candidates) = (blocks.len() as f64, rank_sums.len() as f64);
        let middle = (candidates + 1.0) / 2.0;
        let variance = squares - count * candidates * middle * middle;
        let spread: f64 = rank_sums.iter().map(|sum| (sum - count * middle).powi(2)).sum();
        let chi_squared = ChiSquared::new(candidates - 1.0).expect("two candidates");
        let p =
            if spread > 0.0 { chi_squared.sf((candidates - 1.0) * spread / variance) } else { 1.0 };
        let freedom = (count - 1.0) * (candidates - 1.0);
        let residue = count * squares - rank_sums.iter().map(|sum| sum * sum).sum::<f64>();
        Self { p, rank_sums, margin: t_quantile(freedom) * (2.0 * residue / freedom).sqrt() }
    }

    /// Whether a candidate is shown to be worse than the best.
    pub fn is_beaten(&self, candidate: usize) -> bool {
        let best = self.rank_sums.iter().copied().fold(f64::INFINITY, f64::min);
        self.p < LEVEL && self.rank_sums[candidate] - best > self.margin
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_agrees_with_scipy() {
        let blocks =
            [[1, 2, 3, 4], [2, 1, 3, 3], [1, 3, 2, 4], [1, 1, 4, 2], [2, 3, 4, 9], [5, 4, 7, 6]];
        let test = Friedman::of(&blocks.map(|block| block.map(f64::from).to_vec()));
        assert!((test.p / 0.004788145954 - 1.0).abs() < 1e-6, "{test:?}");
        assert!((test.margin - 5.448067).abs() < 1e-6, "{test:?}");
        assert_eq!(
            [0, 1, 2, 3].map(|candidate| test.is_beaten(candidate)),
            [false, false, true, true]
        );
    }

    #[test]
    fn candidates_that_all_fail_are_alike() {
        let test = Friedman::of(&vec![vec![f64::INFINITY; 3]; 9]);
        assert!(test.p == 1.0 && !test.is_beaten(0));
    }
}
