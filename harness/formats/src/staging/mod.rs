//! Writing files so that all of them are replaced whole, or none is touched.
//!
//! Each is written under a hidden name that ends in `.partial`, beside its destination. Only when all
//! are complete do they get their names, which takes no room.

mod destination;
mod traces;

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

use crate::Diagnostic;
use destination::Destination;
use traces::Trace;

/// Changes to files that [`Staging::commit`] makes together. Dropped, it leaves nothing behind.
#[derive(Debug, Default)]
pub struct Staging {
    changes: Vec<Change>,
    /// Those that it has made, the outermost first.
    folders: Vec<Trace>,
    may_overwrite: bool,
}

#[derive(Debug)]
struct Change {
    /// As it was given, for messages.
    name: PathBuf,
    /// At the end of any symbolic links.
    file: PathBuf,
    /// `None` to remove the file.
    content: Option<Trace>,
}

impl Staging {
    /// For files that the user names. One that may be written but not replaced, as in a read-only
    /// folder or when it is mounted into a container, is overwritten from a complete copy.
    pub fn of_named_files() -> Self {
        let mut staging = Self::default();
        staging.may_overwrite = true;
        staging
    }

    /// Why `path` was not written, and what to do.
    pub fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
        let remedy = match error.kind() {
            ErrorKind::FileTooLarge => "raise the limit on file size (ulimit -f)",
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
                "check the permissions of the file and its folder"
            }
            ErrorKind::IsADirectory => "choose another name",
            _ => "check the folder and its free space",
        };
        Diagnostic::new(path.display(), format!("cannot write it: {error}; {remedy}"))
    }

    /// Makes a folder and those above it. They go again unless the changes are committed.
    pub fn make_folder(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.is_dir();
        let missing: Vec<&Path> = path.ancestors().take_while(is_missing).collect();
        for folder in missing.into_iter().rev() {
            match Trace::folder(folder) {
                Ok(made) => self.folders.push(made),
                Err(_) if folder.is_dir() => {}
                Err(error) => return Err(Self::unwritable(folder, &error)),
            }
        }
        Ok(())
    }

    /// Has `write` write what `path` is to hold. A link is followed, and a file keeps its permissions.
    /// A pipe or a device cannot wait, and is written at once.
    pub fn write(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        self.stage(path, write).map_err(|error| Self::unwritable(path, &error))
    }

    fn stage(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|()| out.flush())
        };
        let Destination::File(file, old) = Destination::of(path)? else {
            return fill(&File::create(path)?);
        };
        let (content, out) = match Trace::file_beside(&file, old.as_ref()) {
            Err(error) if self.may_overwrite && old.is_some() && is_fixed(&error) => {
                Trace::file_beside(&std::env::temp_dir().join("satderby"), old.as_ref())?
            }
            made => made?,
        };
        fill(&out)?;
        if let Some(old) = old {
            // Only root may give a file away, and some file systems have no permissions.
            _ = fchown(&out, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&out, None, Some(old.gid())));
            _ = out.set_permissions(old.permissions());
            // A network file system may find itself full only now, while the old file is still there.
            match out.sync_data() {
                Err(error)
                    if !matches!(
                        error.kind(),
                        ErrorKind::Unsupported | ErrorKind::InvalidInput
                    ) =>
                {
                    return Err(error);
                }
                _ => {}
            }
        }
        self.changes.push(Change { name: path.to_owned(), file, content: Some(content) });
        Ok(())
    }

    /// Notes that `path` is to go.
    pub fn remove(&mut self, path: &Path) {
        self.changes.push(Change { name: path.to_owned(), file: path.to_owned(), content: None });
    }

    /// Makes the changes in their order. If one fails, those before it are taken back.
    pub fn commit(mut self) -> Result<(), Diagnostic> {
        // Nothing can fail after the last change, so that needs no way back.
        let earlier = &self.changes[..self.changes.len().saturating_sub(1)];
        let originals: Vec<_> = earlier.iter().map(|change| Trace::link_to(&change.file)).collect();
        traces::undisturbed(|| {
            for (done, change) in self.changes.iter().enumerate() {
                let Err(error) = change.make(self.may_overwrite) else { continue };
                for (change, original) in earlier[..done].iter().zip(&originals).rev() {
                    change.take_back(original);
                }
                return Err(Self::unwritable(&change.name, &error));
            }
            Ok(())
        })?;
        self.folders.drain(..).for_each(Trace::keep);
        Ok(())
    }

    /// For a process that is being ended: waits for any commit, removes what all other stagings have
    /// made, and holds them up while `end` runs.
    pub fn abandon_all(end: impl FnOnce()) {
        traces::remove_all(end);
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // A folder can go only after what is in it.
        self.changes.clear();
        while self.folders.pop().is_some() {}
    }
}

/// Whether `error` says that a folder's entry cannot be changed.
fn is_fixed(error: &io::Error) -> bool {
    use ErrorKind::{CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), CrossesDevices | PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}

impl Change {
    fn make(&self, may_overwrite: bool) -> io::Result<()> {
        let Some(content) = &self.content else { return fs::remove_file(&self.file) };
        match fs::rename(content.path(), &self.file) {
            Err(error) if may_overwrite && is_fixed(&error) => {
                destination::overwrite(&self.file, content.path())
            }
            renamed => renamed,
        }
    }

    /// `original` is a second name for the file that was there.
    fn take_back(&self, original: &io::Result<Trace>) {
        _ = match original {
            Ok(original) => fs::rename(original.path(), &self.file),
            Err(error) if error.kind() == ErrorKind::NotFound => fs::remove_file(&self.file),
            // Without hard links, the new file is better than none.
            Err(_) => Ok(()),
        };
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    /// Each entry of `folder`, with its text if it is a file.
    fn contents(folder: &Path) -> BTreeMap<String, Option<String>> {
        let entry = |entry: fs::DirEntry| {
            (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).ok())
        };
        fs::read_dir(folder).unwrap().flatten().map(entry).collect()
    }

    fn stage(staging: &mut Staging, path: &Path) {
        staging.write(path, |out| out.write_all(b"new")).unwrap();
    }

    /// With a file to replace, one to make, one to remove and a folder to make.
    fn staged(folder: &Path) -> (Staging, BTreeMap<String, Option<String>>) {
        fs::write(folder.join("replaced"), "old").unwrap();
        fs::write(folder.join("removed"), "old").unwrap();
        let (before, mut staging) = (contents(folder), Staging::default());
        stage(&mut staging, &folder.join("replaced"));
        staging.remove(&folder.join("removed"));
        staging.make_folder(&folder.join("a/b")).unwrap();
        stage(&mut staging, &folder.join("a/b/made"));
        (staging, before)
    }

    #[test]
    fn a_commit_makes_all_changes_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        staged(folder.path()).0.commit().unwrap();
        let expected = [("a".to_owned(), None), ("replaced".to_owned(), Some("new".to_owned()))];
        assert_eq!(contents(folder.path()), expected.into());
        assert_eq!(contents(&folder.path().join("a/b")).len(), 1);
    }

    #[test]
    fn a_failed_write_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let (mut staging, before) = staged(folder.path());
        let half = |out: &mut dyn Write| {
            out.write_all(&[0; 100_000]).and(Err(ErrorKind::StorageFull.into()))
        };
        let error = staging.write(&folder.path().join("last"), half).unwrap_err();
        assert!(error.to_string().contains("last: cannot write it"), "{error}");
        drop(staging);
        assert_eq!(contents(folder.path()), before);
    }

    #[test]
    fn a_failed_commit_is_taken_back() {
        let folder = tempfile::tempdir().unwrap();
        let (mut staging, mut before) = staged(folder.path());
        stage(&mut staging, &folder.path().join("last"));
        fs::create_dir(folder.path().join("last")).unwrap();
        before.insert("last".to_owned(), None);
        staging.commit().unwrap_err();
        assert_eq!(contents(folder.path()), before);
    }

    #[test]
    fn links_permissions_and_long_names_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let (path, long) = (|name: &str| folder.path().join(name), "é".repeat(127));
        fs::write(path("private"), "old").unwrap();
        fs::set_permissions(path("private"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("private", path("link")).unwrap();
        symlink("absent", path("dangling")).unwrap();
        let mut staging = Staging::default();
        for name in ["link", "dangling", &long] {
            stage(&mut staging, &path(name));
        }
        staging.commit().unwrap();
        assert!(path("link").is_symlink() && path("dangling").is_symlink());
        assert_eq!(Vec::from_iter(contents(folder.path()).into_values().flatten()), ["new"; 5]);
        assert_eq!(path("private").metadata().unwrap().mode() & 0o777, 0o640);
    }
}
