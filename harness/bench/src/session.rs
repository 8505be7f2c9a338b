//! A result folder being filled: started afresh or resumed, run, then cross-checked.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, bail};
use rayon::prelude::*;
use satderby_results::{Folder, MANIFEST, Manifest, Results, Row, judge};

use crate::execute::{Event, Execution, execute};
use crate::plan::Run;
use crate::{Plan, disagreements};

/// A plan, its folder, and the rows so far.
pub struct Session {
    plan: Plan,
    folder: Folder,
    manifest: Manifest,
    rows: Vec<Row>,
    missing: Vec<Run>,
}

impl Session {
    /// Starts in a new folder.
    pub fn start(plan: Plan, manifest: Manifest, path: &Path) -> Result<Self> {
        let folder = Folder::create(path, &manifest)?;
        Ok(Self { missing: plan.runs().collect(), plan, folder, manifest, rows: Vec::new() })
    }

    /// Goes on in `path`, or starts there if nothing was stored yet. Refuses if the limits, the
    /// engines or the instances are not the ones that the stored rows were made with.
    pub fn resume(plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        if !path.join(MANIFEST).exists() {
            return Self::start(plan, now, path);
        }
        let mut folder = Folder::open(path)?;
        let Results { manifest: Some(mut manifest), mut rows, .. } = Results::read(path)? else {
            bail!("{}: the manifest has vanished; try again", path.display());
        };
        let change = difference(&manifest, &now)
            .or_else(|| (manifest.shard != now.shard).then(|| "the shard differs".to_owned()));
        if let Some(change) = change.or_else(|| changed_instance(&plan, &rows)) {
            bail!(
                "cannot resume {}: {change}; restore it, or start afresh with another --out",
                path.display()
            );
        }
        // A file that could not be read may have been mended.
        rows.retain(|row| !row.is_unreadable());
        let done: HashSet<(&str, &str, u64)> =
            rows.iter().map(|row| (&*row.instance, &*row.engine, row.seed)).collect();
        let is_missing = |run: &Run| {
            !done.contains(&(
                &*plan.sources[run.instance].name,
                plan.specs[run.engine].label(),
                run.seed,
            ))
        };
        let missing = plan.runs().filter(is_missing).collect();
        if let Some(machine) =
            now.hardware.into_iter().find(|machine| !manifest.hardware.contains(machine))
        {
            manifest.hardware.push(machine);
            folder.write_manifest(&manifest)?;
        }
        folder.replace_rows(&rows)?;
        Ok(Self { plan, folder, manifest, rows, missing })
    }

    /// How many runs are left to make.
    pub fn missing(&self) -> usize {
        self.missing.len()
    }

    /// Makes the missing runs, until done or stopped, and cross-checks all rows.
    pub fn run(
        mut self,
        execution: &Execution,
        observer: &(dyn Fn(Event<'_>) + Sync),
    ) -> Result<(Manifest, Vec<Row>)> {
        execute(
            &self.plan,
            &self.missing,
            execution,
            (&mut self.folder, &mut self.rows),
            observer,
        )?;
        judge(&mut self.rows);
        sort(&mut self.rows, &self.manifest);
        self.folder.replace_rows(&self.rows)?;
        disagreements::keep(
            self.folder.path(),
            &self.rows,
            &self.plan.sources,
            &self.plan.experiment,
        )?;
        Ok((self.manifest, self.rows))
    }
}

/// Puts rows in the order of the plan.
pub(crate) fn sort(rows: &mut [Row], manifest: &Manifest) {
    fn positions(names: &[String]) -> HashMap<&str, usize> {
        names.iter().map(String::as_str).zip(0..).collect()
    }
    let (instances, engines) =
        (positions(&manifest.instances), positions(&manifest.experiment.engines));
    rows.sort_by_cached_key(|row| {
        (instances.get(&*row.instance).copied(), engines.get(&*row.engine).copied(), row.seed)
    });
}

/// The first way in which the runs of `new` would not be comparable with those of `old`.
pub(crate) fn conditions_difference(old: &Manifest, new: &Manifest) -> Option<String> {
    let conditions = |manifest: &Manifest| {
        let experiment = &manifest.experiment;
        let optional =
            |value: Option<u64>| value.map_or("none".to_owned(), |value| value.to_string());
        [
            ("the time limit", format!("{} s", experiment.timeout_s)),
            ("the memory limit", format!("{} bytes", experiment.memory_bytes)),
            ("the tick limit", optional(experiment.ticks)),
            ("--shuffle", optional(experiment.shuffle)),
            ("--give-up", optional(experiment.give_up.map(u64::from))),
            ("--verify", experiment.verify.to_string()),
            ("--strict", experiment.strict.to_string()),
        ]
    };
    let changed = conditions(old).into_iter().zip(conditions(new)).find(|(was, is)| was != is);
    changed.map(|((what, was), (_, is))| format!("{what} was {was} and is now {is}"))
}

/// The first way in which `new` is not the experiment of `old`.
pub(crate) fn difference(old: &Manifest, new: &Manifest) -> Option<String> {
    fn listed(what: &str, was: &[String], is: &[String]) -> Option<String> {
        let outsider = |list: &[String], other: &[String]| {
            let other: HashSet<&String> = other.iter().collect();
            list.iter().find(|item| !other.contains(item)).cloned()
        };
        let gone = outsider(was, is).map(|item| format!("{what} `{item}` is gone"));
        gone.or_else(|| outsider(is, was).map(|item| format!("{what} `{item}` is new")))
    }
    let versions = |manifest: &Manifest| {
        manifest
            .versions
            .iter()
            .map(|(name, version)| format!("{name} {version}"))
            .collect::<Vec<_>>()
    };
    let seeds = |manifest: &Manifest| {
        manifest.experiment.seeds.iter().map(u64::to_string).collect::<Vec<_>>()
    };
    conditions_difference(old, new)
        .or_else(|| listed("engine", &old.experiment.engines, &new.experiment.engines))
        .or_else(|| listed("solver", &old.experiment.solvers, &new.experiment.solvers))
        .or_else(|| listed("version", &versions(old), &versions(new)))
        .or_else(|| listed("seed", &seeds(old), &seeds(new)))
        .or_else(|| listed("instance", &old.instances, &new.instances))
        .or_else(|| {
            listed(
                "--expected",
                old.experiment.expected.as_slice(),
                new.experiment.expected.as_slice(),
            )
        })
        .or_else(|| {
            let is_reordered =
                old.instances != new.instances || old.experiment.engines != new.experiment.engines;
            (is_reordered && old.shard.is_some()).then(|| {
                "the order of instances or engines, which decides the shards, differs".to_owned()
            })
        })
}

fn changed_instance(plan: &Plan, rows: &[Row]) -> Option<String> {
    let hashes: HashMap<&str, &str> = rows
        .iter()
        .filter(|row| !row.is_unreadable())
        .map(|row| (&*row.instance, &*row.instance_hash))
        .collect();
    let changed = plan.sources.par_iter().find_first(|source| {
        hashes.get(&*source.name).is_some_and(|&stored| {
            !source.read(false).is_ok_and(|instance| instance.hash() == stored)
        })
    });
    changed.map(|source| format!("the content of {} has changed", source.name))
}
