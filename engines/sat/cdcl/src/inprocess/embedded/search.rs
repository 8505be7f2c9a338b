//! The embedded solver's search: plain CDCL with a move-to-front queue.

use satderby_core::{Lit, Var};

use super::{Embedded, Watch, span};
use crate::costs;
use crate::search::branch::vmtf::Vmtf;
use crate::search::trail::{Cause, Reason};
use crate::store::arena::ClauseRef;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Sat,
    Unsat,
    /// The effort is spent.
    Unknown,
}

impl Embedded {
    /// Searches under `assumptions`. It gives up at the first conflict after `effort` ticks.
    pub(crate) fn solve(&mut self, assumptions: &[Lit], effort: u64) -> Answer {
        self.backtrack(0);
        let assumptions: Vec<Lit> = assumptions.iter().map(|&lit| self.declare(lit)).collect();
        if self.queue.variables() < self.variables.len() {
            let order: Vec<Var> = Var::range(self.variables.len()).rev().collect();
            self.queue = Vmtf::new(&order);
            self.ticks += order.len() as u64;
        }
        let end = self.ticks.saturating_add(effort);
        let mut conflicts = 0u64;
        loop {
            if let Some(conflict) = self.contradiction.or_else(|| self.propagate()) {
                if self.trail.level() == 0 {
                    self.contradiction = Some(conflict);
                    self.roots = vec![conflict];
                    return Answer::Unsat;
                }
                self.learn_from(conflict);
                conflicts += 1;
                if self.ticks >= end {
                    return Answer::Unknown;
                } else if conflicts.is_multiple_of(self.restart_interval) {
                    self.backtrack(0);
                }
            } else if let Some(&lit) =
                assumptions.iter().find(|&&lit| !self.trail.values.is_true(lit))
            {
                if self.trail.values.is_false(lit) {
                    self.trace_failure(lit);
                    return Answer::Unsat;
                }
                self.trail.decide(lit);
            } else if let Some(var) = self.queue.best(&self.trail.values, &mut self.ticks) {
                self.trail.decide(var.lit(self.phases[var.index()]));
            } else {
                return Answer::Sat;
            }
        }
    }

    #[inline]
    pub(super) fn imply(&mut self, lit: Lit, clause: u32) {
        self.trail.assign(lit, Reason::long(ClauseRef(clause)));
    }

    /// `None` for a decision.
    #[inline]
    pub(super) fn reason_of(&self, lit: Lit) -> Option<u32> {
        match self.trail.reason_of(lit).cause() {
            Cause::Long(clause) => Some(clause.0),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn backtrack(&mut self, level: u32) {
        if level < self.trail.level() {
            self.trail.undo(level, |lit| {
                self.phases[lit.var().index()] = lit.is_positive();
                self.queue.release(lit.var());
            });
        }
    }

    /// Returns a false clause, if it comes to one.
    fn propagate(&mut self) -> Option<u32> {
        while let Some(&lit) = self.trail.lits.get(self.trail.propagated) {
            self.trail.propagated += 1;
            let mut list = std::mem::take(&mut self.watches[(!lit).index()]);
            let conflict = self.visit(&mut list, !lit);
            self.watches[(!lit).index()] = list;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Finds a new watch for each clause in the `list` of `falsified`, or propagates the clause.
    #[inline(always)]
    fn visit(&mut self, list: &mut Vec<Watch>, falsified: Lit) -> Option<u32> {
        self.ticks += costs::EMBEDDED_ASSIGNMENT + list.len() as u64;
        let mut position = 0;
        while let Some(watch) = list.get_mut(position) {
            let values = &self.trail.values;
            position += 1;
            if values.is_true(watch.blocker) {
                continue;
            }
            if watch.len > 2 {
                self.ticks += costs::CLAUSE_VISIT + u64::from(watch.len) / costs::ELEMENTS_PER_TICK;
                let lits = &mut self.lits[watch.start as usize..][..watch.len as usize];
                watch.blocker = if lits[0] == falsified { lits[1] } else { lits[0] };
                if values.is_true(watch.blocker) {
                    continue;
                } else if let Some(found) = lits[2..].iter().position(|&lit| !values.is_false(lit))
                {
                    lits[0] = watch.blocker;
                    lits[1] = std::mem::replace(&mut lits[2 + found], falsified);
                    position -= 1;
                    self.watches[lits[1].index()].push(list.swap_remove(position));
                    continue;
                }
            }
            if values.is_false(watch.blocker) {
                return Some(watch.clause);
            }
            self.imply(watch.blocker, watch.clause);
        }
        None
    }

    /// Learns the clause at the first unique implication point, and asserts it.
    fn learn_from(&mut self, conflict: u32) {
        let (start, first_antecedent) = (self.lits.len(), self.antecedents.len());
        self.lits.push(Lit::default());
        let mut met: Vec<Var> = Vec::new();
        let (mut clause, mut open, mut position) = (conflict, 0, self.trail.lits.len());
        let point = loop {
            self.antecedents.push(clause);
            for index in span(&self.clauses[clause as usize].lits) {
                let lit = self.lits[index];
                let level = self.trail.level_of(lit);
                if level > 0 && !std::mem::replace(&mut self.seen[lit.var().index()], true) {
                    met.push(lit.var());
                    if level == self.trail.level() { open += 1 } else { self.lits.push(lit) }
                }
            }
            let is_seen = |lit: &Lit| self.seen[lit.var().index()];
            position = self.trail.lits[..position].iter().rposition(is_seen).expect("one is open");
            let lit = self.trail.lits[position];
            open -= 1;
            if open == 0 {
                break !lit;
            }
            clause = self.reason_of(lit).expect("the decision is the last of its level");
        };
        self.lits[start] = point;
        self.minimize(start);
        self.ticks += costs::CONFLICT + 2 * costs::ANALYZED_VARIABLE * met.len() as u64;
        for var in &met {
            self.seen[var.index()] = false;
        }
        self.queue.bump(&met, &self.trail.values);

        let deepest =
            (start + 1..self.lits.len()).max_by_key(|&i| self.trail.level_of(self.lits[i]));
        let jump = deepest.map_or(0, |deepest| {
            self.lits.swap(start + 1, deepest);
            self.trail.level_of(self.lits[start + 1])
        });
        self.backtrack(jump);
        let learned = self.store(start, first_antecedent, true);
        self.imply(point, learned);
    }

    /// Drops from the clause at `start` each literal whose reason has nothing new.
    fn minimize(&mut self, start: usize) {
        let is_known = |solver: &Self, lit: Lit| {
            solver.seen[lit.var().index()] || solver.trail.level_of(lit) == 0
        };
        let mut len = start + 1;
        for position in start + 1..self.lits.len() {
            let lit = self.lits[position];
            match self.reason_of(lit) {
                Some(reason) if self.lits_of(reason).iter().all(|&other| is_known(self, other)) => {
                    self.antecedents.push(reason);
                }
                _ => {
                    self.lits[len] = lit;
                    len += 1;
                }
            }
        }
        self.lits.truncate(len);
    }
}
