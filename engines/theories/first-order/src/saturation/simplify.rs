//! Simplifying a clause by the active ones, and those by a new one.

use std::cmp::Reverse;

use satderby_core::distinct;
use satderby_core::fol::EQUALITY;

use super::active::{Site, key_literal, sites};
use super::fingerprint::Relation;
use super::prover::Prover;
use super::rewrite::{self, Rewriter, reduct};
use super::store::{ClauseId, State};
use super::subsume::{Effect, Outline, effect};
use super::terms::{Bank, Id, Literal};
use super::uses::Uses;

/// The search for a clause's subsumers is given up after this many ticks.
const MAX_SUBSUMPTION_TICKS: usize = 2_000_000;

/// Buffers that are kept from clause to clause.
#[derive(Default)]
pub(super) struct Scratch {
    uses: Uses,
    literals: Vec<Literal>,
    rules: Vec<Site>,
    units: Vec<(ClauseId, Literal)>,
    subsumers: Vec<(ClauseId, Outline)>,
}

/// The clause is redundant.
struct Redundant;

/// Puts the largest literals first, and drops repeats and false equations.
fn tidy(bank: &mut Bank, literals: &mut Vec<Literal>) -> Result<(), Redundant> {
    bank.work += 10 + 6 * literals.len();
    let is_trivial = |literal: &Literal| bank.sides(literal.atom()).is_some_and(|[s, t]| s == t);
    literals.retain(|literal| literal.is_positive() || !is_trivial(literal));
    literals.sort_unstable_by_key(|&literal| (Reverse(bank.size(literal.atom())), literal));
    literals.dedup();
    let is_tautology = literals.iter().any(is_trivial)
        || literals.windows(2).any(|pair| pair[0].atom() == pair[1].atom());
    if is_tautology { Err(Redundant) } else { Ok(()) }
}

/// The only arguments in which two terms with one symbol on top differ.
fn only_difference(bank: &Bank, [s, t]: [Id; 2]) -> Option<[Id; 2]> {
    if s.is_variable() || t.is_variable() || bank.symbol(s) != bank.symbol(t) {
        return None;
    }
    let mut pairs = bank.arguments(s).zip(bank.arguments(t)).filter(|(a, b)| a != b);
    pairs.next().filter(|_| pairs.next().is_none()).map(Into::into)
}

impl Prover {
    /// The clause that takes the place of `id`, which is not active; `None` if it is redundant. Only
    /// if `is_thorough` are clauses other than units used.
    pub(super) fn simplify(&mut self, id: ClauseId, is_thorough: bool) -> Option<ClauseId> {
        let mut literals = std::mem::take(&mut self.scratch.literals);
        literals.clear();
        literals.extend(self.store.literals(id));
        self.scratch.uses.clear();
        let result = match self.reduce(&mut literals, is_thorough) {
            Err(Redundant) => None,
            Ok(()) if literals.iter().any(|it| self.bank.is_over_limit(it.atom())) => {
                self.is_complete = false;
                None
            }
            Ok(())
                if self.scratch.uses.is_empty()
                    && literals.len() == self.store[id].literals.len() =>
            {
                // The order of an active clause's literals says which are eligible.
                if self.store[id].eligible == 0 {
                    self.store.literals_mut(id).copy_from_slice(&literals);
                }
                Some(id)
            }
            Ok(()) => {
                self.bank.work += 40 + 4 * self.scratch.uses.assertions.len();
                Some(self.scratch.uses.conclude(&mut self.store, id, &literals))
            }
        };
        if result != Some(id) {
            self.retire(id);
        }
        self.scratch.literals = literals;
        result
    }

    /// Sets a clause aside: for good, or while the assertions of the clauses used on it hold.
    fn retire(&mut self, id: ClauseId) {
        let mut state = State::Redundant;
        for &name in &self.scratch.uses.assertions {
            if self.store.assertions(id).binary_search(&name).is_err() {
                self.splitter.freeze(id, name);
                state = State::Frozen;
            }
        }
        self.store[id].state = state;
    }

    fn reduce(&mut self, literals: &mut Vec<Literal>, is_thorough: bool) -> Result<(), Redundant> {
        tidy(&mut self.bank, literals)?;
        if self.active.date > 0 {
            self.rewrite(literals);
            if literals.iter().any(|literal| self.bank.is_over_limit(literal.atom())) {
                return Ok(());
            } else if !self.scratch.uses.is_empty() {
                tidy(&mut self.bank, literals)?;
            }
        }
        if literals.iter().any(|&literal| self.laws.is_tautology(&mut self.bank, literal)) {
            // Whether that keeps the calculus complete depends on which permutations are active.
            self.is_complete = false;
            return Err(Redundant);
        }
        for place in (0..literals.len()).rev() {
            if self.is_refuted_by_unit(literals[place])? {
                literals.remove(place);
            }
        }
        let limit = self.bank.work + MAX_SUBSUMPTION_TICKS;
        while is_thorough
            && literals.len() > 1
            && let Some(effect) = self.find_subsumer(literals, limit)
        {
            let Effect::Cuts(place) = effect else { return Err(Redundant) };
            literals.remove(place);
        }
        Ok(())
    }

    fn rewrite(&mut self, literals: &mut [Literal]) {
        let (bank, is_unit) = (&mut self.bank, literals.len() == 1);
        let mut rewriter = Rewriter {
            active: &mut self.active,
            store: &self.store,
            order: &mut self.order,
            matcher: &mut self.matcher,
            uses: &mut self.scratch.uses,
            candidates: &mut self.scratch.rules,
            limit: bank.work + rewrite::MAX_TICKS,
        };
        for literal in literals {
            *literal = literal.with_atom(match bank.sides(literal.atom()) {
                Some(sides) if is_unit && literal.is_positive() => {
                    rewriter.unit_equation(bank, literal.atom(), sides)
                }
                _ => rewriter.atom(bank, literal.atom()),
            });
        }
    }

    /// Whether a unit makes `literal` false. The error says that one makes it true.
    fn is_refuted_by_unit(&mut self, literal: Literal) -> Result<bool, Redundant> {
        let (mut atom, mut sides) = (literal.atom(), self.bank.sides(literal.atom()));
        loop {
            self.scratch.units.clear();
            self.active.units.of_atom(&mut self.bank, atom, &mut self.scratch.units);
            for &(clause, unit) in &self.scratch.units {
                // An equation between arguments gives that between the terms, but not conversely.
                if self.store.is_active(clause)
                    && (atom == literal.atom() || unit.is_positive())
                    && self.matcher.matches_afresh(&mut self.bank, unit.atom(), atom)
                {
                    self.scratch.uses.add(&self.store, clause, &self.matcher);
                    let is_true = unit.is_positive() == literal.is_positive();
                    return if is_true { Err(Redundant) } else { Ok(true) };
                }
            }
            sides = sides.and_then(|sides| only_difference(&self.bank, sides));
            let Some(inner) = sides else { return Ok(false) };
            atom = self.bank.make(EQUALITY, &inner);
        }
    }

    fn find_subsumer(&mut self, literals: &[Literal], limit: usize) -> Option<Effect> {
        let (bank, found) = (&mut self.bank, &mut self.scratch.subsumers);
        let outline = Outline::of(bank, literals);
        for literal in literals {
            found.clear();
            self.active.subsumers.of_atom(bank, literal.atom(), found);
            for &(clause, _) in found.iter().filter(|(_, other)| other.may_simplify(outline)) {
                bank.work += 6;
                if bank.work > limit {
                    return None;
                } else if self.store.is_active(clause)
                    && let Some(effect) =
                        effect(bank, &mut self.matcher, self.store.literals(clause), literals)
                {
                    self.scratch.uses.add(&self.store, clause, &self.matcher);
                    return Some(effect);
                }
            }
        }
        None
    }

    /// Simplifies the active clauses by `given`, which has just joined them.
    pub(super) async fn simplify_others(&mut self, given: ClauseId) {
        let mut affected = self.subsumed_by(given).await;
        if let [literal] = *self.store.literals(given) {
            for rule in sites(&mut self.bank, &mut self.order, given, literal) {
                if rule.can_rewrite(&self.bank) {
                    self.rewritten_by(&rule, &mut affected);
                }
            }
        }
        for id in distinct(affected) {
            if id == given || !self.store.is_active(id) {
                continue;
            }
            self.store[id].state = State::Passive;
            match self.simplify(id, true) {
                Some(same) if same == id => self.store[id].state = State::Active,
                simpler => {
                    self.active.departed += 1;
                    self.fresh.extend(simpler);
                }
            }
            self.pause().await;
        }
    }

    /// The clauses that `given` subsumes or shortens.
    async fn subsumed_by(&mut self, given: ClauseId) -> Vec<ClauseId> {
        let literals = self.store.literals(given).to_vec();
        let outline = Outline::of(&mut self.bank, &literals);
        let key = key_literal(&self.bank, &literals).atom();
        let mut candidates = Vec::new();
        for bucket in self.active.subsumable.instances_of_atom(&mut self.bank, key) {
            let (atom, entries) = self.active.subsumable.bucket(bucket);
            if self.matcher.matches_afresh(&mut self.bank, key, atom) {
                self.bank.work += entries.len();
                let fitting = entries.iter().filter(|(_, other)| outline.may_simplify(*other));
                candidates.extend(fitting.map(|(id, _)| *id));
            }
        }
        let mut affected = Vec::new();
        for id in distinct(candidates) {
            self.bank.work += 12;
            let special = self.store.literals(id);
            if id != given
                && self.store.is_active(id)
                && effect(&mut self.bank, &mut self.matcher, &literals, special).is_some()
            {
                affected.push(id);
            }
            self.pause().await;
        }
        affected
    }

    fn rewritten_by(&mut self, rule: &Site, affected: &mut Vec<ClauseId>) {
        for bucket in self.active.rewritable.find(&mut self.bank, rule.term, Relation::Instance) {
            let (term, clauses) = self.active.rewritable.bucket(bucket);
            self.bank.work += 4;
            if reduct(&mut self.bank, &mut self.order, &mut self.matcher, rule, term).is_some() {
                affected.extend(clauses);
            }
        }
    }
}
