//! Naming the commit, or the commits among which the search cannot choose.

use anyhow::Result;
use satderby_bench::Plan;
use satderby_report::Table;
use satderby_report::compare::percent;

use super::{Bisector, EDITS, Probe, Search, Step};
use crate::gate::Rules;
use crate::gate::tally::Test;
use crate::trial::{NEW, OLD};
use crate::versions::Commit;

const MAX_LISTED: usize = 20;

fn named(commit: &Commit) -> String {
    format!("{} {}", commit.hash, commit.subject).trim_end().to_owned()
}

impl Bisector<'_> {
    /// Tests `commit` against its parent, as the search may have erred, or many commits have added up.
    /// Returns a sentence on that, unless it is not surely slower.
    fn confirm(&self, commit: &Commit, plan: &Plan, rules: Rules) -> Result<Option<String>> {
        let parent = self.lab.workshop.repository()?.commit(&commit.parents[0])?;
        let (Some(before), Some(after)) = (self.build(&parent, OLD)?, self.build(commit, NEW)?)
        else {
            return Ok(Some(
                "Its parent does not build, so it was tested only against the base.".to_owned(),
            ));
        };
        let rules = Rules { threshold: rules.threshold / 2.0, ..rules };
        let outcome = self.gate((plan, rules), [&before, &after], "parent")?;
        let change = outcome.tally.overall.ratio();
        let is_slower = change.and_then(|change| change.interval).is_some_and(|(low, _)| low > 1.0);
        let finding = match outcome.slowdowns.first() {
            Some(&test) if test != Test::Overall => outcome.tally.finding(test),
            _ if is_slower => percent(change),
            _ => return Ok(None),
        };
        Ok(Some(format!(
            "Against its parent, on the instances that show the slowdown best: {finding}."
        )))
    }

    /// The commits that are left if only the verdicts that are far from `threshold` hold.
    fn cautious_suspects(&self, commits: &[Commit], threshold: f64) -> Vec<usize> {
        let mut search = Search::new(commits);
        for step in &self.steps {
            let is_clear = |&is_bad: &bool| {
                let interval = step.change.and_then(|change| change.interval);
                interval.is_some_and(|(low, high)| {
                    if is_bad { low > 1.0 + threshold } else { high < 1.0 + threshold / 2.0 }
                })
            };
            if let Some(position) = commits.iter().position(|commit| *commit == step.commit) {
                search.mark(position, step.is_bad.filter(is_clear));
            }
        }
        search.suspects()
    }

    /// What the search comes to, in sentences.
    pub(super) fn conclude(
        &self,
        commits: &[Commit],
        mut suspects: Vec<usize>,
        probe: &Probe<'_>,
    ) -> Result<Vec<String>> {
        let (mut why, mut confirmation) = ("the earlier ones could not be judged", None);
        if let ([only], Probe::Slowdown(plan, rules)) = (&suspects[..], probe)
            && !commits[*only].parents.is_empty()
        {
            confirmation = self.confirm(&commits[*only], plan, *rules)?;
            if confirmation.is_none() {
                suspects = self.cautious_suspects(commits, rules.threshold);
                why = "none is surely slower than its parent, and --history shows how the cost has grown";
            }
        }
        let mut findings = match suspects[..] {
            [only] if commits[only].hash == EDITS => {
                vec![format!("No commit is bad: the cause is in {EDITS}.")]
            }
            [only] => vec![format!("first bad commit: {}", named(&commits[only]))],
            _ => {
                let mut lines = vec![format!(
                    "The first bad commit is one of these {}; {why}.",
                    suspects.len()
                )];
                lines.extend(
                    suspects.iter().rev().map(|&suspect| format!("  {}", named(&commits[suspect]))),
                );
                if suspects.len() > MAX_LISTED {
                    lines.splice(MAX_LISTED..suspects.len(), ["  ...".to_owned()]);
                }
                lines
            }
        };
        findings.extend(confirmation);
        Ok(findings)
    }

    pub(super) fn table(&self) -> Option<Table> {
        let has_changes = self.steps.iter().any(|step| step.change.is_some());
        let header =
            ["commit", "subject", "result"].into_iter().chain(has_changes.then_some("change"));
        let row = |Step { commit, remark, change, .. }: &Step| {
            vec![
                commit.short().to_owned(),
                commit.subject.clone(),
                remark.clone(),
                percent(*change),
            ]
        };
        let rows: Vec<_> = self.steps.iter().map(row).collect();
        let table = || {
            Table::new("Commits tested against the base", header.map(String::from).collect(), rows)
        };
        (!self.steps.is_empty()).then(|| table().flush_left())
    }
}
