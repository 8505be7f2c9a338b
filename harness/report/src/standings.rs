//! Scores of engines over a set of instances, and the tables made of them.

use std::cmp::Ordering;

use rayon::prelude::*;
use satderby_core::Answer;
use satderby_formats::typeset::count;
use satderby_stats::mean_interval;

use crate::analysis::{Analysis, Instance};
use crate::notes::{conditions, notes};
use crate::quantity::short;
use crate::table::Cell;
use crate::{Quantity, Table};

pub(crate) const VIRTUAL_BEST: &str = "virtual best";

/// What decides the places in a ranking. The other breaks ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum RankBy {
    /// The least PAR-2, as in the SAT Competition.
    #[default]
    Par2,
    /// The most instances solved.
    Solved,
}

impl RankBy {
    /// The order of two pairs of instances solved and PAR-2, the better first.
    pub(crate) fn order(self, a: (usize, f64), b: (usize, f64)) -> Ordering {
        let (by_solved, by_par2) = (b.0.cmp(&a.0), a.1.total_cmp(&b.1));
        match self {
            Self::Par2 => by_par2.then(by_solved),
            Self::Solved => by_solved.then(by_par2),
        }
    }
}

/// One engine's score.
#[derive(Clone, Copy, Default)]
pub(crate) struct Score {
    pub(crate) runs: usize,
    pub(crate) solved: usize,
    pub(crate) sat: usize,
    /// With `sat`, fewer than `solved` if another tool's table does not give the answers.
    pub(crate) unsat: usize,
    /// Instances that some of its seeds solve, and others do not.
    pub(crate) partly: usize,
    pub(crate) declined: usize,
    pub(crate) par2: f64,
    /// The part of `par2` that is not for declined instances.
    pub(crate) par2_tried: f64,
    /// Instances that it solves at a lower cost than any other. A tie is nobody's win.
    pub(crate) wins: usize,
    /// Instances that no other solves, with any seed.
    pub(crate) unique: usize,
    /// By how much the virtual best's PAR-2 would rise without it.
    pub(crate) contribution: f64,
}

/// The engine with the least value, and the least value of the others.
fn least(values: impl Iterator<Item = (usize, f64)> + Clone) -> Option<(usize, f64, Option<f64>)> {
    let (engine, value) = values.clone().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let others = values.filter(|&(other, _)| other != engine).map(|(_, value)| value);
    Some((engine, value, others.reduce(f64::min)))
}

/// The score of each engine over ranked `instances`, and that of the best engine for each instance.
pub(crate) fn scores(analysis: &Analysis<'_>, instances: &[&Instance<'_>]) -> (Vec<Score>, Score) {
    let mut scores = vec![Score::default(); analysis.engines.len()];
    let mut best = Score::default();
    for instance in instances {
        let [is_sat, is_unsat] =
            [Answer::Sat, Answer::Unsat].map(|answer| usize::from(instance.answer == Some(answer)));
        let cells = || instance.cells.iter();
        for cell in cells() {
            let (score, solved) = (&mut scores[cell.engine], cell.outcome.cost().is_some());
            score.runs += cell.outcome.runs;
            score.solved += usize::from(solved);
            score.sat += usize::from(solved) * is_sat;
            score.unsat += usize::from(solved) * is_unsat;
            score.partly += usize::from(cell.outcome.is_partly_solved());
            score.declined += usize::from(cell.is_declined);
            score.par2 += cell.outcome.par2;
            score.par2_tried += if cell.is_declined { 0.0 } else { cell.outcome.par2 };
        }
        let costs = cells().filter_map(|cell| Some((cell.engine, cell.outcome.cost()?)));
        let finders = cells().filter(|cell| cell.outcome.solved_runs > 0).count();
        if let Some((engine, cost, next)) = least(costs) {
            scores[engine].wins += usize::from(next.is_none_or(|next| cost < next));
            scores[engine].unique += usize::from(finders == 1);
            best.solved += 1;
            best.sat += is_sat;
            best.unsat += is_unsat;
        } else {
            best.partly += usize::from(finders > 0);
        }
        best.declined += usize::from(cells().all(|cell| cell.is_declined));
        if let Some((engine, par2, next)) =
            least(cells().map(|cell| (cell.engine, cell.outcome.par2)))
        {
            scores[engine].contribution += (next.unwrap_or(2.0 * analysis.limit) - par2).max(0.0);
            best.par2 += par2;
        }
    }
    (scores, best)
}

/// By engine, its wrong and disputed runs on `instances`, whether or not they count in the figures.
fn alarms(analysis: &Analysis<'_>, instances: &[&Instance<'_>]) -> Vec<usize> {
    let mut alarms = vec![0; analysis.engines.len()];
    let rows = instances.iter().flat_map(|instance| analysis.rows_of(instance));
    for row in rows.filter(|row| row.verdict.is_alarming()) {
        if let Some(engine) = analysis.engine(&row.engine) {
            alarms[engine] += 1;
        }
    }
    alarms
}

/// The figures of some instances, as the tables for programs give them.
pub(crate) struct Standing {
    /// How many of them count in the scores.
    pub(crate) ranked: usize,
    /// These two are by engine.
    pub(crate) scores: Vec<Score>,
    pub(crate) alarms: Vec<usize>,
}

impl Standing {
    pub(crate) fn of(analysis: &Analysis<'_>, instances: &[&Instance<'_>]) -> Self {
        let ranked = analysis.ranked_among(instances);
        let (scores, alarms) = (scores(analysis, &ranked).0, alarms(analysis, instances));
        Self { ranked: ranked.len(), scores, alarms }
    }
}

fn title(analysis: &Analysis<'_>, what: &str, instances: usize) -> String {
    let metric = analysis.metric;
    let filtered = if analysis.dataset.filters.is_empty() { "" } else { ", filtered" };
    let bound = if analysis.scoring.has_limit() { "limit" } else { "at most" };
    format!(
        "{what}: {}, {}, {bound} {} {}{filtered}",
        count(instances, "instance"),
        metric.name(),
        short(analysis.limit),
        metric.unit()
    )
}

fn par2_interval(metric: Quantity, instances: &[&Instance<'_>], engine: usize) -> Cell {
    let values = instances.iter().map(|instance| instance.cells[engine].outcome.par2).collect();
    let Some((low, high)) = mean_interval(values) else { return Cell::default() };
    let totals = [low, high].map(|mean| mean.max(0.0) * instances.len() as f64);
    Cell::joining(metric, &totals, |texts| texts.join(" to "))
}

/// The ranking on the instances with `answer`, or on all.
fn ranking(analysis: &Analysis<'_>, what: &str, answer: Option<Answer>, is_full: bool) -> Table {
    let is_meant = |instance: &&Instance<'_>| answer.is_none() || instance.answer == answer;
    let instances: Vec<&Instance<'_>> = analysis.instances.iter().filter(is_meant).collect();
    let (scores, best) = scores(analysis, &instances);
    let alarms = alarms(
        analysis,
        &analysis.all_instances().into_iter().filter(is_meant).collect::<Vec<_>>(),
    );
    let has_partly = scores.iter().any(|score| score.partly > 0);
    let has_declined = scores.iter().any(|score| score.declined > 0);
    let (metric, has_means) = (analysis.metric, analysis.dataset.has_imports());
    let mut header = ["engine", "solved", "sat", "unsat"].map(Cell::from).to_vec();
    header.extend(has_partly.then(|| "partly".into()));
    header.extend(has_declined.then(|| "declined".into()));
    header.push(Cell::heading("PAR-2", metric));
    header.extend(["wins", "unique", "wrong"].map(Cell::from));
    if is_full {
        header.extend(["PAR-2, 95% interval".into(), Cell::heading("contribution", metric)]);
        header.extend(has_means.then(|| Cell::heading("mean PAR-2", metric)));
    }
    let number = |number: usize| Cell::from(number.to_string());
    let most_solved = scores.iter().map(|score| score.solved).max();
    let least_par2 = scores.iter().map(|score| score.par2).reduce(f64::min);
    let common = |name: &str, score: &Score, competes: bool| {
        let mut row = vec![
            name.into(),
            number(score.solved).best_if(competes && Some(score.solved) == most_solved),
        ];
        row.extend([score.sat, score.unsat].map(number));
        row.extend(has_partly.then(|| number(score.partly)));
        row.extend(has_declined.then(|| number(score.declined)));
        row.push(
            Cell::amount(metric, score.par2).best_if(competes && Some(score.par2) == least_par2),
        );
        row
    };
    let row = |&engine: &usize| {
        let score = &scores[engine];
        let mut row = common(analysis.labels[engine], score, scores.len() > 1);
        row.extend([score.wins, score.unique, alarms[engine]].map(number));
        if is_full {
            row.extend([
                par2_interval(metric, &instances, engine),
                Cell::amount(metric, score.contribution),
            ]);
            row.extend(
                has_means.then(|| Cell::amount(metric, score.par2 / instances.len() as f64)),
            );
        }
        row
    };
    let mut order = if instances.is_empty() { Vec::new() } else { analysis.ranking.clone() };
    let total = |engine: usize| (scores[engine].solved, scores[engine].par2);
    order.sort_by(|&a, &b| analysis.dataset.rank_by.order(total(a), total(b)));
    let mut rows: Vec<Vec<Cell>> = order.par_iter().map(row).collect();
    if rows.len() > 1 {
        rows.push(common(VIRTUAL_BEST, &best, false));
    }
    Table::of_cells(title(analysis, what, instances.len()), header, rows)
}

/// The ranking for a terminal.
pub(crate) fn brief(analysis: &Analysis<'_>) -> Table {
    ranking(analysis, "Ranking", None, false)
        .with_notes([conditions(analysis), notes(analysis)].concat())
}

/// The ranking, the same for each answer, and the families.
pub(crate) fn tables(analysis: &Analysis<'_>) -> Vec<Table> {
    let mut tables = vec![ranking(analysis, "Ranking", None, true).with_notes(notes(analysis))];
    for (what, answer) in [("Satisfiable", Answer::Sat), ("Unsatisfiable", Answer::Unsat)] {
        let part = analysis.instances.iter().filter(|instance| instance.answer == Some(answer));
        if (1..analysis.instances.len()).contains(&part.count()) {
            tables.push(ranking(analysis, what, Some(answer), true));
        }
    }
    tables.push(by_family(analysis));
    under_conditions(tables, analysis)
}

/// Any table may be copied out alone, so each says how its figures were measured.
pub(crate) fn under_conditions(tables: Vec<Table>, analysis: &Analysis<'_>) -> Vec<Table> {
    let conditions = conditions(analysis);
    tables.into_iter().map(|table| table.with_conditions(conditions.clone())).collect()
}

/// What the page calls the groups of instances.
pub(crate) fn heading_of_groups(analysis: &Analysis<'_>) -> String {
    match analysis.dataset.grouped_by() {
        "family" => "Families".to_owned(),
        column => format!("By {column}"),
    }
}

fn by_family(analysis: &Analysis<'_>) -> Table {
    let names = analysis.ranking.iter().map(|&engine| analysis.labels[engine]);
    let by = analysis.dataset.grouped_by();
    let header = [by, "instances"].into_iter().chain(names).map(Cell::from).collect();
    let row = |(family, instances): (usize, Vec<&Instance<'_>>)| {
        let (scores, _) = scores(analysis, &instances);
        let least =
            scores.iter().filter(|score| score.solved > 0).map(|score| score.par2).reduce(f64::min);
        let cell = |&engine: &usize| {
            let Score { par2, solved, declined, .. } = scores[engine];
            let cell = Cell::joining(analysis.metric, &[par2], |texts| match declined {
                0 => format!("{} ({solved})", texts[0]),
                _ => format!("{} ({solved}, {declined} declined)", texts[0]),
            });
            cell.best_if(scores.len() > 1 && Some(par2) == least)
        };
        let start = [analysis.families[family].into(), instances.len().to_string().into()];
        start.into_iter().chain(analysis.ranking.iter().map(cell)).collect()
    };
    let title = format!("PAR-2 in {} (solved) by {by}", analysis.metric.unit());
    let table = Table::of_cells(title, header, analysis.by_family().into_iter().map(row).collect());
    table.titled_on_page(&format!("{}: PAR-2 (solved)", heading_of_groups(analysis)))
}
