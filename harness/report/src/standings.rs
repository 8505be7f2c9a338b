//! Scores of engines over a set of instances, and the tables made of them.

use rayon::prelude::*;
use satderby_core::Answer;
use satderby_formats::typeset::count;

use crate::Table;
use crate::analysis::{Analysis, Instance, better_first};
use crate::bootstrap::mean_interval;
use crate::metric::short;
use crate::notes::notes;

pub(crate) const VIRTUAL_BEST: &str = "virtual best";

/// One engine's score.
#[derive(Clone, Copy, Default)]
pub(crate) struct Score {
    pub(crate) runs: usize,
    pub(crate) solved: usize,
    pub(crate) sat: usize,
    /// Instances that some of its seeds solve, and others do not.
    pub(crate) partly: usize,
    pub(crate) par2: f64,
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
        let is_sat = usize::from(instance.answer == Some(Answer::Sat));
        let cells = || instance.cells.iter();
        for cell in cells() {
            let (score, solved) = (&mut scores[cell.engine], cell.outcome.cost().is_some());
            score.runs += cell.outcome.runs;
            score.solved += usize::from(solved);
            score.sat += usize::from(solved) * is_sat;
            score.partly += usize::from(cell.outcome.is_partly_solved());
            score.par2 += cell.outcome.par2;
        }
        let costs = cells().filter_map(|cell| Some((cell.engine, cell.outcome.cost()?)));
        let finders = cells().filter(|cell| cell.outcome.solved_runs > 0).count();
        if let Some((engine, cost, next)) = least(costs) {
            scores[engine].wins += usize::from(next.is_none_or(|next| cost < next));
            scores[engine].unique += usize::from(finders == 1);
            best.solved += 1;
            best.sat += is_sat;
        } else {
            best.partly += usize::from(finders > 0);
        }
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
pub(crate) fn alarms(analysis: &Analysis<'_>, instances: &[&Instance<'_>]) -> Vec<usize> {
    let mut alarms = vec![0; analysis.engines.len()];
    let rows = instances.iter().flat_map(|instance| analysis.rows_of(instance));
    for row in rows.filter(|row| row.verdict.is_alarming()) {
        if let Some(engine) = analysis.engines.iter().position(|&name| name == &*row.engine) {
            alarms[engine] += 1;
        }
    }
    alarms
}

fn title(analysis: &Analysis<'_>, what: &str, instances: usize) -> String {
    let metric = analysis.metric;
    let filtered = if analysis.dataset.filters.is_empty() { "" } else { ", filtered" };
    format!(
        "{what}: {}, {}, limit {} {}{filtered}",
        count(instances, "instance"),
        metric.name(),
        short(analysis.limit),
        metric.unit()
    )
}

fn par2_interval(instances: &[&Instance<'_>], engine: usize) -> String {
    let values = instances.iter().map(|instance| instance.cells[engine].outcome.par2).collect();
    let total = |mean: f64| short(mean.max(0.0) * instances.len() as f64);
    mean_interval(values)
        .map_or(String::new(), |(low, high)| format!("{} to {}", total(low), total(high)))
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
    let unit = analysis.metric.unit();
    let mut header = ["engine", "solved", "sat", "unsat"].map(String::from).to_vec();
    header.extend(has_partly.then(|| "partly".to_owned()));
    header.extend([&format!("PAR-2 ({unit})"), "wins", "unique", "wrong"].map(String::from));
    if is_full {
        header.extend(["PAR-2, 95% interval".to_owned(), format!("contribution ({unit})")]);
    }
    let common = |name: &str, score: &Score| {
        let mut row = vec![name.to_owned()];
        row.extend([score.solved, score.sat, score.solved - score.sat].map(|n| n.to_string()));
        row.extend(has_partly.then(|| score.partly.to_string()));
        row.push(short(score.par2));
        row
    };
    let row = |&engine: &usize| {
        let score = &scores[engine];
        let mut row = common(analysis.engines[engine], score);
        row.extend([score.wins, score.unique, alarms[engine]].map(|count| count.to_string()));
        if is_full {
            row.extend([par2_interval(&instances, engine), short(score.contribution)]);
        }
        row
    };
    let mut order = if instances.is_empty() { Vec::new() } else { analysis.ranking.clone() };
    let total = |engine: usize| (scores[engine].solved, scores[engine].par2);
    order.sort_by(|&a, &b| better_first(total(a), total(b)));
    let mut rows: Vec<Vec<String>> = order.par_iter().map(row).collect();
    if rows.len() > 1 {
        rows.push(common(VIRTUAL_BEST, &best));
    }
    Table::new(title(analysis, what, instances.len()), header, rows)
}

/// The ranking for a terminal.
pub(crate) fn brief(analysis: &Analysis<'_>) -> Table {
    ranking(analysis, "Ranking", None, false).with_notes(notes(analysis))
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
    let names = analysis.ranking.iter().map(|&engine| analysis.engines[engine]);
    let header = ["family", "instances"].into_iter().chain(names).map(String::from).collect();
    let row = |(family, instances): (usize, Vec<&Instance<'_>>)| {
        let (scores, _) = scores(analysis, &instances);
        let cell =
            |&engine: &usize| format!("{} ({})", short(scores[engine].par2), scores[engine].solved);
        let name = analysis.families[family].to_owned();
        [name, instances.len().to_string()]
            .into_iter()
            .chain(analysis.ranking.iter().map(cell))
            .collect()
    };
    tables.push(Table::new(
        format!("PAR-2 in {} (solved) by family", analysis.metric.unit()),
        header,
        analysis.by_family().into_iter().map(row).collect(),
    ));
    tables
}
