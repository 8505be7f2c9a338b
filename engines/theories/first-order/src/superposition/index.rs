//! A fingerprint index: terms filed by what they have at a few fixed positions (Schulz, 2012).
//! A query returns every term that could fit, and few others.

use satderby_core::fol::{Symbol, Term};

const POSITIONS: [&[usize]; 9] =
    [&[], &[0], &[1], &[2], &[0, 0], &[1, 0], &[3], &[0, 1], &[0, 0, 0]];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Feature {
    Symbol(Symbol),
    Variable,
    /// The position is within what a variable may become.
    BelowVariable,
    Absent,
}

impl Feature {
    fn at(term: &Term, position: &[usize]) -> Self {
        match (term, position.split_first()) {
            (Term::Var(_), None) => Self::Variable,
            (Term::Var(_), Some(_)) => Self::BelowVariable,
            (Term::App(symbol, _), None) => Self::Symbol(*symbol),
            (Term::App(_, arguments), Some((&index, rest))) => {
                arguments.get(index).map_or(Self::Absent, |argument| Self::at(argument, rest))
            }
        }
    }

    /// Whether a substitution can turn this into `other`.
    fn can_become(self, other: Self) -> bool {
        self == other
            || self == Self::BelowVariable
            || matches!((self, other), (Self::Variable, Self::Symbol(_)))
    }
}

/// How the terms wanted relate to the query.
#[derive(Clone, Copy)]
pub(super) enum Relation {
    Unifiable,
    MoreGeneral,
    Instance,
}

pub(super) struct Index<T> {
    children: Vec<(Feature, Index<T>)>,
    items: Vec<T>,
}

impl<T> Default for Index<T> {
    fn default() -> Self {
        Self { children: Vec::new(), items: Vec::new() }
    }
}

impl<T: Clone> Index<T> {
    pub(super) fn insert(&mut self, term: &Term, item: T) {
        let leaf = POSITIONS.iter().fold(self, |node, position| {
            let feature = Feature::at(term, position);
            let at = node
                .children
                .iter()
                .position(|(other, _)| *other == feature)
                .unwrap_or(node.children.len());
            if at == node.children.len() {
                node.children.push((feature, Self::default()));
            }
            &mut node.children[at].1
        });
        leaf.items.push(item);
    }

    /// Appends the candidates to `found`.
    pub(super) fn find(&self, term: &Term, relation: Relation, found: &mut Vec<T>) {
        self.descend(&POSITIONS.map(|position| Feature::at(term, position)), relation, found);
    }

    fn descend(&self, query: &[Feature], relation: Relation, found: &mut Vec<T>) {
        let Some((&wanted, rest)) = query.split_first() else {
            return found.extend_from_slice(&self.items);
        };
        let fits = |stored: Feature| match relation {
            Relation::Unifiable => stored.can_become(wanted) || wanted.can_become(stored),
            Relation::MoreGeneral => stored.can_become(wanted),
            Relation::Instance => wanted.can_become(stored),
        };
        for (_, child) in self.children.iter().filter(|(stored, _)| fits(*stored)) {
            child.descend(rest, relation, found);
        }
    }
}
