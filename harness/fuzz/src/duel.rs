//! Cases beyond CNF, where engines are judged by each other's answers.

use std::sync::Mutex;
use std::time::Instant;

use anyhow::Result;
use satderby_core::{Logic, Rng};

use crate::examine::{Examiner, Run, Trial};
use crate::{Campaign, Failure, Fault, Findings, SHRINK_TIME, Specimen, lock};
use satderby_instances::cases::Script;

/// What is wrong with `run`, by its own evidence or by the word of `witness`.
fn fault(run: &Run, witness: Option<(&Run, &Trial)>) -> Option<(Fault, String)> {
    run.fault(|| false).or_else(|| {
        let (other, trial) = witness?;
        let (own, opposite) = (run.answer()?, other.answer()?);
        (own != opposite && !run.is_certified()).then(|| {
            (
                Fault::WrongAnswer,
                format!("it says {}, but {} says {}", own.word(), trial.spec, opposite.word()),
            )
        })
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
            let trial = Trial::draw(spec, rng);
            if spec.suits(logic) && !lock(findings).is_settled(engine) {
                runs.push((engine, examiner.run_script(&trial, script)?, trial));
            }
        }
        for (engine, run, trial) in &runs {
            lock(findings).count_run(*engine, trial, run, false, || specimen(script));
        }
        let has_certificate = runs.iter().any(|(_, run, _)| run.is_certified());
        for (engine, run, trial) in &runs {
            let witness = runs.iter().map(|(_, other, trial)| (other, trial)).find(|(other, _)| {
                other.answer().is_some()
                    && other.answer() != run.answer()
                    && other.is_certified() == has_certificate
            });
            let Some((kind, mut detail)) = fault(run, witness) else { continue };
            let (mut shrunk, deadline) = (script.clone(), Instant::now() + SHRINK_TIME);
            for position in (0..script.items.len()).rev() {
                let mut candidate = shrunk.clone();
                candidate.items.remove(position);
                if candidate.items.is_empty() || Instant::now() > deadline {
                    break;
                }
                let other =
                    witness.map(|(_, trial)| examiner.run_script(trial, &candidate)).transpose()?;
                let again = fault(
                    &examiner.run_script(trial, &candidate)?,
                    other.as_ref().zip(witness.map(|(_, trial)| trial)),
                );
                if let Some((_, newer)) = again.filter(|(again, _)| *again == kind) {
                    shrunk = candidate;
                    detail = newer;
                }
            }
            lock(findings).add(Failure {
                spec: trial.spec.clone(),
                seed: trial.seed,
                fault: kind,
                detail,
                instance: specimen(&shrunk),
                original: specimen(script),
                witnesses: witness.map(|(_, trial)| trial.spec.clone()).into_iter().collect(),
                engine: *engine,
                is_incremental: false,
            });
        }
        Ok(())
    }
}
