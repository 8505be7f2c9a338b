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
}

impl Blocking {
    fn deny(&mut self, literals: &[i32]) {
        self.numbers.extend(literals.iter().map(|literal| -literal).chain([0]));
    }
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
    /// Those of the user, and those against models.
    pub(crate) clauses: usize,
    has_proof: bool,
    /// How many listings have been started.
    pub(crate) listings: u64,
    blocking: Blocking,
}

impl State {
    pub(crate) fn new(solver: satderby::Solver, has_proof: bool) -> Self {
        Self {
            solver,
            budget: Limits::default(),
            status: None,
            core: Vec::new(),
            has_grown: false,
            clauses: 0,
            has_proof,
            listings: 0,
            blocking: Blocking::default(),
        }
    }

    /// The solver, with all blocking clauses.
    pub(crate) fn whole(&mut self) -> PyResult<&mut satderby::Solver> {
        let numbers = std::mem::take(&mut self.blocking).numbers;
        for closed in numbers.split_inclusive(|&number| number == 0) {
            self.solver.add_clause(&closed[..closed.len() - 1]).map_err(refused)?;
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
        self.blocking.deny(model);
        self.clauses += 1;
    }

    /// Likewise, when it has no more models. That its assumptions now fail is then known, and saves a
    /// later call from finding it out again. A proof could not take that on trust.
    pub(crate) fn exhaust(&mut self, assumptions: &[i32]) {
        assumptions.clone_into(&mut self.core);
        if !self.has_proof {
            if assumptions.is_empty() {
                self.blocking.numbers = Vec::new();
            }
            self.blocking.deny(assumptions);
        }
    }

    /// As in PySAT, a clause that leads to a conflict of units makes it false.
    pub(crate) fn current_status(&mut self) -> Option<bool> {
        if std::mem::take(&mut self.has_grown) && self.solver.is_refuted() {
            self.status = Some(false);
        }
        self.status
    }
}
