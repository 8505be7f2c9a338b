//! Difference logic: bounds on `x − y` are edges of a graph, and can hold unless a cycle is negative.
//!
//! The sparse procedure starts, since it costs only what the edges need. The dense one propagates,
//! which a hard search gains much by. It takes over once the search has cost as much as its table will.

mod dense;
mod graph;
mod sparse;
#[cfg(test)]
mod tests;

use satderby_core::Lit;

use super::bound::{Atoms, Multiples};
use super::simplex::SLICE_TICKS;
use crate::number::Ratio;
use dense::Dense;
use graph::{Graph, TICKS_PER_EDGE};
use sparse::Sparse;

/// Above this many nodes the table of distances leaves the cache, and is not made.
const MAX_NODES: usize = 1000;

#[derive(Default)]
pub(super) struct Differences {
    graph: Graph,
    sparse: Sparse,
    /// Takes the place of the sparse procedure if it is there.
    dense: Option<Dense>,
    /// Whether a table has been found not to fit.
    stays_sparse: bool,
    /// The ticks of the sparse procedure since the graph last grew.
    spent: u64,
}

impl Differences {
    /// Takes in the atoms that are new. No edge may be set. `None` if an atom is no difference, or a
    /// weight is too large.
    pub(super) fn grown(mut self, atoms: &Atoms) -> Option<Self> {
        self.graph.grow(atoms)?;
        self.sparse.grow(self.graph.nodes);
        (self.dense, self.spent) = (None, 0);
        Some(self)
    }

    pub(super) fn has_table(&self) -> bool {
        self.dense.is_some()
    }

    /// Whether the work so far, taken `pace` times, would have paid for a table.
    pub(super) fn wants_table(&self, pace: u64) -> bool {
        let nodes = self.graph.nodes;
        let price = || (nodes * nodes) as u64 + TICKS_PER_EDGE * self.graph.variables() as u64;
        !self.has_table()
            && !self.stays_sparse
            && (2..=MAX_NODES).contains(&nodes)
            && self.spent >= price() / pace
    }

    /// No edge may be set.
    pub(super) fn make_table(&mut self) {
        self.dense = Dense::new(&self.graph);
        self.stays_sparse = self.dense.is_none();
    }

    /// For good. No edge may be set.
    pub(super) fn drop_table(&mut self) {
        (self.dense, self.stays_sparse) = (None, true);
    }

    pub(super) fn table_bytes(&self) -> usize {
        self.dense.as_ref().map_or(0, Dense::bytes)
    }

    /// Sets the bound of `lit`. The table adds what follows to `implied`, or finds a negative cycle.
    #[inline]
    pub(super) fn assert(
        &mut self,
        atoms: &Atoms,
        lit: Lit,
        implied: &mut Vec<Lit>,
    ) -> Result<(), Multiples> {
        match &mut self.dense {
            Some(dense) => dense.assert(atoms, self.graph.edge(lit), implied)?,
            None => self.sparse.assert(self.graph.edge(lit)),
        }
        Ok(())
    }

    /// Works at finding values, and returns whether it has them. The error is a negative cycle.
    pub(super) fn check(&mut self) -> Result<bool, Multiples> {
        if self.has_table() { Ok(true) } else { self.sparse.check() }
    }

    /// The bounds that implied `lit`, and last its negation.
    pub(super) fn explain(&mut self, lit: Lit) -> Multiples {
        self.dense.as_mut().expect("only the table implies").explain(self.graph.edge(!lit))
    }

    /// Whether the potential meets the bound of `lit`, unless the table is at work.
    pub(super) fn meets(&self, lit: Lit) -> Option<bool> {
        (!self.has_table()).then(|| self.sparse.meets(self.graph.edge(lit)))
    }

    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.dense.as_ref().map_or(self.sparse.mark(), Dense::mark)
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        match &mut self.dense {
            Some(dense) => dense.undo_to(mark),
            None => self.sparse.undo_to(mark),
        }
    }

    /// After a finished check: the values of the leaves, by unknown.
    pub(super) fn values(&self) -> Vec<Ratio> {
        match &self.dense {
            Some(dense) => self.graph.values(|node| dense.height(node).into()),
            None => self.graph.values(|node| self.sparse.potential(node)),
        }
    }

    /// Whether the table has worked for a slice since the ticks were taken.
    #[inline]
    pub(super) fn is_overdue(&self) -> bool {
        self.dense.as_ref().is_some_and(|dense| dense.ticks > SLICE_TICKS)
    }

    pub(super) fn take_ticks(&mut self) -> u64 {
        self.spent += self.sparse.ticks;
        std::mem::take(&mut self.graph.ticks)
            + std::mem::take(&mut self.sparse.ticks)
            + self.dense.as_mut().map_or(0, |dense| std::mem::take(&mut dense.ticks))
    }
}
