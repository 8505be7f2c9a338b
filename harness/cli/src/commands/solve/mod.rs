//! `satderby solve`.

mod args;
mod input;
mod overrun;
mod print;
mod script;
mod unread;

use std::io::Write;
use std::time::Instant;

use anyhow::{Result, bail};
use satderby_check::{Certificate, Checking};
use satderby_core::{Answer, Problem};
use satderby_formats::{Instance, solution};
use satderby_portfolio::{
    Answering, Description, RaceResult, Recorder, Registry, Settings, Spec, race,
};

use super::assumptions::assume;
use super::every_engine;
use super::output::write_file;
use crate::console;
use crate::exit::{Ending, Usage};
use crate::signals::Signals;
use crate::watchdog::Watchdog;
pub(crate) use args::Args;
use args::ProofFormat;
use input::Input;
pub(super) use print::Summary;

/// All that stays the same from one race to the next.
struct Invocation<'a> {
    args: &'a Args,
    specs: Vec<Spec>,
    settings: Settings,
    signals: Signals,
    watchdog: Watchdog,
    start: Instant,
    /// If `bench` has started this process to measure it.
    recorder: Option<Recorder>,
}

pub(crate) fn run(args: &Args, registry: Registry) -> Ending {
    let start = Instant::now();
    let default = |registry: &Registry| {
        if args.cross_check { every_engine(registry) } else { vec!["portfolio".to_owned()] }
    };
    let mut specs = args.engines.specs(registry, default)?;
    args.protect_files(&specs)?;
    args.can_simulate(&specs)?;
    let mut settings = args.settings()?;
    let recorder = Recorder::from_environment().inspect(|recorder| recorder.adjust(&mut settings));
    let watchdog = Watchdog::start(start, args.timeout, args.memory);
    let mut input =
        Input::read(args, &specs, &|logic| watchdog.on_overrun(overrun::handler(args, logic)))?;
    let logic = input.logic();
    args.fits(logic)?;
    if let Input::Instance(instance) = &mut input {
        assume(instance, &args.assume)?;
        settings.follow(&instance.extensions)?;
    } else if !args.assume.is_empty() {
        return Err(
            Usage("--assume: assumptions are for CNF; use check-sat-assuming".to_owned()).into()
        );
    }
    if !args.engines.is_given() {
        let can_count = |spec: &Spec| spec.engine().is_none_or(|engine| engine.can_count);
        specs.retain(|spec| spec.suits(logic) && (can_count(spec) || !args.counts()));
    }
    let signals = Signals::catch()?;
    settings.interrupt = signals.stop.clone();
    let invocation = Invocation { args, specs, settings, signals, watchdog, start, recorder };
    match input {
        Input::Instance(instance) => invocation.answer(&instance),
        Input::Script(name, client, text) => invocation.answer_script(&name, client, text),
        Input::Unread(outline) => invocation.pass_to_outsiders(&outline),
    }
}

impl Invocation<'_> {
    /// Runs `work`, and ends whatever outside solvers have left running.
    fn with_outsiders<T>(&self, work: impl FnOnce() -> T) -> T {
        let has_outsiders = self.specs.iter().flat_map(Spec::solvers).next().is_some();
        if has_outsiders {
            satderby_system::adopt_orphans();
        }
        let done = work();
        if has_outsiders {
            satderby_system::end_descendants();
        }
        done
    }

    fn race(&self, problem: &Problem) -> RaceResult {
        let mut settings = self.settings.clone();
        settings.timeout = self.watchdog.time_left();
        self.with_outsiders(|| race(problem, &self.specs, &settings))
    }

    fn answer(self, instance: &Instance) -> Ending {
        let args = self.args;
        let mut result = self.race(&instance.problem);
        self.signals.release();
        let certificate = self.check_proofs(&instance.problem, &mut result);
        // Half a file would be worse than a late one.
        self.watchdog.waiting(|| self.write_proof(&instance.problem, &result, certificate))?;
        let elapsed = self.start.elapsed();
        let summary = Summary { instance, judgement: result.judge(instance.stated) };
        let judgement = &summary.judgement;
        let description = Description::of(instance.problem.logic());
        let comment_mark = description.comment_mark();
        summary.report_faults();
        summary.report_unchecked(args.verify, !args.json && comment_mark.is_none());
        if let Some(path) = &args.result {
            let model = judgement.model().map(|model| instance.own_part(model));
            let write = |out: &mut dyn Write| {
                solution::write_minisat(judgement.answer(), model.as_deref(), out)
            };
            self.watchdog.waiting(|| write_file(path, write))?;
        }
        let name = args.name();
        let mut answering = Answering::new(instance, judgement, &name);
        answering.lists_models = args.all;
        answering.in_tstp = args.tstp;
        let print = |out: &mut dyn Write| {
            self.recorder.map_or(Ok(()), |recorder| recorder.write(&result, out))?;
            if args.json {
                return summary.write_json(elapsed, out);
            }
            let comment = |out: &mut dyn Write| {
                comment_mark
                    .map_or(Ok(()), |mark| summary.write_comments(mark, args.cross_check, out))
            };
            if description.answers_first {
                answering.write(out).and_then(|()| comment(out))
            } else {
                comment(out).and_then(|()| answering.write(out))
            }
        };
        self.watchdog.printing(|| console::output(print))?;
        self.signals.pass_on();
        Ok(summary.exit_code())
    }

    /// Checks the proofs that need it, and returns the winner's certificate.
    fn check_proofs(&self, problem: &Problem, result: &mut RaceResult) -> Option<Certificate> {
        let mut checking = Checking::default();
        checking.threads = self.settings.threads.min(satderby_system::core_count());
        checking.keep_lrat = self.args.proof_format() == Some(ProofFormat::Lrat);
        let needs_check = self.args.verify || checking.keep_lrat;
        needs_check.then(|| result.verify(problem, checking, self.args.cross_check)).flatten()
    }

    /// Writes the winner's proof, if that was asked for.
    fn write_proof(
        &self,
        problem: &Problem,
        result: &RaceResult,
        certificate: Option<Certificate>,
    ) -> Result<()> {
        let args = self.args;
        let refuter =
            result.judge(None).winner.filter(|winner| winner.answer() == Some(Answer::Unsat));
        let (Some(path), Some(refuter), Some(settings)) =
            (&args.proof, refuter, &self.settings.proof)
        else {
            return Ok(());
        };
        match (args.proof_format() == Some(ProofFormat::Lrat), certificate, &refuter.proof) {
            (true, Some(certificate), _) => write_file(path, |out| certificate.write_lrat(out)),
            (false, _, Some(proof)) => {
                let clauses = problem.cnf().map_or(0, |cnf| cnf.len());
                write_file(path, |out| {
                    std::io::copy(&mut proof.open_as_drat(clauses, settings)?, out).map(drop)
                })
            }
            _ => bail!(
                "there is no proof to write to {}; choose an engine that logs one",
                path.display()
            ),
        }
    }
}
