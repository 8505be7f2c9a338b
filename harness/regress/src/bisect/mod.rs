//! Finding the first commit that has what a test has found.

mod search;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_bench::Plan;
use satderby_report::Table;
use satderby_report::compare::{CLEAR_FACTOR, Decision, percent};
use satderby_stats::Ratio;

use crate::gate::tally::Test;
use crate::gate::{Outcome, Rules};
use crate::trial::{NEW, OLD};
use crate::versions::{BuildFailure, Commit, Contestant, Version};
use crate::witness::Witness;
use crate::{Event, Lab, Trial};
use search::Search;

/// Where a result folder has the runs of the search.
const FOLDER: &str = "bisect";
/// Enough that one odd instance does not decide, and few enough for a round to be quick.
const MAX_INSTANCES: usize = 8;
/// Each undecided commit has cost a whole budget, so the search ends after so many.
const MAX_UNDECIDED: usize = 3;
/// Instances are chosen by runs that may have been lucky, so their next runs have seeds from here on.
const FRESH_SEEDS: u64 = 1_000_000;
/// The hash that stands for the working tree's edits.
const EDITS: &str = "the uncommitted changes";
const MAX_LISTED: usize = 20;

/// What a search has found.
pub struct Bisection {
    /// The commits that it has tested.
    pub(crate) steps: Option<Table>,
    pub(crate) findings: Vec<String>,
}

/// How a commit is judged.
enum Probe<'a> {
    /// By so many runs on each instance of a witness.
    Fault(&'a Witness, usize),
    /// By a test against the base, on some instances.
    Slowdown(Box<Plan>, Rules),
}

struct Step {
    commit: Commit,
    /// `None` if it was skipped.
    is_bad: Option<bool>,
    remark: String,
    change: Option<Ratio>,
}

struct Bisector<'a> {
    lab: &'a Lab<'a>,
    base: &'a Contestant,
    folder: PathBuf,
    steps: Vec<Step>,
    undecided: usize,
}

impl Bisection {
    fn ended(finding: &str) -> Self {
        Self { steps: None, findings: vec![finding.to_owned()] }
    }
}

fn named(commit: &Commit) -> String {
    format!("{} {}", commit.hash, commit.subject).trim_end().to_owned()
}

impl Bisector<'_> {
    fn gate(
        &self,
        (plan, rules): (&Plan, Rules),
        sides: [&Contestant; 2],
        name: &str,
    ) -> Result<Outcome> {
        let plan = self.lab.with_engines(plan.clone(), &sides)?;
        Ok(self.lab.run_gate(&plan, sides, rules, &self.folder.join(name))?.0)
    }

    /// The instances that show the slowdown of `trial` best, if they show it again; or else all.
    fn focus(&self, trial: &Trial) -> Result<(Plan, Rules)> {
        let (test, mut plan, mut rules) =
            (trial.outcome.slowdowns[0], self.lab.plan.clone(), self.lab.rules);
        let chosen = trial.outcome.tally.most_telling(test, MAX_INSTANCES);
        plan.sources = chosen.into_iter().map(|instance| plan.sources[instance].clone()).collect();
        plan.experiment.only = plan.sources.iter().map(|source| source.name.clone()).collect();
        plan.experiment.seeds = vec![plan.experiment.seeds[0].wrapping_add(FRESH_SEEDS)];
        rules.threshold = match test {
            Test::Overall => rules.threshold,
            Test::Family(_) => rules.far(),
            Test::Upsets => rules.threshold.max(CLEAR_FACTOR - 1.0),
        };
        let shows = !plan.sources.is_empty()
            && !self
                .gate((&plan, rules), trial.contestants.each_ref(), "chosen")?
                .slowdowns
                .is_empty();
        Ok(if shows { (plan, rules) } else { (self.lab.plan.clone(), self.lab.rules) })
    }

    /// `None` if it does not build.
    fn build(&self, commit: &Commit, name: &str) -> Result<Option<Contestant>> {
        let version = if commit.hash == EDITS { Version::WorkingTree } else { Version::of(commit) };
        match self.lab.workshop.prepare(&version, name) {
            Err(error) if error.is::<BuildFailure>() => Ok(None),
            built => built.map(Some),
        }
    }

    fn judge(&mut self, commit: &Commit, probe: &Probe<'_>) -> Result<Option<bool>> {
        let mut change = None;
        let (is_bad, remark) = match (self.build(commit, NEW)?, probe) {
            (None, _) => (None, "it does not build"),
            (Some(built), Probe::Fault(witness, runs)) => {
                (self.lab.observer)(Event::Running(&format!(
                    "looking for the fault in {}",
                    built.title
                )));
                let plan = self.lab.with_engines(self.lab.plan.clone(), &[self.base, &built])?;
                (witness.convicts(self.lab, &plan, *runs), "it gives no answer in time")
            }
            (Some(built), Probe::Slowdown(plan, rules)) => {
                let outcome = self.gate((plan, *rules), [self.base, &built], &commit.hash)?;
                change = outcome.tally.overall.ratio();
                match outcome.decision() {
                    _ if outcome.offence.is_some() => (None, "it has a fault"),
                    Decision::Undecided => {
                        self.undecided += 1;
                        (None, "undecided within --budget")
                    }
                    decision => (Some(decision == Decision::Regression), ""),
                }
            }
        };
        self.lab.check_stop()?;
        let remark = match is_bad {
            Some(is_bad) => if is_bad { "bad" } else { "good" }.to_owned(),
            None => format!("skipped: {remark}"),
        };
        self.steps.push(Step { commit: commit.clone(), is_bad, remark, change });
        Ok(is_bad)
    }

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

    fn conclude(
        &self,
        commits: &[Commit],
        mut suspects: Vec<usize>,
        probe: &Probe<'_>,
    ) -> Result<Vec<String>> {
        let (mut why, mut confirmation) = ("the others cannot be judged", None);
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

    fn table(&self) -> Option<Table> {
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

impl Lab<'_> {
    /// The commits that `new` has and `base` lacks, the latest first.
    fn commits_between(&self, base: &Commit, new: &Version) -> Result<Vec<Commit>> {
        let repository = self.workshop.repository()?;
        let (tip, edits) = match new {
            Version::Commit(commit, _) => (commit.clone(), None),
            _ => {
                let head = repository.commit("HEAD")?;
                let edits = Commit {
                    hash: EDITS.to_owned(),
                    subject: String::new(),
                    parents: vec![head.hash.clone()],
                };
                (head, self.workshop.is_edited()?.then_some(edits))
            }
        };
        Ok(edits
            .into_iter()
            .chain(repository.list(&[&tip.hash, &format!("^{}", base.hash)])?)
            .collect())
    }

    /// Looks for the commit that has caused the regression of `trial`, whose runs are in `folder`.
    pub fn bisect(&self, trial: &Trial, folder: &Path) -> Result<Bisection> {
        let [Version::Commit(base, _), new] = &trial.versions else {
            bail!("--bisect takes git revisions")
        };
        if trial.outcome.decision() != Decision::Regression {
            return Ok(Bisection::ended("No regression was found, so there is nothing to bisect."));
        }
        let commits = self.commits_between(base, new)?;
        let Some(latest) = commits
            .iter()
            .find(|it| it.hash != EDITS)
            .cloned()
            .or(commits.first().map(|_| base.clone()))
        else {
            return Ok(Bisection::ended(
                "The new version has no commit that the base lacks, so there is nothing to bisect.",
            ));
        };
        let (steps, folder) = (Vec::new(), folder.join(FOLDER));
        let mut bisector =
            Bisector { lab: self, base: &trial.contestants[0], folder, steps, undecided: 0 };
        let probe = match (&trial.witness, &trial.outcome.offence) {
            (Some(witness), _) if witness.is_old_too => {
                return Ok(Bisection::ended(
                    "To find the first bad commit, choose an earlier --base.",
                ));
            }
            (Some(witness), _) if let Some(runs) = witness.runs_needed(self, &trial.plan) => {
                Probe::Fault(witness, runs)
            }
            (_, Some(_)) => {
                self.check_stop()?;
                return Ok(Bisection::ended(
                    "The fault did not show again, so the first bad commit may be any since the base.",
                ));
            }
            (_, None) => {
                bisector.focus(trial).map(|(plan, rules)| Probe::Slowdown(Box::new(plan), rules))?
            }
        };
        let fork = self.workshop.repository()?.merge_base(base, &latest)?;
        let findings = if fork != *base && bisector.judge(&fork, &probe)? == Some(true) {
            vec![format!(
                "No commit of the new version is to blame: it is as bad where it left the base, at {}. Merge the base, or test against that commit.",
                fork.short()
            )]
        } else {
            let mut search = Search::new(&commits);
            while let Some(next) = search.next().filter(|_| bisector.undecided < MAX_UNDECIDED) {
                search.mark(next, bisector.judge(&commits[next], &probe)?);
            }
            bisector.conclude(&commits, search.suspects(), &probe)?
        };
        Ok(Bisection { steps: bisector.table(), findings })
    }
}
