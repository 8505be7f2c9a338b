//! What a run's cost is measured in.

use std::collections::BTreeMap;

use satderby_results::{Experiment, Measure, Row};

use crate::Metric;

/// A measure of a run's cost: a [`Metric`] or a counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// One that has a column of its own.
    Metric(Metric),
    /// One of [`Row::all_counters`].
    Counter(&'static str),
}

impl Quantity {
    /// Wall time.
    pub const WALL: Self = Self::Metric(Metric::Wall);
    /// Deterministic work.
    pub const TICKS: Self = Self::Metric(Metric::Ticks);
    /// The size of the proof.
    pub const LEMMAS: Self = Self::Metric(Metric::Lemmas);

    /// The metric of one of [`Metric::WORDS`], or else the counter of that name, which is then kept for
    /// good.
    pub fn named(word: &str) -> Self {
        word.parse().map_or_else(|_| Self::Counter(word.to_owned().leak()), Self::Metric)
    }

    /// The cost of a run, unless it was not measured.
    pub fn of(self, row: &Row) -> Option<f64> {
        row.measured(match self {
            Self::Metric(Metric::Wall) => Measure::Wall,
            Self::Metric(Metric::Cpu) => Measure::Cpu,
            Self::Metric(Metric::Ticks) => Measure::Ticks,
            Self::Metric(Metric::Conflicts) => Measure::Conflicts,
            Self::Metric(Metric::Lemmas) => Measure::ProofLemmas,
            Self::Counter(name) => return row.counter(name),
        })
    }

    /// The engines among `rows` that do not measure this, in order. For a count that includes those
    /// whose count is always 0, which would otherwise seem to cost nothing.
    pub(crate) fn silent_engines(self, rows: &[Row]) -> Vec<&str> {
        let mut speaks: BTreeMap<&str, bool> = BTreeMap::new();
        // An engine that solves nothing needs no times.
        for row in rows.iter().filter(|row| row.is_solved() || !self.is_time()) {
            let has_value = self.of(row).is_some_and(|cost| cost > 0.0 || self.means_zero());
            *speaks.entry(&row.engine).or_default() |= has_value;
        }
        speaks.into_iter().filter(|&(_, speaks)| !speaks).map(|(engine, _)| engine).collect()
    }

    /// Whether a 0 is a measurement. Every engine has the counts of work, also if it never uses one.
    fn means_zero(self) -> bool {
        let is_work = |name| Measure::NAMED_WORK.iter().any(|&(work, _)| work == name);
        self.is_time() || matches!(self, Self::Counter(name) if !is_work(name))
    }

    /// Whether it is in seconds.
    pub fn is_time(self) -> bool {
        matches!(self, Self::Metric(Metric::Wall | Metric::Cpu))
    }

    /// The limit that `experiment` put on this measure.
    pub(crate) fn limit(self, experiment: &Experiment) -> Option<f64> {
        match self {
            Self::Metric(Metric::Wall | Metric::Cpu) if experiment.ticks.is_none() => {
                Some(experiment.timeout_s)
            }
            Self::Metric(Metric::Ticks) => experiment.ticks.map(|ticks| ticks as f64),
            _ => None,
        }
    }

    /// Smaller values are drawn and compared as this one, as a logarithm has no room for 0.
    pub fn floor(self) -> f64 {
        if self.is_time() { 1e-6 } else { 1.0 }
    }

    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::Metric(Metric::Wall | Metric::Cpu) => "s",
            _ => self.label(),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.label().trim_end_matches(" (s)")
    }

    /// The name with its unit, for an axis.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Metric(Metric::Wall) => "wall time (s)",
            Self::Metric(Metric::Cpu) => "CPU time (s)",
            Self::Metric(Metric::Ticks) => "ticks",
            Self::Metric(Metric::Conflicts) => "conflicts",
            Self::Metric(Metric::Lemmas) => "proof lemmas",
            Self::Counter(name) => name,
        }
    }

    /// `value` with its unit, which for a time is the one that fits.
    pub(crate) fn fitting(self, value: f64) -> String {
        let (scaled, unit) = match value {
            _ if !self.is_time() || value == 0.0 => (value, self.unit()),
            ..1e-3 => (value * 1e6, "µs"),
            ..1.0 => (value * 1e3, "ms"),
            ..1e4 => (value, "s"),
            _ => (value / 3600.0, "h"),
        };
        format!("{} {unit}", short(scaled))
    }
}

impl From<Metric> for Quantity {
    fn from(metric: Metric) -> Self {
        Self::Metric(metric)
    }
}

/// `value` to about three significant digits, with k, M or G for large ones.
pub(crate) fn short(value: f64) -> String {
    let (scaled, suffix) = match value.abs() {
        1e12.. => return format!("{value:.2e}"),
        1e9.. => (value / 1e9, "G"),
        1e6.. => (value / 1e6, "M"),
        1e5.. => (value / 1e3, "k"),
        _ => (value, ""),
    };
    let decimals =
        if scaled == 0.0 { 0.0 } else { (2.0 - scaled.abs().log10().floor()).clamp(0.0, 9.0) };
    format!("{scaled:.*}{suffix}", decimals as usize)
}
