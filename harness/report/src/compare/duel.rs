//! One engine, old against new.

use std::cmp::Ordering;

use satderby_check::Status;
use satderby_formats::typeset::count;
use satderby_results::Row;
use satderby_stats::{Ratio, leads_surely};

use super::cost::{Costs, Slowdown, change, instances_to_decide, slowdown};
use super::gauge::{Conditions, Gauge, Reading};
use super::{Criteria, Decision, percentage};
use crate::Quantity;
use crate::quantity::short;
use crate::scoring::{Scoring, with_common_seeds};

/// An instance is clearly lost if it now had this many times what it needed before.
#[doc(hidden)]
pub const CLEAR_FACTOR: f64 = 2.0;

const REPEAT_IDLE: &str = "the machine was busy; repeat the runs on an idle one";
const RETIME: &str = "one side is timed without start-up and reading, a bias in its favour that may \
    decide; use `bench --extend --timing process` on it";

/// The runs of one engine on one instance, each side sorted by seed.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) old: &'a [&'a Row],
    pub(super) new: &'a [&'a Row],
}

/// A line of the verdict.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Duel {
    pub name: String,
    pub instances: usize,
    pub ticks: Option<Ratio>,
    /// In the deciding metric, or in wall time if that is ticks.
    pub other: Option<Ratio>,
    /// In CPU time, if that has decided in place of wall time.
    pub cpu: Option<Ratio>,
    /// Instances, each with what happened to it.
    pub faults: Vec<String>,
    pub lost: Vec<String>,
    pub gained: Vec<String>,
    pub slower: Vec<String>,
    /// Why this is a regression, why it cannot be decided, and why it is a gain.
    pub regressions: Vec<String>,
    pub doubts: Vec<String>,
    pub gains: Vec<String>,
    /// Why there is nothing to measure, where that hides no change.
    pub idle: Option<&'static str>,
}

fn solved_runs(runs: &[&Row], scoring: &Scoring) -> usize {
    runs.iter().filter(|row| scoring.cutoff.solves(row)).count()
}

impl Pair<'_> {
    /// The share of the old runs that solve the instance, against that of the new.
    pub(super) fn solved_order(self, scoring: &Scoring) -> Ordering {
        let old = solved_runs(self.old, scoring) * self.new.len();
        old.cmp(&(solved_runs(self.new, scoring) * self.old.len()))
    }

    fn fault(self) -> Option<String> {
        let answer = |runs: &[&Row]| {
            runs.iter()
                .filter(|row| row.is_solved())
                .find_map(|row| Some(row.status.answer()?.word()))
        };
        let crashes =
            |runs: &'_ [&Row]| runs.iter().filter(|row| row.status == Status::Crash).count();
        let name = &self.new[0].instance;
        if let Some((was, is)) =
            answer(self.old).zip(answer(self.new)).filter(|(was, is)| was != is)
        {
            return Some(format!("{name}: the answer changed from {was} to {is}"));
        }
        let crash = self.new.iter().find(|row| row.status == Status::Crash)?;
        (crashes(self.new) * self.old.len() > crashes(self.old) * self.new.len())
            .then(|| format!("{name}: a new crash ({})", crash.detail))
    }
}

/// Whether `worse` fails far from where `better` succeeds, and not just past a limit.
fn is_clear(better: &[&Row], worse: &[&Row], scoring: &Scoring) -> bool {
    let solves = |row: &&&Row| scoring.cutoff.solves(row);
    let is_far = |failed: &&Row| {
        let metric =
            if scoring.metric.of(failed).is_some() { scoring.metric } else { Quantity::WALL };
        let needed =
            better.iter().filter(solves).filter_map(|row| metric.of(row)).fold(0.0, f64::max);
        let reached_limit = failed.status == Status::Timeout || failed.is_solved();
        !reached_limit || metric.of(failed).is_none_or(|had| had > CLEAR_FACTOR * needed)
    };
    worse.iter().filter(|row| !solves(row)).any(is_far)
}

/// How the runs on one side ended: a status, or how many of several solve the instance.
fn describe(runs: &[&Row], scoring: &Scoring) -> String {
    match runs {
        [only] if only.is_solved() && !scoring.cutoff.solves(only) => {
            "past the lower limit".to_owned()
        }
        [only] => only.status.word().to_owned(),
        _ => format!("{} of {} runs solved", solved_runs(runs, scoring), runs.len()),
    }
}

/// Says that `costs` leave a slowdown open, and how many more runs would decide.
fn more_runs(costs: &[Costs], pairs: &[Pair<'_>], threshold: f64) -> String {
    let runs: usize = pairs.iter().map(|pair| pair.new.len()).sum();
    let remedy = match instances_to_decide(costs, threshold) {
        // Some runs give no cost, and so will some of those to come.
        Some(needed) => {
            let more = ((needed - costs.len()) * runs).div_ceil(costs.len());
            format!("about {} on each side would decide", count(more, "more run"))
        }
        None => "it is so near that no number of runs will decide".to_owned(),
    };
    format!("a change past {} is not ruled out; {remedy}", percentage(threshold))
}

/// Says that what the machine did meanwhile leaves a slowdown open.
fn unsteady(gauge: &Gauge, exact: &str) -> String {
    /// Less is the yardstick's own noise.
    const NOTABLE_DRIFT: f64 = 0.02;
    let drift = gauge.drift();
    if (drift - 1.0).abs() < NOTABLE_DRIFT && gauge.was_busy().contains(&true) {
        return format!("too close to the threshold, as {REPEAT_IDLE}, or {exact}");
    }
    format!(
        "the machine was {:.0}% {} for the new runs, which may decide; run both in one bench, or {exact}",
        100.0 * (drift.max(1.0 / drift) - 1.0),
        if drift > 1.0 { "slower" } else { "faster" }
    )
}

impl Duel {
    /// `wrong` has the engine's wrong and disputed new runs, and `scoring` gives the rule for a metric.
    /// `others` are the threads that crowded the old and the new runs, where that is known.
    pub(super) fn new(
        name: String,
        pairs: &[Pair<'_>],
        wrong: &[&Row],
        criteria: &Criteria,
        scoring: &dyn Fn(Quantity) -> Scoring,
        others: [Option<usize>; 2],
    ) -> Self {
        let mut duel = Self { name, instances: pairs.len(), ..Self::default() };
        duel.faults.extend(wrong.iter().map(|row| {
            format!("{}: {} is {} ({})", row.instance, row.said(), row.verdict.word(), row.remark())
        }));
        duel.faults.extend(pairs.iter().filter_map(|pair| pair.fault()));
        if !duel.faults.is_empty() {
            duel.regressions.push(format!("{} wrong, changed or crashed", duel.faults.len()));
        }
        let sides: Vec<_> =
            pairs.iter().map(|pair| with_common_seeds(&[pair.old, pair.new])).collect();
        let pairs: Vec<Pair<'_>> =
            sides.iter().map(|sides| Pair { old: &sides[0], new: &sides[1] }).collect();
        let sides = [
            Conditions::of(pairs.iter().flat_map(|pair| pair.old).copied(), others[0]),
            Conditions::of(pairs.iter().flat_map(|pair| pair.new).copied(), others[1]),
        ];
        let gauge = |metric| Gauge::new(scoring(metric), &pairs, sides);
        let measured = |metric| gauge(metric).all_costs(&pairs, Reading::AsMeasured);
        let change = |metric| change(&measured(metric), metric);
        duel.ticks = change(Quantity::TICKS);
        duel.other = change(criteria.other_metric());
        let mut deciding = gauge(criteria.deciding());
        duel.cpu =
            change(Quantity::CPU).filter(|_| duel.other.is_some() && deciding.defers_to_cpu());
        if duel.cpu.is_some() {
            deciding = gauge(Quantity::CPU);
        }
        duel.judge_solved(&pairs, &deciding);
        duel.judge_costs(&pairs, &deciding, criteria.threshold);
        if duel.cpu.is_some()
            && duel.doubts.is_empty()
            && slowdown(&measured(Quantity::WALL), Quantity::WALL, criteria.threshold).is_sure()
        {
            duel.doubts.push(
                "slower in wall time and not in CPU time, which the busy machine may explain; \
                 --metric cpu judges by that alone"
                    .to_owned(),
            );
        }
        duel
    }

    /// How to compare these engines without a clock.
    fn exact_remedy(&self) -> &'static str {
        if self.ticks.is_some() { "use --metric ticks" } else { "give --metric a counter" }
    }

    fn judge_solved(&mut self, pairs: &[Pair<'_>], gauge: &Gauge) {
        let scoring = &gauge.scoring;
        let (mut clearly_lost, mut clearly_gained) = (0, 0);
        for pair in pairs.iter().filter(|pair| pair.fault().is_none()) {
            let (list, clear, better, worse) = match pair.solved_order(scoring) {
                Ordering::Equal => continue,
                Ordering::Greater => (&mut self.lost, &mut clearly_lost, pair.old, pair.new),
                Ordering::Less => (&mut self.gained, &mut clearly_gained, pair.new, pair.old),
            };
            let (was, is) = (describe(pair.old, scoring), describe(pair.new, scoring));
            list.push(format!("{}: {was} -> {is}", pair.new[0].instance));
            *clear += usize::from(is_clear(better, worse, scoring));
        }
        // Near the limit, chance loses as many as it gains.
        let (lost, gained) = (self.lost.len(), self.gained.len());
        // A load loses instances for the side that it was on.
        let [was_old_busy, was_new_busy] = gauge.was_busy();
        if clearly_lost > clearly_gained || (leads_surely(lost, gained) && !was_new_busy) {
            self.regressions.push("more instances clearly lost than gained".to_owned());
        } else if clearly_gained > clearly_lost || (leads_surely(gained, lost) && !was_old_busy) {
            self.gains.push("more instances clearly gained than lost".to_owned());
        } else if leads_surely(lost, gained) {
            let exact = self.exact_remedy();
            self.doubts
                .push(format!("more instances lost than gained, but {REPEAT_IDLE}, or {exact}"));
        }
    }

    fn judge_costs(&mut self, pairs: &[Pair<'_>], gauge: &Gauge, threshold: f64) {
        let (scoring, metric) = (&gauge.scoring, gauge.scoring.metric);
        for &pair in pairs {
            let Some(both) = gauge.costs(pair, Reading::AsMeasured) else { continue };
            if both.is_plainly_slower(metric, threshold) && pair.solved_order(scoring).is_eq() {
                let (name, old, new) = (&pair.new[0].instance, short(both.old), short(both.new));
                self.slower.push(format!("{name}: {old} -> {new} {}", metric.unit()));
            }
        }
        let costs = gauge.all_costs(pairs, Reading::AsMeasured);
        let Some(Ratio { mean: ratio, .. }) = change(&costs, metric) else {
            return self.explain_silence(pairs, scoring);
        };
        if metric == Quantity::MEMORY && gauge.is_biased() {
            return self.doubts.push(RETIME.to_owned());
        }
        let judged = |costs: &[Costs]| slowdown(costs, metric, threshold);
        let [kindest, harshest] =
            [Reading::Kindest, Reading::Harshest].map(|reading| gauge.all_costs(pairs, reading));
        let [worse, better] =
            if metric == Quantity::MEMORY { ["larger", "smaller"] } else { ["slower", "faster"] };
        match judged(&kindest) {
            Slowdown::Overall => self.regressions.push(metric.change_in_words(ratio)),
            Slowdown::Plain(number) => {
                self.regressions.push(format!("plainly {worse} on {}", count(number, "instance")))
            }
            _ if judged(&harshest) == Slowdown::None => {}
            _ if judged(&costs) == Slowdown::Uncertain => {
                self.doubts.push(more_runs(&costs, pairs, threshold))
            }
            _ if gauge.is_biased() => self.doubts.push(RETIME.to_owned()),
            _ => self.doubts.push(unsteady(gauge, self.exact_remedy())),
        }
        match judged(&harshest.iter().map(|costs| costs.swapped()).collect::<Vec<_>>()) {
            Slowdown::Overall => self.gains.push(metric.change_in_words(ratio)),
            Slowdown::Plain(number) => {
                self.gains.push(format!("plainly {better} on {}", count(number, "instance")))
            }
            Slowdown::None | Slowdown::Uncertain => {}
        }
    }

    /// Says why there is no cost to compare.
    fn explain_silence(&mut self, pairs: &[Pair<'_>], scoring: &Scoring) {
        let runs = || pairs.iter().flat_map(|pair| pair.old.iter().chain(pair.new));
        let mut solved = runs().filter(|row| scoring.cutoff.solves(row)).peekable();
        if pairs.is_empty() {
            self.doubts.push("no instance in common".to_owned());
        } else if solved.peek().is_none() {
            self.idle = Some("it solves nothing, as before");
        } else if solved.any(|row| !scoring.counts(row))
            || pairs.iter().any(|pair| pair.solved_order(scoring).is_ne())
        {
            self.doubts.push(format!("no {} to compare", scoring.metric.name()));
        } else if scoring.metric.is_time() {
            self.idle = Some("no run takes a millisecond; use --metric ticks");
        } else {
            self.idle = Some("its count is 0, as before");
        }
    }

    /// `None` if nothing was measured and nothing can have changed.
    pub fn decision(&self) -> Option<Decision> {
        if !self.regressions.is_empty() {
            Some(Decision::Regression)
        } else if !self.doubts.is_empty() {
            Some(Decision::Undecided)
        } else {
            (self.idle.is_none() || !self.gains.is_empty()).then_some(Decision::Pass)
        }
    }
}
