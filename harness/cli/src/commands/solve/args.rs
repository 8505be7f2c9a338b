//! The arguments of `satderby solve`, and the settings that they stand for.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use satderby_core::{Logic, ProofSystem};
use satderby_formats::names;
use satderby_formats::units::{parse_count, parse_duration, parse_size};
use satderby_portfolio::{Description, ProofSettings, Settings, Spec};

use crate::commands::assumptions::{Literals, parse_literals};
use crate::commands::output::{Product, protect};
use crate::commands::{EngineArgs, count_parser};
use crate::console;
use crate::exit::Usage;

/// Without `--timeout`, how long a cross-check goes on after the first answer.
const CROSS_CHECK_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum ProofFormat {
    Drat,
    BinaryDrat,
    Lrat,
    Dsr,
}

/// Race engines on one instance and print the first answer
///
/// Prints the SAT Competition's format, SMT-LIB's responses or SZS lines, as fits the instance, and
/// exits with 10 (satisfiable), 20 (unsatisfiable) or 0 (unknown). Without -e the portfolio chooses
/// the engines. Each answer is checked before it is printed, or says that it is not.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The instance, compressed or not: DIMACS CNF or iCNF, a formula (.prop, .fol), SMT-LIB (.smt2) or TPTP
    /// (.p); - reads standard input, and answers SMT-LIB commands as they come
    #[arg(required_unless_present = "formula")]
    pub(super) file: Option<PathBuf>,

    /// The instance as a formula, such as '(p -> q) & p & ~q'
    #[arg(long, value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    pub(super) formula: Option<String>,

    /// Take these literals of a CNF as true, as in 1,-3, and if it is then unsatisfiable print those
    /// that the refutation needs. Repeatable
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true, value_parser = parse_literals)]
    pub(super) assume: Vec<Literals>,

    /// Count the models exactly, over the variables of any `c ind` or `c p show` lines
    #[arg(long, conflicts_with_all = ["proof", "verify"])]
    pub(super) count: bool,

    /// Count the models and list them all
    #[arg(long, conflicts_with_all = ["proof", "verify", "json"])]
    pub(super) all: bool,

    /// Also write MiniSat's result file here
    #[arg(value_name = "RESULT")]
    pub(super) result: Option<PathBuf>,

    #[command(flatten)]
    pub(super) engines: EngineArgs,

    /// How many engines work at once [default: the cores]
    #[arg(long, value_name = "N", value_parser = count_parser())]
    pub(super) threads: Option<usize>,

    /// Step the race of so many threads in turns on one core, the same each time, and tell how many
    /// ticks it would take on their clock
    #[arg(long, value_name = "N", value_parser = count_parser(), conflicts_with_all = ["threads", "cross_check"])]
    pub(super) simulate: Option<usize>,

    /// Give up after this wall time, in whatever phase: 10, 1.5s, 500ms, 2m
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    pub(super) timeout: Option<Duration>,

    /// Give up after this much deterministic work: 5000, 1e9, 20M
    #[arg(long, value_name = "N", value_parser = parse_count)]
    pub(super) ticks: Option<u64>,

    /// Give up if this process, or an outside solver, takes more memory. Engines that count their bytes, such as cdcl and
    /// bdd, keep to half of it [default for those: 2G]
    #[arg(long, value_name = "M", value_parser = parse_size)]
    pub(super) memory: Option<u64>,

    /// The seed of every engine
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,

    /// Let the others go on up to the time limit (without one, for 10 s more) and show who agreed.
    /// Without -e, every engine takes part
    #[arg(long)]
    pub(super) cross_check: bool,

    /// If unsatisfiable, write the winner's proof here; .xz, .gz, .bz2 and .zst compress it
    #[arg(long, value_name = "FILE")]
    pub(super) proof: Option<PathBuf>,

    /// The form of that proof. Only dsr can hold symmetry breaking [default: lrat or dsr if FILE ends
    /// in .lrat or .dsr, else drat]
    #[arg(long, value_name = "FORMAT", requires = "proof")]
    pub(super) proof_format: Option<ProofFormat>,

    /// Check the proof before answering unsatisfiable, and take no satisfiable without a model
    #[arg(long)]
    pub(super) verify: bool,

    /// Treat warnings about the input as errors
    #[arg(long)]
    pub(super) strict: bool,

    /// Print one JSON object instead
    #[arg(long)]
    pub(super) json: bool,

    /// Print a first-order derivation or model in TPTP's own syntax, as other provers do
    #[arg(long, conflicts_with = "json")]
    pub(super) tstp: bool,

    /// Show the instance's features, the schedule and each engine's progress on standard error
    #[arg(short, long)]
    pub(super) verbose: bool,
}

impl Args {
    pub(super) fn fits(&self, logic: Logic) -> Result<(), Usage> {
        let is_propositional = Description::of(logic).is_propositional();
        if self.proof.is_some() && logic != Logic::Cnf {
            Err(Usage(
                "--proof is for CNF; `satderby convert --to dimacs` makes that of a formula"
                    .to_owned(),
            ))
        } else if (self.count || self.all || self.result.is_some()) && !is_propositional {
            Err(Usage(format!(
                "--count, --all and a result file are not for {}; leave them out",
                logic.noun()
            )))
        } else if self.tstp && logic != Logic::FirstOrder {
            Err(Usage(format!("--tstp is not for {}; leave it out", logic.noun())))
        } else if self.simulate.is_some() && !is_propositional && !self.json {
            Err(Usage(format!(
                "for {}, only JSON has room for the clock of --simulate; add --json",
                logic.noun()
            )))
        } else {
            Ok(())
        }
    }

    /// Refuses what `--simulate` cannot step, or would not give its number of threads.
    pub(super) fn can_simulate(&self, specs: &[Spec]) -> Result<(), Usage> {
        for spec in specs.iter().filter(|_| self.simulate.is_some()) {
            let label = spec.label();
            if let Some(solver) = spec.solvers().next() {
                let name = if spec.solver().is_some() { label } else { solver.name() };
                return Err(Usage(format!(
                    "--simulate cannot step the outside solver {name}; leave it out"
                )));
            } else if spec.threads().is_some() {
                return Err(Usage(format!(
                    "--simulate sets the threads; leave them out of {label}"
                )));
            }
        }
        Ok(())
    }

    /// What SZS lines call the instance.
    pub(super) fn name(&self) -> Cow<'_, str> {
        let stem = self.file.as_deref().and_then(Path::file_stem);
        stem.map_or("formula".into(), |stem| stem.to_string_lossy())
    }

    pub(super) fn proof_format(&self) -> Option<ProofFormat> {
        let name = self.proof.as_ref()?.to_string_lossy();
        let by_name = [(".lrat", ProofFormat::Lrat), (".dsr", ProofFormat::Dsr)]
            .into_iter()
            .find_map(|(ending, format)| names::stem(&name, &[ending]).map(|_| format));
        Some(self.proof_format.or(by_name).unwrap_or(ProofFormat::Drat))
    }

    fn proof_settings(&self) -> Result<Option<ProofSettings>> {
        let mut settings = ProofSettings::for_checking(std::env::temp_dir());
        let Some(path) = &self.proof else { return Ok(self.verify.then_some(settings)) };
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() || path.is_dir() {
            bail!(
                "cannot write the proof to {}; name a file in a folder that exists",
                path.display()
            );
        }
        // Beside its destination there is room for it, unless that is a pipe or a device.
        if path != Path::new("-") && (path.is_file() || !path.exists()) && !path.starts_with("/dev")
        {
            settings.folder = folder.to_owned();
        }
        let format = self.proof_format();
        settings.is_binary = matches!(format, Some(ProofFormat::BinaryDrat | ProofFormat::Lrat));
        settings.system =
            if format == Some(ProofFormat::Dsr) { ProofSystem::Dsr } else { ProofSystem::Drat };
        settings.is_required = true;
        Ok(Some(settings))
    }

    pub(super) fn counts(&self) -> bool {
        self.count || self.all
    }

    /// Refuses outputs that would replace the instance, a solver's program, a model or another instance.
    pub(super) fn protect_files(&self, specs: &[Spec]) -> Result<(), Usage> {
        let programs: Vec<PathBuf> =
            specs.iter().flat_map(Spec::solvers).flat_map(|solver| solver.files()).collect();
        let files = self.file.iter().chain(&programs).map(PathBuf::as_path);
        let models = specs.iter().filter_map(|spec| Some(spec.model()?.1));
        let inputs: Vec<&Path> = files.chain(models).collect();
        protect(&inputs, &[(self.proof.as_deref(), Product::Proof)])?;
        let outputs =
            [(self.proof.as_deref(), Product::Forced), (self.result.as_deref(), Product::Other)];
        protect(&inputs, &outputs).map_err(|Usage(refusal)| {
            Usage(format!(
                "{refusal}. A second file is for the result; `satderby bench` takes many instances"
            ))
        })
    }

    pub(super) fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.proof = self.proof_settings()?;
        settings.requires_model = self.verify;
        settings.threads =
            self.simulate.or(self.threads).unwrap_or_else(satderby_system::core_count);
        settings.is_simulated = self.simulate.is_some();
        settings.seed = self.seed;
        settings.ticks = self.ticks;
        settings.memory = self.memory;
        settings.cross_check = self.cross_check.then(|| self.timeout.unwrap_or(CROSS_CHECK_TIME));
        settings.counts = self.counts();
        settings.narrator = self.verbose.then_some(console::narrate);
        Ok(settings)
    }
}
