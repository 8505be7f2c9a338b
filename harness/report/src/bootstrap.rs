//! Confidence intervals by resampling instances.

use satderby_core::Rng;

const RESAMPLES: usize = 1000;

/// A 95% percentile interval for the mean of `values`. The same values always give the same one.
pub(crate) fn mean_interval(values: &[f64]) -> (f64, f64) {
    /// From this many values on, resampling gives the normal interval, only slower.
    const MANY: usize = 5000;
    let count = values.len().max(1) as f64;
    if values.len() >= MANY {
        let mean = values.iter().sum::<f64>() / count;
        let margin =
            1.96 * values.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt() / count;
        return (mean - margin, mean + margin);
    }
    let mut rng = Rng::new(0);
    let mut means: Vec<f64> = (0..RESAMPLES)
        .map(|_| values.iter().map(|_| rng.pick(values)).sum::<f64>() / count)
        .collect();
    means.sort_by(f64::total_cmp);
    (means[RESAMPLES / 40], means[RESAMPLES - 1 - RESAMPLES / 40])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_has_the_width_that_theory_gives() {
        for count in [400, 10_000] {
            let values: Vec<f64> = (0..count).map(|index| f64::from(index % 2)).collect();
            let (low, high) = mean_interval(&values);
            let expected = 2.0 * 1.96 * 0.5 / f64::from(count).sqrt();
            assert!(
                low < 0.5 && 0.5 < high && ((high - low) / expected - 1.0).abs() < 0.15,
                "{low} {high}"
            );
        }
    }
}
