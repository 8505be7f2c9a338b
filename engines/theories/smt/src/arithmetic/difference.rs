//! Difference logic: bounds on `x − y` are edges of a graph, and can hold unless a cycle is negative.
//!
//! All distances are kept, and brought up to date with each edge (Nieuwenhuis and Oliveras, 2005). So
//! every atom that the edges decide is propagated.
//!
//! Weights are integers. The bounds are multiplied by their common denominator, and by a number
//! above that of the nodes, so that δ is 1 and no path has enough of them to matter otherwise.

use satderby_core::{Groups, Lit};

use super::bound::{Atom, Atoms, Multiples, Unknown};
use crate::number::{Int, Ratio};

/// A distance of no path. Sums of three distances do not overflow.
const FAR: i64 = i64::MAX / 4;
const NONE: u32 = u32::MAX;

/// The bound `to − from ≤ weight`, which `lit` sets.
#[derive(Clone, Copy, Default)]
struct Edge {
    from: u32,
    to: u32,
    weight: i64,
    lit: Lit,
}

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

pub(super) struct Differences {
    /// Node 0 stands for the number 0.
    nodes: usize,
    /// By unknown, for a leaf.
    node_of: Vec<u32>,
    /// What the bounds were multiplied by.
    scale: Int,
    /// By literal, and by cell.
    edge_of: Vec<Edge>,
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

impl Differences {
    /// `None` if an atom is no difference, there are over `max_nodes` nodes, or a weight is too large.
    pub(super) fn new(atoms: &Atoms, max_nodes: usize) -> Option<Self> {
        let mut nodes = 1;
        let mut number = |is_leaf: bool| {
            nodes += usize::from(is_leaf);
            if is_leaf { nodes as u32 - 1 } else { NONE }
        };
        let node_of: Vec<u32> = atoms.sums.iter().map(|sum| number(sum.is_empty())).collect();
        if nodes > max_nodes {
            return None;
        }
        let ends = |unknown: Unknown| match &atoms.sums[unknown as usize][..] {
            [] => Some((0, node_of[unknown as usize])),
            [(x, Int::Word(1)), (y, Int::Word(-1))] => {
                Some((node_of[*y as usize], node_of[*x as usize]))
            }
            _ => None,
        };
        let mut all = atoms.by_var.iter().flatten();
        let denominator = all.clone().try_fold(Int::ONE, |multiple, atom| {
            Some(multiple.lcm(&atom.upper.real.parts().1)).filter(|lcm| lcm.heap_words() == 0)
        })?;
        let scale = &denominator * &Int::Word(nodes as i64 + 1);
        let mut edge_of = vec![Edge::default(); 2 * atoms.by_var.len()];
        let mut both = Vec::new();
        all.try_for_each(|Atom { unknown, upper, lit }| {
            let (from, to) = ends(*unknown)?;
            let Int::Word(weight) = upper.real.times(&scale).parts().0 else { return None };
            let weight = (weight.abs() < FAR / 4 / nodes as i64).then_some(weight)?;
            let edge = Edge { from, to, weight: weight + i64::from(upper.shift), lit: *lit };
            both.extend([edge, Edge { from: to, to: from, weight: -edge.weight - 1, lit: !*lit }]);
            Some(())
        })?;
        both.iter().for_each(|edge| edge_of[edge.lit.index()] = *edge);
        both.sort_by_key(|edge| std::cmp::Reverse(edge.weight));
        let by_cell =
            both.iter().map(|edge| (edge.from as usize * nodes + edge.to as usize, *edge));
        let mut distances = vec![FAR; nodes * nodes];
        distances.iter_mut().step_by(nodes + 1).for_each(|own| *own = 0);
        Some(Self {
            nodes,
            node_of,
            scale,
            edge_of,
            candidates: Groups::new(nodes * nodes, by_cell),
            distances,
            last_change: vec![NONE; nodes * nodes],
            changes: Vec::new(),
            edges: Vec::new(),
            implied_at: vec![0; atoms.by_var.len()],
            targets: Vec::new(),
            ticks: (nodes * nodes + 20 * both.len()) as u64,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        2 * size_of_val(&self.distances[..]) + self.changes.capacity() * size_of::<Change>()
    }

    #[inline]
    fn cell(&self, from: u32, to: u32) -> usize {
        from as usize * self.nodes + to as usize
    }

    /// Sets the bound of `lit`, and adds what follows to `implied`. The error is a negative cycle.
    pub(super) fn assert(
        &mut self,
        atoms: &Atoms,
        lit: Lit,
        implied: &mut Vec<Lit>,
    ) -> Result<(), Multiples> {
        self.ticks += 2;
        let edge @ Edge { from, to, weight, .. } = self.edge_of[lit.index()];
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

    /// The bounds that implied `lit`, and last its negation.
    pub(super) fn explain(&mut self, lit: Lit) -> Multiples {
        self.cycle(self.edge_of[(!lit).index()], self.implied_at[lit.var().index()])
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

    /// The values of the leaves, by unknown: their distances from a node that reaches all at no cost.
    pub(super) fn values(&self) -> Vec<Ratio> {
        let height = |node: u32| {
            let column = self.distances[node as usize..].iter().step_by(self.nodes);
            *column.min().expect("a node reaches itself")
        };
        let (zero, scale) = (height(0), Ratio::from(&self.scale));
        let value = |node: u32| Ratio::from(&Int::Word(height(node) - zero)).over(&scale);
        self.node_of
            .iter()
            .map(|&node| if node == NONE { Ratio::ZERO } else { value(node) })
            .collect()
    }
}
