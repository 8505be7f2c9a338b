//! A history as a table, a chart and a CSV file.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use satderby_check::Status;
use satderby_core::distinct;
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
use crate::gate::pair::Upset;
use crate::gate::tally::{Coverage, Instance, Test};
use crate::gate::{Rules, explain_silence, roughly, telling};
use crate::versions::Commit;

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

    fn is_undecided(&self) -> bool {
        self.is_open && self.steps().next().is_none()
    }

    /// A few words for the chart.
    fn mark(&self) -> Option<String> {
        let change =
            |logs: &Sequence| format!("{:+.0}%", 100.0 * logs.mean().unwrap_or(0.0).exp_m1());
        Some(match self.steps().next()? {
            Test::Overall => change(&self.tally.overall),
            Test::Family(family) => {
                let family = &self.tally.families[family];
                format!("{} in {:.20}", change(&family.logs), family.name)
            }
            Test::Upsets => {
                if self.worse.is_empty() { "runs gained" } else { "runs lost" }.to_owned()
            }
        })
    }
}

/// The cost over the measured commits, of all instances or of a family.
struct Curve {
    test: Test,
    /// Empty for all.
    family: String,
    /// Relative to the first, for as long as each link has a change.
    costs: Vec<f64>,
}

impl Curve {
    fn new(links: &[Link], test: Test, family: &str) -> Self {
        let mut costs = vec![1.0];
        for log in links.iter().map_while(|link| link.tally.values(test).mean()) {
            costs.push(costs[costs.len() - 1] * log.exp());
        }
        Self { test, family: family.to_owned(), costs }
    }
}

/// What the parts of a [`History`] are made from.
struct Survey<'a> {
    rules: Rules,
    range: &'a Range,
    chain: Chain<'a>,
    links: Vec<Link>,
    /// The positions of the commits that the links join.
    measured: Vec<usize>,
    /// First that of all instances.
    curves: Vec<Curve>,
}

impl<'a> Survey<'a> {
    fn new(lab: &Lab<'_>, range: &'a Range, rows: &'a [Row]) -> Self {
        let links = range.links(lab, rows, Coverage::Sample);
        let measured = distinct(links.iter().flat_map(|link| link.ends));
        let mut curves = vec![Curve::new(&links, Test::Overall, "")];
        for (number, family) in
            links.iter().take(1).flat_map(|link| &link.tally.families).enumerate()
        {
            curves.push(Curve::new(&links, Test::Family(number), &family.name));
        }
        Self {
            rules: lab.rules,
            range,
            chain: Chain::new(rows, &range.engines),
            links,
            measured,
            curves,
        }
    }

    fn link_to(&self, commit: usize) -> Option<&Link> {
        self.links.iter().find(|link| link.ends[1] == commit)
    }

    fn cost(&self, curve: &Curve, commit: usize) -> Option<f64> {
        curve.costs.get(self.measured.binary_search(&commit).ok()?).copied()
    }

    fn remark(&self, commit: usize) -> String {
        let mut remarks = Vec::new();
        if let Some(link) = self.link_to(commit) {
            let steps: Vec<String> = link.steps().map(|test| link.tally.finding(test)).collect();
            remarks.extend((!steps.is_empty()).then(|| format!("STEP: {}", steps.join("; "))));
            remarks.extend(link.is_undecided().then(|| "undecided".to_owned()));
            let is_slow = |it: &&Instance| it.is_mostly(Upset::Lost) && it.logs().next().is_some();
            let lost = link
                .tally
                .instances
                .iter()
                .find(is_slow)
                .filter(|_| !link.worse.contains(&Test::Overall));
            remarks
                .extend(lost.map(|instance| format!("timeout or far slower on {}", instance.name)));
        }
        if let Some(row) = self.chain.faults(commit).max_by_key(|row| row.verdict.is_alarming()) {
            remarks.push(match row.status {
                Status::Crash => format!("crash on {}", row.instance),
                _ => format!("{} answer on {}", row.verdict.word(), row.instance),
            });
        }
        if let Some(None) = self.range.builds.get(&commit) {
            remarks.push("does not build".to_owned());
        }
        remarks.join("; ")
    }

    fn table(&self) -> Table {
        let line = |(position, commit): (usize, &Commit)| {
            let cost = self
                .cost(&self.curves[0], position)
                .map_or(String::new(), |cost| format!("{cost:.3}"));
            let change =
                percent(self.link_to(position).and_then(|link| link.tally.overall.ratio()));
            vec![
                commit.short().to_owned(),
                commit.subject.clone(),
                cost,
                change,
                self.remark(position),
            ]
        };
        Table::new(
            "Cost relative to the first commit, and its change from the one before, with 95% intervals",
            ["commit", "subject", self.rules.metric.name(), "change", "remark"]
                .map(String::from)
                .into(),
            self.range.commits.iter().enumerate().map(line).collect(),
        )
    }

    fn sheet(&self) -> Vec<[String; 8]> {
        let line = |position: usize, curve: &Curve| {
            let (commit, link) = (&self.range.commits[position], self.link_to(position));
            let change = link.and_then(|link| link.tally.values(curve.test).ratio());
            let (low, high) = change.and_then(|change| change.interval).unzip();
            let numbers =
                [Some(self.cost(curve, position)?), change.map(|change| change.mean), low, high];
            let [cost, mean, low, high] =
                numbers.map(|number| number.map_or(String::new(), |it| format!("{it:.4}")));
            let step = match link {
                Some(link) if link.worse.contains(&curve.test) => "up",
                Some(link) if link.better.contains(&curve.test) => "down",
                _ => "",
            };
            let [subject, family] =
                [&commit.subject, &curve.family].map(|text| guard(text).into_owned());
            Some([commit.hash.clone(), subject, family, cost, mean, low, high, step.to_owned()])
        };
        let lines =
            |&position: &usize| self.curves.iter().filter_map(move |curve| line(position, curve));
        self.measured.iter().flat_map(lines).collect()
    }

    /// What the figures leave open.
    fn caveats(&self, rows: &[Row]) -> Vec<String> {
        let (mut caveats, stride) = (Vec::new(), self.range.stride);
        if let open @ 1.. = self.links.iter().filter(|link| link.is_undecided()).count() {
            let changes = count(self.links.len(), "change");
            let seconds = |is_timeout: bool| -> f64 {
                let chosen =
                    rows.iter().filter(|row| (row.status == Status::Timeout) == is_timeout);
                chosen.map(|row| row.wall_s).sum()
            };
            let remedy = match seconds(true) > seconds(false) / 2.0 {
                true => "timeouts take much of the time, so lower --timeout",
                false => "run this again",
            };
            caveats.push(format!("Undecided: {open} of {changes}; {remedy}, or raise --budget."));
        }
        if stride > 1 {
            caveats.push(format!(
                "Only one commit in {stride} was measured; --bisect finds the one that has made a step."
            ));
        }
        if self.links.is_empty() && rows.is_empty() {
            caveats.push("Fewer than two commits can be measured.".to_owned());
        } else if self.curves[0].costs.len() != self.measured.len() {
            caveats.push(format!(
                "The costs end early: {}.",
                explain_silence(rows, self.rules.metric)
            ));
        }
        caveats
    }

    fn chart(&self, caveats: &[String]) -> HistoryChart {
        let short = |commit: usize| self.range.commits[commit].short().to_owned();
        let step = |(link, place): (&Link, usize)| {
            Some((place, format!("{}: {}", short(link.ends[1]), link.mark()?)))
        };
        let faulty =
            self.measured.iter().filter(|&&commit| self.chain.faults(commit).next().is_some());
        let faulty: Vec<String> = faulty.copied().map(short).collect();
        let faults = (!faulty.is_empty())
            .then(|| format!("Wrong answers or crashes: {}.", faulty.join(", ")));
        let pairs = self.links.iter().flat_map(|link| &link.tally.families).map(|it| it.logs.len());
        let legend = format!(
            "A grey line marks a sure step, at a threshold of {}. Each change in a family rests on at least {} of runs.",
            percentage(self.rules.threshold),
            count(pairs.filter(|&pairs| pairs > 0).min().unwrap_or(0), "pair"),
        );
        HistoryChart {
            metric: self.rules.metric,
            commits: self.measured.iter().copied().map(short).collect(),
            overall: self.curves[0].costs.clone(),
            families: self.curves[1..]
                .iter()
                .map(|it| (it.family.clone(), it.costs.clone()))
                .collect(),
            steps: self.links.iter().zip(1..).filter_map(step).collect(),
            footnotes: [&[legend], faults.as_slice(), caveats].concat(),
        }
    }
}

impl History {
    /// `rows` are cross-checked. So many of them were stored before, and the others have taken `spent`.
    pub(super) fn new(
        lab: &Lab<'_>,
        range: &Range,
        rows: &[Row],
        (reused, spent): (usize, Duration),
    ) -> Self {
        let survey = Survey::new(lab, range, rows);
        let caveats = survey.caveats(rows);
        let chart = survey.chart(&caveats);
        let effort = format!(
            "{} among {}, by {} in {} and {reused} stored.",
            count(chart.steps.len(), "step"),
            count(survey.measured.len(), "commit"),
            count(rows.len() - reused, "new run"),
            roughly(spent.as_secs_f64()),
        );
        let mut faults = (0..range.commits.len()).flat_map(|commit| survey.chain.faults(commit));
        Self {
            table: survey.table(),
            findings: [vec![effort], caveats].concat(),
            has_wrong_answers: faults.any(|row| row.verdict.is_alarming()),
            has_figures: survey.links.iter().any(|link| !link.tally.overall.is_empty()),
            chart,
            sheet: survey.sheet(),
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
