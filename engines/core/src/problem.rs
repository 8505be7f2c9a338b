//! What an engine is asked to decide.

use std::sync::Arc;

use crate::{Cnf, Declined, Formula};
#[cfg(feature = "theories")]
use crate::{fol, smt};

/// The kinds of problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Logic {
    /// Propositional clauses.
    Cnf,
    /// Propositional formulas.
    Formula,
    /// Equality and linear arithmetic.
    Smt,
    /// First-order logic.
    FirstOrder,
}

impl Logic {
    /// All kinds, the simplest first.
    pub const ALL: &[Self] = &[Self::Cnf, Self::Formula, Self::Smt, Self::FirstOrder];

    /// What problems of this kind are called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Cnf => "CNF",
            Self::Formula => "formulas",
            Self::Smt => "SMT",
            Self::FirstOrder => "first-order problems",
        }
    }
}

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
    /// Quantifier-free assertions over equality and linear real arithmetic.
    #[cfg(feature = "theories")]
    Smt(Arc<smt::Query>),
    /// First-order formulas.
    #[cfg(feature = "theories")]
    FirstOrder(Arc<fol::Theory>),
}

impl Problem {
    /// Its kind.
    pub fn logic(&self) -> Logic {
        match self {
            Self::Cnf(_) => Logic::Cnf,
            Self::Formula(_) => Logic::Formula,
            #[cfg(feature = "theories")]
            Self::Smt(_) => Logic::Smt,
            #[cfg(feature = "theories")]
            Self::FirstOrder(_) => Logic::FirstOrder,
        }
    }

    /// A propositional problem as a formula.
    pub fn to_formula(&self) -> Result<Arc<Formula>, Declined> {
        match self {
            Self::Cnf(cnf) => Ok(Arc::new(Formula::of_cnf(cnf))),
            Self::Formula(formula) => Ok(Arc::clone(formula)),
            #[cfg(feature = "theories")]
            _ => Err(Declined::new("not propositional")),
        }
    }

    /// The query, or the reason with which an SMT engine declines.
    #[cfg(feature = "theories")]
    pub fn query(&self) -> Result<&Arc<smt::Query>, Declined> {
        if let Self::Smt(query) = self { Ok(query) } else { Err(Declined::new("not SMT")) }
    }

    /// The formulas, or the reason with which a first-order engine declines.
    #[cfg(feature = "theories")]
    pub fn theory(&self) -> Result<&Arc<fol::Theory>, Declined> {
        if let Self::FirstOrder(theory) = self {
            Ok(theory)
        } else {
            Err(Declined::new("not first-order"))
        }
    }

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
