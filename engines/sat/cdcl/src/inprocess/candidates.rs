//! The variables that elimination is yet to try, about cheapest first.
//!
//! They wait in buckets by their number of pairs of clauses. Unlike a heap, that costs nothing when a
//! variable gets dearer, and yields neighbours one after the other, whose clauses are still cached.

use satderby_core::Var;

const ABSENT: u8 = u8::MAX;
/// The place of a variable that has had its turn. No offer is lower.
const TAKEN: u8 = 0;
/// Each doubling of the pairs is divided among 2 to this power buckets.
const FINE_BITS: u32 = 2;

/// It never falls as `pairs` grows.
fn bucket(pairs: usize) -> u8 {
    let shift = (pairs | 1).ilog2().saturating_sub(FINE_BITS);
    (1 + (shift << FINE_BITS) as usize + (pairs >> shift)).min(usize::from(ABSENT) - 1) as u8
}

pub(super) struct Candidates {
    /// An entry counts only if `places` agrees.
    buckets: Vec<Vec<Var>>,
    /// By variable: its bucket.
    places: Vec<u8>,
    /// All buckets below are empty.
    lowest: usize,
}

impl Candidates {
    pub(super) fn new(variables: usize) -> Self {
        Self { buckets: Vec::new(), places: vec![ABSENT; variables], lowest: 0 }
    }

    /// Adds `var`, or moves it forward, unless it has had its turn.
    #[inline]
    pub(super) fn offer(&mut self, var: Var, pairs: usize) {
        let place = bucket(pairs);
        if place < self.places[var.index()] {
            self.places[var.index()] = place;
            let place = usize::from(place);
            if self.buckets.len() <= place {
                self.buckets.resize(place + 1, Vec::new());
            }
            self.buckets[place].push(var);
            self.lowest = self.lowest.min(place);
        }
    }

    /// Takes the cheapest, as `pairs` has them now.
    pub(super) fn pop(&mut self, pairs: impl Fn(Var) -> usize) -> Option<Var> {
        loop {
            let Some(var) = self.buckets.get_mut(self.lowest)?.pop() else {
                self.lowest += 1;
                continue;
            };
            if usize::from(self.places[var.index()]) == self.lowest {
                if usize::from(bucket(pairs(var))) <= self.lowest {
                    self.places[var.index()] = TAKEN;
                    return Some(var);
                }
                self.places[var.index()] = ABSENT;
                self.offer(var, pairs(var));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buckets_grow_with_the_pairs() {
        assert!((0..100_000).all(|pairs| bucket(pairs + 1) - bucket(pairs) <= 1));
        assert!(bucket(usize::MAX) < ABSENT);
    }

    #[test]
    fn each_comes_once_and_by_its_present_cost() {
        let mut candidates = Candidates::new(3);
        for (var, pairs) in [(0, 1), (1, 50), (2, 6), (1, 2)] {
            candidates.offer(Var::new(var), pairs);
        }
        let order: Vec<usize> =
            std::iter::from_fn(|| candidates.pop(|var| [900, 2, 6][var.index()]).map(Var::index))
                .collect();
        assert_eq!(order, [1, 2, 0]);
        candidates.offer(Var::new(1), 0);
        assert_eq!(candidates.pop(|_| 0), None);
    }
}
