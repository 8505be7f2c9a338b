//! The scatter plot: the two best engines against each other, or a lone engine against size.

use std::collections::HashSet;

use satderby_core::Answer;
use satderby_results::Measure;

use super::Subject;
use super::axes::{Axis, Frame};
use super::canvas::{Align, Canvas, Point};
use super::style::{GREY, Legend, Style};
use crate::analysis::Instance;

const ANSWERS: [(Option<Answer>, &str); 3] =
    [(Some(Answer::Sat), "satisfiable"), (Some(Answer::Unsat), "unsatisfiable"), (None, "unknown")];

pub(super) fn scatter(subject: &Subject<'_>) -> Canvas {
    let analysis = subject.analysis;
    let (first, second) = (analysis.ranking.first().copied(), analysis.ranking.get(1).copied());
    let cost = |instance: &Instance<'_>, engine: Option<usize>| {
        Some(instance.cost(engine?)?.max(analysis.metric.floor()))
    };
    let costs = || {
        analysis
            .instances
            .iter()
            .flat_map(|instance| [cost(instance, first), cost(instance, second)])
            .flatten()
    };
    // Unsolved runs lie on an edge beyond the limit, where there are any.
    let has_unsolved = costs().count() < analysis.instances.len() * analysis.ranking.len().min(2);
    let edge = 2.0 * costs().fold(analysis.limit, f64::max);
    let axis = |engine: Option<usize>| {
        let name = engine.map_or("", |engine| &subject.engines[engine]);
        Axis::log(
            &format!("{name}: {}", analysis.metric.label()),
            costs().chain(has_unsolved.then_some(edge)),
        )
    };
    let size = |instance: &Instance<'_>| Some(instance.row.measured(Measure::Clauses)?.max(1.0));
    let (title, x, y) = match second {
        Some(_) => ("The two best engines, instance by instance", axis(first), axis(second)),
        None => (
            "Cost against size",
            Axis::log("clauses", analysis.instances.iter().filter_map(size)),
            axis(first),
        ),
    };
    let place = |instance: &Instance<'_>| -> Option<Point> {
        let on_edge = |engine| cost(instance, engine).unwrap_or(edge);
        Some(match second {
            Some(_) => (on_edge(first), on_edge(second)),
            None => (size(instance)?, on_edge(first)),
        })
    };
    let present = (0..).zip(ANSWERS).filter(|(_, (answer, _))| {
        analysis.instances.iter().any(|instance| instance.answer == *answer)
    });
    let legend = Legend::new(present.clone().map(|(index, (_, name))| (name, Style::nth(index))));
    let mut frame = Frame::new(title, x, y, (520.0, 520.0), &legend, false);
    let (low, high) = (frame.y.low, frame.y.high);
    if second.is_some() {
        frame.guide((low, low), (high, high));
    }
    if has_unsolved {
        let left = frame.x.low;
        frame.guide((left, edge), (frame.x.high, edge));
        let (x, y) = frame.place((left, edge));
        frame.canvas.label("unsolved", (x + 6.0, y - 11.0), Align::Start).colour = GREY;
        if second.is_some() {
            frame.guide((edge, low), (edge, high));
            let (x, y) = frame.place((edge, low));
            let label = frame.canvas.label("unsolved", (x + 11.0, y - 6.0), Align::Start);
            label.colour = GREY;
            label.is_upright = true;
        }
    }
    for (index, (answer, _)) in present {
        // Marks that would cover each other are drawn once, which bounds the file's size.
        let mut taken = HashSet::new();
        let instances = analysis.instances.iter().filter(|instance| instance.answer == answer);
        for point in instances.filter_map(place) {
            let point = frame.place(point);
            if taken.insert(((point.0 / 3.0) as i32, (point.1 / 3.0) as i32)) {
                Style::nth(index).mark(&mut frame.canvas, point, 3.0);
            }
        }
    }
    let unplaced = analysis.instances.iter().filter(|instance| place(instance).is_none()).count();
    if unplaced > 0 {
        frame.canvas.footnote(&format!("Left out for their unknown size: {unplaced} instances."));
    }
    frame.canvas
}
