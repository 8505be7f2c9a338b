//! Telling what the user means by a version: a revision, a program or a spec.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use anyhow::{Result, bail};
use satderby_bench::defined_name;
use satderby_core::spec_name;
use satderby_portfolio::Registry;
use satderby_regress::{Observer, Repository, Subject, Version, Workshop};
use satderby_report::Quantity;

use super::Args;
use super::settings::Settings;
use crate::exit::Usage;

const TWO_WAYS: &str = "give one solver with --base and --new, or two solvers without them";

/// Reads versions under some settings.
pub(super) struct Reader<'a> {
    args: &'a Args,
    settings: &'a Settings,
    /// With the user's solvers.
    registry: Registry,
    repository: Result<Repository>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(args: &'a Args, settings: &'a Settings, registry: Registry) -> Result<Self> {
        let registry = registry.with_solvers(&settings.experiment.solvers).map_err(Usage)?;
        Ok(Self { args, settings, registry, repository: Repository::around(&settings.build.1) })
    }

    fn repository(&self) -> Result<&Repository> {
        self.repository.as_ref().map_err(|error| {
            anyhow::anyhow!(
                "{error:#}; revisions need a git repository, and two programs need none"
            )
        })
    }

    fn definition(&self, spec: &str) -> Option<&'a String> {
        self.settings.solvers.0.iter().find(|text| defined_name(text) == spec_name(spec))
    }

    fn version(&self, text: &str) -> Result<Version> {
        let program = || {
            Version::Program(if text.contains('/') { text.to_owned() } else { format!("./{text}") })
        };
        let is_file = Path::new(text).is_file();
        if self.settings.solvers.0.len() > 1 && self.definition(text).is_some() {
            return Ok(Version::Spec(text.to_owned()));
        } else if is_file && text.contains('/') {
            return Ok(program());
        }
        match self.repository().and_then(|repository| repository.commit(text)) {
            Ok(commit) => Ok(Version::Commit(commit, text.to_owned())),
            Err(_) if is_file => Ok(program()),
            Err(_) if text.starts_with(['.', '/']) => bail!("{text}: there is no such program"),
            Err(error) => match self.registry.parse(text) {
                Ok(_) => Ok(Version::Spec(text.to_owned())),
                Err(complaint) if text.contains('=') => bail!(Usage(complaint)),
                Err(_) => Err(error),
            },
        }
    }

    /// The old and the new engine, if the engines are two.
    fn two_engines(&self) -> Result<Option<[Version; 2]>> {
        let (Args { base, new, history, .. }, engines) = (self.args, &self.settings.engines);
        if base.is_some() || new.is_some() || history.is_some() {
            return Ok(None);
        }
        let specs = match &engines[..] {
            [grid] if grid.contains('/') => {
                let specs = self.registry.parse(grid).map_err(Usage)?;
                specs.iter().map(|spec| spec.label().to_owned()).collect()
            }
            [_, _] => {
                self.registry.parse_all(engines).map_err(Usage)?;
                engines.clone()
            }
            _ => engines.clone(),
        };
        Ok(<[String; 2]>::try_from(specs).ok().map(|specs| specs.map(Version::Spec)))
    }

    /// The old and the new version, as far as they are given. A history has neither.
    pub(super) fn versions(&self) -> Result<[Option<Version>; 2]> {
        if let Some(versions) = self.two_engines()? {
            return Ok(versions.map(Some));
        } else if self.args.history.is_some() {
            return Ok([None, None]);
        }
        let [base, new] = [&self.settings.base, &self.args.new]
            .map(|text| text.as_deref().map(|text| self.version(text)));
        match [base.transpose()?, new.transpose()?] {
            [None, Some(_)] => bail!(Usage("give the old version too, with --base".to_owned())),
            [Some(Version::Program(_) | Version::Spec(_)), None] if self.repository.is_err() => {
                bail!(Usage("give the new version too, with --new".to_owned()))
            }
            versions => Ok(versions),
        }
    }

    fn subject(&self) -> Result<Option<Subject>> {
        let Settings { engines, solvers, program, experiment, .. } = self.settings;
        let spec = match &engines[..] {
            [] => return Ok(None),
            [spec] => spec,
            _ => bail!(Usage(format!("there are {} engines; {TWO_WAYS}", engines.len()))),
        };
        let subject = match self.definition(spec) {
            Some(definition) => Subject::of_solver(definition, spec, &solvers.1),
            None if self.registry.parse(spec_name(spec)).map_err(Usage)?[0].solver().is_some() => {
                Err(format!(
                    "`{spec}` is the installed program; name yours with --solver '{0}=build/{0} {{input}}'",
                    spec_name(spec)
                ))
            }
            None => Subject::of_engine(spec, program.0.as_deref(), experiment, &program.1),
        };
        Ok(Some(subject.map_err(Usage)?))
    }

    /// What can make `versions` ready. Where one is not given, it is in the repository.
    pub(super) fn workshop<'b>(
        &self,
        versions: &[Option<Version>; 2],
        stop: &'b AtomicBool,
        observer: Observer<'b>,
    ) -> Result<Workshop<'b>> {
        let is_spec = |version: &Option<Version>| matches!(version, Some(Version::Spec(_)));
        let is_built = |version: &Option<Version>| {
            !is_spec(version) && !matches!(version, Some(Version::Program(_)))
        };
        if self.args.bisect && !versions.iter().all(is_built) {
            bail!(Usage("--bisect takes git revisions as --base and --new".to_owned()));
        } else if self.args.build.is_some() && !versions.iter().any(is_built) {
            bail!(Usage(format!("--build is for git revisions; {TWO_WAYS}")));
        } else if versions.iter().all(is_spec) {
            return Ok(Workshop::default());
        }
        let subject = match self.subject()? {
            Some(subject) => subject,
            None if versions.iter().any(is_built) => bail!(Usage(
                "say how to run the solver, with --solver 'NAME=build/solver {input}', or name one of our engines with -e".to_owned()
            )),
            None => Subject::of_solver("solver=program {input}", "", Path::new(".")).map_err(Usage)?,
        };
        if self.settings.rules.metric == Quantity::TICKS && !subject.has_ticks() {
            bail!(Usage(
                "another program has ticks only if it is satderby with one engine; use --metric cpu, instructions or a --counter".to_owned()
            ));
        } else if let Some(name) = self.settings.undefined_counter() {
            bail!(Usage(format!(
                "nothing counts `{name}`; choose cpu, wall or memory, or say where the solver prints it, with --counter '{name}=REGEX'"
            )));
        } else if !versions.iter().any(is_built) {
            return Ok(Workshop::new(subject));
        }
        let sets = self.settings.experiment.sets.iter().map(PathBuf::from);
        let unwanted = sets.chain(self.args.out.clone()).collect();
        let (build, cache) = (&self.settings.build, satderby_fetch::user_folder()?);
        let repository = self.repository()?.clone();
        Workshop::new(subject).with_repository(
            repository,
            (build.0.clone(), &build.1),
            (&cache, unwanted),
            stop,
            observer,
        )
    }

    /// Fills in what is not given: the working tree, and as its base the commit that it has changed.
    pub(super) fn completed(
        &self,
        [base, new]: [Option<Version>; 2],
        workshop: &Workshop<'_>,
    ) -> Result<[Version; 2]> {
        let base = match base {
            Some(base) => base,
            None if workshop.is_edited()? => self.version("HEAD")?,
            None => bail!(Usage(
                "there is no uncommitted change to test; name the old version, as in --base HEAD~1"
                    .to_owned()
            )),
        };
        Ok([base, new.unwrap_or(Version::WorkingTree)])
    }
}
