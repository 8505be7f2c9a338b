//! `satderby solve`.

mod print;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use satderby_bench::units::{parse_count, parse_duration, parse_size};
use satderby_check::{Checking, Evidence, Status};
use satderby_core::{Answer, Problem};
use satderby_formats::solution;
use satderby_portfolio::{ProofSettings, RaceResult, Registry, Settings, race};

use super::{EngineArgs, count_parser, every_engine, protect, read_instance, write_file};
use crate::console;
use crate::exit::{self, Ending};
use crate::signals::Signals;
use print::Story;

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
/// Prints the SAT Competition's format and exits with 10 (satisfiable), 20 (unsatisfiable) or 0
/// (unknown). Without -e the portfolio chooses the engines. Every model is checked.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The instance: DIMACS CNF, compressed or not; - reads standard input
    file: PathBuf,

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

    /// The memory limit of outside solvers; dp and resolution get half of it [default for those: 2G]
    #[arg(long, value_name = "M", value_parser = parse_size)]
    memory: Option<u64>,

    /// The seed of every engine
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Let the others go on up to the time limit (without one, for 10 s more) and show who agreed.
    /// Without -e, every engine takes part
    #[arg(long)]
    cross_check: bool,

    /// If unsatisfiable, write the winner's proof here
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,

    /// The form of that proof [default: lrat if FILE ends in .lrat, else drat]
    #[arg(long, value_name = "FORMAT", requires = "proof")]
    proof_format: Option<ProofFormat>,

    /// Check the proof before answering unsatisfiable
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
    fn proof_format(&self) -> Option<ProofFormat> {
        let is_lrat = self.proof.as_ref()?.extension().is_some_and(|ending| ending == "lrat");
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

pub(crate) fn run(args: Args, registry: Registry) -> Ending {
    let start = Instant::now();
    let default = |registry: &Registry| {
        if args.cross_check { every_engine(registry) } else { vec!["portfolio".to_owned()] }
    };
    let specs = args.engines.specs(registry, default)?;
    [&args.proof, &args.result]
        .into_iter()
        .try_for_each(|output| protect(&[&args.file], output.as_deref()))?;
    let mut settings = Settings::default();
    settings.proof = args.proof_settings()?;
    let instance = read_instance(&args.file, args.strict)?;

    let signals = Signals::catch()?;
    settings.threads = args.threads.unwrap_or_else(satderby_system::core_count);
    (settings.seed, settings.ticks, settings.memory) = (args.seed, args.ticks, args.memory);
    settings.timeout = args.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
    settings.cross_check = args.cross_check.then(|| args.timeout.unwrap_or(CROSS_CHECK_TIME));
    settings.interrupt = signals.stop.clone();
    settings.narrator = args.verbose.then_some(console::narrate);
    let has_outsiders = specs.iter().any(|spec| spec.solver().is_some());
    if has_outsiders {
        satderby_system::adopt_orphans();
    }
    let mut result = race(&instance.problem, &specs, &settings);
    if has_outsiders {
        satderby_system::end_descendants();
    }
    signals.release();

    settle_proofs(&args, &instance.problem, &mut result)?;
    let story = Story::new(&instance, &result, start.elapsed());
    story.complain();
    if let Some(path) = &args.result {
        write_file(path, |out| solution::write_minisat(story.answer(), story.model(), out))?;
    }
    console::output(|out| {
        if args.json {
            story.write_json(out)
        } else {
            story.write_competition(args.cross_check, out)
        }
    })?;
    signals.pass_on();
    let has_failed =
        result.finishes.iter().any(|finish| matches!(finish.status, Status::Crash | Status::Error));
    Ok(match story.answer() {
        _ if story.is_alarming() => exit::WRONG,
        None if has_failed => exit::ERROR,
        answer => exit::of_answer(answer),
    })
}

/// Checks the proofs that need it, and writes the winner's.
fn settle_proofs(args: &Args, problem: &Problem, result: &mut RaceResult) -> Result<()> {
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
    if args.verify && !result.finishes.iter().any(|finish| finish.evidence == Evidence::Proof) {
        console::warn(format!(
            "the answer is not verified: {} gave no proof",
            result.finishes[winner].engine
        ));
    }
    match (&args.proof, &certificates[winner], &result.finishes[winner].proof) {
        (None, ..) => Ok(()),
        (Some(path), Some(certificate), _) if checking.keep_lrat => {
            write_file(path, |out| certificate.write_lrat(out))
        }
        (Some(path), _, Some(proof)) if !checking.keep_lrat => {
            write_file(path, |out| std::io::copy(&mut proof.open()?, out).map(drop))
        }
        (Some(path), ..) => {
            bail!("there is no proof to write to {}; only CNF has clausal proofs", path.display())
        }
    }
}
