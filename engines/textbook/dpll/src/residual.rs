//! The formula under the current trail, kept up to date by counters.

use std::collections::VecDeque;

use satderby_core::{Assignment, Cnf, Groups, Lit};

#[derive(Clone, Copy)]
struct Counts {
    true_lits: u32,
    /// Literals that are true or unassigned.
    not_false: u32,
}

pub(crate) struct Residual {
    cnf: Cnf,
    occurrences: Groups<u32>,
    values: Assignment,
    trail: Vec<Lit>,
    counts: Vec<Counts>,
    /// For each literal, the number of unsatisfied clauses that contain it.
    open_occurrences: Vec<u32>,
    open_clauses: usize,
    /// The first clause that became false.
    conflict: Option<usize>,
    /// Clauses that became unit, if that rule is on.
    units: Option<VecDeque<u32>>,
    /// Literals whose negation left the formula, if that rule is on.
    pures: Option<Vec<Lit>>,
}

impl Residual {
    /// `cnf` must be normalised.
    pub(crate) fn new(cnf: Cnf, unit_rule: bool, pure_rule: bool) -> Self {
        let occurrences = cnf.occurrences();
        let lits = Lit::range(cnf.variables());
        let count = |lit: Lit| occurrences.get(lit.index()).len() as u32;
        let is_unit = |&index: &u32| cnf.clause(index as usize).len() == 1;
        let conflict = cnf.clauses().position(<[Lit]>::is_empty);
        Self {
            values: Assignment::new(cnf.variables()),
            trail: Vec::new(),
            counts: cnf
                .clauses()
                .map(|c| Counts { true_lits: 0, not_false: c.len() as u32 })
                .collect(),
            open_occurrences: lits.clone().map(count).collect(),
            open_clauses: cnf.len(),
            conflict,
            units: unit_rule.then(|| (0..cnf.len() as u32).filter(is_unit).collect()),
            pures: pure_rule.then(|| lits.filter(|&lit| count(!lit) == 0).collect()),
            occurrences,
            cnf,
        }
    }

    pub(crate) fn values(&self) -> &Assignment {
        &self.values
    }

    pub(crate) fn trail_len(&self) -> usize {
        self.trail.len()
    }

    pub(crate) fn conflict(&self) -> Option<&[Lit]> {
        self.conflict.map(|index| self.cnf.clause(index))
    }

    pub(crate) fn is_satisfied(&self) -> bool {
        self.open_clauses == 0
    }

    /// The number of clauses, satisfied or not.
    pub(crate) fn clause_count(&self) -> usize {
        self.cnf.len()
    }

    /// In how many unsatisfied clauses `lit` is unassigned.
    pub(crate) fn frequency(&self, lit: Lit) -> u32 {
        if self.values.is_free(lit) { self.open_occurrences[lit.index()] } else { 0 }
    }

    /// The unsatisfied clauses, each with its number of unassigned literals.
    pub(crate) fn open_clauses(&self) -> impl Iterator<Item = (&[Lit], u32)> {
        let open = self.counts.iter().enumerate().filter(|(_, counts)| counts.true_lits == 0);
        open.map(|(index, counts)| (self.cnf.clause(index), counts.not_false))
    }

    /// The oldest unit, with its clause.
    pub(crate) fn next_unit(&mut self) -> Option<(Lit, &[Lit])> {
        let units = self.units.as_mut()?;
        let index = std::iter::from_fn(|| units.pop_front())
            .find(|&index| self.counts[index as usize].true_lits == 0)?;
        let clause = self.cnf.clause(index as usize);
        clause.iter().find(|&&lit| self.values.is_free(lit)).map(|&lit| (lit, clause))
    }

    pub(crate) fn next_pure(&mut self) -> Option<Lit> {
        loop {
            let lit = self.pures.as_mut()?.pop()?;
            if self.frequency(lit) > 0 {
                return Some(lit);
            }
        }
    }

    pub(crate) fn assign(&mut self, lit: Lit, ticks: &mut u64) {
        self.values.set(lit);
        self.trail.push(lit);
        for &index in self.occurrences.get(lit.index()) {
            let counts = &mut self.counts[index as usize];
            counts.true_lits += 1;
            if counts.true_lits > 1 {
                continue;
            }
            self.open_clauses -= 1;
            let clause = self.cnf.clause(index as usize);
            *ticks += clause.len() as u64;
            for &other in clause {
                self.open_occurrences[other.index()] -= 1;
                if self.open_occurrences[other.index()] == 0
                    && let Some(pures) = &mut self.pures
                {
                    pures.push(!other);
                }
            }
        }
        for &index in self.occurrences.get((!lit).index()) {
            *ticks += 1;
            let counts = &mut self.counts[index as usize];
            counts.not_false -= 1;
            match (counts.not_false, &mut self.units) {
                (0, _) => self.conflict = self.conflict.or(Some(index as usize)),
                (1, Some(units)) if counts.true_lits == 0 => units.push_back(index),
                _ => {}
            }
        }
    }

    /// Returns to just before a decision, where no rule applied and nothing was falsified.
    pub(crate) fn undo_to(&mut self, trail_len: usize, ticks: &mut u64) {
        for lit in self.trail.drain(trail_len..) {
            self.values.unset(lit);
            for &index in self.occurrences.get((!lit).index()) {
                self.counts[index as usize].not_false += 1;
            }
            for &index in self.occurrences.get(lit.index()) {
                *ticks += 1;
                self.counts[index as usize].true_lits -= 1;
                if self.counts[index as usize].true_lits == 0 {
                    self.open_clauses += 1;
                    for other in self.cnf.clause(index as usize) {
                        self.open_occurrences[other.index()] += 1;
                    }
                }
            }
        }
        self.conflict = None;
        self.units.iter_mut().for_each(VecDeque::clear);
        self.pures.iter_mut().for_each(Vec::clear);
    }
}
