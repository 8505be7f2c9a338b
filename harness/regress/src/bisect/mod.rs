//! Finding the first commit that has what a test has found.

mod conclusion;
mod search;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_bench::Plan;
use satderby_report::Table;
use satderby_report::compare::{CLEAR_FACTOR, Decision};
use satderby_stats::Ratio;

use crate::gate::tally::Test;
use crate::gate::{Outcome, Rules};
use crate::trial::NEW;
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
                (witness.convicts(self.lab, (&plan, 1), *runs), "it gives no answer")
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
            Some(true) => "bad".to_owned(),
            Some(false) if matches!(probe, Probe::Fault(..)) => "without this fault".to_owned(),
            Some(false) => "good".to_owned(),
            None => format!("skipped: {remark}"),
        };
        self.steps.push(Step { commit: commit.clone(), is_bad, remark, change });
        Ok(is_bad)
    }
}

impl Lab<'_> {
    /// The commits that `new` has and `base` lacks, the latest first, and the latest that both have.
    fn commits_between(&self, base: &Commit, new: &Version) -> Result<(Vec<Commit>, Commit)> {
        let (repository, mut commits) = (self.workshop.repository()?, Vec::new());
        let tip = if let Version::Commit(tip, _) = new {
            tip.clone()
        } else {
            repository.commit("HEAD")?
        };
        if *new == Version::WorkingTree && self.workshop.is_edited()? {
            let (hash, parents) = (EDITS.to_owned(), vec![tip.hash.clone()]);
            commits.push(Commit { hash, subject: String::new(), parents });
        }
        commits.extend(repository.list(&[&tip.hash, &format!("^{}", base.hash)])?);
        Ok((commits, repository.merge_base(base, &tip)?))
    }

    /// The error says why commits cannot be told apart by the fault of `trial`.
    fn probe_of_fault<'a>(&self, trial: &'a Trial) -> Result<Probe<'a>, &'static str> {
        let unsteady =
            "The fault did not show again, so the first bad commit may be any since the base.";
        let witness = trial.witness.as_ref().ok_or(unsteady)?;
        let runs = witness.runs_needed(self, &trial.plan).ok_or(unsteady)?;
        match witness.convicts(self, (&trial.plan, 0), runs) {
            Some(true) => {
                Err("The base is bad too. To find the first bad commit, choose an earlier --base.")
            }
            _ => Ok(Probe::Fault(witness, runs)),
        }
    }

    /// Looks for the commit that has caused the regression of `trial`, whose runs are in `folder`.
    pub fn bisect(&self, trial: &Trial, folder: &Path) -> Result<Bisection> {
        let [Version::Commit(base, _), new] = &trial.versions else {
            bail!("--bisect takes git revisions")
        };
        if trial.outcome.decision() != Decision::Regression {
            return Ok(Bisection::ended("No regression was found, so there is nothing to bisect."));
        }
        let (commits, fork) = match self.commits_between(base, new) {
            Ok((commits, _)) if commits.is_empty() => {
                return Ok(Bisection::ended(
                    "The new version has no commit that the base lacks, so there is nothing to bisect.",
                ));
            }
            Ok(between) => between,
            // The verdict is still worth having.
            Err(error) => return Ok(Bisection::ended(&format!("Cannot bisect: {error:#}."))),
        };
        let (steps, folder) = (Vec::new(), folder.join(FOLDER));
        let mut bisector =
            Bisector { lab: self, base: &trial.contestants[0], folder, steps, undecided: 0 };
        let probe = if trial.outcome.offence.is_some() {
            let probe = self.probe_of_fault(trial);
            self.check_stop()?;
            match probe {
                Ok(probe) => probe,
                Err(obstacle) => return Ok(Bisection::ended(obstacle)),
            }
        } else {
            let (plan, rules) = bisector.focus(trial)?;
            Probe::Slowdown(Box::new(plan), rules)
        };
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
