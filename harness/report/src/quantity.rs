//! What a run's cost is measured in.

use std::collections::{BTreeMap, BTreeSet};

use satderby_core::spec_name;
use satderby_results::{Experiment, Measure, Row};

use crate::Metric;

pub(crate) const KIB_PER_MIB: f64 = 1024.0;
/// The steps to which other tools round times, in seconds, from the coarsest.
const ROUNDINGS: [f64; 5] = [1.0, 0.1, 0.01, 1e-3, 1e-4];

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

    /// Processor time.
    pub const CPU: Self = Self::Metric(Metric::Cpu);
    /// Peak memory.
    pub const MEMORY: Self = Self::Metric(Metric::Memory);

    /// The metric of one of [`Metric::ALL`], or else the counter of that name, which is then kept for
    /// good.
    pub fn named(word: &str) -> Self {
        word.parse().map_or_else(|_| Self::Counter(word.to_owned().leak()), Self::Metric)
    }

    /// The inverse of [`Quantity::named`].
    pub(crate) fn word(self) -> &'static str {
        let known = Metric::ALL.iter().find(|&&(metric, _)| self == metric.into());
        known.map_or(self.label(), |&(_, word)| word)
    }

    /// The cost of a run, unless it was not measured.
    pub fn of(self, row: &Row) -> Option<f64> {
        row.measured(match self {
            Self::Metric(Metric::Wall) => Measure::Wall,
            Self::Metric(Metric::Cpu) => Measure::Cpu,
            Self::Metric(Metric::Ticks) => Measure::Ticks,
            Self::Metric(Metric::Conflicts) => Measure::Conflicts,
            Self::Metric(Metric::Lemmas) => Measure::ProofLemmas,
            Self::Metric(Metric::Memory) => {
                return row
                    .measured(Measure::PeakMemory)
                    .filter(|&kib| kib > 0.0)
                    .map(|kib| kib / KIB_PER_MIB);
            }
            Self::Counter(name) => return row.counter(name),
        })
    }

    /// The engines among `rows` that do not measure this, in order. For a count that includes those
    /// whose count is always 0 under any options, which would otherwise seem to cost nothing.
    pub(crate) fn silent_engines(self, rows: &[Row]) -> Vec<&str> {
        let (mut measures, mut counting) = (BTreeMap::new(), BTreeSet::new());
        // An engine that solves nothing needs no times.
        for row in rows.iter().filter(|row| row.is_solved() || !self.is_time()) {
            let cost = self.of(row);
            *measures.entry(&*row.engine).or_insert(false) |= cost.is_some();
            if cost.is_some_and(|cost| cost > 0.0 || self.means_zero()) {
                counting.insert(spec_name(&row.engine));
            }
        }
        measures.retain(|engine, measures| !(*measures && counting.contains(spec_name(engine))));
        measures.into_keys().collect()
    }

    /// Whether a 0 is a measurement. Every engine has the counts of work, also if it never uses one.
    pub(crate) fn means_zero(self) -> bool {
        let is_work = |name| Measure::NAMED_WORK.iter().any(|&(work, _)| work == name);
        self.is_time() || matches!(self, Self::Counter(name) if !is_work(name))
    }

    /// Whether it is in seconds.
    pub fn is_time(self) -> bool {
        matches!(self, Self::Metric(Metric::Wall | Metric::Cpu))
    }

    /// Whether it counts steps, and so is the same whenever and however the run is made.
    #[doc(hidden)]
    pub fn is_exact(self) -> bool {
        !self.is_time() && self != Self::MEMORY
    }

    /// The limit that `experiment` put on this measure.
    pub(crate) fn limit(self, experiment: &Experiment) -> Option<f64> {
        match self {
            Self::WALL if experiment.ticks.is_none() => Some(experiment.timeout_s),
            Self::CPU if experiment.ticks.is_none() => {
                experiment.cpu_timeout_s.or(Some(experiment.timeout_s))
            }
            Self::Metric(Metric::Ticks) => experiment.ticks.map(|ticks| ticks as f64),
            _ => None,
        }
    }

    /// Smaller values are drawn and compared as this one, as a logarithm has no room for 0.
    pub fn floor(self) -> f64 {
        match self {
            Self::WALL | Self::CPU => 1e-6,
            Self::MEMORY => 1.0 / KIB_PER_MIB,
            _ => 1.0,
        }
    }

    /// The step to which the times of `rows` are rounded, if that has made one of them 0. All that is
    /// known of such a time is that it is under one step.
    pub(crate) fn rounding<'a>(self, rows: impl Iterator<Item = &'a Row> + Clone) -> Option<f64> {
        let solved = rows.filter(|row| self.is_time() && row.is_solved());
        let times = solved.filter_map(|row| Some((&*row.engine, self.of(row)?)));
        times.clone().find(|&(_, time)| time == 0.0)?;
        // By engine, as exact times may be joined with rounded ones.
        let mut steps: BTreeMap<&str, usize> = BTreeMap::new();
        for (engine, time) in times.filter(|&(_, time)| time > 0.0) {
            let is_whole = |step: &f64| ((time / step).round() * step - time).abs() < 1e-10;
            let own = ROUNDINGS.iter().position(is_whole).unwrap_or(ROUNDINGS.len());
            let finest = steps.entry(engine).or_default();
            *finest = own.max(*finest);
        }
        steps.into_values().filter_map(|step| ROUNDINGS.get(step).copied()).reduce(f64::min)
    }

    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::Metric(Metric::Wall | Metric::Cpu) => "s",
            Self::MEMORY => "MiB",
            _ => self.label(),
        }
    }

    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        self.label().trim_end_matches(" (s)").trim_end_matches(" (MiB)")
    }

    /// A cost that is `ratio` times as high, in words such as `12.0% slower` or `1.50 times as fast`.
    #[doc(hidden)]
    pub fn change_in_words(self, ratio: f64) -> String {
        let (percent, times) = (100.0 * (ratio - 1.0), 1.0 / ratio);
        match (self, ratio >= 1.0) {
            (Self::WALL | Self::CPU | Self::TICKS, true) => format!("{percent:.1}% slower"),
            (Self::WALL | Self::CPU | Self::TICKS, false) => format!("{times:.2} times as fast"),
            (Self::MEMORY, true) => format!("{percent:.1}% larger"),
            (Self::MEMORY, false) => format!("{times:.2} times as small"),
            (_, true) => format!("{percent:.1}% more {}", self.name()),
            (_, false) => format!("{} times the {}", short(ratio), self.name()),
        }
    }

    /// The name with its unit, for an axis.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Metric(Metric::Wall) => "wall time (s)",
            Self::Metric(Metric::Cpu) => "CPU time (s)",
            Self::Metric(Metric::Ticks) => "ticks",
            Self::Metric(Metric::Conflicts) => "conflicts",
            Self::Metric(Metric::Lemmas) => "proof lemmas",
            Self::Metric(Metric::Memory) => "peak memory (MiB)",
            Self::Counter(name) => name,
        }
    }

    /// `value` with its unit, which for a time is the one that fits.
    #[doc(hidden)]
    pub fn fitting(self, value: f64) -> String {
        let value = settled(value);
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

/// `value` without its last digits. They depend on the order of a sum, and would decide how 12.35 is
/// rounded.
fn settled(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

/// `value` to about three significant digits, with k, M or G for large ones.
pub(crate) fn short(value: f64) -> String {
    let value = settled(value);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::findings::tests::dataset;

    #[test]
    fn a_count_of_zero_is_a_cost_if_other_options_of_the_engine_count_more() {
        let engines = ["cdcl:phase=false", "cdcl:phase=random", "local-search"];
        let mut rows = dataset(&engines.map(|engine| (engine, vec![1.0]))).rows;
        for row in &mut rows {
            row.stats.conflicts = u64::from(row.engine.ends_with("random"));
        }
        assert_eq!(Quantity::named("conflicts").silent_engines(&rows), ["local-search"]);
    }

    #[test]
    fn a_zero_shows_the_step_to_which_times_are_rounded() {
        for (ours, theirs, step) in [
            (vec![0.0, 3.0], vec![0.01, 2.5], Some(0.01)),
            (vec![0.0, 3.1], vec![0.000_012_345, 2.5], Some(0.1)),
            (vec![0.01, 3.0], vec![0.02, 2.0], None),
        ] {
            let rows = dataset(&[("a", ours), ("b", theirs)]).rows;
            assert_eq!(Quantity::WALL.rounding(rows.iter()), step);
        }
    }
}
