//! A result folder being filled: started afresh or resumed, run, then cross-checked.

use std::path::Path;

use anyhow::Result;
use satderby_check::Status;
use satderby_results::{Folder, MANIFEST, Manifest, Row, Run, drop_succeeded, judge};

use crate::execute::disagreements;
use crate::execute::{Execution, RunEvent, Store, execute};
use crate::plan::SATDERBY;
use crate::plan::paths;
use crate::{Draft, Plan, draft, order};

/// A plan, its folder, and the rows so far.
pub struct Session {
    pub(crate) plan: Plan,
    pub(crate) store: Store,
    pub(crate) missing: Vec<Run>,
    /// The rows that are due. They are in the folder, and not among the rows of the store.
    due: Vec<Row>,
    /// Whether the stored rows were made by another build of satderby.
    is_other_build: bool,
}

impl Session {
    /// Starts in a new folder.
    pub fn start(plan: Plan, manifest: Manifest, path: &Path) -> Result<Self> {
        Self::open(path, || Ok(Draft::start(plan, manifest)))
    }

    /// Goes on in `path`, or starts there if nothing was stored yet. Refuses if the limits, the
    /// engines, the solvers' programs or the instances' contents are not the ones that the stored
    /// rows were made with. Instances and programs may have moved.
    pub fn resume(plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        Self::open(path, || Draft::resume(plan, now, path))
    }

    /// Like [`Session::resume`], but `plan` may have more engines, instances and seeds than the folder,
    /// a higher limit on time or ticks, and another timing. The runs that met a limit that has risen
    /// are made again, and so are those that were timed otherwise.
    pub fn extend(plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        Self::open(path, || Draft::extend(plan, now, path))
    }

    /// Carries out `draft`, which is made once no other process can change the folder.
    #[doc(hidden)]
    pub fn open(path: &Path, draft: impl FnOnce() -> Result<Draft>) -> Result<Self> {
        let lock = path.join(MANIFEST).exists().then(|| Folder::open(path)).transpose()?;
        let draft = draft()?;
        let missing = draft.missing();
        let Draft { plan, mut manifest, mut rows, is_other_build, is_new } = draft;
        let folder = match lock.filter(|_| !is_new) {
            Some(mut folder) => {
                // In this order, a stop in between leaves no row that claims a limit it did not have.
                folder.replace_rows(&rows)?;
                folder.write_manifest(&manifest)?;
                folder
            }
            None => paths::create_folder(path, &mut manifest)?,
        };
        let due = rows.extract_if(.., |row| row.is_due).collect();
        Ok(Self { plan, store: Store { folder, manifest, rows }, missing, due, is_other_build })
    }

    /// Also makes again the runs that crashed.
    pub fn retry_crashed(&mut self) -> Result<()> {
        let Store { folder, rows, .. } = &mut self.store;
        for mut crash in rows.extract_if(.., |row| row.status == Status::Crash) {
            crash.is_due = true;
            self.due.push(crash);
        }
        self.missing = draft::missing(&self.plan, rows);
        Ok(folder.replace_rows(&[&rows[..], &self.due].concat())?)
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
        rows.extend(self.due);
        drop_succeeded(&mut rows);
        if outcome.is_err() {
            _ = folder.replace_rows(&rows);
        }
        outcome?;
        judge(&mut rows);
        manifest.sort(&mut rows);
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
