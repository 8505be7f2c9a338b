//! The search inside other engines: clauses come over time, and a theory may join in
//! (Nieuwenhuis, Oliveras and Tinelli, 2006).

use satderby_core::{Cnf, Context, Lit, Options, Outcome, Stats};

use crate::config::{Config, OPTIONS};
use crate::propagate::Conflict;
use crate::state::{Cdcl, Task};
use crate::trail::Reason;

/// A decision procedure for conjunctions of literals.
pub trait TheorySolver {
    /// Takes in `trail`, whose first `unchanged` literals are as at the last call, and adds the
    /// literals that it implies to `implied`. The error is a part of `trail` that cannot hold.
    fn propagate(
        &mut self,
        trail: &[Lit],
        unchanged: usize,
        implied: &mut Vec<Lit>,
        ticks: &mut u64,
    ) -> Result<(), Vec<Lit>>;

    /// The literals that implied `lit`, all of which were on the trail by then.
    fn explain(&mut self, lit: Lit, ticks: &mut u64) -> Vec<Lit>;
}

/// Pure SAT. The search is compiled apart for it, so it pays nothing for theories.
#[derive(Clone, Copy, Debug)]
pub struct NoTheory;

impl TheorySolver for NoTheory {
    #[inline]
    fn propagate(
        &mut self,
        _: &[Lit],
        _: usize,
        _: &mut Vec<Lit>,
        _: &mut u64,
    ) -> Result<(), Vec<Lit>> {
        Ok(())
    }

    fn explain(&mut self, _: Lit, _: &mut u64) -> Vec<Lit> {
        unreachable!("it implies nothing")
    }
}

impl Cdcl {
    /// Propagates clauses and theory in turn, until neither has more.
    #[inline]
    pub(crate) fn propagate_with(&mut self, theory: &mut impl TheorySolver) -> Option<Conflict> {
        loop {
            if let Some(conflict) = self.propagate() {
                return Some(conflict);
            }
            let mut implied = Vec::new();
            let unchanged = std::mem::replace(&mut self.trail.unchanged, self.trail.lits.len());
            if let Err(clash) =
                theory.propagate(&self.trail.lits, unchanged, &mut implied, &mut self.stats.ticks)
            {
                return Some(self.theory_conflict(clash));
            }
            for lit in implied {
                if self.trail.values.is_free(lit) {
                    self.trail.assign(lit, Reason::THEORY);
                } else if self.trail.values.is_false(lit) {
                    let clash = [theory.explain(lit, &mut self.stats.ticks), vec![!lit]].concat();
                    return Some(self.theory_conflict(clash));
                }
            }
            if self.trail.propagated == self.trail.lits.len() {
                return None;
            }
        }
    }

    /// Analysis expects a conflict to involve the current level.
    fn theory_conflict(&mut self, clash: Vec<Lit>) -> Conflict {
        self.backtrack(clash.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0));
        self.analysis.theory_clause = clash.into_iter().map(|lit| !lit).collect();
        Conflict::Theory
    }
}

/// CDCL that keeps what it has learned while clauses are added. It does no inprocessing, so a theory
/// sees every variable. For plain clauses, [`Solver`](crate::Solver) does more.
pub struct Incremental {
    solver: Cdcl,
    buffer: Vec<Lit>,
}

impl Incremental {
    /// No clauses yet.
    pub fn new(seed: u64) -> Self {
        let mut options = Options::new(OPTIONS);
        for name in ["inprocess", "walk", "rephase", "chrono"] {
            options.set(name, "off").expect("the option exists");
        }
        Self {
            solver: Cdcl::new(Cnf::new(0).into(), Config::new(&options), Context::new(seed)),
            buffer: Vec::new(),
        }
    }

    /// Adds the clauses and variables of `cnf`.
    pub fn add(&mut self, cnf: &Cnf) {
        let solver = &mut self.solver;
        solver.backtrack(0);
        while solver.variables() < cnf.variables() {
            solver.add_variable(false);
        }
        for clause in cnf.clauses() {
            solver.add_at_root(clause, &mut self.buffer);
        }
    }

    /// Searches until the caller's ticks in `stats` reach `until`, and books the work there. After
    /// [`Outcome::Sat`] the theory holds the model's literals, and more clauses may be added.
    pub fn run(
        &mut self,
        theory: &mut impl TheorySolver,
        until: u64,
        stats: &mut Stats,
    ) -> Outcome {
        // Schedules inside go by the solver's ticks, so the caller's own work counts as other work.
        let solver = &mut self.solver;
        solver.other_ticks += stats.ticks - solver.stats.ticks;
        solver.stats = *stats;
        let mut outcome = Outcome::Paused;
        while outcome == Outcome::Paused && solver.stats.ticks < until {
            outcome = match solver.search(theory, until) {
                _ if solver.refuted => Outcome::Unsat,
                Task::Done(Outcome::Sat(_)) => Outcome::Sat(solver.trail.values.to_model()),
                Task::Done(outcome) => outcome,
                _ => Outcome::Paused,
            };
        }
        *stats = solver.stats;
        outcome
    }
}
