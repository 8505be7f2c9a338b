//! Finding the instances that a model falsifies, a step at a time. An atom that no instance has
//! yet is false, so an instance's negative literals must all match atoms that are true.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::Model;
use satderby_core::fol::{Literal, Step, Symbol};

use super::ground::{Ground, Id, UNBOUND};
use crate::clauses::variable_count;

/// One clause adds no more than this in a round, so that a prolific one does not drown the others.
const MAX_PER_CLAUSE: usize = 300;

enum Action {
    /// Match the negative literal at this position with a true atom.
    Match(usize),
    /// Give this variable each value of the universe.
    Enumerate(usize),
    /// Go on only if the positive literal at this position, now ground, is false.
    Refuse(usize),
}

/// The order in which a clause's variables get their values.
pub(super) struct Plan {
    variables: usize,
    actions: Vec<Action>,
}

impl Plan {
    pub(super) fn new(clause: &[Literal], takes_all: bool) -> Self {
        let mut open: Vec<(usize, BTreeSet<u32>)> =
            clause.iter().map(|literal| literal.atom.variables()).enumerate().collect();
        let mut actions = Vec::new();
        if takes_all {
            let variables: BTreeSet<u32> =
                open.drain(..).flat_map(|(_, variables)| variables).collect();
            actions
                .extend(variables.into_iter().map(|variable| Action::Enumerate(variable as usize)));
        }
        // Tests first, then the matches and at last the enumerations that bind the fewest variables.
        let cost = |(position, unbound): &(usize, BTreeSet<u32>)| {
            (!unbound.is_empty() && clause[*position].is_positive, unbound.len())
        };
        while let Some(next) = open
            .last()
            .filter(|last| last.1.is_empty())
            .map(|_| open.len() - 1)
            .or_else(|| (0..open.len()).min_by_key(|&at| cost(&open[at])))
        {
            let (position, unbound) = open.swap_remove(next);
            if clause[position].is_positive {
                actions.extend(
                    unbound
                        .iter()
                        .map(|&variable| Action::Enumerate(variable as usize))
                        .chain([Action::Refuse(position)]),
                );
            } else {
                actions.push(Action::Match(position));
            }
            for variable in unbound.iter() {
                open.iter_mut().for_each(|(_, others)| _ = others.remove(variable));
            }
        }
        Self { variables: variable_count(clause) as usize, actions }
    }
}

/// A partial instance: the next action, which of its choices is next, and the values so far.
type Frame = (usize, usize, Vec<Id>);

#[derive(Default)]
pub(super) struct Join {
    /// The true atoms: all, and by predicate, place and argument; `UNBOUND` lists a whole predicate.
    facts: FxHashSet<Id>,
    index: FxHashMap<(Symbol, usize, Id), Vec<Id>>,
    takes_all: bool,
    /// The clauses started; the stack belongs to the last.
    started: usize,
    stack: Vec<Frame>,
    found_before_clause: usize,
    /// The new instances of this round.
    pub(super) found: usize,
    /// Whether deeper terms could give more.
    pub(super) needs_depth: bool,
}

impl Join {
    pub(super) fn new(ground: &Ground, model: &Model, takes_all: bool, ticks: &mut u64) -> Self {
        let (mut facts, mut index) = (FxHashSet::default(), FxHashMap::<_, Vec<Id>>::default());
        for (&atom, _) in
            ground.atoms.iter().zip(model.literals()).filter(|(_, lit)| lit.is_positive())
        {
            let (symbol, arguments) = ground.parts(atom);
            *ticks += 20 + 20 * arguments.len() as u64;
            facts.insert(atom);
            arguments
                .iter()
                .copied()
                .enumerate()
                .chain([(0, UNBOUND)])
                .for_each(|(place, id)| index.entry((symbol, place, id)).or_default().push(atom));
        }
        *ticks += ground.atoms.len() as u64;
        Self { facts, index, takes_all, ..Self::default() }
    }

    /// The same search from its start.
    pub(super) fn again(self) -> Self {
        Self { started: 0, needs_depth: false, ..self }
    }

    pub(super) fn facts(&self) -> impl Iterator<Item = Id> + Clone {
        self.facts.iter().copied()
    }

    pub(super) fn is_done(&self, plans: &[Plan]) -> bool {
        self.stack.is_empty() && self.started == plans.len()
    }

    /// Tries one choice. Returns a clause's position and values if that completes an instance.
    pub(super) fn step(
        &mut self,
        plans: &[Plan],
        clauses: &[Step],
        ground: &mut Ground,
        ticks: &mut u64,
    ) -> Option<(usize, Vec<Id>)> {
        *ticks += 20;
        if !self.takes_all && self.found - self.found_before_clause >= MAX_PER_CLAUSE {
            self.stack.clear();
            self.found_before_clause = self.found;
            return None;
        }
        let Some((action, choice, mut values)) = self.stack.pop() else {
            self.stack.push((0, 0, vec![UNBOUND; plans[self.started].variables]));
            self.started += 1;
            self.found_before_clause = self.found;
            return None;
        };
        let clause = self.started - 1;
        let atom = |position: usize| &clauses[clause].clause[position].atom;
        let goes_on = match plans[clause].actions.get(action) {
            None if values.iter().any(|&id| id != UNBOUND && ground.is_too_deep(id)) => {
                self.needs_depth = true;
                false
            }
            None => return Some((clause, values)),
            Some(&Action::Refuse(position)) => {
                ground.find(atom(position), &values).is_none_or(|atom| !self.facts.contains(&atom))
            }
            Some(&Action::Enumerate(variable)) => {
                self.needs_depth = true;
                let member = ground.member(choice)?;
                self.stack.push((action, choice + 1, values.clone()));
                values[variable] = member;
                true
            }
            Some(&Action::Match(position)) => {
                let pattern = atom(position);
                *ticks += 8 * pattern.arguments().len() as u64;
                let known =
                    pattern.arguments().iter().enumerate().filter_map(|(place, argument)| {
                        Some((place, ground.find(argument, &values)?))
                    });
                let lists = known
                    .chain([(0, UNBOUND)])
                    .map(|(place, id)| self.index.get(&(pattern.symbol()?, place, id)));
                let candidates = lists.min_by_key(|list| list.map(Vec::len))??;
                let before = values.clone();
                let matched = (choice..candidates.len()).find(|&at| {
                    *ticks += 4;
                    values.copy_from_slice(&before);
                    ground.match_onto(pattern, candidates[at], &mut values)
                })?;
                self.stack.extend((matched + 1 < candidates.len()).then_some((
                    action,
                    matched + 1,
                    before,
                )));
                true
            }
        };
        self.stack.extend(goes_on.then_some((action + 1, 0, values)));
        None
    }
}
