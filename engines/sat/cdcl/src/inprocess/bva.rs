//! Bounded variable addition (Manthey, Heule and Biere, 2012).
//!
//! If the formula has the clause (l ∨ C) for every l of a set of literals and every C of a set of
//! remainders, a new variable x turns that product into a sum: (l ∨ x) for each l and (¬x ∨ C) for
//! each C. This shrinks pairwise at-most-one constraints and gives learning better words for them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use satderby_core::Lit;

use super::Pass;
use super::occurrences::{Occurrences, signature};
use crate::config::Config;
use crate::costs;
use crate::state::Cdcl;
use crate::store::clauses::Clause;

/// The clauses that share one remainder, one for each literal of the product so far.
type Row = Vec<Clause>;

pub(super) struct Bva {
    occurrences: Occurrences,
    /// By variable: the rank that breaks ties, lowest first.
    ranks: Vec<u32>,
    /// Literals by their number of occurrences when queued.
    queue: BinaryHeap<(usize, Reverse<(u32, Lit)>)>,
}

fn saving(lits: usize, rows: usize) -> isize {
    (lits * rows) as isize - (lits + rows) as isize
}

impl Bva {
    pub(super) fn new(solver: &mut Cdcl) -> Self {
        let occurrences = Occurrences::new(solver);
        let mut addition =
            Self { ranks: super::order::ranks(solver), occurrences, queue: BinaryHeap::new() };
        for lit in Lit::range(solver.variables()) {
            addition.enqueue(lit, &solver.config);
        }
        addition
    }

    fn enqueue(&mut self, lit: Lit, config: &Config) {
        let count = self.occurrences.count(lit);
        if (3..=config.bva_occurrences).contains(&count) {
            self.queue.push((count, Reverse((self.ranks[lit.var().index()], lit))));
        }
    }

    /// The clauses that differ from `clause` only in having another literal in place of `lit`,
    /// each with that literal.
    fn siblings(&mut self, clause: Clause, lit: Lit, solver: &mut Cdcl) -> Vec<(Lit, Clause)> {
        let mut rest = clause.lits(&solver.arena).to_vec();
        rest.retain(|&other| other != lit);
        if let [rest] = rest[..] {
            solver.stats.ticks += costs::SIBLING_SEARCH + self.occurrences.count(rest) as u64;
            let others = solver.partners(rest).filter(|it| it.var() != lit.var());
            return others.map(|other| (other, Clause::Binary([other, rest]))).collect();
        }
        let rarest =
            *rest.iter().min_by_key(|&&other| self.occurrences.count(other)).expect("not empty");
        let wanted = signature(&rest);
        self.occurrences.set_marks(&rest, true);
        let mut siblings = Vec::new();
        let list = solver.watches.watches(rarest);
        solver.stats.ticks += costs::SIBLING_SEARCH + list.len() as u64;
        for other in list.filter(|other| wanted & !other.hint == 0).map(|other| other.clause) {
            let lits = solver.arena.lits(other);
            let mut unmarked = lits.iter().filter(|lit| !self.occurrences.marks[lit.index()]);
            if lits.len() == rest.len() + 1
                && !solver.arena.meta(other).is_garbage()
                && let (Some(&replacement), None) = (unmarked.next(), unmarked.next())
                && replacement.var() != lit.var()
            {
                siblings.push((replacement, Clause::Long(other)));
            }
        }
        self.occurrences.set_marks(&rest, false);
        siblings
    }

    /// Grows a product from the clauses of `first`, a literal at a time while that saves more.
    fn grow(&mut self, first: Lit, solver: &mut Cdcl) -> (Vec<Lit>, Vec<Row>) {
        let clauses = Occurrences::of(first, solver);
        // (literal, row, clause), sorted. A clause can serve one row only, should rows be equal.
        let mut matches: Vec<(Lit, usize, Clause)> = Vec::new();
        for (row, &clause) in clauses.iter().enumerate() {
            matches
                .extend(self.siblings(clause, first, solver).iter().map(|&(lit, c)| (lit, row, c)));
        }
        solver.stats.ticks += costs::SIBLING * matches.len() as u64;
        matches.sort_unstable_by_key(|&(lit, row, clause)| (lit, clause, row));
        matches.dedup_by_key(|&mut (lit, _, clause)| (lit, clause));
        matches.sort_unstable();
        matches.dedup_by_key(|&mut (lit, row, _)| (lit, row));

        let mut lits = vec![first];
        let mut rows: Vec<Row> = clauses.iter().map(|&clause| vec![clause]).collect();
        let mut height = rows.len();
        while let Some(column) = matches
            .chunk_by(|a, b| a.0 == b.0)
            .max_by_key(|column| (column.len(), Reverse(self.ranks[column[0].0.var().index()])))
            && saving(lits.len() + 1, column.len()) > saving(lits.len(), height)
        {
            solver.stats.ticks += matches.len() as u64;
            let lit = column[0].0;
            height = column.len();
            for &(_, row, clause) in column.iter() {
                rows[row].push(clause);
            }
            lits.push(lit);
            matches.retain(|&(other, row, _)| {
                other.var() != lit.var() && rows[row].len() == lits.len()
            });
        }
        rows.retain(|row| row.len() == lits.len());
        (lits, rows)
    }

    fn replace(&mut self, lits: &[Lit], rows: &[Row], solver: &mut Cdcl) {
        let new = solver.add_variable(true).lit(true);
        solver.schedule.gains += saving(lits.len(), rows.len()) as u64;
        self.occurrences.add_variable();
        self.ranks.push(self.ranks.len() as u32);
        // Each clause is RAT on its first literal: at first ¬x occurs nowhere, and then the
        // resolvents on x are the clauses being replaced.
        for &lit in lits.iter() {
            self.occurrences.derive(&[new, lit], solver);
        }
        for row in rows {
            let rest = row[0].lits(&solver.arena).iter().copied().filter(|&lit| lit != lits[0]);
            let clause: Vec<Lit> = std::iter::once(!new).chain(rest).collect();
            self.occurrences.derive(&clause, solver);
        }
        for &clause in rows.iter().flatten() {
            self.occurrences.remove(clause, solver);
        }
        self.occurrences.added.clear();
        self.occurrences.touched.clear();
        for lit in [lits[0], new, !new] {
            self.enqueue(lit, &solver.config);
        }
    }
}

impl Pass for Bva {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        if self.occurrences.apply_unit(solver) {
            return true;
        }
        let Some((count, Reverse((_, lit)))) = self.queue.pop() else { return false };
        if count != self.occurrences.count(lit) {
            self.enqueue(lit, &solver.config);
            return true;
        }
        let (lits, rows) = self.grow(lit, solver);
        if saving(lits.len(), rows.len()) >= solver.config.bva_saving as isize {
            self.replace(&lits, &rows, solver);
        }
        true
    }

    fn reward(&self, config: &Config) -> u64 {
        config.bva_reward
    }

    fn finish(self: Box<Self>, solver: &mut Cdcl) {
        drop(self);
        solver.attach_all();
    }
}

#[cfg(test)]
mod tests {
    use crate::technique::Technique;
    use crate::testing::loaded;

    #[test]
    fn a_product_of_clauses_becomes_a_sum() {
        let product: Vec<[i32; 2]> = (1..=4).flat_map(|a| (5..=8).map(move |b| [a, b])).collect();
        let mut solver = loaded(&product.iter().map(|clause| &clause[..]).collect::<Vec<_>>(), "");
        solver.apply(Technique::Bva);
        assert_eq!((solver.variables(), solver.clauses().len()), (9, 8));
        assert!(solver.clauses().iter().all(|clause| clause[1].abs() == 9));
        solver.assert_finds_model();
    }

    #[test]
    fn a_small_saving_is_left() {
        let mut solver = loaded(&[&[1, 3], &[1, 4], &[1, 5], &[2, 3], &[2, 4], &[2, 5]], "");
        solver.apply(Technique::Bva);
        assert_eq!(solver.variables(), 5);
    }
}
