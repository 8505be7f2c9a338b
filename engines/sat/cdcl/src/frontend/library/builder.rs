//! The choices that hold for a solver's whole life.

use std::collections::BTreeMap;
use std::io::Write;

use satderby_core::{Cnf, DratForm, OptionError, Options};

use super::numbering::{Numbering, Translation};
use super::proof::SharedProof;
use super::team::Team;
use super::{Interrupter, Limits, Solver};
use crate::config::Config;

/// Makes a [`Solver`].
#[must_use]
pub struct Builder {
    threads: usize,
    seed: u64,
    options: Options,
    proof: Option<SharedProof>,
}

impl Default for Builder {
    fn default() -> Self {
        Self { threads: 1, seed: 0, options: Options::new(Config::OPTIONS), proof: None }
    }
}

impl Builder {
    /// More threads than this are not started.
    pub const MAX_THREADS: usize = 1024;

    /// How many searches work at once and share what they learn; 0 means one for each core. With 1,
    /// the default, the same calls give the same models on any machine.
    pub fn threads(self, threads: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            threads: if threads == 0 { cores() } else { threads.min(Self::MAX_THREADS) },
            ..self
        }
    }

    /// The source of all randomness.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets an option of the `cdcl` engine, as `satderby engines` lists them.
    pub fn option(mut self, name: &str, value: &str) -> Result<Self, OptionError> {
        self.options.set(name, value).map(|()| self)
    }

    /// Logs a DRAT proof to `out`, which is flushed by each call.
    ///
    /// After an unsatisfiable call, what has been written refutes all clauses added so far together
    /// with the failed assumptions as units. Variable addition is then off, as its variables might
    /// clash with later ones of the caller.
    pub fn proof(self, out: impl Write + Send + 'static, form: DratForm) -> Self {
        Self { proof: Some(SharedProof::new(Box::new(out), form)), ..self }
    }

    /// The solver, with no clauses.
    pub fn build(self) -> Solver {
        Solver {
            team: Team::new(self.threads, self.seed, self.options, self.proof.clone()),
            numbering: Numbering::default(),
            pending: Cnf::new(0),
            assumptions: Vec::new(),
            hints: BTreeMap::new(),
            hinted: Vec::new(),
            size: 0,
            clauses: 0,
            model: Translation::default(),
            modelled: None,
            failed: Vec::new(),
            limits: Limits::default(),
            interrupter: Interrupter::default(),
            proof: self.proof,
        }
    }
}
