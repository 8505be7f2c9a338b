//! Joining result folders, such as the shards of one experiment.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_results::{Folder, MANIFEST, Manifest, Results, Row, judge};

use crate::session::{conditions_difference, sort};
use crate::{disagreements, plan, sets};

/// The joined rows, and what is amiss with them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The manifest of the whole.
    pub manifest: Manifest,
    /// The rows, cross-checked across the parts.
    pub rows: Vec<Row>,
    /// The planned runs that no part has.
    pub missing: Vec<String>,
    /// The runs that several parts have. The first is kept, and any that answers differently.
    pub repeated: Vec<String>,
    /// Cut rows, mixed hardware and mixed versions.
    pub warnings: Vec<String>,
}

fn describe(instance: &str, engine: &str, seed: u64) -> String {
    format!("{engine} on {instance} (seed {seed})")
}

fn extend_unique<T: Clone + Eq + std::hash::Hash>(list: &mut Vec<T>, more: &[T]) {
    let known: HashSet<T> = list.iter().cloned().collect();
    list.extend(more.iter().filter(|item| !known.contains(item)).cloned());
}

/// Joins `folders` into `out`, which must be new or the Slurm submission that they belong to.
pub fn merge(folders: &[PathBuf], out: &Path) -> Result<Merged> {
    let mut parts = Vec::new();
    let mut warnings = Vec::new();
    for folder in folders {
        let results = Results::read(folder)?;
        let Some(manifest) = results.manifest else {
            bail!("{}: no {MANIFEST}; give folders that `satderby bench` wrote", folder.display());
        };
        warnings.extend(results.warning.map(|warning| warning.to_string()));
        parts.push((folder, manifest, results.rows));
    }
    let Some((first_folder, first, _)) = parts.first() else {
        bail!("there is no folder to merge")
    };
    let mut manifest = first.clone();
    manifest.shard = None;
    for (folder, part, _) in &parts {
        if let Some(change) = conditions_difference(first, part) {
            bail!(
                "cannot merge {} with {}: {change}; `satderby report` takes unlike folders",
                first_folder.display(),
                folder.display()
            );
        }
        for (name, version) in &part.versions {
            let known = manifest.versions.entry(name.clone()).or_insert_with(|| version.clone());
            if known != version {
                warnings.push(format!(
                    "mixed versions: {} has {name} {version}, not {known}",
                    folder.display()
                ));
            }
        }
        manifest.hardware.extend(
            part.hardware
                .iter()
                .filter(|m| !manifest.hardware.contains(m))
                .cloned()
                .collect::<Vec<_>>(),
        );
        extend_unique(&mut manifest.instances, &part.instances);
        extend_unique(&mut manifest.experiment.sets, &part.experiment.sets);
        extend_unique(&mut manifest.experiment.engines, &part.experiment.engines);
        extend_unique(&mut manifest.experiment.solvers, &part.experiment.solvers);
        extend_unique(&mut manifest.experiment.seeds, &part.experiment.seeds);
    }
    let machines: HashSet<(&str, &str)> =
        manifest.hardware.iter().map(|machine| (&*machine.cpu, &*machine.system)).collect();
    if machines.len() > 1 {
        let names: Vec<String> = manifest
            .hardware
            .iter()
            .map(|machine| format!("{} ({})", machine.cpu, machine.system))
            .collect();
        warnings.push(format!("mixed hardware: {}; compare ticks, not times", names.join(", ")));
    }
    let (mut rows, repeated) = join(parts.iter().flat_map(|(_, _, rows)| rows))?;
    let missing = missing(parts.iter().map(|(_, part, _)| part), &rows);
    judge(&mut rows);
    sort(&mut rows, &manifest);
    store(out, &mut manifest, &rows, folders)?;
    Ok(Merged { manifest, rows, missing, repeated, warnings })
}

fn join<'a>(all: impl Iterator<Item = &'a Row>) -> Result<(Vec<Row>, Vec<String>)> {
    let (mut rows, mut repeated) = (Vec::new(), Vec::new());
    let mut hashes: HashMap<&str, &str> = HashMap::new();
    let mut first_rows: HashMap<(&str, &str, u64), &Row> = HashMap::new();
    for row in all {
        if !row.is_unreadable()
            && *hashes.entry(&row.instance).or_insert(&row.instance_hash) != &*row.instance_hash
        {
            bail!(
                "{} has different contents in different folders; run one of them again",
                row.instance
            );
        }
        let first = *first_rows.entry((&row.instance, &row.engine, row.seed)).or_insert(row);
        let is_first = std::ptr::eq(first, row);
        if !is_first && !row.is_unreadable() {
            repeated.push(describe(&row.instance, &row.engine, row.seed));
        }
        let contradicts =
            row.status.answer().zip(first.status.answer()).is_some_and(|(a, b)| a != b);
        if is_first || contradicts || (row.verdict.is_alarming() && !first.verdict.is_alarming()) {
            rows.push(row.clone());
        }
    }
    Ok((rows, repeated))
}

fn missing<'a>(parts: impl Iterator<Item = &'a Manifest>, rows: &[Row]) -> Vec<String> {
    let unreadable: HashSet<&str> =
        rows.iter().filter(|row| row.is_unreadable()).map(|row| &*row.instance).collect();
    let mut accounted: HashSet<(&str, &str, u64)> =
        rows.iter().map(|row| (&*row.instance, &*row.engine, row.seed)).collect();
    let mut plans: Vec<&Manifest> = parts.collect();
    plans.dedup_by(|a, b| a.experiment == b.experiment && a.instances == b.instances);
    let mut missing = Vec::new();
    for part in plans {
        for run in plan::runs(part.instances.len(), &part.experiment, None) {
            let (instance, engine) =
                (&*part.instances[run.instance], &*part.experiment.engines[run.engine]);
            if !unreadable.contains(instance) && accounted.insert((instance, engine, run.seed)) {
                missing.push(describe(instance, engine, run.seed));
            }
        }
    }
    missing
}

fn store(out: &Path, manifest: &mut Manifest, rows: &[Row], folders: &[PathBuf]) -> Result<()> {
    let submission = Manifest::read(&out.join(MANIFEST))
        .ok()
        .filter(|submission| submission.slurm_shards.is_some());
    let is_inside = |folder: &PathBuf| {
        Some((folder.canonicalize().ok()?).starts_with(out.canonicalize().ok()?))
    };
    let mut folder =
        match submission.filter(|_| folders.iter().all(|folder| is_inside(folder) == Some(true))) {
            Some(submission) => {
                (manifest.slurm_shards, manifest.command) =
                    (submission.slurm_shards, submission.command);
                let folder = Folder::open(out)?;
                folder.write_manifest(manifest)?;
                folder
            }
            None => Folder::create(out, manifest)?,
        };
    folder.replace_rows(rows)?;
    if rows.iter().any(|row| row.verdict.is_alarming()) {
        // The instances may be on another machine; the command is kept all the same.
        let sources =
            sets::collect(&manifest.experiment.sets, &|_| bail!("not fetched")).unwrap_or_default();
        disagreements::keep(out, rows, &sources, &manifest.experiment)?;
    }
    Ok(())
}
