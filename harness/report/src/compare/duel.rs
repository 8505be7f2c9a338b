//! One engine, old against new.

use satderby_check::Status;
use satderby_formats::typeset::count;
use satderby_results::Row;

use super::cost::{Change, Costs, Slowdown, slowdown};
use super::{Criteria, Decision};
use crate::Quantity;
use crate::quantity::short;
use crate::scoring::{Scoring, with_common_seeds};

/// An instance is clearly lost if it now had this many times what it needed before.
const CLEAR_FACTOR: f64 = 2.0;

/// The runs of one engine on one instance, each side sorted by seed.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) old: &'a [&'a Row],
    pub(super) new: &'a [&'a Row],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Duel {
    pub(super) name: String,
    pub(super) instances: usize,
    pub(super) ticks: Option<Change>,
    /// In the deciding metric, or in wall time if that is ticks.
    pub(super) other: Option<Change>,
    /// Instances, each with what happened to it.
    pub(super) faults: Vec<String>,
    pub(super) lost: Vec<String>,
    pub(super) gained: Vec<String>,
    pub(super) slower: Vec<String>,
    /// Why this is a regression, why it cannot be decided, and why it is a gain.
    pub(super) regressions: Vec<String>,
    pub(super) doubts: Vec<String>,
    pub(super) gains: Vec<String>,
    /// Why there is nothing to measure, where that hides no change.
    pub(super) idle: Option<&'static str>,
}

/// How the instances that an engine solves have changed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shift {
    None,
    Lost { is_clear: bool },
    Gained { is_clear: bool },
}

fn solved_runs(runs: &[&Row], scoring: &Scoring) -> usize {
    runs.iter().filter(|row| scoring.cutoff.solves(row)).count()
}

impl Pair<'_> {
    fn shift(self, scoring: &Scoring) -> Shift {
        let old = solved_runs(self.old, scoring) * self.new.len();
        let new = solved_runs(self.new, scoring) * self.old.len();
        match old.cmp(&new) {
            std::cmp::Ordering::Equal => Shift::None,
            std::cmp::Ordering::Greater => {
                Shift::Lost { is_clear: is_clear(self.old, self.new, scoring) }
            }
            std::cmp::Ordering::Less => {
                Shift::Gained { is_clear: is_clear(self.new, self.old, scoring) }
            }
        }
    }

    /// The costs by the common rule, if some run solves the instance.
    fn costs(self, scoring: &Scoring) -> Option<Costs> {
        let [old, new] = [self.old, self.new].map(|runs| {
            let counted = runs.iter().copied().filter(|row| scoring.counts(row));
            counted.collect::<Vec<_>>()
        });
        let sides = with_common_seeds(&[&old, &new]);
        let runs = || sides.iter().flatten().copied();
        let is_telling = sides.iter().all(|runs| !runs.is_empty())
            && runs().any(|row| scoring.cutoff.solves(row));
        let limit = scoring.limit(runs());
        // Close to the limit it is chance which side solves it, and the penalty would double that.
        let is_close = matches!(
            self.shift(scoring),
            Shift::Lost { is_clear: false } | Shift::Gained { is_clear: false }
        );
        let cost =
            |runs: &[&Row]| scoring.outcome(runs, if is_close { limit / 2.0 } else { limit }).par2;
        is_telling.then(|| Costs::new(cost(&sides[0]), cost(&sides[1]), scoring.metric))?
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

impl Duel {
    /// `wrong` has the engine's wrong and disputed new runs, and `scoring` gives the rule for a metric.
    pub(super) fn new(
        name: String,
        pairs: &[Pair<'_>],
        wrong: &[&Row],
        criteria: &Criteria,
        scoring: &dyn Fn(Quantity) -> Scoring,
    ) -> Self {
        let deciding = scoring(criteria.deciding());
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
        let change = |metric| {
            let scoring = scoring(metric);
            Change::of(&pairs.iter().filter_map(|pair| pair.costs(&scoring)).collect::<Vec<_>>())
        };
        duel.ticks = change(Quantity::TICKS);
        duel.other = change(criteria.other_metric());
        duel.judge_solved(&pairs, &deciding);
        duel.judge_costs(&pairs, &deciding, criteria.threshold);
        duel
    }

    fn judge_solved(&mut self, pairs: &[Pair<'_>], scoring: &Scoring) {
        let (mut clearly_lost, mut clearly_gained) = (0, 0);
        for pair in pairs.iter().filter(|pair| pair.fault().is_none()) {
            let (list, clear, is_clear) = match pair.shift(scoring) {
                Shift::None => continue,
                Shift::Lost { is_clear } => (&mut self.lost, &mut clearly_lost, is_clear),
                Shift::Gained { is_clear } => (&mut self.gained, &mut clearly_gained, is_clear),
            };
            let (was, is) = (describe(pair.old, scoring), describe(pair.new, scoring));
            list.push(format!("{}: {was} -> {is}", pair.new[0].instance));
            *clear += usize::from(is_clear);
        }
        // Near the limit, chance loses as many as it gains, give or take two standard deviations.
        let (lost, gained) = (self.lost.len() as f64, self.gained.len() as f64);
        let chance = 2.0 * (lost + gained).sqrt();
        if clearly_lost > clearly_gained || lost - gained > chance {
            self.regressions.push("more instances clearly lost than gained".to_owned());
        } else if clearly_gained > clearly_lost || gained - lost > chance {
            self.gains.push("more instances clearly gained than lost".to_owned());
        }
    }

    fn judge_costs(&mut self, pairs: &[Pair<'_>], scoring: &Scoring, threshold: f64) {
        let metric = scoring.metric;
        let mut costs = Vec::new();
        for pair in pairs {
            let Some(both) = pair.costs(scoring) else { continue };
            if both.is_plainly_slower(metric, threshold) && pair.shift(scoring) == Shift::None {
                let (name, old, new) = (&pair.new[0].instance, short(both.old), short(both.new));
                self.slower.push(format!("{name}: {old} -> {new} {}", metric.unit()));
            }
            costs.push(both);
        }
        let percent = |ratio: f64| 100.0 * (ratio - 1.0);
        match slowdown(&costs, metric, threshold) {
            Slowdown::None => {}
            Slowdown::Overall(ratio) => {
                self.regressions.push(format!("{:.1}% slower", percent(ratio)))
            }
            Slowdown::Plain(number) => {
                self.regressions.push(format!("plainly slower on {}", count(number, "instance")))
            }
            Slowdown::Uncertain(ratio) => self.doubts.push(format!(
                "{:.1}% slower, which may be noise; add instances or seeds, or use --metric ticks",
                percent(ratio)
            )),
        }
        let swapped: Vec<Costs> = costs.iter().map(|costs| costs.swapped()).collect();
        match slowdown(&swapped, metric, threshold) {
            Slowdown::Overall(ratio) => self.gains.push(format!("{ratio:.2} times as fast")),
            Slowdown::Plain(number) => {
                self.gains.push(format!("plainly faster on {}", count(number, "instance")))
            }
            Slowdown::None | Slowdown::Uncertain(_) => {}
        }
        if costs.is_empty() {
            self.explain_silence(pairs, scoring);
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
        } else if solved.any(|row| !scoring.counts(row)) {
            self.doubts.push(format!("no {} to compare", scoring.metric.name()));
        } else if scoring.metric.is_time() {
            self.idle = Some("no run takes a millisecond; use --metric ticks");
        } else {
            self.idle = Some("its count is 0, as before");
        }
    }

    /// `None` if nothing was measured and nothing can have changed.
    pub(super) fn decision(&self) -> Option<Decision> {
        if !self.regressions.is_empty() {
            Some(Decision::Regression)
        } else if !self.doubts.is_empty() {
            Some(Decision::Undecided)
        } else {
            (self.idle.is_none() || !self.gains.is_empty()).then_some(Decision::Pass)
        }
    }
}
