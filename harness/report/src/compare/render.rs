//! A comparison for the terminal, Markdown and JUnit XML.

use maud::{PreEscaped, html};
use satderby_formats::printable;

use super::{Change, Comparison, Duel};
use crate::table::escape_markdown;
use crate::{Metric, Table};

const MAX_LISTED: usize = 20;

fn percent(change: Option<Change>) -> String {
    let signed = |ratio: f64| format!("{:+.1}%", 100.0 * (ratio - 1.0));
    change.map_or(String::new(), |c| {
        format!("{} [{}, {}]", signed(c.ratio), signed(c.low), signed(c.high))
    })
}

impl Duel {
    fn verdict(&self) -> String {
        if self.reasons.is_empty() {
            "ok".to_owned()
        } else {
            format!("REGRESSION: {}", self.reasons.join("; "))
        }
    }

    /// A line for each instance that changed.
    fn details(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (what, list) in
            [("fault", &self.faults), ("lost", &self.lost), ("gained", &self.gained)]
        {
            lines.extend(
                list.iter()
                    .take(MAX_LISTED)
                    .map(|entry| printable(&format!("{}: {what}: {entry}", self.name))),
            );
            lines.extend(
                (list.len() > MAX_LISTED).then(|| {
                    format!("{}: {what}: and {} more", self.name, list.len() - MAX_LISTED)
                }),
            );
        }
        lines
    }
}

impl Comparison {
    fn table(&self) -> Table {
        let other = if self.metric == Metric::Ticks { Metric::Wall } else { self.metric };
        let header = [
            "engine",
            "instances",
            "lost",
            "gained",
            "ticks",
            other.label().trim_end_matches(" (s)"),
            "verdict",
        ];
        let row = |duel: &Duel| {
            let counts =
                [duel.instances, duel.lost.len(), duel.gained.len()].map(|count| count.to_string());
            [
                &[duel.name.clone()][..],
                &counts,
                &[percent(duel.ticks), percent(duel.other), duel.verdict()],
            ]
            .concat()
        };
        Table::new(
            "Change from old to new, with 95% intervals",
            header.map(String::from).into(),
            self.duels.iter().map(row).collect(),
        )
    }

    fn lines(&self) -> impl Iterator<Item = String> {
        self.duels
            .iter()
            .flat_map(Duel::details)
            .chain(self.notes.iter().map(|note| printable(&format!("note: {note}"))))
    }

    fn conclusion(&self) -> &'static str {
        if self.is_regression() { "Regression." } else { "No regression." }
    }

    /// For a terminal.
    pub fn to_text(&self) -> String {
        format!(
            "{}\n{}{}\n",
            self.table().to_text(),
            self.lines().map(|line| line + "\n").collect::<String>(),
            self.conclusion()
        )
    }

    /// For a pull request.
    pub fn to_markdown(&self) -> String {
        let list: String =
            self.lines().map(|line| format!("- {}\n", escape_markdown(&line))).collect();
        format!("{}\n{list}\n**{}**\n", self.table().to_markdown(), self.conclusion())
    }

    /// For a CI server: a test case for each engine.
    pub fn to_junit(&self) -> String {
        let failures = self.duels.iter().filter(|duel| !duel.reasons.is_empty()).count();
        let xml = html! {
            (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
            testsuites { testsuite name="satderby compare" tests=(self.duels.len()) failures=(failures) {
                @for duel in &self.duels {
                    testcase classname="satderby" name=(printable(&duel.name)) {
                        @if !duel.reasons.is_empty() { failure message=(duel.verdict()) { (duel.details().join("\n")) } }
                    }
                }
                system-out { (self.to_text()) }
            } }
        };
        xml.into_string() + "\n"
    }
}
