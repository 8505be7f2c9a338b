//! Which XORs sum to a given one. This is elimination again, with each row's history beside it, which
//! would double the work of a run that needs no proof.

use rustc_hash::FxHashMap;
use satderby_core::{Clock, Var};

use crate::bits::Bits;
use crate::extract::Xor;

/// A row has a column for each variable, one for the right-hand side, and one for each XOR.
pub(crate) struct Origins {
    columns: FxHashMap<Var, usize>,
    xors: usize,
    /// By column, up to the right-hand side: the row that starts there.
    rows: Vec<Option<Bits>>,
}

impl Origins {
    /// `None` if the matrix takes over `memory` bytes.
    pub(crate) async fn new(xors: &[&Xor], memory: usize, clock: &Clock) -> Option<Self> {
        let mut columns = FxHashMap::default();
        for &var in xors.iter().flat_map(|xor| &xor.vars) {
            let next = columns.len();
            columns.entry(var).or_insert(next);
        }
        if columns.len().min(xors.len()) * (columns.len() + xors.len()) / 8 > memory {
            return None;
        }
        let mut origins = Self { rows: vec![None; columns.len() + 1], columns, xors: xors.len() };
        for (position, xor) in xors.iter().enumerate() {
            let mut row = origins.row(xor);
            row.flip(origins.rows.len() + position);
            if let Some(first) = origins.reduce(&mut row, clock).await {
                origins.rows[first] = Some(row);
            }
        }
        Some(origins)
    }

    /// The positions of XORs whose sum is `target`, which must follow from them.
    pub(crate) async fn of(&self, target: &Xor, clock: &Clock) -> Vec<usize> {
        let mut row = self.row(target);
        assert!(self.reduce(&mut row, clock).await.is_none(), "elimination has derived it");
        row.ones().map(|column| column - self.rows.len()).collect()
    }

    fn row(&self, xor: &Xor) -> Bits {
        let mut row = Bits::zeros(self.rows.len() + self.xors);
        for column in xor.vars.iter().map(|var| self.columns[var]) {
            row.flip(column);
        }
        if xor.is_odd {
            row.flip(self.columns.len());
        }
        row
    }

    /// Returns the column at which `row` then starts, unless only its history is left.
    async fn reduce(&self, row: &mut Bits, clock: &Clock) -> Option<usize> {
        loop {
            clock.tick(2 + row.words() / 4).await;
            let first = row.ones().next()?;
            match self.rows.get(first)? {
                Some(pivot) => row.add(pivot),
                None => return Some(first),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contradiction_names_only_the_xors_that_it_needs() {
        let xor = |vars: &[usize], is_odd| Xor {
            vars: vars.iter().copied().map(Var::new).collect(),
            is_odd,
        };
        let xors = [xor(&[0, 1], true), xor(&[0, 3], true), xor(&[1, 2], true), xor(&[0, 2], true)];
        let clock = Clock::default();
        let origins = clock.complete(Origins::new(&xors.each_ref(), 1000, &clock)).unwrap();
        assert_eq!(clock.complete(origins.of(&xor(&[], true), &clock)), [0, 2, 3]);
        assert_eq!(clock.complete(origins.of(&xor(&[1, 3], false), &clock)), [0, 1]);
    }
}
