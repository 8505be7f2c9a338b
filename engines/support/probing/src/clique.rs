//! A large clique, by local search with plateau moves (Pullan and Hoos, 2006).

use satderby_core::{Clock, Rng};

/// The moves for each vertex of the graph. The ticks for all of them are limited too, by the edges: a
/// sparse graph has its largest clique in plain sight.
const MOVES_PER_VERTEX: usize = 30;
const TICKS_PER_EDGE: usize = 200;
const MAX_TICKS: usize = 10_000_000;
/// A vertex that has left stays out for at least this many moves, and at most twice as many.
const TENURE: usize = 7;
/// After so many moves without a larger clique, a random vertex is forced in.
const PATIENCE: usize = 50;

/// Whether two vertices are adjacent, by row and column. No vertex is adjacent to itself.
pub(crate) type Matrix = Vec<Vec<bool>>;

struct Walk<'a> {
    graph: &'a Matrix,
    members: Vec<usize>,
    /// By vertex: the members that it is not adjacent to. A member counts itself.
    missing: Vec<u32>,
    /// By vertex: the move from which it may enter. Never, for a member.
    barred_until: Vec<usize>,
}

impl Walk<'_> {
    /// Adds `vertex`, and drops the members that are not adjacent to it.
    fn enter(&mut self, vertex: usize, barred_until: usize) {
        let row = &self.graph[vertex];
        for dropped in self.members.extract_if(.., |member| !row[*member]) {
            self.barred_until[dropped] = barred_until;
            for (missing, &is_adjacent) in self.missing.iter_mut().zip(&self.graph[dropped]) {
                *missing -= u32::from(!is_adjacent);
            }
        }
        self.members.push(vertex);
        self.barred_until[vertex] = usize::MAX;
        for (missing, &is_adjacent) in self.missing.iter_mut().zip(row) {
            *missing += u32::from(!is_adjacent);
        }
    }

    /// A vertex that may enter now and drops the fewest, if that is at most one.
    fn best_move(&self, now: usize, rng: &mut Rng) -> Option<usize> {
        let first = rng.below(self.graph.len());
        let in_turn = (first..self.graph.len()).chain(0..first);
        let allowed = in_turn.filter(|&vertex| self.barred_until[vertex] <= now);
        allowed.min_by_key(|&vertex| self.missing[vertex]).filter(|&best| self.missing[best] <= 1)
    }
}

/// The largest clique that the walk meets.
pub(crate) async fn large_clique(graph: &Matrix, clock: &Clock) -> Vec<usize> {
    let size = graph.len();
    let mut rng = Rng::new(0);
    let mut walk =
        Walk { graph, members: Vec::new(), missing: vec![0; size], barred_until: vec![0; size] };
    let mut best = Vec::new();
    let mut stale = 0;
    let degrees = graph.iter().map(|row| row.iter().filter(|&&is_adjacent| is_adjacent).count());
    let (ends, highest) =
        degrees.fold((0, 0), |(sum, max), degree| (sum + degree, max.max(degree)));
    let ticks = (TICKS_PER_EDGE * ends / 2).min(MAX_TICKS);
    for now in 0..(MOVES_PER_VERTEX * size).min(ticks / size.max(1)) {
        stale += 1;
        let chosen = walk.best_move(now, &mut rng).filter(|_| stale % PATIENCE != 0);
        let vertex = chosen.unwrap_or_else(|| rng.below(size));
        if !walk.members.contains(&vertex) {
            walk.enter(vertex, now + TENURE + rng.below(TENURE));
        }
        if walk.members.len() > best.len() {
            best.clone_from(&walk.members);
            stale = 0;
        }
        if best.len() > highest {
            break;
        }
        clock.tick(size).await;
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_planted_clique_is_found() {
        let mut rng = Rng::new(1);
        let mut graph = vec![vec![false; 150]; 150];
        for (a, b) in (0..150).flat_map(|a| (0..a).map(move |b| (a, b))) {
            graph[a][b] = (a % 10 == 0 && b % 10 == 0) || rng.chance(0.4);
            graph[b][a] = graph[a][b];
        }
        let clock = Clock::default();
        let mut clique = clock.complete(large_clique(&graph, &clock));
        clique.sort_unstable();
        assert_eq!(clique, (0..150).step_by(10).collect::<Vec<_>>());
    }
}
