//! Building a tree apart from the user's checkout, and keeping the build for the next time.

use std::fs::{self, File, TryLockError};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use anyhow::{Context, Result, bail, ensure};
use satderby_system::{Limits, Supervisor};
use xxhash_rust::xxh3::xxh3_128;

use super::edits::Edits;
use super::git::{self, Commit, Repository};
use crate::{Event, Interrupted, Observer};

/// What a build's folder holds. The last is written at the end, and again at each use.
const TREE: &str = "tree";
const LOG: &str = "log";
const LOCK: &str = "lock";
const DONE: &str = "done";
/// How the names of the folders start, and how many of each kind are kept: the commits of a long
/// history, and the last few states of working trees, which seldom come back.
const COMMITS: (&str, usize) = ("commit-", 64);
const WORKING_TREES: (&str, usize) = ("edited-", 4);
/// So much of the end of a failed build's output is shown.
const SHOWN_LINES: usize = 50;
const SHOWN_BYTES: u64 = 16 << 10;

/// A version that cannot be run.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct BuildFailure {
    pub(crate) message: String,
    /// The last lines that its build has printed.
    pub output: Vec<String>,
}

/// A finished build. It stays in the cache for as long as this lives.
#[derive(Debug)]
pub(crate) struct Build {
    folder: PathBuf,
    _lock: File,
}

impl Build {
    /// The top of its checkout.
    pub(crate) fn tree(&self) -> PathBuf {
        self.folder.join(TREE)
    }

    /// It has turned out useless, so the next test is not to find it.
    pub(crate) fn disown(self, message: String) -> BuildFailure {
        _ = fs::remove_file(self.folder.join(DONE));
        failure(&self.folder, message)
    }
}

/// How the commits of one repository are built.
pub(crate) struct Builder<'a> {
    pub(crate) repository: Repository,
    /// For the shell. Scripts need none.
    pub(crate) command: Option<String>,
    /// Where it runs, from the top of the repository.
    pub(crate) folder: PathBuf,
    pub(crate) cache: PathBuf,
    pub(crate) stop: &'a AtomicBool,
    pub(crate) observer: Observer<'a>,
}

fn failure(folder: &Path, message: String) -> BuildFailure {
    let (log, mut bytes) = (folder.join(LOG), Vec::new());
    if let Ok(mut file) = File::open(&log) {
        _ = file.seek(SeekFrom::End(-(SHOWN_BYTES as i64)));
        _ = file.read_to_end(&mut bytes);
    }
    let text = String::from_utf8_lossy(&bytes);
    let mut output: Vec<String> = text.lines().rev().take(SHOWN_LINES).map(String::from).collect();
    output.reverse();
    let place = if output.is_empty() {
        String::new()
    } else {
        format!("; all its output is in {}", log.display())
    };
    BuildFailure { message: message + &place, output }
}

/// A file system without locks is taken on trust.
fn is_granted(attempt: Result<(), TryLockError>) -> bool {
    !matches!(attempt, Err(TryLockError::WouldBlock))
}

impl Builder<'_> {
    /// The build of `commit` with any `edits`, which messages call `title`.
    pub(crate) fn build(
        &self,
        commit: &Commit,
        edits: Option<&Edits>,
        title: &str,
    ) -> Result<Build> {
        let fingerprint = edits.map(|edits| edits.fingerprint(None)).transpose()?;
        let key = format!(
            "{:?}",
            (&commit.hash, fingerprint, &self.command, &self.folder, std::env::consts::ARCH)
        );
        let kind = if edits.is_some() { WORKING_TREES } else { COMMITS };
        let folder = self.cache.join(format!("{}{:032x}", kind.0, xxh3_128(key.as_bytes())));
        let opened = fs::create_dir_all(&folder).and_then(|()| File::create(folder.join(LOCK)));
        let lock = opened
            .with_context(|| format!("cannot build in {}; set SATDERBY_CACHE", folder.display()))?;
        // Tests that run side by side share a finished build, and wait for one that is being made.
        while !(is_granted(lock.try_lock_shared()) && folder.join(DONE).exists()) {
            _ = lock.unlock();
            if self.stop.load(Ordering::Relaxed) {
                bail!(Interrupted);
            } else if !is_granted(lock.try_lock()) {
                std::thread::sleep(Supervisor::POLL);
            } else if !folder.join(DONE).exists() {
                (self.observer)(Event::Building(title));
                let tree = folder.join(TREE);
                _ = fs::remove_dir_all(&tree);
                self.repository.export(commit, &tree)?;
                if let Some(edits) = edits {
                    edits.apply(&tree)?;
                    let copied = edits.fingerprint(Some(&tree))?;
                    ensure!(
                        Some(copied) == fingerprint,
                        "the working tree has changed while it was copied; try again"
                    );
                }
                self.run(&folder, title).inspect_err(|_| _ = fs::remove_dir_all(&tree))?;
                File::create(folder.join(DONE))?;
                self.prune(kind);
            }
        }
        _ = File::open(folder.join(DONE)).and_then(|done| done.set_modified(SystemTime::now()));
        Ok(Build { folder, _lock: lock })
    }

    fn run(&self, folder: &Path, title: &str) -> Result<()> {
        let Some(script) = &self.command else { return Ok(()) };
        let (start, log) = (folder.join(TREE).join(&self.folder), File::create(folder.join(LOG))?);
        if !start.is_dir() {
            bail!(failure(
                folder,
                format!("{title} has no folder {} to build in", self.folder.display())
            ));
        }
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(start);
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        // With the last, Cargo would put the programs of all builds in one place.
        for variable in git::VARIABLES.into_iter().chain(["CARGO_TARGET_DIR"]) {
            command.env_remove(variable);
        }
        satderby_system::die_with_parent(&mut command);
        let mut shell = Supervisor::spawn(&mut command).context("cannot run sh")?;
        let ended = shell.exit_time();
        let limits = Limits::new(None, None, self.stop);
        shell.watch(limits, |wait| ended.recv_timeout(wait).ok(), drop).map_err(|_| Interrupted)?;
        let status = shell.end().context("the build's exit was lost")?.status;
        ensure!(
            status.success(),
            failure(folder, format!("the build of {title} failed with {status}"))
        );
        Ok(())
    }

    /// Removes the builds of a kind that have not been used for longest, unless they are in use.
    fn prune(&self, (prefix, kept): (&str, usize)) {
        let entries = fs::read_dir(&self.cache).into_iter().flatten().flatten();
        let entries =
            entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
        let mut folders: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        folders.sort_by_cached_key(|folder| {
            folder.join(DONE).metadata().and_then(|done| done.modified()).ok()
        });
        for folder in folders.iter().rev().skip(kept) {
            if let Some(_lock) =
                File::open(folder.join(LOCK)).ok().filter(|lock| lock.try_lock().is_ok())
            {
                _ = fs::remove_dir_all(folder);
            }
        }
    }
}
