//! Writing the checked part of a DRAT proof as LRAT, from its last line to its first.
//!
//! Other LRAT checkers take less than ours. A hint may have only one literal that is not false, even
//! if it is the same one twice, and a RAT step must list every clause that is still there and has
//! the negated pivot, in rising order. So the proof opens by deleting the input clauses that it does
//! not use, and by replacing those that repeat a literal with copies that do not.

use std::fmt::Write;

use rustc_hash::FxHashSet;
use satderby_core::{Cnf, Lit};

pub(super) struct LratLines {
    inputs: usize,
    /// The numbers of the input clauses that repeat a literal, in rising order, each with its copy.
    /// The copies are numbered after the input, and the lemmas after those.
    copies: Vec<(usize, Vec<Lit>)>,
    /// For the lemma at hand: its hints, and the clauses that no later lemma uses.
    hints: Vec<i64>,
    last_used: Vec<i64>,
    lines: Vec<Box<[u8]>>,
}

impl LratLines {
    pub(super) fn new(cnf: &Cnf) -> Self {
        let copy = |(id, clause): (usize, &[Lit])| {
            let mut seen = FxHashSet::default();
            let lits: Vec<Lit> = clause.iter().copied().filter(|&lit| seen.insert(lit)).collect();
            (lits.len() < clause.len()).then_some((id, lits))
        };
        Self {
            inputs: cnf.len(),
            copies: (1..).zip(cnf.clauses()).filter_map(copy).collect(),
            hints: Vec::new(),
            last_used: Vec::new(),
            lines: Vec::new(),
        }
    }

    /// What the file calls the clause that the checker calls `id`.
    fn number(&self, id: usize) -> i64 {
        let number = match self.copies.binary_search_by_key(&id, |(original, _)| *original) {
            Ok(position) => self.inputs + 1 + position,
            Err(_) if id > self.inputs => id + self.copies.len(),
            Err(_) => id,
        };
        number as i64
    }

    pub(super) fn hint(&mut self, id: usize, is_last_use: bool) {
        let number = self.number(id);
        self.hints.push(number);
        self.last_used.extend(is_last_use.then_some(number));
    }

    /// The next hints are for the resolvent with `partner`.
    pub(super) fn start_case(&mut self, partner: usize, is_last_use: bool) {
        let number = self.number(partner);
        self.hints.push(-number);
        self.last_used.extend(is_last_use.then_some(number));
    }

    /// Ends a lemma with the hints since the last.
    pub(super) fn add(&mut self, id: usize, lits: &[Lit], is_used: bool) {
        let number = self.number(id);
        let mut cases: Vec<&[i64]> = self.hints.chunk_by(|_, &next| next > 0).collect();
        cases.sort_by_key(|case| -case[0]);
        let mut text = addition(number, lits, &cases.concat());
        self.last_used.extend((!is_used).then_some(number));
        if !lits.is_empty() {
            text += &deletion(number, &self.last_used);
        }
        self.lines.push(text.into_bytes().into());
        self.hints.clear();
        self.last_used.clear();
    }

    /// All lines, last first. `core` has the positions of the input clauses that are used.
    pub(super) fn finish(mut self, core: &[usize]) -> Vec<Box<[u8]>> {
        let is_used = |id: usize| core.binary_search(&(id - 1)).is_ok();
        let unused: Vec<i64> =
            (1..=self.inputs).filter(|&id| !is_used(id)).map(|id| id as i64).collect();
        let mut text = deletion(self.inputs as i64, &unused);
        for (id, lits) in self.copies.iter().filter(|(id, _)| is_used(*id)) {
            let (number, original) = (self.number(*id), [*id as i64]);
            text += &addition(number, lits, &original);
            text += &deletion(number, &original);
        }
        self.lines.push(text.into_bytes().into());
        self.lines
    }
}

fn addition(number: i64, lits: &[Lit], hints: &[i64]) -> String {
    let lits = lits.iter().map(|lit| i64::from(lit.to_dimacs()));
    line(number.to_string(), lits.chain([0]).chain(hints.iter().copied()))
}

/// Nothing if there are no `clauses`.
fn deletion(number: i64, clauses: &[i64]) -> String {
    match clauses {
        [] => String::new(),
        _ => line(format!("{number} d"), clauses.iter().copied()),
    }
}

fn line(mut text: String, numbers: impl Iterator<Item = i64>) -> String {
    for number in numbers {
        _ = write!(text, " {number}");
    }
    text + " 0\n"
}
