//! `satderby solve`.

mod args;
mod print;

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, bail};
use satderby_check::Checking;
use satderby_core::{Answer, Problem};
use satderby_formats::smtlib::Request;
use satderby_formats::tptp::{self, Refusal};
use satderby_formats::{Instance, Language, open, solution};
use satderby_portfolio::{
    Answering, Description, Interpreter, RaceResult, Registry, Settings, Spec, race,
};

use super::input::TYPED;
use super::output::write_file;
use super::{every_engine, input_name};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;
pub(crate) use args::Args;
use args::ProofFormat;
pub(super) use print::Summary;

/// All that stays the same from one race to the next.
struct Invocation<'a> {
    args: &'a Args,
    specs: Vec<Spec>,
    settings: Settings,
    signals: Signals,
    start: Instant,
}

pub(crate) fn run(args: &Args, registry: Registry) -> Ending {
    let start = Instant::now();
    let default = |registry: &Registry| {
        if args.cross_check { every_engine(registry) } else { vec!["portfolio".to_owned()] }
    };
    let mut specs = args.engines.specs(registry, default)?;
    args.protect_files(&specs)?;
    let mut settings = args.settings()?;
    let mut instance = match &args.file {
        Some(path) => read(path, args)?,
        None => {
            Instance::parse(TYPED, args.formula.as_deref().unwrap_or_default(), Language::Formula)?
        }
    };
    let logic = instance.problem.logic();
    args.fits(logic)?;
    for literals in &args.assume {
        instance.assume(&literals.0).map_err(|error| Usage(format!("--assume: {error}")))?;
    }
    settings.follow(&instance.extensions)?;
    if !args.engines.is_given() {
        let can_count = |spec: &Spec| spec.engine().is_none_or(|engine| engine.can_count);
        specs.retain(|spec| spec.suits(logic) && (can_count(spec) || !args.counts()));
    }
    let signals = Signals::catch()?;
    settings.interrupt = signals.stop.clone();
    let invocation = Invocation { args, specs, settings, signals, start };
    if !args.json && instance.requests.iter().any(|request| matches!(request, Request::Check(..))) {
        invocation.answer_script(&instance)
    } else {
        invocation.answer(&instance)
    }
}

/// Reads the instance and prints its warnings. TPTP that is refused also gets an SZS line.
fn read(path: &Path, args: &Args) -> Result<Instance> {
    let name = input_name(path);
    let language = Language::of_name(&name).map(|(language, _)| language);
    let instance = open(path)
        .map_err(|error| Refusal::of_file(language, error))
        .and_then(|stream| Instance::read_or_refuse(&name, stream, args.strict));
    match instance {
        Ok(instance) => {
            instance.warnings.iter().for_each(console::warn);
            Ok(instance)
        }
        Err(Refusal { diagnostic, status, .. }) => {
            if let Some(status) = status.filter(|_| !args.json) {
                console::output(|out| tptp::write_status(status, &args.name(), out))?;
            }
            Err(diagnostic.into())
        }
    }
}

impl Invocation<'_> {
    fn race(&self, problem: &Problem) -> RaceResult {
        let mut settings = self.settings.clone();
        settings.timeout =
            self.args.timeout.map(|limit| limit.saturating_sub(self.start.elapsed()));
        let has_outsiders = self.specs.iter().any(|spec| spec.solver().is_some());
        if has_outsiders {
            satderby_system::adopt_orphans();
        }
        let result = race(problem, &self.specs, &settings);
        if has_outsiders {
            satderby_system::end_descendants();
        }
        result
    }

    fn answer(&self, instance: &Instance) -> Ending {
        let args = self.args;
        let mut result = self.race(&instance.problem);
        self.signals.release();
        self.settle_proofs(&instance.problem, &mut result)?;
        let elapsed = self.start.elapsed();
        let summary = Summary { instance, judgement: result.judge(instance.stated) };
        let judgement = &summary.judgement;
        let comment_mark = Description::of(instance.problem.logic()).comment_mark();
        summary.report_faults();
        summary.report_unchecked(args.verify, !args.json && comment_mark.is_none());
        if let Some(path) = &args.result {
            let model = judgement.model().map(|model| instance.own_part(model));
            write_file(path, |out| {
                solution::write_minisat(judgement.answer(), model.as_deref(), out)
            })?;
        }
        let name = args.name();
        let mut answering = Answering::new(instance, judgement, &name);
        answering.lists_models = args.all;
        answering.in_tstp = args.tstp;
        console::output(|out| {
            if args.json {
                return summary.write_json(elapsed, out);
            }
            if let Some(mark) = comment_mark {
                summary.write_comments(mark, args.cross_check, out)?;
            }
            answering.write(out)
        })?;
        self.signals.pass_on();
        Ok(summary.exit_code())
    }

    /// Ends with the code of the last `check-sat`, unless an earlier one went wrong.
    fn answer_script(&self, instance: &Instance) -> Ending {
        let mut interpreter = Interpreter::default();
        let mut code = exit::SUCCESS;
        for request in &instance.requests {
            let mut printed = Ok(());
            let response = interpreter.respond(request, |problem, stated| {
                let result = self.race(problem);
                let summary = Summary { instance, judgement: result.judge(stated) };
                summary.report_faults();
                summary.report_unchecked(self.args.verify, true);
                if self.args.cross_check {
                    printed = console::output(|out| summary.write_comments(";", true, out));
                }
                if ![exit::WRONG, exit::ERROR].contains(&code) {
                    code = summary.exit_code();
                }
                result
            });
            printed.and_then(|()| console::print(response))?;
            self.signals.pass_on();
        }
        Ok(code)
    }

    /// Checks the proofs that need it, and writes the winner's.
    fn settle_proofs(&self, problem: &Problem, result: &mut RaceResult) -> Result<()> {
        let args = self.args;
        let mut checking = Checking::default();
        checking.keep_lrat = args.proof_format() == Some(ProofFormat::Lrat);
        let needs_check = args.verify || checking.keep_lrat;
        let certificate =
            needs_check.then(|| result.verify(problem, checking, args.cross_check)).flatten();
        let refuter =
            result.judge(None).winner.filter(|winner| winner.answer() == Some(Answer::Unsat));
        let (Some(path), Some(refuter), Some(settings)) =
            (&args.proof, refuter, &self.settings.proof)
        else {
            return Ok(());
        };
        match (checking.keep_lrat, certificate, &refuter.proof) {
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
