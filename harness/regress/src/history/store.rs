//! The runs of earlier histories, in the cache and in the folder that is being extended.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_check::Status;
use satderby_formats::Staging;
use satderby_results::{Folder, MANIFEST, Manifest, Results, Row};
use xxhash_rust::xxh3::xxh3_128;

use crate::Lab;

/// The key under which a manifest's builds have the hash of the conditions.
const CONDITIONS: &str = "history";

/// All runs that were made under the same conditions.
pub(super) struct Store {
    conditions: String,
    cache: PathBuf,
    is_exact: bool,
}

impl Store {
    pub(super) fn new(lab: &Lab<'_>, cache: &Path) -> Result<Self> {
        let mut experiment = lab.plan.experiment.clone();
        // These say which runs there are, and not what a run costs.
        (experiment.sets, experiment.only, experiment.engines, experiment.solvers) =
            Default::default();
        (experiment.expected, experiment.keep_output) = Default::default();
        let is_exact = lab.rules.metric.is_exact();
        let conditions =
            (lab.workshop.key()?, experiment, is_exact, satderby_system::Hardware::detect().cpu);
        let conditions = format!("x{:032x}", xxh3_128(format!("{conditions:?}").as_bytes()));
        Ok(Self { cache: cache.join("history").join(&conditions), conditions, is_exact })
    }

    /// Notes the conditions in `manifest`.
    pub(super) fn sign(&self, manifest: &mut Manifest) {
        manifest.builds.insert(CONDITIONS.to_owned(), self.conditions.clone());
    }

    /// `rows` with those of `others` that they lack. Times are compared only within one turn, so there a
    /// turn comes whole from one of the two.
    pub(super) fn joined(&self, mut rows: Vec<Row>, others: Vec<Row>) -> Vec<Row> {
        let key = |row: &Row| {
            (
                row.instance.clone(),
                row.instance_hash.clone(),
                row.seed,
                self.is_exact.then(|| row.engine.clone()),
            )
        };
        let known: HashSet<_> = rows.iter().map(key).collect();
        rows.extend(others.into_iter().filter(|row| !known.contains(&key(row))));
        rows
    }

    /// A cache that cannot be read is as good as empty.
    pub(super) fn cached(&self) -> Vec<Row> {
        Results::read(&self.cache).map(|results| results.rows).unwrap_or_default()
    }

    /// The engines and the runs that `folder` holds. Fails unless it is new, or a history under these conditions.
    pub(super) fn kept_in(&self, folder: &Path) -> Result<(Vec<String>, Vec<Row>)> {
        if !folder.join(MANIFEST).exists() {
            folder.exists().then(|| Folder::open_empty(folder)).transpose()?;
            return Ok(Default::default());
        }
        let Results { manifest, mut rows, .. } = Results::read(folder)?;
        let is_alike =
            |manifest: &Manifest| manifest.builds.get(CONDITIONS) == Some(&self.conditions);
        let Some(manifest) = manifest.filter(is_alike) else {
            bail!(
                "{} holds other results than a history with these settings, and they are never overwritten; choose another --out",
                folder.display()
            );
        };
        rows.retain(|row| row.status != Status::Error);
        Ok((manifest.experiment.engines, rows))
    }

    /// Adds `rows` to the cache.
    pub(super) fn save(&self, manifest: &Manifest, rows: &[Row]) -> Result<()> {
        std::fs::create_dir_all(&self.cache)?;
        let (folder, mut staging) = (Folder::open(&self.cache)?, Staging::default());
        let made = rows.iter().filter(|row| row.status != Status::Error).cloned().collect();
        folder.stage(manifest, &self.joined(self.cached(), made), &mut staging)?;
        Ok(staging.commit()?)
    }
}
