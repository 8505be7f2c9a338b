//! The regression verdict between two sets of runs.
//!
//! Runs are paired by instance content and engine. The change in cost is the geometric mean of the
//! pairs' ratios, so that no long run outweighs the others.

mod render;

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use satderby_check::Status;
use satderby_results::{Experiment, Row};

use crate::analysis::median;
use crate::bootstrap::mean_interval;
use crate::{Dataset, Metric};

/// Differences between shorter times are the scheduler's, not the engine's.
const MIN_TIME: f64 = 1e-3;
/// Fewer pairs say too little about noise for a verdict on time.
const MIN_TIMED_PAIRS: usize = 5;

/// What counts as a regression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Criteria {
    /// The measure that decides.
    pub metric: Metric,
    /// The slowdown that is tolerated: 0.1 is 10%.
    pub threshold: f64,
    /// Engines to compare: none for all, one for it alone, or an old and a new one.
    pub engines: Vec<String>,
}

impl Default for Criteria {
    fn default() -> Self {
        Self { metric: Metric::Wall, threshold: 0.15, engines: Vec::new() }
    }
}

/// A ratio of new to old cost, with its 95% interval over the instances.
#[derive(Clone, Copy, Debug)]
struct Change {
    ratio: f64,
    low: f64,
    high: f64,
    pairs: usize,
}

/// One engine, old against new.
#[derive(Clone, Debug, Default)]
struct Duel {
    name: String,
    instances: usize,
    ticks: Option<Change>,
    /// In the deciding metric, or in wall time if that is ticks.
    other: Option<Change>,
    /// Instances, each with what happened to it.
    faults: Vec<String>,
    lost: Vec<String>,
    gained: Vec<String>,
    /// Why this is a regression; empty if it is none.
    reasons: Vec<String>,
}

/// The verdict, engine by engine.
#[derive(Clone, Debug)]
pub struct Comparison {
    duels: Vec<Duel>,
    metric: Metric,
    /// What limits the comparison.
    notes: Vec<String>,
}

/// By engine, then by instance content.
type Runs<'a> = BTreeMap<&'a str, BTreeMap<&'a str, Vec<&'a Row>>>;

fn arrange(rows: &[Row]) -> Runs<'_> {
    let mut runs = Runs::new();
    for row in rows.iter().filter(|row| !row.is_unreadable()) {
        runs.entry(&row.engine).or_default().entry(row.content_key()).or_default().push(row);
    }
    runs
}

/// How the conditions of the two sides differ.
fn caveats(old: &Dataset, new: &Dataset, metric: Metric) -> Vec<String> {
    let mut notes = [&old.warnings[..], &new.warnings].concat();
    if let (Some(old), Some(new)) = (old.manifests.first(), new.manifests.first()) {
        let conditions =
            |e: &Experiment| (e.timeout_s, e.memory_bytes, e.ticks, e.shuffle, e.verify);
        if conditions(&old.experiment) != conditions(&new.experiment) {
            notes.push("the limits, --shuffle or --verify differ between the folders".to_owned());
        }
        if metric.is_time()
            && !old.hardware.iter().map(|m| &m.cpu).eq(new.hardware.iter().map(|m| &m.cpu))
        {
            notes.push("the hardware differs; use --metric ticks".to_owned());
        }
    }
    notes
}

impl Comparison {
    /// Compares `new` with `old`. It is an error if they have no run in common.
    pub fn new(old: &Dataset, new: &Dataset, criteria: &Criteria) -> Result<Self> {
        let (old_runs, new_runs) = (arrange(&old.rows), arrange(&new.rows));
        let pairs: Vec<(&str, &str)> = match &criteria.engines[..] {
            [] => new_runs
                .keys()
                .filter(|engine| old_runs.contains_key(*engine))
                .map(|&engine| (engine, engine))
                .collect(),
            [only] => vec![(only, only)],
            [before, after] => vec![(before, after)],
            _ => bail!("give -e once, or twice to set one engine against another"),
        };
        let mut comparison = Self {
            duels: Vec::new(),
            metric: criteria.metric,
            notes: caveats(old, new, criteria.metric),
        };
        for &(before, after) in &pairs {
            let (Some(olds), Some(news)) = (old_runs.get(before), new_runs.get(after)) else {
                let (side, engine, runs) = if old_runs.contains_key(before) {
                    ("new", after, &new_runs)
                } else {
                    ("old", before, &old_runs)
                };
                bail!(
                    "the {side} runs have no engine `{engine}`; choose from {}",
                    runs.keys().copied().collect::<Vec<_>>().join(", ")
                );
            };
            let name =
                if before == after { after.to_owned() } else { format!("{before} -> {after}") };
            let common: Vec<Pair<'_>> = news
                .iter()
                .filter_map(|(key, new)| Some(Pair { old: olds.get(key)?, new }))
                .collect();
            if common.len() < olds.len().max(news.len()) {
                let (only_old, only_new) = (olds.len() - common.len(), news.len() - common.len());
                comparison.notes.push(format!("{name}: {only_old} instances are only in the old runs and {only_new} only in the new"));
            }
            let duel = duel(name, &common, news.values().flatten().copied(), criteria);
            if !criteria.metric.is_time()
                && !common.is_empty()
                && duel.deciding(criteria.metric).is_none()
            {
                comparison.notes.push(format!(
                    "{}: no {} to compare",
                    duel.name,
                    criteria.metric.label()
                ));
            } else if criteria.metric.is_time()
                && duel.other.is_none_or(|change| change.pairs < MIN_TIMED_PAIRS)
            {
                comparison.notes.push(format!(
                    "{}: too few runs take a millisecond for a verdict on time; use --metric ticks",
                    duel.name
                ));
            }
            comparison.duels.push(duel);
        }
        if criteria.engines.is_empty() {
            for engine in old_runs.keys().filter(|engine| !new_runs.contains_key(*engine)) {
                comparison.notes.push(format!("{engine}: only in the old runs"));
            }
            // An engine with nothing to compare can still be wrong.
            for (engine, runs) in
                new_runs.iter().filter(|(engine, _)| !old_runs.contains_key(*engine))
            {
                comparison.notes.push(format!("{engine}: only in the new runs"));
                comparison.duels.extend(
                    Some(duel(engine.to_string(), &[], runs.values().flatten().copied(), criteria))
                        .filter(|duel| !duel.reasons.is_empty()),
                );
            }
        }
        if comparison.duels.iter().all(|duel| duel.instances == 0) && !comparison.is_regression() {
            bail!(
                "the folders have no engine and instance in common; to set one engine against another, use -e OLD -e NEW"
            );
        }
        Ok(comparison)
    }

    /// Whether any engine has regressed.
    pub fn is_regression(&self) -> bool {
        self.duels.iter().any(|duel| !duel.reasons.is_empty())
    }
}

impl Duel {
    fn deciding(&self, metric: Metric) -> Option<Change> {
        if metric == Metric::Ticks { self.ticks } else { self.other }
    }
}

/// The runs of one engine on one instance.
struct Pair<'a> {
    old: &'a [&'a Row],
    new: &'a [&'a Row],
}

fn is_solved(runs: &[&Row]) -> bool {
    2 * runs.iter().filter(|row| row.is_solved()).count() >= runs.len()
}

impl Pair<'_> {
    /// The median costs, over the seeds that both sides have if there are any. A run that reached a
    /// limit counts with what it had used by then.
    fn costs(&self, metric: Metric) -> (f64, f64) {
        let cost = |own: &[&Row], other: &[&Row]| {
            let is_shared = |row: &Row| other.iter().any(|twin| twin.seed == row.seed);
            let has_shared = own.iter().any(|row| is_shared(row));
            median(
                own.iter()
                    .filter(|row| !has_shared || is_shared(row))
                    .map(|row| metric.of(row))
                    .collect(),
            )
            .unwrap_or(0.0)
        };
        (cost(self.old, self.new), cost(self.new, self.old))
    }

    fn log_ratio(&self, metric: Metric) -> Option<f64> {
        let (old, new) = self.costs(metric);
        let has_run =
            |runs: &[&Row]| is_solved(runs) || runs.iter().any(|row| row.status == Status::Timeout);
        let is_measurable =
            if metric.is_time() { old.max(new) >= MIN_TIME } else { old.max(new) > 0.0 };
        let is_telling = (is_solved(self.old) || is_solved(self.new))
            && has_run(self.old)
            && has_run(self.new)
            && is_measurable;
        is_telling.then(|| (new.max(metric.floor()) / old.max(metric.floor())).ln())
    }

    /// Whether the side that solves the instance did so far from where the other gave up.
    fn is_clear(&self, metric: Metric) -> bool {
        let (old, new) = self.costs(metric);
        let timed_out = self.old.iter().chain(self.new).any(|row| row.status == Status::Timeout);
        !timed_out || old.max(new) > 2.0 * old.min(new)
    }
}

fn change(pairs: &[Pair<'_>], metric: Metric) -> Option<Change> {
    let logs: Vec<f64> = pairs.iter().filter_map(|pair| pair.log_ratio(metric)).collect();
    let (low, high) = mean_interval(&logs);
    let mean = logs.iter().sum::<f64>() / logs.len() as f64;
    (!logs.is_empty()).then(|| Change {
        ratio: mean.exp(),
        low: low.exp(),
        high: high.exp(),
        pairs: logs.len(),
    })
}

fn duel<'a>(
    name: String,
    pairs: &[Pair<'_>],
    new_runs: impl Iterator<Item = &'a Row>,
    criteria: &Criteria,
) -> Duel {
    let metric = criteria.metric;
    let other = change(pairs, if metric == Metric::Ticks { Metric::Wall } else { metric });
    let mut duel = Duel {
        name,
        instances: pairs.len(),
        ticks: change(pairs, Metric::Ticks),
        other,
        ..Duel::default()
    };
    for row in new_runs.filter(|row| row.verdict.is_alarming()) {
        duel.faults.push(format!(
            "{}: {} is {} ({})",
            row.instance,
            row.status.word(),
            row.verdict.word(),
            row.remark()
        ));
    }
    let mut balance = 0i64;
    for pair in pairs {
        let (old, new) = (pair.old[0], pair.new[0]);
        let answer = |runs: &[&Row]| runs.iter().find(|row| row.is_solved()).map(|row| row.status);
        let crash = |runs: &'_ [&Row]| {
            runs.iter().find(|row| row.status == Status::Crash).map(|row| row.detail.clone())
        };
        if let Some((was, is)) =
            answer(pair.old).zip(answer(pair.new)).filter(|(was, is)| was != is)
        {
            duel.faults.push(format!(
                "{}: the answer changed from {} to {}",
                new.instance,
                was.word(),
                is.word()
            ));
        } else if let (None, Some(detail)) = (crash(pair.old), crash(pair.new)) {
            duel.faults.push(format!("{}: a new crash ({detail})", new.instance));
        } else if is_solved(pair.old) != is_solved(pair.new) {
            let is_lost = is_solved(pair.old);
            let list = if is_lost { &mut duel.lost } else { &mut duel.gained };
            list.push(format!("{}: {} -> {}", new.instance, old.status.word(), new.status.word()));
            balance += i64::from(pair.is_clear(metric)) * if is_lost { -1 } else { 1 };
        }
    }
    if !duel.faults.is_empty() {
        duel.reasons.push(format!("{} wrong, changed or crashed", duel.faults.len()));
    }
    if balance < 0 {
        duel.reasons.push("more instances clearly lost than gained".to_owned());
    }
    // Counts are exact. A time must be past the threshold, and too far from no change for noise.
    let is_slower = |change: &Change| {
        let is_certain = !metric.is_time()
            || (change.pairs >= MIN_TIMED_PAIRS && change.low > 1.0 + criteria.threshold / 2.0);
        change.ratio > 1.0 + criteria.threshold + 1e-9 && is_certain
    };
    if let Some(change) = duel.deciding(metric).filter(is_slower) {
        duel.reasons.push(format!("{:.1}% slower", 100.0 * (change.ratio - 1.0)));
    }
    duel
}
