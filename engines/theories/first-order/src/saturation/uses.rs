//! The record of what has simplified a clause.

use satderby_core::Lit;

use super::store::{ClauseId, Origin, Store};
use super::terms::Literal;
use super::unify::Matcher;

#[derive(Default)]
pub(super) struct Uses {
    /// Each clause that was used, and a value for each of its variables.
    words: Vec<u32>,
    /// Those of all these clauses.
    pub(super) assertions: Vec<Lit>,
}

impl Uses {
    pub(super) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.assertions.clear();
    }

    pub(super) fn add(&mut self, store: &Store, clause: ClauseId, matcher: &Matcher) {
        self.words.push(clause);
        self.words.extend((0..store[clause].variables as usize).map(|at| matcher.value(at).0));
        self.assertions.extend(store.assertions(clause));
    }

    /// Stores `literals` as what these clauses have made of `parent`.
    pub(super) fn conclude(
        &mut self,
        store: &mut Store,
        parent: ClauseId,
        literals: &[Literal],
    ) -> ClauseId {
        self.assertions.extend(store.assertions(parent));
        self.assertions.sort_unstable();
        self.assertions.dedup();
        let origin = Origin::Simplified(parent, store.add_words(&self.words));
        store.add(store[parent].successor(origin), literals, &self.assertions)
    }

    /// The clauses and values in the words of an [`Origin::Simplified`].
    pub(super) fn read<'a>(
        store: &'a Store,
        mut words: &'a [u32],
    ) -> impl Iterator<Item = (ClauseId, &'a [u32])> {
        std::iter::from_fn(move || {
            let (&clause, rest) = words.split_first()?;
            let values;
            (values, words) = rest.split_at(store[clause].variables as usize);
            Some((clause, values))
        })
    }
}
