//! The time left, from the cubes that were drawn at random.
//!
//! A *draw* goes down the tree at random to a cube, and further down whenever a cube overruns. Each of
//! its runs stands for one over the chance that it was reached, so their weighted times estimate all
//! the work that was then left (Knuth, 1975). With the work done before, each draw estimates the
//! total (Raj, 1956).

use std::collections::BTreeMap;

use satderby_stats::{mean, mean_interval};

/// Fewer draws mostly miss the hard cubes, in which the work is.
const LEAST_DRAWS: usize = 30;
/// So many of the latest tell as much as more would.
const MOST_DRAWS: usize = 3000;

/// Seconds of work on one core, with a 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Estimate {
    pub low: f64,
    pub expected: f64,
    pub high: f64,
}

#[derive(Default)]
pub(crate) struct Sample {
    /// By draw: its estimate of the total.
    totals: BTreeMap<u64, f64>,
    /// The seconds of all runs, drawn or not.
    pub(crate) spent: f64,
}

impl Sample {
    pub(crate) fn draws(&self) -> usize {
        self.totals.len()
    }

    /// A number that no draw has.
    pub(crate) fn unused_number(&self) -> u64 {
        self.totals.last_key_value().map_or(0, |(number, _)| number.saturating_add(1))
    }

    /// `drawn` has the number of the run's draw, and its weight.
    pub(crate) fn add(&mut self, seconds: f64, drawn: Option<(u64, f64)>) {
        if let Some((number, weight)) = drawn {
            *self.totals.entry(number).or_insert(self.spent) += weight * seconds;
        }
        self.spent += seconds;
    }

    /// No part of it is below `least`. The earlier half of the draws is left out, as their cubes were
    /// sized with less knowledge, and so cost more than the rest will.
    pub(crate) fn left(&self, least: f64) -> Option<Estimate> {
        let count = (self.draws() / 2).min(MOST_DRAWS);
        let latest: Vec<f64> = self.totals.values().rev().take(count).copied().collect();
        let total = mean(latest.iter().copied()).filter(|_| self.draws() >= LEAST_DRAWS)?;
        let (low, high) = mean_interval(latest)?;
        let [low, expected, high] = [low, total, high].map(|it| (it - self.spent).max(least));
        Some(Estimate { low, expected, high })
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;

    #[test]
    fn a_tenth_of_the_cubes_foretell_the_rest() {
        let mut rng = Rng::new(1);
        let mut costs: Vec<f64> = (0..4000).map(|_| (5.0 * rng.fraction()).exp()).collect();
        let mut sample = Sample::default();
        for number in 0..400 {
            assert_eq!(sample.left(0.0).is_some(), number >= LEAST_DRAWS as u64);
            let weight = costs.len() as f64;
            sample.add(costs.swap_remove(rng.below(costs.len())), Some((number, weight)));
        }
        let (left, Estimate { low, high, .. }) = (costs.iter().sum(), sample.left(0.0).unwrap());
        assert!((low..high).contains(&left) && high < 1.5 * low, "{low} {left} {high}");
        sample.add(10.0 * left, None);
        assert_eq!(sample.left(7.0), Some(Estimate { low: 7.0, expected: 7.0, high: 7.0 }));
    }
}
