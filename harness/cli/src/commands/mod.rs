//! One module for each command: its arguments, and what it prints.

mod assumptions;
pub(crate) mod bench;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod completions;
pub(crate) mod conquer;
pub(crate) mod convert;
mod dataset;
pub(crate) mod engines;
pub(crate) mod explain;
pub(crate) mod features;
pub(crate) mod fetch;
pub(crate) mod fuzz;
pub(crate) mod generate;
mod import;
mod input;
pub(crate) mod learn;
pub(crate) mod merge;
mod output;
pub(crate) mod plot;
pub(crate) mod prove;
pub(crate) mod regress;
pub(crate) mod report;
pub(crate) mod rewrite;
mod runs;
mod scenario;
mod selection;
mod slurm;
pub(crate) mod solve;
pub(crate) mod tune;

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use clap::builder::TypedValueParser;
use satderby_formats::Instance;
use satderby_portfolio::{Registry, Spec};
use satderby_report::Quantity;

use crate::console;
use crate::exit::Usage;

/// Where results go unless `--out` says otherwise.
const RESULTS: &str = "results";

/// The choice of engines, which several commands share.
#[derive(clap::Args)]
struct EngineArgs {
    /// An engine, as `name[:option=value,...]`; values joined by / make a grid, and label=TEXT
    /// names it in reports. Repeatable; `satderby engines` lists them
    #[arg(short, long = "engine", value_name = "SPEC")]
    engines: Vec<String>,

    /// Define an outside solver, as 'NAME=COMMAND {input}'. The command may also use {proof}, {seed},
    /// {threads}, {result}, {timeout} in seconds, {memory} in MiB, {scratch} for a folder of its own,
    /// `< {input}`, and {OPTION} for an option of its spec; no shell runs it. Repeatable
    #[arg(long = "solver", value_name = "NAME=COMMAND")]
    solvers: Vec<String>,
}

impl EngineArgs {
    fn is_given(&self) -> bool {
        !self.engines.is_empty() || !self.solvers.is_empty()
    }
    /// The chosen specs; with no `-e`, the defined solvers; with neither, `default`.
    fn specs(
        &self,
        registry: Registry,
        default: impl FnOnce(&Registry) -> Vec<String>,
    ) -> Result<Vec<Spec>> {
        let texts = match (&self.engines[..], &self.solvers[..]) {
            ([], []) => default(&registry),
            ([], solvers) => solvers
                .iter()
                .map(|solver| satderby_bench::defined_name(solver).to_owned())
                .collect(),
            (engines, _) => engines.to_vec(),
        };
        parse_specs(registry, &texts, &self.solvers, None)
    }
}

/// `directory` is where the solvers run, if not here.
fn parse_specs(
    registry: Registry,
    texts: &[String],
    solvers: &[String],
    directory: Option<&Path>,
) -> Result<Vec<Spec>> {
    let registry = registry.with_solvers_in(solvers, directory).map_err(Usage)?;
    let specs = registry.parse_all(texts).map_err(Usage)?;
    registry.unused_solvers(&specs).iter().for_each(console::warn);
    Registry::unfilled_placeholders(&specs).iter().for_each(console::warn);
    Ok(specs)
}

fn every_engine(registry: &Registry) -> Vec<String> {
    registry.engines().iter().map(|engine| engine.name.to_owned()).collect()
}

const METRIC_HELP: &str = "The cost: wall, cpu, ticks, memory, conflicts, lemmas, or a counter such as restarts [default: wall; under a CPU limit, cpu]";

fn parse_metric(word: &str) -> Result<Quantity, &'static str> {
    let is_word = word.starts_with(char::is_alphabetic) && !word.contains(char::is_whitespace);
    is_word.then(|| Quantity::named(word)).ok_or("write a word, such as wall, ticks or restarts")
}

/// This process's, for a manifest.
fn command_line() -> Vec<String> {
    let arguments = std::env::args_os().skip(1).map(|word| word.display().to_string());
    std::iter::once("satderby".to_owned()).chain(arguments).collect()
}

fn count_parser() -> impl TypedValueParser<Value = usize> {
    clap::builder::RangedU64ValueParser::<usize>::new().range(1..=100_000)
}

/// What messages call a file that is read.
fn input_name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Reads an instance from a file or standard input, and prints its warnings.
fn read_instance(path: &Path, strict: bool) -> Result<Instance> {
    let instance = Instance::read(&input_name(path), satderby_formats::open(path)?, strict)?;
    instance.warnings.iter().for_each(console::warn);
    Ok(instance)
}

/// Makes `results/PREFIX<time>`, with a number if another process got that name first.
fn new_results_folder(prefix: &str) -> Result<PathBuf> {
    let stamp = humantime::format_rfc3339_seconds(SystemTime::now())
        .to_string()
        .replace(':', "")
        .replace('T', "-");
    let base = Path::new(RESULTS)
        .join(format!("{prefix}{}", stamp.trim_end_matches('Z')))
        .display()
        .to_string();
    let names = std::iter::once(base.clone()).chain((2..).map(|number| format!("{base}-{number}")));
    let mut attempts = names.map(|name| {
        std::fs::create_dir_all(RESULTS)
            .and_then(|()| std::fs::create_dir(&name))
            .map(|()| name.into())
    });
    let is_taken = |attempt: &io::Result<PathBuf>| {
        attempt.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::AlreadyExists)
    };
    let made = attempts
        .find(|attempt| !is_taken(attempt) || !Path::new(RESULTS).is_dir())
        .expect("the names never end");
    made.with_context(|| format!("cannot make a folder in {RESULTS}; choose one with --out"))
}
