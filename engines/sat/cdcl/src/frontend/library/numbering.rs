//! The user's variables and the search's.
//!
//! The search numbers the variables in use densely, and has some of its own in between.

use satderby_core::{Lit, Model, Var};

#[derive(Default)]
pub(super) struct Numbering {
    /// By the user's variable: one more than the search's index, or 0 if it has none.
    internal: Vec<u32>,
    /// The other way round; 0 if the search added it.
    external: Vec<u32>,
}

impl Numbering {
    pub(super) fn len(&self) -> usize {
        self.external.len()
    }

    /// Numbers those of `variables` that are new, after the `taken` that the search has. They keep
    /// their order, which often carries meaning. Returns whether there was any.
    pub(super) fn admit(&mut self, variables: impl Iterator<Item = Var>, taken: usize) -> bool {
        let mut new = Vec::new();
        for var in variables {
            if var.index() >= self.internal.len() {
                // Fresh zeroed memory costs nothing until it is written, however high the number.
                let mut wider = vec![0; (var.index() + 1).next_power_of_two()];
                for known in self.variables().chain(new.iter().copied()) {
                    wider[known.index()] = self.internal[known.index()];
                }
                self.internal = wider;
            }
            if self.internal[var.index()] == 0 {
                self.internal[var.index()] = u32::MAX;
                new.push(var);
            }
        }
        if new.is_empty() {
            return false;
        }
        new.sort_unstable();
        self.external.resize(self.len().max(taken), 0);
        for var in new {
            self.external.push(var.index() as u32 + 1);
            self.internal[var.index()] = self.external.len() as u32;
        }
        true
    }

    pub(super) fn internal(&self, lit: Lit) -> Lit {
        Var::new(self.internal[lit.var().index()] as usize - 1).lit(lit.is_positive())
    }

    /// `None` if the search does not have its variable.
    pub(super) fn known(&self, lit: Lit) -> Option<Lit> {
        self.internal
            .get(lit.var().index())
            .filter(|&&number| number > 0)
            .map(|_| self.internal(lit))
    }

    /// The user's variables that the search has.
    pub(super) fn variables(&self) -> impl Iterator<Item = Var> {
        Var::range(self.len()).filter_map(|var| self.user_variable(var))
    }

    fn user_variable(&self, var: Var) -> Option<Var> {
        self.external[var.index()].checked_sub(1).map(|index| Var::new(index as usize))
    }

    pub(super) fn external(&self, lit: Lit) -> Lit {
        self.user_variable(lit.var()).expect("added variables stay inside").lit(lit.is_positive())
    }
}

/// A model in both numberings. Following the search's costs as much as has changed.
pub(super) struct Translation {
    internal: Model,
    pub(super) external: Model,
}

impl Default for Translation {
    fn default() -> Self {
        Self { internal: Model::new(0), external: Model::new(0) }
    }
}

impl Translation {
    /// Of the user's first `variables`, those that the search does not know are false.
    pub(super) fn follow(&mut self, model: &Model, numbering: &Numbering, variables: usize) {
        self.internal.declare(model.variables());
        self.external.declare(variables);
        for var in self.internal.differences(model) {
            if let Some(own) = numbering.user_variable(var) {
                self.external.set(own.lit(model.is_true(var.lit(true))));
            }
        }
        self.internal.clone_from(model);
    }

    /// Makes the search's `lit` true.
    pub(super) fn set(&mut self, lit: Lit, numbering: &Numbering) {
        self.internal.declare(lit.var().index() + 1);
        self.internal.set(lit);
        self.external.set(numbering.external(lit));
    }
}
