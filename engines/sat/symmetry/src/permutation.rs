//! Permutations of literals that commute with negation.

use satderby_core::{Lit, Var, distinct};

/// The variables that it moves, in order, each with the image of its positive literal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Permutation(Vec<(Var, Lit)>);

impl Permutation {
    /// From literals and their images, of which those that stay or repeat are dropped.
    pub(crate) fn new(pairs: impl Iterator<Item = (Lit, Lit)>) -> Self {
        let by_variable = |(from, to): (Lit, Lit)| (from.var(), from.replaced_by(to));
        Self(distinct(pairs.filter(|(from, to)| from != to).map(by_variable)))
    }

    pub(crate) fn moves(&self) -> &[(Var, Lit)] {
        &self.0
    }

    /// The positive literals that it moves, with their images.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Lit, Lit)> {
        self.0.iter().map(|&(var, image)| (var.lit(true), image))
    }

    #[inline]
    pub(crate) fn image(&self, lit: Lit) -> Lit {
        match self.0.binary_search_by_key(&lit.var(), |&(var, _)| var) {
            Ok(position) => lit.replaced_by(self.0[position].1),
            Err(_) => lit,
        }
    }

    /// First this, and then `next`.
    pub(crate) fn then(&self, next: &Self) -> Self {
        let moved = self.pairs().chain(next.pairs()).map(|(lit, _)| lit);
        Self::new(moved.map(|lit| (lit, next.image(self.image(lit)))))
    }

    /// What this does, with all literals renamed by `renaming`.
    pub(crate) fn conjugate(&self, renaming: &Self) -> Self {
        Self::new(self.pairs().map(|(from, to)| (renaming.image(from), renaming.image(to))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn swap(a: i32, b: i32) -> Permutation {
        let [a, b] = [a, b].map(Lit::from_dimacs);
        Permutation::new([(a, b), (b, a)].into_iter())
    }

    #[test]
    fn products_and_conjugates_keep_signs() {
        assert_eq!(swap(1, -2).then(&swap(2, 3)).image(Lit::from_dimacs(-1)), Lit::from_dimacs(3));
        assert_eq!(swap(1, -2).then(&swap(-1, 2)), Permutation::default());
        assert_eq!(swap(1, 3).conjugate(&swap(1, -2)), swap(-2, 3));
    }
}
