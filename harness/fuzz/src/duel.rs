//! Cases beyond CNF, where engines are judged by each other's answers.

use std::sync::Mutex;
use std::time::Instant;

use anyhow::Result;
use satderby_core::{Logic, Rng, locked};
use satderby_instances::cases::Script;

use crate::examine::{Examiner, Run, Trial};
use crate::{Campaign, Fault, Finding, Findings, SHRINK_TIME, Specimen};

/// What is wrong with `run`, by its own evidence or by the word of `witness`.
fn fault(run: &Run, witness: Option<(&Run, &Trial)>) -> Option<Finding> {
    run.fault(|| false).or_else(|| {
        let (other, trial) = witness?;
        let (own, opposite) = (run.answer()?.word(), other.answer()?.word());
        let detail = format!("it says {own}, but {} says {opposite}", trial.spec);
        (own != opposite && !run.is_certified()).then_some((Fault::WrongAnswer, detail))
    })
}

pub(crate) fn specimen(script: &Script) -> Specimen {
    Specimen {
        ending: script.ending,
        bytes: script.bytes(),
        size: script.items.len(),
        unit: "formula",
    }
}

impl Campaign {
    pub(crate) fn try_script(
        &self,
        logic: Logic,
        script: &Script,
        rng: &mut Rng,
        examiner: &mut Examiner<'_>,
        findings: &Mutex<Findings>,
    ) -> Result<()> {
        let mut runs = Vec::new();
        for (engine, spec) in self.specs.iter().enumerate() {
            let trial = Trial::draw(engine, spec, rng);
            if spec.suits(logic) && !locked(findings).is_settled(engine) {
                runs.push((examiner.run_script(&trial, script)?, trial));
            }
        }
        for (run, trial) in &runs {
            locked(findings).count_run(trial, run, || specimen(script));
        }
        let has_certificate = runs.iter().any(|(run, _)| run.is_certified());
        for (run, trial) in &runs {
            let witness = runs.iter().map(|(other, trial)| (other, trial)).find(|(other, _)| {
                other.answer().is_some()
                    && other.answer() != run.answer()
                    && other.is_certified() == has_certificate
            });
            let Some(finding) = fault(run, witness) else { continue };
            let witness = witness.map(|(_, trial)| trial);
            let mut failure = trial.failure(finding, specimen(script));
            let (mut shrunk, deadline) = (script.clone(), Instant::now() + SHRINK_TIME);
            for position in (0..script.items.len()).rev() {
                let mut candidate = shrunk.clone();
                candidate.items.remove(position);
                if candidate.items.is_empty() || Instant::now() > deadline {
                    break;
                }
                let mut rerun = |trial| examiner.run_script(trial, &candidate);
                let other = witness.map(&mut rerun).transpose()?;
                if failure.recurs(fault(&rerun(trial)?, other.as_ref().zip(witness))) {
                    shrunk = candidate;
                }
            }
            failure.instance = specimen(&shrunk);
            failure.witnesses.extend(witness.map(|trial| trial.spec.clone()));
            locked(findings).add(failure);
        }
        Ok(())
    }
}
