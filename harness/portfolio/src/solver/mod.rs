//! Other people's solvers: their names, command lines and builds.

mod command_line;
mod options;
mod placeholders;
mod presets;
mod program;

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use satderby_core::Logic;
use satderby_system::{Limits, Supervisor};
use xxhash_rust::xxh3::Xxh3;

pub use command_line::shell_word;
use command_line::{CommandLine, split_option};
pub(crate) use placeholders::Arguments;
use presets::{PRESETS, Preset};

/// A program that takes an instance as a file: DIMACS, SMT-LIB or TPTP.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutsideSolver {
    name: String,
    line: CommandLine,
    /// For a well-known one. One that the user defines is tried on any kind of problem.
    preset: Option<&'static Preset>,
    /// Those of a spec, with their values.
    options: Vec<(String, String)>,
    /// Its name with those of the options that are in the name of its program, if any is.
    variant: Option<String>,
    /// Where it runs, if not in the working directory.
    pub(crate) directory: Option<PathBuf>,
}

fn split(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

pub(crate) fn file_in(directory: Option<&Path>, word: &str) -> PathBuf {
    match (word.strip_prefix("~/"), directory) {
        (Some(rest), _) => std::env::home_dir().unwrap_or_default().join(rest),
        (None, Some(directory)) => directory.join(word),
        (None, None) => word.into(),
    }
}

impl OutsideSolver {
    fn new(name: &str, line: CommandLine, preset: Option<&'static Preset>) -> Self {
        let name = name.to_owned();
        Self { name, line, preset, options: Vec::new(), variant: None, directory: None }
    }

    /// The solvers that need no definition.
    pub fn well_known() -> Vec<Self> {
        let solver = |preset: &'static Preset| {
            let line = CommandLine { words: split(preset.command), ..CommandLine::default() };
            Self::new(preset.name, line, Some(preset))
        };
        PRESETS.iter().map(solver).collect()
    }

    /// Whether it can run on problems of this kind. It gets a formula as clauses.
    pub fn suits(&self, logic: Logic) -> bool {
        let own = self.preset.map(|preset| preset.logic);
        own.is_none_or(|own| own == logic || (own, logic) == (Logic::Cnf, Logic::Formula))
    }

    /// Reads `NAME=COMMAND`. The command is split like a shell would, but no shell runs it, and the
    /// only redirection is `< {input}`. It may begin with `cd FOLDER &&`. Without `{input}`, the file becomes its last argument.
    pub fn parse(definition: &str) -> Result<Self, String> {
        let (name, command) = definition.split_once('=').ok_or_else(|| {
            format!("`{definition}` has no name; write --solver 'NAME=COMMAND {{input}}'")
        })?;
        let name = name.trim();
        if !name.starts_with(char::is_alphanumeric)
            || !name.chars().all(|c| c.is_alphanumeric() || "-_.+".contains(c))
        {
            return Err(format!("`{name}` cannot name a solver; use letters, digits and - _ . +"));
        }
        let line = CommandLine::parse(command).map_err(|error| format!("{name}: {error}"))?;
        Ok(Self::new(name, line, None))
    }

    /// Whether it is one of [`OutsideSolver::well_known`], whose options are flags that may be left out.
    pub fn is_well_known(&self) -> bool {
        self.preset.is_some()
    }

    /// The name in specs.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The program, as a name on `PATH` or a path.
    pub fn program(&self) -> &str {
        &self.line.words[0]
    }

    /// What tells its program from those of other specs: its name, with any options that choose
    /// the program.
    #[doc(hidden)]
    pub fn program_key(&self) -> &str {
        self.variant.as_deref().unwrap_or(&self.name)
    }

    pub(crate) fn reads_standard_input(&self) -> bool {
        self.line.reads_standard_input
    }

    /// Whether it can write a proof.
    pub fn logs_proofs(&self) -> bool {
        self.preset.is_some_and(|preset| !preset.proof.is_empty())
            || self.line.words.iter().any(|word| word.contains("{proof}"))
    }

    /// The relative paths in its command that lead to something from `directory`.
    pub fn paths_in(&self, directory: &Path) -> Vec<&str> {
        // The others start there.
        if let Some(folder) = &self.line.folder {
            let leads = Path::new(folder).is_relative() && directory.join(folder).exists();
            return Vec::from_iter(leads.then_some(&**folder));
        }
        let paths = self
            .line
            .words
            .iter()
            .enumerate()
            .map(|(position, word)| (position, split_option(word).1));
        // A bare word is a program on `PATH`, and as an argument it is too weak a sign of a folder.
        let leads = |&(position, path): &(usize, &str)| match path.contains('/') {
            true if position == 0 && path.contains('{') => {
                Path::new(path).is_relative() && program::has_candidate(&directory.join(path))
            }
            true => Path::new(path).is_relative() && directory.join(path).exists(),
            false => position > 0 && directory.join(path).is_file(),
        };
        paths.filter(leads).map(|(_, path)| path).collect()
    }

    /// Its definition, with each of [`OutsideSolver::paths_in`] `directory` put through `moved`. `None` if
    /// that changes nothing.
    pub fn moved_definition(
        &self,
        directory: &Path,
        moved: impl Fn(&str) -> String,
    ) -> Option<String> {
        let (paths, mut line) = (self.paths_in(directory), self.line.clone());
        let has_program = line.folder.is_none();
        let words = line.folder.as_mut().map_or(&mut line.words[..], std::slice::from_mut);
        for (position, word) in words.iter_mut().enumerate() {
            let (option, path) = split_option(word);
            if paths.contains(&path) {
                let path = moved(path);
                let is_bare = has_program && position == 0 && !path.contains('/');
                *word = format!("{option}{}{path}", if is_bare { "./" } else { "" });
            }
        }
        (line != self.line).then(|| format!("{}={}", self.name, line.text()))
    }

    /// Its command as words, with placeholders.
    #[doc(hidden)]
    pub fn words(&self) -> &[String] {
        &self.line.words
    }

    /// The definition of a solver `name` that is this one with other `words`, and runs below `folder`.
    #[doc(hidden)]
    pub fn redefined(&self, name: &str, words: Vec<String>, folder: Option<&Path>) -> String {
        let own = self.line.folder.as_ref();
        let below = folder.map(|folder| own.map_or(folder.to_owned(), |own| folder.join(own)));
        let folder = below.map(|path| path.to_string_lossy().into_owned()).or(own.cloned());
        format!("{name}={}", CommandLine { words, folder, ..self.line.clone() }.text())
    }

    /// What `--solver` takes to define it anew, so that it runs in the same place from any directory.
    pub(crate) fn definition(&self) -> String {
        let here = || std::env::current_dir().ok();
        let folder = self.start().and_then(|path| std::path::absolute(path).ok()).or_else(here);
        let folder = folder.map(|path| path.to_string_lossy().into_owned());
        format!("{}={}", self.name, CommandLine { folder, ..self.line.clone() }.text())
    }

    /// Where it runs, if not in the working directory.
    fn start(&self) -> Option<PathBuf> {
        let Some(folder) = &self.line.folder else { return self.directory.clone() };
        std::path::absolute(file_in(self.directory.as_deref(), folder)).ok()
    }

    /// Where a word leads if it is taken as a path.
    fn file(&self, word: &str) -> PathBuf {
        file_in(self.start().as_deref(), word)
    }

    /// Where a word leads if it is taken as a program.
    fn find(&self, word: &str) -> Option<PathBuf> {
        if word.contains('/') {
            return Some(self.file(word)).filter(|path| program::can_start(path));
        }
        which::which(word).ok()
    }

    /// Whether the program exists.
    pub fn is_installed(&self) -> bool {
        self.find(self.program()).is_some()
    }

    /// Why it is not installed, and what to do.
    pub(crate) fn absence(&self) -> String {
        let (name, program) = (&self.name, self.program());
        if !self.file(program).is_file() {
            let remedy = match program.contains('=') {
                true => "to set a variable, start the command with `env`".to_owned(),
                false => {
                    format!("install it, or give its path with --solver '{name}=PATH {{input}}'")
                }
            };
            format!("{name}: no program `{program}` was found; {remedy}")
        } else if program.contains('/') {
            format!("{name}: `{program}` is not executable; run chmod +x on it")
        } else {
            format!(
                "{name}: no program `{program}` is on PATH; write ./{program} for the file here"
            )
        }
    }

    /// Whether its program is missing, and no placeholder that starts with `open` can change that.
    pub(crate) fn is_absent(&self, open: &str) -> bool {
        !self.is_installed() && !self.program().contains(open)
    }

    /// The command that runs `program` from any directory, if it `moves`.
    fn bare_command(&self, program: &str, moves: bool) -> Command {
        let path = self.find(program);
        let path = if moves { path.and_then(|path| std::path::absolute(path).ok()) } else { path };
        let mut command =
            path.map_or_else(|| Command::new(program), |path| program::command(&path));
        if let Some(directory) = self.start() {
            command.current_dir(directory);
        }
        command
    }

    /// `word`, with the path in it in full if it is relative and leads to something.
    fn anchored(&self, word: String) -> String {
        let (option, path) = split_option(&word);
        let file = self.file(path);
        // As in `paths_in`, a bare word is too weak a sign of a folder.
        let leads = if path.contains('/') { file.exists() } else { file.is_file() };
        match std::path::absolute(file) {
            Ok(full) if leads && !path.starts_with(['/', '~']) => {
                format!("{option}{}", full.display())
            }
            _ => word,
        }
    }

    /// The command, with each placeholder replaced by its value.
    pub(crate) fn command(&self, arguments: &Arguments<'_>) -> Command {
        let moves = arguments.settings.processes.works_in_scratch;
        // CryptoMiniSat refuses to log on several threads.
        let is_parallel =
            arguments.threads > 1 && self.line.words.iter().any(|word| word == "{threads}");
        let logging = self.preset.filter(|_| arguments.proof.is_some() && !is_parallel);
        let proof_words = split(logging.map_or("", |preset| preset.proof));
        let seeded = self.preset.filter(|_| arguments.seed() != 0);
        let seed_words = split(seeded.map_or("", |preset| preset.seeded));
        let mut command = self.bare_command(&self.filled(self.program(), arguments), moves);
        command.args(self.flags());
        for word in seed_words.iter().chain(&self.line.words[1..]).chain(&proof_words) {
            let word = self.filled(word, arguments);
            command.arg(if moves && self.preset.is_none() { self.anchored(word) } else { word });
        }
        command
    }

    /// The file of code that each word names: the program, and any script or program that it runs.
    fn code(&self) -> impl Iterator<Item = (&str, Option<PathBuf>)> {
        self.line.words.iter().enumerate().map(|(position, word)| {
            let named = Some(self.file(split_option(word).1))
                .filter(|path| position > 0 && program::is_code(path));
            let on_path = || self.find(word).filter(|_| position == 0 || !word.contains('/'));
            (word.as_str(), named.or_else(on_path))
        })
    }

    /// The files whose content goes into [`OutsideSolver::build`].
    pub fn files(&self) -> Vec<PathBuf> {
        self.code().filter_map(|(_, file)| file).collect()
    }

    /// A hash of its code and of the command that defines it, wherever its files lie.
    pub fn build(&self) -> String {
        let mut hasher = Xxh3::new();
        // The arguments of a well-known one are satderby's, and a later release may change them.
        let words = if self.preset.is_some() { 1 } else { usize::MAX };
        for (word, file) in self.code().take(words) {
            let (option, value) = split_option(word);
            hasher.update(option.as_bytes());
            match file.and_then(|file| std::fs::read(file).ok()) {
                Some(code) => hasher.update(&code),
                None => hasher.update(value.rsplit('/').next().unwrap_or(value).as_bytes()),
            }
            hasher.update(&[0]);
        }
        format!("x{:032x}", hasher.digest128())
    }

    /// The first line that `--version` prints; failing that, the size of the program.
    pub fn version(&self) -> String {
        let size = || {
            self.find(self.program())
                .and_then(|path| path.metadata().ok())
                .map_or(0, |file| file.len())
        };
        self.stated_version().unwrap_or_else(|| format!("unknown (a program of {} bytes)", size()))
    }

    fn stated_version(&self) -> Option<String> {
        let mut output = tempfile::tempfile().ok()?;
        let mut command = self.bare_command(self.program(), false);
        command
            .arg("--version")
            .stdin(Stdio::null())
            .stdout(output.try_clone().ok()?)
            .stderr(Stdio::null());
        satderby_system::die_with_parent(&mut command);
        let mut process = Supervisor::spawn(&mut command).ok()?;
        let exit_time = process.exit_time();
        let is_flooding = || output.metadata().is_ok_and(|file| file.len() >= 1 << 16);
        let wait = |time| (exit_time.recv_timeout(time).is_ok() || is_flooding()).then_some(());
        let never = AtomicBool::new(false);
        _ = process.watch(Limits::new(Some(Duration::from_secs(1)), None, &never), wait, drop);
        process.end().filter(|exit| exit.status.success())?;
        let mut text = String::new();
        output.rewind().and_then(|()| output.take(1024).read_to_string(&mut text)).ok()?;
        let line = text
            .lines()
            .map(|line| line.trim_start_matches("c ").trim())
            .find(|line| !line.is_empty())?;
        Some(satderby_formats::printable(line))
    }
}
