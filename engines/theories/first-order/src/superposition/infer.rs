//! The generating rules: resolution, factoring, superposition, and equality resolution and factoring.

use satderby_core::fol::{Clause, EQUALITY, Literal, Step, Term};
use satderby_rewriting::{Renaming, positions, replace, subterm};

use super::index::{Index, Relation};
use super::order::{eligible, is_greater};
use super::{Place, Prover, State};
use crate::clauses::{rename, tidy, variable_count};

/// A premise: a clause, by how much its variables are shifted, and its literals so shifted.
#[derive(Clone, Copy)]
struct Parent<'a> {
    id: usize,
    offset: u32,
    literals: &'a [Literal],
}

impl Parent<'_> {
    fn without(&self, position: usize) -> impl Iterator<Item = Literal> {
        self.literals
            .iter()
            .enumerate()
            .filter(move |(at, _)| *at != position)
            .map(|(_, literal)| literal.clone())
    }
}

/// The sides of an equation that are not the smaller; for another literal, all its arguments.
fn open_arguments(literal: &Literal) -> impl Iterator<Item = usize> {
    (0..literal.atom.arguments().len())
        .filter(|&at| literal.sides().is_none_or(|sides| !is_greater(sides[1 - at], sides[at])))
}

fn candidates<T: Clone>(index: &Index<T>, term: &Term) -> Vec<T> {
    let mut found = Vec::new();
    index.find(term, Relation::Unifiable, &mut found);
    found
}

impl Prover {
    /// Files a clause, and draws all inferences between it and the active ones, itself included.
    pub(super) fn activate(&mut self, id: usize) {
        let clause = self.steps[id].clause.clone();
        self.states[id] = State::Active;
        self.active.push(id);
        self.width = self.width.max(variable_count(&clause));
        self.file_for_simplifying(id);
        let offset = self.width;
        let shifted: Clause = clause
            .iter()
            .map(|l| {
                Literal::new(
                    l.is_positive,
                    l.atom.map(&mut |variable| Term::Var(variable + offset)),
                )
            })
            .collect();
        let given = Parent { id, offset, literals: &shifted };
        let (mut sides, mut subterms): (Vec<Place>, Vec<Place>) = (Vec::new(), Vec::new());
        self.stats.ticks += 200 * clause.len() as u64;
        for at in eligible(&clause, self.selection) {
            let literal = &clause[at];
            for argument in open_arguments(literal).filter(|_| self.has_equality) {
                sides.extend(
                    (literal.is_positive && literal.sides().is_some())
                        .then(|| (id, at, vec![argument])),
                );
                subterms.extend(
                    positions(&literal.atom.arguments()[argument])
                        .into_iter()
                        .map(|inner| (id, at, [vec![argument], inner].concat())),
                );
            }
            if literal.sides().is_none() {
                self.indexes.atoms[usize::from(literal.is_positive)]
                    .insert(&literal.atom, (id, at));
                self.resolve(given, at);
            }
            self.factor(given, at);
        }
        let term = |(_, at, position): &Place| subterm(&clause[*at].atom, position);
        for side in sides.iter() {
            self.indexes.sides.insert(term(side), side.clone());
        }
        for place in subterms.iter() {
            self.indexes.subterms.insert(term(place), place.clone());
        }
        for (own, is_source) in
            sides.iter().map(|side| (side, true)).chain(subterms.iter().map(|place| (place, false)))
        {
            for other in candidates(
                if is_source { &self.indexes.subterms } else { &self.indexes.sides },
                term(own),
            ) {
                if self.states[other.0] == State::Active && (is_source || other.0 != id) {
                    let literals = self.steps[other.0].clause.clone();
                    let pair = [
                        (given, own),
                        (Parent { id: other.0, offset: 0, literals: &literals }, &other),
                    ];
                    self.superpose(pair[usize::from(!is_source)], pair[usize::from(is_source)]);
                }
            }
        }
    }

    fn unify(&mut self, a: &Term, b: &Term) -> bool {
        self.stats.ticks += 25;
        self.bindings.undo_to(0);
        self.bindings.unify(a, b)
    }

    /// Adds the clause of `literals` under the current unifier, unless it is a tautology.
    fn conclude(
        &mut self,
        rule: &'static str,
        literals: impl Iterator<Item = Literal>,
        parents: &[Parent<'_>],
    ) -> Option<()> {
        self.stats.propagations += 1;
        self.stats.ticks += 80;
        let literals = literals.map(|literal| {
            Some(Literal::new(literal.is_positive, self.bindings.resolve(&literal.atom)?))
        });
        let mut renaming = Renaming::default();
        let clause = rename(&tidy(literals.collect::<Option<Clause>>()?)?, &mut renaming);
        let mut premises = Vec::new();
        for parent in parents {
            let variables = (0..variable_count(&self.steps[parent.id].clause))
                .map(|variable| Term::Var(variable + parent.offset));
            premises.push((
                parent.id,
                variables
                    .map(|variable| Some(renaming.rename(&self.bindings.resolve(&variable)?)))
                    .collect::<Option<_>>()?,
            ));
        }
        self.enqueue(Step { clause, rule, premises });
        Some(())
    }

    fn resolve(&mut self, given: Parent<'_>, at: usize) {
        let literal = &given.literals[at];
        for (id, other_at) in
            candidates(&self.indexes.atoms[usize::from(!literal.is_positive)], &literal.atom)
        {
            if self.states[id] == State::Active
                && self.unify(&literal.atom, &self.steps[id].clause[other_at].atom.clone())
            {
                let literals = self.steps[id].clause.clone();
                let other = Parent { id, offset: 0, literals: &literals };
                self.conclude(
                    "resolution",
                    given.without(at).chain(other.without(other_at)),
                    &[other, given],
                );
            }
        }
    }

    /// The rules with one premise.
    fn factor(&mut self, given: Parent<'_>, at: usize) {
        let literal = &given.literals[at];
        if let Some([a, b]) = literal.sides().filter(|_| !literal.is_positive)
            && self.unify(a, b)
        {
            self.conclude("equality resolution", given.without(at), &[given]);
        }
        let is_alike = |other: &Literal| {
            literal.is_positive && other.is_positive && other.atom.symbol() == literal.atom.symbol()
        };
        for other in given.without(at).filter(is_alike) {
            let Some((own, others)) = literal.sides().zip(other.sides()) else {
                if self.unify(&literal.atom, &other.atom) {
                    self.conclude("factoring", given.without(at), &[given]);
                }
                continue;
            };
            // From s = t ∨ s = u, with the two s unified: t ≠ u ∨ s = u.
            for (side, other_side) in
                open_arguments(literal).flat_map(|side| [(side, 0), (side, 1)])
            {
                if self.unify(own[side], others[other_side]) {
                    let differ = Literal::new(
                        false,
                        Term::new(
                            EQUALITY,
                            [own[1 - side].clone(), others[1 - other_side].clone()],
                        ),
                    );
                    self.conclude(
                        "equality factoring",
                        given.without(at).chain([differ]),
                        &[given],
                    );
                }
            }
        }
    }

    /// Replaces a subterm of `target` by the other side of an equation of `source`.
    fn superpose(
        &mut self,
        (source, from): (Parent<'_>, &Place),
        (target, into): (Parent<'_>, &Place),
    ) -> Option<()> {
        let (sides, literal) = (source.literals[from.1].atom.arguments(), &target.literals[into.1]);
        let (left, right) = (&sides[from.2[0]], &sides[1 - from.2[0]]);
        self.unify(left, subterm(&literal.atom, &into.2)).then_some(())?;
        self.stats.ticks += 100;
        let mut rises = |from: &Term, to: &Term| {
            Some(is_greater(&self.bindings.resolve(to)?, &self.bindings.resolve(from)?))
        };
        if rises(left, right)?
            || literal
                .sides()
                .map_or(Some(false), |own| rises(own[into.2[0]], own[1 - into.2[0]]))?
        {
            return None;
        }
        let rewritten = Literal::new(literal.is_positive, replace(&literal.atom, &into.2, right));
        self.conclude(
            "superposition",
            source.without(from.1).chain(target.without(into.1)).chain([rewritten]),
            &[source, target],
        )
    }
}
