//! The cost of a run as it was measured, and how far the conditions may have moved it.
//!
//! On a machine that is busy or has changed its speed, or where the two sides are timed differently, a
//! cost is known only between two bounds. A regression must then hold for the kindest reading of them, and a pass for the harshest.

use satderby_check::Status;
use satderby_results::{Measure, Row, Timing};
use satderby_stats::mean;

use super::cost::Costs;
use super::duel::Pair;
use crate::Quantity;
use crate::scoring::Scoring;

/// Other programs also share the caches, and can raise a run's CPU time by this factor.
const CPU_INFLATION: f64 = 1.05;
/// A run that shares its core with one thread takes twice its CPU time. This allows for as many
/// threads again as were counted.
const WAIT_PER_THREAD: f64 = 2.0;
/// Without a manifest, runs whose wall time is this many times their CPU time may have been crowded.
const SUSPECT_STRETCH: f64 = 1.1;
/// When the yardstick's time changes by a factor, a solver's CPU time changes by up to this power of it.
/// Powers from 0.6 for CDCL to 1.3 for an interpreter were measured.
const MOST_SENSITIVITY: f64 = 1.5;
/// What starting a process and printing its answer may take, in seconds.
const START_UP: f64 = 0.005;

/// Which bounds are set against each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    AsMeasured,
    /// The most that the old runs can have cost, against the least of the new.
    Kindest,
    /// The reverse.
    Harshest,
}

/// The runs of one engine in one folder, and what they were made under.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conditions {
    /// The threads of other programs that crowded them.
    others: f64,
    /// Whether they wait for more than a core, as a solver that sleeps or reads a slow disk does.
    waits: bool,
    /// The mean logarithm of the yardstick's times.
    log_yardstick: Option<f64>,
    is_solving_alone: bool,
    is_whole_process: bool,
}

impl Conditions {
    /// `others` is what the manifests say, if there are any.
    pub(super) fn of<'a>(
        rows: impl Iterator<Item = &'a Row> + Clone,
        others: Option<usize>,
    ) -> Self {
        let solved = || rows.clone().filter(|row| row.is_solved());
        let (wall, cpu) =
            solved().fold((0.0, 0.0), |(wall, cpu), row| (wall + row.wall_s, cpu + row.cpu_s));
        let most_stretch = |others: f64| 2.0 + WAIT_PER_THREAD * others;
        let is_suspect = (SUSPECT_STRETCH * cpu..most_stretch(1.0) * cpu).contains(&wall);
        let others = others.unwrap_or(usize::from(is_suspect)) as f64;
        let has = |timing| solved().any(|row| row.timing == Some(timing));
        let yardsticks = solved().filter_map(|row| row.yardstick_ns).filter(|&time| time > 0);
        Self {
            others,
            log_yardstick: mean(yardsticks.map(|time| f64::from(time).ln())),
            waits: wall > most_stretch(others) * cpu,
            is_solving_alone: has(Timing::Solving),
            is_whole_process: has(Timing::Process),
        }
    }
}

/// How the costs of one duel are read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gauge {
    pub(super) scoring: Scoring,
    /// A smaller cost counts as this.
    floor: f64,
    /// Old and new.
    sides: [Conditions; 2],
}

impl Gauge {
    pub(super) fn new(scoring: Scoring, pairs: &[Pair<'_>], sides: [Conditions; 2]) -> Self {
        let rows = pairs.iter().flat_map(|pair| pair.old.iter().chain(pair.new)).copied();
        let metric = scoring.metric;
        Self { scoring, floor: metric.rounding(rows).unwrap_or(metric.floor()), sides }
    }

    /// For the old runs and for the new.
    pub(super) fn was_busy(&self) -> [bool; 2] {
        self.sides.map(|side| side.others > 0.0)
    }

    /// Whether CPU time must stand in for this metric: the load has spoiled wall time, and explains
    /// all the waiting.
    pub(super) fn defers_to_cpu(&self) -> bool {
        self.scoring.metric == Quantity::WALL
            && self.was_busy().contains(&true)
            && !self.sides.iter().any(|side| side.waits)
    }

    /// Whether some runs cover solving alone and others whole processes, and that bears on the metric.
    pub(super) fn is_biased(&self) -> bool {
        let any = |test: fn(&Conditions) -> bool| self.sides.iter().any(test);
        !self.scoring.metric.is_exact()
            && any(|side| side.is_solving_alone)
            && any(|side| side.is_whole_process)
    }

    /// How many times slower the cores were for the new runs than for the old.
    pub(super) fn drift(&self) -> f64 {
        let [old, new] = self.sides.map(|side| side.log_yardstick);
        old.zip(new)
            .filter(|_| self.scoring.metric.is_time())
            .map_or(1.0, |(old, new)| (new - old).exp())
    }

    /// The least that a run of `side` would have cost on an idle machine that is as fast as the other's.
    fn least(&self, row: &Row, cost: f64, side: usize) -> f64 {
        let others = self.sides[side].others;
        let slowness = if side == 0 { 1.0 / self.drift() } else { self.drift() }.max(1.0);
        let inflation =
            slowness.powf(MOST_SENSITIVITY) * if others > 0.0 { CPU_INFLATION } else { 1.0 };
        match (self.scoring.metric, row.measured(Measure::Cpu)) {
            (Quantity::CPU, _) => cost / inflation,
            (Quantity::WALL, Some(cpu)) => {
                let working = cost.min(cpu);
                working / inflation + (cost - working - WAIT_PER_THREAD * others * cpu).max(0.0)
            }
            (Quantity::WALL, None) => cost / (1.0 + WAIT_PER_THREAD * others),
            _ => cost,
        }
    }

    /// The most that the run would have cost if it had been timed as the others.
    fn most(&self, row: &Row, cost: f64) -> f64 {
        let is_short = self.scoring.metric.is_time()
            && self.is_biased()
            && row.timing == Some(Timing::Solving);
        if is_short { cost + row.load_s + START_UP } else { cost }
    }

    /// What a run was measured to cost. One that met a limit needs at least that; of one that failed
    /// otherwise, nothing is known.
    fn measured(&self, row: &Row) -> Option<f64> {
        let cost = self
            .scoring
            .metric
            .of(row)
            .filter(|_| row.is_solved() || row.status == Status::Timeout)?;
        Some(if self.scoring.cutoff.solves(row) { cost } else { self.scoring.capped(cost) })
    }

    /// The mean costs of a pair, if they tell which side costs more.
    pub(super) fn costs(&self, pair: Pair<'_>, reading: Reading) -> Option<Costs> {
        let mean_cost = |runs: &[&Row], side: usize| {
            let cost = |row: &&Row| {
                let cost = self.measured(row)?;
                Some(match (reading, side) {
                    (Reading::AsMeasured, _) => cost,
                    (Reading::Kindest, 0) | (Reading::Harshest, 1) => self.most(row, cost),
                    _ => self.least(row, cost, side),
                })
            };
            mean(runs.iter().map(cost).collect::<Option<Vec<f64>>>()?)
        };
        let (old, new) = (mean_cost(pair.old, 0)?, mean_cost(pair.new, 1)?);
        // The side that solves less was cut short, so that it has cost less says nothing.
        let is_telling = match pair.solved_order(&self.scoring) {
            std::cmp::Ordering::Equal => pair.old.iter().any(|row| self.scoring.cutoff.solves(row)),
            std::cmp::Ordering::Less => old >= new,
            std::cmp::Ordering::Greater => new >= old,
        };
        Costs::new(old, new, self.scoring.metric, self.floor).filter(|_| is_telling)
    }

    pub(super) fn all_costs(&self, pairs: &[Pair<'_>], reading: Reading) -> Vec<Costs> {
        pairs.iter().filter_map(|&pair| self.costs(pair, reading)).collect()
    }
}
