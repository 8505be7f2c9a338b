//! Total assignments.

use std::fmt;

use crate::{Lit, Var};

/// A truth value for each of the first [`Model::variables`] variables, one bit each.
#[derive(Clone, PartialEq, Eq)]
pub struct Model {
    variables: usize,
    bits: Vec<u64>,
}

impl Model {
    /// Sets this many variables to false.
    pub fn new(variables: usize) -> Self {
        Self { variables, bits: vec![0; variables.div_ceil(64)] }
    }

    /// Asks `value` for each variable.
    pub fn from_fn(variables: usize, mut value: impl FnMut(Var) -> bool) -> Self {
        let mut model = Self::new(variables);
        for (word, first) in model.bits.iter_mut().zip((0..variables).step_by(64)) {
            for bit in 0..64.min(variables - first) {
                *word |= u64::from(value(Var::new(first + bit))) << bit;
            }
        }
        model
    }

    /// The number of variables that have a value.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Whether `lit` is true. Neither literal of a variable beyond the model is.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        let index = lit.var().index();
        index < self.variables
            && (self.bits[index / 64] >> (index % 64) & 1 == 1) == lit.is_positive()
    }

    /// Makes `lit` true.
    #[inline]
    pub fn set(&mut self, lit: Lit) {
        let index = lit.var().index();
        assert!(index < self.variables, "literal {lit} is beyond the model");
        let word = &mut self.bits[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(lit.is_positive()) << (index % 64);
    }

    /// Raises the number of variables to at least `variables`. The new ones are false.
    #[doc(hidden)]
    pub fn declare(&mut self, variables: usize) {
        self.variables = self.variables.max(variables);
        self.bits.resize(self.variables.div_ceil(64), 0);
    }

    /// Drops the variables from this index on.
    #[doc(hidden)]
    pub fn truncate(&mut self, variables: usize) {
        self.variables = self.variables.min(variables);
        self.bits.truncate(self.variables.div_ceil(64));
        if let Some(last) = self.bits.get_mut(self.variables / 64) {
            *last &= (1 << (self.variables % 64)) - 1;
        }
    }

    /// Its variables that have another value in `other`, which has at least as many.
    #[doc(hidden)]
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Var> + 'a {
        let words = self.bits.iter().zip(&other.bits).map(|(own, other)| own ^ other).enumerate();
        let indices = words.flat_map(|(index, word)| {
            let rests =
                std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        });
        indices.take_while(|&index| index < self.variables).map(Var::new)
    }

    /// The true literal of each variable, in order.
    pub fn literals(&self) -> impl Iterator<Item = Lit> {
        Var::range(self.variables).map(|var| var.lit(self.is_true(var.lit(true))))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.literals()).finish()
    }
}
