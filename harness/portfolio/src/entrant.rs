//! One engine in a race: started on its first turn, run a slice at a time, its panics contained.

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once, OnceLock};
use std::time::{Duration, Instant};

use satderby_check::{Status, check_model};
use satderby_core::{
    Context, Engine, EngineInfo, Membership, Options, Outcome, Problem, Stats, Surrender,
};
use satderby_formats::proof::DratFile;

use crate::dense::Dense;
use crate::schedule::Share;
use crate::{Finish, ProofFile, ProofSettings, Settings};

/// What all entrants of a race work on.
pub(crate) struct Course {
    pub(crate) problem: Problem,
    pub(crate) dense: Dense,
    pub(crate) settings: Settings,
    pub(crate) start: Instant,
    pub(crate) start_cpu: Duration,
}

/// The proof of one engine or team, opened by the first to start.
pub(crate) type ProofSlot = Arc<OnceLock<io::Result<(File, DratFile)>>>;

pub(crate) struct Entrant {
    pub(crate) label: String,
    pub(crate) info: EngineInfo,
    pub(crate) options: Options,
    pub(crate) seed_offset: u64,
    pub(crate) share: Share,
    pub(crate) team: Option<Membership>,
    pub(crate) proof: ProofSlot,
    engine: Option<Box<dyn Engine>>,
    pub(crate) stats: Stats,
    pub(crate) progress: Option<f64>,
    pub(crate) busy: Duration,
}

impl Entrant {
    pub(crate) fn new(label: &str, info: EngineInfo, options: Options) -> Self {
        Self {
            label: label.to_owned(),
            info,
            options,
            seed_offset: 0,
            share: Share::steady(1.0),
            team: None,
            proof: ProofSlot::default(),
            engine: None,
            stats: Stats::default(),
            progress: None,
            busy: Duration::ZERO,
        }
    }

    /// Works for about `ticks` more. Returns how the run ended, if it did.
    pub(crate) fn advance(&mut self, ticks: u64, course: &Course) -> Option<Finish> {
        let begun = Instant::now();
        let outcome = contain(|| self.run(ticks, course));
        self.busy += begun.elapsed();
        if matches!(outcome, Ok(Ok(Outcome::Paused))) {
            return None;
        }
        let (wall, cpu) = (course.start.elapsed(), satderby_system::cpu_time() - course.start_cpu);
        let finish = match outcome {
            Ok(Ok(outcome)) => self.conclude(outcome, course),
            Ok(Err((status, reason))) => Finish::new(&self.label, status, reason),
            Err(panic) => Finish::new(&self.label, Status::Crash, panic),
        };
        Some(Finish { stats: self.stats, busy: self.busy, wall, cpu, ..finish })
    }

    fn run(&mut self, ticks: u64, course: &Course) -> Result<Outcome, (Status, String)> {
        let engine = match self.engine.take() {
            Some(engine) => engine,
            None => self.start(course)?,
        };
        let engine = self.engine.insert(engine);
        let outcome = engine.run(self.stats.ticks.saturating_add(ticks));
        (self.stats, self.progress) = (engine.stats(), engine.progress());
        Ok(outcome)
    }

    fn start(&mut self, course: &Course) -> Result<Box<dyn Engine>, (Status, String)> {
        let settings = &course.settings;
        let logic = course.problem.logic();
        if !self.info.suits(logic) {
            return Err((Status::Declined, format!("not for {}", logic.noun())));
        } else if settings.counts && !self.info.can_count {
            return Err((Status::Declined, "cannot count models".to_owned()));
        }
        let problem = if self.info.logics.contains(&logic) {
            &course.dense.problem
        } else {
            course.dense.clausal()
        };
        let mut context = Context::new(settings.seed.wrapping_add(self.seed_offset));
        context.counts = settings.counts;
        context.memory = settings.memory.map_or(context.memory, |limit| (limit / 2) as usize);
        context.team = self.team.take();
        if let Some(proof) = settings.proof.as_ref().filter(|_| course.problem.cnf().is_ok()) {
            match self.proof.get_or_init(|| open_proof(proof)) {
                Ok((_, drat)) => context.proof = course.dense.proof(drat.writer()),
                Err(error) => return Err((Status::Error, unwritable(error, proof))),
            }
        }
        (self.info.build)(problem, &self.options, context)
            .map_err(|declined| (Status::Declined, declined.to_string()))
    }

    fn conclude(&self, outcome: Outcome, course: &Course) -> Finish {
        let ended = |status, detail: &str| Finish::new(&self.label, status, detail);
        match outcome {
            Outcome::Sat(model) => Finish::satisfiable(&self.label, || {
                let model = course.dense.restore(model);
                check_model(&course.problem, &model).map(|()| model)
            }),
            Outcome::Unsat => match (self.proof.get(), &course.settings.proof) {
                (Some(Ok((file, drat))), Some(settings)) => {
                    match drat.close().and_then(|lemmas| {
                        Ok(ProofFile { file: file.try_clone()?, lemmas: Some(lemmas) })
                    }) {
                        Ok(proof) => Finish { proof: Some(proof), ..ended(Status::Unsat, "") },
                        Err(error) => ended(Status::Error, &unwritable(&error, settings)),
                    }
                }
                _ => ended(Status::Unsat, ""),
            },
            Outcome::Shown(answer, exhibit) => {
                Finish::shown(&self.label, answer, exhibit, &course.problem)
            }
            Outcome::GaveUp(Surrender::Memory) => {
                ended(Status::Memout, "reached its memory budget")
            }
            Outcome::GaveUp(Surrender::Incomplete(reason)) => ended(Status::Unknown, reason),
            _ => ended(Status::Unknown, ""),
        }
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

thread_local! {
    /// `Some` while this thread is inside an engine; receives the message of a panic there.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs `work`, turning a panic into its message and keeping it off the terminal.
fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if PANIC.with_borrow(Option::is_some) {
                PANIC.set(Some(info.to_string().replace('\n', " ")));
            } else {
                usual(info);
            }
        }));
    });
    PANIC.set(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let message = PANIC.take();
    result.map_err(|_| message.unwrap_or_default())
}
