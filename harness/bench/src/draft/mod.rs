//! What a session is going to do, worked out without touching its folder.

pub(crate) mod align;
mod conflicts;
mod extend;
pub(crate) mod resume;

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use satderby_check::Status;
use satderby_results::{Folder, MANIFEST, Manifest, Results, Row};

use crate::Plan;
use crate::plan::{SATDERBY, paths};

/// A plan, with the manifest and rows that its folder is to start from.
#[derive(Clone, Debug)]
pub struct Draft {
    pub(crate) plan: Plan,
    pub(crate) manifest: Manifest,
    /// Those whose runs are to be made again are marked as due.
    pub(crate) rows: Vec<Row>,
    /// Whether the rows were made by another build of satderby.
    pub(crate) is_other_build: bool,
    /// Whether the folder is yet to be made.
    pub(crate) is_new: bool,
}

/// The error for a folder that holds another experiment.
pub(crate) fn refusal(path: &Path, change: &str) -> anyhow::Error {
    anyhow!(
        "cannot resume {}: {change}; restore it, add to the runs with --extend, or start afresh with another --out",
        path.display()
    )
}

impl Draft {
    /// See [`Session::start`](crate::Session::start).
    pub fn start(plan: Plan, manifest: Manifest) -> Self {
        Self { plan, manifest, rows: Vec::new(), is_other_build: false, is_new: true }
    }

    /// See [`Session::resume`](crate::Session::resume).
    pub fn resume(plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        if !path.join(MANIFEST).exists() {
            return Ok(Self::start(plan, now));
        }
        let Results { manifest: Some(manifest), rows, .. } = Results::read(path)? else {
            bail!("{}: the manifest has vanished; try again", path.display());
        };
        Self::going_on(plan, now, manifest, rows, path)
    }

    /// Goes on from `manifest` and `rows`, which stand for the folder `path`.
    pub(crate) fn going_on(
        mut plan: Plan,
        now: Manifest,
        mut manifest: Manifest,
        mut rows: Vec<Row>,
        path: &Path,
    ) -> Result<Self> {
        if manifest.is_selective != now.is_selective || manifest.is_of_conquest() {
            let command = match manifest.command.get(1).map(String::as_str) {
                Some("regress") => bail!(
                    "{} holds the runs of `regress`, which cannot be added to; choose another --out",
                    path.display()
                ),
                Some("conquer") => "conquer",
                _ if manifest.is_selective => "tune",
                _ => "bench",
            };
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
        // Without a budget no time was counted, but the runs tell about how much is gone.
        let work: f64 = rows.iter().map(|row| row.wall_s).sum();
        let spent_s = manifest.spent_s.unwrap_or(work / manifest.jobs.max(1) as f64);
        manifest.spent_s = now.experiment.budget_s.map(|_| spent_s);
        resume::update(&mut manifest, now);
        paths::record(&mut manifest, path);
        // A file that could not be read may have been mended, and a full disk emptied.
        for row in rows.iter_mut().filter(|row| row.status == Status::Error) {
            row.is_due = true;
        }
        Ok(Self { plan, manifest, rows, is_other_build, is_new: false })
    }

    /// Also makes again the runs that crashed.
    pub fn retry_crashed(&mut self) {
        for row in self.rows.iter_mut().filter(|row| row.status == Status::Crash) {
            row.is_due = true;
        }
    }

    /// Fails if the folder `path` would be refused for what is in it.
    pub fn check_room(&self, path: &Path) -> Result<()> {
        if self.is_new && path.exists() {
            Folder::open_empty(path)?;
        }
        Ok(())
    }
}
