//! The engine registry, and the race that shares a few threads among many engines.
//!
//! ```
//! use satderby_core::{Answer, Cnf};
//! use satderby_portfolio::{Registry, Settings, race};
//!
//! let problem = Cnf::from_dimacs([[1, 2], [-1, 2], [1, -2]]).into();
//! let specs = Registry::standard().parse("cdcl:branch=vsids/vmtf")?;
//! let result = race(&problem, &specs, &Settings::default());
//! assert_eq!(result.answer(), Some(Answer::Sat));
//! # Ok::<(), String>(())
//! ```

mod dense;
mod entrant;
mod external;
mod features;
mod field;
mod finish;
mod judgement;
mod label;
#[doc(hidden)]
pub mod learned;
mod lineup;
mod logics;
mod race;
mod registry;
mod session;
mod settings;
mod solver;
mod workload;

pub use external::CounterPattern;
#[doc(hidden)]
pub use external::{CPU_LIMIT, INSTRUCTIONS, NO_ANSWER, Recorder, race_as_process};
pub use finish::{Finish, ProofFile, RaceResult};
#[doc(hidden)]
pub use judgement::Limit;
pub use judgement::{Judged, Judgement};
pub use logics::{Answering, Description, Interpreter, race_for_countermodel};
pub use race::race;
pub use registry::{Registry, Spec};
pub use session::{Check, Client, Reply, Session};
pub use settings::{ProcessSettings, ProofSettings, Settings};
pub use solver::OutsideSolver;
#[doc(hidden)]
pub use solver::shell_word;

/// The earlier name of [`OutsideSolver`].
#[deprecated(note = "use `OutsideSolver`")]
pub type Solver = OutsideSolver;
