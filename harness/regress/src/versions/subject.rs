//! The solver under test, and how it is run from a build or as a given program.

use std::path::{Path, PathBuf};

use satderby_core::{spec_name, spec_settings};
use satderby_portfolio::OutsideSolver;
use satderby_results::Experiment;

/// Where Cargo leaves satderby.
const OWN_PROGRAM: &str = "target/release/satderby";

/// A command whose program differs from version to version.
#[derive(Clone, Debug)]
pub struct Subject {
    solver: OutsideSolver,
    /// What follows the name in its spec.
    settings: String,
    /// Where its relative paths start.
    pub(crate) folder: PathBuf,
}

impl Subject {
    /// The outside solver `definition` with the options of `spec`, as written in `folder`.
    pub fn of_solver(definition: &str, spec: &str, folder: &Path) -> Result<Self, String> {
        let settings = spec.find(':').map_or("", |colon| &spec[colon..]).to_owned();
        Ok(Self { solver: OutsideSolver::parse(definition)?, settings, folder: folder.to_owned() })
    }

    /// One of our engines. Only the versions' own programs know which options it has.
    pub fn of_engine(
        spec: &str,
        program: Option<&str>,
        experiment: &Experiment,
        folder: &Path,
    ) -> Result<Self, String> {
        let ticks = experiment.ticks.map(|ticks| ticks.to_string());
        let mut words = vec![program.unwrap_or(OWN_PROGRAM), "solve", "-e", spec];
        words.extend(["--threads", "1", "--seed", "{seed}"]);
        words.extend(ticks.iter().flat_map(|ticks| ["--ticks", ticks]));
        words.extend(experiment.verify.then_some(["--proof", "{proof}"]).into_iter().flatten());
        let command = shlex::try_join(words).map_err(|error| error.to_string())?;
        let threads = spec_settings(spec).find(|&(name, value)| name == "threads" && value != "0");
        let cores = threads.map_or(String::new(), |(_, threads)| format!(":threads={threads}"));
        Self::of_solver(&format!("{}={command} {{input}}", spec_name(spec)), &cores, folder)
    }

    /// Whether its runs have ticks.
    pub fn has_ticks(&self) -> bool {
        self.solver.prints_ticks()
    }

    pub(crate) fn program(&self) -> &str {
        self.solver.program()
    }

    /// Whether nothing in its command can depend on the folder that it runs in.
    pub(crate) fn is_fixed(&self, root: &Path) -> bool {
        let (program, arguments) = (Path::new(self.program()), &self.solver.words()[1..]);
        let is_outside = !self.program().contains('/')
            || self.program().starts_with('~')
            || (program.is_absolute() && !satderby_formats::resolve(program).starts_with(root));
        is_outside
            && arguments.iter().all(|word| word.starts_with(['-', '{']) && !word.contains('/'))
    }

    /// A text that differs if its runs may.
    pub(crate) fn key(&self) -> String {
        format!(
            "{}{}",
            self.solver.redefined("", self.solver.words().to_vec(), None),
            self.settings
        )
    }

    pub(crate) fn spec(&self, name: &str) -> String {
        format!("{name}{}", self.settings)
    }

    /// Its definition under `name`, with another program.
    pub(crate) fn with_program(&self, name: &str, program: &str) -> String {
        let mut words = self.solver.words().to_vec();
        words[0] = program.to_owned();
        self.solver.redefined(name, words, None)
    }

    /// Its definition under `name`, to run in the copy `tree` of the checkout `root`. A full path into
    /// the checkout leads into the copy too, unless the copy lacks it.
    pub(crate) fn in_copy(&self, name: &str, root: &Path, tree: &Path) -> String {
        let moved =
            |path: &Path| Some(tree.join(satderby_formats::resolve(path).strip_prefix(root).ok()?));
        let word = |(position, word): (usize, &String)| {
            let path = Some(Path::new(word)).filter(|path| path.is_absolute()).and_then(moved);
            let path = path.filter(|path| position == 0 || path.exists());
            path.map_or(word.clone(), |path| path.to_string_lossy().into_owned())
        };
        let words = self.solver.words().iter().enumerate().map(word).collect();
        self.solver.redefined(name, words, Some(&moved(&self.folder).unwrap_or(tree.to_owned())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn subject(command: &str) -> Subject {
        Subject::of_solver(&format!("mine={command}"), "mine:k=1", Path::new("/repo/sub")).unwrap()
    }

    #[test]
    fn a_command_runs_in_the_copy_of_its_folder() {
        let in_copy =
            |command| subject(command).in_copy("old", Path::new("/repo"), Path::new("/a copy"));
        assert_eq!(in_copy("./s -k{k}"), "old=cd '/a copy/sub' && ./s -k{k} {input}");
        assert_eq!(
            in_copy("/repo/s /repo/x"),
            "old=cd '/a copy/sub' && '/a copy/s' /repo/x {input}"
        );
        assert_eq!(subject("./s").spec("old"), "old:k=1");
    }

    #[test]
    fn a_command_that_cannot_reach_the_build_is_noticed() {
        let is_fixed = |command| subject(command).is_fixed(Path::new("/repo"));
        assert!(["kissat -q {input}", "/opt/s", "~/s"].into_iter().all(is_fixed));
        assert!(!["./s", "/repo/s", "python3 s.py", "java -jar s.jar"].into_iter().any(is_fixed));
    }
}
