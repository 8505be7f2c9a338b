//! Satisfiability modulo equality and linear real arithmetic: QF_UF, QF_LRA, QF_RDL and QF_UFLRA.
//!
//! Both engines start from one Boolean abstraction. `smt` simplifies the assertions first, and
//! searches with CDCL while the theories watch the trail; [`Solver`] is the same for a series of
//! questions. `smt-eager` adds all that equality implies as clauses, and hands them to a SAT engine.

mod arithmetic;
mod certificate;
mod closure;
mod config;
mod constant;
mod eager;
mod encode;
mod equality;
mod junction;
mod lazy;
mod linear;
mod model;
mod number;
mod search;
mod simplify;
mod solver;
mod symmetry;
#[cfg(test)]
mod testing;
mod theories;

pub use closure::{Closure, Link, NodeId};
pub use eager::EAGER;
pub use lazy::LAZY;
pub use solver::{Question, Solver};
