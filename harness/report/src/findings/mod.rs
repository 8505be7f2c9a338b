//! Answers to the usual questions about a set of runs, as sentences and tables.

mod effects;
mod lessons;
mod pairs;
mod portfolios;
pub(crate) mod scores;

use satderby_formats::typeset::count;
use satderby_stats::Ratio;

use crate::analysis::Analysis;
use crate::quantity::short;
use crate::standings::{scores, under_conditions};
use crate::{Dataset, Quantity, Table};
pub(crate) use effects::Effect;
pub(crate) use pairs::Pair;

pub(crate) const LESSONS_HEADING: &str = "What these runs show:";

pub(crate) struct Findings {
    pub(crate) pairs: Vec<Pair>,
    pub(crate) effects: Vec<Effect>,
    pub(crate) lessons: Vec<String>,
}

fn interval_text(ratio: Ratio) -> String {
    // The interval of two or three instances can be vast.
    let end = |end: f64| if end < 1e-3 { format!("{end:.0e}") } else { short(end) };
    ratio.interval.map_or(String::new(), |(low, high)| format!("{} to {}", end(low), end(high)))
}

fn p_text(p: f64) -> String {
    match p {
        0.1.. => format!("{p:.2}"),
        0.001.. => format!("{p:.3}"),
        // A smaller one has become 0 on the way.
        _ => format!("{:.0e}", p.max(1e-300)),
    }
}

impl Findings {
    pub(crate) fn new(analysis: &Analysis<'_>) -> Self {
        let pairs = if analysis.instances.is_empty() { Vec::new() } else { pairs::all(analysis) };
        Self { pairs, effects: effects::all(analysis), lessons: lessons::all(analysis) }
    }

    fn of_first(&self, analysis: &Analysis<'_>) -> Vec<&Pair> {
        self.pairs.iter().filter(|pair| pair.engines[0] == analysis.ranking[0]).collect()
    }

    /// A sentence on who leads the ranking, by how much and how surely, and one with the scores.
    pub(crate) fn headline(&self, analysis: &Analysis<'_>) -> Vec<String> {
        let instances: Vec<_> = analysis.instances.iter().collect();
        let (scores, _) = scores(analysis, &instances);
        let Some(&leader) = analysis.ranking.first().filter(|_| !instances.is_empty()) else {
            return vec!["Nothing is ranked.".to_owned()];
        };
        let standing =
            |engine: usize| (scores[engine].solved, analysis.metric.fitting(scores[engine].par2));
        let (first, (solved, par2)) = (analysis.labels[leader], standing(leader));
        let all = count(instances.len(), "instance");
        let score = format!("{first} solves {solved} of {all}, at a PAR-2 of {par2}.");
        let Some(pair) = self.pairs.first() else { return vec![score] };
        let Some((dearer, factor)) = pair.factor(analysis) else {
            return vec![pair.sentence(analysis)];
        };
        let (next, (solved, par2)) = (analysis.labels[pair.engines[1]], standing(pair.engines[1]));
        let claim = match pair.winner() {
            Some(winner) if winner == leader => {
                format!("{first} ranks first, and is surely better than the next")
            }
            Some(_) => format!(
                "{first} ranks first in total, but instance by instance {next} is surely better"
            ),
            None if standing(leader) == standing(pair.engines[1]) => {
                format!("{first} and {next} are level, with no sure difference")
            }
            None => format!("{first} ranks first, but its lead over {next} could be chance"),
        };
        let p = match pair.corrected {
            ..0.001 => "< 0.001".to_owned(),
            p => format!("= {}", p_text(p)),
        };
        vec![
            format!("{claim}: on a typical instance, {dearer} {factor} (p {p})."),
            format!("{score} {next} is next, with {solved} at {par2}."),
        ]
    }

    /// A sentence for each option, the one with the largest effect first.
    pub(crate) fn of_options(&self, analysis: &Analysis<'_>) -> Vec<String> {
        effects::sentences(analysis, &self.effects)
    }

    /// How surely the first is better than the second, and than the others.
    pub(crate) fn sentences(&self, analysis: &Analysis<'_>) -> Vec<String> {
        let pairs = self.of_first(analysis);
        let mut sentences = Vec::from_iter(pairs.first().map(|pair| pair.sentence(analysis)));
        if let [_, _, ..] = pairs[..] {
            let wins = |side: usize| {
                pairs.iter().filter(|pair| pair.winner() == Some(pair.engines[side])).count()
            };
            let losses = match wins(1) {
                0 => String::new(),
                losses => format!(", and surely worse than {losses}"),
            };
            let which = if pairs.len() + 1 == analysis.engines.len() { "other" } else { "next" };
            sentences.push(format!(
                "Instance by instance, {} is surely better than {} of the {which} {} engines{losses}.",
                analysis.labels[analysis.ranking[0]],
                wins(0),
                pairs.len()
            ));
        }
        sentences
    }

    pub(crate) fn tables(&self, analysis: &Analysis<'_>) -> Vec<Table> {
        let paired = pairs::table(analysis, &self.of_first(analysis));
        let paired = paired.map(|table| table.with_findings(self.sentences(analysis)));
        let effects = effects::tables(analysis, &self.effects);
        let tables = paired.into_iter().chain(effects).chain(portfolios::table(analysis));
        under_conditions(tables.collect(), analysis)
    }
}

/// What the paired test says of the two best engines of some runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The spec of the better one, if that is sure.
    pub winner: Option<String>,
    /// The ratio, its interval and the test, in words.
    pub sentence: String,
}

impl Verdict {
    /// `None` unless two engines have an instance in common.
    pub fn of(dataset: &Dataset, metric: Quantity) -> Option<Self> {
        let analysis = Analysis::new(dataset, metric);
        let pair = Findings::new(&analysis).pairs.into_iter().next()?;
        let winner = pair.winner().map(|engine| analysis.engines[engine].to_owned());
        Some(Self { winner, sentence: pair.sentence(&analysis) })
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use satderby_check::Status;
    use satderby_results::{Experiment, Manifest, Row};

    use super::*;

    pub(crate) const LIMIT: f64 = 10.0;

    /// From each engine's time on each instance. One over the limit is a timeout.
    pub(crate) fn dataset(engines: &[(impl AsRef<str>, Vec<f64>)]) -> Dataset {
        let mut rows = Vec::new();
        for (engine, times) in engines {
            for (instance, &time) in times.iter().enumerate() {
                let status = if time > LIMIT { Status::Timeout } else { Status::Sat };
                let mut row = Row::new(
                    format!("i{instance}").into(),
                    "f".into(),
                    engine.as_ref().into(),
                    0,
                    status,
                );
                row.wall_s = time.min(LIMIT);
                rows.push(row);
            }
        }
        let mut experiment = Experiment::default();
        experiment.timeout_s = LIMIT;
        Dataset::new(Manifest::new(experiment), rows)
    }
}
