//! What backs an answer, where that is more than a propositional model or a clausal proof.

use crate::Lit;
#[cfg(feature = "counting")]
use crate::Models;
#[cfg(feature = "theories")]
use crate::{fol, smt};

/// A cardinality constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AtMost {
    /// What is counted.
    pub lits: Vec<Lit>,
    /// How many of them may be true.
    pub bound: usize,
}

/// The ground for an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exhibit {
    /// All models of a propositional problem.
    #[cfg(feature = "counting")]
    Models(Models),
    /// A model of an SMT query.
    #[cfg(feature = "theories")]
    Interpretation(smt::Interpretation),
    /// A finite model of a first-order problem.
    #[cfg(feature = "theories")]
    Structure(fol::Structure),
    /// A refutation of the clause form of a first-order problem.
    #[cfg(feature = "theories")]
    Refutation(fol::Derivation),
    /// A complete calculus has nothing left to derive. No checker can confirm that.
    Saturation,
    /// Constraints whose sum no assignment meets. Unit propagation on the clauses refutes every
    /// choice of more literals than one of them allows.
    LinearCombination(Vec<AtMost>),
    /// A refutation of an SMT query.
    #[cfg(feature = "theories")]
    TheoryRefutation(Box<smt::Refutation>),
}
