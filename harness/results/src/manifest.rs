//! What was run, with which limits, where.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::ops::Not;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use satderby_check::Status;
use satderby_core::spec_name;
use satderby_formats::{Diagnostic, open, read_text};
use satderby_system::Hardware;
use serde::{Deserialize, Serialize};

use crate::{Metadata, Row, Timing};

/// The version of the folder's layout that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 1;

/// Everything that decides which runs there are and how they end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Experiment {
    /// Paths, `satlib:` names and `generate:` specs; none means the starter set.
    pub sets: Vec<String>,
    /// If there are any, the names of the only instances of the sets that are run.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub only: Vec<String>,
    /// Tables about the instances.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub metadata: Vec<Metadata>,
    /// What an instance of the sets must meet to be run, as `--where` has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// How many of those are drawn, evenly across the families and from the first seed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample: Option<usize>,
    /// Engine specs, grids expanded.
    pub engines: Vec<String>,
    /// Outside solvers, as `NAME=COMMAND`.
    pub solvers: Vec<String>,
    /// One run for each of these seeds.
    pub seeds: Vec<u64>,
    /// The limit on a run's wall time.
    pub timeout_s: f64,
    /// The limit on a run's processor time, over all its threads and processes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cpu_timeout_s: Option<f64>,
    /// The limit on a run's memory.
    pub memory_bytes: u64,
    /// The limit on a run's ticks.
    pub ticks: Option<u64>,
    /// Whether proofs are logged and checked.
    pub verify: bool,
    /// The seed with which instances are scrambled.
    pub shuffle: Option<u64>,
    /// Whether each seed but the first scrambles the instances too, in place of `shuffle`.
    #[serde(skip_serializing_if = "Not::not")]
    pub shuffles_by_seed: bool,
    /// Whether a flaw in an instance is an error.
    pub strict: bool,
    /// The table of known answers.
    pub expected: Option<String>,
    /// After this many timeouts in a row, an engine skips the rest of a family.
    pub give_up: Option<u32>,
    /// The wall time for all runs together, also over several starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget_s: Option<f64>,
    /// Whether an engine stops once it is surely worse than the leader.
    #[serde(skip_serializing_if = "Not::not")]
    pub drop_losers: bool,
    /// The counts to read from outside solvers, as `NAME=REGEX`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub counters: Vec<String>,
    /// Whether the kernel counts the instructions of each run that is a process.
    #[serde(skip_serializing_if = "Not::not")]
    pub counts_instructions: bool,
    /// Whether each run's output is kept.
    #[serde(skip_serializing_if = "Not::not")]
    pub keep_output: bool,
    /// What the clock of our own engines covers, if the user has chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timing: Option<Timing>,
    /// Whether each outside solver works in a folder of its own.
    #[serde(skip_serializing_if = "Not::not")]
    pub isolate: bool,
    /// Where relative paths start and outside solvers run, if not in the working directory.
    #[serde(skip)]
    pub directory: Option<PathBuf>,
}

impl Experiment {
    /// The seed with which instances are scrambled for the runs of `seed`.
    #[doc(hidden)]
    pub fn shuffle_of(&self, seed: u64) -> Option<u64> {
        let is_own = self.shuffles_by_seed && self.seeds.first() != Some(&seed);
        if is_own { Some(seed) } else { self.shuffle }
    }
}

/// The directory in which an experiment was started.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Directory {
    /// Its full path, which holds if the result folder moves.
    pub absolute: PathBuf,
    /// Its path from the result folder, which holds if the two move together.
    pub from_folder: PathBuf,
}

impl Directory {
    /// `directory` as seen from the result folder `folder`, which must exist. `None` for a path that
    /// JSON cannot hold.
    pub fn new(directory: &Path, folder: &Path) -> Option<Self> {
        let (absolute, folder) = (directory.canonicalize().ok()?, folder.canonicalize().ok()?);
        absolute.to_str()?;
        let shared = folder.ancestors().position(|ancestor| absolute.starts_with(ancestor))?;
        let rest = absolute.strip_prefix(folder.ancestors().nth(shared)?).ok()?;
        let from_folder = std::iter::repeat_n("..".as_ref(), shared).chain(rest).collect();
        Some(Self { absolute, from_folder })
    }
}

/// Part `index` of `count` of an experiment's runs, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// Which part.
    pub index: usize,
    /// Of how many.
    pub count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("write I/N with I from 1 to N, for example 2/8".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// An engine that has stopped, as it was surely worse than the leader.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Dropout {
    /// Its spec.
    pub engine: String,
    /// That of the leader at the time.
    pub leader: String,
    /// How many runs of each had been compared.
    pub runs: usize,
    /// Its PAR-2 on those.
    pub par2_s: f64,
    /// The leader's.
    pub leader_par2_s: f64,
    /// In UTC.
    pub time: String,
}

/// The content of `manifest.json`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Manifest {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// The command line that started the runs.
    pub command: Vec<String>,
    /// The command lines that have added runs since.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extensions: Vec<Vec<String>>,
    /// Whether the runs were chosen one by one, so that an engine need not have every instance and seed.
    #[serde(skip_serializing_if = "Not::not")]
    pub is_selective: bool,
    /// The other tool's table that the rows were read from, if they were.
    #[serde(skip)]
    pub imported: Option<String>,
    /// When, in UTC.
    pub started: String,
    /// The version of satderby and of each outside solver.
    pub versions: BTreeMap<String, String>,
    /// Each kind of machine that runs were made on.
    pub hardware: Vec<Hardware>,
    /// How many cores were used at once.
    pub jobs: usize,
    /// What the clock of our own engines covers. A manifest that does not say means solving alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timing: Option<Timing>,
    /// The sets, engines and limits.
    pub experiment: Experiment,
    /// The part of the experiment that this folder holds, if not all.
    pub shard: Option<Shard>,
    /// Into how many shards a Slurm submission split the experiment.
    pub slurm_shards: Option<usize>,
    /// All instances of the experiment, in order.
    pub instances: Vec<String>,
    /// Where the relative paths of the experiment start, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub directory: Option<Directory>,
    /// A hash of satderby and of each outside solver, which tells builds of one version apart.
    pub builds: BTreeMap<String, String>,
    /// The most threads of other programs that were seen to crowd the runs.
    pub busy_threads: usize,
    /// Whether the memory limits of the runs that were made at once added up to more than there was.
    #[serde(skip_serializing_if = "Not::not")]
    pub is_overbooked: bool,
    /// How much of the experiment's budget is gone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spent_s: Option<f64>,
    /// The engines that are not to make the rest of their runs.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dropped: Vec<Dropout>,
    /// What else a reader of these rows should know, such as that they are of two builds.
    pub warnings: Vec<String>,
}

impl Manifest {
    /// Whether the rows are the cubes of one instance, each with a limit of its own.
    #[doc(hidden)]
    pub fn is_of_conquest(&self) -> bool {
        self.command.get(1).is_some_and(|word| word == "conquer")
    }

    /// Whether it has a budget, and nothing of that is left.
    #[doc(hidden)]
    pub fn has_spent_budget(&self) -> bool {
        self.spent_s.zip(self.experiment.budget_s).is_some_and(|(spent, budget)| spent >= budget)
    }

    /// A manifest of the current format, with nothing else filled in.
    pub fn new(experiment: Experiment) -> Self {
        Self { format_version: FORMAT_VERSION, experiment, ..Self::default() }
    }

    /// Whether the spec `engine` is that of an outside solver.
    #[doc(hidden)]
    pub fn is_outside(&self, engine: &str) -> bool {
        self.versions.keys().any(|program| spec_name(program) == spec_name(engine))
    }

    /// Says of each of `rows` that does not what its clock covered, if this manifest can tell.
    pub(crate) fn infer_timings(&self, rows: &mut [Row]) {
        let is_silent = |row: &&mut Row| row.timing.is_none() && row.status != Status::Error;
        for row in rows.iter_mut().filter(|_| !self.versions.is_empty()).filter(is_silent) {
            let own = self.timing.unwrap_or(Timing::Solving);
            row.timing = Some(if self.is_outside(&row.engine) { Timing::Process } else { own });
        }
    }

    /// Puts `rows` in the order of the plan.
    #[doc(hidden)]
    pub fn sort(&self, rows: &mut [Row]) {
        fn positions(names: &[String]) -> HashMap<&str, usize> {
            names.iter().map(String::as_str).zip(0..).collect()
        }
        let (instances, engines) =
            (positions(&self.instances), positions(&self.experiment.engines));
        rows.sort_by_cached_key(|row| {
            (instances.get(&*row.instance).copied(), engines.get(&*row.engine).copied(), row.seed)
        });
    }

    /// The warning that the machine was busy, if it was.
    pub fn busy_warning(&self) -> Option<String> {
        (self.busy_threads > 0).then(|| {
            format!(
                "the machine was busy during the runs (other threads: {}), so the times are noisy; \
                 repeat them, or give --metric a count, such as ticks or conflicts",
                self.busy_threads
            )
        })
    }

    /// The warning that the runs might have had too little memory, if so.
    pub fn overbooking_warning(&self) -> Option<String> {
        self.is_overbooked.then(|| {
            "the memory limits of the runs made at once added up to more than the machine has, so \
             large runs may have been slowed or killed; lower --memory or --jobs"
                .to_owned()
        })
    }

    /// The warning that the rows of `program` are not all from one build of it.
    pub fn mixed_builds_warning(program: &str) -> String {
        format!("mixed builds: the runs of {program} were not all made with the same program")
    }

    /// Reads a `manifest.json`, with the tables about instances that are kept beside it.
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        let name = path.display().to_string();
        let text = read_text(&name, open(path)?)?;
        let damaged = |error| {
            Diagnostic::new(&name, format!("not a satderby manifest ({error}); restore the file"))
        };
        let version = serde_json::from_str::<Version>(&text).map_err(damaged)?.format_version;
        if version > FORMAT_VERSION {
            let message = format!(
                "format version {version} is newer than this satderby's {FORMAT_VERSION}; upgrade satderby"
            );
            return Err(Diagnostic::new(&name, message));
        }
        let mut manifest: Self = serde_json::from_str(&text).map_err(damaged)?;
        // The rows have their families and known answers, so they are of use without the tables.
        manifest.experiment.metadata.retain_mut(|table| {
            let loaded = table.load(path.parent().unwrap_or(Path::new("")));
            let lack = |error| format!("a table of --meta is left out: {error}");
            loaded.map_err(|error| manifest.warnings.push(lack(error))).is_ok()
        });
        Ok(manifest)
    }
}
