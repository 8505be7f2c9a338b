//! Difference logic in linear space: a potential that meets all edges (Cotton and Maler, 2006).
//!
//! Taking edges back leaves it valid. New edges that break it are mended together, since one at a
//! time they could each lower a whole chain. That is done by Bellman and Ford's method with
//! subtree disassembly (Tarjan, 1981): when a node sinks, those that it had lowered wait for the
//! news, and if the node that lowers it is among them, the cycle is negative.

use std::collections::VecDeque;

use super::graph::{Edge, NONE};
use crate::arithmetic::bound::Multiples;
use crate::arithmetic::simplex::SLICE_TICKS;
use crate::number::Int;

#[derive(Clone, Copy)]
struct Node {
    /// Each step takes it one weight beyond another's at most, so it cannot overflow.
    potential: i128,
    /// The last edge that was set from it, and how many were set to it.
    last_out: u32,
    in_degree: u32,
    /// In a repair: the edge that has lowered it, unless the start of that has sunk since.
    parent: u32,
    /// Likewise: whether its edges are to be scanned, and whether its old potential is noted.
    is_due: bool,
    has_sunk: bool,
}

const NEW_NODE: Node = Node {
    potential: 0,
    last_out: NONE,
    in_degree: 0,
    parent: NONE,
    is_due: false,
    has_sunk: false,
};

pub(super) struct Sparse {
    nodes: Vec<Node>,
    /// The edges that are set, each with the one before it from the same node.
    edges: Vec<(Edge, u32)>,
    /// So many of them the potential meets, when no repair is under way.
    met: usize,
    /// Of the repair under way: the nodes that may be due, and those that have sunk from where.
    queue: VecDeque<u32>,
    sunk: Vec<(u32, i128)>,
    /// Scratch space.
    subtree: Vec<u32>,
    pub(super) ticks: u64,
}

impl Default for Sparse {
    fn default() -> Self {
        let (edges, queue, sunk, subtree) = Default::default();
        Self { nodes: vec![NEW_NODE], edges, met: 0, queue, sunk, subtree, ticks: 0 }
    }
}

impl Sparse {
    /// Makes room for so many nodes. No edge may be set, so any potential will do.
    pub(super) fn grow(&mut self, nodes: usize) {
        self.nodes.resize(nodes, NEW_NODE);
    }

    #[inline]
    pub(super) fn potential(&self, node: u32) -> i128 {
        self.nodes[node as usize].potential
    }

    #[inline]
    pub(super) fn meets(&self, edge: Edge) -> bool {
        self.potential(edge.to) <= self.potential(edge.from) + i128::from(edge.weight)
    }

    #[inline]
    pub(super) fn assert(&mut self, edge: Edge) {
        self.ticks += 4;
        self.abandon_repair();
        let least = self.potential(edge.to) - i128::from(edge.weight);
        let from = &mut self.nodes[edge.from as usize];
        // Nothing holds such a node down, so a chain grows as cheaply at this end as at the other.
        if from.in_degree == 0 {
            from.potential = from.potential.max(least);
        }
        let before = std::mem::replace(&mut from.last_out, self.edges.len() as u32);
        self.edges.push((edge, before));
        self.nodes[edge.to as usize].in_degree += 1;
    }

    pub(super) fn mark(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        self.abandon_repair();
        self.ticks += (self.edges.len() - mark) as u64;
        for (edge, before) in self.edges.drain(mark..).rev() {
            self.nodes[edge.from as usize].last_out = before;
            self.nodes[edge.to as usize].in_degree -= 1;
        }
        self.met = self.met.min(mark);
    }

    /// Works at a potential for all edges, and returns whether it has one. The error is a negative
    /// cycle.
    pub(super) fn check(&mut self) -> Result<bool, Multiples> {
        if self.queue.is_empty() {
            self.ticks += (self.edges.len() - self.met) as u64;
            for number in self.met..self.edges.len() {
                let edge = self.edges[number].0;
                if !self.meets(edge) {
                    self.make_due(edge.from);
                }
            }
        }
        let end = self.ticks + SLICE_TICKS;
        while let Some(node) = self.queue.pop_front() {
            if std::mem::take(&mut self.nodes[node as usize].is_due) {
                self.scan(node).inspect_err(|_| self.end_repair(false))?;
            }
            if self.ticks > end && !self.queue.is_empty() {
                return Ok(false);
            }
        }
        self.end_repair(true);
        self.met = self.edges.len();
        Ok(true)
    }

    #[inline]
    fn make_due(&mut self, node: u32) {
        if !std::mem::replace(&mut self.nodes[node as usize].is_due, true) {
            self.queue.push_back(node);
        }
    }

    /// Lowers the ends of the edges from `node` until they are met.
    fn scan(&mut self, node: u32) -> Result<(), Multiples> {
        let mut number = self.nodes[node as usize].last_out;
        while let Some(&(edge, before)) = self.edges.get(number as usize) {
            self.ticks += 2;
            if !self.meets(edge) {
                self.ticks += 6;
                self.disassemble(edge)?;
                let lower = self.potential(node) + i128::from(edge.weight);
                let end = &mut self.nodes[edge.to as usize];
                if !std::mem::replace(&mut end.has_sunk, true) {
                    self.sunk.push((edge.to, end.potential));
                }
                (end.potential, end.parent) = (lower, number);
                self.make_due(edge.to);
            }
            number = before;
        }
        Ok(())
    }

    /// Cuts loose the nodes below the end of `lowering`, which will all sink again. The error is the
    /// cycle, if its start is among them.
    fn disassemble(&mut self, lowering: Edge) -> Result<(), Multiples> {
        self.subtree.clear();
        self.subtree.push(lowering.to);
        let mut next = 0;
        while let Some(&node) = self.subtree.get(next) {
            next += 1;
            // A node that is due has lowered none since it last sank.
            let Node { last_out, is_due, .. } = self.nodes[node as usize];
            let mut number = if is_due { NONE } else { last_out };
            while let Some(&(edge, before)) = self.edges.get(number as usize) {
                self.ticks += 2;
                if self.nodes[edge.to as usize].parent == number {
                    if edge.to == lowering.from {
                        return Err(self.cycle(lowering));
                    }
                    self.subtree.push(edge.to);
                }
                number = before;
            }
        }
        for &node in &self.subtree[1..] {
            let node = &mut self.nodes[node as usize];
            (node.parent, node.is_due) = (NONE, false);
        }
        Ok(())
    }

    /// `closing`, and the edges that lead down from its end to its start.
    fn cycle(&mut self, closing: Edge) -> Multiples {
        let before = |edge: &Edge| {
            let parent = self.nodes[edge.from as usize].parent;
            (edge.from != closing.to).then(|| self.edges[parent as usize].0)
        };
        let edges = std::iter::successors(Some(closing), before);
        let lits: Multiples = edges.map(|edge| (edge.lit, Int::ONE)).collect();
        self.ticks += 10 * lits.len() as u64;
        lits
    }

    #[inline]
    fn abandon_repair(&mut self) {
        if !self.queue.is_empty() {
            self.end_repair(false);
        }
    }

    /// A repair that is not complete may have broken old edges, and is taken back.
    fn end_repair(&mut self, is_complete: bool) {
        for node in self.queue.drain(..) {
            self.nodes[node as usize].is_due = false;
        }
        for (node, old) in self.sunk.drain(..) {
            let node = &mut self.nodes[node as usize];
            (node.parent, node.has_sunk) = (NONE, false);
            if !is_complete {
                node.potential = old;
            }
        }
    }
}
