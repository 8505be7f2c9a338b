//! The runs and features that `learn` and `report --export` start from.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use satderby_bench::Request;
use satderby_formats::Source;
use satderby_learn::{FeatureTable, Scenario};
use satderby_report::Dataset;
use satderby_results::{ASLIB_RUNS, MANIFEST, Row, scenario_file};

use super::dataset::{DatasetArgs, folder_of};
use super::fetch;
use crate::console;
use crate::exit::Usage;

/// The folder of the ASlib scenario that all the runs are from, if there is one.
pub(super) fn aslib_folder(args: &DatasetArgs) -> Option<PathBuf> {
    let [only] = &args.folders[..] else { return None };
    Some(folder_of(only))
        .filter(|folder| args.is_imported(only) && scenario_file(folder, ASLIB_RUNS).is_some())
}

/// Without features so far.
pub(super) fn scenario<'a>(args: &DatasetArgs, dataset: &'a Dataset) -> Result<Scenario<'a>> {
    let metric = args.metric(dataset);
    if !metric.is_time() {
        bail!(Usage("a schedule is made of seconds; give --metric wall or cpu".to_owned()));
    }
    Scenario::new(dataset, metric)
}

/// The instances that the result folders name.
fn sources(args: &DatasetArgs) -> Result<Vec<Source>> {
    let (mut experiments, mut sources) = (Vec::new(), Vec::new());
    for path in args.folders.iter().filter(|path| !args.is_imported(path)) {
        let manifest = folder_of(path).join(MANIFEST);
        let Some(mut experiment) =
            manifest.exists().then(|| Request::read(&manifest)).transpose()?
        else {
            continue;
        };
        // The rows have the answers, and the table may be gone.
        (experiment.expected, experiment.engines) = Default::default();
        if !experiments.contains(&experiment) {
            sources.extend(fetch::sources(experiment.clone(), None).with_context(|| {
                format!(
                    "the features need the instances of {}, or else --features FILE",
                    path.display()
                )
            })?);
            experiments.push(experiment);
        }
    }
    if experiments.is_empty() {
        bail!(Usage(
            "a table of runs has no features; give --features FILE, as `satderby features` writes"
                .to_owned()
        ));
    }
    Ok(sources)
}

/// The features of the instances of `rows`: from `table`, from an ASlib scenario, or from the instances.
pub(super) fn features(
    args: &DatasetArgs,
    table: Option<&Path>,
    rows: &[&Row],
) -> Result<FeatureTable> {
    let features = match (table, aslib_folder(args)) {
        (Some(table), _) => FeatureTable::read(table, rows)?,
        (None, Some(folder)) => FeatureTable::of_aslib(&folder, rows)?,
        (None, None) => {
            let sources = sources(args)?;
            let bar = console::progress(
                sources.len() as u64,
                "[{bar:30}] features of {pos}/{len} instances",
            );
            let features = FeatureTable::of_sources(rows, &sources, &|| bar.inc(1));
            bar.finish_and_clear();
            features?
        }
    };
    features.warnings.iter().for_each(console::warn);
    Ok(features)
}
