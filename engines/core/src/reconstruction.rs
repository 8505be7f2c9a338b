//! Turning a model of a simplified formula into a model of the original.

use crate::{Cnf, Lit, Model};

/// The clauses removed along with eliminated variables, each with the literal that may be flipped
/// to satisfy it (Järvisalo, Heule and Biere, "Inprocessing Rules", 2012).
#[derive(Clone, Debug, Default)]
pub struct Reconstruction {
    /// The witness comes first in each clause.
    removed: Cnf,
}

impl Reconstruction {
    /// Records the removal of `clause`, which contains `witness`.
    pub fn push(&mut self, witness: Lit, clause: &[Lit]) {
        let rest = clause.iter().copied().filter(|&lit| lit != witness);
        self.removed.push(std::iter::once(witness).chain(rest));
    }

    /// Repairs `model`, last removal first, so that it satisfies the removed clauses too.
    pub fn extend(&self, model: &mut Model) {
        for clause in self.removed.clauses().rev() {
            if !clause.iter().any(|&lit| model.is_true(lit)) {
                model.set(clause[0]);
            }
        }
    }
}
