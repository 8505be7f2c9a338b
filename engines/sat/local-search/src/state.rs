//! A total assignment with its false clauses, updated flip by flip.

use satderby_core::{Cnf, Groups, Lit, Model, Stats, Var};

/// What a flip does to clauses, for a rule that keeps scores.
pub(crate) trait Observer {
    /// `var` became the only support of `clause` (`change` is 1) or ceased to be (-1).
    fn critical(&mut self, var: usize, clause: usize, change: i32);

    /// `clause` became false (`change` is 1) or true (-1).
    fn falsified(&mut self, _lits: &[Lit], _clause: usize, _change: i32) {}
}

#[derive(Clone, Copy, Default)]
struct Support {
    /// The number of true literals.
    count: u32,
    /// The XOR of their variables, which is the critical variable when there is just one.
    vars: u32,
}

pub(crate) struct State {
    cnf: Cnf,
    occurrences: Groups<u32>,
    values: Vec<bool>,
    supports: Vec<Support>,
    false_clauses: Vec<u32>,
    /// Where each false clause is in `false_clauses`.
    positions: Vec<u32>,
    /// For each variable, the number of clauses that its flip would falsify. Kept only by
    /// [`State::flip_counting_breaks`].
    breaks: Breaks,
    best: Best,
    pub(crate) stats: Stats,
}

#[derive(Default)]
struct Breaks(Vec<i32>);

impl Observer for Breaks {
    #[inline]
    fn critical(&mut self, var: usize, _: usize, change: i32) {
        self.0[var] += change;
    }
}

/// The best assignment so far, updated in time proportional to the flips since the last record.
#[derive(Default)]
struct Best {
    values: Vec<bool>,
    false_clauses: usize,
    /// The variables flipped since the record, unless they are too many to be worth listing.
    flipped: Vec<u32>,
}

impl State {
    /// `cnf` must be normalised. Call [`State::reset`] before anything else.
    pub(crate) fn new(cnf: Cnf) -> Self {
        Self {
            occurrences: cnf.occurrences(),
            values: Vec::new(),
            supports: vec![Support::default(); cnf.len()],
            false_clauses: Vec::new(),
            positions: vec![0; cnf.len()],
            breaks: Breaks::default(),
            best: Best::default(),
            stats: Stats::default(),
            cnf,
        }
    }

    pub(crate) fn reset(&mut self, value: impl Fn(Var) -> bool) {
        self.stats.ticks += self.cnf.literals().len() as u64;
        self.values = Var::range(self.cnf.variables()).map(value).collect();
        self.false_clauses.clear();
        for (index, clause) in self.cnf.clauses().enumerate() {
            let mut support = Support::default();
            for lit in
                clause.iter().filter(|lit| self.values[lit.var().index()] == lit.is_positive())
            {
                support.count += 1;
                support.vars ^= lit.var().index() as u32;
            }
            self.supports[index] = support;
            if support.count == 0 {
                self.positions[index] = self.false_clauses.len() as u32;
                self.false_clauses.push(index as u32);
            }
        }
        let mut breaks = Breaks(vec![0; self.values.len()]);
        self.replay(&mut breaks);
        self.breaks = breaks;
        let false_clauses = self.false_clauses.len();
        self.best = Best { values: self.values.clone(), false_clauses, flipped: Vec::new() };
    }

    /// Tells `observer` of every false or critically supported clause.
    pub(crate) fn replay(&self, observer: &mut impl Observer) {
        for clause in 0..self.cnf.len() {
            self.describe(clause, 1, observer);
        }
    }

    /// Tells `observer` of `clause`, with `change`, if it is false or critically supported.
    #[inline]
    pub(crate) fn describe(&self, clause: usize, change: i32, observer: &mut impl Observer) {
        match self.supports[clause] {
            Support { count: 0, .. } => observer.falsified(self.cnf.clause(clause), clause, change),
            Support { count: 1, vars } => observer.critical(vars as usize, clause, change),
            _ => {}
        }
    }

    pub(crate) fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    #[inline]
    pub(crate) fn false_clauses(&self) -> &[u32] {
        &self.false_clauses
    }

    #[inline]
    pub(crate) fn breaks(&self, lit: Lit) -> usize {
        self.breaks.0[lit.var().index()] as usize
    }

    #[inline]
    pub(crate) fn flip_counting_breaks(&mut self, var: Var) {
        let mut breaks = std::mem::take(&mut self.breaks);
        self.flip(var, &mut breaks);
        self.breaks = breaks;
    }

    #[inline]
    pub(crate) fn flip(&mut self, var: Var, observer: &mut impl Observer) {
        let index = var.index();
        self.values[index] = !self.values[index];
        let now_true = var.lit(self.values[index]);
        let gaining = self.occurrences.get(now_true.index());
        let losing = self.occurrences.get((!now_true).index());
        self.stats.ticks += 8 + (gaining.len() + losing.len()) as u64;
        self.stats.decisions += 1;
        for &clause in gaining {
            let clause = clause as usize;
            let support = &mut self.supports[clause];
            if support.count == 0 {
                let position = self.positions[clause];
                self.positions[self.false_clauses[self.false_clauses.len() - 1] as usize] =
                    position;
                self.false_clauses.swap_remove(position as usize);
                observer.falsified(self.cnf.clause(clause), clause, -1);
                observer.critical(index, clause, 1);
            } else if support.count == 1 {
                observer.critical(support.vars as usize, clause, -1);
            }
            support.count += 1;
            support.vars ^= index as u32;
        }
        for &clause in losing {
            let clause = clause as usize;
            let support = &mut self.supports[clause];
            support.count -= 1;
            support.vars ^= index as u32;
            if support.count == 0 {
                self.positions[clause] = self.false_clauses.len() as u32;
                self.false_clauses.push(clause as u32);
                observer.falsified(self.cnf.clause(clause), clause, 1);
                observer.critical(index, clause, -1);
            } else if support.count == 1 {
                observer.critical(support.vars as usize, clause, 1);
            }
        }
        self.note_flip(index);
    }

    #[inline]
    fn note_flip(&mut self, var: usize) {
        let best = &mut self.best;
        let is_listing = best.flipped.len() < self.values.len();
        if is_listing {
            best.flipped.push(var as u32);
        }
        if self.false_clauses.len() < best.false_clauses {
            best.false_clauses = self.false_clauses.len();
            if is_listing {
                for &var in best.flipped.iter() {
                    best.values[var as usize] ^= true;
                }
            } else {
                best.values.copy_from_slice(&self.values);
            }
            best.flipped.clear();
        }
    }

    pub(crate) fn best(&self) -> Model {
        Model::from_fn(self.values.len(), |var| self.best.values[var.index()])
    }

    pub(crate) fn fewest_false(&self) -> usize {
        self.best.false_clauses
    }
}
