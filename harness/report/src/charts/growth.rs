//! Median cost against the size of the instances or a swept parameter, and the satisfiable share
//! against such a parameter.

use std::collections::BTreeMap;

use satderby_core::Answer;
use satderby_results::Measure;
use satderby_stats::median;

use super::Subject;
use super::axes::Axis;
use super::canvas::Point;
use super::curves::by_engine;
use super::labels::abridge;
use super::plot::{Join, Mark, Plot, Series, all_points};
use super::style::Style;
use crate::Quantity;
use crate::analysis::Instance;

const MAX_CHARTS: usize = 8;
/// No engine finds a tree refutation for more, and the upper bound would flatten all other curves.
const MAX_BOUNDED_HOLES: f64 = 12.0;

/// A chart for each family in which the parameter or the size varies, and for each series of
/// families that are named after their size, such as uf50, uf75 and uf100.
pub(super) fn charts(subject: &Subject<'_>) -> Vec<Plot> {
    let mut charts = Vec::new();
    let mut series: BTreeMap<(String, u64), Vec<_>> = BTreeMap::new();
    for (family, instances) in subject.analysis.by_family() {
        if let Some(chart) = chart(subject, &subject.families[family], &instances) {
            charts.push(chart);
        } else if let Some(key) = series_key(subject.analysis.families[family], &instances) {
            series.entry(key).or_default().push((family, instances));
        }
    }
    for families in series.into_values() {
        let (first, last) = (families[0].0, families[families.len() - 1].0);
        let name = format!("{} to {}", subject.families[first], subject.families[last]);
        let instances: Vec<&Instance<'_>> = families.into_iter().flat_map(|(_, all)| all).collect();
        charts.extend(chart(subject, &name, &instances));
    }
    let total = charts.len();
    charts.truncate(MAX_CHARTS);
    if let Some(last) = charts.last_mut().filter(|_| total > MAX_CHARTS) {
        last.footnotes.push(format!(
            "This is the last of {MAX_CHARTS} growth charts; --family gives the other {}.",
            total - MAX_CHARTS
        ));
    }
    charts
}

/// What the families of a series share: the name without its numbers, and the ratio of their size
/// to the first of those numbers.
fn series_key(name: &str, instances: &[&Instance<'_>]) -> Option<(String, u64)> {
    let size = instances[0].row.measured(Measure::Variables)? as u64;
    let mut numbers = name.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let number: u64 = numbers.next()?.parse().ok().filter(|&number| number > 1)?;
    let is_sized = size.is_multiple_of(number)
        && instances.iter().all(|instance| instance.row.variables == size);
    is_sized.then(|| (name.replace(|c: char| c.is_ascii_digit(), ""), size / number))
}

/// The size of the smallest tree refutation for n holes lies between these.
fn pigeonhole_bounds(holes: impl Iterator<Item = f64> + Clone) -> [Series; 2] {
    let curve = |name: &str, bound: fn(f64) -> f64| {
        let bounded = holes.clone().filter(|&n| n <= MAX_BOUNDED_HOLES);
        Series::new(name, Style::REFERENCE, bounded.map(|n| Mark::new((n, bound(n)))).collect())
    };
    let upper = |n: f64| 6.0 * (1..=n as u32 + 1).map(f64::from).product::<f64>();
    [curve("6(n+1)!, upper line", upper), curve("2ⁿ, lower line", f64::exp2)]
}

/// The runs of points that have no gap between them.
fn stretches(points: &[Option<Point>]) -> Vec<Vec<Point>> {
    let runs = points.split(Option::is_none).filter(|run| !run.is_empty());
    runs.map(|run| run.iter().flatten().copied().collect()).collect()
}

fn swept<'a>(instance: &Instance<'a>) -> Option<(&'a str, f64)> {
    let (option, value) = instance.row.parameter.as_deref()?.split_once('=')?;
    Some((option, value.parse().ok().filter(|value: &f64| (0.0..1e15).contains(value))?))
}

/// Instances by their place on the axis across.
struct Sweep<'a> {
    /// The generator's option that they vary. If there is none, they are placed by their variables.
    option: Option<&'a str>,
    /// In ascending order.
    groups: Vec<(f64, Vec<&'a Instance<'a>>)>,
}

impl<'a> Sweep<'a> {
    /// `None` if there are too few places for a curve.
    fn of(instances: &[&'a Instance<'a>]) -> Option<Self> {
        let option_of = |instance: &&Instance<'a>| Some(swept(instance)?.0);
        let option = option_of(instances.first()?)
            .filter(|&option| instances.iter().all(|instance| option_of(instance) == Some(option)));
        // The bits of a number that is not negative sort as it does.
        let mut groups: BTreeMap<u64, Vec<_>> = BTreeMap::new();
        for &instance in instances {
            let position = match option {
                Some(_) => swept(instance)?.1,
                None => instance.row.measured(Measure::Variables)?,
            };
            groups.entry(position.to_bits()).or_default().push(instance);
        }
        let groups =
            Vec::from_iter(groups.into_iter().map(|(bits, all)| (f64::from_bits(bits), all)));
        (groups.len() >= if option.is_some() { 2 } else { 3 }).then_some(Self { option, groups })
    }

    fn has(&self, answer: Option<Answer>) -> bool {
        self.groups.iter().flat_map(|(_, group)| group).any(|instance| instance.answer == answer)
    }

    /// At each place, the percentage of instances that have one of `answers`.
    fn share(&self, answers: &[Option<Answer>]) -> Vec<Mark> {
        let mark = |(position, group): &(f64, Vec<&Instance<'_>>)| {
            let count = group.iter().filter(|instance| answers.contains(&instance.answer)).count();
            Mark::new((*position, 100.0 * count as f64 / group.len() as f64))
        };
        self.groups.iter().map(mark).collect()
    }
}

/// The phase transition, with a curve for each family. `None` unless a sweep has both answers.
///
/// Undecided instances are not left out, as that would favour the answer that is easier to find. They
/// get a second curve, and the true share lies between the two.
pub(super) fn satisfiable(subject: &Subject<'_>) -> Option<Plot> {
    let families = subject.analysis.by_family();
    let sweeps = families.iter().filter_map(|(family, all)| Some((*family, Sweep::of(all)?)));
    let sweeps: Vec<_> = sweeps.filter(|(_, sweep)| sweep.option.is_some()).collect();
    let (sat, unsat) = (Some(Answer::Sat), Some(Answer::Unsat));
    let mixed = || sweeps.iter().filter(|(_, sweep)| sweep.has(sat) && sweep.has(unsat));
    let option = mixed().next()?.1.option;
    let shown = || sweeps.iter().filter(|(_, sweep)| sweep.option == option);
    let mut curves = Vec::new();
    for (number, (family, sweep)) in shown().enumerate() {
        let (name, style) = (&subject.families[*family], Style::nth(number));
        let (least, most) = (sweep.share(&[sat]), sweep.share(&[sat, None]));
        if sweep.has(None) {
            curves.push(Series::new(&format!("{name}, at least"), style, least));
            let style = Style { is_hollow: true, ..style.dashed(1) };
            curves.push(Series::new(&format!("{name}, at most"), style, most));
        } else {
            curves.push(Series::new(name, style, least));
        }
    }
    let x = Axis::linear(&abridge(option?), all_points(&curves).map(|point| point.0));
    let y = Axis::linear("satisfiable (%)", [0.0, 100.0]);
    let mut plot = Plot::new("Share of satisfiable instances", x, y, curves, Join::Lines);
    let instances = || shown().flat_map(|(_, sweep)| &sweep.groups).flat_map(|(_, group)| group);
    let undecided = instances().filter(|instance| instance.answer.is_none()).count();
    if undecided > 0 {
        plot.footnotes.push(format!(
            "Undecided: {undecided} of {} instances, so their family's share lies between two curves.",
            instances().count()
        ));
    }
    if mixed().any(|(_, sweep)| sweep.option != option) {
        plot.footnotes.push("Some families sweep another option; --family gives them.".to_owned());
    }
    Some(plot)
}

fn chart(subject: &Subject<'_>, name: &str, instances: &[&Instance<'_>]) -> Option<Plot> {
    let (metric, Sweep { option, groups }) = (subject.analysis.metric, Sweep::of(instances)?);
    let positions = groups.iter().map(|&(position, _)| position);
    let mut curves = by_engine(subject, |engine| {
        let point = |(position, group): &(f64, Vec<&Instance<'_>>)| {
            let cost = median(group.iter().map(|instance| instance.cost(engine)))?;
            Some((*position, cost.max(subject.analysis.floor())))
        };
        let points: Vec<_> = groups.iter().map(point).collect();
        let marks = |stretch: Vec<Point>| stretch.into_iter().map(Mark::new).collect();
        stretches(&points).into_iter().map(marks).collect()
    });
    let has_gaps = all_points(&curves).count() < curves.len() * groups.len();
    if (option, metric) == (Some("holes"), Quantity::LEMMAS) {
        curves.extend(pigeonhole_bounds(positions.clone()));
    }
    let x = Axis::linear(&abridge(option.unwrap_or("variables")), positions);
    let y =
        Axis::log(&format!("median {}", metric.label()), all_points(&curves).map(|point| point.1));
    let mut plot = Plot::new(&format!("Growth on {name}"), x, y, curves, Join::Lines);
    if has_gaps {
        plot.footnotes.push(
            "A curve has no point where half or more of the instances are unsolved.".to_owned(),
        );
    }
    Some(plot)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_breaks_where_it_has_no_point() {
        let (a, b, c) = ((1.0, 1.0), (2.0, 1.0), (4.0, 1.0));
        assert_eq!(stretches(&[Some(a), Some(b), None, Some(c), None]), [vec![a, b], vec![c]]);
    }
}
