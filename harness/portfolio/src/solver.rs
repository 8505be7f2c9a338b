//! Other people's solvers: their names and command lines.

use std::io::{Read, Seek};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use satderby_core::Logic;

use crate::external::Process;

/// Name, command, and the words that make it write a DRAT proof.
const WELL_KNOWN: [(&str, &str, &str); 6] = [
    ("kissat", "kissat -q --seed={seed} {input}", "{proof}"),
    ("cadical", "cadical -q --seed={seed} {input}", "{proof}"),
    ("minisat", "minisat -verb=0 {input} {result}", ""),
    ("cryptominisat", "cryptominisat5 --verb 0 --random {seed} --threads {threads} {input}", ""),
    ("picosat", "picosat -s {seed} {input}", ""),
    ("glucose", "glucose -verb=0 -model {input}", "-certified -certified-output={proof}"),
];

/// Name, command and the kind of problem, for those that do not take DIMACS.
const PROVERS: [(&str, &str, Logic); 3] = [
    ("z3", "z3 -smt2 {input}", Logic::Smt),
    ("cvc5", "cvc5 --incremental {input}", Logic::Smt),
    ("eprover", "eprover --auto --silent {input}", Logic::FirstOrder),
];

/// A program that takes an instance as a file: DIMACS, SMT-LIB or TPTP.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solver {
    name: String,
    /// The program and its arguments, with placeholders.
    words: Vec<String>,
    /// More arguments for when a proof is wanted.
    proof_words: Vec<String>,
    /// What it takes. One that the user defines is tried on anything.
    logic: Option<Logic>,
}

impl Solver {
    /// The solvers that need no definition.
    pub fn well_known() -> Vec<Self> {
        let split = |text: &str| text.split_whitespace().map(str::to_owned).collect();
        let new = |name: &str, command, proof, logic| Self {
            name: name.to_owned(),
            words: split(command),
            proof_words: split(proof),
            logic: Some(logic),
        };
        let for_cnf =
            WELL_KNOWN.map(|(name, command, proof)| new(name, command, proof, Logic::Cnf));
        for_cnf
            .into_iter()
            .chain(PROVERS.map(|(name, command, logic)| new(name, command, "", logic)))
            .collect()
    }

    /// Whether it can run on problems of this kind. It gets a formula as clauses.
    pub fn suits(&self, logic: Logic) -> bool {
        self.logic.is_none_or(|own| own == logic || (own, logic) == (Logic::Cnf, Logic::Formula))
    }

    /// Reads `NAME=COMMAND`. The command is split like a shell would, but no shell runs it. Without
    /// `{input}`, the file becomes its last argument.
    pub fn parse(definition: &str) -> Result<Self, String> {
        let usage = "write --solver 'NAME=COMMAND {input}'";
        let (name, command) = definition
            .split_once('=')
            .ok_or_else(|| format!("`{definition}` has no name; {usage}"))?;
        let name = name.trim();
        if !name.starts_with(char::is_alphanumeric)
            || !name.chars().all(|c| c.is_alphanumeric() || "-_.+".contains(c))
        {
            return Err(format!("`{name}` cannot name a solver; use letters, digits and - _ . +"));
        }
        let mut words = shlex::split(command)
            .ok_or_else(|| format!("{name}: a quote is not closed; {usage}"))?;
        if words.is_empty() {
            return Err(format!("{name}: the command is empty; {usage}"));
        }
        if !command.contains("{input}") {
            words.push("{input}".to_owned());
        }
        Ok(Self { name: name.to_owned(), words, proof_words: Vec::new(), logic: None })
    }

    /// The name in specs.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The program, as a name on `PATH` or a path.
    pub fn program(&self) -> &str {
        &self.words[0]
    }

    /// Whether it can write a DRAT proof.
    pub fn logs_proofs(&self) -> bool {
        self.mentions("{proof}")
    }

    pub(crate) fn mentions(&self, placeholder: &str) -> bool {
        self.words.iter().chain(&self.proof_words).any(|word| word.contains(placeholder))
    }

    fn path(&self) -> Option<PathBuf> {
        let runs = |path: &PathBuf| {
            path.metadata()
                .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
        };
        if self.program().contains('/') {
            return Some(Path::new(self.program()).to_owned()).filter(runs);
        }
        std::env::split_paths(&std::env::var_os("PATH")?)
            .map(|folder| folder.join(self.program()))
            .find(runs)
    }

    /// Whether the program exists.
    pub fn is_installed(&self) -> bool {
        self.path().is_some()
    }

    /// The command, with each placeholder replaced by its value.
    pub(crate) fn command(&self, values: &[(&str, String)], wants_proof: bool) -> Command {
        let fill = |word: &String| {
            values.iter().fold(word.clone(), |word, (key, value)| word.replace(key, value))
        };
        let mut command = Command::new(self.program());
        command.args(
            self.words[1..].iter().chain(self.proof_words.iter().filter(|_| wants_proof)).map(fill),
        );
        command
    }

    /// The first line that `--version` prints; failing that, the size of the program.
    pub fn version(&self) -> String {
        let size =
            || self.path().and_then(|path| path.metadata().ok()).map_or(0, |file| file.len());
        self.stated_version().unwrap_or_else(|| format!("unknown (a program of {} bytes)", size()))
    }

    fn stated_version(&self) -> Option<String> {
        let mut output = tempfile::tempfile().ok()?;
        let mut command = Command::new(self.program());
        command
            .arg("--version")
            .stdout(output.try_clone().ok()?)
            .stderr(std::process::Stdio::null());
        let process = Process::spawn(command).ok()?;
        let is_patient = |_: &u32| output.metadata().is_ok_and(|file| file.len() < 1 << 16);
        (0..200)
            .take_while(is_patient)
            .find_map(|_| process.ended_within(Duration::from_millis(5)));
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
