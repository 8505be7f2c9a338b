//! Taking up the search again after the input has grown or the assumptions have changed.
//!
//! Every clause that the search derives follows from the input, or defines an added variable. So
//! all that was learned stays true, and only the removal of variables may have to be undone.

use std::sync::Arc;

use satderby_core::{Cnf, Lit, Var, normalize};

use crate::state::{Cdcl, Task};
use crate::store::arena::{Arena, HEADER, Meta};
use crate::store::names::{Names, Place};

impl Cdcl {
    /// Brings in what is new in `self.input`, and takes `assumptions`. If neither has changed, the
    /// search goes on exactly where it paused. Returns false if the clauses outgrow the arena.
    pub(crate) fn resume(&mut self, assumptions: &[Lit]) -> bool {
        let input = Arc::clone(&self.input);
        let has_grown =
            self.loaded < input.len() || self.names.outer_variables() < input.variables();
        if !has_grown
            && self.names.outer_clause(&self.assumptions.lits).eq(assumptions.iter().copied())
        {
            return true;
        }
        let before = self.stats.ticks;
        let is_fresh = matches!(self.task, Task::Load(_));
        if !self.leave_task() {
            return false;
        }
        while self.names.outer_variables() < input.variables() {
            self.add_variable(false);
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
        let assumptions: Vec<Lit> = assumptions.iter().map(|&lit| self.names.inner(lit)).collect();
        self.assume(&assumptions);
        self.phases.lower_records();
        if is_fresh {
            self.task = self.start_opening();
        }
        self.other_ticks += self.stats.ticks - before;
        true
    }

    /// Gets back to plain search. Returns false if loading has run out of room.
    pub(crate) fn leave_task(&mut self) -> bool {
        loop {
            match std::mem::replace(&mut self.task, Task::Search) {
                Task::Load(first) => self.task = self.load(first),
                Task::Inprocess(round) => self.abandon(*round),
                Task::Search | Task::Walk(_) => return true,
                Task::Done(_) => return false,
            }
        }
    }

    /// Brings back those of the outer variables `needed` that have left the search, and returns
    /// their clauses. Those may have variables that left later, which must come back too.
    fn restore(&mut self, needed: impl Iterator<Item = Var>) -> Cnf {
        let is_gone = |names: &Names, var: Var| !matches!(names.place(var), Place::Inner(_));
        let mut pending: Vec<Var> = needed.filter(|&var| is_gone(&self.names, var)).collect();
        let mut clauses = Cnf::new(0);
        while let Some(var) = pending.pop() {
            let known = clauses.literals().len();
            match self.names.place(var) {
                Place::Inner(_) => continue,
                Place::Fixed(value) => clauses.push([var.lit(value)]),
                Place::Substituted(_) | Place::Eliminated => self.removed.take(var, &mut clauses),
            }
            self.admit(var);
            let met = clauses.literals()[known..].iter().map(|lit| lit.var());
            pending.extend(met.filter(|&var| is_gone(&self.names, var)));
        }
        clauses
    }

    /// Adds a clause of the input after the search has begun. Its variables must be in the search.
    pub(crate) fn add_at_root(&mut self, clause: &[Lit], buffer: &mut Vec<Lit>) {
        self.backtrack(0);
        if !normalize(clause, buffer) {
            return;
        }
        for lit in buffer.iter_mut() {
            *lit = self.names.inner(*lit);
        }
        if !self.trail.values.satisfies(buffer) {
            buffer.retain(|&lit| self.trail.values.is_free(lit));
            self.schedule.note_change(buffer);
            self.attach(buffer, Meta::IRREDUNDANT);
        }
    }
}
