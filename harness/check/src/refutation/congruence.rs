//! What equations between ground terms imply.

use rustc_hash::FxHashMap;
use satderby_core::fol::EQUALITY;

use super::terms::{Id, Terms};

/// The classes of some terms and atoms under congruence.
pub(super) struct Classes {
    /// In rising order; the rest goes by places in it.
    members: Vec<Id>,
    leaders: Vec<usize>,
    pub(super) work: usize,
}

impl Classes {
    /// Those of the parts of `atoms`, if each of `equations` among them holds.
    pub(super) fn new(
        terms: &Terms,
        atoms: &[Id],
        equations: impl Iterator<Item = [Id; 2]>,
    ) -> Self {
        let members = terms.closure(atoms.iter().copied());
        let mut classes =
            Self { leaders: (0..members.len()).collect(), work: 20 * members.len(), members };
        // By class: the terms that have an argument in it.
        let mut users = vec![Vec::new(); classes.members.len()];
        for &id in &classes.members {
            for &argument in terms.parts(id).map_or(&[][..], |(_, arguments)| arguments) {
                users[classes.of(argument)].push(id);
            }
        }
        let (mut equal, mut changed): (Vec<[Id; 2]>, _) =
            (equations.collect(), classes.members.clone());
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
                if symbol == EQUALITY {
                    arguments.sort_unstable();
                }
                classes.work += 15 + 4 * arguments.len();
                equal.push([*by_signature.entry((symbol, arguments)).or_insert(id), id]);
            } else {
                return classes;
            }
        }
    }

    pub(super) fn of(&self, id: Id) -> usize {
        let mut place = self.members.partition_point(|&member| member < id);
        while self.leaders[place] != place {
            place = self.leaders[place];
        }
        place
    }
}
