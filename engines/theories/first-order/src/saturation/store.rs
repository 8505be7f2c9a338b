//! Every clause that has been kept, with just enough of its origin to rebuild a derivation.

use std::ops::{Index, IndexMut};

use satderby_core::Lit;

use super::terms::{Id, Literal};

/// A clause's place in the [`Store`]. Later clauses have higher ones.
pub(super) type ClauseId = u32;

/// A stretch of one of the store's arrays.
#[derive(Clone, Copy, Default)]
pub(super) struct Span(u32, u32);

impl Span {
    pub(super) fn len(self) -> usize {
        (self.1 - self.0) as usize
    }

    fn of<T>(self, array: &[T]) -> &[T] {
        &array[self.0 as usize..self.1 as usize]
    }

    fn append<T: Copy>(array: &mut Vec<T>, items: &[T]) -> Self {
        array.extend_from_slice(items);
        Self((array.len() - items.len()) as u32, array.len() as u32)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    Resolution,
    Superposition,
    Factoring,
    EqualityResolution,
    EqualityFactoring,
}

impl Rule {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Resolution => "resolution",
            Self::Superposition => "superposition",
            Self::Factoring => "factoring",
            Self::EqualityResolution => "equality resolution",
            Self::EqualityFactoring => "equality factoring",
        }
    }

    /// The number of premises.
    pub(super) fn arity(self) -> usize {
        if matches!(self, Self::Resolution | Self::Superposition) { 2 } else { 1 }
    }
}

/// A rule, its premises, and a term of each that it unifies. A single premise stands twice.
#[derive(Clone, Copy)]
pub(super) struct Inference {
    pub(super) rule: Rule,
    pub(super) premises: [ClauseId; 2],
    pub(super) unified: [Id; 2],
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// The clause at this place of the clause form.
    Input(u32),
    /// An equation between a term of the goal and a new constant for it.
    Abbreviation,
    /// With the unifier's renaming, as words.
    Inferred(Inference, Span),
    /// From a clause. The words list each clause used, with a value for each of its variables.
    Simplified(ClauseId, Span),
    /// A frozen clause that is needed again.
    Thawed(ClauseId),
    /// What the name in its assertions stands for.
    Component,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Passive,
    Active,
    /// Redundant as long as some components are asserted.
    Frozen,
    /// Redundant for good.
    Redundant,
    /// Split, thawed as a copy, or left without one of its assertions.
    Gone,
}

#[derive(Clone, Copy)]
pub(super) struct Clause {
    pub(super) literals: Span,
    /// The names of the components that it depends on, in rising order.
    pub(super) assertions: Span,
    pub(super) origin: Origin,
    /// Above the number of each of its variables.
    pub(super) variables: u32,
    /// The longest chain of inferences that leads to it.
    pub(super) depth: u32,
    /// If it is active: how many of its first literals take part in inferences.
    pub(super) eligible: u32,
    /// Whether those are its maximal literals, rather than a selected one.
    pub(super) is_ordered: bool,
    /// The least distance from the goal among the inputs that it comes from.
    pub(super) distance: u32,
    /// Whether other clauses were dropped in its favour, so that it must stay if its premises go.
    pub(super) is_pinned: bool,
    pub(super) state: State,
}

impl Clause {
    /// Without literals or assertions yet.
    pub(super) fn new(origin: Origin, variables: usize, depth: u32, distance: u32) -> Self {
        Self {
            literals: Span::default(),
            assertions: Span::default(),
            origin,
            variables: variables as u32,
            depth,
            eligible: 0,
            is_ordered: false,
            distance,
            is_pinned: false,
            state: State::Passive,
        }
    }

    /// Likewise, for a clause that takes the place of this one.
    pub(super) fn successor(&self, origin: Origin) -> Self {
        Self::new(origin, self.variables as usize, self.depth, self.distance)
    }
}

#[derive(Default)]
pub(super) struct Store {
    clauses: Vec<Clause>,
    literals: Vec<Literal>,
    assertions: Vec<Lit>,
    words: Vec<u32>,
}

impl Store {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Clause>() * self.clauses.len()
            + 4 * (self.literals.len() + self.assertions.len() + self.words.len())
    }

    pub(super) fn next_id(&self) -> ClauseId {
        self.clauses.len() as ClauseId
    }

    pub(super) fn add(
        &mut self,
        clause: Clause,
        literals: &[Literal],
        assertions: &[Lit],
    ) -> ClauseId {
        let literals = Span::append(&mut self.literals, literals);
        let assertions = Span::append(&mut self.assertions, assertions);
        self.clauses.push(Clause { literals, assertions, ..clause });
        self.next_id() - 1
    }

    pub(super) fn add_words(&mut self, words: &[u32]) -> Span {
        Span::append(&mut self.words, words)
    }

    pub(super) fn words(&self, span: Span) -> &[u32] {
        span.of(&self.words)
    }

    pub(super) fn literals(&self, id: ClauseId) -> &[Literal] {
        self[id].literals.of(&self.literals)
    }

    pub(super) fn literals_mut(&mut self, id: ClauseId) -> &mut [Literal] {
        let Span(start, end) = self[id].literals;
        &mut self.literals[start as usize..end as usize]
    }

    pub(super) fn assertions(&self, id: ClauseId) -> &[Lit] {
        self[id].assertions.of(&self.assertions)
    }

    pub(super) fn is_active(&self, id: ClauseId) -> bool {
        self[id].state == State::Active
    }

    /// Takes back the last clause, which was inferred and which nothing refers to.
    pub(super) fn take_back(&mut self) {
        if let Some(Clause { literals, assertions, origin, .. }) = self.clauses.pop() {
            self.literals.truncate(literals.0 as usize);
            self.assertions.truncate(assertions.0 as usize);
            if let Origin::Inferred(_, renaming) = origin {
                self.words.truncate(renaming.0 as usize);
            }
        }
    }

    /// Whether a passive clause comes from a premise that has since become redundant, which makes
    /// its inference redundant too.
    pub(super) fn is_orphan(&self, mut id: ClauseId) -> bool {
        loop {
            match self[id].origin {
                _ if self[id].is_pinned => return false,
                Origin::Simplified(parent, _) => id = parent,
                Origin::Inferred(Inference { premises, .. }, _) => {
                    return premises.iter().any(|&premise| self[premise].state == State::Redundant);
                }
                _ => return false,
            }
        }
    }
}

impl Index<ClauseId> for Store {
    type Output = Clause;

    fn index(&self, id: ClauseId) -> &Clause {
        &self.clauses[id as usize]
    }
}

impl IndexMut<ClauseId> for Store {
    fn index_mut(&mut self, id: ClauseId) -> &mut Clause {
        &mut self.clauses[id as usize]
    }
}
