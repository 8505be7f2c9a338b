//! Whether costs have changed by more than noise.

use satderby_stats::{Ratio, mean, size_for_margin};

use crate::Quantity;

/// Differences between shorter times are the scheduler's, not the engine's.
const MIN_TIME: f64 = 1e-3;
/// Fewer pairs can agree by chance, so their times must also differ by [`JITTER`].
const MANY_PAIRS: usize = 5;
/// What starting a process or losing a time slice can add to a run, in seconds.
const JITTER: f64 = 0.01;
/// An instance is plainly slower at this factor, if it also takes this many more seconds, MiB or steps.
const PLAIN_FACTOR: f64 = 2.0;
const PLAIN_SECONDS: f64 = 0.1;
const PLAIN_MIB: f64 = 10.0;
const PLAIN_STEPS: f64 = 10_000.0;
/// At this factor one plainly slower instance is a regression, however little it adds to the sum.
const GLARING_FACTOR: f64 = 10.0;

/// The old and the new cost of one instance.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub old: f64,
    pub new: f64,
}

impl Costs {
    /// `None` if both are too small to measure. One that is under `floor` counts as that.
    pub(super) fn new(old: f64, new: f64, metric: Quantity, floor: f64) -> Option<Self> {
        let is_measurable =
            if metric.is_time() { old.max(new) >= MIN_TIME } else { old.max(new) > 0.0 };
        is_measurable.then(|| Self { old: old.max(floor), new: new.max(floor) })
    }

    pub fn ratio(self) -> f64 {
        self.new / self.old
    }

    pub fn swapped(self) -> Self {
        Self { old: self.new, new: self.old }
    }

    /// Whether the new cost is so much higher that it counts on its own.
    pub fn is_glaring(self, metric: Quantity) -> bool {
        self.is_plainly_slower(metric, GLARING_FACTOR - 1.0)
    }

    pub(super) fn is_plainly_slower(self, metric: Quantity, threshold: f64) -> bool {
        let margin = match metric {
            Quantity::MEMORY => PLAIN_MIB,
            _ if metric.is_time() => PLAIN_SECONDS,
            _ => PLAIN_STEPS,
        };
        self.ratio() >= PLAIN_FACTOR.max(1.0 + threshold) && self.new - self.old >= margin
    }
}

/// In order, so that their sum does not depend on that of the instances.
fn log_ratios(costs: &[Costs]) -> Vec<f64> {
    let mut logs: Vec<f64> = costs.iter().map(|costs| costs.ratio().ln()).collect();
    logs.sort_by(f64::total_cmp);
    logs
}

/// The geometric mean of the ratios of new to old cost, so that no long run outweighs the others.
pub(super) fn change(costs: &[Costs], metric: Quantity) -> Option<Ratio> {
    let logs = log_ratios(costs);
    let mut change = Ratio::of_logs(&logs)?;
    // Counts have no noise, so their mean lies between the least change and the greatest.
    if metric.is_exact() {
        let (least, greatest) = (logs[0].exp(), logs[logs.len() - 1].exp());
        change.interval = change.interval.map(|(low, high)| (low.max(least), high.min(greatest)));
    }
    Some(change)
}

/// The greatest ratio that is not ruled out.
fn upper_end(change: Ratio, metric: Quantity) -> f64 {
    let is_noiseless = metric.is_exact() || change.mean == 1.0;
    change.interval.map_or(if is_noiseless { change.mean } else { f64::INFINITY }, |(_, high)| high)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slowdown {
    /// The interval rules out one past the threshold.
    None,
    /// It is neither ruled out nor sure.
    Uncertain,
    /// It is sure, over all instances.
    Overall,
    /// On this many instances, while none is plainly faster.
    Plain(usize),
}

impl Slowdown {
    pub(super) fn is_sure(self) -> bool {
        matches!(self, Self::Overall | Self::Plain(_))
    }
}

pub(super) fn slowdown(costs: &[Costs], metric: Quantity, threshold: f64) -> Slowdown {
    let Some(change) = change(costs, metric) else { return Slowdown::None };
    let is_past = |ratio: f64| ratio > 1.0 + threshold + 1e-9;
    let (old, new) =
        costs.iter().fold((0.0, 0.0), |(old, new), costs| (old + costs.old, new + costs.new));
    let is_past_jitter = !metric.is_time() || (new - old) / costs.len() as f64 >= JITTER;
    // What is not exact must also be too far from no change for noise.
    let is_certain = metric.is_exact()
        || (change.interval.is_some_and(|(low, _)| low > 1.0 + threshold / 2.0)
            && (costs.len() >= MANY_PAIRS || is_past_jitter));
    if is_past(change.mean) && is_certain {
        return Slowdown::Overall;
    }
    let is_plain = |costs: &Costs| costs.is_plainly_slower(metric, threshold);
    let slower: Vec<Costs> = costs.iter().copied().filter(is_plain).collect();
    // Luck makes some instances slower and others faster.
    let is_one_sided = !slower.is_empty() && !costs.iter().any(|costs| is_plain(&costs.swapped()));
    let is_glaring = slower.iter().any(|costs| is_past(costs.ratio() / GLARING_FACTOR));
    if is_one_sided && (is_past(change.mean) || is_past(new / old) || is_glaring) {
        Slowdown::Plain(slower.len())
    } else if is_past(upper_end(change, metric)) {
        Slowdown::Uncertain
    } else {
        Slowdown::None
    }
}

/// How many instances would decide an uncertain slowdown, if their ratios have the mean and the spread
/// of `costs`. `None` if that is too many to matter.
pub(super) fn instances_to_decide(costs: &[Costs], threshold: f64) -> Option<usize> {
    let logs = log_ratios(costs);
    let Some(mean) = mean(logs.clone()).filter(|_| logs.len() > 1) else { return Some(MANY_PAIRS) };
    // The interval must end below the threshold for a pass, and above half of it for a regression.
    let room = match threshold.ln_1p() - mean {
        below @ 0.0.. => below,
        _ => mean - (threshold / 2.0).ln_1p(),
    };
    size_for_margin(&logs, room, MANY_PAIRS.max(costs.len() + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn costs(pairs: &[(f64, f64)], metric: Quantity) -> Vec<Costs> {
        pairs
            .iter()
            .filter_map(|&(old, new)| Costs::new(old, new, metric, metric.floor()))
            .collect()
    }

    fn judged(pairs: &[(f64, f64)]) -> Slowdown {
        slowdown(&costs(pairs, Quantity::WALL), Quantity::WALL, 0.15)
    }

    #[test]
    fn a_plain_slowdown_needs_few_instances() {
        assert_eq!(judged(&[(0.01, 0.3)]), Slowdown::Plain(1));
        assert_eq!(judged(&[(1.0, 1.5), (2.0, 3.1), (0.5, 0.74)]), Slowdown::Overall);
        let mut many = vec![(1.0, 1.0); 100];
        many.extend([(0.01, 0.6); 2]);
        assert_eq!(judged(&many), Slowdown::Plain(2));
    }

    #[test]
    fn jitter_and_luck_are_neither_a_slowdown_nor_a_pass() {
        for pairs in [
            &[(0.002, 0.004), (0.002, 0.004)][..],
            &[(1.0, 20.0), (20.0, 1.0), (1.0, 1.0)],
            &[(1.0, 50.0), (3.0, 1.0), (1.0, 1.0)],
            &[(1.0, 1.5)],
            &[(1.0, 0.99)],
        ] {
            assert_eq!(judged(pairs), Slowdown::Uncertain, "{pairs:?}");
        }
    }

    #[test]
    fn counts_pass_if_none_is_past_the_threshold_or_the_interval_is_not() {
        let ticks = |pairs| slowdown(&costs(pairs, Quantity::TICKS), Quantity::TICKS, 0.15);
        assert_eq!(ticks(&[(100.0, 110.0)]), Slowdown::None);
        assert_eq!(ticks(&[(100.0, 50.0), (100.0, 110.0)]), Slowdown::None);
        assert_eq!(ticks(&[(100.0, 50.0), (100.0, 200.0)]), Slowdown::Uncertain);
    }

    #[test]
    fn as_many_instances_as_are_asked_for_do_decide() {
        for (pattern, verdict) in [
            ([(1.0, 0.6), (1.0, 1.7)], Slowdown::None),
            ([(1.0, 0.9), (1.0, 1.9)], Slowdown::Overall),
        ] {
            let few = pattern.repeat(4);
            assert_eq!(judged(&few), Slowdown::Uncertain);
            let needed = instances_to_decide(&costs(&few, Quantity::WALL), 0.15).unwrap();
            assert_eq!(judged(&pattern.repeat(needed.div_ceil(2))), verdict);
            assert_eq!(judged(&pattern.repeat(needed / 3)), Slowdown::Uncertain);
        }
    }
}
