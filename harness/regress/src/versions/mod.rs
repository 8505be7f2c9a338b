//! From what the user calls a version to an engine that can be run.

mod builds;
mod edits;
mod git;
mod subject;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use anyhow::{Context, Result, bail};
use satderby_formats::resolve;
use satderby_portfolio::OutsideSolver;

use crate::Observer;
pub use builds::BuildFailure;
use builds::{Build, Builder};
use edits::Edits;
pub use git::{Commit, Repository};
pub use subject::Subject;

const WORKING_TREE: &str = "the working tree";

/// One side of a test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Version {
    /// A commit, with what the user calls it.
    Commit(Commit, String),
    /// The files of the checkout as they are, but for those that git ignores.
    WorkingTree,
    /// A program that takes the place of the subject's.
    Program(String),
    /// An engine or an outside solver, by its spec.
    Spec(String),
}

impl Version {
    pub(crate) fn of(commit: &Commit) -> Self {
        Self::Commit(commit.clone(), commit.hash.clone())
    }

    /// Its name for a reader.
    pub fn title(&self) -> String {
        match self {
            Self::Commit(commit, name) if commit.hash.starts_with(name) => {
                commit.short().to_owned()
            }
            Self::Commit(commit, name) => format!("{name} ({})", commit.short()),
            Self::WorkingTree => WORKING_TREE.to_owned(),
            Self::Program(text) | Self::Spec(text) => text.clone(),
        }
    }
}

/// A version that is ready to run.
#[derive(Debug)]
pub(crate) struct Contestant {
    pub(crate) title: String,
    pub(crate) spec: String,
    /// That of the outside solver that its spec names, unless the user has given it.
    pub(crate) definition: Option<String>,
    _build: Option<Build>,
}

/// Makes versions ready to run.
#[derive(Default)]
pub struct Workshop<'a> {
    subject: Option<Subject>,
    builder: Option<Builder<'a>>,
    /// Where a working tree has files that are no source.
    unwanted: Vec<PathBuf>,
}

impl<'a> Workshop<'a> {
    /// For programs that are given. The default is for specs alone.
    pub fn new(subject: Subject) -> Self {
        Self { subject: Some(subject), ..Self::default() }
    }

    /// Also for commits and the working tree. `build` has any command, and the folder in which it was
    /// written. `unwanted` are the sets and the results.
    pub fn with_repository(
        mut self,
        repository: Repository,
        (command, folder): (Option<String>, &Path),
        (cache, mut unwanted): (&Path, Vec<PathBuf>),
        stop: &'a AtomicBool,
        observer: Observer<'a>,
    ) -> Result<Self> {
        let (subject, root) = (self.subject()?, &repository.root);
        if subject.is_fixed(root) {
            bail!(
                "`{}` is the same program in every version; give its path in the repository, as in ./solver or build/solver",
                subject.program()
            );
        }
        // What an earlier build has left must not pass for this one's, nor lead it back into the checkout.
        let program = resolve(&subject.folder.join(subject.program()));
        for path in program
            .ancestors()
            .filter(|path| command.is_some() && path.starts_with(root) && path != root)
        {
            unwanted.extend((!repository.tracks(path)?).then(|| path.to_owned()));
        }
        unwanted.push(cache.to_owned());
        self.unwanted = unwanted.iter().map(|path| resolve(path)).collect();
        let folder = resolve(folder).strip_prefix(root).map(Path::to_owned).unwrap_or_default();
        let cache = resolve(cache).join("builds");
        self.builder = Some(Builder { repository, command, folder, cache, stop, observer });
        Ok(self)
    }

    fn subject(&self) -> Result<&Subject> {
        self.subject
            .as_ref()
            .context("say how to run it, with --solver 'NAME=COMMAND {input}' or -e")
    }

    fn builder(&self) -> Result<&Builder<'a>> {
        self.builder.as_ref().context("this takes git revisions, and not programs or engines")
    }

    pub(crate) fn repository(&self) -> Result<&Repository> {
        Ok(&self.builder()?.repository)
    }

    /// A text that differs if the runs of one commit may.
    pub(crate) fn key(&self) -> Result<String> {
        let (builder, subject) = (self.builder()?, self.subject()?);
        let start = resolve(&subject.folder);
        let start = start.strip_prefix(&builder.repository.root);
        Ok(format!("{:?}", (&builder.command, &builder.folder, subject.key(), start.ok())))
    }

    /// Whether the working tree differs from its commit.
    pub fn is_edited(&self) -> Result<bool> {
        Ok(!Edits::of(self.repository()?, &self.unwanted)?.is_empty())
    }

    /// The spec of a version that gets this name.
    pub(crate) fn spec(&self, name: &str) -> Result<String> {
        Ok(self.subject()?.spec(name))
    }

    /// Builds `version` if need be. Unless it is a spec, rows will call it `name`.
    pub(crate) fn prepare(&self, version: &Version, name: &str) -> Result<Contestant> {
        let title = version.title();
        let (definition, build) = match version {
            Version::Spec(spec) => {
                return Ok(Contestant {
                    title,
                    spec: spec.clone(),
                    definition: None,
                    _build: None,
                });
            }
            Version::Program(program) => (self.subject()?.with_program(name, program), None),
            Version::Commit(commit, _) => self.build(commit, None, &title, name)?,
            Version::WorkingTree => {
                let (repository, unwanted) = (self.repository()?, &self.unwanted);
                self.build(
                    &repository.commit("HEAD")?,
                    Some(&Edits::of(repository, unwanted)?),
                    &title,
                    name,
                )?
            }
        };
        Ok(Contestant {
            title,
            spec: self.spec(name)?,
            definition: Some(definition),
            _build: build,
        })
    }

    fn build(
        &self,
        commit: &Commit,
        edits: Option<&Edits>,
        title: &str,
        name: &str,
    ) -> Result<(String, Option<Build>)> {
        let (builder, subject) = (self.builder()?, self.subject()?);
        let build = builder.build(commit, edits.filter(|edits| !edits.is_empty()), title)?;
        let definition = subject.in_copy(name, &builder.repository.root, &build.tree());
        let solver = OutsideSolver::parse(&definition).map_err(anyhow::Error::msg)?;
        if !solver.is_installed() && !solver.program().contains('{') {
            let remedy = match builder.command {
                Some(_) => "check that --build makes it there",
                None => "say how to make it with --build",
            };
            let start = resolve(&subject.folder);
            let place = match start.strip_prefix(&builder.repository.root) {
                Ok(folder) if folder != Path::new("") => {
                    format!(" in {}, where its paths start", folder.display())
                }
                _ => String::new(),
            };
            bail!(build.disown(format!(
                "{title} has no program `{}`{place}; {remedy}",
                subject.program()
            )));
        }
        Ok((definition, Some(build)))
    }
}
