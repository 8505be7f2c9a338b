//! Gaussian elimination, a row at a time, with the helpers' columns first.

use satderby_core::{Declined, Model, Stats, Var};

use crate::bits::Bits;
use crate::extract::{Split, Xor};

/// With more implied XORs their links, which grow long, would only slow the search.
const MAX_LINKED_IMPLIED: usize = 2000;

pub(crate) struct System {
    /// The variable of each column. The column after the last is the right-hand side.
    columns: Vec<Var>,
    column_of: Vec<u32>,
    helpers: usize,
    /// Last first: the XORs that can give a link, and then the others, which only test consistency.
    pending: Vec<(Xor, bool)>,
    /// By column: the row that starts there.
    rows: Vec<Option<Bits>>,
    /// The columns of the rows that elimination of the helpers left.
    links: Vec<usize>,
}

impl System {
    pub(crate) fn new(split: &Split, memory: usize) -> Result<Self, Declined> {
        let mut is_shared = vec![false; split.others.variables()];
        for lit in split.others.literals().iter() {
            is_shared[lit.var().index()] = true;
        }
        let all = || split.xors.iter().chain(&split.implied);
        // An implied XOR does not stand for its clauses, so none of its variables is free to be set.
        for var in split.implied.iter().flat_map(|xor| &xor.vars) {
            is_shared[var.index()] = true;
        }
        let mut columns: Vec<Var> = all().flat_map(|xor| xor.vars.iter().copied()).collect();
        columns.sort_unstable_by_key(|&var| (is_shared[var.index()], var));
        columns.dedup();
        if columns.len().min(all().count()) * columns.len() / 8 > memory {
            return Err(Declined::new("the matrix of its XORs is over the memory budget"));
        }
        let mut column_of = vec![u32::MAX; is_shared.len()];
        for (column, var) in (0..).zip(&columns) {
            column_of[var.index()] = column;
        }
        let has_helper = |xor: &Xor| xor.vars.iter().any(|var| !is_shared[var.index()]);
        let are_linked = split.implied.len() <= MAX_LINKED_IMPLIED;
        let mut pending: Vec<_> =
            split.implied.iter().map(|xor| (xor.clone(), are_linked)).collect();
        pending.extend(split.xors.iter().map(|xor| (xor.clone(), has_helper(xor))));
        pending.sort_by_key(|&(_, is_linked)| is_linked);
        let helpers = columns.partition_point(|var| !is_shared[var.index()]);
        Ok(Self {
            rows: vec![None; columns.len()],
            columns,
            column_of,
            helpers,
            pending,
            links: Vec::new(),
        })
    }

    fn has_helper(&self, xor: &Xor) -> bool {
        xor.vars.iter().any(|var| (self.column_of[var.index()] as usize) < self.helpers)
    }

    /// Reduces one more XOR by the rows so far. Returns whether the system is still consistent, or
    /// `None` if all are in.
    pub(crate) fn eliminate_next(&mut self, stats: &mut Stats) -> Option<bool> {
        let (xor, is_linked) = self.pending.pop()?;
        let mut row = Bits::zeros(self.columns.len() + 1);
        for var in xor.vars.iter() {
            row.flip(self.column_of[var.index()] as usize);
        }
        if xor.is_odd {
            row.flip(self.columns.len());
        }
        loop {
            stats.ticks += 2 + row.words() as u64 / 4;
            let Some(first) = row.ones().next() else { return Some(true) };
            match self.rows.get(first) {
                None => return Some(false),
                Some(Some(pivot)) => row.add(pivot),
                Some(None) => {
                    if first >= self.helpers && is_linked {
                        self.links.push(first);
                    }
                    self.rows[first] = Some(row);
                    return Some(true);
                }
            }
            stats.propagations += 1;
        }
    }

    /// Those of `xors` that say nothing of helpers.
    pub(crate) fn without_helpers(&self, xors: &[Xor]) -> Vec<Xor> {
        xors.iter().filter(|xor| !self.has_helper(xor)).cloned().collect()
    }

    /// The links in reduced form: the first variable of each occurs in no other.
    pub(crate) fn links(&mut self, ticks: &mut u64) -> Vec<Xor> {
        self.links.sort_unstable();
        let mut reduced: Vec<(usize, Bits)> = Vec::new();
        for &column in self.links.iter().rev() {
            let mut row = self.rows[column].clone().expect("a link is a row");
            for (pivot, later) in &reduced {
                if row.get(*pivot) {
                    row.add(later);
                    *ticks += row.words() as u64 / 4;
                }
            }
            *ticks += reduced.len() as u64;
            reduced.push((column, row));
        }
        let equation = |(_, row): &(usize, Bits)| Xor {
            vars: row.ones().filter_map(|column| self.columns.get(column).copied()).collect(),
            is_odd: row.get(self.columns.len()),
        };
        reduced.iter().map(equation).collect()
    }

    /// Given values of the other variables that satisfy the links, sets the helpers.
    pub(crate) fn solve_for_helpers(&self, model: &mut Model) {
        for (var, row) in self.columns.iter().zip(&self.rows).take(self.helpers).rev() {
            let Some(row) = row else { continue };
            let is_one = |column: &usize| {
                self.columns.get(*column).is_none_or(|var| model.is_true(var.lit(true)))
            };
            let ones = row.ones().skip(1).filter(is_one).count();
            model.set(var.lit(ones % 2 == 1));
        }
    }
}
