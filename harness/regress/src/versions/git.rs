//! Reading a git repository. Nothing here writes to it, not even a lock or a refreshed index.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use satderby_portfolio::shell_word;

/// A hook sets these, and they would lead every git command, also of a build, to the user's repository.
pub(crate) const VARIABLES: [&str; 6] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
    "GIT_OBJECT_DIRECTORY",
    "GIT_PREFIX",
];
/// Without these, git might run hooks, start a daemon, leave files out or write beside the user's index.
const SETTINGS: [&str; 5] = [
    "core.hooksPath=/dev/null",
    "core.fsmonitor=false",
    "core.sparseCheckout=false",
    "core.splitIndex=false",
    "submodule.recurse=false",
];
/// The digits of a hash that a person reads.
const SHORT_LEN: usize = 7;

/// A commit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Commit {
    /// In full.
    pub hash: String,
    pub(crate) subject: String,
    pub(crate) parents: Vec<String>,
}

impl Commit {
    pub(crate) fn short(&self) -> &str {
        &self.hash[..SHORT_LEN]
    }
}

/// A checkout.
#[derive(Clone, Debug)]
pub struct Repository {
    pub(crate) root: PathBuf,
}

/// A path in which the working tree differs from its commit.
pub(crate) struct Change {
    pub(crate) path: PathBuf,
    pub(crate) is_tracked: bool,
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).env("GIT_OPTIONAL_LOCKS", "0");
    for variable in VARIABLES {
        command.env_remove(variable);
    }
    command.args(SETTINGS.iter().flat_map(|setting| ["-c", setting]));
    command
}

/// What `command` prints, given `input`.
fn output(command: &mut Command, input: &[u8]) -> Result<Vec<u8>> {
    let spawned =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.context("cannot run git; install it")?;
    // If it has ended early, its own complaint says more.
    _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
    let done = child.wait_with_output()?;
    if !done.status.success() {
        let complaint = String::from_utf8_lossy(&done.stderr);
        bail!("git: {}", complaint.split_whitespace().collect::<Vec<_>>().join(" "));
    }
    Ok(done.stdout)
}

fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes.strip_suffix(b"\n").unwrap_or(bytes)).into()
}

impl Repository {
    /// The one that `folder` lies in.
    pub fn around(folder: &Path) -> Result<Self> {
        let root = output(git(folder).args(["rev-parse", "--show-toplevel"]), b"")?;
        Ok(Self { root: path_of(&root).canonicalize()? })
    }

    /// The one whose top folder is `path` in this one, such as a submodule.
    pub(crate) fn inner(&self, path: &Path) -> Option<Self> {
        let root = self.root.join(path);
        (!root.is_symlink() && root.join(".git").exists()).then_some(Self { root })
    }

    fn ask(&self, arguments: &[&str]) -> Result<Vec<u8>> {
        output(git(&self.root).args(arguments), b"")
    }

    fn line(&self, arguments: &[&str]) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.ask(arguments)?).trim().to_owned())
    }

    /// Where git keeps `name`.
    fn own_file(&self, name: &str) -> Result<PathBuf> {
        Ok(self.root.join(path_of(&self.ask(&["rev-parse", "--git-path", name])?)))
    }

    /// The commits that `git rev-list` gives for `arguments`, each before its parents.
    pub(crate) fn list(&self, arguments: &[&str]) -> Result<Vec<Commit>> {
        let format = ["rev-list", "--topo-order", "--encoding=UTF-8", "--format=%H%x00%P%x00%s"];
        let listing = self.line(&[&format, arguments, &["--"]].concat())?;
        let commit = |line: &str| {
            let (hash, rest) = line.split_once('\0')?;
            let (parents, subject) = rest.split_once('\0')?;
            let parents = parents.split_whitespace().map(String::from).collect();
            Some(Commit { hash: hash.to_owned(), subject: subject.to_owned(), parents })
        };
        Ok(listing.lines().filter_map(commit).collect())
    }

    /// The commit that `revision` names.
    pub fn commit(&self, revision: &str) -> Result<Commit> {
        let named = format!("{revision}^{{commit}}");
        let Ok(hash) = self.line(&["rev-parse", "--verify", "--end-of-options", &named]) else {
            let remote = format!("origin/{revision}");
            let remedy = if self.line(&["rev-parse", "--verify", &remote]).is_ok() {
                format!("did you mean `{remote}`?")
            } else if self.own_file("shallow")?.exists() {
                // Such a clone follows only one branch.
                let branch = revision.trim_start_matches("origin/");
                format!(
                    "the clone is shallow, so run `git fetch --unshallow`, and for another branch `git fetch origin {}`",
                    shell_word(&format!("{branch}:{branch}"))
                )
            } else {
                "give a branch, a tag or a hash".to_owned()
            };
            bail!("the repository has no commit `{revision}`; {remedy}");
        };
        self.list(&["--max-count=1", &hash])?.pop().context("git lists no commit")
    }

    /// The latest commit that both have in their history.
    pub(crate) fn merge_base(&self, first: &Commit, second: &Commit) -> Result<Commit> {
        let hash = self.line(&["merge-base", &first.hash, &second.hash]).ok().with_context(|| {
            format!(
                "{} and {} have no history in common; in a shallow clone, run `git fetch --unshallow`",
                first.short(),
                second.short()
            )
        })?;
        self.commit(&hash)
    }

    /// All that is modified, deleted or new, but for what git ignores.
    pub(crate) fn changes(&self) -> Result<Vec<Change>> {
        let status =
            ["status", "--porcelain", "-z", "-uall", "--no-renames", "--ignore-submodules=none"];
        let change = |entry: &[u8]| {
            let path = OsStr::from_bytes(entry.get(3..)?).into();
            Some(Change { path, is_tracked: !entry.starts_with(b"??") })
        };
        Ok(self.ask(&status)?.split(|&byte| byte == 0).filter_map(change).collect())
    }

    /// Whether git tracks anything at or below `path`.
    pub(crate) fn tracks(&self, path: &Path) -> Result<bool> {
        let mut command = git(&self.root);
        Ok(!output(command.args(["--literal-pathspecs", "ls-files", "--"]).arg(path), b"")?
            .is_empty())
    }

    /// Makes `folder` a checkout of `commit`, with the submodules that this one has. It is a repository
    /// of its own that borrows these objects, so a build may ask git for its version.
    pub(crate) fn export(&self, commit: &Commit, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder)?;
        let format =
            format!("--object-format={}", self.line(&["rev-parse", "--show-object-format"])?);
        output(git(folder).args(["init", "--quiet", "--template=", &format]), b"")?;
        let own = folder.join(".git");
        fs::create_dir_all(own.join("objects/info"))?;
        fs::write(
            own.join("objects/info/alternates"),
            self.own_file("objects")?.as_os_str().as_bytes(),
        )?;
        if let Ok(cut_off) = fs::read(self.own_file("shallow")?) {
            fs::write(own.join("shallow"), cut_off)?;
        }
        let mut references =
            self.ask(&["for-each-ref", "--format=create %(refname) %(objectname)", "refs/tags"])?;
        references.extend(format!("update HEAD {}\n", commit.hash).bytes());
        output(git(folder).args(["update-ref", "--no-deref", "--stdin"]), &references)?;

        // The user's repository has the filters, and in a partial clone it can fetch what it lacks.
        let mut checkout = git(&self.root);
        checkout.env("GIT_INDEX_FILE", own.join("index")).arg("--work-tree").arg(folder);
        output(checkout.args(["read-tree", "--reset", "-u", &commit.hash]), b"")?;
        for entry in self.ask(&["ls-tree", "-r", "-z", &commit.hash])?.split(|&byte| byte == 0) {
            let Some(link) = entry.strip_prefix(b"160000 commit ") else { continue };
            let (hash, path) = link.split_at(commit.hash.len());
            let path = path_of(&path[1..]);
            if let Some(submodule) = self.inner(&path) {
                let wanted = submodule.commit(&String::from_utf8_lossy(hash));
                let wanted = wanted.with_context(|| format!("the submodule {}", path.display()))?;
                submodule.export(&wanted, &folder.join(&path))?;
            }
        }
        Ok(())
    }
}
