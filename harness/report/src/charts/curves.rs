//! Charts with a curve for each engine.

use super::Subject;
use super::axes::{Axis, Frame};
use super::canvas::{Canvas, Point};
use super::labels::abridge;
use super::style::{Legend, Style};
use crate::analysis::{Analysis, Instance};
use crate::standings::VIRTUAL_BEST;

const SIZE: Point = (640.0, 440.0);
const MARKERS_PER_CURVE: f64 = 7.0;

pub(super) struct Curve {
    pub(super) name: String,
    pub(super) style: Style,
    /// Nothing is drawn between one stretch and the next.
    pub(super) stretches: Vec<Vec<Point>>,
}

/// A curve for each engine, best first.
pub(super) fn curves(
    subject: &Subject<'_>,
    stretches: impl Fn(usize) -> Vec<Vec<Point>>,
) -> Vec<Curve> {
    let curve = |&engine: &usize| Curve {
        name: subject.engines[engine].clone(),
        style: Style::nth(engine),
        stretches: stretches(engine),
    };
    subject.shown.iter().map(curve).collect()
}

pub(super) fn all_points(curves: &[Curve]) -> impl Iterator<Item = Point> + Clone {
    curves.iter().flat_map(|curve| curve.stretches.iter().flatten().copied())
}

pub(super) fn draw(title: &str, x: Axis, y: Axis, curves: &[Curve], has_steps: bool) -> Canvas {
    let legend = Legend::new(curves.iter().map(|curve| (&*curve.name, curve.style)));
    let mut frame = Frame::new(title, x, y, SIZE, &legend, true);
    // The best is drawn last, on top.
    for (rank, curve) in curves.iter().enumerate().rev() {
        for stretch in &curve.stretches {
            let stagger = rank as f64 / curves.len() as f64;
            draw_stretch(&mut frame, stretch, curve.style, stagger, has_steps);
        }
    }
    frame.canvas
}

/// `stagger`, from 0 to 1, shifts the markers, so that those of close curves do not pile up.
fn draw_stretch(frame: &mut Frame, stretch: &[Point], style: Style, stagger: f64, has_steps: bool) {
    let mut points: Vec<Point> = stretch.iter().map(|&point| frame.place(point)).collect();
    let last = points.last().copied();
    points.dedup_by(|a, b| (a.0 - b.0).abs() + (a.1 - b.1).abs() < 2.0 && Some(*a) != last);
    let mut path = points.clone();
    if has_steps {
        let right = frame.place((frame.x.high, 0.0)).0;
        let next_xs = points.iter().skip(1).map(|point| point.0).chain([right]);
        path = points
            .iter()
            .zip(next_xs)
            .flat_map(|(&point, next_x)| [point, (next_x, point.1)])
            .collect();
    }
    frame.canvas.line(path, style.colour, 1.5);
    let stride = if points.len() <= 16 {
        1
    } else {
        (points.len() as f64 / MARKERS_PER_CURVE).ceil() as usize
    };
    let marked = points.iter().skip((stagger * stride as f64) as usize).step_by(stride);
    for &point in marked.chain(points.last()) {
        style.mark(&mut frame.canvas, point, 4.0);
    }
}

/// One stretch of `(cost, how many are at most that)`, with `each` for each of `costs`.
fn cumulative(
    analysis: &Analysis<'_>,
    costs: impl Iterator<Item = f64>,
    each: f64,
) -> Vec<Vec<Point>> {
    let mut costs: Vec<f64> = costs.map(|cost| cost.max(analysis.metric.floor())).collect();
    costs.sort_by(f64::total_cmp);
    vec![costs.into_iter().zip((1..).map(|count| each * f64::from(count))).collect()]
}

fn solved_curves(subject: &Subject<'_>, each: f64) -> Vec<Curve> {
    let (analysis, instances) = (subject.analysis, &subject.analysis.instances);
    let mut curves = curves(subject, |engine| {
        cumulative(analysis, instances.iter().filter_map(|instance| instance.cost(engine)), each)
    });
    if curves.len() > 1 {
        let stretches =
            cumulative(analysis, instances.iter().filter_map(Instance::best_cost), each);
        curves.push(Curve { name: VIRTUAL_BEST.to_owned(), style: Style::REFERENCE, stretches });
    }
    curves
}

fn cost_axis(analysis: &Analysis<'_>, curves: &[Curve]) -> Axis {
    Axis::log(analysis.metric.label(), all_points(curves).map(|point| point.0))
}

pub(super) fn cactus(subject: &Subject<'_>) -> Canvas {
    let mut curves = solved_curves(subject, 1.0);
    let y = cost_axis(subject.analysis, &curves);
    for point in curves.iter_mut().flat_map(|curve| &mut curve.stretches).flatten() {
        *point = (point.1, point.0);
    }
    let x = Axis::linear("instances solved", [0.0, subject.analysis.instances.len() as f64]);
    draw("Cost of each solved instance, cheapest first", x, y, &curves, false)
}

/// Draws curves of `(cost, percentage)`.
fn distribution(analysis: &Analysis<'_>, title: &str, what: &str, curves: &[Curve]) -> Canvas {
    let y = Axis::linear(&format!("{what} solved (%)"), [0.0, 100.0]);
    draw(title, cost_axis(analysis, curves), y, curves, true)
}

pub(super) fn cdf(subject: &Subject<'_>) -> Canvas {
    let curves = solved_curves(subject, 100.0 / subject.analysis.instances.len() as f64);
    distribution(subject.analysis, "Share of instances solved within a cost", "instances", &curves)
}

/// The run-time distribution over seeds, on the instance that is hardest for the best engine among
/// those that some run solves. `None` if there is only one seed.
pub(super) fn seeds(subject: &Subject<'_>) -> Option<Canvas> {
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
    let curves = curves(subject, |engine| {
        let runs = analysis.runs(&instance.cells[engine]);
        let costs = runs.iter().filter_map(|row| analysis.scoring.cost(row));
        cumulative(analysis, costs, 100.0 / runs.len() as f64)
    });
    let name = abridge(satderby_formats::names::file_name(&instance.row.instance));
    let title = format!("Spread over {} seeds on {name}", seeds(instance));
    Some(distribution(analysis, &title, "runs", &curves))
}
