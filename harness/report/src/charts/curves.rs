//! Charts with a curve for each engine.

use super::Subject;
use super::axes::Axis;
use super::labels::abridge;
use super::plot::{Join, Mark, Plot, Series, all_points};
use super::style::Style;
use crate::Quantity;
use crate::analysis::Instance;
use crate::standings::VIRTUAL_BEST;

/// A series for each engine, best first.
pub(super) fn by_engine(
    subject: &Subject<'_>,
    stretches: impl Fn(usize) -> Vec<Vec<Mark>>,
) -> Vec<Series> {
    let series = |&engine: &usize| Series {
        name: subject.engines[engine].clone(),
        style: Style::nth(engine),
        stretches: stretches(engine),
    };
    subject.shown.iter().map(series).collect()
}

/// Marks at `(cost, how many are at most that)`, with `each` for each of `costs`. None is below `floor`.
pub(super) fn cumulative(floor: f64, costs: impl Iterator<Item = f64>, each: f64) -> Vec<Mark> {
    let mut costs: Vec<f64> = costs.map(|cost| cost.max(floor)).collect();
    costs.sort_by(f64::total_cmp);
    (1..).zip(costs).map(|(count, cost)| Mark::new((cost, each * f64::from(count)))).collect()
}

fn solved_curves(subject: &Subject<'_>, each: f64) -> Vec<Series> {
    let analysis = subject.analysis;
    let marks = |cost: &dyn Fn(&Instance<'_>) -> Option<f64>| {
        cumulative(analysis.floor(), analysis.instances.iter().filter_map(cost), each)
    };
    let mut curves = by_engine(subject, |engine| vec![marks(&|instance| instance.cost(engine))]);
    if curves.len() > 1 && subject.has_virtual_best {
        curves.push(Series::new(
            VIRTUAL_BEST,
            Style::REFERENCE,
            marks(&|instance| instance.best_cost()),
        ));
    }
    curves
}

fn cost_axis(metric: Quantity, curves: &[Series]) -> Axis {
    Axis::log(metric.label(), all_points(curves).map(|point| point.0))
}

pub(super) fn cactus(subject: &Subject<'_>) -> Plot {
    let mut curves = solved_curves(subject, 1.0);
    let y = cost_axis(subject.analysis.metric, &curves);
    for mark in curves.iter_mut().flat_map(|curve| &mut curve.stretches).flatten() {
        mark.at = (mark.at.1, mark.at.0);
    }
    let x = Axis::linear("instances solved", [0.0, subject.analysis.instances.len() as f64]);
    Plot::new("Cost of each solved instance, cheapest first", x, y, curves, Join::Lines)
}

/// For curves of `(cost, percentage)`.
pub(super) fn distribution(metric: Quantity, title: &str, what: &str, curves: Vec<Series>) -> Plot {
    let y = Axis::linear(&format!("{what} solved (%)"), [0.0, 100.0]);
    Plot::new(title, cost_axis(metric, &curves), y, curves, Join::Steps)
}

pub(super) fn cdf(subject: &Subject<'_>) -> Plot {
    let curves = solved_curves(subject, 100.0 / subject.analysis.instances.len() as f64);
    distribution(
        subject.analysis.metric,
        "Share of instances solved within a cost",
        "instances",
        curves,
    )
}

/// The run-time distribution over seeds, on the instance that is hardest for the best engine among
/// those that some run solves. `None` if there is only one seed.
pub(super) fn seeds(subject: &Subject<'_>) -> Option<Plot> {
    let analysis = subject.analysis;
    let seeds = |instance: &Instance<'_>| {
        instance.cells.iter().map(|cell| analysis.seeds(cell)).max().unwrap_or(0)
    };
    let hardness = |instance: &Instance<'_>| {
        let outcomes = instance
            .cells
            .iter()
            .map(|cell| cell.outcome)
            .filter(|outcome| outcome.solved_runs > 0);
        outcomes.map(|outcome| outcome.par2).reduce(f64::min).unwrap_or(0.0)
    };
    let instance = analysis
        .instances
        .iter()
        .filter(|instance| seeds(instance) > 1)
        .max_by(|a, b| hardness(a).total_cmp(&hardness(b)))?;
    let curves = by_engine(subject, |engine| {
        let runs = analysis.runs(&instance.cells[engine]);
        let costs = runs.iter().filter_map(|row| analysis.scoring.cost(row));
        vec![cumulative(analysis.floor(), costs, 100.0 / runs.len() as f64)]
    });
    let name = abridge(satderby_formats::names::file_name(&instance.row.instance));
    let title = format!("Spread over {} seeds on {name}", seeds(instance));
    Some(distribution(analysis.metric, &title, "runs", curves))
}
