//! Running one engine on one instance, and telling what is wrong with the result.

use std::collections::HashSet;

use anyhow::{Context as _, Result, bail};
use satderby_bench::worker::{Attempt, Disturbance, Job, Measurement, Worker};
use satderby_check::{Evidence, Status};
use satderby_core::{Answer, Cnf, Rng};
use satderby_formats::{Content, Source, dimacs};
use satderby_instances::cases::Script;
use satderby_portfolio::{Registry, Settings, Spec, race};

use crate::{Campaign, Failure, Finding, Specimen, settings};

const MEMORY: u64 = 1 << 30;
/// Every complete method decides this many variables well within [`TINY_TICKS`].
const TINY_VARIABLES: usize = 7;
const TINY_TICKS: u64 = 100_000_000;
/// On larger instances, running out of ticks is no fault, only a waste.
const TICKS: u64 = 3_000_000;
const INCOMPLETE_TICKS: u64 = 1_000_000;

/// A kind of failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It gave the opposite of a certified answer.
    WrongAnswer,
    /// Its model does not satisfy the instance.
    BadModel,
    /// Its proof was rejected.
    BadProof,
    /// It panicked, died or ran out of memory on a tiny instance.
    Crash,
    /// It did not pause, or did not decide a tiny instance.
    Hang,
    /// It answered no instance at all, so none of its answers was tested.
    NoAnswer,
}

impl Fault {
    /// The fault in words.
    pub fn word(self) -> &'static str {
        match self {
            Self::WrongAnswer => "wrong answer",
            Self::BadModel => "bad model",
            Self::BadProof => "bad proof",
            Self::Crash => "crash",
            Self::Hang => "hang",
            Self::NoAnswer => "no answer",
        }
    }
}

/// An engine with all choices made.
pub(crate) struct Trial {
    /// The position of its spec in [`Campaign::specs`].
    pub(crate) engine: usize,
    pub(crate) spec: String,
    pub(crate) seed: u64,
    verify: bool,
    is_complete: bool,
}

impl Trial {
    pub(crate) fn draw(engine: usize, spec: &Spec, rng: &mut Rng) -> Self {
        Self {
            engine,
            spec: settings::draw(spec, rng),
            seed: rng.below(1000).saturating_sub(200) as u64,
            // Engines may take other paths when no proof is asked for.
            verify: rng.chance(0.8),
            is_complete: spec.engine().is_none_or(|engine| engine.is_complete),
        }
    }

    pub(crate) fn failure(&self, finding: Finding, original: Specimen) -> Failure {
        Failure::new(self.engine, &self.spec, self.seed, finding, original)
    }
}

pub(crate) struct Run {
    measurement: Option<Measurement>,
    /// Whether a complete engine had to answer.
    must_answer: bool,
    /// For a claim of SAT without a model: whether a proof shows the opposite.
    is_refuted: bool,
    /// Whether it refuted a CNF, and was asked for a proof of that.
    pub(crate) owes_proof: bool,
}

impl Run {
    fn evidence(&self) -> Option<Evidence> {
        self.measurement.as_ref().map(|measurement| measurement.evidence)
    }

    pub(crate) fn answer(&self) -> Option<Answer> {
        self.measurement.as_ref()?.status.answer()
    }

    /// How it ended, if it took the instance and gave no answer.
    pub(crate) fn non_answer(&self) -> Option<String> {
        let run = self.measurement.as_ref().filter(|run| run.status != Status::Declined)?;
        let detail = if run.detail.is_empty() { run.status.word() } else { &run.detail };
        run.status.answer().is_none().then(|| detail.to_owned())
    }

    pub(crate) fn has_evidence(&self) -> bool {
        self.evidence().is_some_and(|evidence| evidence != Evidence::None)
    }

    pub(crate) fn has_model(&self) -> bool {
        self.evidence() == Some(Evidence::Model)
    }

    pub(crate) fn is_certified(&self) -> bool {
        self.has_model() || self.evidence() == Some(Evidence::Proof)
    }

    /// `has_model` says whether the instance is known to have a checked model.
    pub(crate) fn fault(&self, has_model: impl FnOnce() -> bool) -> Option<Finding> {
        let Measurement { status, evidence, detail, has_hung, .. } = self.measurement.as_ref()?;
        Some(match (status, evidence) {
            (Status::Unsat, _) if has_model() => {
                (Fault::WrongAnswer, "it says unsat, but there is a model".to_owned())
            }
            (Status::Sat, _) if self.is_refuted => {
                (Fault::WrongAnswer, "it says sat, but there is a refutation".to_owned())
            }
            (_, Evidence::BadModel) => (Fault::BadModel, detail.clone()),
            (_, Evidence::BadProof) => (Fault::BadProof, detail.clone()),
            (Status::Crash | Status::Error, _) => (Fault::Crash, detail.clone()),
            (Status::Memout, _) if self.must_answer => {
                (Fault::Crash, "it runs out of memory".to_owned())
            }
            (Status::Timeout, _) if *has_hung || self.must_answer => {
                (Fault::Hang, "it gives no answer".to_owned())
            }
            _ => return None,
        })
    }
}

pub(crate) struct Examiner<'a> {
    campaign: &'a Campaign,
    worker: Worker,
    runs: u64,
}

impl<'a> Examiner<'a> {
    pub(crate) fn new(campaign: &'a Campaign) -> Self {
        Self { campaign, worker: Worker::default(), runs: 0 }
    }

    pub(crate) fn run(&mut self, trial: &Trial, cnf: &Cnf) -> Result<Run> {
        let used: HashSet<_> = cnf.literals().iter().map(|lit| lit.var()).collect();
        let must_answer = trial.is_complete && used.len() <= TINY_VARIABLES;
        let mut run = self.run_file(trial, "cnf", dimacs::to_bytes(cnf), must_answer)?;
        let is_bare_claim =
            run.answer() == Some(Answer::Sat) && run.evidence() == Some(Evidence::None);
        run.is_refuted = is_bare_claim && reference(cnf) == Some(Answer::Unsat);
        run.owes_proof = trial.verify && run.answer() == Some(Answer::Unsat);
        Ok(run)
    }

    pub(crate) fn run_script(&mut self, trial: &Trial, script: &Script) -> Result<Run> {
        self.run_file(trial, script.ending, script.bytes(), false)
    }

    fn run_file(
        &mut self,
        trial: &Trial,
        ending: &str,
        bytes: Vec<u8>,
        must_answer: bool,
    ) -> Result<Run> {
        let mut job = Job::new(&trial.spec, trial.seed, self.campaign.timeout, MEMORY);
        job.solvers.clone_from(&self.campaign.solvers);
        job.verify = trial.verify;
        job.ticks = Some(match (must_answer, trial.is_complete) {
            (true, _) => TINY_TICKS,
            (false, true) => TICKS,
            (false, false) => INCOMPLETE_TICKS,
        });
        let source = Source::new(format!("case.{ending}"), "", Content::Bytes(bytes.into()));
        self.runs += 1;
        let attempt = self.worker.run(&source, self.runs, &job, &self.campaign.stop);
        let measurement = match attempt.context("cannot start a worker process")? {
            // The time of a suspended run would make it look like a hang.
            Attempt::Ran(_, run)
                if run.disturbance == Some(Disturbance::Suspended)
                    && run.status == Status::Timeout =>
            {
                None
            }
            Attempt::Ran(_, measurement) => Some(measurement),
            Attempt::Unreadable(reason) => bail!("a generated instance was not read: {reason}"),
            _ => None,
        };
        Ok(Run { measurement, must_answer, is_refuted: false, owes_proof: false })
    }
}

/// The answer of two unlike engines racing; a model is checked.
pub(crate) fn reference(cnf: &Cnf) -> Option<Answer> {
    let specs = Registry::standard()
        .parse_all(&["dpll", "cdcl:inprocess=off"])
        .expect("both are registered");
    let mut settings = Settings::default();
    settings.ticks = Some(10 * TICKS);
    settings.is_isolated = true;
    race(&cnf.clone().into(), &specs, &settings).answer()
}

pub(crate) fn reference_finds_model(cnf: &Cnf) -> bool {
    reference(cnf) == Some(Answer::Sat)
}
