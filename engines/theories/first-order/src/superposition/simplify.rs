//! The simplifying rules: subsumption, subsumption resolution, and rewriting by unit equations.

use satderby_core::fol::{Clause, Literal, Step, Term};
use satderby_rewriting::{Bindings, Renaming, positions, replace, subterm};

use super::index::Relation;
use super::order::is_greater;
use super::{Prover, State};
use crate::clauses::{rename, tidy};

/// Subsumption is NP-complete, so a test that takes more tries than this counts as failed.
const MAX_TRIES: usize = 2000;

/// A search for a substitution that maps one clause's literals to different literals of another.
struct Embedding<'a> {
    bindings: &'a mut Bindings,
    target: &'a [Literal],
    taken: Vec<usize>,
    /// The one literal of the target that may be matched with the opposite sign, once it is.
    flipped: Option<usize>,
    tries: usize,
}

impl Embedding<'_> {
    fn extend(&mut self, pattern: &[Literal]) -> bool {
        let Some((literal, rest)) = pattern.split_last() else { return true };
        for (at, other) in self
            .target
            .iter()
            .enumerate()
            .filter(|(_, other)| other.atom.symbol() == literal.atom.symbol())
        {
            let flips = other.is_positive != literal.is_positive;
            for is_crosswise in
                [false, true].into_iter().take(1 + usize::from(literal.sides().is_some()))
            {
                self.tries += 1;
                if self.tries > MAX_TRIES
                    || self.taken.contains(&at)
                    || (flips && self.flipped.is_some())
                {
                    break;
                }
                let (mark, flipped) = (self.bindings.mark(), self.flipped);
                let mut arguments = literal.atom.arguments().iter().enumerate();
                self.flipped = if flips { Some(at) } else { flipped };
                self.taken.push(at);
                if arguments.all(|(index, argument)| {
                    self.bindings.match_onto(
                        argument,
                        &other.atom.arguments()[index ^ usize::from(is_crosswise)],
                    )
                }) && self.extend(rest)
                {
                    return true;
                }
                self.taken.pop();
                self.flipped = flipped;
                self.bindings.undo_to(mark);
            }
        }
        false
    }
}

/// An equation is filed under a variable, which fits any query, as it may match either way round.
fn key(clause: &[Literal]) -> Term {
    let largest = clause
        .iter()
        .max_by_key(|literal| (literal.sides().is_none(), literal.atom.size()))
        .expect("the clause is not empty");
    match largest.sides() {
        Some(_) => Term::new(satderby_core::fol::EQUALITY, [Term::Var(0), Term::Var(1)]),
        None => largest.atom.clone(),
    }
}

impl Prover {
    pub(super) fn file_for_simplifying(&mut self, id: usize) {
        let clause = &self.steps[id].clause;
        self.indexes.subsumers.insert(&key(clause), id);
        for literal in clause.iter() {
            self.indexes.subsumable.insert(&literal.atom, id);
        }
        if let Some(sides) =
            clause[0].sides().filter(|_| clause.len() == 1 && clause[0].is_positive)
        {
            for side in (0..2).filter(|&side| !is_greater(sides[1 - side], sides[side])) {
                self.indexes.rules.insert(sides[side], (id, side));
            }
        }
    }

    /// If `general` subsumes `special`, `Some(None)`; if it does but for the sign of one literal,
    /// which can then go, that literal's position. The bindings hold the matcher.
    fn embeds(&mut self, general: usize, special: usize) -> Option<Option<usize>> {
        self.stats.ticks += 1;
        let (pattern, target) = (&self.steps[general].clause, &self.steps[special].clause);
        if self.masks[general] & !self.masks[special] != 0 || pattern.len() > target.len() {
            return None;
        }
        self.bindings.undo_to(0);
        let mut embedding = Embedding {
            bindings: &mut self.bindings,
            target,
            taken: Vec::new(),
            flipped: None,
            tries: 0,
        };
        let is_found = embedding.extend(pattern);
        self.stats.ticks += 10 + 6 * embedding.tries as u64;
        is_found.then_some(embedding.flipped)
    }

    /// Stores what clause `id` becomes by using `helper` under the current matcher; `None` if that
    /// is a tautology.
    fn derive(
        &mut self,
        rule: &'static str,
        id: usize,
        literals: Clause,
        helper: usize,
    ) -> Option<usize> {
        let mut renaming = Renaming::default();
        let clause = rename(&tidy(literals)?, &mut renaming);
        let own =
            (0..crate::clauses::variable_count(&self.steps[id].clause)).map(Term::Var).collect();
        let premises = [(id, own), (helper, self.bindings.matcher())];
        let premises = premises.map(|(step, values): (usize, Vec<Term>)| {
            (step, values.iter().map(|value| renaming.rename(value)).collect())
        });
        Some(self.store(Step { clause, rule, premises: premises.into() }, State::Retired))
    }

    /// One step of rewriting in clause `id`: its literals afterwards, and the equation used.
    fn rewrite(&mut self, id: usize) -> Option<(Clause, usize)> {
        let (clause, mut rules) = (&self.steps[id].clause, Vec::new());
        for (at, literal) in clause.iter().enumerate() {
            for position in
                positions(&literal.atom).into_iter().filter(|position| !position.is_empty())
            {
                let term = subterm(&literal.atom, &position);
                self.stats.ticks += 30;
                self.indexes.rules.find(term, Relation::MoreGeneral, &mut rules);
                for (rule, side) in rules
                    .drain(..)
                    .filter(|&(rule, _)| self.states[rule] == State::Active && rule != id)
                {
                    let sides = self.steps[rule].clause[0].atom.arguments();
                    self.stats.ticks += 10;
                    self.bindings.undo_to(0);
                    if !self.bindings.match_onto(&sides[side], term)
                        || !sides[1 - side].variables().is_subset(&sides[side].variables())
                    {
                        continue;
                    }
                    let result = sides[1 - side].apply(&self.bindings.matcher());
                    // A whole side of a positive equation may be rewritten only by a smaller equation.
                    let other = literal
                        .sides()
                        .filter(|_| literal.is_positive && position.len() == 1)
                        .map(|own| own[1 - position[0]]);
                    if is_greater(term, &result)
                        && other.is_none_or(|other| *other == result || is_greater(other, &result))
                    {
                        let mut literals = clause.clone();
                        literals[at].atom = replace(&literal.atom, &position, &result);
                        return Some((literals, rule));
                    }
                }
            }
        }
        None
    }

    /// Simplifies a clause by the active ones. Returns what is left, unless it is redundant.
    pub(super) fn simplify(&mut self, mut id: usize) -> Option<usize> {
        'again: loop {
            if let Some((literals, rule)) = self.has_equality.then(|| self.rewrite(id)).flatten() {
                id = self.derive("rewriting", id, literals, rule)?;
                continue;
            }
            let mut candidates = Vec::new();
            for literal in self.steps[id].clause.iter() {
                self.indexes.subsumers.find(&literal.atom, Relation::MoreGeneral, &mut candidates);
            }
            self.stats.ticks += 40 * self.steps[id].clause.len() as u64 + candidates.len() as u64;
            candidates.retain(|&other| {
                self.states[other] == State::Active && self.masks[other] & !self.masks[id] == 0
            });
            candidates.sort_unstable();
            candidates.dedup();
            for other in candidates {
                if let Some(flipped) = self.embeds(other, id) {
                    let mut literals = self.steps[id].clause.clone();
                    literals.remove(flipped?);
                    id = self.derive("subsumption resolution", id, literals, other)?;
                    continue 'again;
                }
            }
            return Some(id);
        }
    }

    /// Retires the active clauses that `given` subsumes, and sends back to the passive ones those
    /// that it can simplify.
    pub(super) fn simplify_others(&mut self, given: usize) {
        let clause = self.steps[given].clause.clone();
        let mut candidates = Vec::new();
        self.indexes.subsumable.find(&key(&clause), Relation::Instance, &mut candidates);
        candidates.dedup();
        let mut returning = Vec::new();
        for other in candidates {
            if let Some(flipped) =
                (self.states[other] == State::Active).then(|| self.embeds(given, other)).flatten()
            {
                self.states[other] = State::Retired;
                returning.extend(flipped.map(|_| other));
            }
        }
        let sides = clause[0].sides().filter(|_| clause.len() == 1 && clause[0].is_positive);
        if let Some(left) = sides
            .and_then(|[a, b]| {
                [[a, b], [b, a]].into_iter().find(|[left, right]| is_greater(left, right))
            })
            .map(|[left, _]| left)
        {
            self.active.retain(|&other| self.states[other] == State::Active);
            for &other in &self.active {
                let terms =
                    self.steps[other].clause.iter().flat_map(|literal| literal.atom.arguments());
                self.stats.ticks += 30;
                if terms.into_iter().any(|term| has_instance(term, left, &mut self.bindings)) {
                    self.states[other] = State::Retired;
                    returning.push(other);
                }
            }
        }
        returning.into_iter().for_each(|other| self.enqueue(self.steps[other].clone()));
    }
}

fn has_instance(term: &Term, pattern: &Term, bindings: &mut Bindings) -> bool {
    bindings.undo_to(0);
    bindings.match_onto(pattern, term)
        || term.arguments().iter().any(|argument| has_instance(argument, pattern, bindings))
}
