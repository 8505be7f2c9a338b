//! Confidence intervals over instances.

use satderby_core::Rng;

const RESAMPLES: usize = 1000;
/// Student's t at 97.5% for two, three and four values, which are too few to resample.
const T_QUANTILES: [f64; 3] = [12.71, 4.30, 3.18];
/// From this many values on, resampling gives the normal interval, only slower.
const MANY: usize = 5000;
const NORMAL_QUANTILE: f64 = 1.96;

/// A 95% interval for the mean of two or more values, by percentiles of resampled means. The same
/// values give the same one, in any order.
pub(crate) fn mean_interval(mut values: Vec<f64>) -> Option<(f64, f64)> {
    values.sort_by(f64::total_cmp);
    let count = values.len() as f64;
    let quantile = T_QUANTILES.get(values.len().checked_sub(2)?).copied();
    if let Some(quantile) = quantile.or((values.len() >= MANY).then_some(NORMAL_QUANTILE)) {
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let margin = quantile * (squares / (count - 1.0) / count).sqrt();
        return Some((mean - margin, mean + margin));
    }
    let mut rng = Rng::new(0);
    let mut means: Vec<f64> = (0..RESAMPLES)
        .map(|_| values.iter().map(|_| rng.pick(&values)).sum::<f64>() / count)
        .collect();
    means.sort_by(f64::total_cmp);
    Some((means[RESAMPLES / 40], means[RESAMPLES - 1 - RESAMPLES / 40]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_values_give_a_wide_interval_and_one_gives_none() {
        assert_eq!(mean_interval(vec![1.0]), None);
        assert_eq!(mean_interval(vec![1.0, -1.0]), Some((-12.71, 12.71)));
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
}
