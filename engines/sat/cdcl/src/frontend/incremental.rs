//! The search inside other engines: clauses come over time, and a theory may join in.

use satderby_core::{Cnf, Context, Counter, Engine, Lit, Options, Outcome, Proof, Stats};

use super::FrontEnd;
use crate::config::Config;
use crate::search::theory::TheorySolver;
use crate::state::{Cdcl, Task};

/// CDCL that keeps what it has learned while clauses are added. It removes no variable, so a theory
/// sees them all. For plain clauses, [`Solver`](crate::Solver) does more.
pub struct Incremental {
    solver: Cdcl,
    buffer: Vec<Lit>,
}

impl Incremental {
    /// No clauses yet.
    pub fn new(seed: u64) -> Self {
        let config = Config { inprocess: false, rephase: false, ..Config::default() };
        Self::start(config, Context::new(seed))
    }

    /// Likewise with `options`, which are those of [`ENGINE`](crate::ENGINE), and the seed, memory
    /// and proof of `context`. The techniques that a theory cannot follow stay off.
    ///
    /// The proof holds if the clauses given, and the theory's conflicts and explanations, are among
    /// its premises.
    pub fn with_options(options: Options, context: Context) -> Self {
        Self::start(Config::new(&options), context)
    }

    fn start(config: Config, context: Context) -> Self {
        let mut solver = Cdcl::new(FrontEnd::Incremental, Cnf::new(0).into(), config, context);
        solver.task = Task::Search;
        Self { solver, buffer: Vec::new() }
    }

    /// Adds the clauses and variables of `cnf`.
    pub fn add(&mut self, cnf: &Cnf) {
        let solver = &mut self.solver;
        solver.leave_task();
        solver.backtrack(0);
        while solver.variables() < cnf.variables() {
            solver.add_variable(false);
        }
        for clause in cnf.clauses() {
            solver.add_later(clause, &mut self.buffer);
        }
    }

    /// Takes `lits` as true from now on, in place of the earlier assumptions.
    pub fn assume(&mut self, lits: &[Lit]) {
        self.solver.leave_task();
        self.solver.assume(lits);
        self.solver.phases.lower_records();
    }

    /// After [`Outcome::Unsat`]: the assumptions that the refutation needs.
    pub fn failed(&self) -> &[Lit] {
        &self.solver.assumptions.failed
    }

    /// For lemmas of the caller's own. The search logs, and never deletes, the clause that denies
    /// [`Incremental::failed`].
    #[doc(hidden)]
    pub fn proof(&mut self) -> &mut Proof {
        &mut self.solver.proof
    }

    /// Has [`Incremental::run`] also pause once there have been so many conflicts in all.
    pub fn pause_at(&mut self, conflicts: u64) {
        self.solver.quota.conflicts = conflicts;
    }

    /// Those of [`ENGINE`](crate::ENGINE).
    pub fn counters(&self) -> Vec<Counter> {
        self.solver.counters()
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
        solver.other_ticks += stats.ticks.saturating_sub(solver.stats.ticks);
        solver.stats = *stats;
        let outcome = solver.advance(theory, until);
        *stats = solver.stats;
        match outcome {
            // That model is of the input, which is empty here.
            Outcome::Sat(_) => Outcome::Sat(solver.trail.values.to_model()),
            outcome => outcome,
        }
    }
}
