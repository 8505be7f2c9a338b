//! Scores of engines over a set of instances, and the tables made of them.

use rayon::prelude::*;
use satderby_core::Answer;

use crate::Table;
use crate::analysis::{Analysis, Instance};
use crate::bootstrap::mean_interval;
use crate::metric::short;

pub(crate) const VIRTUAL_BEST: &str = "virtual best";

/// One engine's score.
#[derive(Clone, Copy, Default)]
pub(crate) struct Score {
    pub(crate) runs: usize,
    pub(crate) solved: usize,
    pub(crate) sat: usize,
    pub(crate) par2: f64,
    /// Instances that it solves at the lowest cost.
    pub(crate) wins: usize,
    /// Instances that no other solves.
    pub(crate) unique: usize,
    /// By how much the virtual best's PAR-2 would rise without it.
    pub(crate) contribution: f64,
    /// Runs that are wrong or disputed.
    pub(crate) alarms: usize,
}

/// The score of each engine over `instances`, and that of the best engine for each instance.
pub(crate) fn scores(analysis: &Analysis<'_>, instances: &[&Instance<'_>]) -> (Vec<Score>, Score) {
    let penalty = 2.0 * analysis.limit;
    let mut scores = vec![Score::default(); analysis.engines.len()];
    let mut attempted = vec![0; scores.len()];
    let mut best = Score::default();
    for instance in instances {
        let is_sat = usize::from(instance.answer == Some(Answer::Sat));
        for cell in &instance.cells {
            let (score, runs, solved) =
                (&mut scores[cell.engine], analysis.runs(cell), usize::from(cell.cost.is_some()));
            attempted[cell.engine] += 1;
            score.runs += runs.len();
            score.alarms += runs.iter().filter(|row| row.verdict.is_alarming()).count();
            score.solved += solved;
            score.sat += solved * is_sat;
            score.par2 += cell.par2;
        }
        if let Some((winner, _)) = instance.winner() {
            scores[winner.engine].wins += 1;
            scores[winner.engine].unique +=
                usize::from(instance.cells.iter().filter(|cell| cell.cost.is_some()).count() == 1);
            best.solved += 1;
            best.sat += is_sat;
        }
        let Some(cheapest) = instance.cells.iter().min_by(|a, b| a.par2.total_cmp(&b.par2)) else {
            continue;
        };
        let others = instance.cells.iter().filter(|cell| cell.engine != cheapest.engine);
        scores[cheapest.engine].contribution +=
            (others.map(|cell| cell.par2).fold(penalty, f64::min) - cheapest.par2).max(0.0);
        best.par2 += cheapest.par2;
    }
    for (score, attempted) in scores.iter_mut().zip(attempted) {
        score.par2 += (instances.len() - attempted) as f64 * penalty;
    }
    (scores, best)
}

fn title(analysis: &Analysis<'_>, what: &str, count: usize) -> String {
    let metric = analysis.metric;
    format!(
        "{what}: {count} instances, {}, limit {} {}",
        metric.label().trim_end_matches(" (s)"),
        short(analysis.limit),
        metric.unit()
    )
}

fn ranking(
    analysis: &Analysis<'_>,
    what: &str,
    instances: &[&Instance<'_>],
    is_full: bool,
) -> Table {
    let (scores, best) = scores(analysis, instances);
    let unit = analysis.metric.unit();
    let mut header =
        ["engine", "solved", "sat", "unsat", &format!("PAR-2 ({unit})"), "wins", "unique", "wrong"]
            .map(String::from)
            .to_vec();
    let common = |name: &str, score: &Score| {
        vec![
            name.to_owned(),
            score.solved.to_string(),
            score.sat.to_string(),
            (score.solved - score.sat).to_string(),
            short(score.par2),
        ]
    };
    let mut order = analysis.ranking.clone();
    order.sort_by(|&a, &b| {
        scores[b].solved.cmp(&scores[a].solved).then(scores[a].par2.total_cmp(&scores[b].par2))
    });
    let row = |&engine: &usize| {
        let score = &scores[engine];
        let mut row = common(analysis.engines[engine], score);
        row.extend([score.wins, score.unique, score.alarms].map(|count| count.to_string()));
        if is_full {
            let values: Vec<f64> =
                instances.iter().map(|instance| analysis.par2(instance, engine)).collect();
            let ((low, high), count) = (mean_interval(&values), values.len() as f64);
            row.extend([
                format!("{} to {}", short(low.max(0.0) * count), short(high * count)),
                short(score.contribution),
            ]);
        }
        row
    };
    let mut rows: Vec<Vec<String>> = order.par_iter().map(row).collect();
    if is_full {
        header.extend(["PAR-2, 95% interval".to_owned(), format!("contribution ({unit})")]);
    }
    if rows.len() > 1 {
        rows.push(common(VIRTUAL_BEST, &best));
    }
    Table::new(title(analysis, what, instances.len()), header, rows)
}

/// The ranking for a terminal.
pub(crate) fn brief(analysis: &Analysis<'_>) -> Table {
    ranking(analysis, "Ranking", &analysis.instances.iter().collect::<Vec<_>>(), false)
}

/// The ranking, the same for each answer, and the families.
pub(crate) fn tables(analysis: &Analysis<'_>) -> Vec<Table> {
    let all: Vec<&Instance<'_>> = analysis.instances.iter().collect();
    let mut tables = vec![ranking(analysis, "Ranking", &all, true)];
    for (what, answer) in [("Satisfiable", Answer::Sat), ("Unsatisfiable", Answer::Unsat)] {
        let part: Vec<&Instance<'_>> =
            all.iter().copied().filter(|instance| instance.answer == Some(answer)).collect();
        if !part.is_empty() && part.len() < all.len() {
            tables.push(ranking(analysis, what, &part, true));
        }
    }
    let names = analysis.ranking.iter().map(|&engine| analysis.engines[engine]);
    let header = ["family", "instances"].into_iter().chain(names).map(String::from).collect();
    let row = |(family, instances): (&&str, Vec<&Instance<'_>>)| {
        let (scores, _) = scores(analysis, &instances);
        let cells = analysis
            .ranking
            .iter()
            .map(|&engine| format!("{} ({})", short(scores[engine].par2), scores[engine].solved));
        [family.to_string(), instances.len().to_string()].into_iter().chain(cells).collect()
    };
    let rows = analysis.families.iter().zip(analysis.by_family()).map(row).collect();
    tables.push(Table::new(
        format!("PAR-2 in {} (solved) by family", analysis.metric.unit()),
        header,
        rows,
    ));
    tables
}
