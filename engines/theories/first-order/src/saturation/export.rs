//! Rebuilding the derivation of a contradiction, from just the clauses that it rests on.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::fol::{self, Derivation, Signature, Step, Term};
use satderby_core::{Answer, Exhibit, Lit, Outcome, Surrender, Var};

use super::components::{Component, groups};
use super::prover::Prover;
use super::store::{ClauseId, Inference, Origin};
use super::terms::{Id, Literal};
use super::uses::Uses;
use crate::propositional::{self, Refutation};

type Premise = (usize, Vec<Term>);

struct Exporter<'a> {
    prover: &'a mut Prover,
    signature: Signature,
    steps: Vec<Step>,
    /// The step of each clause. An abbreviation has none, as its constant is written out.
    places: FxHashMap<ClauseId, usize>,
    terms: FxHashMap<Id, Term>,
    /// By propositional variable: its atom, and the step that defines it.
    names: FxHashMap<Var, (Term, usize)>,
}

impl Prover {
    /// The outcome for an `empty` clause, or else for propositional clauses that have no model.
    pub(super) async fn refutation(&mut self, empty: Option<ClauseId>) -> Outcome {
        let ending = match empty {
            Some(_) => Refutation::default(),
            None => {
                match propositional::refute(&self.splitter.cnf, self.premises.memory, &self.clock)
                    .await
                {
                    Some(refutation) => refutation,
                    None => return Outcome::GaveUp(Surrender::Memory),
                }
            }
        };
        let sources: Vec<ClauseId> =
            ending.core.iter().map(|&at| self.splitter.sources[at]).collect();
        let needed = self.ancestors(sources.iter().copied().chain(empty).collect());
        let signature = self.premises.clausal.signature.clone();
        let (steps, places, terms, names) = Default::default();
        let mut exporter = Exporter { prover: self, signature, steps, places, terms, names };
        for id in needed {
            exporter.add_clause(id);
            exporter.prover.pause().await;
        }
        let mut core = Vec::new();
        for (&place, source) in ending.core.iter().zip(sources) {
            core.push(exporter.add_abstraction(place, source));
            exporter.prover.pause().await;
        }
        let Exporter { signature, mut steps, names, prover, .. } = exporter;
        let literal =
            |name: Lit| fol::Literal::new(name.is_positive(), names[&name.var()].0.clone());
        ending.append(&mut steps, core, literal, &prover.clock).await;
        Outcome::Shown(Answer::Unsat, Exhibit::Refutation(Derivation { signature, steps }))
    }

    fn ancestors(&self, mut open: Vec<ClauseId>) -> BTreeSet<ClauseId> {
        let mut found = BTreeSet::new();
        while let Some(id) = open.pop() {
            match self.store[id].origin {
                _ if !found.insert(id) => {}
                Origin::Inferred(inference, _) => open.extend(inference.premises),
                Origin::Thawed(original) => open.push(original),
                Origin::Simplified(parent, words) => {
                    open.push(parent);
                    open.extend(
                        Uses::read(&self.store, self.store.words(words)).map(|(clause, _)| clause),
                    );
                }
                Origin::Input(_) | Origin::Abbreviation | Origin::Component => {}
            }
        }
        found
    }
}

impl Exporter<'_> {
    fn term(&mut self, id: Id) -> Term {
        if let Some(variable) = id.as_variable() {
            return Term::Var(variable as u32);
        } else if let Some(term) = self.terms.get(&id) {
            return term.clone();
        }
        let Prover { bank, premises, abbreviated, .. } = &mut *self.prover;
        bank.work += 40;
        let (symbol, arguments) = (bank.symbol(id), bank.arguments(id).collect::<Vec<_>>());
        let term = match symbol.checked_sub(premises.clausal.signature.symbols().end) {
            Some(number) => {
                let long = abbreviated[number as usize];
                self.term(long)
            }
            None => Term::new(symbol, arguments.into_iter().map(|argument| self.term(argument))),
        };
        self.terms.insert(id, term.clone());
        term
    }

    fn literals(&mut self, literals: Vec<Literal>) -> fol::Clause {
        literals
            .iter()
            .map(|it| fol::Literal::new(it.is_positive(), self.term(it.atom())))
            .collect()
    }

    fn push(&mut self, clause: fol::Clause, rule: &'static str, premises: Vec<Premise>) -> usize {
        self.prover.bank.work += 100 + 20 * (clause.len() + premises.len());
        self.steps.push(Step { clause, rule, premises });
        self.steps.len() - 1
    }

    /// The literal of a name, and the step that defines it.
    fn name(&mut self, name: Lit) -> (fol::Literal, usize) {
        if !self.names.contains_key(&name.var()) {
            let atom = Term::new(self.signature.fresh_symbol("case", 0, true), []);
            let body = self.prover.splitter.meanings[name.var().lit(true).index()].literals.clone();
            let clause =
                [vec![fol::Literal::new(false, atom.clone())], self.literals(body)].concat();
            let step = self.push(clause, Step::DEFINITION, Vec::new());
            self.names.insert(name.var(), (atom, step));
        }
        let (atom, step) = &self.names[&name.var()];
        (fol::Literal::new(name.is_positive(), atom.clone()), *step)
    }

    /// The literals of a clause, and the negations of its assertions.
    fn clause(&mut self, id: ClauseId) -> fol::Clause {
        let mut clause = self.literals(self.prover.store.literals(id).to_vec());
        let assertions = self.prover.store.assertions(id).to_vec();
        clause.extend(assertions.into_iter().map(|name| self.name(!name).0));
        clause
    }

    fn premise(&mut self, id: ClauseId, values: Vec<Id>) -> Option<Premise> {
        Some((*self.places.get(&id)?, values.into_iter().map(|value| self.term(value)).collect()))
    }

    fn add_clause(&mut self, id: ClauseId) {
        let (rule, premises) = match self.prover.store[id].origin {
            Origin::Abbreviation => return,
            Origin::Thawed(original) => {
                let place = self.places.get(&original).copied();
                return self.places.extend(place.map(|place| (id, place)));
            }
            Origin::Input(place) => {
                let clause = self.prover.premises.clausal.clauses[place as usize].clone();
                let place = self.push(clause, Step::INPUT, Vec::new());
                return self.places.extend([(id, place)]);
            }
            Origin::Component => {
                let name = self.prover.store.assertions(id)[0];
                let definition = self.name(name).1;
                if name.is_positive() {
                    return self.places.extend([(id, definition)]);
                }
                (Step::SPLITTING, vec![(definition, Vec::new())])
            }
            Origin::Inferred(inference, renaming) => {
                let renaming = self.prover.store.words(renaming).to_vec();
                (inference.rule.name(), self.replay(inference, &renaming))
            }
            Origin::Simplified(parent, words) => {
                self.simplification(parent, self.prover.store.words(words).to_vec())
            }
        };
        let clause = self.clause(id);
        let place = self.push(clause, rule, premises);
        self.places.insert(id, place);
    }

    /// Finds the unifier again, with its variables numbered as in the conclusion.
    fn replay(&mut self, inference: Inference, renaming: &[u32]) -> Vec<Premise> {
        self.prover.begin(inference).expect("the terms have unified before");
        let Prover { unifier, bank, store, .. } = &mut *self.prover;
        for &slot in renaming {
            unifier.instance(bank, (Id::variable(slot as usize / 2), slot as usize % 2));
        }
        let values = |(premise, &id): (usize, &ClauseId)| {
            let variables = (0..store[id].variables as usize).map(Id::variable);
            (id, variables.map(|variable| unifier.instance(bank, (variable, premise))).collect())
        };
        let premises = &inference.premises[..inference.rule.arity()];
        let instances: Vec<(ClauseId, Vec<Id>)> = premises.iter().enumerate().map(values).collect();
        instances.into_iter().filter_map(|(id, values)| self.premise(id, values)).collect()
    }

    fn simplification(
        &mut self,
        parent: ClauseId,
        words: Vec<u32>,
    ) -> (&'static str, Vec<Premise>) {
        let (prover, mut seen) = (&*self.prover, FxHashSet::default());
        let uses = Uses::read(&prover.store, &words).filter(|&used| seen.insert(used));
        let uses: Vec<(ClauseId, Vec<Id>)> =
            uses.map(|(id, values)| (id, values.iter().map(|&word| Id(word)).collect())).collect();
        let is_rule = |(id, _): &(ClauseId, Vec<Id>)| matches!(prover.store.literals(*id), [unit] if unit.is_positive() && prover.bank.sides(unit.atom()).is_some());
        let rule = match uses.len() {
            0 => "simplification",
            _ if uses.iter().any(is_rule) => "rewriting",
            _ => "resolution",
        };
        let all = [(parent, Vec::new())].into_iter().chain(uses);
        (rule, all.filter_map(|(id, values)| self.premise(id, values)).collect())
    }

    /// The step of the propositional clause at `place`, which abstracts `source`.
    fn add_abstraction(&mut self, place: usize, source: ClauseId) -> usize {
        let Prover { bank, store, matcher, splitter, .. } = &mut *self.prover;
        if store.literals(source).is_empty() {
            return self.places[&source];
        }
        let mut components = Vec::new();
        for group in groups(bank, store.literals(source), store[source].variables as usize) {
            let Component { literals, variables } = Component::new(bank, matcher, group);
            components.push((splitter.names[&literals], variables));
        }
        let names = splitter.cnf.clause(place).to_vec();
        let mut premises = Vec::from_iter(self.premise(source, Vec::new()));
        for (name, variables) in components {
            let values = variables.into_iter().map(|variable| Term::Var(variable as u32));
            premises.push((self.name(name).1, values.collect()));
        }
        let clause = names.into_iter().map(|name| self.name(name).0).collect();
        self.push(clause, Step::SPLITTING, premises)
    }
}
