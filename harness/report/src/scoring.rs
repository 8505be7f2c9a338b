//! The one rule by which runs become figures, in tables and charts.

use satderby_check::Status;
use satderby_results::{Limit, Manifest, Measure, Row};

use crate::Quantity;

/// The rule, for those who read the figures.
pub(crate) const RULE: &str = "An engine's cost on an instance is the mean over its seeds, with \
    twice the limit for each unsolved run. It solves the instance only if every seed does.";

/// Whether the engine found that the instance is not for it: at once, or after some work, as `cardinality`
/// does if it finds nothing to count. An `unknown` without ticks is another tool's, and may be a timeout.
pub(crate) fn is_declined(row: &Row) -> bool {
    let has_worked = row.measured(Measure::Ticks).is_some_and(|ticks| ticks > 0.0);
    row.status == Status::Declined || (row.status == Status::Unknown && has_worked)
}

/// Where folders have different limits, the lowest. No engine is credited with time or ticks that
/// another did not get.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cutoff {
    pub(crate) wall_s: Option<f64>,
    pub(crate) cpu_s: Option<f64>,
    pub(crate) ticks: Option<u64>,
}

impl Cutoff {
    pub(crate) fn of<'a>(manifests: impl Iterator<Item = &'a Manifest> + Clone) -> Self {
        let experiments = || manifests.clone().map(|manifest| &manifest.experiment);
        let wall_s = experiments().map(|experiment| experiment.timeout_s).reduce(f64::min);
        let cpu_s =
            experiments().filter_map(|experiment| experiment.cpu_timeout_s).reduce(f64::min);
        let ticks = experiments().filter_map(|experiment| experiment.ticks).min();
        Self {
            wall_s: wall_s.filter(|&least| experiments().any(|other| other.timeout_s != least)),
            cpu_s: cpu_s
                .filter(|&least| experiments().any(|other| other.cpu_timeout_s != Some(least))),
            ticks: ticks.filter(|&least| experiments().any(|other| other.ticks != Some(least))),
        }
    }

    /// Those that there are.
    pub(crate) fn limits(&self) -> impl Iterator<Item = Limit> {
        [self.wall_s.map(Limit::Wall), self.cpu_s.map(Limit::Cpu), self.ticks.map(Limit::Ticks)]
            .into_iter()
            .flatten()
    }

    /// Whether the run gave an answer that stands, within the limits.
    pub(crate) fn solves(&self, row: &Row) -> bool {
        row.is_solved()
            && self.wall_s.is_none_or(|limit| row.wall_s <= limit)
            && self.cpu_s.is_none_or(|limit| row.cpu_s <= limit)
            && self.ticks.is_none_or(|limit| row.stats.ticks <= limit)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scoring {
    pub(crate) metric: Quantity,
    pub(crate) cutoff: Cutoff,
    /// The limit on the metric, if the experiments state one.
    stated_limit: Option<f64>,
}

impl Scoring {
    pub(crate) fn new<'a>(
        metric: Quantity,
        manifests: impl Iterator<Item = &'a Manifest> + Clone,
    ) -> Self {
        let limits = manifests.clone().filter_map(|manifest| metric.limit(&manifest.experiment));
        Self { metric, stated_limit: limits.reduce(f64::min), cutoff: Cutoff::of(manifests) }
    }

    /// Whether the run has a figure: it was made, and if it solves its instance, its cost is known.
    pub(crate) fn counts(&self, row: &Row) -> bool {
        row.status != Status::Error && (!self.cutoff.solves(row) || self.metric.of(row).is_some())
    }

    /// The cost of a run that solves its instance.
    pub(crate) fn cost(&self, row: &Row) -> Option<f64> {
        self.metric.of(row).filter(|_| self.cutoff.solves(row))
    }

    /// `cost`, or the limit on the metric if that is less.
    pub(crate) fn capped(&self, cost: f64) -> f64 {
        self.stated_limit.map_or(cost, |limit| cost.min(limit))
    }

    pub(crate) fn has_limit(&self) -> bool {
        self.stated_limit.is_some()
    }

    /// The stated limit; where there is none, the highest cost among `rows`.
    pub(crate) fn limit<'a>(&self, rows: impl Iterator<Item = &'a Row>) -> f64 {
        match self.stated_limit {
            // Several threads can use more processor time than the limit on wall time.
            Some(limit) if self.metric.is_time() => {
                rows.filter_map(|row| self.cost(row)).fold(limit, f64::max)
            }
            Some(limit) => limit,
            None => rows.filter_map(|row| self.metric.of(row)).fold(self.metric.floor(), f64::max),
        }
    }
}

/// Each engine's runs on one instance, which are sorted by seed, cut down to the seeds that all of
/// them have. If they have none in common, each keeps its own.
pub(crate) fn with_common_seeds<'a>(engines: &[&[&'a Row]]) -> Vec<Vec<&'a Row>> {
    let has = |runs: &[&Row], seed: u64| runs.binary_search_by_key(&seed, |row| row.seed).is_ok();
    let mut common: Vec<u64> =
        engines.first().into_iter().flat_map(|runs| runs.iter().map(|row| row.seed)).collect();
    common.retain(|&seed| engines.iter().all(|runs| has(runs, seed)));
    let is_kept = |row: &&Row| common.is_empty() || common.binary_search(&row.seed).is_ok();
    engines.iter().map(|runs| runs.iter().copied().filter(is_kept).collect()).collect()
}
