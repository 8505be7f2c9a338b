//! The clauses that left the formula with an eliminated or substituted variable.
//!
//! They serve twice. They extend a model to that variable (Järvisalo, Heule and Biere, 2012). And
//! if a later clause or assumption has the variable, they go back into the formula (Fazekas, Biere
//! and Scholl, 2019).

use std::ops::Range;

use satderby_core::{Cnf, Lit, Model, Var};

#[derive(Clone)]
struct Entry {
    /// The variable is given the value that makes this false, unless one of `repairs` needs it.
    witness: Lit,
    /// In `clauses`: those with the witness, and after them, up to `end`, those with its negation.
    repairs: Range<u32>,
    end: u32,
    is_restored: bool,
}

/// All in outer variables.
#[derive(Clone, Default)]
pub(crate) struct Removed {
    /// In the order of removal. A clause has no variable of an earlier entry.
    entries: Vec<Entry>,
    clauses: Cnf,
    /// By variable: its entry. `None` if nothing will be restored, and half the clauses can go.
    positions: Option<Vec<u32>>,
    restored: usize,
}

impl Removed {
    pub(crate) fn new(may_restore: bool) -> Self {
        Self { positions: may_restore.then(Vec::new), ..Self::default() }
    }

    pub(crate) fn may_restore(&self) -> bool {
        self.positions.is_some()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + self.clauses.bytes()
    }

    /// Records all clauses of a variable: `repairs` have `witness`, and `others` its negation.
    /// `outer` translates them all.
    pub(crate) fn push<'a>(
        &mut self,
        witness: Lit,
        repairs: impl IntoIterator<Item = &'a [Lit]>,
        others: impl IntoIterator<Item = &'a [Lit]>,
        outer: impl Fn(Lit) -> Lit,
    ) {
        let witness = outer(witness);
        let start = self.clauses.len() as u32;
        for clause in repairs {
            self.clauses.push(clause.iter().map(|&lit| outer(lit)));
        }
        let repairs = start..self.clauses.len() as u32;
        if let Some(positions) = &mut self.positions {
            let index = witness.var().index();
            positions.resize(positions.len().max(index + 1), 0);
            positions[index] = self.entries.len() as u32;
            for clause in others {
                self.clauses.push(clause.iter().map(|&lit| outer(lit)));
            }
        }
        self.entries.push(Entry {
            witness,
            repairs,
            end: self.clauses.len() as u32,
            is_restored: false,
        });
    }

    fn slice(&self, range: Range<u32>) -> impl Iterator<Item = &[Lit]> {
        range.map(|index| self.clauses.clause(index as usize))
    }

    /// Gives the removed variables values, last first, so that `model` satisfies their clauses too.
    pub(crate) fn extend(&self, model: &mut Model) {
        for entry in self.entries.iter().rev().filter(|entry| !entry.is_restored) {
            model.set(!entry.witness);
            let is_false = |clause: &[Lit]| !clause.iter().any(|&lit| model.is_true(lit));
            if self.slice(entry.repairs.clone()).any(is_false) {
                model.set(entry.witness);
            }
        }
    }

    /// Those that have not been restored.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> {
        self.entries.iter().filter(|entry| !entry.is_restored).map(|entry| entry.witness.var())
    }

    /// Moves the clauses of a removed variable to `out`.
    pub(crate) fn take(&mut self, var: Var, out: &mut Cnf) {
        let position = self.positions.as_ref().expect("restoring was foreseen")[var.index()];
        let entry = &self.entries[position as usize];
        for clause in self.slice(entry.repairs.start..entry.end) {
            out.push(clause.iter().copied());
        }
        self.entries[position as usize].is_restored = true;
        self.restored += 1;
        if 2 * self.restored > self.entries.len() {
            self.compact();
        }
    }

    fn compact(&mut self) {
        let mut kept = Self { positions: self.positions.take(), ..Self::new(false) };
        for entry in self.entries.iter().filter(|entry| !entry.is_restored) {
            kept.push(
                entry.witness,
                self.slice(entry.repairs.clone()),
                self.slice(entry.repairs.end..entry.end),
                |lit| lit,
            );
        }
        *self = kept;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::lits;

    /// Variable 1 equals 2, which equals 3, which equals 4.
    fn chain() -> Removed {
        let mut removed = Removed::new(true);
        for number in 1..=3 {
            let (with, against) = (lits(&[number, -number - 1]), lits(&[-number, number + 1]));
            removed.push(with[0], [&with[..]], [&against[..]], |lit| lit);
        }
        removed
    }

    #[test]
    fn values_are_repaired_from_the_last_removal_to_the_first() {
        for value in [false, true] {
            let mut model = Model::from_fn(4, |var| (var.index() == 3) == value);
            chain().extend(&mut model);
            assert_eq!(model, Model::from_fn(4, |_| value));
        }
    }

    #[test]
    fn a_restored_variable_gives_back_both_sides_and_is_left_alone() {
        let (mut removed, mut clauses) = (chain(), Cnf::new(0));
        removed.take(Var::new(1), &mut clauses);
        removed.take(Var::new(2), &mut clauses);
        assert_eq!(clauses, Cnf::from_dimacs([[2, -3], [-2, 3], [3, -4], [-3, 4]]));
        let mut model = Model::from_fn(4, |var| var.index() == 1);
        removed.extend(&mut model);
        assert_eq!(model, Model::from_fn(4, |var| var.index() < 2));
    }
}
