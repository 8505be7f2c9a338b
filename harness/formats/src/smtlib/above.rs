//! Which terms have certain others inside.

use rustc_hash::FxHashSet;
use satderby_core::smt::{TermId, Terms};

/// Some terms, the *sources*, and all that have one of them as a subterm. Each term is read once.
pub(super) struct Above {
    /// The position of the first term that can be a source.
    start: usize,
    /// By term, from there on.
    is_member: Vec<bool>,
}

impl Above {
    /// For sources that are not among `terms` yet.
    pub(super) fn after(terms: &Terms) -> Self {
        Self { start: terms.ids().len(), is_member: Vec::new() }
    }

    /// Reads the terms that are new.
    pub(super) fn catch_up(&mut self, terms: &Terms, is_source: impl Fn(TermId) -> bool) {
        let count = terms.ids().len() - self.start - self.is_member.len();
        let new: Vec<TermId> = terms.ids().rev().take(count).collect();
        for id in new.into_iter().rev() {
            let is_member = is_source(id) || terms.get(id).args.iter().any(|&arg| self.has(arg));
            self.is_member.push(is_member);
        }
    }

    /// For a term that has been read.
    pub(super) fn has(&self, id: TermId) -> bool {
        id.index().checked_sub(self.start).is_some_and(|position| self.is_member[position])
    }

    /// Its members among the subterms of `root`, arguments first.
    pub(super) fn within(&self, terms: &Terms, root: TermId) -> Vec<TermId> {
        let mut seen = FxHashSet::default();
        terms.new_subterms(&[root], |id| self.has(id) && seen.insert(id))
    }
}
