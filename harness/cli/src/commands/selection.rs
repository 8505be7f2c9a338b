//! The arguments that describe instances and choose among them, which several commands share.

use std::path::PathBuf;

use anyhow::Result;
use satderby_bench::Request;
use satderby_report::Dataset;
use satderby_results::{Column, Experiment, Metadata};

use crate::exit::Usage;

pub(super) const INSTANCES: &str = "Instances by property";
pub(super) const BY_HELP: &str = "Group tables and charts by this column, and not by family";

#[derive(clap::Args)]
pub(super) struct SelectionArgs {
    /// A table about the instances, joined by GBD hash or by name. Its columns `family` and `result`
    /// give families and known answers. Repeatable
    #[arg(long, alias = "metadata", value_name = "FILE", help_heading = INSTANCES)]
    meta: Vec<PathBuf>,
    /// Only the instances that meet this: 'family = miter and not (clauses > 1e6 or filename like x%)'
    #[arg(long = "where", value_name = "CONDITION", help_heading = INSTANCES)]
    condition: Option<String>,
    /// Only so many instances, drawn evenly across the families from --seed
    #[arg(long, value_name = "N", help_heading = INSTANCES)]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    sample: Option<usize>,
}

impl SelectionArgs {
    fn tables(&self) -> Result<Vec<Metadata>> {
        Ok(self.meta.iter().map(|path| Metadata::read(path)).collect::<Result<_, _>>()?)
    }

    /// For runs that are to be made.
    pub(super) fn add_to(&self, request: &mut Request) -> Result<()> {
        request.metadata = self.tables()?;
        request.condition.clone_from(&self.condition);
        request.sample = self.sample;
        Ok(())
    }

    /// For runs that are stored. All `datasets` keep the same instances.
    pub(super) fn apply(&self, datasets: &mut [&mut Dataset], seed: Option<u64>) -> Result<()> {
        let (tables, sample) = (self.tables()?, self.sample.map(|size| (size, seed.unwrap_or(0))));
        for dataset in datasets.iter_mut() {
            dataset.join(&tables)?;
            dataset
                .sources
                .extend(self.meta.iter().map(|path| format!("--meta={}", path.display())));
            dataset.sources.extend(self.condition.iter().map(|text| format!("--where={text}")));
            let drawn =
                sample.map(|(size, seed)| [format!("--sample={size}"), format!("--seed={seed}")]);
            dataset.sources.extend(drawn.into_iter().flatten());
        }
        Ok(Dataset::select_instances(datasets, self.condition.as_deref(), sample).map_err(Usage)?)
    }

    /// The files that no output may replace.
    pub(super) fn inputs(&self) -> &[PathBuf] {
        &self.meta
    }
}

fn unknown_column(error: String) -> Usage {
    Usage(format!("--by: {error}"))
}

/// Refuses a `--by` before the runs that would fail after them.
pub(super) fn check_column(by: Option<&str>, experiment: &Experiment) -> Result<(), Usage> {
    by.map_or(Ok(()), |title| {
        Column::find(title, &experiment.metadata).map(drop).map_err(unknown_column)
    })
}

/// Carries out `--by`.
pub(super) fn group(dataset: &mut Dataset, column: &str) -> Result<()> {
    dataset.sources.push(format!("--by={column}"));
    Ok(dataset.group_by(column).map_err(unknown_column)?)
}
