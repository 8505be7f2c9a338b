//! The proof that the table has no model.
//!
//! A lemma per row would be too many. Instead each lemma skips the longest run of rows that one
//! clause falsifies, which makes the proof a backtracking search over the columns, highest first.

use satderby_core::{Proof, TreeProof, Var};

use crate::Cube;

pub(crate) struct Refutation {
    proof: TreeProof,
    /// All rows before this one are refuted.
    row: u64,
}

impl Refutation {
    pub(crate) fn new(proof: Proof) -> Self {
        Self { proof: TreeProof::new(proof), row: 0 }
    }

    /// Whether a lemma is still to be logged for a table of so many columns.
    pub(crate) fn is_unfinished(&self, columns: usize) -> bool {
        self.proof.is_on() && self.row < 1 << columns
    }

    /// Logs the next lemma. Each row must lie in one of `cubes`.
    pub(crate) fn extend(&mut self, cubes: &[Cube], columns: &[Var]) {
        let falsified = cubes.iter().filter(|cube| cube.contains(self.row));
        let free_bits = falsified.map(|cube| cube.mask.trailing_zeros()).max();
        let free_bits = free_bits.expect("the row is no model").min(columns.len() as u32);
        let last = self.row | ((1 << free_bits) - 1);
        // A zero bit is a choice; a one bit follows from the lemma that refuted its zero.
        let choices = (0..columns.len()).rev().filter(|bit| last >> bit & 1 == 0);
        self.proof.refute(choices.map(|bit| columns[bit].lit(false)));
        self.row = last + 1;
    }
}
