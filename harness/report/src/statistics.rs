//! The earlier place of what is now in `satderby-stats`, which describes each item. They are no
//! re-exports, as `cargo semver-checks` cannot follow those into another crate.
#![expect(missing_docs, reason = "each is the item of that name in `satderby-stats`")]

pub const LEVEL: f64 = satderby_stats::LEVEL;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    pub count: usize,
    pub mean: f64,
    pub interval: Option<(f64, f64)>,
}

impl Ratio {
    pub fn of_logs(logs: &[f64]) -> Option<Self> {
        let ratio = satderby_stats::Ratio::of_logs(logs)?;
        Some(Self { count: ratio.count, mean: ratio.mean, interval: ratio.interval })
    }

    pub fn inverse(self) -> Self {
        let interval = self.interval.map(|(low, high)| (1.0 / high, 1.0 / low));
        Self { mean: 1.0 / self.mean, interval, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SignedRank {
    pub p: f64,
    pub lean: f64,
}

impl SignedRank {
    pub fn of(differences: &[f64]) -> Self {
        let test = satderby_stats::SignedRank::of(differences);
        Self { p: test.p, lean: test.lean }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Friedman {
    pub p: f64,
    pub rank_sums: Vec<f64>,
    test: satderby_stats::Friedman,
}

impl Friedman {
    pub fn of(blocks: &[Vec<f64>]) -> Self {
        let test = satderby_stats::Friedman::of(blocks);
        Self { p: test.p, rank_sums: test.rank_sums.clone(), test }
    }

    pub fn is_beaten(&self, candidate: usize) -> bool {
        self.test.is_beaten(candidate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earlier_names_give_the_same_figures() {
        let ratio = Ratio::of_logs(&[2f64.ln(), 8f64.ln()]).unwrap().inverse();
        assert!((ratio.mean - 0.25).abs() < 1e-12 && ratio.interval.unwrap().0 < 0.125);
        assert_eq!(SignedRank::of(&[1.0, 2.0, 3.0]), SignedRank { p: 0.25, lean: 6.0 });
        let test = Friedman::of(&vec![vec![1.0, 2.0, 3.0]; 9]);
        assert!(test.p < LEVEL && test.is_beaten(2) && test.rank_sums == [9.0, 18.0, 27.0]);
    }
}
