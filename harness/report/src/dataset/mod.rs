//! The rows that a report is about, from one folder or several.

mod repeats;

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Result, bail};
use satderby_core::{nearest, spec_name};
use satderby_formats::names::folder_of;
use satderby_results::{
    Manifest, MissingRun, Results, Row, Shards, judge, missing_runs, separate_namesakes,
    settle_families,
};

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
    /// The runs that the manifests plan and the rows lack.
    pub missing: Vec<MissingRun>,
    /// What [`Dataset::select`] has kept, such as `the engine cdcl`.
    pub(crate) filters: Vec<String>,
}

impl Dataset {
    /// The rows of one experiment, already cross-checked.
    pub fn new(manifest: Manifest, rows: Vec<Row>) -> Self {
        Self { rows, manifests: vec![manifest], ..Self::default() }.settled()
    }

    /// Reads folders and cross-checks all their rows. An engine whose runs are repeated in another
    /// folder is told apart by the folder's name.
    pub fn read(folders: &[PathBuf]) -> Result<Self> {
        let mut seen = HashSet::new();
        let folders =
            folders.iter().filter(|&path| seen.insert(path.canonicalize().unwrap_or(path.clone())));
        let mut parts =
            folders.map(|folder| Results::read(folder)).collect::<Result<Vec<_>, _>>()?;
        separate_namesakes(&mut parts);
        repeats::label_by_folder(&mut parts);
        let mut dataset = Self::default();
        for mut part in parts {
            if dataset.rows.is_empty() {
                std::mem::swap(&mut dataset.rows, &mut part.rows);
            }
            dataset.rows.append(&mut part.rows);
            dataset.warnings.extend(part.warning.as_ref().map(ToString::to_string));
            match part.manifest {
                Some(manifest) => dataset.manifests.push(manifest),
                None => dataset.warnings.push(format!(
                    "{} has no manifest, so the highest cost is taken as the limit",
                    part.path.display()
                )),
            }
        }
        judge(&mut dataset.rows);
        Ok(dataset.settled())
    }

    /// With its families told apart, its missing runs found and its conditions looked at.
    fn settled(mut self) -> Self {
        settle_families(&mut self.rows);
        self.missing = missing_runs(&self.plans(), &self.rows);
        let busiest = self.manifests.iter().max_by_key(|manifest| manifest.busy_threads);
        let mut warnings = Vec::from_iter(busiest.and_then(Manifest::busy_warning));
        warnings.extend(self.manifests.iter().flat_map(|manifest| manifest.warnings.clone()));
        warnings.extend(self.mixtures());
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        self
    }

    /// Each manifest with the runs that it stands for: its shard's, and for the first of several
    /// shards also those of the shards that no folder holds.
    fn plans(&self) -> Vec<(&Manifest, Shards)> {
        let key = |manifest: &'_ Manifest| {
            let (experiment, count) =
                (&manifest.experiment, manifest.shard.map(|shard| shard.count));
            (count, manifest.instances.len(), experiment.seeds.clone(), experiment.engines.clone())
        };
        let keys: Vec<_> = self.manifests.iter().map(key).collect();
        let mut plans = Vec::new();
        for (position, manifest) in self.manifests.iter().enumerate() {
            let siblings = (0..keys.len()).filter(|&other| keys[other] == keys[position]);
            let shards = match siblings.clone().next() == Some(position) {
                true => Shards::AllBut(
                    siblings
                        .filter_map(|other| self.manifests[other].shard)
                        .filter(|&shard| Some(shard) != manifest.shard)
                        .collect(),
                ),
                false => Shards::Only(manifest.shard),
            };
            plans.push((manifest, shards));
        }
        plans
    }

    fn mixtures(&self) -> Vec<String> {
        let differ = |key: &dyn Fn(&Manifest) -> String| {
            self.manifests.iter().map(key).collect::<HashSet<_>>().len() > 1
        };
        let machines: HashSet<&str> =
            self.manifests.iter().flat_map(|m| &m.hardware).map(|machine| &*machine.cpu).collect();
        let conditions = |manifest: &Manifest| {
            let experiment = &manifest.experiment;
            format!("{:?}", (experiment.memory_bytes, experiment.shuffle, experiment.verify))
        };
        let mut warnings = repeats::mixed_builds(&self.manifests);
        if differ(&conditions) {
            warnings.push("the folders differ in --memory, --shuffle or --verify".to_owned());
        }
        if machines.len() > 1 {
            warnings
                .push("the runs were made on mixed hardware; compare ticks, not times".to_owned());
        }
        warnings
    }

    /// Keeps the runs of these engines (by spec or by name) and families; an empty list keeps all.
    pub fn select(&mut self, engines: &[String], families: &[String]) -> Result<()> {
        let is_engine = |wanted: &str, engine: &str| {
            let unlabelled = engine.split_once(" [").map_or(engine, |(spec, _)| spec);
            [engine, unlabelled, spec_name(unlabelled)].contains(&wanted)
        };
        let is_family = |wanted: &str, family: &str| {
            family == wanted || family.rsplit('/').next() == Some(wanted)
        };
        self.keep(["engine", "engines"], engines, |row| &row.engine, is_engine)?;
        self.keep(["family", "families"], families, |row| &row.family, is_family)?;
        // An instance without a row has no family, but it has a folder.
        let kept: HashSet<&str> = self.rows.iter().map(|row| &*row.instance).collect();
        let folders: HashSet<Vec<&str>> = kept.iter().map(|name| folder_of(name)).collect();
        self.missing.retain(|run| {
            (engines.is_empty() || engines.iter().any(|wanted| is_engine(wanted, &run.engine)))
                && (families.is_empty() || folders.contains(&folder_of(&run.instance)))
        });
        Ok(())
    }

    fn keep(
        &mut self,
        [what, plural]: [&str; 2],
        wanted: &[String],
        name: fn(&Row) -> &str,
        matches: fn(&str, &str) -> bool,
    ) -> Result<()> {
        if wanted.is_empty() {
            return Ok(());
        }
        let names: HashSet<&str> = self.rows.iter().map(name).collect();
        if let Some(unknown) =
            wanted.iter().find(|wanted| !names.iter().any(|name| matches(wanted, name)))
        {
            bail!(
                "no run has the {what} `{unknown}`; did you mean `{}`?",
                nearest(unknown, names.into_iter()).unwrap_or_default()
            );
        }
        self.rows.retain(|row| wanted.iter().any(|wanted| matches(wanted, name(row))));
        let what = if wanted.len() == 1 { what } else { plural };
        self.filters.push(format!("the {what} {}", wanted.join(", ")));
        Ok(())
    }

    /// Leaves out the engines that do not measure `metric`, which would otherwise seem to cost
    /// nothing. Their wrong and disputed answers stay.
    pub fn require(&mut self, metric: Metric) -> Result<()> {
        let silent: Vec<String> =
            metric.silent_engines(&self.rows).into_iter().map(String::from).collect();
        let speaks = |engine: &str| !silent.iter().any(|name| name == engine);
        if !self.rows.is_empty() && !self.rows.iter().any(|row| speaks(&row.engine)) {
            let hint = match metric {
                Metric::Lemmas => "run `bench --verify`",
                _ => "choose another --metric",
            };
            bail!("no run has a count of {}; {hint}", metric.name());
        }
        if !silent.is_empty() {
            let (name, engines) = (metric.name(), silent.join(", "));
            self.warnings.push(format!("left out, as they count no {name}: {engines}"));
        }
        self.rows.retain(|row| speaks(&row.engine) || row.verdict.is_alarming());
        self.missing.retain(|run| speaks(&run.engine));
        self.warnings = self.warnings_for(metric);
        Ok(())
    }

    /// The warnings that bear on `metric`: a busy machine disturbs only times.
    pub(crate) fn warnings_for(&self, metric: Metric) -> Vec<String> {
        let busy: Vec<String> = self.manifests.iter().filter_map(Manifest::busy_warning).collect();
        let bears = |warning: &&String| metric.is_time() || !busy.contains(warning);
        self.warnings.iter().filter(bears).cloned().collect()
    }
}
