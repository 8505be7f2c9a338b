//! The nodes of difference logic, and the edge that each literal would set.
//!
//! Weights are integers. The bounds are multiplied by their common denominator, and by a number
//! above that of the nodes, so that δ is 1 and no path has enough of them to matter otherwise.

use satderby_core::Lit;

use crate::arithmetic::bound::{Atom, Atoms, Unknown};
use crate::number::{Int, Ratio};

pub(super) const NONE: u32 = u32::MAX;
pub(super) const TICKS_PER_EDGE: u64 = 20;

/// The bound `to − from ≤ weight`, which `lit` sets.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) weight: i64,
    pub(super) lit: Lit,
}

pub(super) struct Graph {
    /// Node 0 stands for the number 0.
    pub(super) nodes: usize,
    /// By unknown, for a leaf.
    node_of: Vec<u32>,
    /// That of all bounds, and the multiple of it that they were multiplied by.
    denominator: Int,
    pub(super) scale: Int,
    /// By literal. One that is no bound has a loop.
    edge_of: Vec<Edge>,
    pub(super) ticks: u64,
}

impl Default for Graph {
    fn default() -> Self {
        let (node_of, edge_of, ticks) = Default::default();
        Self { nodes: 1, node_of, denominator: Int::ONE, scale: Int::ONE, edge_of, ticks }
    }
}

impl Graph {
    /// Takes in the atoms that are new. `None` if one is no difference, or a weight is too large.
    ///
    /// The old ones are weighed again only if the scale changes, which then at least doubles.
    pub(super) fn grow(&mut self, atoms: &Atoms) -> Option<()> {
        for sum in &atoms.sums[self.node_of.len()..] {
            self.node_of.push(if sum.is_empty() { self.nodes as u32 } else { NONE });
            self.nodes += usize::from(sum.is_empty());
        }
        let mut new = &atoms.by_var[self.edge_of.len() / 2..];
        for atom in new.iter().flatten() {
            let multiple = self.denominator.lcm(&atom.upper.real.parts().1);
            self.denominator = (multiple.heap_words() == 0).then_some(multiple)?;
        }
        let scale = &self.denominator * &Int::Word((self.nodes + 1).next_power_of_two() as i64);
        if scale != self.scale {
            (self.scale, new) = (scale, &atoms.by_var);
        }
        self.edge_of.resize(2 * atoms.by_var.len(), Edge::default());
        for Atom { unknown, upper, lit } in new.iter().flatten() {
            self.ticks += TICKS_PER_EDGE;
            let (from, to) = self.ends(atoms, *unknown)?;
            let Int::Word(weight) = upper.real.times(&self.scale).parts().0 else { return None };
            let weight = weight.checked_add(upper.shift.into())?;
            self.edge_of[lit.index()] = Edge { from, to, weight, lit: *lit };
            self.edge_of[(!*lit).index()] =
                Edge { from: to, to: from, weight: -1 - weight, lit: !*lit };
        }
        Some(())
    }

    fn ends(&self, atoms: &Atoms, unknown: Unknown) -> Option<(u32, u32)> {
        let node = |leaf: Unknown| self.node_of[leaf as usize];
        match atoms.sums[unknown as usize][..] {
            [] => Some((0, node(unknown))),
            [(x, Int::Word(1)), (y, Int::Word(-1))] => Some((node(y), node(x))),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn edge(&self, lit: Lit) -> Edge {
        self.edge_of[lit.index()]
    }

    /// Those of all literals.
    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> {
        self.edge_of.iter().copied().filter(|edge| edge.from != edge.to)
    }

    /// A bound on the variables of the search that have edges.
    pub(super) fn variables(&self) -> usize {
        self.edge_of.len() / 2
    }

    /// The values of the leaves, by unknown, if no edge rises by more than its weight in `height`.
    pub(super) fn values(&self, height: impl Fn(u32) -> i128) -> Vec<Ratio> {
        let (zero, scale) = (height(0), Ratio::from(&self.scale));
        let value = |node: u32| Ratio::from(&Int::from(height(node) - zero)).over(&scale);
        self.node_of
            .iter()
            .map(|&node| if node == NONE { Ratio::ZERO } else { value(node) })
            .collect()
    }
}
