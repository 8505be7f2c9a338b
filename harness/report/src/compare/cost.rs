//! Whether costs have changed by more than noise.

use crate::Quantity;
use crate::bootstrap::mean_interval;

/// Differences between shorter times are the scheduler's, not the engine's.
const MIN_TIME: f64 = 1e-3;
/// Fewer pairs can agree by chance, so their times must also differ by [`JITTER`].
const MANY_PAIRS: usize = 5;
/// What starting a process or losing a time slice can add to a run, in seconds.
const JITTER: f64 = 0.01;
/// An instance is plainly slower at this factor, if it also takes this many more seconds or steps.
const PLAIN_FACTOR: f64 = 2.0;
const PLAIN_SECONDS: f64 = 0.1;
const PLAIN_STEPS: f64 = 10_000.0;
/// At this factor one plainly slower instance is a regression, however little it adds to the sum.
const GLARING_FACTOR: f64 = 10.0;

/// The old and the new cost of one instance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Costs {
    pub(super) old: f64,
    pub(super) new: f64,
}

impl Costs {
    /// `None` if both are too small to measure.
    pub(super) fn new(old: f64, new: f64, metric: Quantity) -> Option<Self> {
        let is_measurable =
            if metric.is_time() { old.max(new) >= MIN_TIME } else { old.max(new) > 0.0 };
        is_measurable.then(|| Self { old: old.max(metric.floor()), new: new.max(metric.floor()) })
    }

    pub(super) fn ratio(self) -> f64 {
        self.new / self.old
    }

    pub(super) fn swapped(self) -> Self {
        Self { old: self.new, new: self.old }
    }

    pub(super) fn is_plainly_slower(self, metric: Quantity, threshold: f64) -> bool {
        let margin = if metric.is_time() { PLAIN_SECONDS } else { PLAIN_STEPS };
        self.ratio() >= PLAIN_FACTOR.max(1.0 + threshold) && self.new - self.old >= margin
    }
}

/// The geometric mean of the ratios of new to old cost, so that no long run outweighs the others.
#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub(super) ratio: f64,
    /// At 95%, over the instances; one instance gives none.
    pub(super) interval: Option<(f64, f64)>,
}

impl Change {
    pub(super) fn of(costs: &[Costs]) -> Option<Self> {
        let mut logs: Vec<f64> = costs.iter().map(|costs| costs.ratio().ln()).collect();
        logs.sort_by(f64::total_cmp);
        let ratio = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
        let interval = mean_interval(logs).map(|(low, high)| (low.exp(), high.exp()));
        (!costs.is_empty()).then_some(Self { ratio, interval })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slowdown {
    /// Within the threshold, or within what the scheduler does.
    None,
    /// Past the threshold by this ratio, but the instances disagree too much to be sure.
    Uncertain(f64),
    /// By this ratio, over all instances.
    Overall(f64),
    /// On this many instances, while none is plainly faster.
    Plain(usize),
}

pub(super) fn slowdown(costs: &[Costs], metric: Quantity, threshold: f64) -> Slowdown {
    let Some(change) = Change::of(costs) else { return Slowdown::None };
    let is_past = |ratio: f64| ratio > 1.0 + threshold + 1e-9;
    let (old, new) =
        costs.iter().fold((0.0, 0.0), |(old, new), costs| (old + costs.old, new + costs.new));
    let is_past_jitter = (new - old) / costs.len() as f64 >= JITTER;
    // Counts are exact. A time must also be too far from no change for noise.
    let is_certain = !metric.is_time()
        || (change.interval.is_some_and(|(low, _)| low > 1.0 + threshold / 2.0)
            && (costs.len() >= MANY_PAIRS || is_past_jitter));
    if is_past(change.ratio) && is_certain {
        return Slowdown::Overall(change.ratio);
    }
    let is_plain = |costs: &Costs| costs.is_plainly_slower(metric, threshold);
    let slower: Vec<Costs> = costs.iter().copied().filter(is_plain).collect();
    // Luck makes some instances slower and others faster.
    let is_one_sided = !slower.is_empty() && !costs.iter().any(|costs| is_plain(&costs.swapped()));
    let is_glaring = slower.iter().any(|costs| is_past(costs.ratio() / GLARING_FACTOR));
    if is_one_sided && (is_past(change.ratio) || is_past(new / old) || is_glaring) {
        Slowdown::Plain(slower.len())
    } else if is_past(change.ratio) && is_past_jitter {
        Slowdown::Uncertain(change.ratio)
    } else {
        Slowdown::None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judged(pairs: &[(f64, f64)]) -> Slowdown {
        let costs: Vec<Costs> =
            pairs.iter().filter_map(|&(old, new)| Costs::new(old, new, Quantity::WALL)).collect();
        slowdown(&costs, Quantity::WALL, 0.15)
    }

    #[test]
    fn a_plain_slowdown_needs_few_instances() {
        assert_eq!(judged(&[(0.01, 0.3)]), Slowdown::Plain(1));
        assert!(matches!(judged(&[(1.0, 1.5), (2.0, 3.1), (0.5, 0.74)]), Slowdown::Overall(_)));
        let mut many = vec![(1.0, 1.0); 100];
        many.extend([(0.01, 0.6); 2]);
        assert_eq!(judged(&many), Slowdown::Plain(2));
    }

    #[test]
    fn jitter_and_luck_are_no_slowdown() {
        assert_eq!(judged(&[(0.002, 0.004), (0.002, 0.004)]), Slowdown::None);
        assert_eq!(judged(&[(1.0, 20.0), (20.0, 1.0), (1.0, 1.0)]), Slowdown::None);
    }

    #[test]
    fn what_may_be_either_is_uncertain() {
        assert_eq!(judged(&[(1.0, 1.5)]), Slowdown::Uncertain(1.5));
        assert!(matches!(judged(&[(1.0, 50.0), (3.0, 1.0), (1.0, 1.0)]), Slowdown::Uncertain(_)));
    }
}
