//! Congruence closure: what equations between ground terms imply (Downey, Sethi and Tarjan, 1980).

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

/// Terms that are stored once each, and known by numbers that are above those of their parts.
pub(crate) trait TermGraph {
    type Id: Copy + Ord + Hash;
    type Symbol: Copy + Eq + Hash;

    /// The symbol, if there is one, whose arguments may stand in any order.
    const COMMUTATIVE: Option<Self::Symbol>;

    /// The symbol and the arguments; `None` for a term that congruence does not look into.
    fn parts(&self, id: Self::Id) -> Option<(Self::Symbol, &[Self::Id])>;

    fn arguments(&self, id: Self::Id) -> &[Self::Id] {
        self.parts(id).map_or(&[], |(_, arguments)| arguments)
    }

    /// All parts of `roots`, each once and after its own parts.
    fn closure(&self, roots: impl IntoIterator<Item = Self::Id>) -> Vec<Self::Id> {
        let (mut open, mut found) = (Vec::from_iter(roots), FxHashSet::default());
        while let Some(id) = open.pop() {
            if found.insert(id) {
                open.extend(self.arguments(id));
            }
        }
        let mut found = Vec::from_iter(found);
        found.sort_unstable();
        found
    }
}

/// The classes of some terms under congruence.
pub(crate) struct Classes<Id> {
    /// In rising order; the rest goes by places in it.
    members: Vec<Id>,
    /// A union-find forest.
    leaders: Vec<usize>,
    /// What finding them took, in steps of a few nanoseconds.
    pub(crate) work: usize,
}

impl<Id: Copy + Ord> Classes<Id> {
    /// Those of the parts of `roots`, if the two of each pair in `equal` are equal.
    pub(crate) fn new<G: TermGraph<Id = Id>>(
        terms: &G,
        roots: impl IntoIterator<Item = Id>,
        mut equal: Vec<[Id; 2]>,
    ) -> Self {
        let mut changed = terms.closure(roots);
        let len = changed.len();
        let mut classes =
            Self { members: changed.clone(), leaders: (0..len).collect(), work: 20 * len };
        // By class: the terms that have an argument in it.
        let mut users = vec![Vec::new(); len];
        for &id in &changed {
            for &argument in terms.arguments(id) {
                users[classes.of(argument)].push(id);
            }
        }
        let mut by_signature = FxHashMap::default();
        loop {
            if let Some(pair) = equal.pop() {
                let mut pair = pair.map(|id| classes.of(id));
                pair.sort_unstable_by_key(|&class| users[class].len());
                if let [small, large] = pair
                    && small != large
                {
                    classes.leaders[small] = large;
                    let moved = std::mem::take(&mut users[small]);
                    changed.extend(&moved);
                    users[large].extend(moved);
                }
            } else if let Some(id) = changed.pop() {
                let Some((symbol, arguments)) = terms.parts(id) else { continue };
                let mut arguments: Vec<usize> =
                    arguments.iter().map(|&it| classes.of(it)).collect();
                if G::COMMUTATIVE == Some(symbol) {
                    arguments.sort_unstable();
                }
                classes.work += 15 + 4 * arguments.len();
                equal.push([*by_signature.entry((symbol, arguments)).or_insert(id), id]);
            } else {
                return classes;
            }
        }
    }

    /// The class of a member. Halving the path to it keeps a long chain of equations cheap.
    pub(crate) fn of(&mut self, id: Id) -> usize {
        let mut place = self.members.partition_point(|&member| member < id);
        while self.leaders[place] != place {
            self.leaders[place] = self.leaders[self.leaders[place]];
            place = self.leaders[place];
        }
        place
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Term 0 is a constant, and each further one applies `f` to the one before.
    struct Tower(Vec<usize>);

    impl TermGraph for Tower {
        type Id = usize;
        type Symbol = ();
        const COMMUTATIVE: Option<()> = None;

        fn parts(&self, id: usize) -> Option<((), &[usize])> {
            Some(((), &self.0[id.checked_sub(1)?..id]))
        }
    }

    #[test]
    fn cycles_of_two_lengths_leave_their_greatest_common_divisor() {
        for (short, long, divisor) in [(3, 5, 1), (4, 6, 2), (3, 9, 3)] {
            let mut classes =
                Classes::new(&Tower((0..12).collect()), [12], vec![[0, short], [0, long]]);
            for id in 0..=12 {
                assert_eq!(classes.of(id) == classes.of(0), id % divisor == 0, "{short} {long}");
            }
        }
    }
}
