//! The checker's unit propagation on a formula alone, for certificates that are not clausal.

use satderby_core::{Cnf, Lit};

use super::database::Database;
use super::propagator::Propagator;
use crate::Checked;

/// A formula, and a stack of literals that are supposed true.
pub(crate) struct Supposing {
    propagator: Propagator,
    /// For each, how many literals were assigned before it.
    marks: Vec<usize>,
}

impl Supposing {
    /// `None` if unit propagation refutes `cnf`.
    pub(crate) fn new(cnf: &Cnf) -> Checked<Option<Self>> {
        let mut propagator = Propagator::new(Database::new(cnf.len()));
        let conflict = propagator.load(cnf)?;
        Ok(conflict.is_none().then_some(Self { propagator, marks: Vec::new() }))
    }

    /// Returns false, and leaves all as it was, if `lit` propagates to a conflict.
    pub(crate) fn push(&mut self, lit: Lit) -> bool {
        let lit = self.propagator.internal(lit);
        self.marks.push(self.propagator.assigned());
        let is_consistent = self.propagator.falsify(&[!lit]);
        if !is_consistent {
            self.pop();
        }
        is_consistent
    }

    pub(crate) fn pop(&mut self) {
        self.propagator.truncate(self.marks.pop().expect("a literal is supposed"));
    }
}
