//! Keeping some of the runs: by engine, family, answer, or the metric that they have.

use std::collections::HashSet;
use std::sync::Arc;

use anyhow::{Result, bail};
use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::{Answer, nearest};
use satderby_formats::names::folder_of;
use satderby_results::{Catalogue, Row};

use super::{Dataset, SILENT};
use crate::configuration::{exactly, matching};
use crate::notes::some_of;
use crate::{Metric, Quantity};

/// What has been filtered out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Narrowed {
    pub(crate) engines: bool,
    pub(crate) families: bool,
    pub(crate) answer: Option<Answer>,
    /// The engines that do not measure the metric.
    pub(crate) silent: bool,
}

/// What the runs said before any was dropped or cut off.
#[derive(Clone, Debug)]
pub(crate) struct Whole {
    pub(crate) engines: FxHashSet<Arc<str>>,
    pub(crate) families: FxHashSet<Arc<str>>,
    pub(crate) longest_wall_s: f64,
    /// By [`Row::content_key`].
    pub(crate) answers: FxHashMap<Arc<str>, Answer>,
}

impl Whole {
    pub(crate) fn of(rows: &[Row]) -> Self {
        let catalogue = Catalogue::new(rows);
        let numbered = || rows.iter().zip(catalogue.of_rows().iter().copied());
        let mut answers = vec![None; catalogue.instances()];
        for (row, instance) in numbered() {
            let own = row.status.answer().filter(|_| row.is_solved());
            answers[instance] = own.or(answers[instance]).or(row.expected);
        }
        let keyed = |(row, instance): (&Row, usize)| {
            Some((Arc::clone(row.content_key()), answers[instance]?))
        };
        Self {
            engines: rows.iter().map(|row| Arc::clone(&row.engine)).collect(),
            families: rows.iter().map(|row| Arc::clone(&row.family)).collect(),
            longest_wall_s: rows.iter().map(|row| row.wall_s).fold(0.0, f64::max),
            answers: numbered().filter_map(keyed).collect(),
        }
    }
}

/// Those that are called `wanted`, or have it after their last slash.
fn matching_families<'a>(wanted: &str, families: &[&'a str]) -> Vec<&'a str> {
    let is_meant = |family: &&str| *family == wanted || family.rsplit('/').next() == Some(wanted);
    exactly(wanted, families).unwrap_or_else(|| families.iter().copied().filter(is_meant).collect())
}

impl Dataset {
    /// Keeps the runs of these engines and families; an empty list keeps all. An engine is given by its
    /// spec, its label, its name or a part of its spec. After `=`, only the whole name counts.
    pub fn select(&mut self, engines: &[String], families: &[String]) -> Result<()> {
        let planned: HashSet<&str> = self
            .missing
            .iter()
            .map(|run| &*run.engine)
            .chain(self.rows.iter().map(|row| &*row.engine))
            .collect();
        let planned = Vec::from_iter(planned);
        let chosen: HashSet<String> = engines
            .iter()
            .flat_map(|wanted| matching(wanted, &planned))
            .map(String::from)
            .collect();
        self.keep(["engine", "engines"], engines, |row| &row.engine, matching)?;
        let nouns = [self.grouped_by(), self.groups()].map(String::from);
        self.keep([&nouns[0], &nouns[1]], families, |row| &row.family, matching_families)?;
        self.narrowed.engines |= !engines.is_empty();
        self.narrowed.families |= !families.is_empty();
        // An instance without a row has no family unless a table gives it one, but it has a folder.
        let kept: HashSet<&str> = self.rows.iter().map(|row| &*row.instance).collect();
        let folders: HashSet<Vec<&str>> = kept.iter().map(|name| folder_of(name)).collect();
        let kept: HashSet<&str> = self.rows.iter().map(|row| &*row.family).collect();
        self.missing.retain(|run| {
            let has_family = || match &run.family {
                Some(family) => kept.contains(&**family),
                None => folders.contains(&folder_of(&run.instance)),
            };
            (engines.is_empty() || chosen.contains(&*run.engine))
                && (families.is_empty() || has_family())
        });
        Ok(())
    }

    fn keep(
        &mut self,
        [what, plural]: [&str; 2],
        wanted: &[String],
        name: fn(&Row) -> &str,
        matching: for<'a> fn(&str, &[&'a str]) -> Vec<&'a str>,
    ) -> Result<()> {
        if wanted.is_empty() {
            return Ok(());
        }
        let names = Vec::from_iter(self.rows.iter().map(name).collect::<HashSet<_>>());
        let mut kept = HashSet::new();
        for wanted in wanted {
            let found = matching(wanted, &names);
            if found.is_empty() {
                let near = nearest(wanted, names.into_iter()).unwrap_or_default();
                bail!("no run has the {what} `{wanted}`; did you mean `{near}`?");
            }
            kept.extend(found.into_iter().map(String::from));
        }
        self.remember();
        self.rows.retain(|row| kept.contains(name(row)));
        let what = if wanted.len() == 1 { what } else { plural };
        let names = wanted.iter().map(|name| name.strip_prefix('=').unwrap_or(name).to_owned());
        self.filters.push(format!("the {what} {}", some_of(names.collect(), ", ")));
        Ok(())
    }

    /// Keeps the instances that have this answer according to any run, even one that has been filtered
    /// out or cut off, or according to what was known beforehand.
    #[doc(hidden)]
    pub fn select_answer(&mut self, answer: Answer) -> Result<()> {
        self.remember();
        let answers = self.whole.as_ref().map(|whole| &whole.answers);
        self.rows.retain(|row| answers.and_then(|all| all.get(row.content_key())) == Some(&answer));
        if self.rows.is_empty() {
            bail!("none of these instances is known to be {}isfiable", answer.word());
        }
        self.narrowed.answer = Some(answer);
        self.filters.push(format!("the {}isfiable instances", answer.word()));
        Ok(())
    }

    /// To be called before any run is dropped or changed.
    pub(super) fn remember(&mut self) {
        self.whole.get_or_insert_with(|| Whole::of(&self.rows));
    }

    /// Leaves out the engines that do not measure `metric`, which would otherwise seem to cost
    /// nothing. Their wrong and disputed answers stay.
    pub fn require(&mut self, metric: Metric) -> Result<()> {
        self.require_quantity(metric.into())
    }

    /// As [`Dataset::require`], for a counter too.
    pub fn require_quantity(&mut self, metric: Quantity) -> Result<()> {
        let silent: Vec<String> =
            metric.silent_engines(&self.rows).into_iter().map(String::from).collect();
        let speaks = |engine: &str| !silent.iter().any(|name| name == engine);
        if !self.rows.is_empty() && !self.rows.iter().any(|row| speaks(&row.engine)) {
            let hint = match metric {
                Quantity::LEMMAS => "run `bench --verify`".to_owned(),
                _ if self.rows.iter().any(|row| metric.of(row).is_some()) => {
                    "it is 0 in all, so choose another --metric or harder instances".to_owned()
                }
                _ => format!("choose another --metric, from {}", self.metrics().join(", ")),
            };
            bail!("no run has a count of {}; {hint}", metric.name());
        }
        if !silent.is_empty() {
            let (name, engines) = (metric.name(), silent.join(", "));
            self.warnings.push(format!("{SILENT} {name}: {engines}"));
            self.narrowed.silent = true;
            self.remember();
        }
        self.rows.retain(|row| speaks(&row.engine) || row.verdict.is_alarming());
        self.missing.retain(|run| speaks(&run.engine));
        self.warnings = self.warnings_for(metric);
        Ok(())
    }
}
