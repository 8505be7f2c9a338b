//! What an engine is asked to decide.

use std::sync::Arc;

use crate::{Cnf, Declined, Formula};

/// The truth about an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    /// It has a model.
    Sat,
    /// It has none.
    Unsat,
}

impl Answer {
    /// `sat` or `unsat`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
        }
    }
}

/// An instance in one of the supported logics. Cloning shares the content.
///
/// Each logic is a variant; engines decline the ones they do not know, so adding one breaks none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem {
    /// Propositional clauses.
    Cnf(Arc<Cnf>),
    /// A propositional formula of any shape.
    Formula(Arc<Formula>),
}

impl Problem {
    /// The clauses, or the reason with which an engine for clauses declines.
    pub fn cnf(&self) -> Result<&Arc<Cnf>, Declined> {
        match self {
            Self::Cnf(cnf) => Ok(cnf),
            _ => Err(Declined::new("not CNF")),
        }
    }
}

impl From<Cnf> for Problem {
    fn from(cnf: Cnf) -> Self {
        Self::Cnf(Arc::new(cnf))
    }
}

impl From<Formula> for Problem {
    fn from(formula: Formula) -> Self {
        Self::Formula(Arc::new(formula))
    }
}
