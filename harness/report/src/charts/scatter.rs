//! The scatter plot: two engines against each other, or a lone engine against size.

use satderby_core::Answer;
use satderby_results::Measure;

use super::Subject;
use super::axes::Axis;
use super::canvas::Point;
use super::plot::{Guide, Join, Mark, Plot, Series};
use super::style::Style;
use crate::analysis::Instance;

const ANSWERS: [(Option<Answer>, &str); 3] =
    [(Some(Answer::Sat), "satisfiable"), (Some(Answer::Unsat), "unsatisfiable"), (None, "unknown")];
const UNSOLVED: &str = "unsolved";

/// Of the first two of `engines`.
pub(super) fn scatter(subject: &Subject<'_>, engines: &[usize]) -> Plot {
    let analysis = subject.analysis;
    let (first, second) = (engines.first().copied(), engines.get(1).copied());
    let cost = |instance: &Instance<'_>, engine: Option<usize>| {
        Some(instance.cost(engine?)?.max(analysis.floor()))
    };
    let costs = || {
        analysis
            .instances
            .iter()
            .flat_map(|instance| [cost(instance, first), cost(instance, second)])
            .flatten()
    };
    // Unsolved runs lie on an edge beyond the limit, where there are any.
    let has_unsolved = costs().count() < analysis.instances.len() * engines.len().min(2);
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
    let series = |(index, (answer, name))| {
        let instances = analysis.instances.iter().filter(|instance| instance.answer == answer);
        let marks = instances.filter_map(place).map(Mark::new);
        Some(Series::new(name, Style::nth(index), marks.collect()))
            .filter(|series| !series.stretches[0].is_empty())
    };
    let mut plot =
        Plot::new(title, x, y, (0..).zip(ANSWERS).filter_map(series).collect(), Join::None);
    plot.size = (520.0, 520.0);
    plot.guides.extend(second.map(|_| Guide::Diagonal));
    if has_unsolved {
        plot.guides.push(Guide::Level(edge, UNSOLVED.to_owned()));
        plot.guides.extend(second.map(|_| Guide::Upright(edge, UNSOLVED.to_owned())));
    }
    let unplaced = analysis.instances.iter().filter(|instance| place(instance).is_none()).count();
    if unplaced > 0 {
        plot.footnotes.push(format!("Left out for their unknown size: {unplaced} instances."));
    }
    plot
}
