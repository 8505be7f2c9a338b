//! The literals that some symmetries take one literal to, and by which product of them.

use rustc_hash::FxHashMap;
use satderby_core::{Clock, Lit};

use crate::permutation::Permutation;

/// The ticks of looking up an image and whether it is new.
const IMAGE_COST: usize = 4;

/// A Schreier tree.
pub(crate) struct Orbit {
    /// The leader first.
    points: Vec<Lit>,
    /// For a point: the one that it was reached from, and the position of the generator that did it.
    edges: FxHashMap<Lit, (Lit, usize)>,
    /// So many generators have been applied to all points.
    applied: usize,
}

impl Orbit {
    pub(crate) fn new(leader: Lit) -> Self {
        Self { points: vec![leader], edges: FxHashMap::default(), applied: 0 }
    }

    pub(crate) fn leader(&self) -> Lit {
        self.points[0]
    }

    /// The points besides the leader.
    pub(crate) fn others(&self) -> &[Lit] {
        &self.points[1..]
    }

    pub(crate) fn contains(&self, lit: Lit) -> bool {
        lit == self.leader() || self.edges.contains_key(&lit)
    }

    /// Closes the orbit under `generators`, which start with those of the last call.
    pub(crate) async fn close(&mut self, generators: &[Permutation], clock: &Clock) {
        let old_points = self.points.len();
        let mut next = 0;
        while let Some(&point) = self.points.get(next) {
            let first = if next < old_points { self.applied } else { 0 };
            for (position, generator) in generators.iter().enumerate().skip(first) {
                let image = generator.image(point);
                if !self.contains(image) {
                    self.edges.insert(image, (point, position));
                    self.points.push(image);
                }
            }
            next += 1;
            clock.tick(IMAGE_COST * (generators.len() - first)).await;
        }
        self.applied = generators.len();
    }

    /// The position of the generator that reached `point`, which is not the leader.
    pub(crate) fn last_generator(&self, point: Lit) -> usize {
        self.edges[&point].1
    }

    /// A symmetry that takes the leader to `point`.
    pub(crate) fn transversal(&self, mut point: Lit, generators: &[Permutation]) -> Permutation {
        let mut rest = Permutation::default();
        while let Some(&(parent, position)) = self.edges.get(&point) {
            rest = generators[position].then(&rest);
            point = parent;
        }
        rest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_point_has_a_symmetry_that_takes_the_leader_there() {
        let lit = Lit::from_dimacs;
        let cycle = |[a, b, c]: [i32; 3]| {
            Permutation::new([(a, b), (b, c), (c, a)].map(|(a, b)| (lit(a), lit(b))).into_iter())
        };
        let generators = [cycle([3, 4, -5]), cycle([6, 7, 8]), cycle([1, 2, 3])];
        let (mut orbit, clock) = (Orbit::new(lit(1)), Clock::default());
        for known in 1..=3 {
            clock.complete(orbit.close(&generators[..known], &clock));
        }
        assert_eq!(orbit.others(), [2, 3, 4, -5].map(lit));
        for &point in orbit.others() {
            assert_eq!(orbit.transversal(point, &generators).image(lit(1)), point);
        }
    }
}
