//! What a working tree has beyond its commit.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use satderby_results::{MANIFEST, RUNS};
use xxhash_rust::xxh3::Xxh3;

use super::git::{Commit, Repository};

enum Edit {
    /// It is new, changed or gone.
    File { is_tracked: bool },
    /// It is a repository of its own, at this commit. Its edits follow.
    Inner(Repository, Commit),
}

/// The edits of a working tree, by their paths from its top.
pub(crate) struct Edits {
    root: PathBuf,
    edits: Vec<(PathBuf, Edit)>,
}

fn remove(path: &Path) {
    _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

impl Edits {
    /// Of the files that git does not track, it leaves out results and those at or below `unwanted`.
    pub(crate) fn of(repository: &Repository, unwanted: &[PathBuf]) -> Result<Self> {
        let is_result =
            |folder: &Path| [MANIFEST, RUNS].iter().all(|name| folder.join(name).exists());
        let is_unwanted = |path: &Path| {
            let folders = path.ancestors().filter(|folder| !folder.as_os_str().is_empty());
            let mut folders = folders.map(|folder| repository.root.join(folder));
            folders.any(|folder| unwanted.contains(&folder) || is_result(&folder))
        };
        let mut edits = Vec::new();
        for change in
            repository.changes()?.into_iter().filter(|it| it.is_tracked || !is_unwanted(&it.path))
        {
            let Some(inner) = repository.inner(&change.path) else {
                edits.push((change.path, Edit::File { is_tracked: change.is_tracked }));
                continue;
            };
            let below = Self::of(&inner, unwanted)?.edits;
            // One without a commit has only new files.
            if let Ok(head) = inner.commit("HEAD") {
                edits.push((change.path.clone(), Edit::Inner(inner, head)));
            }
            edits.extend(below.into_iter().map(|(path, edit)| (change.path.join(path), edit)));
        }
        Ok(Self { root: repository.root.clone(), edits })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    /// A hash of the edited paths as they are in the working tree, or else in `copy`.
    pub(crate) fn fingerprint(&self, copy: Option<&Path>) -> Result<u128> {
        let mut hasher = Xxh3::new();
        for (path, edit) in &self.edits {
            let file = copy.unwrap_or(&self.root).join(path);
            let content = match edit {
                Edit::Inner(_, head) => head.hash.clone(),
                Edit::File { .. } => {
                    content_of(&file).with_context(|| file.display().to_string())?
                }
            };
            hasher
                .update(&[path.as_os_str().as_bytes(), b"\0", content.as_bytes(), b"\0"].concat());
        }
        Ok(hasher.digest128())
    }

    /// Makes them in `copy`, which is a checkout of the commit.
    pub(crate) fn apply(&self, copy: &Path) -> Result<()> {
        // All that is replaced goes first, as a file may have become a folder or a link.
        for (path, _) in &self.edits {
            // A path through a link would lead out of the copy.
            if !path.ancestors().skip(1).any(|folder| copy.join(folder).is_symlink()) {
                remove(&copy.join(path));
            }
        }
        for (path, edit) in &self.edits {
            let (from, to) = (self.root.join(path), copy.join(path));
            let is_behind_link =
                path.ancestors().skip(1).any(|folder| copy.join(folder).is_symlink());
            match edit {
                Edit::Inner(inner, head) => inner.export(head, &to)?,
                Edit::File { .. } if is_behind_link => {}
                Edit::File { is_tracked } => copy_file(&from, &to, !is_tracked)
                    .with_context(|| from.display().to_string())?,
            }
        }
        Ok(())
    }
}

/// A text that differs if the file does, or its right to run.
fn content_of(path: &Path) -> io::Result<String> {
    if let Ok(target) = fs::read_link(path) {
        return Ok(format!("link {}", target.display()));
    } else if !path.is_file() {
        return Ok(String::new());
    }
    let (mut file, mut hasher, mut block) = (File::open(path)?, Xxh3::new(), vec![0; 1 << 16]);
    while let len @ 1.. = file.read(&mut block)? {
        hasher.update(&block[..len]);
    }
    Ok(format!("{:o} {}", file.metadata()?.permissions().mode() & 0o100, hasher.digest128()))
}

/// An object file that `keeps_time` stays older than the sources, so `make` builds it anew.
fn copy_file(from: &Path, to: &Path, keeps_time: bool) -> io::Result<()> {
    if !from.is_symlink() && !from.is_file() {
        return Ok(());
    }
    fs::create_dir_all(to.parent().unwrap_or(to))?;
    if let Ok(target) = fs::read_link(from) {
        return symlink(target, to);
    }
    fs::copy(from, to)?;
    if keeps_time { File::open(to)?.set_modified(from.metadata()?.modified()?) } else { Ok(()) }
}
