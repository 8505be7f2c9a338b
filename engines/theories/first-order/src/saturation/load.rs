//! Taking in the clauses that a strategy starts from.

use std::sync::Arc;

use satderby_core::distinct;
use satderby_core::fol::{EQUALITY, Symbol};

use super::prover::Prover;
use super::store::{Clause, ClauseId, Origin};
use super::symbols::{MAX_ABBREVIATIONS, UNIT};
use super::terms::{Id, Literal};
use crate::clauses::variable_count;

/// Axioms that are further from the goal, or out of its reach, count as this far.
const MAX_DISTANCE: u32 = 5;

impl Prover {
    pub(super) async fn load(&mut self) {
        let (premises, strategy) = (Arc::clone(&self.premises), self.strategy);
        let distances = premises.distances(strategy.tolerance);
        let mut places = premises.useful.clone();
        if strategy.sine > 0 && premises.relevance.is_some() {
            places.retain(|&place| distances[place] <= strategy.sine);
            self.is_complete &= places.len() == premises.useful.len();
        }
        // The goal comes first, so that the terms of axioms are built on its lighter ones.
        places.sort_by_key(|&place| distances[place]);
        self.bank.work += 30 * premises.useful.len();
        for place in places {
            match self.import(place, distances[place].min(MAX_DISTANCE)) {
                None => self.is_complete = false,
                Some(id) => {
                    self.fresh.push(id);
                    if distances[place] == 0 {
                        self.aim_at(id);
                    }
                }
            }
            self.pause().await;
        }
        if strategy.unfold && premises.has_equality {
            let clauses = std::mem::take(&mut self.fresh);
            self.fresh = self.unfold_definitions(clauses).await;
        }
        if strategy.support {
            self.activate_axioms().await;
        }
    }

    /// Makes the axioms active without their inferences, which leaves those with the goal.
    async fn activate_axioms(&mut self) {
        let axioms: Vec<ClauseId> =
            self.fresh.extract_if(.., |id| self.store[*id].distance > 0).collect();
        for id in axioms {
            self.is_complete = false;
            match self.simplify(id, false) {
                Some(id) if self.store.literals(id).is_empty() => self.fresh.push(id),
                Some(id) => {
                    self.select_all(id);
                    self.activate(id);
                }
                None => {}
            }
            self.pause().await;
        }
    }

    /// The clause at `place` of the clause form, unless it is over the limits.
    fn import(&mut self, place: usize, distance: u32) -> Option<ClauseId> {
        let input = &self.premises.clausal.clauses[place];
        let literals =
            input.iter().map(|it| Some(Literal::new(it.is_positive, self.bank.import(&it.atom)?)));
        let literals: Vec<Literal> = literals.collect::<Option<_>>()?;
        let variables = variable_count(input) as usize;
        self.most_variables = self.most_variables.max(variables);
        self.bank.work += 60;
        let depth = if self.strategy.stagger { distance } else { 0 };
        let clause = Clause::new(Origin::Input(place as u32), variables, depth, distance);
        let mut id = self.store.add(clause, &literals, &[]);
        while let Some(resolvent) = self.eliminate_variable(id, true) {
            id = resolvent;
        }
        Some(id)
    }

    /// Makes the ground terms of a goal clause light, and abbreviates them if the strategy says so.
    /// That draws completion towards the goal (Smallbone, 2021).
    fn aim_at(&mut self, goal: ClauseId) {
        let (bank, mut terms) = (&self.bank, Vec::new());
        for side in self.store.literals(goal).iter().flat_map(|it| bank.arguments(it.atom())) {
            bank.for_each_subterm(side, &mut |term| terms.push(term));
        }
        terms.retain(|&term| bank.is_ground(term) && bank.arity(term) > 0);
        for term in distinct(terms) {
            self.bank.favour(term, UNIT + UNIT / 2);
            if self.strategy.abbreviate
                && self.premises.has_equality
                && self.abbreviated.len() < MAX_ABBREVIATIONS
                && !self.abbreviated.contains(&term)
            {
                self.abbreviate(term);
            }
        }
    }

    fn abbreviate(&mut self, term: Id) {
        let symbol =
            self.premises.clausal.signature.symbols().end + self.abbreviated.len() as Symbol;
        self.abbreviated.push(term);
        let constant = self.bank.make(symbol, &[]);
        let equation = Literal::new(true, self.bank.make(EQUALITY, &[term, constant]));
        let clause = Clause::new(Origin::Abbreviation, 0, 0, 0);
        self.fresh.push(self.store.add(clause, &[equation], &[]));
    }
}
