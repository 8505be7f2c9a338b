//! Hall's condition on a network, by matching.
//!
//! A variable with a literal in each of two constraints is an *edge*: whichever value it has, it takes
//! a place in one of them. Augmenting paths give each edge a place. If one finds none, the constraints
//! that it reached have more edges among them than places.

use rustc_hash::FxHashMap;
use satderby_core::{AtMost, Clock, Lit};

pub(crate) enum Finding {
    /// Constraints whose sum no assignment meets.
    Violated(Vec<AtMost>),
    /// Connected sets of constraints with just as many edges as places.
    Tight(Vec<Vec<AtMost>>),
}

struct Matching<'a> {
    network: &'a [AtMost],
    /// By constraint: the other end of each edge that has its place here.
    placed: Vec<Vec<usize>>,
    /// By constraint: the search that last reached it, and from where.
    visits: Vec<(usize, Option<usize>)>,
    searches: usize,
}

/// `None` if the clock reaches `deadline` first.
pub(crate) async fn examine(network: &[AtMost], deadline: u64, clock: &Clock) -> Option<Finding> {
    let mut matching = Matching {
        network,
        placed: vec![Vec::new(); network.len()],
        visits: vec![(0, None); network.len()],
        searches: 0,
    };
    let mut owners: FxHashMap<Lit, usize> = FxHashMap::default();
    for (index, constraint) in network.iter().enumerate() {
        for &lit in &constraint.lits {
            let earlier = owners.insert(lit, index);
            assert!(earlier.is_none(), "no literal is twice in a network");
            if let Some(&other) = owners.get(&!lit)
                && let Err(reached) = matching.place([other, index], clock)
            {
                return Some(Finding::Violated(matching.constraints(reached)));
            }
            clock.tick(8).await;
        }
        if clock.now() > deadline {
            return None;
        }
    }
    Some(Finding::Tight(matching.tight_sets()))
}

impl Matching<'_> {
    fn has_room(&self, constraint: usize) -> bool {
        self.placed[constraint].len() < self.network[constraint].bound
    }

    fn constraints(&self, mut indices: Vec<usize>) -> Vec<AtMost> {
        indices.sort_unstable();
        indices.into_iter().map(|index| self.network[index].clone()).collect()
    }

    /// Finds a place for the edge between `ends`, moving others if need be. The error is the
    /// constraints that it could have gone to, all of them full.
    fn place(&mut self, ends: [usize; 2], clock: &Clock) -> Result<(), Vec<usize>> {
        self.searches += 1;
        for end in ends {
            self.visits[end] = (self.searches, None);
        }
        let mut reached = ends.to_vec();
        let mut next = 0;
        let mut vacant = ends.into_iter().find(|&end| self.has_room(end));
        while vacant.is_none() {
            let Some(&from) = reached.get(next) else { return Err(reached) };
            next += 1;
            clock.spend(2 + self.placed[from].len());
            for &to in &self.placed[from] {
                if self.visits[to].0 != self.searches {
                    self.visits[to] = (self.searches, Some(from));
                    reached.push(to);
                    vacant = vacant.or(Some(to).filter(|&to| self.has_room(to)));
                }
            }
        }
        let mut to = vacant.expect("the loop has ended");
        while let Some(from) = self.visits[to].1 {
            let position = self.placed[from].iter().position(|&end| end == to);
            self.placed[from].swap_remove(position.expect("the search came that way"));
            self.placed[to].push(from);
            to = from;
        }
        self.placed[to].push(if to == ends[0] { ends[1] } else { ends[0] });
        Ok(())
    }

    /// The constraints from which no edge could be moved towards room, by connected component.
    fn tight_sets(&self) -> Vec<Vec<AtMost>> {
        let size = self.network.len();
        // By constraint: where the edges lie that could be moved to it.
        let mut sources = vec![Vec::new(); size];
        for (from, ends) in self.placed.iter().enumerate() {
            for &to in ends {
                sources[to].push(from);
            }
        }
        let mut is_reached = vec![false; size];
        let mut flood = |mut reached: Vec<usize>, is_both_ways: bool| {
            reached.retain(|&at| !std::mem::replace(&mut is_reached[at], true));
            let mut next = 0;
            while let Some(&at) = reached.get(next) {
                next += 1;
                let neighbours =
                    sources[at].iter().chain(self.placed[at].iter().filter(|_| is_both_ways));
                reached.extend(
                    neighbours.filter(|&&to| !std::mem::replace(&mut is_reached[to], true)),
                );
            }
            reached
        };
        flood((0..size).filter(|&at| self.has_room(at)).collect(), false);
        let sets = (0..size).map(|start| flood(vec![start], true));
        sets.filter(|set| !set.is_empty()).map(|set| self.constraints(set)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sizes of the violated set, or of the tight ones, for pigeons with these holes to go to.
    fn sizes(pigeons: &[&[i32]]) -> Result<Vec<usize>, usize> {
        let sits = |pigeon: usize, hole: i32| Lit::from_dimacs(10 * pigeon as i32 + hole);
        let mut network = vec![AtMost { lits: Vec::new(), bound: 1 }; 6];
        for (pigeon, holes) in pigeons.iter().enumerate() {
            for &hole in *holes {
                network[hole as usize].lits.push(sits(pigeon, hole));
            }
            let lits = holes.iter().map(|&hole| !sits(pigeon, hole)).collect();
            network.push(AtMost { lits, bound: holes.len() - 1 });
        }
        let clock = Clock::default();
        match clock.complete(examine(&network, u64::MAX, &clock)).unwrap() {
            Finding::Violated(set) => Err(set.len()),
            Finding::Tight(sets) => Ok(sets.iter().map(Vec::len).collect()),
        }
    }

    #[test]
    fn the_set_has_only_the_pigeons_and_holes_that_are_short() {
        assert_eq!(sizes(&[&[1, 2], &[2, 3, 4]]), Ok(vec![]));
        assert_eq!(sizes(&[&[1, 2], &[2, 3, 4], &[1, 2]]), Ok(vec![4]));
        assert_eq!(sizes(&[&[1, 2], &[2, 3, 4], &[1, 2], &[1, 2]]), Err(5));
    }
}
