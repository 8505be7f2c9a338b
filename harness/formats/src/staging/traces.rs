//! The files and folders that must not outlive a failure, even one that unwinds nothing.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};

use satderby_core::locked;

/// The path of every [`Trace`] in this process.
static TRACES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn traces() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    locked(&TRACES)
}

/// A folder goes only if it is empty, since another process may have put something in it.
fn remove(path: &Path) {
    _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
}

/// Runs `work` while [`remove_all`] waits. It may not make or drop a trace.
pub(super) fn undisturbed<T>(work: impl FnOnce() -> T) -> T {
    let _traces = traces();
    work()
}

/// No trace is made until `then` has run.
pub(super) fn remove_all(then: impl FnOnce()) {
    let traces = traces();
    // A folder sorts before what is in it.
    for path in traces.iter().rev() {
        remove(path);
    }
    then();
}

/// Something that this process has made, and removes when it is dropped.
#[derive(Debug)]
pub(super) struct Trace(PathBuf);

impl Trace {
    fn make<T>(path: PathBuf, make: impl Fn(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        let mut traces = traces();
        let made = make(&path)?;
        traces.insert(path.clone());
        Ok((Self(path), made))
    }

    /// Under a new name, as a killed process or one on another machine may have had our number.
    fn beside<T>(file: &Path, make: impl Fn(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        loop {
            let count = COUNT.fetch_add(1, Ordering::Relaxed);
            let name = format!(".satderby-{}-{count}.partial", std::process::id());
            match Self::make(file.with_file_name(name), &make) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                made => return made,
            }
        }
    }

    /// An empty file, which no one can read who could not read the `old` one.
    pub(super) fn file_beside(file: &Path, old: Option<&Metadata>) -> io::Result<(Self, File)> {
        let mode = old.map_or(0o666, |old| old.mode() & 0o700);
        Self::beside(file, |path| {
            File::options().write(true).create_new(true).mode(mode).open(path)
        })
    }

    /// A second name for `file`.
    pub(super) fn link_to(file: &Path) -> io::Result<Self> {
        Ok(Self::beside(file, |path| fs::hard_link(file, path))?.0)
    }

    pub(super) fn folder(path: &Path) -> io::Result<Self> {
        Ok(Self::make(path.to_owned(), |path| fs::create_dir(path))?.0)
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }

    pub(super) fn keep(self) {
        traces().remove(&self.0);
    }
}

impl Drop for Trace {
    fn drop(&mut self) {
        let mut traces = traces();
        if traces.remove(&self.0) {
            remove(&self.0);
        }
    }
}
