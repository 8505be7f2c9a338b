//! The user's variables and the search's.
//!
//! The search numbers the variables in use densely, and has some of its own in between.

use satderby_core::{Lit, Model, Var};

#[derive(Default)]
pub(super) struct Numbering {
    /// By the user's variable: one more than the search's index, or 0 if it has none.
    internal: Vec<u32>,
    /// By the search's variable: the user's, unless the search added it.
    external: Vec<Option<Var>>,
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
                for known in self.external.iter().flatten().chain(&new) {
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
        self.external.resize(self.len().max(taken), None);
        for var in new {
            self.external.push(Some(var));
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
        self.external.iter().flatten().copied()
    }

    pub(super) fn external(&self, lit: Lit) -> Lit {
        self.external[lit.var().index()]
            .expect("added variables stay inside")
            .lit(lit.is_positive())
    }

    /// Over the user's first `variables`; those that the search does not know are false.
    pub(super) fn external_model(&self, model: &Model, variables: usize) -> Model {
        Model::from_fn(variables, |var| match self.internal.get(var.index()) {
            None | Some(0) => false,
            Some(&number) => model.is_true(Var::new(number as usize - 1).lit(true)),
        })
    }
}
