//! What describes one sample.

/// `None` if there are no values.
#[doc(hidden)]
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (count, sum) =
        values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}

/// Of one or more costs, where `None` is above all others. It is known if more than half of them are.
#[doc(hidden)]
pub fn median(costs: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    let mut costs: Vec<f64> = costs.into_iter().map(|cost| cost.unwrap_or(f64::INFINITY)).collect();
    costs.sort_by(f64::total_cmp);
    Some(costs[(costs.len() - 1) / 2].midpoint(costs[costs.len() / 2]))
        .filter(|cost| cost.is_finite())
}

/// The least and the greatest.
#[doc(hidden)]
pub fn bounds(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values.into_iter().map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The unbiased estimate, from two or more values.
pub(crate) fn variance(values: &[f64]) -> Option<f64> {
    let mean = mean(values.iter().copied()).filter(|_| values.len() > 1)?;
    Some(values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64)
}

/// The rank of each value, from 1. Equal values share the mean of their ranks.
pub(crate) fn ranks(values: &[f64]) -> Vec<f64> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_median_needs_a_known_majority() {
        assert_eq!(median([Some(1.0), None]), None);
        assert_eq!(median([Some(1.0), None, Some(3.0)]), Some(3.0));
        assert_eq!(median([Some(1.0), Some(3.0)]), Some(2.0));
    }
}
