//! The rows that a report is about, from one folder or several.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};
use satderby_core::{nearest, spec_name};
use satderby_results::{Manifest, Results, Row, judge};

use crate::Metric;

/// Cross-checked rows, with the manifests that they came with.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dataset {
    /// The runs.
    pub rows: Vec<Row>,
    /// One for each folder that had one.
    pub manifests: Vec<Manifest>,
    /// What a reader of the figures should know.
    pub warnings: Vec<String>,
}

impl Dataset {
    /// The rows of one experiment, already cross-checked.
    pub fn new(manifest: Manifest, rows: Vec<Row>) -> Self {
        Self { rows, manifests: vec![manifest], warnings: Vec::new() }
    }

    /// Reads folders and cross-checks all their rows. An engine whose runs are repeated in another
    /// folder is told apart by the folder's name.
    pub fn read(folders: &[PathBuf]) -> Result<Self> {
        let mut parts =
            folders.iter().map(|folder| Results::read(folder)).collect::<Result<Vec<_>, _>>()?;
        let repeated = if parts.len() > 1 { repeated_engines(&parts) } else { HashSet::new() };
        let names: Vec<String> = parts
            .iter()
            .map(|part| {
                part.path.file_name().unwrap_or(part.path.as_os_str()).display().to_string()
            })
            .collect();
        let are_distinct = names.iter().collect::<HashSet<_>>().len() == names.len();
        let mut dataset = Self::default();
        for (part, name) in parts.iter_mut().zip(names) {
            let name = if are_distinct { name } else { part.path.display().to_string() };
            let labels: HashMap<&Arc<str>, Arc<str>> = repeated
                .iter()
                .map(|engine| (engine, format!("{engine} [{name}]").into()))
                .collect();
            for row in &mut part.rows {
                if let Some(label) = labels.get(&row.engine) {
                    row.engine = Arc::clone(label);
                }
            }
            if dataset.rows.is_empty() {
                std::mem::swap(&mut dataset.rows, &mut part.rows);
            }
            dataset.rows.append(&mut part.rows);
            dataset.warnings.extend(part.warning.as_ref().map(ToString::to_string));
            match part.manifest.take() {
                Some(manifest) => dataset.manifests.push(manifest),
                None => dataset.warnings.push(format!(
                    "{} has no manifest, so the highest cost is taken as the limit",
                    part.path.display()
                )),
            }
        }
        judge(&mut dataset.rows);
        dataset.warn_of_mixtures();
        Ok(dataset)
    }

    fn warn_of_mixtures(&mut self) {
        let limits: HashSet<_> = self
            .manifests
            .iter()
            .map(|m| (m.experiment.timeout_s.to_bits(), m.experiment.ticks))
            .collect();
        if limits.len() > 1 {
            self.warnings
                .push("the folders have different limits; PAR-2 uses the highest".to_owned());
        }
        let machines: HashSet<&str> =
            self.manifests.iter().flat_map(|m| &m.hardware).map(|machine| &*machine.cpu).collect();
        if machines.len() > 1 {
            self.warnings.push(
                "the runs were made on different hardware; compare ticks, not times".to_owned(),
            );
        }
    }

    /// Keeps the runs of these engines (by spec or by name) and families; an empty list keeps all.
    pub fn select(&mut self, engines: &[String], families: &[String]) -> Result<()> {
        let is_engine = |wanted: &str, row: &Row| {
            *row.engine == *wanted
                || spec_name(&row.engine) == wanted
                || row.engine.strip_prefix(wanted).is_some_and(|rest| rest.starts_with(" ["))
        };
        self.keep("engine", engines, |row| &row.engine, is_engine)?;
        self.keep("family", families, |row| &row.family, |wanted, row| *row.family == *wanted)
    }

    fn keep(
        &mut self,
        what: &str,
        wanted: &[String],
        name: fn(&Row) -> &str,
        matches: fn(&str, &Row) -> bool,
    ) -> Result<()> {
        if let Some(unknown) =
            wanted.iter().find(|wanted| !self.rows.iter().any(|row| matches(wanted, row)))
        {
            let names: HashSet<&str> = self.rows.iter().map(name).collect();
            bail!(
                "no run has the {what} `{unknown}`; did you mean `{}`?",
                nearest(unknown, names.into_iter()).unwrap_or_default()
            );
        }
        self.rows
            .retain(|row| wanted.is_empty() || wanted.iter().any(|wanted| matches(wanted, row)));
        Ok(())
    }

    /// Leaves out the engines that do not count `metric`, which would otherwise seem to cost nothing.
    pub fn require(&mut self, metric: Metric) -> Result<()> {
        if metric.is_time() {
            return Ok(());
        }
        let counting: HashSet<Arc<str>> = self
            .rows
            .iter()
            .filter(|row| metric.of(row) > 0.0)
            .map(|row| Arc::clone(&row.engine))
            .collect();
        if counting.is_empty() {
            let hint = if metric == Metric::Lemmas {
                "run `bench --verify`"
            } else {
                "choose another --metric"
            };
            bail!("no run has a count of {}; {hint}", metric.label());
        }
        let mut silent: Vec<&str> = self
            .rows
            .iter()
            .filter(|row| !counting.contains(&row.engine))
            .map(|row| &*row.engine)
            .collect();
        silent.sort_unstable();
        silent.dedup();
        if !silent.is_empty() {
            self.warnings.push(format!(
                "left out, as they count no {}: {}",
                metric.label(),
                silent.join(", ")
            ));
        }
        self.rows.retain(|row| counting.contains(&row.engine));
        Ok(())
    }
}

/// The engines that have the same run in two of `parts`.
fn repeated_engines(parts: &[Results]) -> HashSet<Arc<str>> {
    let mut owners: HashMap<(&str, &str, u64), usize> = HashMap::new();
    let mut repeated = HashSet::new();
    for (index, part) in parts.iter().enumerate() {
        for row in part.rows.iter().filter(|row| !row.is_unreadable()) {
            if *owners.entry((&row.instance, &row.engine, row.seed)).or_insert(index) != index {
                repeated.insert(Arc::clone(&row.engine));
            }
        }
    }
    repeated
}
