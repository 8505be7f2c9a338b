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
    /// A text that only outside solvers can take.
    #[doc(hidden)]
    Unread(Arc<Unread>),
}

/// A well-formed SMT-LIB script or TPTP problem that is beyond our readers, such as one in QF_BV.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unread {
    /// [`Logic::Smt`] or [`Logic::FirstOrder`], which says what solvers take the text.
    pub logic: Logic,
    /// One question that needs no other file, without comments or a known answer.
    pub text: String,
    /// Where our reader stopped, and why. Engines decline with it.
    pub reason: String,
    /// How many declarations the text has, and how many assertions or formulas.
    pub size: (usize, usize),
    /// Whether a refutation shows a theorem.
    pub has_conjecture: bool,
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
            Self::Unread(unread) => unread.logic,
        }
    }

    /// Its text, if that is all there is of it.
    #[doc(hidden)]
    pub fn unread(&self) -> Option<&Unread> {
        if let Self::Unread(unread) = self { Some(unread) } else { None }
    }

    /// The reason for not reading it, or else `unfit`.
    fn declined(&self, unfit: &str) -> Declined {
        Declined::new(self.unread().map_or(unfit, |unread| &unread.reason))
    }

    /// A propositional problem as a formula.
    pub fn to_formula(&self) -> Result<Arc<Formula>, Declined> {
        match self {
            Self::Cnf(cnf) => Ok(Arc::new(Formula::of_cnf(cnf))),
            Self::Formula(formula) => Ok(Arc::clone(formula)),
            _ => Err(self.declined("not propositional")),
        }
    }

    /// The query, or the reason with which an SMT engine declines.
    #[cfg(feature = "theories")]
    pub fn query(&self) -> Result<&Arc<smt::Query>, Declined> {
        if let Self::Smt(query) = self { Ok(query) } else { Err(self.declined("not SMT")) }
    }

    /// The formulas, or the reason with which a first-order engine declines.
    #[cfg(feature = "theories")]
    pub fn theory(&self) -> Result<&Arc<fol::Theory>, Declined> {
        if let Self::FirstOrder(theory) = self {
            Ok(theory)
        } else {
            Err(self.declined("not first-order"))
        }
    }

    /// The clauses, or the reason with which an engine for clauses declines.
    pub fn cnf(&self) -> Result<&Arc<Cnf>, Declined> {
        match self {
            Self::Cnf(cnf) => Ok(cnf),
            _ => Err(self.declined("not CNF")),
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

impl From<Unread> for Problem {
    fn from(unread: Unread) -> Self {
        Self::Unread(Arc::new(unread))
    }
}
