//! What a validation has shown, as a table and in words.

use satderby_core::{distinct, spec_label};
use satderby_formats::printable;
use satderby_formats::typeset::{TextTable, count};
use satderby_portfolio::learned::FEATURES;

use crate::Validation;
use crate::validation::{Choice, Saving};

/// So many features are named.
const NAMED_FEATURES: usize = 3;
/// A feature's values are cut at so many quantiles to find where the best engine changes.
const CUTS: usize = 40;

fn percent(share: f64) -> String {
    // Adding zero makes 0% of -0%.
    format!("{}%", (100.0 * share).round() + 0.0)
}

/// With the fewest digits that lie from `low` to below `high`.
fn between(low: f32, high: f32) -> f32 {
    let rounded = |digits: usize| format!("{:.digits$e}", low.midpoint(high)).parse::<f32>().ok();
    (0..8).filter_map(rounded).find(|value| (low..high).contains(value)).unwrap_or(low)
}

impl Validation<'_> {
    fn label(&self, engine: usize) -> &str {
        spec_label(self.scenario.costs.engines[engine])
    }

    /// Each with its name. The virtual best is the last.
    pub(crate) fn choices(&self) -> [(String, Choice); 4] {
        [
            ("learned schedules".to_owned(), |trial| trial.learned),
            ("best fixed schedule".to_owned(), |trial| trial.fixed),
            (format!("best engine: {}", self.label(self.best_engine)), |trial| trial.single),
            ("virtual best".to_owned(), |trial| trial.virtual_best),
        ]
    }

    fn score(&self) -> String {
        format!("PAR-{}", self.scenario.penalty)
    }

    pub(crate) fn conditions(&self) -> String {
        let costs = &self.scenario.costs;
        format!(
            "Cross-validation: {}, {}{}, {}, limit {}",
            count(self.trials.len(), "instance"),
            count(self.folds.all().len(), "fold"),
            if self.folds.is_by_family { " of whole families" } else { "" },
            costs.metric.name(),
            costs.metric.fitting(costs.limit)
        )
    }

    pub(crate) fn charge(&self) -> String {
        match satderby_stats::mean(self.scenario.features.seconds.iter().flatten().copied()) {
            Some(mean) => {
                let mean = self.scenario.costs.metric.fitting(mean);
                format!(
                    "The learned schedules pay for their features: {mean} an instance, as a mean."
                )
            }
            None => "The cost of the features is not known, so they count as free.".to_owned(),
        }
    }

    fn table(&self) -> TextTable {
        let (single, best) = (self.total(|it| it.single), self.total(|it| it.virtual_best));
        let row = |(name, choice): (String, Choice)| {
            let solved = self.trials.iter().filter(|trial| choice(trial).is_solved).count();
            let total = self.total(choice);
            let closed = (single > best).then(|| percent((single - total) / (single - best)));
            let total = format!("{total:.*}", if total < 100.0 { 3 } else { 0 });
            vec![name, solved.to_string(), total, closed.unwrap_or_default()]
        };
        let header = ["choice", "solved", &format!("{} (s)", self.score()), "gap closed"];
        TextTable::new(
            self.conditions(),
            header.map(String::from).into(),
            self.choices().map(row).into(),
        )
    }

    fn saving_in_words(
        &self,
        other: &str,
        Saving { share, interval: (low, high) }: Saving,
    ) -> String {
        let change = |saved: f64| format!("{:+}%", (-100.0 * saved).round() + 0.0);
        let ([share, low, high], score) = ([share, high, low].map(change), self.score());
        format!(
            "Against the {other}, they change {score} by {share} (95% interval {low} to {high})."
        )
    }

    /// The cut in the values of `feature` that gains most if each side has its own best engine.
    fn best_cut(&self, feature: usize) -> Option<String> {
        let scenario = &self.scenario;
        let valued = scenario
            .instances()
            .filter_map(|at| Some((scenario.features.values[at][feature]?, at)));
        let mut valued = Vec::from_iter(valued);
        valued.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (values, instances): (Vec<f32>, Vec<usize>) = valued.into_iter().unzip();
        let quantile = |part: usize| {
            let value = values.get(part * values.len() / CUTS)?;
            Some(values.partition_point(|other| other <= value)).filter(|&cut| cut < values.len())
        };
        let side = |instances: &[usize]| {
            let engine = scenario.best_engine(instances);
            (instances.iter().map(|&at| scenario.cost_alone(at, engine).par).sum::<f64>(), engine)
        };
        let cuts = distinct((0..CUTS).filter_map(quantile)).into_iter();
        let (cut, below, above) = cuts
            .map(|cut| (cut, side(&instances[..cut]), side(&instances[cut..])))
            .filter(|(_, below, above)| below.1 != above.1)
            .min_by(|a, b| (a.1.0 + a.2.0).total_cmp(&(b.1.0 + b.2.0)))?;
        let (value, [below, above]) = (between(values[cut - 1], values[cut]), [below.1, above.1]);
        Some(format!(
            " Up to {value} the best engine is {}, and above it {}.",
            self.label(below),
            self.label(above)
        ))
    }

    fn telling_features(&self) -> Vec<String> {
        let importance = &self.fit.importance;
        let mut order = Vec::from_iter((0..importance.len()).filter(|&at| importance[at] > 0.0));
        order.sort_by(|&a, &b| importance[b].total_cmp(&importance[a]));
        let line = |feature: usize| {
            let name = &self.scenario.features.names[feature];
            let meaning = FEATURES.iter().find(|own| own.name == name).map(|own| own.meaning);
            format!(
                "- {name} ({}){}.{}",
                percent(importance[feature]),
                meaning.map_or(String::new(), |meaning| format!(", {meaning}")),
                self.best_cut(feature).unwrap_or_default()
            )
        };
        order.into_iter().take(NAMED_FEATURES).map(line).collect()
    }

    /// Whether `satderby solve` can compute what the model asks.
    pub fn can_solve(&self) -> bool {
        self.fit.selector.features.iter().all(|name| FEATURES.iter().any(|own| own.name == name))
    }

    /// The specs of the engines that the model names.
    pub fn engines(&self) -> impl Iterator<Item = &str> {
        self.fit.selector.engines.iter().map(|member| &*member.spec)
    }

    /// The table, and what it comes to.
    pub fn summary(&self) -> String {
        let mut lines = vec![
            self.charge(),
            self.saving_in_words("best engine", self.saving(|trial| trial.single)),
            self.saving_in_words("best fixed schedule", self.saving(|trial| trial.fixed)),
            String::new(),
        ];
        if self.has_sure_gain() {
            lines.push(
                "The gain is sure, so the model goes by the features. These mattered most:".into(),
            );
            lines.extend(self.telling_features());
        } else {
            lines.push("There is no sure gain, so the model is the best fixed schedule:".into());
            let metric = self.scenario.costs.metric;
            let run = |(spec, seconds): &(String, f64)| {
                format!("- {} for {}", spec_label(spec), metric.fitting(*seconds))
            };
            lines.extend(self.fit.selector.schedule.iter().map(run));
        }
        let lines: String = lines.iter().map(|line| printable(line) + "\n").collect();
        format!("{}\n{lines}", self.table().to_text())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Folding;
    use crate::testing::{dataset, scenario};

    #[test]
    fn the_summary_has_the_figures_and_says_where_the_best_engine_changes() {
        let dataset = dataset(40, |at| [(at < 16).then_some(70.0), (at >= 16).then_some(70.0)]);
        let scenario =
            scenario(&dataset, |at| [Some(if at < 16 { 1.0 } else { 9.0 } + at as f32 / 99.0)]);
        let summary = Validation::new(scenario, &Folding::Even(4), &|_, _| {}).unwrap().summary();
        let summary = Vec::from_iter(summary.split_whitespace()).join(" ");
        for part in [
            "learned schedules 40 2800 100%",
            "best engine: e1 24 4880 0%",
            "so they count as free",
            "Against the best engine, they change PAR-2 by -43%",
            "- x0 (100%). Up to 5 the best engine is e0, and above it e1.",
        ] {
            assert!(summary.contains(part), "{part}: {summary}");
        }
    }

    #[test]
    fn a_cut_is_a_round_number_that_parts_the_same_values() {
        assert_eq!(
            [between(0.91, 0.97), between(1.0, 2.0), between(12.0, 480.0)],
            [0.94, 1.5, 200.0]
        );
    }
}
