//! Which of the textbook's lessons do the runs on the starter set bear out?

use satderby_instances::{Contest, LESSONS};
use satderby_results::Manifest;
use satderby_stats::mean;

use crate::Quantity;
use crate::analysis::{Analysis, Instance};
use crate::quantity::short;

/// A smaller factor between two costs could be noise or luck.
const MARGIN: f64 = 2.0;

/// What the runs took on average, solved or not. `None` if the engine did not really try.
fn spent(
    analysis: &Analysis<'_>,
    instance: &Instance<'_>,
    engine: usize,
    metric: Quantity,
) -> Option<f64> {
    let cell = instance.cell(engine).filter(|cell| !cell.is_declined)?;
    let costs = analysis.runs(cell).iter().map(|row| metric.of(row).filter(|_| !row.was_skipped()));
    mean(costs.collect::<Option<Vec<f64>>>()?)
}

/// The figures by which the first of `specs` solves no fewer than the second, at a far lower cost.
fn beats(analysis: &Analysis<'_>, family: &[&Instance<'_>], specs: [&str; 2]) -> Option<String> {
    let metric = analysis.metric;
    let [winner, loser] = specs.map(|spec| {
        let engine = analysis.engine(spec)?;
        let solved = family.iter().filter(|instance| instance.cost(engine).is_some()).count();
        let costs = family.iter().map(|instance| spent(analysis, instance, engine, metric));
        Some((analysis.labels[engine], solved, costs.sum::<Option<f64>>()?))
    });
    let ((winner, solved, cost), (loser, its_solved, its_cost)) = (winner?, loser?);
    (solved >= its_solved.max(1) && MARGIN * cost < its_cost).then(|| {
        let (all, cost, its_cost) = (family.len(), metric.fitting(cost), metric.fitting(its_cost));
        format!("{winner} solves {solved} of {all} in {cost}, {loser} {its_solved} in {its_cost}")
    })
}

/// The figures by which the work of `spec` keeps step with the clauses. They are in ticks, as times of
/// some microseconds are mostly start-up.
fn linear(analysis: &Analysis<'_>, family: &[&Instance<'_>], spec: &str) -> Option<String> {
    let engine = analysis.engine(spec)?;
    let small = family.iter().min_by_key(|instance| instance.row.clauses)?;
    let large = family.iter().max_by_key(|instance| instance.row.clauses)?;
    let ticks = |instance: &Instance<'_>| {
        instance.cost(engine).and(spent(analysis, instance, engine, Quantity::TICKS))
    };
    let size = large.row.clauses as f64 / small.row.clauses as f64;
    let (work, name) = (ticks(large)? / ticks(small)?, analysis.labels[engine]);
    // Over a narrower range, quadratic growth would pass too.
    (size > MARGIN * MARGIN && work < MARGIN * size).then(|| {
        format!("{} times the clauses take {name} {} times the ticks", short(size), short(work))
    })
}

/// A sentence for each, with its figures.
pub(super) fn all(analysis: &Analysis<'_>) -> Vec<String> {
    let is_starter =
        |manifest: &Manifest| manifest.experiment.sets.is_empty() && manifest.imported.is_none();
    let is_effort = analysis.metric.is_time() || analysis.metric == Quantity::TICKS;
    if !is_effort || !analysis.dataset.manifests.iter().any(is_starter) {
        return Vec::new();
    }
    let families = analysis.by_family();
    let sentence = |&(lesson, name, contest): &(&str, &str, Contest)| {
        let (_, family) = families.iter().find(|(family, _)| analysis.families[*family] == name)?;
        let figures = match contest {
            Contest::Beats(winner, loser) => beats(analysis, family, [winner, loser]),
            Contest::Linear(spec) => linear(analysis, family, spec),
        };
        Some(format!("{lesson}: on {name}, {}.", figures?))
    };
    LESSONS.iter().filter_map(sentence).collect()
}

#[cfg(test)]
mod tests {
    use satderby_check::Status;

    use super::super::tests::dataset;
    use super::*;
    use crate::Dataset;

    fn on(family: &str, engines: &[(&str, Vec<f64>)]) -> Dataset {
        let mut dataset = dataset(engines);
        for row in &mut dataset.rows {
            row.family = family.into();
        }
        dataset
    }

    fn lessons(dataset: &Dataset) -> Vec<String> {
        all(&Analysis::new(dataset, Quantity::WALL))
    }

    #[test]
    fn a_win_is_told_only_if_it_is_wide_and_on_the_starter_set() {
        let race = |dpll: [f64; 2], table: [f64; 2]| {
            on("random-small", &[("dpll", dpll.into()), ("truth-table", table.into())])
        };
        let wide = race([0.25, 0.25], [2.0, 99.0]);
        assert_eq!(
            lessons(&wide),
            [
                "Truth tables blow up: on random-small, dpll solves 2 of 2 in 500 ms, truth-table 1 in 12.0 s."
            ]
        );
        let (mut declined, mut other_set) = (wide.clone(), wide);
        declined.rows[3].status = Status::Declined;
        other_set.manifests[0].experiment.sets.push("mine".to_owned());
        let (narrow, reversed) = (race([1.0, 1.0], [1.5, 2.0]), race([9.0, 9.0], [1.0, 1.0]));
        for dataset in [narrow, reversed, declined, other_set] {
            assert_eq!(lessons(&dataset), [""; 0], "{:?}", dataset.rows);
        }
    }

    #[test]
    fn quadratic_work_is_not_called_linear() {
        for (ticks, count) in [(1_100, 1), (10_000, 0)] {
            let mut dataset = on("horn", &[("horn", vec![1.0, 1.0])]);
            for (row, size) in dataset.rows.iter_mut().zip([(10, 100), (100, ticks)]) {
                (row.clauses, row.stats.ticks) = size;
            }
            assert_eq!(lessons(&dataset).len(), count);
        }
    }
}
