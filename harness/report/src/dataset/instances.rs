//! The instances as tables describe them: joining those, and choosing and grouping by their columns.

use std::sync::Arc;

use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use satderby_formats::names::folder_of;
use satderby_results::{Census, Column, Metadata, Profile, Query, Row, judge};

use super::Dataset;

const FAMILY: &str = "family";
/// The group of the instances that have no value.
const NO_VALUE: &str = "(none)";

/// A column whose values have taken the place of the families.
#[derive(Clone, Debug)]
pub(crate) struct Grouping {
    title: String,
    /// The true ones, by [`Row::content_key`].
    families: FxHashMap<Arc<str>, Arc<str>>,
}

/// The instances of some datasets, also those that have only missing runs.
struct Survey<'a> {
    census: Census<'a>,
    /// The instance of each row and of each missing run, one dataset after the other.
    of_rows: Vec<usize>,
    of_missing: Vec<usize>,
    /// The instances that have rows come first.
    with_rows: usize,
}

impl<'a> Survey<'a> {
    fn new(datasets: &[&Dataset], tables: &'a [Metadata]) -> Self {
        let (mut profiles, catalogue) =
            Census::profiles_of(datasets.iter().flat_map(|it| &it.rows));
        let (with_rows, mut of_missing, mut numbers) =
            (profiles.len(), Vec::new(), FxHashMap::default());
        for name in datasets.iter().flat_map(|it| &it.missing).map(|run| &run.instance) {
            let mut add = || {
                let family = folder_of(name).pop().unwrap_or_default().into();
                profiles.push(Profile {
                    name: Arc::clone(name),
                    family,
                    is_unread: true,
                    ..Profile::default()
                });
                profiles.len() - 1
            };
            of_missing.push(
                *numbers
                    .entry(name)
                    .or_insert_with(|| catalogue.find(name).unwrap_or_else(&mut add)),
            );
        }
        let (census, of_rows) = (Census::new(profiles, tables), catalogue.of_rows().to_vec());
        Self { census, of_rows, of_missing, with_rows }
    }
}

impl Dataset {
    /// Adds tables about the instances. Their families and known answers replace those of the rows.
    #[doc(hidden)]
    pub fn join(&mut self, tables: &[Metadata]) -> Result<()> {
        Metadata::add(&mut self.tables, tables);
        if !tables.is_empty() {
            let remarks = self.describe()?;
            self.warnings.extend(remarks);
        }
        Ok(())
    }

    /// Adds the tables of `other` that it lacks, which count less than its own.
    #[doc(hidden)]
    pub fn join_tables_of(&mut self, other: &Self) {
        let own = std::mem::replace(&mut self.tables, other.tables.clone());
        Metadata::add(&mut self.tables, &own);
    }

    /// Applies the tables, and tells how well the new ones fit.
    pub(super) fn describe(&mut self) -> Result<Vec<String>> {
        let tables = self.tables.clone();
        let Survey { census, of_rows, of_missing, .. } = Survey::new(&[self], &tables);
        census.describe(&mut self.rows, &of_rows);
        judge(&mut self.rows);
        for (run, instance) in self.missing.iter_mut().zip(of_missing) {
            run.family = census.listed_family(instance).map(Arc::from);
        }
        Ok(census.remarks()?)
    }

    /// Keeps the instances that meet `condition`, and then a `sample` of a size and a seed. All `datasets`
    /// keep the same ones.
    #[doc(hidden)]
    pub fn select_instances(
        datasets: &mut [&mut Self],
        condition: Option<&str>,
        sample: Option<(usize, u64)>,
    ) -> Result<(), String> {
        if condition.is_none() && sample.is_none() {
            return Ok(());
        }
        let mut tables = Vec::new();
        for dataset in datasets.iter() {
            Metadata::add(&mut tables, &dataset.tables);
        }
        let survey = Survey::new(&Vec::from_iter(datasets.iter().map(|it| &**it)), &tables);
        let (census, mut filters) = (&survey.census, Vec::new());
        let mut kept = Vec::from_iter(0..census.profiles.len());
        if let Some(text) = condition {
            let query = Query::parse(text, &tables)?;
            kept.retain(|&at| query.holds(census, at) != Some(false));
            if kept.first().is_none_or(|&first| first >= survey.with_rows) {
                return Err(match kept.is_empty() {
                    true => query.none_meets(census),
                    false => {
                        format!("no instance that meets `{text}` has a run yet; wait, or resume")
                    }
                });
            }
            filters.push(format!("the instances where {}", text.trim()));
        }
        if let Some((size, seed)) = sample {
            kept.retain(|&at| at < survey.with_rows);
            kept = census.sample(&kept, size, seed);
            filters.push(format!("a sample of {} (seed {seed})", kept.len()));
        }
        let kept = FxHashSet::from_iter(kept);
        let [mut of_rows, mut of_missing] =
            [&survey.of_rows, &survey.of_missing].map(|all| all.iter().map(|at| kept.contains(at)));
        for Self { rows, missing, left_out, filters: all, fixed_filters, .. } in datasets {
            left_out.extend(
                rows.extract_if(.., |_| of_rows.next() == Some(false)).map(|it| it.instance),
            );
            let gone = missing.extract_if(.., |_| of_missing.next() == Some(false));
            left_out.extend(gone.map(|run| run.instance));
            all.extend_from_slice(&filters);
            fixed_filters.extend_from_slice(&filters);
        }
        Ok(())
    }

    /// Makes the values of a column the groups of tables and charts. What has been selected so far
    /// becomes the whole.
    #[doc(hidden)]
    pub fn group_by(&mut self, title: &str) -> Result<(), String> {
        let tables = self.tables.clone();
        let column = Column::find(title, &tables)?;
        let Survey { census, of_rows, of_missing, .. } = Survey::new(&[self], &tables);
        let group = |at| {
            Arc::from(
                Some(&*census.text(at, &column)).filter(|it| !it.is_empty()).unwrap_or(NO_VALUE),
            )
        };
        let groups: Vec<Arc<str>> = (0..census.profiles.len()).map(group).collect();
        let mut families = FxHashMap::default();
        for (row, instance) in self.rows.iter_mut().zip(of_rows) {
            let family = std::mem::replace(&mut row.family, Arc::clone(&groups[instance]));
            families.insert(Arc::clone(row.content_key()), family);
        }
        for (run, instance) in self.missing.iter_mut().zip(of_missing) {
            run.family = Some(Arc::clone(&groups[instance]));
        }
        self.grouping = Some(Grouping { title: column.title().to_owned(), families });
        self.fixed_filters.clone_from(&self.filters);
        (self.whole, self.narrowed.families) = (None, false);
        Ok(())
    }

    /// What the groups of tables and charts go by.
    pub(crate) fn grouped_by(&self) -> &str {
        self.grouping.as_ref().map_or(FAMILY, |grouping| &grouping.title)
    }

    /// What several of those groups are called.
    pub(crate) fn groups(&self) -> &'static str {
        if self.grouped_by() == FAMILY { "families" } else { "groups" }
    }

    /// The family of `row`, whatever the groups.
    pub(crate) fn family_of<'a>(&'a self, row: &'a Row) -> &'a str {
        self.grouping
            .as_ref()
            .and_then(|it| it.families.get(row.content_key()))
            .unwrap_or(&row.family)
    }
}
