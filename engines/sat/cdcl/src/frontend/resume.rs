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
    /// Brings in what is new, and takes `assumptions`. If nothing has changed, the search goes on
    /// exactly where it paused. Returns false if the clauses outgrow the arena.
    pub(crate) fn resume(&mut self, assumptions: &[Lit]) -> bool {
        let is_same =
            self.names.outer_clause(&self.assumptions.lits).eq(assumptions.iter().copied());
        if is_same && !self.is_behind() {
            return true;
        } else if !self.catch_up() {
            return false;
        }
        if !is_same {
            self.assume_outer(assumptions);
        }
        self.phases.lower_records();
        self.earlier_ticks = self.search_ticks();
        self.tidy_if_due();
        true
    }

    /// Whether there are clauses, variables or hints that the search has not taken up.
    pub(crate) fn is_behind(&self) -> bool {
        self.loaded < self.input.len()
            || self.names.outer_variables() < self.input.variables()
            || self.hints.has_changed()
    }

    /// Takes them up, and leaves any task. Returns false if the clauses outgrow the arena.
    pub(crate) fn catch_up(&mut self) -> bool {
        let (input, before) = (Arc::clone(&self.input), self.stats.ticks);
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
        self.bring_back(fresh.clone().flatten().map(|lit| lit.var()));
        let mut buffer = Vec::new();
        for clause in fresh {
            self.add_later(clause, &mut buffer);
        }
        self.loaded = input.len();
        self.schedule.fit(&input, &self.config);
        if self.hints.has_changed() {
            self.take_up_hints();
        }
        self.other_ticks += self.stats.ticks - before;
        true
    }

    fn assume_outer(&mut self, assumptions: &[Lit]) {
        let before = self.stats.ticks;
        self.bring_back(assumptions.iter().map(|lit| lit.var()));
        let assumptions: Vec<Lit> = assumptions.iter().map(|&lit| self.names.inner(lit)).collect();
        self.assume(&assumptions);
        self.other_ticks += self.stats.ticks - before;
    }

    /// As [`Cdcl::make_assumptions`], for these outer ones. The search must have caught up.
    pub(crate) fn propagate_under(&mut self, assumptions: &[Lit]) -> bool {
        self.assume_outer(assumptions);
        self.make_assumptions()
    }

    /// Gets back to plain search, or to the opening if that has not begun. Returns false if loading
    /// has run out of room.
    pub(crate) fn leave_task(&mut self) -> bool {
        while !matches!(self.task, Task::Search | Task::Open) {
            match std::mem::replace(&mut self.task, Task::Search) {
                Task::Load(first) => self.task = self.load(first),
                Task::Inprocess(round) => self.abandon(*round),
                Task::Search | Task::Open | Task::Walk(_) => {}
                Task::Done(_) => return false,
            }
        }
        true
    }

    /// Brings back those of the outer variables `needed` that have left the search, with their
    /// clauses. Those may have variables that left later, which must come back too.
    pub(crate) fn bring_back(&mut self, needed: impl IntoIterator<Item = Var>) {
        let is_gone = |names: &Names, var: Var| !matches!(names.place(var), Place::Inner(_));
        let mut pending: Vec<Var> =
            needed.into_iter().filter(|&var| is_gone(&self.names, var)).collect();
        if pending.is_empty() {
            return;
        }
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
        let mut buffer = Vec::new();
        for clause in clauses.clauses() {
            self.add_later(clause, &mut buffer);
        }
    }

    /// Adds a clause of the input after the search has begun. Its variables must be in the search.
    /// The trail stays as far as the clause neither implies a literal there nor is false.
    pub(crate) fn add_later(&mut self, clause: &[Lit], buffer: &mut Vec<Lit>) {
        if !normalize(clause, buffer) {
            return;
        }
        for lit in buffer.iter_mut() {
            *lit = self.names.inner(*lit);
        }
        if !buffer.iter().any(|&lit| self.trail.is_fixed(lit)) {
            buffer.retain(|&lit| !self.trail.is_fixed(!lit));
            if self.trail.level() > 0 {
                let subsumed = self.shorten_blocking(buffer);
                self.backtrack(self.trail.choose_watches(buffer));
                for clause in subsumed {
                    self.remove(clause);
                }
            }
            self.schedule.note_change(buffer);
            self.attach(buffer, Meta::IRREDUNDANT);
        }
    }
}
