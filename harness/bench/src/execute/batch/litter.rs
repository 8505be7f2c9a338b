//! Noticing that solvers write to the working directory, which runs side by side share.

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use satderby_results::MANIFEST;

/// Wrappers write beside themselves or in a folder such as `tmp/`. A deeper or longer look would
/// disturb the runs.
const DEPTH: usize = 2;
const MAX_ENTRIES: usize = 5000;

/// The time at which each entry of a directory was last changed.
pub(super) struct Listing {
    root: PathBuf,
    /// By path from the root, with whether it is a folder.
    entries: BTreeMap<PathBuf, (SystemTime, bool)>,
}

impl Listing {
    /// Leaves out what satderby itself writes: result folders, and its own output.
    pub(super) fn of(root: &Path) -> Self {
        let identity = |file: std::fs::Metadata| (file.dev(), file.ino());
        let own = ["/dev/stdout", "/dev/stderr"]
            .map(|path| Path::new(path).metadata().ok().map(identity));
        let mut entries = BTreeMap::new();
        let mut queue = std::collections::VecDeque::from([PathBuf::new()]);
        while let Some(path) = queue.pop_front() {
            let full = root.join(&path);
            let Ok(file) = full.symlink_metadata() else { continue };
            let (is_folder, Ok(changed)) = (file.is_dir(), file.modified()) else { continue };
            if own.contains(&Some(identity(file))) || (is_folder && full.join(MANIFEST).exists()) {
                // That it is there explains a change of the folder above.
                entries.insert(path, (SystemTime::UNIX_EPOCH, true));
                continue;
            }
            if is_folder && path.iter().count() < DEPTH && !path.to_string_lossy().starts_with('.')
            {
                let room = MAX_ENTRIES.saturating_sub(entries.len() + queue.len());
                let inside = full.read_dir().into_iter().flatten().flatten().take(room);
                queue.extend(inside.map(|entry| path.join(entry.file_name())));
            } else if is_folder {
                entries.insert(path, (SystemTime::UNIX_EPOCH, true));
                continue;
            }
            entries.insert(path, (changed, is_folder));
        }
        Self { root: root.to_owned(), entries }
    }

    /// What has been written since, in words.
    pub(super) fn change(&self) -> Option<String> {
        let now = Self::of(&self.root).entries;
        let changed = || now.iter().filter(|&(path, entry)| self.entries.get(path) != Some(entry));
        if let Some((file, _)) = changed().find(|(_, (_, is_folder))| !is_folder) {
            return Some(format!("`{}`", file.display()));
        }
        // A folder that has changed, and has nothing new, has had a file that is gone.
        let is_all_old = now.keys().all(|path| self.entries.contains_key(path));
        changed().next().filter(|_| is_all_old).map(|_| "a temporary file".to_owned())
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File};

    use super::*;

    #[test]
    fn new_changed_and_vanished_files_are_seen_and_result_folders_are_not() {
        let changed = |write: fn(&Path)| {
            let root = tempfile::tempdir().unwrap();
            fs::create_dir(root.path().join("tmp")).unwrap();
            fs::write(root.path().join("tmp/old"), "").unwrap();
            for name in ["tmp/old", "tmp", "."] {
                File::open(root.path().join(name))
                    .unwrap()
                    .set_modified(SystemTime::UNIX_EPOCH)
                    .unwrap();
            }
            let listing = Listing::of(root.path());
            write(root.path());
            listing.change()
        };
        assert_eq!(changed(|root| fs::write(root.join("new"), "").unwrap()).unwrap(), "`new`");
        assert_eq!(
            changed(|root| fs::write(root.join("tmp/old"), "x").unwrap()).unwrap(),
            "`tmp/old`"
        );
        let passing = |root: &Path| drop(tempfile::NamedTempFile::new_in(root).unwrap());
        assert_eq!(changed(passing).unwrap(), "a temporary file");
        let results = |root: &Path| {
            fs::create_dir(root.join("out")).unwrap();
            fs::write(root.join("out").join(MANIFEST), "").unwrap();
        };
        assert_eq!(changed(results), None);
    }
}
