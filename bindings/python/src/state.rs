//! What a Python solver is besides the Rust one: its budgets, its status, and the models it has listed.

use pyo3::prelude::*;
use satderby::Limits;

use crate::convert::refused;

/// The clauses against the models that one listing has given. PySAT adds each at once, which makes a
/// listing quadratic. Here they wait until another call could tell the difference.
#[derive(Default)]
struct Blocking {
    listing: u64,
    /// Each clause ends in 0.
    numbers: Vec<i32>,
    clauses: usize,
}

pub(crate) struct State {
    /// It lacks the blocking clauses; [`State::whole`] has them.
    pub(crate) solver: satderby::Solver,
    pub(crate) budget: Limits,
    /// The last answer, and the assumptions that it needs if it is no.
    pub(crate) status: Option<bool>,
    pub(crate) core: Vec<i32>,
    /// Whether the user has added a clause since the status was last brought up to date.
    pub(crate) has_grown: bool,
    /// How many listings have been started.
    pub(crate) listings: u64,
    blocking: Blocking,
}

impl State {
    pub(crate) fn new(solver: satderby::Solver) -> Self {
        Self {
            solver,
            budget: Limits::default(),
            status: None,
            core: Vec::new(),
            has_grown: false,
            listings: 0,
            blocking: Blocking::default(),
        }
    }

    /// The solver, with all blocking clauses.
    pub(crate) fn whole(&mut self) -> PyResult<&mut satderby::Solver> {
        let Blocking { numbers, clauses, .. } = std::mem::take(&mut self.blocking);
        for clause in numbers.split(|&number| number == 0).take(clauses) {
            self.solver.add_clause(clause).map_err(refused)?;
        }
        Ok(&mut self.solver)
    }

    /// The solver, with the blocking clauses of all other listings.
    pub(crate) fn for_listing(&mut self, listing: u64) -> PyResult<&mut satderby::Solver> {
        if self.blocking.listing != listing {
            self.whole()?;
            self.blocking.listing = listing;
        }
        Ok(&mut self.solver)
    }

    /// For the listing that has last had the solver.
    pub(crate) fn block(&mut self, model: &[i32]) {
        self.blocking.numbers.extend(model.iter().map(|literal| -literal).chain([0]));
        self.blocking.clauses += 1;
    }

    pub(crate) fn clauses(&self) -> usize {
        self.solver.clauses() + self.blocking.clauses
    }

    /// As in PySAT, a clause that leads to a conflict of units makes it false.
    pub(crate) fn current_status(&mut self) -> Option<bool> {
        if std::mem::take(&mut self.has_grown) && self.solver.is_refuted() {
            self.status = Some(false);
        }
        self.status
    }
}
