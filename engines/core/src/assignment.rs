//! Partial assignments.

use crate::{Lit, Model, Var};

/// A truth value, or none, for each variable. One byte per literal, so a look-up needs no sign test.
#[derive(Clone, Debug)]
pub struct Assignment {
    values: Vec<i8>,
}

impl Assignment {
    /// Leaves this many variables unassigned.
    pub fn new(variables: usize) -> Self {
        Self { values: vec![0; 2 * variables] }
    }

    /// Adds one unassigned variable and returns it.
    pub fn add_variable(&mut self) -> Var {
        self.values.extend([0, 0]);
        Var::new(self.variables() - 1)
    }

    /// The number of variables.
    #[inline]
    pub fn variables(&self) -> usize {
        self.values.len() / 2
    }

    /// For each literal's index: 1 if true, -1 if false, 0 if unassigned.
    #[inline]
    pub fn signs(&self) -> &[i8] {
        &self.values
    }

    /// Whether `lit` is true.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    /// Whether `lit` is false.
    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    /// Whether `lit` is unassigned.
    #[inline]
    pub fn is_free(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    /// Whether some literal of `clause` is true.
    #[inline]
    pub fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.is_true(lit))
    }

    /// Makes `lit` true.
    #[inline]
    pub fn set(&mut self, lit: Lit) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
    }

    /// Unassigns the variable of `lit`.
    #[inline]
    pub fn unset(&mut self, lit: Lit) {
        self.values[lit.index()] = 0;
        self.values[(!lit).index()] = 0;
    }

    /// The total assignment in which unassigned variables are false.
    pub fn to_model(&self) -> Model {
        Model::from_fn(self.variables(), |var| self.is_true(var.lit(true)))
    }
}
