//! `satderby fuzz`.

use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use clap::builder::{PossibleValue, PossibleValuesParser};
use satderby_bench::Execution;
use satderby_core::{Logic, Problem};
use satderby_formats::typeset::count;
use satderby_formats::units::{parse_count, parse_duration};
use satderby_formats::{Instance, Language, printable};
use satderby_fuzz::{Campaign, is_incremental};
use satderby_portfolio::{Description, Registry, shell_word};

use super::{EngineArgs, count_parser, every_engine, new_results_folder, read_instance};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;

/// The logics, and one kind of case that is none.
fn kinds() -> PossibleValuesParser {
    let logics = Logic::ALL.iter().map(|&logic| PossibleValue::new(Description::of(logic).name));
    let help = "Calls to the library's solver with the options of cdcl, and scripts of many checks for smt";
    PossibleValuesParser::new(logics.chain([PossibleValue::new("incremental").help(help)]))
}

fn logic_named(kind: &String) -> Option<Logic> {
    Logic::ALL.iter().copied().find(|&logic| Description::of(logic).name == kind)
}

/// Hunt for faults in engines, and shrink each to a small instance
///
/// Runs the engines (without -e, all) on random, structured and degenerate instances and on
/// scrambled twins, drawing the options that a spec leaves open. Exits with 3 if any gives a wrong
/// answer, a bad model or a bad proof, crashes, hangs or never answers.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Draw only options and seeds, on these instances
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Likewise on this formula. Repeatable
    #[arg(long = "formula", value_name = "TEXT", allow_hyphen_values = true)]
    formulas: Vec<String>,

    /// The kinds of instance to generate [default: all; with -e, what each engine is made for]
    #[arg(long = "logic", value_name = "LOGIC", value_delimiter = ',', value_parser = kinds(), conflicts_with_all = ["files", "formulas"])]
    logics: Vec<String>,
    #[command(flatten)]
    engines: EngineArgs,

    /// How long to go on [default: 1m, or no limit with --cases]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    time: Option<Duration>,

    /// How many instances to try; with --seed, the same ones on any machine
    #[arg(long, value_name = "N", value_parser = parse_count)]
    cases: Option<u64>,

    /// The seed of the instances and options [default: from the clock, and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// The wall time of each run; on a tiny instance, reaching it is a hang
    #[arg(long, value_name = "T", default_value = "2s", value_parser = parse_duration)]
    timeout: Duration,

    /// How many cores to use [default: all]
    #[arg(short, long, value_name = "N", value_parser = count_parser())]
    jobs: Option<usize>,

    /// Where to save failures [default: a new folder in results/]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: Args, registry: Registry) -> Ending {
    let everything =
        |registry: &Registry| [every_engine(registry), vec!["portfolio".to_owned()]].concat();
    let mut campaign = Campaign::new(args.engines.specs(registry, everything)?);
    if !args.logics.is_empty() {
        campaign.logics = args.logics.iter().filter_map(logic_named).collect();
        campaign.has_sessions = campaign.logics.len() < args.logics.len();
        if campaign.has_sessions && !campaign.specs.iter().any(is_incremental) {
            return Err(
                Usage("only cdcl and smt take incremental cases; add -e cdcl".to_owned()).into()
            );
        }
    } else if !args.engines.is_given() {
        campaign.logics.push(Logic::Formula);
    }
    for path in &args.files {
        campaign.instances.push(read_instance(path, false)?.problem);
    }
    for text in &args.formulas {
        campaign.instances.push(Instance::parse("--formula", text, Language::Formula)?.problem);
    }
    let given = campaign.instances.iter().map(Problem::logic);
    let mut asked = given.chain(args.logics.iter().filter_map(logic_named));
    if let Some(logic) = asked.find(|&logic| !campaign.specs.iter().any(|spec| spec.suits(logic))) {
        return Err(Usage(format!(
            "none of these engines is for {}; `satderby engines` lists others",
            logic.noun()
        ))
        .into());
    }
    let signals = Signals::catch()?;
    campaign.seed = args
        .seed
        .unwrap_or_else(|| SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs()));
    campaign.time =
        args.time.unwrap_or(if args.cases.is_some() { Duration::MAX } else { campaign.time });
    campaign.cases = args.cases.unwrap_or(campaign.cases);
    campaign.timeout = args.timeout;
    campaign.jobs = Execution::new(args.jobs).jobs;
    campaign.solvers = args.engines.solvers;
    campaign.stop = signals.stop.clone();

    let start = Instant::now();
    let bar = console::progress(0, "{elapsed} gone, {pos} cases, {msg}");
    let findings = campaign.run(&|findings| {
        bar.set_position(findings.cases);
        bar.set_message(count(findings.failures.len(), "failure"));
    });
    bar.finish_and_clear();
    let findings = findings?;
    findings.warnings.iter().for_each(console::warn);
    if !findings.failures.is_empty() {
        let out = args.out.map_or_else(|| new_results_folder("fuzz-"), Ok)?;
        for failure in &findings.failures {
            let script = campaign.save(failure, &out)?;
            console::print(format!(
                "{}: {}: {}\n  shrunk from {} to {}; reproduce with: sh {}\n",
                failure.spec,
                failure.fault.word(),
                printable(&failure.detail),
                failure.original.size,
                count(failure.instance.size, failure.instance.unit),
                shell_word(&script.to_string_lossy())
            ))?;
        }
    }
    let (outcome, code) = match findings.failures.len() {
        0 if findings.has_answers() => ("no failure".to_owned(), exit::SUCCESS),
        0 => ("undecided, as no engine gave an answer".to_owned(), exit::UNDECIDED),
        failures => (count(failures, "failure"), exit::WRONG),
    };
    console::print(format!(
        "{} cases, {} runs ({} certified) in {:.0} s with --seed {}: {}\n",
        findings.cases,
        findings.runs,
        findings.certified,
        start.elapsed().as_secs_f64(),
        campaign.seed,
        outcome,
    ))?;
    signals.pass_on();
    Ok(code)
}
