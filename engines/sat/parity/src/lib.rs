//! Parity reasoning: find the XORs among the clauses, eliminate by Gauss–Jordan, search the rest.
//!
//! Variables that occur in XORs alone are *helpers*, such as the links of a chain. Eliminating them
//! leaves a few long equations, the *links*, over the variables that other clauses also use. CDCL
//! searches those clauses with the links; beside it, a walk tries solutions of the links directly.

mod bits;
mod decode;
mod extract;
mod search;
mod system;

use satderby_core::{
    Assignment, Context, Declined, Domain, Engine, EngineInfo, OptionInfo, Options, Outcome,
    Problem, Stats, Surrender, Var, propagate_units,
};

pub use extract::xor_share;
use extract::{Split, split};
use search::Search;
use system::System;

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "parity",
    "Gauss–Jordan elimination on the XORs among the clauses; logs no proof, and declines if there are none",
    &[OptionInfo::new(
        "walk",
        Domain::Switch,
        "on",
        "also walk on the variables that elimination leaves independent",
    )],
    build,
);

struct Parity {
    fixed: Assignment,
    system: System,
    /// The clauses, until elimination is done and the search takes them.
    clauses: Option<Split>,
    search: Option<Search>,
    has_walk: bool,
    needs_proof: bool,
    seed: u64,
    stats: Stats,
}

fn build(
    problem: &Problem,
    options: &Options,
    context: Context,
) -> Result<Box<dyn Engine>, Declined> {
    let simplified = propagate_units(problem.cnf()?)
        .ok_or_else(|| Declined::new("unit propagation refutes it"))?;
    let clauses = split(&simplified.clauses);
    if clauses.xors.is_empty() {
        return Err(Declined::new("no XOR among the clauses"));
    }
    Ok(Box::new(Parity {
        fixed: simplified.fixed,
        system: System::new(&clauses, context.memory)?,
        clauses: Some(clauses),
        search: None,
        has_walk: options.switch("walk"),
        needs_proof: context.proof.is_on(),
        seed: context.seed,
        stats: Stats::default(),
    }))
}

impl Parity {
    fn step(&mut self, until: u64) -> Outcome {
        if let Some(search) = &mut self.search {
            return search.step(until, &mut self.stats);
        }
        match self.system.eliminate_next(&mut self.stats) {
            Some(true) => {}
            Some(false) => return Outcome::Unsat,
            None => {
                let relaxed =
                    self.system.relaxed(self.clauses.take().expect("the search starts once"));
                let links = self.system.links(&mut self.stats.ticks);
                self.search = Some(Search::new(relaxed, &links, self.has_walk, self.seed));
            }
        }
        Outcome::Paused
    }
}

impl Engine for Parity {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            match self.step(until) {
                Outcome::Paused => {}
                Outcome::Sat(found) => {
                    let value = |var: Var| {
                        let lit = var.lit(true);
                        if self.fixed.is_free(lit) {
                            found.is_true(lit)
                        } else {
                            self.fixed.is_true(lit)
                        }
                    };
                    let mut model = satderby_core::Model::from_fn(self.fixed.variables(), value);
                    self.system.solve_for_helpers(&mut model);
                    return Outcome::Sat(model);
                }
                Outcome::Unsat if self.needs_proof => {
                    return Outcome::GaveUp(Surrender::Incomplete(
                        "it finds no model, but cannot log a proof of XOR reasoning",
                    ));
                }
                outcome => return outcome,
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }
}
