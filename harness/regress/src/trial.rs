//! One test of a new version against an old one, from the builds to the verdict.

use std::path::{Path, PathBuf};

use anyhow::Result;
use satderby_bench::{Executor, Plan};
use satderby_check::Status;
use satderby_formats::typeset::count;
use satderby_report::Dataset;
use satderby_report::compare::{Comparison, Criteria, Story, percentage};
use satderby_results::{Folder, Row};

use crate::gate::tally::Purpose;
use crate::gate::{Gate, Outcome, Rules, roughly};
use crate::versions::{Contestant, Version};
use crate::witness::Witness;
use crate::{Bisection, Event, Lab};

/// What rows call the two sides.
pub(crate) const OLD: &str = "old";
pub(crate) const NEW: &str = "new";
/// The column that says which figures a run is part of.
const PURPOSE: &str = "chosen_for";
/// For whoever makes a report of the runs.
const STOPPED: &str = "a regression test stopped these runs once it was sure, so only its own intervals hold at their level";

/// A finished test.
pub struct Trial {
    pub(crate) versions: [Version; 2],
    pub(crate) contestants: [Contestant; 2],
    pub(crate) plan: Plan,
    /// What its runs show.
    pub outcome: Outcome,
    /// Its runs.
    pub dataset: Dataset,
    /// Of its fault, if it has found one.
    pub(crate) witness: Option<Witness>,
}

impl Lab<'_> {
    /// Builds the old and the new version, and tests them into the folder that `make_folder` then gives.
    pub fn test(
        &self,
        versions: [Version; 2],
        make_folder: impl FnOnce() -> Result<PathBuf>,
    ) -> Result<(Trial, PathBuf)> {
        let mut contestants =
            [self.workshop.prepare(&versions[0], OLD)?, self.workshop.prepare(&versions[1], NEW)?];
        if contestants[0].spec == contestants[1].spec {
            for (Contestant { spec, .. }, label) in contestants.iter_mut().zip([OLD, NEW]) {
                *spec += &format!("{}label={label}", if spec.contains(':') { ',' } else { ':' });
            }
        }
        let plan = self.with_engines(self.plan.clone(), &contestants.each_ref())?;
        let folder = make_folder()?;
        let (outcome, dataset) =
            self.run_gate(&plan, contestants.each_ref(), self.rules, &folder)?;
        let witness = match &outcome.offence {
            Some(offence) => Witness::find(self, &plan, offence, &folder)?,
            None => None,
        };
        Ok((Trial { versions, contestants, plan, outcome, dataset, witness }, folder))
    }

    /// Makes pairs of runs into `folder` until they decide. `plan` has the `contestants` as its engines.
    pub(crate) fn run_gate(
        &self,
        plan: &Plan,
        contestants: [&Contestant; 2],
        rules: Rules,
        folder: &Path,
    ) -> Result<(Outcome, Dataset)> {
        let [old, new] = contestants.map(|contestant| &contestant.title);
        (self.observer)(Event::Running(&format!("{new} against {old}")));
        let mut manifest = self.manifest(plan, &contestants);
        manifest.warnings.push(STOPPED.to_owned());
        let mut executor = Executor::open(plan.clone(), manifest, folder)?;
        let engines = [0, 1].map(|side| plan.specs[side].label());
        let mut gate =
            Gate::new(rules, self.budget, &plan.sources, engines, plan.experiment.seeds[0]);
        let spent =
            self.follow(&mut executor, self.budget, |rows, spent| gate.next(rows, spent))?;
        let outcome = gate.conclude(executor.rows(), spent);
        let (manifest, mut rows) = executor.close(&self.execution)?;
        for row in &mut rows {
            let purpose = outcome.tally.purposes.get(&(row.instance.clone(), row.seed));
            row.own_cells = [(PURPOSE.into(), purpose.map_or("", |it| it.word()).into())].into();
        }
        Folder::open(folder)?.replace_rows(&rows)?;
        let mut dataset = Dataset::new(manifest, rows).stored_in(folder);
        dataset.title = Some(format!("From {old} to {new}"));
        Ok((outcome, dataset))
    }
}

impl Trial {
    /// What the verdict leaves out, or cannot mean.
    fn notes(&self) -> Vec<String> {
        let mut notes =
            if self.outcome.offence.is_some() { Vec::new() } else { self.outcome.tally.notes() };
        let old = self.plan.specs[0].label();
        let olds = || self.dataset.rows.iter().filter(|row| *row.engine == *old);
        let tell = |what: &str, rows: Vec<&Row>| {
            let runs = count(rows.len(), "run");
            rows.first()
                .map(|row| format!("the old version {what} in {runs}, such as on {}", row.instance))
        };
        let is_wrong = |row: &&Row| row.verdict == satderby_check::Verdict::Wrong;
        notes.extend(tell("is wrong", olds().filter(is_wrong).collect()));
        notes.extend(tell("crashes", olds().filter(|row| row.status == Status::Crash).collect()));
        let [old, new] = &self.versions;
        if matches!((old, new), (Version::Commit(old, _), Version::Commit(new, _)) if old == new) {
            notes.push("both versions are the same commit".to_owned());
        }
        let warnings = self.dataset.manifests.iter().flat_map(|manifest| &manifest.warnings);
        notes.extend(warnings.filter(|warning| *warning != STOPPED).cloned());
        notes
    }

    /// The verdict, with what a `bisection` has found. `command` repeats the test.
    pub fn comparison(&self, command: String, bisection: Option<Bisection>) -> Comparison {
        let (Outcome { tally, offence, spent, .. }, mut story) = (&self.outcome, Story::default());
        let [old, new] = self.contestants.each_ref().map(|contestant| &contestant.title);
        let duel = self.outcome.duel(format!("{old} -> {new}"), &self.dataset.rows);
        story.command = command;
        if offence.is_none() {
            story.tables = tally.tables();
        }
        let extras = match tally.purposes.values().filter(|&&it| it != Purpose::Round).count() {
            0 => String::new(),
            extras => format!(" ({extras} extra)"),
        };
        story.findings.push(format!(
            "{} of runs{extras} in {}, at a threshold of {}.",
            count(tally.pairs().count(), "pair"),
            roughly(spent.as_secs_f64()),
            percentage(tally.rules.threshold),
        ));
        story.findings.extend(self.witness.iter().flat_map(|witness| witness.findings.clone()));
        if let Some(Bisection { steps, findings }) = bisection {
            story.tables.extend(steps);
            story.findings.extend(findings);
        }
        let mut criteria = Criteria::default();
        (criteria.quantity, criteria.threshold) = (Some(tally.rules.metric), tally.rules.threshold);
        Comparison::told(duel, criteria, self.notes(), story)
    }
}
