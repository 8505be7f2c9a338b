//! Joining long clauses that were cut into chains, since a chain has an order that hides symmetries.
//!
//! A *link* is a variable with each literal in just one clause. Unlike elimination at large, resolving
//! the links away gives the same in any order, so the result is as symmetric as the input.

use satderby_core::{
    Assignment, Clock, Cnf, Counter, Engine, Lit, Outcome, Proof, Reconstruction, Stats, normalize,
    propagate_units,
};

/// The resolvents together have at most so many times the literals of the input, and so many more.
const MAX_GROWTH: usize = 4;
const MAX_EXTRA: usize = 1_000_000;

struct Unfolding<'a> {
    /// The input and the resolvents.
    clauses: Cnf,
    is_removed: Vec<bool>,
    /// By literal: the last clause that has it.
    owners: Vec<Option<usize>>,
    fixed: Assignment,
    max_literals: usize,
    reconstruction: Reconstruction,
    proof: &'a mut Proof,
    clock: &'a Clock,
}

/// The formula without its links, and the way back from its models.
pub(crate) async fn unfold(input: &Cnf, proof: &mut Proof, clock: &Clock) -> (Cnf, Reconstruction) {
    clock.spend(2 * input.literals().len());
    let mut frequencies = vec![0u32; 2 * input.variables()];
    for lit in input.literals() {
        frequencies[lit.index()] += 1;
    }
    let is_link = |lit: &Lit| frequencies[lit.index()] == 1 && frequencies[(!*lit).index()] == 1;
    let links: Vec<Lit> =
        Lit::range(input.variables()).filter(|lit| lit.is_positive() && is_link(lit)).collect();
    let Some(simplified) = (!links.is_empty()).then(|| propagate_units(input)).flatten() else {
        return (input.clone(), Reconstruction::default());
    };
    clock.tick(12 * input.literals().len()).await;
    let mut unfolding = Unfolding {
        clauses: Cnf::new(input.variables()),
        is_removed: Vec::new(),
        owners: vec![None; frequencies.len()],
        fixed: simplified.fixed,
        max_literals: (1 + MAX_GROWTH) * input.literals().len() + MAX_EXTRA,
        reconstruction: Reconstruction::default(),
        proof,
        clock,
    };
    for clause in input.normalized().clauses() {
        unfolding.store(clause);
    }
    for lit in links {
        unfolding.eliminate(lit).await;
    }
    let mut unfolded = Cnf::new(input.variables());
    for clause in unfolding.live() {
        unfolded.push(clause.iter().copied());
    }
    (unfolded, unfolding.reconstruction)
}

impl Unfolding<'_> {
    fn store(&mut self, clause: &[Lit]) {
        for lit in clause {
            self.owners[lit.index()] = Some(self.clauses.len());
        }
        self.clauses.push(clause.iter().copied());
        self.is_removed.push(false);
    }

    fn live(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses
            .clauses()
            .zip(&self.is_removed)
            .filter(|(_, is_removed)| !**is_removed)
            .map(|(clause, _)| clause)
    }

    fn containing(&self, lit: Lit) -> Option<usize> {
        self.owners[lit.index()].filter(|&at| !self.is_removed[at])
    }

    /// Units and the clauses that they touch are left alone, since checkers differ on deleting a
    /// unit's reason.
    async fn eliminate(&mut self, link: Lit) {
        let (Some(first), Some(second)) = (self.containing(link), self.containing(!link)) else {
            return;
        };
        let mut both = [self.clauses.clause(first), self.clauses.clause(second)].concat();
        self.clock.tick(20 + 4 * both.len()).await;
        let is_untouched = both.iter().all(|&lit| self.fixed.is_free(lit));
        both.retain(|lit| lit.var() != link.var());
        let mut resolvent = Vec::new();
        let is_proper = normalize(&both, &mut resolvent) && resolvent.len() > 1;
        if is_untouched && is_proper && self.clauses.literals().len() < self.max_literals {
            self.proof.add(&resolvent);
            self.store(&resolvent);
            for (witness, at) in [(link, first), (!link, second)] {
                self.is_removed[at] = true;
                self.proof.delete(self.clauses.clause(at));
                self.reconstruction.push(witness, self.clauses.clause(at));
            }
        }
    }
}

/// An engine on the unfolded formula, whose model is made one of the input.
pub(crate) struct Refolding(pub(crate) Box<dyn Engine>, pub(crate) Reconstruction);

impl Engine for Refolding {
    fn run(&mut self, until: u64) -> Outcome {
        let mut outcome = self.0.run(until);
        if let Outcome::Sat(model) = &mut outcome {
            self.1.extend(model);
        }
        outcome
    }

    fn stats(&self) -> Stats {
        self.0.stats()
    }

    fn counters(&self) -> Vec<Counter> {
        self.0.counters()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Model;

    use super::*;

    #[test]
    fn the_links_go_and_come_back_in_the_model() {
        let input = Cnf::from_dimacs([[1, 2, 6], [-6, 3, 7], [-7, 4, 5]]);
        let clock = Clock::default();
        let (unfolded, reconstruction) =
            clock.complete(unfold(&input, &mut Proof::default(), &clock));
        assert_eq!(format!("{unfolded:?}"), "7 variables, [[1, 2, 3, 4, 5]]");

        let mut model = Model::from_fn(7, |var| var.index() == 4);
        reconstruction.extend(&mut model);
        assert!(input.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit))));
    }
}
