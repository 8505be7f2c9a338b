//! Is one engine better than another? Paired by instance.

use rayon::prelude::*;
use satderby_formats::typeset::count;
use satderby_stats::{LEVEL, Ratio, SignedRank, holm};

use super::{interval_text, p_text};
use crate::Table;
use crate::analysis::{Analysis, Instance};
use crate::quantity::short;

/// Only so many of the best engines are compared. The correction still counts the pairs of all.
pub(crate) const MAX_COMPARED: usize = 40;

pub(crate) struct Pair {
    pub(crate) engines: [usize; 2],
    /// Of the second's cost to the first's. `None` if neither solves anything.
    pub(crate) ratio: Option<Ratio>,
    pub(crate) test: SignedRank,
    /// The test's p, corrected for the number of pairs.
    pub(crate) corrected: f64,
    /// For each, the instances that count and that it does not solve with every seed.
    pub(crate) unsolved: [usize; 2],
}

/// The logarithm of the second engine's cost over the first's, unless neither has solved the instance.
///
/// All that is known of an unsolved run is that it needs more than the limit, so it costs just that. It
/// then loses to every solved run, and a near miss is a small difference.
pub(super) fn log_ratio(
    analysis: &Analysis<'_>,
    instance: &Instance<'_>,
    engines: [usize; 2],
) -> Option<f64> {
    let outcomes = engines.map(|engine| instance.cells[engine].outcome);
    let [first, second] = outcomes.map(|outcome| outcome.capped.max(analysis.floor()));
    outcomes
        .iter()
        .any(|outcome| outcome.solved_runs > 0)
        .then(|| round_log(second.ln() - first.ln()))
}

/// Drops the last digits of a logarithm, so that equal ratios tie in a test on ranks, here and on the page.
pub(super) fn round_log(log: f64) -> f64 {
    const STEPS: f64 = (1u64 << 36) as f64;
    (log * STEPS).round_ties_even() / STEPS
}

impl Pair {
    fn new(analysis: &Analysis<'_>, engines: [usize; 2]) -> Self {
        let (mut logs, mut unsolved) = (Vec::new(), [0; 2]);
        for instance in &analysis.instances {
            let Some(log) = log_ratio(analysis, instance, engines) else { continue };
            logs.push(log);
            for (count, engine) in unsolved.iter_mut().zip(engines) {
                *count += usize::from(instance.cost(engine).is_none());
            }
        }
        let test = SignedRank::of(&logs);
        Self { engines, ratio: Ratio::of_logs(&logs), test, corrected: test.p, unsolved }
    }

    /// The better of the two, if the test is sure and the ratio points the same way.
    pub(crate) fn winner(&self) -> Option<usize> {
        let is_second_dearer = self.ratio?.mean > 1.0;
        let is_sure = self.corrected < LEVEL && (self.test.lean > 0.0) == is_second_dearer;
        is_sure.then(|| self.engines[usize::from(!is_second_dearer)])
    }

    /// The name and the unsolved instances of the cheaper engine and of the dearer, and the ratio that way.
    fn by_cost<'a>(&self, analysis: &Analysis<'a>) -> ([(&'a str, usize); 2], Option<Ratio>) {
        let [first, second] =
            [0, 1].map(|side| (analysis.labels[self.engines[side]], self.unsolved[side]));
        match self.ratio {
            Some(ratio) if ratio.mean < 1.0 => ([second, first], Some(ratio.inverse())),
            ratio => ([first, second], ratio),
        }
    }

    /// The dearer engine, and words such as `takes at least 2.31 times the wall time`.
    pub(super) fn factor<'a>(&self, analysis: &Analysis<'a>) -> Option<(&'a str, String)> {
        let ([(_, its_unsolved), (dearer, unsolved)], ratio) = self.by_cost(analysis);
        let bound = if unsolved > 0 && its_unsolved == 0 { "at least " } else { "" };
        let (mean, metric) = (short(ratio?.mean), analysis.metric.name());
        Some((dearer, format!("takes {bound}{mean} times the {metric}")))
    }

    pub(crate) fn sentence(&self, analysis: &Analysis<'_>) -> String {
        let ([(cheaper, its_unsolved), (dearer, unsolved)], ratio) = self.by_cost(analysis);
        let Some((ratio, (_, factor))) = ratio.zip(self.factor(analysis)) else {
            return format!("Neither {cheaper} nor {dearer} solves an instance.");
        };
        let claim = match self.winner() {
            Some(_) => format!("{cheaper} is better than {dearer}"),
            None => format!("These runs show no sure difference between {cheaper} and {dearer}"),
        };
        let interval = ratio
            .interval
            .map_or(String::new(), |_| format!("95% interval {}; ", interval_text(ratio)));
        let correction = match pair_count(analysis) {
            1 => String::new(),
            pairs => format!(", corrected for {pairs} pairs"),
        };
        let censoring = match its_unsolved + unsolved {
            0 => String::new(),
            _ => format!(
                " Unsolved runs count as the limit: {cheaper} has them on {its_unsolved} of these, {dearer} on {unsolved}."
            ),
        };
        format!(
            "{claim}, which {factor} ({interval}geometric mean over {}; signed-rank p = {}{correction}).{censoring}",
            count(ratio.count, "instance"),
            p_text(self.corrected),
        )
    }
}

fn pair_count(analysis: &Analysis<'_>) -> usize {
    analysis.engines.len() * analysis.engines.len().saturating_sub(1) / 2
}

/// Each pair once, in the order of the ranking.
pub(super) fn all(analysis: &Analysis<'_>) -> Vec<Pair> {
    let compared = analysis.best(MAX_COMPARED);
    let pairs =
        satderby_core::subsets(compared, 2).map(|pair| [pair[0], pair[1]]).collect::<Vec<_>>();
    let mut pairs: Vec<Pair> =
        pairs.into_par_iter().map(|pair| Pair::new(analysis, pair)).collect();
    let corrected =
        holm(&pairs.iter().map(|pair| pair.test.p).collect::<Vec<_>>(), pair_count(analysis));
    for (pair, corrected) in pairs.iter_mut().zip(corrected) {
        pair.corrected = corrected;
    }
    pairs
}

/// `pairs` are those of the first in the ranking.
pub(super) fn table(analysis: &Analysis<'_>, pairs: &[&Pair]) -> Option<Table> {
    let first = pairs.first()?.engines[0];
    let row = |pair: &&Pair| {
        let verdict = pair
            .winner()
            .map_or("not sure", |winner| if winner == first { "worse" } else { "better" });
        vec![
            analysis.labels[pair.engines[1]].to_owned(),
            pair.ratio.map_or(0, |ratio| ratio.count).to_string(),
            pair.ratio.map_or(String::new(), |ratio| short(ratio.mean)),
            pair.ratio.map_or(String::new(), interval_text),
            p_text(pair.corrected),
            verdict.to_owned(),
        ]
    };
    let header = ["engine", "instances", "ratio", "95% interval", "p, corrected", "it is"];
    let title = format!(
        "Pairs: {} as a ratio to that of {}",
        analysis.metric.name(),
        analysis.labels[first]
    );
    let cut = (analysis.engines.len() > MAX_COMPARED).then(|| {
        format!("Only the best {MAX_COMPARED} of {} engines are compared.", analysis.engines.len())
    });
    Some(
        Table::new(title, header.map(String::from).into(), pairs.iter().map(row).collect())
            .with_notes(cut.into_iter().collect()),
    )
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::super::tests::{LIMIT, dataset};
    use super::*;
    use crate::Quantity;

    /// Instances differ a thousandfold and runs twofold, and some take longer than the limit.
    fn claims(rng: &mut Rng, factors: &[f64], instances: usize) -> usize {
        let mut uniform = || rng.below(1 << 20) as f64 / f64::from(1 << 20);
        let hardness: Vec<f64> =
            (0..instances).map(|_| 2.0 * LIMIT / 1000f64.powf(uniform())).collect();
        let mut times = |factor: &f64| {
            hardness.iter().map(|time| time * factor * 4f64.powf(uniform() - 0.5)).collect()
        };
        let engines: Vec<(String, Vec<f64>)> =
            (0..).map(|index| format!("e{index}")).zip(factors.iter().map(&mut times)).collect();
        let dataset = dataset(&engines);
        all(&Analysis::new(&dataset, Quantity::WALL)).iter().filter_map(Pair::winner).count()
    }

    #[test]
    fn of_200_experiments_with_no_true_difference_at_most_7_percent_claim_one() {
        for (engines, instances) in [(2, 30), (2, 200), (6, 60)] {
            let mut rng = Rng::new(1);
            let claiming =
                (0..200).filter(|_| claims(&mut rng, &vec![1.0; engines], instances) > 0).count();
            assert!(claiming <= 14, "{claiming} with {engines} engines");
        }
    }

    #[test]
    fn a_difference_of_60_percent_is_nearly_always_found() {
        let mut rng = Rng::new(2);
        let found: usize = (0..50).map(|_| claims(&mut rng, &[1.0, 1.6], 40)).sum();
        assert!(found >= 47, "{found}");
    }

    #[test]
    fn a_timeout_costs_the_limit_and_two_tell_nothing() {
        let slow = [2.0, 2.0, 2.0, 2.0, 2.0, 99.0, 99.0];
        let dataset =
            dataset(&[("a", vec![1.0, 1.0, 1.0, 1.0, 1.0, LIMIT / 2.0, 99.0]), ("b", slow.into())]);
        let analysis = Analysis::new(&dataset, Quantity::WALL);
        assert_eq!(
            all(&analysis)[0].sentence(&analysis),
            "a is better than b, which takes at least 2.00 times the wall time (95% interval 2.00 to 2.00; \
             geometric mean over 6 instances; signed-rank p = 0.031). Unsolved runs count as the limit: \
             a has them on 0 of these, b on 1."
        );
    }
}
