//! A history as a table, a chart and a CSV file.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use satderby_check::Status;
use satderby_formats::Staging;
use satderby_formats::table::guard;
use satderby_formats::typeset::count;
use satderby_report::compare::{percent, percentage};
use satderby_report::{HistoryChart, Table};
use satderby_results::Row;
use satderby_stats::Sequence;

use super::Range;
use super::chain::{Chain, Link};
use crate::Lab;
use crate::gate::tally::{Coverage, Test};
use crate::gate::{explain_silence, roughly, telling};

/// What a history has found.
pub struct History {
    /// A row for each commit.
    pub table: Table,
    /// Sentences that go with it.
    pub findings: Vec<String>,
    /// Whether an answer is wrong or disputed.
    pub has_wrong_answers: bool,
    /// Whether any two commits were compared.
    pub has_figures: bool,
    chart: HistoryChart,
    sheet: Vec<[String; 8]>,
}

impl Link {
    fn steps(&self) -> impl Iterator<Item = Test> {
        telling([&self.worse[..], &self.better].concat())
    }

    /// A few words for the chart.
    fn mark(&self) -> Option<String> {
        let change =
            |logs: &Sequence| format!("{:+.0}%", 100.0 * logs.mean().unwrap_or(0.0).exp_m1());
        Some(match self.steps().next()? {
            Test::Overall => change(&self.tally.overall),
            Test::Family(family) => {
                format!("{} in a family", change(&self.tally.families[family].logs))
            }
            Test::Upsets => {
                if self.worse.is_empty() { "runs gained" } else { "runs lost" }.to_owned()
            }
        })
    }
}

/// The cost at the start and after each link, for as long as `logs` has a mean.
fn curve<'a>(links: &'a [Link], logs: impl Fn(&'a Link) -> &'a Sequence) -> Vec<f64> {
    let sums = links.iter().map_while(|link| logs(link).mean()).scan(0.0, |sum, log| {
        *sum += log;
        Some(sum.exp())
    });
    std::iter::once(1.0).chain(sums).collect()
}

fn fault_of(chain: &Chain<'_>, commit: usize) -> Option<String> {
    let first = chain.faults(commit).max_by_key(|row| row.verdict.is_alarming())?;
    let what = if first.status == Status::Crash {
        "crash".to_owned()
    } else {
        format!("{} answer", first.verdict.word())
    };
    Some(format!("{what} on {}", first.instance))
}

impl History {
    /// `rows` are cross-checked. So many of them were stored before, and the others have taken `spent`.
    pub(super) fn new(
        lab: &Lab<'_>,
        range: &Range,
        rows: &[Row],
        (reused, spent): (usize, Duration),
    ) -> Self {
        let (chain, links, metric) = (
            Chain::new(rows, &range.engines),
            range.links(lab, rows, Coverage::Sample),
            lab.rules.metric,
        );
        let measured: Vec<usize> = links
            .first()
            .map(|link| link.ends[0])
            .into_iter()
            .chain(links.iter().map(|link| link.ends[1]))
            .collect();
        let overall = curve(&links, |link| &link.tally.overall);
        let families =
            links.first().map_or(&[][..], |link| &link.tally.families).iter().enumerate();
        let families: Vec<(String, Vec<f64>)> = families
            .map(|(at, family)| {
                (family.name.clone(), curve(&links, |link| &link.tally.families[at].logs))
            })
            .collect();

        let (mut lines, mut sheet) = (Vec::new(), Vec::new());
        for (position, commit) in range.commits.iter().enumerate() {
            let place = measured.iter().position(|&other| other == position);
            let link = links.iter().find(|link| link.ends[1] == position);
            let steps =
                link.iter().flat_map(|link| link.steps().map(|test| link.tally.finding(test)));
            let steps: Vec<String> = steps.collect();
            let mut remarks =
                Vec::from_iter((!steps.is_empty()).then(|| format!("STEP: {}", steps.join("; "))));
            remarks.extend(
                link.filter(|link| link.is_open && steps.is_empty())
                    .map(|_| "undecided".to_owned()),
            );
            remarks.extend(fault_of(&chain, position));
            remarks.extend(
                matches!(range.builds.get(&position), Some(None))
                    .then(|| "does not build".to_owned()),
            );
            let total = place.and_then(|place| overall.get(place));
            let change = percent(link.and_then(|link| link.tally.overall.ratio()));
            let total = total.map_or(String::new(), |total| format!("{total:.3}"));
            lines.push(vec![
                commit.short().to_owned(),
                commit.subject.clone(),
                total,
                change,
                remarks.join("; "),
            ]);

            let curves = std::iter::once(("", &overall))
                .chain(families.iter().map(|(name, costs)| (&**name, costs)));
            for (number, (family, costs)) in curves.enumerate() {
                let Some(cost) = place.and_then(|place| costs.get(place)) else { continue };
                let test = number.checked_sub(1).map_or(Test::Overall, Test::Family);
                let change = link.and_then(|link| link.tally.values(test).ratio());
                let (low, high) = change.and_then(|change| change.interval).unzip();
                let [cost, mean, low, high] =
                    [Some(*cost), change.map(|change| change.mean), low, high].map(|number| {
                        number.map_or(String::new(), |number| format!("{number:.4}"))
                    });
                let step = link.map_or("", |link| {
                    match (link.worse.contains(&test), link.better.contains(&test)) {
                        (true, _) => "up",
                        (_, true) => "down",
                        _ => "",
                    }
                });
                let [subject, family] =
                    [&*commit.subject, family].map(|text| guard(text).into_owned());
                sheet.push([
                    commit.hash.clone(),
                    subject,
                    family,
                    cost,
                    mean,
                    low,
                    high,
                    step.to_owned(),
                ]);
            }
        }
        let header = ["commit", "subject", metric.name(), "change", "remark"].map(String::from);
        let title = "Cost relative to the first commit, and its change from the one before, with 95% intervals";
        let marks = links.iter().zip(1..).filter_map(|(link, place)| {
            Some((place, format!("{}: {}", range.commits[link.ends[1]].short(), link.mark()?)))
        });
        let steps: Vec<(usize, String)> = marks.collect();

        let pairs = links.iter().flat_map(|link| &link.tally.families).map(|it| it.logs.len());
        let mut footnotes = vec![format!(
            "A grey line marks a sure step, at a threshold of {}. Each change in a family rests on at least {} of runs.",
            percentage(lab.rules.threshold),
            count(pairs.filter(|&pairs| pairs > 0).min().unwrap_or(0), "pair"),
        )];
        let mut caveats = Vec::new();
        let open = links.iter().filter(|link| link.is_open && link.mark().is_none()).count();
        if open > 0 {
            caveats.push(format!(
                "Undecided: {open} of {}; run this again, or raise --budget.",
                count(links.len(), "change")
            ));
        }
        if range.stride > 1 {
            caveats.push(format!(
                "Only one commit in {} was measured; --bisect finds the one that has made a step.",
                range.stride
            ));
        }
        let has_figures = links.iter().any(|link| !link.tally.overall.is_empty());
        if links.is_empty() && rows.is_empty() {
            caveats.push("Fewer than two commits can be measured.".to_owned());
        } else if overall.len() < measured.len() || !has_figures {
            caveats.push(format!("The costs end early: {}.", explain_silence(rows, metric)));
        }
        footnotes.extend(caveats.iter().cloned());
        let mut findings = vec![format!(
            "{} among {}, by {} in {} and {reused} stored.",
            count(steps.len(), "step"),
            count(measured.len(), "commit"),
            count(rows.len() - reused, "new run"),
            roughly(spent.as_secs_f64()),
        )];
        findings.extend(caveats);
        let commits = measured.iter().map(|&at| range.commits[at].short().to_owned()).collect();
        Self {
            table: Table::new(title, header.into(), lines),
            findings,
            has_wrong_answers: (0..range.commits.len())
                .flat_map(|at| chain.faults(at))
                .any(|row| row.verdict.is_alarming()),
            has_figures,
            chart: HistoryChart { metric, commits, overall, families, steps, footnotes },
            sheet,
        }
    }

    /// Adds its files in `folder` to `staging`.
    pub fn stage(&self, folder: &Path, staging: &mut Staging) -> Result<()> {
        let mut sheet = csv::Writer::from_writer(Vec::new());
        sheet.write_record([
            "commit", "subject", "family", "cost", "change", "low", "high", "step",
        ])?;
        self.sheet.iter().try_for_each(|row| sheet.write_record(row))?;
        let mut files = vec![("history.csv", sheet.into_inner()?)];
        if self.has_figures {
            let (svg, png) = self.chart.draw()?;
            files.extend([("history.svg", svg.into_bytes()), ("history.png", png)]);
        }
        for (name, bytes) in files {
            staging.write(&folder.join(name), |out| out.write_all(&bytes))?;
        }
        Ok(())
    }
}
