//! How a race is run.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use satderby_core::{Context, ProofSystem, Var};
use satderby_formats::Diagnostic;
use satderby_formats::dimacs::Extensions;

use crate::CounterPattern;

/// Whether and where engines log proofs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProofSettings {
    /// Where the proofs are kept, in files without names, while engines write them.
    pub folder: PathBuf,
    /// Binary rather than text DRAT.
    pub is_binary: bool,
    /// Whether an UNSAT without a proof counts as no answer.
    pub is_required: bool,
    /// What our engines' refutations may be made of.
    pub system: ProofSystem,
}

impl ProofSettings {
    /// Binary DRAT proofs in `folder`, from the engines that can log one.
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, is_binary: true, is_required: false, system: ProofSystem::Drat }
    }

    /// Any evidence that the checker takes, for a race whose proofs are checked and not kept.
    pub fn for_checking(folder: PathBuf) -> Self {
        Self { system: ProofSystem::Any, ..Self::new(folder) }
    }
}

/// How the entrants that are processes of their own are run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProcessSettings {
    /// The limit on the processor time of each, with all that it starts.
    pub cpu_timeout: Option<Duration>,
    /// Whether each works in its own temporary folder.
    pub works_in_scratch: bool,
    /// Whether each gets the counter [`INSTRUCTIONS`](crate::INSTRUCTIONS), where the kernel has it.
    #[doc(hidden)]
    pub counts_instructions: bool,
    /// A program that has satderby's command line. It launches the others, which makes their peak
    /// memory exact.
    #[doc(hidden)]
    pub satderby: Option<PathBuf>,
}

/// The limits and manner of a race.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How many engines work at once. With 1, the result depends on nothing but the limits.
    pub threads: usize,
    /// Whether the calling thread plays all of those in turns, which makes any race repeat exactly.
    #[doc(hidden)]
    pub is_simulated: bool,
    /// The seed of every engine.
    pub seed: u64,
    /// The limit on wall time.
    pub timeout: Option<Duration>,
    /// The limit on the ticks of all engines together.
    pub ticks: Option<u64>,
    /// The memory limit in bytes. Engines that count their bytes get half of it as their budget.
    pub memory: Option<u64>,
    /// How long the others go on after the first answer. If set, engines share nothing.
    pub cross_check: Option<Duration>,
    /// Whether all models are wanted. Engines that cannot count then decline.
    pub counts: bool,
    /// When counting: the variables, in order, in which models must differ to count apart.
    pub projection: Option<Arc<[Var]>>,
    /// How many of a CNF's last clauses are units that the user only assumes.
    pub assumptions: usize,
    /// The position of a CNF's clause whose literals each stand for a cube.
    pub cubes: Option<usize>,
    /// Proof logging.
    pub proof: Option<ProofSettings>,
    /// Whether an outside solver's claim of satisfiability counts only with a model.
    pub requires_model: bool,
    /// Set from outside to end the race.
    pub interrupt: Arc<AtomicBool>,
    /// Whether this process does nothing else and is killed if it hangs. The race then uses the
    /// calling thread, leaves no thread behind and counts every child process as its own.
    pub is_isolated: bool,
    /// How outside solvers are run.
    pub processes: ProcessSettings,
    /// Where outside solvers get a folder for their files.
    pub scratch: PathBuf,
    /// The counts to read from what outside solvers print, beside those of the well-known ones.
    pub counter_patterns: Vec<CounterPattern>,
    /// Where to keep what an outside solver prints: standard output, then standard error.
    pub transcript: Option<PathBuf>,
    /// Receives a line for each event of the schedule.
    pub narrator: Option<fn(&str)>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            threads: 1,
            is_simulated: false,
            seed: 0,
            timeout: None,
            ticks: None,
            memory: None,
            cross_check: None,
            counts: false,
            projection: None,
            assumptions: 0,
            cubes: None,
            proof: None,
            requires_model: false,
            interrupt: Arc::default(),
            is_isolated: false,
            processes: ProcessSettings::default(),
            scratch: std::env::temp_dir(),
            counter_patterns: Vec::new(),
            transcript: None,
            narrator: None,
        }
    }
}

impl Settings {
    /// Takes the assumptions and cubes of an instance and, if models are counted, its projection.
    pub fn follow(&mut self, extensions: &Extensions) -> Result<(), Diagnostic> {
        self.assumptions = extensions.assumptions.len();
        self.cubes = extensions.cube_clause;
        self.projection = if self.counts { extensions.projection()?.map(Arc::from) } else { None };
        Ok(())
    }

    /// What an engine is told of these. Its team and the file for its proof are the caller's to add.
    pub(crate) fn context(&self) -> Context {
        let mut context = Context::new(self.seed);
        if let Some(limit) = self.memory {
            context.limit_memory((limit / 2) as usize);
        }
        context.certifies = self.proof.is_some();
        context.counts = self.counts;
        context.projection = self.projection.clone();
        context.assumptions = self.assumptions;
        context.cubes = self.cubes;
        context
    }

    pub(crate) fn narrate(&self, line: impl FnOnce() -> String) {
        if let Some(narrator) = self.narrator {
            narrator(&line());
        }
    }
}
