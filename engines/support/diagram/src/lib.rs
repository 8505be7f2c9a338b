//! Reduced ordered binary decision diagrams (Bryant, 1986), and DRAT proofs of what they say.

mod diagram;
mod prover;

pub use diagram::{Diagram, FALSE, NODE_BYTES, Operator, Ref, STEP_COST, TRUE};
pub use prover::Prover;
