//! A result folder being filled: started afresh or resumed, run, then cross-checked.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use satderby_check::Status;
use satderby_results::{Folder, MANIFEST, Manifest, Results, Row, Run, judge};

use crate::execute::{Execution, RunEvent, Store, execute};
use crate::plan::SATDERBY;
use crate::{Plan, disagreements, order, paths, resume};

/// A plan, its folder, and the rows so far.
pub struct Session {
    pub(crate) plan: Plan,
    pub(crate) store: Store,
    pub(crate) missing: Vec<Run>,
    /// The rows of runs that are to be made again.
    pub(crate) retired: Vec<Row>,
    /// Whether the stored rows were made by another build of satderby.
    is_other_build: bool,
}

/// What names a run in a table.
pub(crate) fn key(row: &Row) -> (Arc<str>, Arc<str>, u64) {
    (Arc::clone(&row.instance), Arc::clone(&row.engine), row.seed)
}

/// The error for a folder that holds another experiment.
pub(crate) fn refusal(path: &Path, change: &str) -> anyhow::Error {
    anyhow!(
        "cannot resume {}: {change}; restore it, add to the runs with --extend, or start afresh with another --out",
        path.display()
    )
}

impl Session {
    /// Starts in a new folder.
    pub fn start(plan: Plan, mut manifest: Manifest, path: &Path) -> Result<Self> {
        let folder = paths::create_folder(path, &mut manifest)?;
        let (store, missing) =
            (Store { folder, manifest, rows: Vec::new() }, plan.runs().collect());
        Ok(Self { plan, store, missing, retired: Vec::new(), is_other_build: false })
    }

    /// Goes on in `path`, or starts there if nothing was stored yet. Refuses if the limits, the
    /// engines, the solvers' programs or the instances' contents are not the ones that the stored
    /// rows were made with. Instances and programs may have moved.
    pub fn resume(mut plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        if !path.join(MANIFEST).exists() {
            return Self::start(plan, now, path);
        }
        let folder = Folder::open(path)?;
        let Results { manifest: Some(mut manifest), rows, .. } = Results::read(path)? else {
            bail!("{}: the manifest has vanished; try again", path.display());
        };
        if manifest.is_selective != now.is_selective {
            let command = if manifest.is_selective { "tune" } else { "bench" };
            bail!(
                "{} holds the runs of `{command}`; use `satderby {command} --resume`",
                path.display()
            );
        }
        let other_shard = || (manifest.shard != now.shard).then(|| "the shard differs".to_owned());
        if let Some(change) = resume::difference(&manifest, &now).or_else(other_shard) {
            return Err(refusal(path, &change));
        }
        let positions = resume::same_instances(&plan.sources, &manifest, &rows)
            .map_err(|change| refusal(path, &change))?;
        plan.sources = resume::as_stored(&plan.sources, &positions, &manifest, &rows);
        let is_other_build = manifest.versions.get(SATDERBY) != now.versions.get(SATDERBY)
            || manifest
                .builds
                .get(SATDERBY)
                .is_some_and(|build| now.builds.get(SATDERBY) != Some(build));
        let stored = manifest.clone();
        resume::update(&mut manifest, now);
        paths::record(&mut manifest, path);
        if manifest != stored {
            folder.write_manifest(&manifest)?;
        }
        let store = Store { folder, manifest, rows };
        let mut session =
            Self { plan, store, missing: Vec::new(), retired: Vec::new(), is_other_build };
        // A file that could not be read may have been mended, and a full disk emptied.
        session.retire(Status::Error)?;
        Ok(session)
    }

    /// Also makes again the runs that crashed.
    pub fn retry_crashed(&mut self) -> Result<()> {
        self.retire(Status::Crash)
    }

    /// Sets aside the rows with `status`, and finds the runs that have no row.
    fn retire(&mut self, status: Status) -> Result<()> {
        let Self { plan, store, .. } = self;
        self.retired.extend(store.rows.extract_if(.., |row| row.status == status));
        let done: HashSet<(&str, &str, u64)> =
            store.rows.iter().map(|row| (&*row.instance, &*row.engine, row.seed)).collect();
        let is_missing = |run: &Run| {
            !done.contains(&(
                &*plan.sources[run.instance].name,
                plan.specs[run.engine].label(),
                run.seed,
            ))
        };
        self.missing = plan.runs().filter(is_missing).collect();
        Ok(store.folder.replace_rows(&store.rows)?)
    }

    /// How many runs are left to make.
    pub fn missing(&self) -> usize {
        self.missing.len()
    }

    /// Makes the missing runs, until done or stopped, and cross-checks all rows.
    pub fn run(
        mut self,
        execution: &Execution,
        observer: &(dyn Fn(RunEvent<'_>) + Sync),
    ) -> Result<(Manifest, Vec<Row>)> {
        self.note_mixed_builds(observer)?;
        order::balance(&mut self.missing, &self.plan.experiment);
        let outcome = execute(&self.plan, &self.missing, execution, &mut self.store, observer);
        let Store { mut folder, manifest, mut rows } = self.store;
        let has_retired = !self.retired.is_empty();
        inherit_own_cells(&mut rows, &self.retired);
        // A crash that was not tried again after all is still the run's result.
        let made: HashSet<_> = rows.iter().map(key).collect();
        rows.extend(
            self.retired
                .into_iter()
                .filter(|row| row.status == Status::Crash && !made.contains(&key(row))),
        );
        if outcome.is_err() && has_retired {
            _ = folder.replace_rows(&rows);
        }
        outcome?;
        judge(&mut rows);
        sort(&mut rows, &manifest);
        folder.replace_rows(&rows)?;
        disagreements::keep(folder.path(), &rows, &self.plan.sources, &self.plan.experiment)?;
        Ok((manifest, rows))
    }

    /// A later release must be able to go on with a folder, so another satderby is not refused.
    fn note_mixed_builds(&mut self, observer: &dyn Fn(RunEvent<'_>)) -> Result<()> {
        let Store { folder, manifest, rows } = &mut self.store;
        let warning = Manifest::mixed_builds_warning(SATDERBY);
        let runs_own_engine =
            self.missing.iter().any(|run| self.plan.specs[run.engine].solver().is_none());
        if self.is_other_build
            && runs_own_engine
            && !rows.is_empty()
            && !manifest.warnings.contains(&warning)
        {
            observer(RunEvent::Warning(&warning));
            manifest.warnings.push(warning);
            folder.write_manifest(manifest)?;
        }
        Ok(())
    }
}

/// Gives rows the cells that the user had added to the rows that they replace.
pub(crate) fn inherit_own_cells(rows: &mut [Row], replaced: &[Row]) {
    let annotated: HashMap<_, &Row> = replaced
        .iter()
        .filter(|row| !row.own_cells.is_empty())
        .map(|row| (key(row), row))
        .collect();
    for row in rows.iter_mut().filter(|row| !annotated.is_empty() && row.own_cells.is_empty()) {
        if let Some(old) = annotated.get(&key(row)) {
            row.own_cells.clone_from(&old.own_cells);
        }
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
