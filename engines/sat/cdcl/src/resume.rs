//! Taking up the search again after the input has grown or the assumptions have changed.
//!
//! Every clause that the search derives follows from the input, or defines an added variable. So
//! all that was learned stays true, and only the removal of variables may have to be undone.

use std::sync::Arc;

use satderby_core::{Cnf, Lit, Var, normalize};

use crate::arena::{Arena, HEADER, Meta};
use crate::state::{Cdcl, Task};

impl Cdcl {
    /// Brings in what is new in `self.input`, and takes `assumptions`. If neither has changed, the
    /// search goes on exactly where it paused. Returns false if the clauses outgrow the arena.
    pub(crate) fn resume(&mut self, assumptions: &[Lit]) -> bool {
        let input = Arc::clone(&self.input);
        let has_grown = self.loaded < input.len() || self.variables() < input.variables();
        if !has_grown && self.assumptions.lits == assumptions {
            return true;
        }
        let before = self.stats.ticks;
        if !self.leave_task() {
            return false;
        }
        while self.variables() < input.variables() {
            self.add_variable();
        }
        let fresh = (self.loaded..input.len()).map(|index| input.clause(index));
        let words: usize = fresh.clone().map(|clause| HEADER + clause.len()).sum();
        if !Arena::can_hold(self.arena.words() + words) {
            return false;
        }
        let restored =
            self.restore(fresh.clone().flatten().chain(assumptions).map(|lit| lit.var()));
        let mut buffer = Vec::new();
        for clause in restored.clauses().chain(fresh) {
            self.add_at_root(clause, &mut buffer);
        }
        self.loaded = input.len();
        self.schedule.fit(&input, &self.config);
        self.assume(assumptions);
        self.walker.forget();
        self.phases.lower_records();
        self.other_ticks += self.stats.ticks - before;
        true
    }

    /// Gets back to plain search. Returns false if loading has run out of room.
    fn leave_task(&mut self) -> bool {
        loop {
            match std::mem::replace(&mut self.task, Task::Search) {
                Task::Load(first) => self.task = self.load(first),
                Task::Inprocess(round) => self.abandon(*round),
                Task::Search | Task::Walk(_) => return true,
                Task::Done(_) => return false,
            }
        }
    }

    /// Brings back those of `needed` that were removed, and returns their clauses. Those may have
    /// variables that were removed later, which must come back too.
    fn restore(&mut self, needed: impl Iterator<Item = Var>) -> Cnf {
        let mut pending: Vec<Var> = needed.filter(|var| self.eliminated[var.index()]).collect();
        let mut clauses = Cnf::new(0);
        if !pending.is_empty() {
            self.backtrack(0);
        }
        while let Some(var) = pending.pop() {
            if !std::mem::take(&mut self.eliminated[var.index()]) {
                continue;
            }
            let lit = var.lit(true);
            self.trail.values.unset(lit);
            self.heuristic.on_unassigned(&[lit]);
            self.mode.on_unassigned(lit);
            let known = clauses.literals().len();
            self.removed.take(var, &mut clauses);
            let met = clauses.literals()[known..].iter().map(|lit| lit.var());
            pending.extend(met.filter(|var| self.eliminated[var.index()]));
        }
        clauses
    }

    /// Adds a clause of the input after the search has begun. It must have no removed variable.
    pub(crate) fn add_at_root(&mut self, clause: &[Lit], buffer: &mut Vec<Lit>) {
        self.backtrack(0);
        if normalize(clause, buffer) && !self.trail.values.satisfies(clause) {
            buffer.retain(|&lit| self.trail.values.is_free(lit));
            self.attach(buffer, Meta::IRREDUNDANT);
        }
    }
}
