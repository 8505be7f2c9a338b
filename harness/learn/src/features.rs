//! The features of a scenario's instances, and the table that `satderby features` writes.

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use rayon::prelude::*;
use satderby_formats::table::guard;
use satderby_formats::typeset::count;
use satderby_formats::{Diagnostic, Instance, Source};
use satderby_portfolio::learned::{FEATURES, FeatureVector, TICKS_PER_S};
use satderby_results::{Census, Column, Metadata, Row, scenario_file};

use crate::aslib::{FEATURE_COSTS, FEATURE_VALUES};

/// The columns with the cost of an instance's features. The Global Benchmark Database has the last ending.
const TICKS: &str = "feature_ticks";
const SECONDS: [&str; 2] = ["feature_seconds", "features_runtime"];
/// Columns of numbers that say nothing of an instance's clauses, or that give away its answer.
const NO_FEATURES: [&str; 9] = [
    "instance",
    "instance_id",
    "hash",
    "gbd_hash",
    "family",
    "repetition",
    "fold",
    "result",
    "expected",
];

/// Numbers that describe some instances.
#[derive(Clone, Debug, Default)]
pub struct FeatureTable {
    pub(crate) names: Vec<String>,
    /// By instance and feature.
    pub(crate) values: Vec<Vec<Option<f32>>>,
    /// What they cost for each instance, if that is known.
    pub(crate) seconds: Option<Vec<f64>>,
    /// What the user should know of them.
    pub warnings: Vec<String>,
}

/// The features of `instance`, which is called `name`.
pub fn describe(name: &str, instance: &Instance) -> Result<FeatureVector, Diagnostic> {
    FeatureVector::of(&instance.problem).ok_or_else(|| {
        let noun = instance.problem.logic().noun();
        Diagnostic::new(
            name,
            format!("there are no features for {noun}; give clauses or a formula"),
        )
    })
}

/// Writes a row for each instance, with an empty cell for a missing feature.
pub fn write_features(
    instances: &[(&Source, FeatureVector)],
    out: &mut dyn Write,
) -> std::io::Result<()> {
    let mut sheet = csv::Writer::from_writer(out);
    let names = FEATURES.iter().map(|feature| feature.name);
    sheet.write_record(["instance", "family"].into_iter().chain(names).chain([TICKS]))?;
    for (source, FeatureVector { values, ticks }) in instances {
        let texts = [&source.name, &source.family].map(|text| guard(text).into_owned());
        let values = values.iter().map(|value| value.map_or(String::new(), |it| it.to_string()));
        sheet.write_record(texts.into_iter().chain(values).chain([ticks.to_string()]))?;
    }
    sheet.flush()
}

/// The columns of a table that have mostly numbers, with a cell for each of `rows`.
pub(crate) struct Numbers {
    pub(crate) columns: Vec<(String, Vec<Option<f64>>)>,
    remarks: Vec<String>,
}

impl Numbers {
    pub(crate) fn read(path: &Path, rows: &[&Row]) -> Result<Self> {
        let tables = [Metadata::read(path)?];
        let (census, instances) = Census::of_rows(rows.iter().copied(), &tables);
        let (mut columns, mut remarks) = (Vec::new(), census.remarks()?);
        for column in Column::all(&tables) {
            let cells = Vec::from_iter(instances.iter().map(|&at| census.listed(at, &column)));
            let number = |cell: &Option<&str>| cell.and_then(|cell| cell.parse::<f64>().ok());
            let word = cells.iter().find(|cell| cell.is_some() && number(cell).is_none());
            let numbers = Vec::from_iter(cells.iter().map(number));
            if 2 * numbers.iter().flatten().count() > cells.iter().flatten().count() {
                let title = column.title().to_owned();
                remarks.extend(word.copied().flatten().map(|word| {
                    format!(
                        "{}: `{word}` in the column `{title}` counts as missing",
                        path.display()
                    )
                }));
                columns.push((title, numbers));
            }
        }
        Ok(Self { columns, remarks })
    }

    /// The sum over the columns that `rate` gives a number of units a second, if there is one.
    fn seconds(&self, rate: impl Fn(&str) -> Option<f64>) -> Option<Vec<f64>> {
        let mut sums: Option<Vec<f64>> = None;
        for (cells, rate) in self.columns.iter().filter_map(|it| Some((&it.1, rate(&it.0)?))) {
            for (sum, cell) in sums.get_or_insert(vec![0.0; cells.len()]).iter_mut().zip(cells) {
                *sum += cell.filter(|cost| cost.is_finite()).unwrap_or(0.0).max(0.0) / rate;
            }
        }
        sums
    }
}

impl FeatureTable {
    /// Computes them for the instances of `rows`, from those of `sources` that have the same content.
    /// `step` is called for each source.
    pub fn of_sources(rows: &[&Row], sources: &[Source], step: &(dyn Fn() + Sync)) -> Result<Self> {
        let wanted: HashSet<&str> = rows.iter().map(|row| &*row.instance_hash).collect();
        let read = |source: &Source| {
            let described = source.read(false).and_then(|instance| {
                let hash = Some(instance.hash()).filter(|hash| wanted.contains(&**hash));
                hash.map(|hash| Ok((hash, describe(&source.name, &instance)?))).transpose()
            });
            step();
            described
        };
        let (mut vectors, mut cause) = (HashMap::new(), None);
        for described in sources.par_iter().map(read).collect::<Vec<_>>() {
            match described {
                Ok(found) => vectors.extend(found),
                Err(error) => cause = cause.or(Some(error.to_string())),
            }
        }
        let found = Vec::from_iter(rows.iter().map(|row| vectors.get(&*row.instance_hash)));
        let lacking = Vec::from_iter(rows.iter().zip(&found).filter(|(_, it)| it.is_none()));
        let cause = cause.or_else(|| {
            Some(format!("{} has changed since its runs, or is gone", lacking.first()?.0.instance))
        });
        let cause = cause.unwrap_or_default();
        ensure!(
            lacking.len() < rows.len(),
            "no instance has features ({cause}); give --features FILE"
        );
        let warning = format!("{} without features ({cause})", count(lacking.len(), "instance"));
        let values = |it: &Option<&FeatureVector>| {
            it.map_or(vec![None; FEATURES.len()], |vector| vector.values.clone())
        };
        let ticks = found.iter().map(|it| it.map_or(0, |vector| vector.ticks));
        Ok(Self {
            names: FEATURES.iter().map(|feature| feature.name.to_owned()).collect(),
            values: found.iter().map(values).collect(),
            seconds: Some(ticks.map(|ticks| ticks as f64 / TICKS_PER_S).collect()),
            warnings: Vec::from_iter((!lacking.is_empty()).then_some(warning)),
        })
    }

    /// Takes each column of numbers in the table at `path` for a feature of the instances of `rows`.
    pub fn read(path: &Path, rows: &[&Row]) -> Result<Self> {
        let rate = |title: &str| match title {
            TICKS => Some(TICKS_PER_S),
            _ => SECONDS.iter().any(|ending| title.ends_with(ending)).then_some(1.0),
        };
        let numbers = Numbers::read(path, rows)?;
        let seconds = numbers.seconds(rate);
        let Numbers { mut columns, remarks } = numbers;
        columns.retain(|(title, _)| !NO_FEATURES.contains(&&**title) && rate(title).is_none());
        ensure!(
            !columns.is_empty(),
            "{}: no column has features; give a table with numbers, as `satderby features` writes",
            path.display()
        );
        let value = |cell: Option<f64>| cell.map(|it| it as f32).filter(|it| it.is_finite());
        let values = |at: usize| columns.iter().map(|(_, cells)| value(cells[at])).collect();
        let values = (0..rows.len()).map(values).collect();
        let names = columns.into_iter().map(|column| column.0).collect();
        Ok(Self { names, values, seconds, warnings: remarks })
    }

    /// All those of the ASlib scenario in `folder`, at the cost of all its steps.
    pub fn of_aslib(folder: &Path, rows: &[&Row]) -> Result<Self> {
        let values =
            scenario_file(folder, FEATURE_VALUES).unwrap_or_else(|| folder.join(FEATURE_VALUES));
        let mut table = Self::read(&values, rows)?;
        if let Some(costs) = scenario_file(folder, FEATURE_COSTS) {
            let rate = |title: &str| (!NO_FEATURES.contains(&title)).then_some(1.0);
            table.seconds = Numbers::read(&costs, rows)?.seconds(rate);
        }
        Ok(table)
    }

    pub(crate) fn seconds_of(&self, instance: usize) -> f64 {
        self.seconds.as_ref().map_or(0.0, |seconds| seconds[instance])
    }
}
