//! Charts with a curve for each engine.

use std::collections::BTreeMap;

use super::axes::{Axis, Frame};
use super::canvas::{Canvas, Point, abridge};
use super::style::{Legend, Style};
use crate::analysis::{Analysis, Instance, median};
use crate::standings::VIRTUAL_BEST;

const SIZE: Point = (640.0, 440.0);
const MARKERS_PER_CURVE: f64 = 7.0;
const MAX_GROWTH_CHARTS: usize = 8;
/// More curves could not be told apart.
pub(super) const MAX_ENGINES: usize = 40;

struct Curve {
    name: String,
    style: Style,
    points: Vec<Point>,
}

/// A curve for each engine, best first.
fn curves(analysis: &Analysis<'_>, points: impl Fn(usize) -> Vec<Point>) -> Vec<Curve> {
    let curve = |&engine: &usize| Curve {
        name: analysis.engines[engine].to_owned(),
        style: Style::nth(engine),
        points: points(engine),
    };
    analysis.ranking.iter().take(MAX_ENGINES).map(curve).collect()
}

fn all_points(curves: &[Curve]) -> impl Iterator<Item = Point> + Clone {
    curves.iter().flat_map(|curve| curve.points.iter().copied())
}

fn draw(title: &str, x: Axis, y: Axis, curves: &[Curve], has_steps: bool) -> Canvas {
    let legend = Legend::new(curves.iter().map(|curve| (&*curve.name, curve.style)));
    let mut frame = Frame::new(title, x, y, SIZE, &legend, true);
    // The best is drawn last, on top.
    for (rank, curve) in curves.iter().enumerate().rev() {
        let mut points: Vec<Point> = curve.points.iter().map(|&point| frame.place(point)).collect();
        let last = points.last().copied();
        points.dedup_by(|a, b| (a.0 - b.0).abs() + (a.1 - b.1).abs() < 2.0 && Some(*a) != last);
        let mut path = points.clone();
        if has_steps {
            let next_xs = points
                .iter()
                .skip(1)
                .map(|point| point.0)
                .chain([frame.place((frame.x.high, 0.0)).0]);
            path = points
                .iter()
                .zip(next_xs)
                .flat_map(|(&point, next_x)| [point, (next_x, point.1)])
                .collect();
        }

        frame.canvas.line(path, curve.style.colour, 1.5);
        // Markers are staggered between curves, so that those of close curves do not pile up.
        let stride = if points.len() <= 16 {
            1
        } else {
            (points.len() as f64 / MARKERS_PER_CURVE).ceil() as usize
        };
        let marked = points.iter().skip(rank * stride / curves.len()).step_by(stride);
        marked
            .chain(points.last())
            .for_each(|&point| curve.style.mark(&mut frame.canvas, point, 4.0));
    }
    frame.canvas
}

/// `(cost, how many are at most that)` for each of `costs`.
fn cumulative(analysis: &Analysis<'_>, costs: impl Iterator<Item = f64>) -> Vec<Point> {
    let mut costs: Vec<f64> = costs.map(|cost| cost.max(analysis.metric.floor())).collect();
    costs.sort_by(f64::total_cmp);
    costs.into_iter().zip((1..).map(f64::from)).collect()
}

fn solved_curves(analysis: &Analysis<'_>) -> Vec<Curve> {
    let instances = &analysis.instances;
    let mut curves = curves(analysis, |engine| {
        cumulative(analysis, instances.iter().filter_map(|instance| instance.cell(engine)?.cost))
    });
    if curves.len() > 1 {
        let points = cumulative(
            analysis,
            instances.iter().filter_map(|instance| Some(instance.winner()?.1)),
        );
        curves.push(Curve { name: VIRTUAL_BEST.to_owned(), style: Style::REFERENCE, points });
    }
    curves
}

fn cost_axis(analysis: &Analysis<'_>, curves: &[Curve]) -> Axis {
    Axis::log(analysis.metric.label(), all_points(curves).map(|point| point.0))
}

pub(super) fn cactus(analysis: &Analysis<'_>) -> Canvas {
    let mut curves = solved_curves(analysis);
    let y = cost_axis(analysis, &curves);
    curves
        .iter_mut()
        .flat_map(|curve| &mut curve.points)
        .for_each(|point| *point = (point.1, point.0));
    let x = Axis::linear("instances solved", [0.0, analysis.instances.len() as f64]);
    draw("Cost of each solved instance, cheapest first", x, y, &curves, false)
}

/// Draws curves of `(cost, count)` as shares of `total`.
fn distribution(
    analysis: &Analysis<'_>,
    title: &str,
    what: &str,
    mut curves: Vec<Curve>,
    total: usize,
) -> Canvas {
    curves
        .iter_mut()
        .flat_map(|curve| &mut curve.points)
        .for_each(|point| point.1 *= 100.0 / total as f64);
    draw(
        title,
        cost_axis(analysis, &curves),
        Axis::linear(&format!("{what} solved (%)"), [0.0, 100.0]),
        &curves,
        true,
    )
}

pub(super) fn cdf(analysis: &Analysis<'_>) -> Canvas {
    distribution(
        analysis,
        "Share of instances solved within a cost",
        "instances",
        solved_curves(analysis),
        analysis.instances.len(),
    )
}

/// The run-time distribution over seeds, on the instance that is hardest for the best engine among
/// those it solves. `None` if there is only one seed.
pub(super) fn seeds(analysis: &Analysis<'_>) -> Option<Canvas> {
    let seeds = |instance: &Instance<'_>| {
        instance.cells.iter().map(|cell| analysis.runs(cell).len()).max().unwrap_or(0)
    };
    let hardness = |instance: &Instance<'_>| instance.winner().map_or(0.0, |(_, cost)| cost);
    let instance = analysis
        .instances
        .iter()
        .filter(|instance| seeds(instance) > 1)
        .max_by(|a, b| hardness(a).total_cmp(&hardness(b)))?;
    let curves = curves(analysis, |engine| {
        let runs = instance.cell(engine).map_or(&[][..], |cell| analysis.runs(cell));
        cumulative(
            analysis,
            runs.iter().filter(|row| row.is_solved()).map(|row| analysis.metric.of(row)),
        )
    });
    let name = abridge(instance.row.instance.rsplit('/').next().unwrap_or_default());
    Some(distribution(
        analysis,
        &format!("Spread over {} seeds on {name}", seeds(instance)),
        "runs",
        curves,
        seeds(instance),
    ))
}

/// Median cost against the swept parameter or the size, for each family in which that varies; and
/// against size over all instances, where each family has one size.
pub(super) fn growth(analysis: &Analysis<'_>) -> Vec<Canvas> {
    let families = analysis.families.iter().zip(analysis.by_family());
    let mut charts: Vec<Canvas> = families
        .filter_map(|(name, instances)| growth_of(analysis, name, &instances))
        .take(MAX_GROWTH_CHARTS)
        .collect();
    if charts.is_empty() {
        charts.extend(growth_of(
            analysis,
            "all families",
            &analysis.instances.iter().collect::<Vec<_>>(),
        ));
    }
    charts
}

/// The size of the smallest tree refutation for n holes lies between these.
fn pigeonhole_bounds(holes: impl Iterator<Item = f64> + Clone) -> [Curve; 2] {
    let curve = |name: &str, bound: fn(f64) -> f64| Curve {
        name: name.to_owned(),
        style: Style::REFERENCE,
        points: holes.clone().filter(|&n| n <= 20.0).map(|n| (n, bound(n))).collect(),
    };
    let upper = |n: f64| 6.0 * (1..=n as u32 + 1).map(f64::from).product::<f64>();
    [curve("6(n+1)!, upper line", upper), curve("2ⁿ, lower line", f64::exp2)]
}

fn growth_of(analysis: &Analysis<'_>, name: &str, instances: &[&Instance<'_>]) -> Option<Canvas> {
    fn swept<'a>(instance: &Instance<'a>) -> Option<(&'a str, f64)> {
        let (option, value) = instance.row.parameter.as_deref()?.split_once('=')?;
        Some((option, value.parse().ok().filter(|value: &f64| (0.0..1e15).contains(value))?))
    }
    let option = swept(instances.first()?)
        .map(|(option, _)| option)
        .filter(|_| instances.iter().all(|instance| swept(instance).is_some()));
    // The bits of a number that is not negative sort as it does.
    let mut groups: BTreeMap<u64, Vec<&Instance<'_>>> = BTreeMap::new();
    for instance in instances {
        let position =
            option.and(swept(instance)).map_or(instance.row.variables as f64, |(_, value)| value);
        groups.entry(position.to_bits()).or_default().push(instance);
    }
    if groups.len() < if option.is_some() { 2 } else { 3 } {
        return None;
    }
    let mut curves = curves(analysis, |engine| {
        let cost = |instance: &&Instance<'_>| {
            instance.cell(engine).and_then(|cell| cell.cost).unwrap_or(f64::INFINITY)
        };
        let point = |(&position, group): (&u64, &Vec<&Instance<'_>>)| {
            Some((
                f64::from_bits(position),
                median(group.iter().map(cost).collect())?.max(analysis.metric.floor()),
            ))
        };
        groups.iter().filter_map(point).collect()
    });
    if (option, analysis.metric) == (Some("holes"), crate::Metric::Lemmas) {
        curves.extend(pigeonhole_bounds(groups.keys().map(|&bits| f64::from_bits(bits))));
    }
    let x = Axis::linear(
        &abridge(option.unwrap_or("variables")),
        groups.keys().map(|&bits| f64::from_bits(bits)),
    );
    let y = Axis::log(
        &format!("median {}", analysis.metric.label()),
        all_points(&curves).map(|point| point.1),
    );
    Some(draw(&format!("Growth on {}", abridge(name)), x, y, &curves, false))
}
