//! A comparison for the terminal, Markdown and JUnit XML.

use maud::{PreEscaped, html};
use satderby_formats::printable;
use satderby_formats::typeset::escape_markdown;
use satderby_stats::Ratio;

use super::duel::Duel;
use super::{Comparison, Decision};
use crate::{Quantity, Table};

const MAX_LISTED: usize = 20;

/// What a test that has made its own runs tells beside its verdict.
#[derive(Clone, Debug, Default)]
pub struct Story {
    /// Sentences that go with the conclusion.
    pub findings: Vec<String>,
    /// Where the change lies.
    pub tables: Vec<Table>,
    /// The shell command that repeats the test.
    pub command: String,
}

/// A threshold as the user would write it.
pub fn percentage(share: f64) -> String {
    format!("{}%", (share * 1e6).round() / 1e4)
}

/// A change with any interval, as in `+5.0% [-1.0%, +9.5%]`.
pub fn percent(change: Option<Ratio>) -> String {
    let signed = |ratio: f64| format!("{:+.1}%", 100.0 * (ratio - 1.0));
    let Some(Ratio { mean, interval, .. }) = change else { return String::new() };
    let interval = interval.map(|(low, high)| format!(" [{}, {}]", signed(low), signed(high)));
    signed(mean) + &interval.unwrap_or_default()
}

impl Duel {
    fn verdict(&self) -> String {
        match self.decision() {
            Some(Decision::Regression) => format!("REGRESSION: {}", self.regressions.join("; ")),
            Some(Decision::Undecided) => format!("UNDECIDED: {}", self.doubts.join("; ")),
            Some(Decision::Pass) if self.gains.is_empty() => "ok".to_owned(),
            Some(Decision::Pass) => format!("gain: {}", self.gains.join("; ")),
            None => format!("not judged: {}", self.idle.unwrap_or_default()),
        }
    }

    /// A line for each instance that changed, which starts with the engine if it `is_named`.
    fn details(&self, is_named: bool) -> Vec<String> {
        let mut lines = Vec::new();
        let name = if is_named { format!("{}: ", self.name) } else { String::new() };
        let lists = [&self.faults, &self.lost, &self.gained, &self.slower];
        for (what, list) in ["fault", "lost", "gained", "slower"].into_iter().zip(lists) {
            let more =
                (list.len() > MAX_LISTED).then(|| format!("and {} more", list.len() - MAX_LISTED));
            for entry in list.iter().take(MAX_LISTED).chain(&more) {
                lines.push(printable(&format!("{name}{what}: {entry}")));
            }
        }
        lines
    }
}

impl Comparison {
    /// The headings of the figures, and the figures of each of `duels`.
    fn figures<'a>(
        &self,
        duels: impl Iterator<Item = &'a Duel> + Clone,
    ) -> (Vec<String>, Vec<Vec<String>>) {
        let has_cpu = duels.clone().any(|duel| duel.cpu.is_some());
        // A test of its own has made just the runs that its metric needs.
        let has_ticks = self.story.is_none();
        let metric =
            if has_ticks { self.criteria.other_metric() } else { self.criteria.deciding() };
        let mut header = vec!["engine", "instances", "lost", "gained"];
        header.extend(has_ticks.then_some("ticks"));
        header.push(metric.name());
        header.extend(has_cpu.then_some(Quantity::CPU.name()));
        let row = |duel: &Duel| {
            let counts = [duel.instances, duel.lost.len(), duel.gained.len()];
            let changes =
                [has_ticks.then_some(duel.ticks), Some(duel.other), has_cpu.then_some(duel.cpu)];
            let mut row = vec![duel.name.clone()];
            row.extend(counts.map(|count| count.to_string()));
            row.extend(changes.into_iter().flatten().map(percent));
            row
        };
        (header.into_iter().map(String::from).collect(), duels.map(row).collect())
    }

    fn table(&self) -> Table {
        let (mut header, mut rows) = self.figures(self.duels.iter());
        header.push("verdict".to_owned());
        for (row, duel) in rows.iter_mut().zip(&self.duels) {
            row.push(duel.verdict());
        }
        Table::new("Change from old to new, with 95% intervals", header, rows)
    }

    fn table_of_groups(&self) -> Option<Table> {
        let (by, groups) = self.groups.as_ref()?;
        let (mut header, mut rows) = self.figures(groups.iter().map(|(_, duel)| duel));
        header.insert(1, by.clone());
        for (row, (group, _)) in rows.iter_mut().zip(groups) {
            row.insert(1, group.clone());
        }
        Some(Table::new(
            format!("Change by {by}, which does not bear on the verdict"),
            header,
            rows,
        ))
    }

    fn lines(&self) -> impl Iterator<Item = String> {
        self.duels
            .iter()
            .flat_map(|duel| duel.details(self.story.is_none()))
            .chain(self.notes.iter().map(|note| printable(&format!("note: {note}"))))
    }

    fn conclusion(&self) -> &'static str {
        match self.decision() {
            Decision::Regression => "Regression.",
            Decision::Undecided if self.duels.is_empty() => {
                "Undecided: the folders have no engine in common; to set one against another, use -e OLD -e NEW."
            }
            Decision::Undecided => "Undecided: these runs show neither a pass nor a regression.",
            Decision::Pass if self.duels.iter().any(|duel| !duel.gains.is_empty()) => {
                "No regression, and a clear gain."
            }
            Decision::Pass => "No regression.",
        }
    }

    /// For a terminal.
    pub fn to_text(&self) -> String {
        let Story { findings, tables, .. } = self.story.clone().unwrap_or_default();
        let tables = tables.into_iter().chain(self.table_of_groups()).chain([self.table()]);
        let tables = tables.map(|table| table.to_text() + "\n");
        let findings = findings.iter().map(|finding| printable(finding));
        let lines = self.lines().chain(findings).chain([self.conclusion().to_owned()]);
        tables.chain(lines.map(|line| line + "\n")).collect()
    }

    /// For a pull request.
    pub fn to_markdown(&self) -> String {
        let list: String =
            self.lines().map(|line| format!("- {}\n", escape_markdown(&line))).collect();
        let (table, conclusion) = (self.table().to_markdown(), self.conclusion());
        let Some(Story { findings, tables, command }) = &self.story else {
            let groups = self.table_of_groups().map_or(String::new(), |it| it.to_markdown() + "\n");
            return format!("{groups}{table}\n{list}\n**{conclusion}**\n");
        };
        // An indented block of code has no end that the command could forge.
        let command = command.lines().map(|line| format!("    {}\n", printable(line)));
        let mut parts = vec![format!("**{conclusion}**\n")];
        parts.extend(findings.iter().map(|finding| escape_markdown(finding) + "\n"));
        parts.extend([table, list].into_iter().filter(|part| !part.is_empty()));
        parts.extend(tables.iter().map(Table::to_markdown));
        parts.extend(["### To repeat this test\n".to_owned(), command.collect()]);
        parts.join("\n")
    }

    /// For a CI server: a test case for each engine. A regression is a failure, and undecided is an
    /// error, so that the report is green just if the comparison passes.
    pub fn to_junit(&self) -> String {
        let with = |decision| self.duels.iter().filter(|duel| duel.decision() == decision).count();
        let judged_none = with(None) == self.duels.len();
        let xml = html! {
            (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
            testsuites {
                testsuite name=(if self.story.is_some() { "satderby regress" } else { "satderby compare" }) tests=(self.duels.len() + usize::from(judged_none))
                    failures=(with(Some(Decision::Regression)))
                    errors=(with(Some(Decision::Undecided)) + usize::from(judged_none))
                    skipped=(with(None)) {
                    @for duel in &self.duels {
                        @let details = duel.details(true).join("\n");
                        testcase classname="satderby" name=(printable(&duel.name)) {
                            @match duel.decision() {
                                Some(Decision::Regression) => { failure message=(duel.verdict()) { (details) } }
                                Some(Decision::Undecided) => { error message=(duel.verdict()) { (details) } }
                                Some(Decision::Pass) => {}
                                None => { skipped message=(duel.verdict()) {} }
                            }
                        }
                    }
                    @if judged_none {
                        testcase classname="satderby" name="something is judged" { error message=(self.conclusion()) {} }
                    }
                    system-out { (self.to_text()) }
                }
            }
        };
        xml.into_string() + "\n"
    }
}
