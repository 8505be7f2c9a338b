//! Deciding a `check-sat`: by the solver that the session keeps, or by a race.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use satderby_check::{Evidence, Status};
use satderby_core::smt::{Query, TermId};
use satderby_core::{Allowance, Answer, Exhibit, Options, Outcome, Problem, Stats, drive};
use satderby_formats::smtlib::Assertion;
use satderby_race::{Ending, contain_panics};
use satderby_smt::{LAZY, Question, Solver};

use super::{Check, Client, Reply, Session, Standing};
use crate::logics::format_answer;
use crate::registry::Kind;
use crate::{Finish, RaceResult, Settings, race};

/// The solver that outlives a check.
#[derive(Default)]
pub(super) struct Keeper {
    /// With whether it was told to track named assertions, which decides what is lasting.
    solver: Option<(Solver, bool)>,
    /// The work of all checks.
    pub(super) spent: Stats,
}

/// The formulas of a check, as a [`Question`] has them.
struct Formulas {
    /// By level, without the tracked ones.
    levels: Vec<Vec<TermId>>,
    /// The assertions that have these names, and then the assumptions.
    tracked: Vec<TermId>,
    names: Vec<String>,
}

impl Session {
    pub(super) fn decide(
        &mut self,
        assumptions: Vec<(String, TermId)>,
        stated: Option<Answer>,
        time: Option<Duration>,
    ) -> Reply {
        self.assumptions = assumptions;
        let mut settings = self.settings.clone();
        settings.seed = self.options.seed().unwrap_or(settings.seed);
        settings.timeout =
            [time, settings.timeout, self.options.timeout()].into_iter().flatten().min();
        let formulas = self.formulas();
        let problem = match self.specs.iter().any(|spec| spec.solver().is_some()) {
            true => Problem::Smt(self.query().into()),
            false => self.problem([formulas.levels.concat(), formulas.tracked.clone()].concat()),
        };
        // A race can spend several threads, and assume less, where no other check is to come.
        let is_only = matches!(self.client, Client::File(0 | 1)) && formulas.tracked.is_empty();
        let (result, failed) = match self.kept_engine().filter(|_| !is_only) {
            _ if settings.timeout == Some(Duration::ZERO) => {
                let finish = Finish::stopped(LAZY.name, Ending::OutOfTime);
                (RaceResult::of(vec![finish]), Vec::new())
            }
            Some(engine) => self.resume(engine, &problem, &formulas, &settings),
            None => (race(&problem, &self.specs, &settings), (0..formulas.tracked.len()).collect()),
        };
        self.keeper.spent += result.stats();

        let judgement = result.judge(stated);
        let answer =
            judgement.answer().filter(|&answer| answer == Answer::Unsat || self.script.is_whole());
        self.standing = match (answer, judgement.exhibit()) {
            (Some(Answer::Sat), Some(Exhibit::Interpretation(model))) => {
                Standing::Sat(Some(model.clone()))
            }
            (Some(Answer::Sat), _) => Standing::Sat(None),
            (Some(Answer::Unsat), _) => {
                let names = formulas.names;
                let (named, assumed) =
                    failed.split_at(failed.partition_point(|&at| at < names.len()));
                let name = |&at: &usize| names[at].clone();
                let text = |&at: &usize| self.assumptions[at - names.len()].0.clone();
                Standing::Unsat(
                    named.iter().map(name).collect(),
                    assumed.iter().map(text).collect(),
                )
            }
            (None, _) => Standing::Unknown(judgement.limit()),
        };
        let text = format_answer(answer);
        Reply { text, check: Some(Check { problem, result, stated, answer }), ..Reply::default() }
    }

    fn formulas(&self) -> Formulas {
        let (mut tracked, mut names) = (Vec::new(), Vec::new());
        let produces_cores = self.options.produces_cores();
        let mut untracked = |assertion: &Assertion| match &assertion.name {
            Some(name) if produces_cores => {
                tracked.push(assertion.formula);
                names.push(name.clone());
                None
            }
            _ => Some(assertion.formula),
        };
        let levels = self.script.levels().into_iter();
        let levels =
            levels.map(|level| level.iter().filter_map(&mut untracked).collect()).collect();
        tracked.extend(self.assumptions.iter().map(|(_, formula)| formula));
        Formulas { levels, tracked, names }
    }

    /// For our own engines, which need no text.
    fn problem(&self, assertions: Vec<TermId>) -> Problem {
        Problem::Smt(Query::new(Arc::clone(self.script.terms()), assertions, "".into(), 0).into())
    }

    /// The label and options of the solver to keep, if the specs amount to `smt` alone.
    fn kept_engine(&self) -> Option<(String, Options)> {
        let ([spec], None) = (&self.specs[..], self.settings.cross_check) else { return None };
        match &spec.kind {
            Kind::Engine(info) if info.name == LAZY.name => {
                Some((spec.label().to_owned(), spec.options.clone()))
            }
            Kind::Portfolio { .. } => Some((LAZY.name.to_owned(), Options::new(LAZY.options))),
            _ => None,
        }
    }

    /// Has the kept solver decide. After `unsat`, also returns the tracked formulas that it needs.
    fn resume(
        &mut self,
        (label, options): (String, Options),
        problem: &Problem,
        formulas: &Formulas,
        settings: &Settings,
    ) -> (RaceResult, Vec<usize>) {
        let (start, tracks) = (Instant::now(), self.options.produces_cores());
        let kept = self.keeper.solver.take().filter(|(_, did_track)| *did_track == tracks);
        let mut solver =
            kept.map_or_else(|| Solver::new(&options, settings.context()), |(solver, _)| solver);
        let passing: Vec<&[TermId]> = formulas.levels[1..].iter().map(Vec::as_slice).collect();
        let mut question = Question::default();
        (question.lasting, question.passing, question.tracked) =
            (&formulas.levels[0], &passing, &formulas.tracked);
        let mut stats = Stats::default();
        let mut allowance = Allowance::of_ticks(settings.ticks.unwrap_or(u64::MAX));
        allowance.deadline = settings.timeout.and_then(|limit| start.checked_add(limit));
        let is_interrupted = || settings.interrupt.load(Ordering::Relaxed);
        let outcome = contain_panics(|| {
            solver.pose(self.script.terms(), question);
            drive(&mut solver, allowance, &mut stats, |_| is_interrupted())
        });
        let can_go_on = !matches!(outcome, Ok(Outcome::GaveUp(_)) | Err(_));
        let stopped = |ending| Finish::stopped(&label, ending);
        let mut finish = match outcome {
            Ok(Outcome::Paused) if is_interrupted() => stopped(Ending::Interrupted),
            Ok(Outcome::Paused) if stats.ticks >= allowance.ticks => stopped(Ending::OutOfTicks),
            Ok(Outcome::Paused) => stopped(Ending::OutOfTime),
            Ok(outcome) => Finish::of_outcome(&label, outcome, problem),
            Err(panic) => Finish::new(&label, Status::Crash, panic),
        };
        (finish.stats, finish.wall, finish.busy) = (stats, start.elapsed(), start.elapsed());
        let failed = if finish.status == Status::Unsat { solver.failed() } else { Vec::new() };
        self.keeper.solver = can_go_on.then_some((solver, tracks));
        if finish.status != Status::Unsat || settings.proof.is_none() {
            return (RaceResult::of(vec![finish]), failed);
        }
        // The kept solver logs no proof. A fresh one refutes the core, which certifies that too.
        let needed = failed.iter().map(|&position| formulas.tracked[position]);
        let core = self.problem(formulas.levels.iter().flatten().copied().chain(needed).collect());
        let timeout = settings.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
        let mut result = race(&core, &self.specs, &Settings { timeout, ..settings.clone() });
        if result.answer() == Some(Answer::Sat) {
            (finish.evidence, finish.detail) =
                (Evidence::BadProof, "its core has a model".to_owned());
            result.finishes = vec![finish];
        }
        (result, failed)
    }
}
