//! Noticing that a solver is rebuilt while its runs are being made.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Result, ensure};
use satderby_portfolio::OutsideSolver;

/// The files of a solver, and the length and time of each when the runs began.
pub(super) struct Snapshot<'a> {
    solver: &'a OutsideSolver,
    build: String,
    files: Vec<(PathBuf, Option<(u64, SystemTime)>)>,
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let file = std::fs::metadata(path).ok()?;
    Some((file.len(), file.modified().ok()?))
}

impl<'a> Snapshot<'a> {
    pub(super) fn new(solver: &'a OutsideSolver, build: String) -> Self {
        let files = solver.files().into_iter().map(|path| (path.clone(), stamp(&path))).collect();
        Self { solver, build, files }
    }

    /// Fails if the solver is another than the manifest says.
    pub(super) fn check(&self) -> Result<()> {
        let is_untouched = self.files.iter().all(|(path, then)| stamp(path) == *then);
        ensure!(
            is_untouched || self.solver.build() == self.build,
            "the program of `{}` has changed during the runs; restore it",
            self.solver.name()
        );
        Ok(())
    }
}
