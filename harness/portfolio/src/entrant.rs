//! One engine in a race: started on its first turn, run a slice at a time, its panics contained.

use std::fs::File;
use std::io;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use satderby_check::Status;
use satderby_core::{
    Counter, Engine, EngineInfo, Logic, Membership, Options, Outcome, ProofSystem, Stats,
    run_nested,
};
use satderby_formats::proof::{DratFile, ProofKind};
use satderby_race::{Entrant, Entry, Share, contain_panics};

use crate::workload::Workload;
use crate::{Finish, ProofFile, ProofSettings};

/// The proof of one engine or team, opened by the first to start.
pub(crate) type ProofSlot = Arc<OnceLock<io::Result<(File, DratFile)>>>;

pub(crate) struct EngineEntrant {
    workload: Arc<Workload>,
    label: String,
    info: EngineInfo,
    options: Options,
    pub(crate) seed_offset: u64,
    pub(crate) team: Option<Membership>,
    pub(crate) proof: ProofSlot,
    /// Whether it gets a formula as clauses even if it could take it whole.
    pub(crate) must_prove: bool,
    engine: Option<Box<dyn Engine>>,
    stats: Stats,
    counters: Vec<Counter>,
    progress: Option<f64>,
    busy: Duration,
}

impl Entrant for EngineEntrant {
    type Finish = Finish;

    fn advance(&mut self, ticks: u64) -> Option<Finish> {
        let begun = Instant::now();
        let outcome = contain_panics(|| self.run(ticks));
        self.busy += begun.elapsed();
        if matches!(outcome, Ok(Ok(Outcome::Paused))) {
            return None;
        }
        let wall = self.workload.start.elapsed();
        let cpu = self.workload.cpu();
        let finish = match outcome {
            Ok(Ok(outcome)) => self.conclude(outcome),
            Ok(Err((status, reason))) => Finish::new(&self.label, status, reason),
            Err(panic) => Finish::new(&self.label, Status::Crash, panic),
        };
        Some(Finish {
            stats: self.stats,
            busy: self.busy,
            wall,
            cpu,
            ..finish.with_counters(&self.counters)
        })
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        self.counters.clone()
    }

    fn progress(&self) -> Option<f64> {
        self.progress
    }

    fn busy(&self) -> Duration {
        self.busy
    }
}

impl EngineEntrant {
    /// With a steady weight of 1.
    pub(crate) fn entry(
        workload: &Arc<Workload>,
        label: &str,
        info: EngineInfo,
        options: Options,
    ) -> Entry<Self> {
        let entrant = Self {
            workload: Arc::clone(workload),
            label: label.to_owned(),
            info,
            options,
            seed_offset: 0,
            team: None,
            proof: ProofSlot::default(),
            must_prove: false,
            engine: None,
            stats: Stats::default(),
            counters: Vec::new(),
            progress: None,
            busy: Duration::ZERO,
        };
        Entry { label: label.to_owned(), share: Share::steady(1.0), entrant }
    }

    fn run(&mut self, ticks: u64) -> Result<Outcome, (Status, String)> {
        let until = self.stats.ticks.saturating_add(ticks);
        let engine = match self.engine.take() {
            Some(engine) => engine,
            // The work of its start is part of its first slice.
            None => self.start().inspect(|engine| self.stats = engine.stats())?,
        };
        let engine = self.engine.insert(engine);
        let outcome = run_nested(&mut **engine, until, &mut self.stats);
        self.counters = engine.counters();
        self.progress = engine.progress();
        Ok(outcome)
    }

    fn start(&mut self) -> Result<Box<dyn Engine>, (Status, String)> {
        let workload = &*self.workload;
        let settings = &workload.settings;
        let problem =
            workload.problem_for(&self.info).map_err(|reason| (Status::Declined, reason))?;
        let takes_clauses = self.must_prove && self.info.logics.contains(&Logic::Cnf);
        let problem = if takes_clauses { workload.dense.clausal() } else { problem };
        let mut context = settings.context();
        context.seed = context.seed.wrapping_add(self.seed_offset);
        context.team = self.team.take();
        if let Some(proof) = settings.proof.as_ref().filter(|_| problem.cnf().is_ok()) {
            context.proof_system = proof.system;
            match self.proof.get_or_init(|| open_proof(proof)) {
                Ok((_, drat)) => context.proof = workload.dense.proof(drat.writer()),
                Err(error) => return Err((Status::Error, unwritable(error, proof))),
            }
        }
        (self.info.build)(problem, &self.options, context)
            .map_err(|declined| (Status::Declined, declined.to_string()))
    }

    /// A refutation gets its proof, and the assumptions that it needs if the engine can tell.
    fn conclude(&self, outcome: Outcome) -> Finish {
        let Workload { problem, dense, settings, .. } = &*self.workload;
        let proof = match self.close_proof(&outcome) {
            Ok(proof) => proof,
            Err(reason) => return Finish::new(&self.label, Status::Error, reason),
        };
        let finish = Finish::of_outcome(&self.label, dense.restore_outcome(outcome), problem);
        let can_fail = finish.status == Status::Unsat && settings.assumptions > 0;
        let engine = self.engine.as_ref().filter(|_| can_fail);
        let failed = engine.and_then(|engine| engine.failed_assumptions());
        let failed = failed.map(|lits| lits.into_iter().map(|lit| dense.original(lit)).collect());
        Finish { proof, failed, assumptions: settings.assumptions, ..finish }
    }

    /// The proof behind `outcome`, if one was logged.
    fn close_proof(&self, outcome: &Outcome) -> Result<Option<ProofFile>, String> {
        let (Outcome::Unsat, Some(Ok((file, drat))), Some(settings)) =
            (outcome, self.proof.get(), &self.workload.settings.proof)
        else {
            return Ok(None);
        };
        let has_witnesses = settings.system >= ProofSystem::Dsr && self.info.logs_witnesses;
        let kind = Some(if has_witnesses { ProofKind::Dsr } else { ProofKind::Drat });
        let close = || Ok(ProofFile { lemmas: Some(drat.close()?), file: file.try_clone()?, kind });
        close().map(Some).map_err(|error| unwritable(&error, settings))
    }
}

fn open_proof(settings: &ProofSettings) -> io::Result<(File, DratFile)> {
    let file = tempfile::tempfile_in(&settings.folder)?;
    Ok((file.try_clone()?, DratFile::new(file, settings.is_binary)))
}

fn unwritable(error: &io::Error, settings: &ProofSettings) -> String {
    format!(
        "cannot write the proof in {}: {error}; make room or choose another folder",
        settings.folder.display()
    )
}
