//! `satderby compare`.

use std::path::PathBuf;

use satderby_formats::units::parse_percent;
use satderby_report::compare::{Comparison, Criteria, Decision};
use satderby_report::{Dataset, Quantity};

use super::parse_metric;
use super::selection::{INSTANCES, SelectionArgs, group};
use crate::console;
use crate::exit::{self, Ending, Usage};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Markdown,
    Junit,
}

impl Format {
    pub(super) fn of(self, comparison: &Comparison) -> String {
        match self {
            Self::Text => comparison.to_text(),
            Self::Markdown => comparison.to_markdown(),
            Self::Junit => comparison.to_junit(),
        }
    }
}

pub(super) fn exit_code(decision: Decision) -> u8 {
    match decision {
        Decision::Pass => exit::SUCCESS,
        Decision::Undecided => exit::UNDECIDED,
        Decision::Regression => exit::WRONG,
    }
}

/// Tell whether new results are a regression from old ones
///
/// Pairs runs by instance content and engine. Exits with 3 on a wrong or changed answer, a new
/// crash, more instances clearly lost than gained, or a slowdown past the threshold. Exits with 0 only
/// if the 95% interval rules out such a slowdown, and otherwise with 4, undecided. If the machine was
/// busy, CPU time decides in place of wall time.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The result folder to measure against
    old: PathBuf,

    /// The result folder in question [default with two engines: OLD]
    new: Option<PathBuf>,

    /// Once: compare only this engine. Twice: set the first, from OLD, against the second, from NEW
    #[arg(short, long = "engine", value_name = "SPEC")]
    engines: Vec<String>,

    /// The cost that decides: wall, cpu, ticks, memory, conflicts, lemmas or a counter. Ticks are exact
    /// on any machine [default: wall; under a CPU limit, cpu]
    #[arg(long, value_parser = parse_metric)]
    metric: Option<Quantity>,

    /// The slowdown that is tolerated
    #[arg(long, value_name = "PERCENT", default_value = "15%", value_parser = parse_percent)]
    threshold: f64,

    /// How to print the verdict
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    selection: SelectionArgs,
    /// The seed of --sample [default: 0]
    #[arg(long, value_name = "N", requires = "sample", help_heading = INSTANCES)]
    seed: Option<u64>,
    /// Also show the change for each value of this column, such as family
    #[arg(long, value_name = "COLUMN", help_heading = INSTANCES)]
    by: Option<String>,
}

pub(crate) fn run(args: Args) -> Ending {
    if args.engines.len() > 2 || (args.new.is_none() && args.engines.len() < 2) {
        return Err(Usage(
            "give two folders, or one with -e OLD -e NEW; -e comes at most twice".to_owned(),
        )
        .into());
    }
    let mut new = Dataset::read(&[args.new.unwrap_or_else(|| args.old.clone())])?;
    let mut old = Dataset::read(&[args.old])?;
    args.selection.apply(&mut [&mut old, &mut new], args.seed)?;
    if let Some(column) = &args.by {
        // Only the old folder may have the table.
        new.join_tables_of(&old);
        group(&mut new, column)?;
    }
    let metric = new.metric(args.metric);
    if let Quantity::Counter(name) = metric
        && [&old, &new].iter().all(|dataset| !dataset.metrics().contains(&name))
    {
        return Err(Usage(format!(
            "no run has a count of {name}; choose from {}",
            new.metrics().join(", ")
        ))
        .into());
    }
    let mut criteria = Criteria::default();
    criteria.quantity = Some(metric);
    criteria.threshold = args.threshold;
    criteria.engines = args.engines;
    let comparison = Comparison::new(&old, &new, &criteria)?;
    console::print(args.format.of(&comparison))?;
    Ok(exit_code(comparison.decision()))
}
