//! Satisfiability modulo equality and linear real arithmetic: QF_UF, QF_LRA and QF_UFLRA.
//!
//! Both engines start from one Boolean abstraction. `smt` searches it with CDCL while
//! congruence closure and simplex watch the trail. `smt-eager` adds all that equality implies as
//! clauses, and hands them to a SAT engine.

mod closure;
mod eager;
mod encode;
mod lazy;
mod linear;
mod model;
mod simplex;
mod symmetry;

pub use closure::{Closure, Link, NodeId};
pub use eager::EAGER;
pub use lazy::LAZY;
