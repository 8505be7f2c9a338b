//! An incremental SAT solver, and the `satderby` program.
//!
//! ```
//! use satderby::{Answer, Solver};
//!
//! let mut solver = Solver::new();
//! solver.add_clause([1, 2])?; // 1 or 2
//! solver.add_clause([-1, 3])?; // 1 implies 3
//!
//! solver.assume([-2])?;
//! assert_eq!(solver.solve()?, Answer::Sat);
//! assert_eq!(solver.value(3), Some(true));
//!
//! solver.assume([-2, 4, -3])?;
//! assert_eq!(solver.solve()?, Answer::Unsat);
//! assert_eq!(solver.failed(), [-2, -3]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Solver::builder`] chooses threads, a seed, options and a DRAT proof. [`Limits`], an
//! [`Interrupter`] or a [`Monitor`] end a call early. Besides solving, it can [propagate](Solver::propagate),
//! [enumerate](Solver::enumerate) and take [preferred phases](Solver::set_phases). It installs no panic hook and no
//! signal handler, and prints nothing.
//!
//! | Feature | Brings |
//! | --- | --- |
//! | `cli` (default) | all of `program`, `http` and `pdf` |
//! | `program` | the program and `main`, with charts and archives |
//! | `http` | downloads of SATLIB's sets |
//! | `pdf` | charts as PDF |
//! | `rustsat` | `RustsatSolver`, which has the traits of the rustsat crate |
//!
//! For the solver alone, set `default-features = false`. To read instances and race all engines on
//! one, see the crates `satderby-formats` and `satderby-portfolio`.

#[cfg(feature = "program")]
mod commands;
#[cfg(feature = "program")]
mod console;
#[cfg(feature = "program")]
mod exit;
#[cfg(feature = "program")]
mod program;
#[cfg(feature = "rustsat")]
mod rustsat_solver;
#[cfg(feature = "program")]
mod signals;
#[cfg(feature = "program")]
mod watchdog;

#[cfg(feature = "program")]
pub use program::main;
#[cfg(feature = "rustsat")]
pub use rustsat_solver::{RustsatInterrupter, RustsatSolver};
pub use satderby_cdcl::{
    Builder, Enumeration, InputError, Interrupter, Limits, Monitor, PhaseSaving, Propagation,
    Solver, Stopped,
};
pub use satderby_core::{
    Answer, Cnf, DratForm, Lit, MAX_VARIABLES, Model, OptionError, Stats, Var,
};
