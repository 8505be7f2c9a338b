//! Handing out the runs that are missing, but for those of engines that have been dropped.

use std::collections::HashSet;
use std::time::{Duration, Instant, SystemTime};

use satderby_formats::Source;
use satderby_results::{Dropout, Manifest, Row, Run};
use satderby_stats::Loss;

use super::budget::Budget;
use super::scoreboard::{Scoreboard, Standing};
use crate::{Plan, Turn};

/// How often the manifest is told what is spent, and so how much of that `kill -9` can lose.
const NOTE_PERIOD: Duration = Duration::from_secs(10);

/// How far a session has come.
#[derive(Clone, Debug)]
pub struct Progress {
    /// The runs that have ended since its start.
    pub made: usize,
    /// Those that are under way or still to come.
    pub left: usize,
    /// How long it will go on, once that can be told.
    pub time_left_s: Option<f64>,
    /// How many runs each of the standings has.
    pub heats: usize,
    /// Of the engines that go on, the best first.
    pub standings: Vec<Standing>,
    /// How many engines have been dropped.
    pub dropped: usize,
}

/// An engine's part in this session.
#[derive(Clone, Copy, Default)]
struct Tally {
    waiting: usize,
    made: usize,
    /// Of those that were made, with the reading of their instances.
    wall_s: f64,
    is_dropped: bool,
}

pub(super) struct Planner {
    board: Scoreboard,
    budget: Option<Budget>,
    drops_losers: bool,
    /// In order. Those before `next` have been handed out or passed over.
    runs: Vec<Run>,
    next: usize,
    handed_out: usize,
    /// By instance.
    is_remote: Vec<bool>,
    /// By engine.
    tallies: Vec<Tally>,
    labels: Vec<String>,
    /// How many rows have been looked at.
    rows: usize,
    dropped: Vec<Dropout>,
    started: Instant,
    /// When the manifest was last amended, unless there is news for it.
    noted: Option<Instant>,
}

impl Planner {
    /// Drops again the engines that `rows` show to be losers, so that a change of the plan is taken into account.
    pub(super) fn new(
        plan: &Plan,
        manifest: &Manifest,
        rows: &[Row],
        mut runs: Vec<Run>,
        budget: Option<Budget>,
    ) -> Self {
        let (mut board, mut tallies) =
            (Scoreboard::new(plan), vec![Tally::default(); plan.specs.len()]);
        board.order.sort(&mut runs);
        for run in &runs {
            tallies[run.engine].waiting += 1;
        }
        for row in rows {
            board.add(row);
        }
        let mut planner = Self {
            board,
            budget,
            drops_losers: plan.experiment.drop_losers,
            runs,
            next: 0,
            handed_out: 0,
            is_remote: Vec::new(),
            tallies,
            labels: plan.experiment.engines.clone(),
            rows: rows.len(),
            dropped: Vec::new(),
            started: Instant::now(),
            noted: Some(Instant::now()),
        };
        planner.learn_sources(plan);
        planner.absorb(rows);
        for dropout in &mut planner.dropped {
            let is_same = |it: &&Dropout| it.engine == dropout.engine && it.runs == dropout.runs;
            if let Some(earlier) = manifest.dropped.iter().find(is_same) {
                dropout.clone_from(earlier);
            }
        }
        planner.noted = Some(Instant::now()).filter(|_| planner.dropped == manifest.dropped);
        planner
    }

    /// To be called after a download.
    pub(super) fn learn_sources(&mut self, plan: &Plan) {
        self.board.learn_names(plan);
        let is_remote = |source: &Source| plan.depot.is_some() && source.address().is_some();
        self.is_remote = plan.sources.iter().map(is_remote).collect();
    }

    /// Those that are still to be handed out.
    pub(super) fn waiting(&self) -> impl Iterator<Item = Run> {
        self.runs[self.next..].iter().copied().filter(|run| !self.tallies[run.engine].is_dropped)
    }

    /// The first `most` instances that those need and that are not here.
    pub(super) fn wanted(&self, most: usize) -> Vec<usize> {
        let mut seen = HashSet::new();
        let instances = self.waiting().map(|run| run.instance);
        instances.filter(|&at| self.is_remote[at] && seen.insert(at)).take(most).collect()
    }

    fn drop_loser(&mut self, Loss { loser, leader, trials, totals }: Loss) {
        // One that has made all its runs can be ranked like any other.
        if std::mem::take(&mut self.tallies[loser].waiting) > 0 {
            self.tallies[loser].is_dropped = true;
            self.noted = None;
            self.dropped.push(Dropout {
                engine: self.labels[loser].clone(),
                leader: self.labels[leader].clone(),
                runs: trials,
                par2_s: totals[0],
                leader_par2_s: totals[1],
                time: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            });
        }
    }

    fn absorb(&mut self, rows: &[Row]) {
        for row in &rows[std::mem::replace(&mut self.rows, rows.len())..] {
            self.board.add(row);
            if let Some(engine) = self.board.engine(row) {
                self.tallies[engine].made += 1;
                self.tallies[engine].wall_s += row.wall_s + row.load_s;
            }
        }
        if self.drops_losers {
            for loss in self.board.judge() {
                self.drop_loser(loss);
            }
        }
    }

    /// What puts the present state into a manifest.
    pub(super) fn note(&mut self) -> impl Fn(&mut Manifest) + Send + use<> {
        let (dropped, spent_s) = (self.dropped.clone(), self.budget.map(Budget::spent_s));
        self.noted = Some(Instant::now());
        move |manifest| {
            manifest.dropped.clone_from(&dropped);
            manifest.spent_s = spent_s;
        }
    }

    /// `None` if no run is left, or if the instance of the next must be downloaded first.
    pub(super) fn turn(&mut self, rows: &[Row]) -> Option<Turn> {
        self.absorb(rows);
        if self.noted.is_none_or(|time| self.budget.is_some() && time.elapsed() >= NOTE_PERIOD) {
            return Some(Turn::Amend(Box::new(self.note())));
        }
        while self.tallies[self.runs.get(self.next)?.engine].is_dropped {
            self.next += 1;
        }
        let run = Some(self.runs[self.next]).filter(|run| !self.is_remote[run.instance])?;
        self.next += 1;
        self.handed_out += 1;
        self.tallies[run.engine].waiting -= 1;
        Some(Turn::Runs(vec![run]))
    }

    /// What the budget has left for runs, if there is one.
    pub(super) fn budget_left_s(&self) -> Option<f64> {
        Some(self.budget?.left_s(self.rows))
    }

    /// Each engine's runs are taken to go on at their mean time, and the machine at its pace so far.
    fn estimate_s(&self) -> Option<f64> {
        let work = |tally: &Tally| match (tally.waiting, tally.made) {
            (0, _) => Some(0.0),
            (_, 0) => None,
            (waiting, made) => Some(waiting as f64 * tally.wall_s / made as f64),
        };
        let left: f64 = self.tallies.iter().map(work).sum::<Option<f64>>()?;
        let done: f64 = self.tallies.iter().map(|tally| tally.wall_s).sum();
        (done > 0.0 && left > 0.0).then(|| left / done * self.started.elapsed().as_secs_f64())
    }

    pub(super) fn progress(&self) -> Progress {
        let (heats, standings) = self.board.standings();
        let sum = |count: fn(&Tally) -> usize| self.tallies.iter().map(count).sum::<usize>();
        let made = sum(|tally| tally.made);
        Progress {
            made,
            left: sum(|tally| tally.waiting) + self.handed_out.saturating_sub(made),
            time_left_s: self.estimate_s().into_iter().chain(self.budget_left_s()).reduce(f64::min),
            heats,
            standings,
            dropped: self.dropped.len(),
        }
    }
}
