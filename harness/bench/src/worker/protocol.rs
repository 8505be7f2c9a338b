//! The messages between a worker and its parent, which are the same build.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use satderby_check::{Evidence, Status};
use satderby_results::Timing;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Cube;

/// A run to make.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Job {
    /// The engine; `None` only loads the instance.
    pub spec: Option<String>,
    /// Outside solvers that the spec may name.
    pub solvers: Vec<String>,
    /// Where they run, if not in the working directory.
    pub directory: Option<PathBuf>,
    /// The engine's seed.
    pub seed: u64,
    /// The limit on wall time.
    pub timeout: Duration,
    /// The limit on processor time.
    pub cpu_timeout: Option<Duration>,
    /// What the clock covers, if the engine is ours. Only a program that has satderby's whole command
    /// line can time one as a process.
    pub timing: Timing,
    /// Whether an outside solver works in a folder of its own.
    pub isolate: bool,
    /// The limit on memory, in bytes.
    pub memory: u64,
    /// The limit on ticks.
    pub ticks: Option<u64>,
    /// Whether to log and check a proof.
    pub verify: bool,
    /// Whether an outside solver's claim of satisfiability counts only with a model.
    pub requires_model: bool,
    /// The seed with which to scramble the instance.
    pub shuffle: Option<u64>,
    /// Whether a flaw in the instance is an error.
    pub strict: bool,
    /// Whether a file that is beyond our readers is kept for outside solvers, and no error.
    pub keeps_unread: bool,
    /// The counts to read from an outside solver, as `NAME=REGEX`.
    pub counters: Vec<String>,
    /// Whether the kernel counts the instructions of a run that is a process.
    pub counts_instructions: bool,
    /// The file for what the run prints.
    pub transcript: Option<OsString>,
    /// The cores to run on; empty for any.
    pub cores: Vec<usize>,
    /// The part of the instance to solve, if not all.
    #[doc(hidden)]
    pub cube: Option<Cube>,
}

impl Job {
    /// A plain run of `spec`.
    pub fn new(spec: &str, seed: u64, timeout: Duration, memory: u64) -> Self {
        let (spec, solvers, cores) = (Some(spec.to_owned()), Vec::new(), Vec::new());
        Self {
            spec,
            solvers,
            directory: None,
            seed,
            timeout,
            cpu_timeout: None,
            timing: Timing::Solving,
            isolate: false,
            memory,
            ticks: None,
            verify: false,
            requires_model: false,
            shuffle: None,
            strict: false,
            keeps_unread: false,
            counters: Vec::new(),
            counts_instructions: false,
            transcript: None,
            cores,
            cube: None,
        }
    }
}

/// What reading an instance showed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Facts {
    /// The fingerprint of its content, before any scrambling.
    pub hash: String,
    /// Its GBD hash, if it is a CNF and is run as a whole.
    pub gbd_hash: Option<String>,
    /// Its variables and clauses.
    pub size: (u64, u64),
    /// The answer that the file states.
    pub stated: Option<Status>,
    /// Flaws in the file.
    pub warnings: Vec<String>,
    /// How long reading took.
    pub load_time: Duration,
}

/// How a run went.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is the one of that name in a result row")]
pub struct Measurement {
    pub status: Status,
    pub evidence: Evidence,
    pub detail: String,
    pub wall: Duration,
    pub cpu: Duration,
    pub timing: Timing,
    pub check_time: Duration,
    pub peak_memory_kib: u64,
    /// Ticks, decisions, propagations and conflicts.
    pub counts: [u64; 4],
    pub counters: BTreeMap<String, f64>,
    pub proof_lemmas: u64,
    /// Whether the engine ignored its limit and had to be killed.
    pub has_hung: bool,
    pub claimed: Option<Status>,
    /// Whether `counts` were taken; an outside solver or a killed engine reports none.
    pub has_counts: bool,
    /// Whether `proof_lemmas` were counted.
    pub has_lemmas: bool,
    /// Why this may say more about the machine than about the engine.
    pub disturbance: Option<Disturbance>,
}

/// What befell a run from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Disturbance {
    /// It was stopped for a while, and the clock went on.
    Suspended,
    /// It was ended by a signal that satderby did not send.
    Killed,
}

impl Measurement {
    pub(crate) fn new(status: Status, detail: impl Into<String>) -> Self {
        Self {
            status,
            evidence: Evidence::None,
            detail: detail.into(),
            wall: Duration::ZERO,
            cpu: Duration::ZERO,
            timing: Timing::Solving,
            check_time: Duration::ZERO,
            peak_memory_kib: 0,
            counts: [0; 4],
            counters: BTreeMap::new(),
            proof_lemmas: 0,
            has_hung: false,
            claimed: None,
            has_counts: false,
            has_lemmas: false,
            disturbance: None,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Input {
    /// The instance of the previous request.
    Same,
    File(OsString),
    Bytes(Vec<u8>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    pub(super) name: String,
    pub(super) input: Input,
    pub(super) job: Job,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Reply {
    Unreadable(String),
    /// The run starts now; the worker has used this much processor time before it.
    Loaded {
        facts: Facts,
        cpu: Duration,
        timing: Timing,
    },
    /// The run has ended; its proof is being checked.
    Checking(Measurement),
    Done {
        measurement: Measurement,
        is_spent: bool,
    },
}

pub(super) fn send(mut out: impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut frame = postcard::to_extend(message, vec![0; 8]).map_err(io::Error::other)?;
    let len = frame.len() as u64 - 8;
    frame[..8].copy_from_slice(&len.to_le_bytes());
    out.write_all(&frame)
}

pub(super) fn receive<T: DeserializeOwned>(input: &mut impl Read) -> io::Result<T> {
    let mut len = [0; 8];
    input.read_exact(&mut len)?;
    let mut frame = Vec::new();
    input.take(u64::from_le_bytes(len)).read_to_end(&mut frame)?;
    postcard::from_bytes(&frame).map_err(io::Error::other)
}
