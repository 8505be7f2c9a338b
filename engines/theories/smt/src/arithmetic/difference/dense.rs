//! Difference logic with a table of all distances, which each edge brings up to date (Nieuwenhuis and
//! Oliveras, 2005). So every atom that the edges decide is propagated.

use satderby_core::{Groups, Lit};

use super::graph::{Edge, Graph, NONE, TICKS_PER_EDGE};
use crate::arithmetic::bound::{Atoms, Multiples};
use crate::number::Int;

/// A distance of no path. Sums of three distances do not overflow.
const FAR: i64 = i64::MAX / 4;

/// That an edge shortened the distance of a cell, which is a pair of nodes.
#[derive(Clone, Copy)]
struct Change {
    cell: u32,
    /// Its place among the edges that are set.
    edge: u32,
    /// The distance before, and the change that had made it.
    distance: i64,
    previous: u32,
}

pub(super) struct Dense {
    nodes: usize,
    /// By cell: the edges of all literals, the heaviest first.
    candidates: Groups<Edge>,
    /// By cell.
    distances: Vec<i64>,
    last_change: Vec<u32>,
    changes: Vec<Change>,
    /// The edges that are set, each with the number of changes before it.
    edges: Vec<(Edge, usize)>,
    /// By variable of the search: how many edges there were when it was implied.
    implied_at: Vec<u32>,
    /// Scratch space: the nodes that a new edge brings closer, with their distances from its start.
    targets: Vec<(u32, i64)>,
    pub(super) ticks: u64,
}

impl Dense {
    /// `None` if a weight is too large.
    pub(super) fn new(graph: &Graph) -> Option<Self> {
        let nodes = graph.nodes;
        let mut both: Vec<Edge> = graph.edges().collect();
        // The negation of the lightest edge is the heaviest.
        if both.iter().any(|edge| edge.weight >= FAR / 4 / nodes as i64) {
            return None;
        }
        both.sort_by_key(|edge| std::cmp::Reverse(edge.weight));
        let by_cell =
            both.iter().map(|edge| (edge.from as usize * nodes + edge.to as usize, *edge));
        let mut distances = vec![FAR; nodes * nodes];
        distances.iter_mut().step_by(nodes + 1).for_each(|own| *own = 0);
        Some(Self {
            nodes,
            candidates: Groups::new(nodes * nodes, by_cell),
            distances,
            last_change: vec![NONE; nodes * nodes],
            changes: Vec::new(),
            edges: Vec::new(),
            implied_at: vec![0; graph.variables()],
            targets: Vec::new(),
            ticks: (nodes * nodes) as u64 + TICKS_PER_EDGE * both.len() as u64,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        2 * size_of_val(&self.distances[..]) + self.changes.capacity() * size_of::<Change>()
    }

    #[inline]
    fn cell(&self, from: u32, to: u32) -> usize {
        from as usize * self.nodes + to as usize
    }

    /// Sets `edge`, and adds what follows to `implied`. The error is a negative cycle.
    pub(super) fn assert(
        &mut self,
        atoms: &Atoms,
        edge: Edge,
        implied: &mut Vec<Lit>,
    ) -> Result<(), Multiples> {
        self.ticks += 2;
        let Edge { from, to, weight, .. } = edge;
        if self.distances[self.cell(from, to)] <= weight {
            return Ok(());
        } else if self.distances[self.cell(to, from)] + weight < 0 {
            return Err(self.cycle(edge, self.edges.len() as u32));
        }
        let number = self.edges.len() as u32;
        self.edges.push((edge, self.changes.len()));
        let row = |node: u32| &self.distances[node as usize * self.nodes..][..self.nodes];
        self.targets.clear();
        for (target, (&onward, &old)) in (0..).zip(row(to).iter().zip(row(from))) {
            if onward < FAR && weight + onward < old {
                self.targets.push((target, weight + onward));
            }
        }
        self.ticks += self.nodes as u64 / 2;
        for start in (0..self.nodes * self.nodes).step_by(self.nodes) {
            let approach = self.distances[start + from as usize];
            if approach == FAR || approach + weight >= self.distances[start + to as usize] {
                continue;
            }
            self.ticks += 2 + self.targets.len() as u64 / 2;
            for &(target, onward) in &self.targets {
                let (cell, new) = (start + target as usize, approach + onward);
                let distance = self.distances[cell];
                if new >= distance {
                    continue;
                }
                self.ticks += 2;
                self.distances[cell] = new;
                let previous =
                    std::mem::replace(&mut self.last_change[cell], self.changes.len() as u32);
                self.changes.push(Change { cell: cell as u32, edge: number, distance, previous });
                for candidate in self.candidates.get(cell).iter().take_while(|it| it.weight >= new)
                {
                    if candidate.weight < distance && atoms.is_open(candidate.lit) {
                        self.implied_at[candidate.lit.var().index()] = number + 1;
                        implied.push(candidate.lit);
                    }
                }
            }
        }
        Ok(())
    }

    /// The bounds that implied the negation of `denied`, and last that of `denied`.
    pub(super) fn explain(&mut self, denied: Edge) -> Multiples {
        self.cycle(denied, self.implied_at[denied.lit.var().index()])
    }

    /// A path back from the end of `closing` over the first `edges` edges, and then `closing`, which
    /// makes it negative.
    fn cycle(&mut self, closing: Edge, edges: u32) -> Multiples {
        let mut lits = Multiples::new();
        // The earliest path that is short enough has the literals of the lowest levels.
        let mut change = self.change_before(closing.to, closing.from, edges);
        while change.distance + closing.weight < 0 {
            change = self.changes[change.previous as usize];
        }
        let mut open = vec![(closing.to, closing.from, change.edge + 1)];
        while let Some((from, to, edges)) = open.pop() {
            if from != to {
                let number = self.change_before(from, to, edges).edge;
                let edge = self.edges[number as usize].0;
                lits.push((edge.lit, Int::ONE));
                open.extend([(from, edge.from, number), (edge.to, to, number)]);
            }
        }
        self.ticks += 10 * lits.len() as u64;
        lits.push((closing.lit, Int::ONE));
        lits
    }

    /// The last change that one of the first `edges` edges made to a distance.
    #[inline]
    fn change_before(&self, from: u32, to: u32, edges: u32) -> Change {
        let mut change = self.changes[self.last_change[self.cell(from, to)] as usize];
        while change.edge >= edges {
            change = self.changes[change.previous as usize];
        }
        change
    }

    pub(super) fn mark(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        let Some(&(_, first)) = self.edges.get(mark) else { return };
        self.ticks += (self.changes.len() - first) as u64;
        for Change { cell, distance, previous, .. } in self.changes.drain(first..).rev() {
            (self.distances[cell as usize], self.last_change[cell as usize]) = (distance, previous);
        }
        self.edges.truncate(mark);
    }

    /// The distance of `node` from one that reaches all at no cost.
    pub(super) fn height(&self, node: u32) -> i64 {
        let column = self.distances[node as usize..].iter().step_by(self.nodes);
        *column.min().expect("a node reaches itself")
    }
}
