//! Ordered resolution to saturation, by the given-clause loop.
//!
//! Clauses resolve only on their highest variable. That is still complete, and a saturated set
//! without the empty clause yields a model greedily (Bachmair and Ganzinger, "Resolution Theorem
//! Proving", 2001).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use satderby_core::{
    Built, Context, Counter, Engine, EngineInfo, Event, Lit, Model, Options, Outcome, Problem,
    Stats, Surrender,
};

use crate::clause_set::{ClauseId, ClauseSet};

/// The registry entry of saturation.
pub const SATURATION: EngineInfo = EngineInfo::new(
    "resolution",
    "Ordered resolution with subsumption, shortest clause first; stops at its memory budget",
    &[],
    build,
);

struct Saturation {
    variables: usize,
    /// Clauses whose resolvents with each other have all been drawn, and the given clause.
    active: ClauseSet,
    /// The active clauses by their highest literal.
    by_highest: Vec<Vec<ClauseId>>,
    passive: BinaryHeap<Reverse<(usize, Vec<Lit>)>>,
    passive_bytes: usize,
    given: Vec<Lit>,
    /// The clauses that the given clause has yet to be resolved with.
    partners: Vec<ClauseId>,
}

fn build(problem: &Problem, _: &Options, context: Context) -> Built {
    let cnf = problem.cnf()?.normalized();
    let mut engine = Saturation {
        variables: cnf.variables(),
        active: ClauseSet::new(cnf.variables(), true, context),
        by_highest: vec![Vec::new(); 2 * cnf.variables()],
        passive: BinaryHeap::new(),
        passive_bytes: 0,
        given: Vec::new(),
        partners: Vec::new(),
    };
    for clause in cnf.clauses() {
        engine.postpone(clause.to_vec());
    }
    Ok(Box::new(engine))
}

impl Saturation {
    fn postpone(&mut self, clause: Vec<Lit>) {
        self.passive_bytes += ClauseSet::bytes_of(&clause);
        self.passive.push(Reverse((clause.len(), clause)));
    }

    fn activate(&mut self, clause: Vec<Lit>, highest: Lit) {
        if self.active.subsumes(&clause) {
            return self.active.proof.delete(&clause);
        }
        self.active.stats.decisions += 1;
        self.by_highest[highest.index()].push(self.active.insert(&clause));
        let opposite = &mut self.by_highest[(!highest).index()];
        opposite.retain(|&id| self.active.get(id).is_some());
        self.partners.clone_from(opposite);
        self.given = clause;
    }

    fn resolve_with(&mut self, partner: ClauseId) {
        let partner = self.active.get(partner).expect("partners stay active").to_vec();
        let pivot = partner[partner.len() - 1].var();
        if let Some(resolvent) = self.active.resolve(&self.given, &partner, pivot)
            && !self.active.subsumes(&resolvent)
        {
            if !resolvent.is_empty() {
                self.active.proof.add(&resolvent);
            }
            self.active
                .observer
                .emit(|| Event::Resolve([self.given.clone(), partner, resolvent.clone()]));
            self.postpone(resolvent);
        }
    }

    /// Going up the order, makes a variable true only if a clause that ends in it needs that.
    fn model(&self) -> Model {
        let mut model = Model::new(self.variables);
        for lit in Lit::range(self.variables).filter(|lit| lit.is_positive()) {
            let mut clauses =
                self.by_highest[lit.index()].iter().filter_map(|&id| self.active.get(id));
            if clauses.any(|clause| !clause.iter().any(|&other| model.is_true(other))) {
                model.set(lit);
            }
        }
        model
    }
}

impl Engine for Saturation {
    fn run(&mut self, until: u64) -> Outcome {
        while self.active.stats.ticks < until {
            if self.active.is_over_budget(self.passive_bytes) {
                return Outcome::GaveUp(Surrender::Memory);
            }
            if let Some(partner) = self.partners.pop() {
                self.resolve_with(partner);
                continue;
            }
            self.active.stats.ticks += 16;
            let Some(Reverse((_, clause))) = self.passive.pop() else {
                return Outcome::Sat(self.model());
            };
            self.passive_bytes -= ClauseSet::bytes_of(&clause);
            let Some(&highest) = clause.last() else {
                self.active.stats.conflicts += 1;
                self.active.proof.conclude();
                return Outcome::Unsat;
            };
            self.activate(clause, highest);
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.active.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("given", self.active.stats.decisions), ("resolvents", self.active.stats.propagations)]
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Cnf;

    use super::*;

    #[test]
    fn a_saturated_set_has_a_model_unless_it_has_the_empty_clause() {
        let solve = |clauses: &[[i32; 2]]| {
            SATURATION
                .start(&Cnf::from_dimacs(clauses).into(), Context::new(0))
                .unwrap()
                .run(u64::MAX)
        };
        let clauses = [[1, 2], [-1, 2], [1, -2], [-1, -2]];
        assert_eq!(solve(&clauses[..3]), Outcome::Sat(Model::from_fn(2, |_| true)));
        assert_eq!(solve(&clauses), Outcome::Unsat);
    }
}
