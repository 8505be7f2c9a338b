//! `satderby learn`.

use std::path::PathBuf;

use satderby_core::{distinct, spec_name};
use satderby_formats::printable;
use satderby_learn::{Folding, Validation};
use satderby_portfolio::{Registry, shell_word};

use super::dataset::DatasetArgs;
use super::new_results_folder;
use super::output::{require_empty, write_folder};
use super::scenario::{aslib_folder, features, scenario};
use crate::console;
use crate::exit::{self, Ending, Usage};

/// Selectors are compared by PAR-10 there.
const ASLIB_PENALTY: u32 = 10;
/// Each fold needs a model of its own.
const MAX_FOLDS: usize = 100;

/// Learn from stored runs which engines to run on an instance, and for how long
///
/// It takes result folders, other tools' tables with --features, or the folder of an ASlib scenario, and
/// prints what the model gains by cross-validation. For example: satderby learn runs -o mine, and then
/// satderby solve x.cnf -e portfolio:model=mine
#[derive(clap::Args)]
#[command(mut_arg("rank_by", |arg| arg.hide(true)))]
#[command(mut_arg("metric", |arg| arg.help("The time to save: wall or cpu [default: wall; under a CPU limit, cpu]")))]
pub(crate) struct Args {
    /// The folder for the model, which must be new or empty [default: a new one in results/]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// A table with a row for each instance and a column for each feature [default: those of an ASlib
    /// scenario, or else satderby's, from the instances]
    #[arg(long, value_name = "FILE")]
    features: Option<PathBuf>,
    /// How many folds there are, or `family` to test on families that the model has not seen
    /// [default: those of an ASlib scenario, or else 10]
    #[arg(long, value_name = "N|family", value_parser = parse_folds)]
    folds: Option<Folding>,
    /// An unsolved instance costs so many times the limit [default: 2; for an ASlib scenario, 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1000))]
    penalty: Option<u32>,
    #[command(flatten)]
    dataset: DatasetArgs,
}

fn parse_folds(word: &str) -> Result<Folding, String> {
    match word.parse() {
        Ok(folds @ 2..=MAX_FOLDS) => Ok(Folding::Even(folds)),
        _ if word == "family" => Ok(Folding::Family),
        _ => Err(format!("write `family`, or a number from 2 to {MAX_FOLDS}")),
    }
}

/// How to solve with the model in the folder `out`.
fn advice(validation: &Validation<'_>, out: &str, registry: &Registry) -> String {
    if !validation.can_solve() {
        return "The model cannot solve, as satderby does not compute these features.".to_owned();
    }
    let unknown = validation.engines().filter(|spec| registry.parse(spec).is_err());
    let unknown = distinct(unknown.map(spec_name));
    let needs = match &unknown[..] {
        [] => String::new(),
        [only] => format!("\nIt needs --solver for `{}`.", printable(only)),
        [first, others @ ..] => {
            format!("\nIt needs --solver for `{}` and {} more.", printable(first), others.len())
        }
    };
    format!("Use: -e {}{needs}", shell_word(&format!("portfolio:model={out}")))
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Ending {
    if let Some(out) = &args.out {
        require_empty(out)?;
        if out.to_string_lossy().contains(',') {
            return Err(Usage(
                "a comma would end the path in model=PATH; choose another --out".into(),
            )
            .into());
        }
    }
    let (dataset, aslib) = (args.dataset.read()?, aslib_folder(&args.dataset));
    let mut scenario = scenario(&args.dataset, &dataset)?;
    if let Some(penalty) = args.penalty.or(aslib.as_ref().map(|_| ASLIB_PENALTY)) {
        scenario.penalty = penalty.into();
    }
    let usable = scenario.keep_usable_engines();
    scenario.warnings.iter().for_each(console::warn);
    usable?;
    scenario.features = features(&args.dataset, args.features.as_deref(), &scenario.rows())?;
    let listed = aslib
        .and_then(|folder| satderby_results::scenario_file(&folder, satderby_learn::ASLIB_FOLDS));
    let folding = args.folds.clone().or(listed.map(Folding::Listed));
    let bar = console::progress(0, "[{bar:30}] {pos}/{len} models");
    let validation = Validation::new(
        scenario,
        &folding.unwrap_or(Folding::Even(Folding::FOLDS)),
        &|done, all| {
            bar.set_length(all as u64);
            bar.set_position(done as u64);
        },
    );
    bar.finish_and_clear();
    let validation = validation?;
    let files = validation.files()?;
    let out = args.out.clone().map_or_else(|| new_results_folder("learn-"), Ok)?;
    write_folder(&out, &files)?;
    let out = printable(&out.to_string_lossy());
    let advice = advice(&validation, &out, registry);
    console::print(format!("{}\n{advice}\nResults: {out}\n", validation.summary()))?;
    Ok(exit::SUCCESS)
}
