//! `satderby merge`.

use std::path::PathBuf;

use satderby_bench::Merged;
use satderby_formats::Staging;
use satderby_report::{Dataset, Report};

use super::output::write_together;
use super::report;
use crate::console;
use crate::exit::{self, Ending};

/// Join the result folders of shards, and cross-check across them
///
/// Names missing and repeated runs, and mixed hardware and builds. Exits with 1 unless every engine
/// has every seed on every instance.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Result folders with the same limits
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,

    /// The joined folder, which must be new or empty
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
}

pub(crate) fn run(args: &Args) -> Ending {
    // The rows go in with the report, as a folder that has them would refuse a second try.
    let (dataset, missing, report, placement, _lock) =
        write_together(Staging::default(), |staging| {
            let (merged, folder) = Merged::stage(&args.folders, &args.out, staging)?;
            let (dataset, missing) = review(merged);
            let dataset = dataset.stored_in(&args.out);
            let report = Report::new(&dataset, dataset.metric(None))?;
            let placement = report.stage(&args.out, staging)?;
            Ok((dataset, missing, report, placement, folder))
        })?;
    report::tell_placement(&placement);
    console::print(report.ranking.to_terminal() + "\n")?;
    let code = report::conclude(&dataset, &args.out, true)?;
    Ok(if missing > 0 { code.max(exit::ERROR) } else { code })
}

/// Says what is amiss. Returns the rows for the report, and how many runs are missing.
fn review(merged: Merged) -> (Dataset, usize) {
    let mut dataset = Dataset::new(merged.manifest, merged.rows);
    // Those of the merge name the folders and machines, so they replace what the whole can tell.
    dataset.warnings.retain(|warning| {
        !merged.warnings.contains(warning) && !warning.contains("mixed hardware")
    });
    dataset.warnings.extend(merged.warnings);
    dataset.warnings.iter().for_each(console::warn);
    report::list(merged.repeated.iter().map(|run| format!("repeated: {run}")), console::warn);
    let missing =
        report::list(merged.missing.iter().map(|run| format!("missing: {run}")), console::error);
    (dataset, missing)
}
