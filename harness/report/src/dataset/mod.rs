//! The rows that a report is about, from one folder or several.

mod agreement;
mod instances;
pub(crate) mod limits;
mod repeats;
pub(crate) mod select;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use satderby_check::Status;
use satderby_results::{
    Dropout, Experiment, Limit, Manifest, Metadata, MissingRun, Results, Row, Shards, Timing,
    judge, missing_runs, separate_namesakes, settle_families,
};

use crate::{Metric, Quantity, RankBy};
pub use agreement::Agreement;
use instances::Grouping;
use select::{Narrowed, Whole};

pub(crate) const NO_MANIFEST: &str = "has no manifest, so the highest cost is taken as the limit";
const MACHINES: &str = "an imported table does not say on what hardware it was made; where the machines \
    differ, so do the times, and a place among its solvers is only a hint";
pub(crate) const SILENT: &str = "left out, as they count no";
pub(crate) const BIAS: &str = "some runs are timed as whole processes and others without start-up and reading, \
    which is a bias in favour of the latter; `satderby bench --extend --timing process` makes those again";

/// What the clocks of some runs cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    Process,
    Solving,
    Mixed,
}

/// Where a manifest lies.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) folder: PathBuf,
    /// Its instances as the file has them. Joining folders may give them longer names.
    pub(crate) instances: Vec<String>,
}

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
    /// What decides the places in rankings.
    pub rank_by: RankBy,
    /// The heading of the page, if the user has chosen one.
    #[doc(hidden)]
    pub title: Option<String>,
    /// The arguments by which `satderby report` reads these runs.
    #[doc(hidden)]
    pub sources: Vec<String>,
    /// For each manifest, as far as it is known.
    pub(crate) origins: Vec<Origin>,
    /// What [`Dataset::select`] has kept, such as `the engine cdcl`.
    pub(crate) filters: Vec<String>,
    /// The first of those, which a reader of the page cannot undo.
    pub(crate) fixed_filters: Vec<String>,
    /// The names of the instances that they have left out.
    pub(crate) left_out: HashSet<Arc<str>>,
    /// About the instances: those of the folders, and then those that were joined.
    pub(crate) tables: Vec<Metadata>,
    pub(crate) grouping: Option<Grouping>,
    pub(crate) narrowed: Narrowed,
    /// `None` while `rows` are the whole.
    pub(crate) whole: Option<Whole>,
    /// The limits that the runs are held to, in place of those that they were given.
    pub(crate) lowered_limits: Vec<Limit>,
}

impl Origin {
    fn new(folder: &Path, manifest: &Manifest) -> Self {
        Self { folder: folder.to_owned(), instances: manifest.instances.clone() }
    }
}

/// The settings besides the limits that change what a run costs.
pub(crate) fn conditions(experiment: &Experiment) -> (u64, Option<u64>, bool, bool) {
    (experiment.memory_bytes, experiment.shuffle, experiment.shuffles_by_seed, experiment.verify)
}

impl Dataset {
    /// The rows of one experiment, already cross-checked.
    pub fn new(manifest: Manifest, rows: Vec<Row>) -> Self {
        Self { rows, manifests: vec![manifest], ..Self::default() }.settled()
    }

    /// Notes that the runs of [`Dataset::new`] are stored in `folder`.
    #[doc(hidden)]
    pub fn stored_in(mut self, folder: &Path) -> Self {
        self.sources = vec![folder.display().to_string()];
        self.origins =
            self.manifests.iter().map(|manifest| Origin::new(folder, manifest)).collect();
        self
    }

    /// Reads folders and cross-checks all their rows. An engine whose runs are repeated in another
    /// folder is told apart by the folder's name.
    pub fn read(folders: &[PathBuf]) -> Result<Self> {
        Self::read_with(folders, |folder| Ok(Results::read(folder)?))
    }

    /// Likewise, with `read` for each path.
    pub fn read_with(paths: &[PathBuf], read: impl Fn(&Path) -> Result<Results>) -> Result<Self> {
        let mut seen = HashSet::new();
        let paths =
            paths.iter().filter(|&path| seen.insert(path.canonicalize().unwrap_or(path.clone())));
        let mut parts = paths.map(|path| read(path)).collect::<Result<Vec<_>>>()?;
        let has_cubes =
            |part: &&Results| part.manifest.as_ref().is_some_and(Manifest::is_of_conquest);
        if let Some(folder) = parts.iter().find(has_cubes).map(|part| part.path.display()) {
            anyhow::bail!(
                "{folder} holds the cubes of one instance, which rank no engine; use `satderby conquer --status --out {folder}`"
            );
        }
        let origin = |part: &Results| Some(Origin::new(&part.path, part.manifest.as_ref()?));
        let mut dataset = Self {
            sources: parts.iter().map(|part| part.path.display().to_string()).collect(),
            origins: parts.iter().filter_map(origin).collect(),
            ..Self::default()
        };
        separate_namesakes(&mut parts);
        repeats::label_by_folder(&mut parts);
        for mut part in parts {
            if dataset.rows.is_empty() {
                std::mem::swap(&mut dataset.rows, &mut part.rows);
            }
            dataset.rows.append(&mut part.rows);
            dataset.warnings.extend(part.warning.as_ref().map(ToString::to_string));
            match part.manifest {
                Some(manifest) => dataset.manifests.push(manifest),
                None => dataset.warnings.push(format!("{} {NO_MANIFEST}", part.path.display())),
            }
        }
        judge(&mut dataset.rows);
        Ok(dataset.settled())
    }

    /// With its families told apart, its missing runs found and its conditions looked at.
    fn settled(mut self) -> Self {
        settle_families(&mut self.rows);
        self.missing = missing_runs(&self.plans(), &self.rows);
        for manifest in &self.manifests {
            Metadata::add(&mut self.tables, &manifest.experiment.metadata);
        }
        // How well they fit was said when they were given.
        if !self.tables.is_empty() {
            _ = self.describe();
        }
        self.hold_to_unfinished_limits();
        let busiest = self.manifests.iter().max_by_key(|manifest| manifest.busy_threads);
        let mut warnings = Vec::from_iter(busiest.and_then(Manifest::busy_warning));
        warnings.extend(self.manifests.iter().flat_map(|manifest| manifest.warnings.clone()));
        warnings.extend(self.manifests.iter().find_map(Manifest::overbooking_warning));
        warnings.extend((self.basis() == Some(Basis::Mixed)).then(|| BIAS.to_owned()));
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

    pub(crate) fn has_imports(&self) -> bool {
        self.manifests.iter().any(|manifest| manifest.imported.is_some())
    }

    pub(crate) fn dropouts(&self) -> impl Iterator<Item = &Dropout> {
        self.manifests.iter().flat_map(|manifest| &manifest.dropped)
    }

    /// Whether dropped engines are kept out of the figures, so that the others are ranked on all their
    /// runs. They are unless the user has chosen the engines.
    pub(crate) fn sets_dropouts_aside(&self) -> bool {
        !self.narrowed.engines
    }

    /// `None` if no row says. Other tools time whole processes, so their tables mix with solving times.
    pub(crate) fn basis(&self) -> Option<Basis> {
        let timed = || {
            self.rows.iter().filter(|row| !matches!(row.status, Status::Error | Status::Declined))
        };
        let has = |timing| timed().any(|row| row.timing == timing);
        match (has(Some(Timing::Solving)), has(Some(Timing::Process)), has(None)) {
            (true, true, _) => Some(Basis::Mixed),
            (true, _, true) if self.has_imports() => Some(Basis::Mixed),
            (true, false, false) => Some(Basis::Solving),
            (false, true, false) => Some(Basis::Process),
            _ => None,
        }
    }

    /// What `chosen` means for these runs. Without a choice it is the time that they were limited in,
    /// and a counter named `memory` comes before the metric.
    pub fn metric(&self, chosen: Option<Quantity>) -> Quantity {
        let limits_cpu = |manifest: &Manifest| {
            manifest.imported.is_none() && manifest.experiment.cpu_timeout_s.is_some()
        };
        match chosen {
            Some(Quantity::MEMORY)
                if self.rows.iter().any(|row| row.counter("memory").is_some()) =>
            {
                Quantity::Counter("memory")
            }
            Some(chosen) => chosen,
            None if !self.manifests.is_empty() && self.manifests.iter().all(limits_cpu) => {
                Quantity::CPU
            }
            None => Quantity::WALL,
        }
    }

    fn mixtures(&self) -> Vec<String> {
        let machines: HashSet<&str> =
            self.manifests.iter().flat_map(|m| &m.hardware).map(|machine| &*machine.cpu).collect();
        let experiments = self.manifests.iter().map(|manifest| &manifest.experiment);
        let conditions: HashSet<_> = experiments.map(conditions).collect();
        let mut warnings = repeats::mixed_builds(&self.manifests);
        let imports = || self.manifests.iter().filter(|manifest| manifest.imported.is_some());
        if imports().next().is_some() {
            let is_unsaid =
                self.manifests.len() > 1 && imports().any(|table| table.hardware.is_empty());
            if is_unsaid {
                warnings.push(MACHINES.into());
            }
        } else if conditions.len() > 1 {
            warnings.push("the folders differ in --memory, --shuffle or --verify".to_owned());
        }
        if machines.len() > 1 {
            warnings
                .push("the runs were made on mixed hardware; compare ticks, not times".to_owned());
        }
        warnings
    }

    /// The words for the metrics that some run has.
    pub fn metrics(&self) -> Vec<&str> {
        let is_measured =
            |metric: Metric| self.rows.iter().any(|row| Quantity::from(metric).of(row).is_some());
        let measured = Metric::ALL.iter().filter(|&&(metric, _)| is_measured(metric));
        let mut words: Vec<&str> = measured.map(|&(_, word)| word).collect();
        let counters: BTreeSet<&str> =
            self.rows.iter().flat_map(Row::all_counters).map(|(name, _)| name).collect();
        words.extend(Vec::from_iter(counters.into_iter().filter(|name| !words.contains(name))));
        words
    }

    /// The warnings that bear on `metric`: a busy machine disturbs only times, and no timing a count.
    pub(crate) fn warnings_for(&self, metric: Quantity) -> Vec<String> {
        let busy: Vec<String> = self.manifests.iter().filter_map(Manifest::busy_warning).collect();
        let is_biased = !metric.is_exact() && self.basis() == Some(Basis::Mixed);
        let bears = |warning: &&String| {
            (metric.is_time() || !busy.contains(warning)) && (is_biased || *warning != BIAS)
        };
        self.warnings.iter().filter(bears).cloned().collect()
    }
}
