//! `satderby solve`.

mod evidence;
mod print;
mod script;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use satderby_check::Checking;
use satderby_core::{Answer, Logic, Problem};
use satderby_formats::smtlib::Request;
use satderby_formats::units::{parse_count, parse_duration, parse_size};
use satderby_formats::{Instance, Language, names, solution};
use satderby_portfolio::{ProofSettings, RaceResult, Registry, Settings, Spec, race};

use super::input::TYPED;
use super::output::{Product, protect, write_file};
use super::{EngineArgs, count_parser, every_engine, read_instance};
use crate::console;
use crate::exit::{Ending, Usage};
use crate::signals::Signals;
pub(super) use print::Story;

/// Without `--timeout`, how long a cross-check goes on after the first answer.
const CROSS_CHECK_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum ProofFormat {
    Drat,
    BinaryDrat,
    Lrat,
}

/// Race engines on one instance and print the first answer
///
/// Prints the SAT Competition's format, SMT-LIB's responses or SZS lines, as fits the instance, and
/// exits with 10 (satisfiable), 20 (unsatisfiable) or 0 (unknown). Without -e the portfolio chooses
/// the engines. A model is checked before it is printed, and an answer that is not checked says so.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The instance, compressed or not: DIMACS CNF, a formula (.prop, .fol), SMT-LIB (.smt2) or TPTP
    /// (.p); - reads standard input
    #[arg(required_unless_present = "formula")]
    file: Option<PathBuf>,

    /// The instance as a formula, such as '(p -> q) & p & ~q'
    #[arg(long, value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    formula: Option<String>,

    /// Count the models exactly, with bdd or truth-table
    #[arg(long, conflicts_with_all = ["proof", "verify"])]
    count: bool,

    /// Count the models and list them all
    #[arg(long, conflicts_with_all = ["proof", "verify", "json"])]
    all: bool,

    /// Also write MiniSat's result file here
    #[arg(value_name = "RESULT")]
    result: Option<PathBuf>,

    #[command(flatten)]
    engines: EngineArgs,

    /// How many engines work at once [default: the cores]
    #[arg(long, value_name = "N", value_parser = count_parser())]
    threads: Option<usize>,

    /// Give up after this wall time: 10, 1.5s, 500ms, 2m
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,

    /// Give up after this much deterministic work: 5000, 1e9, 20M
    #[arg(long, value_name = "N", value_parser = parse_count)]
    ticks: Option<u64>,

    /// The memory limit of outside solvers; engines that count their bytes, such as dp and bdd, get half of it
    /// [default for those: 2G]
    #[arg(long, value_name = "M", value_parser = parse_size)]
    memory: Option<u64>,

    /// The seed of every engine
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Let the others go on up to the time limit (without one, for 10 s more) and show who agreed.
    /// Without -e, every engine takes part
    #[arg(long)]
    cross_check: bool,

    /// If unsatisfiable, write the winner's proof here; .xz, .gz, .bz2 and .zst compress it
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,

    /// The form of that proof [default: lrat if FILE ends in .lrat, else drat]
    #[arg(long, value_name = "FORMAT", requires = "proof")]
    proof_format: Option<ProofFormat>,

    /// Check the proof before answering unsatisfiable, and take no satisfiable without a model
    #[arg(long)]
    verify: bool,

    /// Treat warnings about the input as errors
    #[arg(long)]
    strict: bool,

    /// Print one JSON object instead
    #[arg(long)]
    json: bool,

    /// Show the instance's features and the schedule on standard error
    #[arg(short, long)]
    verbose: bool,
}

impl Args {
    fn fits(&self, logic: Logic) -> Result<(), Usage> {
        let is_propositional = matches!(logic, Logic::Cnf | Logic::Formula);
        if self.proof.is_some() && logic != Logic::Cnf {
            Err(Usage(
                "--proof is for CNF; `satderby convert --to dimacs` makes that of a formula"
                    .to_owned(),
            ))
        } else if (self.count || self.all || self.result.is_some()) && !is_propositional {
            Err(Usage(format!(
                "--count, --all and a result file are not for {}; leave them out",
                logic.noun()
            )))
        } else {
            Ok(())
        }
    }
    fn proof_format(&self) -> Option<ProofFormat> {
        let is_lrat = names::stem(&self.proof.as_ref()?.to_string_lossy(), &[".lrat"]).is_some();
        Some(self.proof_format.unwrap_or(if is_lrat {
            ProofFormat::Lrat
        } else {
            ProofFormat::Drat
        }))
    }

    fn proof_settings(&self) -> Result<Option<ProofSettings>> {
        let mut settings = ProofSettings::new(std::env::temp_dir());
        let Some(path) = &self.proof else { return Ok(self.verify.then_some(settings)) };
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() || path.is_dir() {
            bail!(
                "cannot write the proof to {}; name a file in a folder that exists",
                path.display()
            );
        }
        // Beside its destination there is room for it, unless that is a pipe or a device.
        if path != Path::new("-") && (path.is_file() || !path.exists()) && !path.starts_with("/dev")
        {
            settings.folder = folder.to_owned();
        }
        settings.is_binary = self.proof_format() != Some(ProofFormat::Drat);
        settings.is_required = true;
        Ok(Some(settings))
    }
}

/// All that stays the same from one race to the next.
struct Solver<'a> {
    args: &'a Args,
    specs: Vec<Spec>,
    settings: Settings,
    signals: Signals,
    start: Instant,
}

impl Solver<'_> {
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
}

pub(crate) fn run(args: &Args, registry: Registry) -> Ending {
    let start = Instant::now();
    let default = |registry: &Registry| {
        if args.cross_check { every_engine(registry) } else { vec!["portfolio".to_owned()] }
    };
    let mut specs = args.engines.specs(registry, default)?;
    let file = args.file.as_deref();
    let programs: Vec<PathBuf> =
        specs.iter().filter_map(Spec::solver).flat_map(|solver| solver.files()).collect();
    let inputs: Vec<&Path> =
        file.into_iter().chain(programs.iter().map(PathBuf::as_path)).collect();
    protect(&inputs, &[(args.proof.as_deref(), Product::Proof)])?;
    let outputs =
        [(args.proof.as_deref(), Product::Forced), (args.result.as_deref(), Product::Other)];
    protect(&inputs, &outputs).map_err(|Usage(refusal)| {
        Usage(format!(
            "{refusal}. A second file is for the result; `satderby bench` takes many instances"
        ))
    })?;
    let mut settings = Settings::default();
    settings.proof = args.proof_settings()?;
    settings.requires_model = args.verify;
    let instance = match file {
        Some(path) => read_instance(path, args.strict)?,
        None => {
            Instance::parse(TYPED, args.formula.as_deref().unwrap_or_default(), Language::Formula)?
        }
    };
    let logic = instance.problem.logic();
    args.fits(logic)?;
    if !args.engines.is_given() {
        let can_count = |spec: &Spec| spec.engine().is_none_or(|engine| engine.can_count);
        specs.retain(|spec| spec.suits(logic) && (can_count(spec) || !(args.count || args.all)));
    }

    let signals = Signals::catch()?;
    settings.threads = args.threads.unwrap_or_else(satderby_system::core_count);
    (settings.seed, settings.ticks, settings.memory) = (args.seed, args.ticks, args.memory);
    settings.cross_check = args.cross_check.then(|| args.timeout.unwrap_or(CROSS_CHECK_TIME));
    (settings.counts, settings.interrupt) = (args.count || args.all, signals.stop.clone());
    settings.narrator = args.verbose.then_some(console::narrate);
    let solver = Solver { args, specs, settings, signals, start };
    if !args.json && instance.requests.iter().any(|request| matches!(request, Request::Check(..))) {
        return script::run(&solver, &instance);
    }
    let mut result = solver.race(&instance.problem);
    solver.signals.release();

    settle_proofs(&solver, &instance.problem, &mut result)?;
    let story = Story::new(&instance, instance.stated, &result, start.elapsed());
    story.complain();
    story.admit_unchecked(args.verify, !args.json && logic == Logic::Smt);
    if let Some(path) = &args.result {
        write_file(path, |out| solution::write_minisat(story.answer(), story.model(), out))?;
    }
    let name =
        file.and_then(Path::file_stem).map_or("formula".into(), |stem| stem.to_string_lossy());
    console::output(|out| {
        if args.json {
            story.write_json(out)
        } else {
            story.write(&name, args.cross_check, args.all, out)
        }
    })?;
    solver.signals.pass_on();
    Ok(story.exit_code())
}

/// Checks the proofs that need it, and writes the winner's.
fn settle_proofs(solver: &Solver<'_>, problem: &Problem, result: &mut RaceResult) -> Result<()> {
    let args = solver.args;
    let mut checking = Checking::default();
    checking.keep_lrat = args.proof_format() == Some(ProofFormat::Lrat);
    let mut certificates = Vec::new();
    for finish in &mut result.finishes {
        let is_wanted = (args.verify || checking.keep_lrat)
            && (args.cross_check || certificates.iter().all(Option::is_none));
        certificates.push(is_wanted.then(|| finish.verify(problem, checking)).flatten());
    }
    let Some(winner) = result.winner().filter(|_| result.answer() == Some(Answer::Unsat)) else {
        return Ok(());
    };
    match (&args.proof, &certificates[winner], &result.finishes[winner].proof) {
        (None, ..) => Ok(()),
        (Some(path), Some(certificate), _) if checking.keep_lrat => {
            write_file(path, |out| certificate.write_lrat(out))
        }
        (Some(path), _, Some(proof))
            if let (false, Some(settings)) = (checking.keep_lrat, &solver.settings.proof) =>
        {
            let clauses = problem.cnf().map_or(0, |cnf| cnf.len());
            write_file(path, |out| {
                std::io::copy(&mut proof.open_as_drat(clauses, settings)?, out).map(drop)
            })
        }
        (Some(path), ..) => {
            bail!(
                "there is no proof to write to {}; choose an engine that logs one",
                path.display()
            )
        }
    }
}
