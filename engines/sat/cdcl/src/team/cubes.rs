//! The cubes into which some members of a team divide the search, in outer variables.
//!
//! Each is refuted by a few of its literals, whose denial the proof has for good. Those of two
//! siblings resolve to their parent's, and that of the root is the empty clause.

use satderby_core::{Lit, Proof, denial, resolvent};

pub(super) type CubeId = usize;
/// The cube without literals.
pub(super) const ROOT: CubeId = 0;

struct Cube {
    lits: Vec<Lit>,
    /// Its parent and its sibling.
    kin: Option<(CubeId, CubeId)>,
    failed: Option<Vec<Lit>>,
}

pub(super) struct Cubes {
    all: Vec<Cube>,
    /// The leaves that no member has taken.
    waiting: Vec<CubeId>,
}

impl Default for Cubes {
    fn default() -> Self {
        Self { all: vec![Cube { lits: Vec::new(), kin: None, failed: None }], waiting: vec![ROOT] }
    }
}

impl Cubes {
    pub(super) fn lits(&self, id: CubeId) -> &[Lit] {
        &self.all[id].lits
    }

    #[cfg(test)]
    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    fn ancestry(&self, id: CubeId) -> impl Iterator<Item = CubeId> {
        std::iter::successors(Some(id), |&id| Some(self.all[id].kin?.0))
    }

    pub(super) fn is_refuted(&self, id: CubeId) -> bool {
        self.ancestry(id).any(|id| self.all[id].failed.is_some())
    }

    pub(super) fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// The waiting cube that starts most like `last`, for which the member's clauses suit best.
    pub(super) fn take(&mut self, last: CubeId) -> Option<CubeId> {
        let likeness = |position: &usize| {
            let pairs = self.lits(self.waiting[*position]).iter().zip(self.lits(last));
            pairs.take_while(|(a, b)| a == b).count()
        };
        let best = (0..self.waiting.len()).rev().max_by_key(likeness)?;
        Some(self.waiting.remove(best))
    }

    /// Returns the side of `lit`. The other waits. There is none if the cube has that variable.
    pub(super) fn split(&mut self, id: CubeId, lit: Lit) -> Option<CubeId> {
        if self.lits(id).iter().any(|other| other.var() == lit.var()) {
            return None;
        }
        let (own, other) = (self.all.len(), self.all.len() + 1);
        for (lit, sibling) in [(lit, other), (!lit, own)] {
            let lits = [self.lits(id), &[lit]].concat();
            self.all.push(Cube { lits, kin: Some((id, sibling)), failed: None });
        }
        self.waiting.extend((!self.is_refuted(id)).then_some(other));
        Some(own)
    }

    /// Notes that `failed`, which are literals of a cube, have no model. Returns the literals that this
    /// shows of the highest cube.
    pub(super) fn refute(
        &mut self,
        mut id: CubeId,
        mut failed: Vec<Lit>,
        proof: &mut Proof,
    ) -> Vec<Lit> {
        while let (Some((parent, sibling)), Some(&last)) = (self.all[id].kin, self.lits(id).last())
        {
            if failed.contains(&last) {
                let Some(other) = &self.all[sibling].failed else { break };
                failed = resolvent(&failed, other, last.var());
                if !failed.is_empty() {
                    proof.add(&denial(&failed));
                }
            }
            id = parent;
        }
        proof.publish();
        self.all[id].failed = Some(failed.clone());
        let waiting = std::mem::take(&mut self.waiting);
        self.waiting = waiting.into_iter().filter(|&id| !self.is_refuted(id)).collect();
        failed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refutations_climb_past_the_splits_that_they_do_not_need() {
        let ([a, b, c], proof) = ([1, 2, 3].map(Lit::from_dimacs), &mut Proof::default());
        let mut cubes = Cubes::default();
        let root = cubes.take(ROOT).unwrap();
        let deepest = [a, b, c].into_iter().fold(root, |id, lit| cubes.split(id, lit).unwrap());
        assert_eq!(cubes.refute(deepest, vec![a, c], proof), [a, c]);
        let sibling = cubes.take(deepest).unwrap();
        assert_eq!(cubes.lits(sibling), [a, b, !c]);
        assert_eq!(cubes.refute(sibling, vec![!c], proof), [a]);
        let last = cubes.take(sibling).unwrap();
        assert_eq!((cubes.lits(last), cubes.has_waiting()), (&[!a][..], false));
        assert_eq!(cubes.refute(last, vec![!a], proof), []);
    }
}
