//! Congruence closure: incremental, backtrackable, with explanations (Nieuwenhuis and Oliveras,
//! 2007).
//!
//! Applications are curried, so every node has two children or none. The smaller class always
//! joins the larger, which relabels each node O(log n) times. An equality is a node too, merged
//! with true or false, so congruence also carries disequalities from term to term.

mod explain;

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use satderby_core::Lit;

pub(crate) use explain::Step;

/// A node of a [`Closure`].
pub type NodeId = u32;

/// Why two nodes were merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// The caller said so, under this literal.
    Asserted(Lit),
    /// Their children are equal, in order.
    Congruence,
    /// They are equalities whose sides are equal crosswise.
    Crosswise,
    /// One is true, and the other this equality, whose sides are equal.
    Reflexive(NodeId),
}

#[derive(Clone, Copy)]
struct Node {
    root: NodeId,
    /// The next in its class, round and round.
    next: NodeId,
    /// For a root.
    size: u32,
    children: [NodeId; 2],
    is_equality: bool,
    /// The literal that says that it is true.
    lit: Option<Lit>,
    /// Its edge in the proof forest.
    edge: Option<(NodeId, Link)>,
    /// The search that last visited it, and the explanation that last used its edge.
    visited: u64,
    explained: u64,
}

type Signature = (bool, NodeId, NodeId);

enum Change {
    /// `root` joined another class, which had this many uses, by an edge between `ends`.
    Merge {
        root: NodeId,
        uses: usize,
        ends: [NodeId; 2],
    },
    Insert(Signature),
}

/// Classes of equal nodes.
pub struct Closure {
    nodes: Vec<Node>,
    /// By root: the nodes that have a child in its class.
    uses: Vec<Vec<NodeId>>,
    /// Entries go stale when a root in them is merged, and are right again when that is undone.
    signatures: FxHashMap<Signature, NodeId>,
    pending: Vec<(NodeId, NodeId, Link)>,
    changes: Vec<Change>,
    clock: u64,
    /// The literals whose nodes have joined true or false.
    pub(crate) implied: Vec<Lit>,
    /// Whether explanations add to `steps`.
    pub(crate) notes_steps: bool,
    pub(crate) steps: Vec<Step>,
    pub(crate) ticks: u64,
}

impl Default for Closure {
    fn default() -> Self {
        let (nodes, uses, pending, changes, implied) = Default::default();
        let mut closure = Self {
            nodes,
            uses,
            signatures: FxHashMap::default(),
            pending,
            changes,
            clock: 0,
            implied,
            notes_steps: false,
            steps: Vec::new(),
            ticks: 0,
        };
        for _ in [Self::FALSE, Self::TRUE] {
            closure.add_constant();
        }
        closure
    }
}

impl Closure {
    pub(crate) const FALSE: NodeId = 0;
    pub(crate) const TRUE: NodeId = 1;

    fn node(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    /// The node that stands for the class of `id`.
    #[inline]
    pub fn root(&self, id: NodeId) -> NodeId {
        self.nodes[id as usize].root
    }

    /// A new constant or function symbol. Nodes may only be added while nothing is merged.
    pub fn add_constant(&mut self) -> NodeId {
        debug_assert!(self.changes.is_empty());
        let id = self.nodes.len() as NodeId;
        let node = Node {
            root: id,
            next: id,
            size: 1,
            children: [id; 2],
            is_equality: false,
            lit: None,
            edge: None,
            visited: 0,
            explained: 0,
        };
        self.nodes.push(node);
        self.uses.push(Vec::new());
        id
    }

    /// The application of a function symbol.
    pub fn add_application(
        &mut self,
        function: NodeId,
        arguments: impl IntoIterator<Item = NodeId>,
    ) -> NodeId {
        arguments
            .into_iter()
            .fold(function, |partial, argument| self.add_pair(false, [partial, argument]))
    }

    pub(crate) fn add_equality(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.add_pair(true, [a.min(b), a.max(b)])
    }

    fn add_pair(&mut self, is_equality: bool, children: [NodeId; 2]) -> NodeId {
        let next = self.nodes.len() as NodeId;
        let id = *self.signatures.entry((is_equality, children[0], children[1])).or_insert(next);
        if id == next {
            self.add_constant();
            (self.node(id).children, self.node(id).is_equality) = (children, is_equality);
            for child in children {
                self.uses[child as usize].push(id);
            }
        }
        id
    }

    pub(crate) fn tie(&mut self, id: NodeId, lit: Lit) {
        self.node(id).lit = Some(lit);
    }

    /// The sides of `id`, if it is an equality.
    pub(crate) fn sides(&self, id: NodeId) -> Option<[NodeId; 2]> {
        Some(self.nodes[id as usize]).filter(|node| node.is_equality).map(|node| node.children)
    }

    /// Merges two nodes, and all that congruence then makes equal. The error holds the literals
    /// that make true equal false; the merge must then be undone.
    pub fn merge(&mut self, a: NodeId, b: NodeId, lit: Lit) -> Result<(), Vec<Lit>> {
        self.pending.push((a, b, Link::Asserted(lit)));
        while let Some((mut a, mut b, link)) = self.pending.pop() {
            // True and false stay roots, so that joining them is seen.
            let weight =
                |id: NodeId| (self.root(id) <= Self::TRUE, self.nodes[self.root(id) as usize].size);
            if weight(a) > weight(b) {
                std::mem::swap(&mut a, &mut b);
            }
            let (small, large) = (self.root(a), self.root(b));
            if small == large {
                continue;
            }
            self.add_edge(a, b, link);
            if small <= Self::TRUE {
                let clash = self.explain(Self::TRUE, Self::FALSE);
                self.node(a).edge = None;
                self.pending.clear();
                return Err(clash);
            }
            self.changes.push(Change::Merge {
                root: small,
                uses: self.uses[large as usize].len(),
                ends: [a, b],
            });
            self.relabel(small, large);
            self.splice(small, large, true);
            for index in 0..self.uses[small as usize].len() {
                self.revisit(self.uses[small as usize][index], large);
            }
        }
        Ok(())
    }

    /// Makes `from` the root of its proof tree, and hangs it under `to`.
    fn add_edge(&mut self, mut from: NodeId, to: NodeId, link: Link) {
        let mut edge = (to, link);
        while let Some((above, link)) = self.node(from).edge.replace(edge) {
            edge = (from, link);
            from = above;
        }
    }

    fn relabel(&mut self, first: NodeId, root: NodeId) {
        let mut member = first;
        loop {
            self.ticks += 2;
            let node = &mut self.nodes[member as usize];
            node.root = root;
            self.implied.extend(
                node.lit
                    .filter(|_| root <= Self::TRUE)
                    .map(|lit| if root == Self::TRUE { lit } else { !lit }),
            );
            member = node.next;
            if member == first {
                return;
            }
        }
    }

    /// Swapping two successors joins two rings, and parts them again.
    fn splice(&mut self, small: NodeId, large: NodeId, is_joining: bool) {
        let Node { next, size, .. } = *self.node(small);
        self.node(small).next = std::mem::replace(&mut self.node(large).next, next);
        self.node(large).size =
            if is_joining { self.node(large).size + size } else { self.node(large).size - size };
    }

    /// Looks up `parent`, one of whose children has joined `root`, under its new signature.
    #[inline]
    fn revisit(&mut self, parent: NodeId, root: NodeId) {
        self.ticks += 3;
        let Node { children, is_equality, .. } = self.nodes[parent as usize];
        let [left, right] = children.map(|child| self.root(child));
        if is_equality && left == right {
            if self.root(parent) != Self::TRUE {
                self.pending.push((parent, Self::TRUE, Link::Reflexive(parent)));
            }
            return;
        }
        let signature = if is_equality {
            (true, left.min(right), left.max(right))
        } else {
            (false, left, right)
        };
        match self.signatures.entry(signature) {
            Entry::Vacant(entry) => {
                entry.insert(parent);
                self.changes.push(Change::Insert(signature));
                self.uses[root as usize].push(parent);
            }
            Entry::Occupied(entry) => {
                let twin = *entry.get();
                if self.root(twin) != self.root(parent) {
                    let is_in_order = self.root(self.nodes[twin as usize].children[0]) == left;
                    self.pending.push((
                        parent,
                        twin,
                        if is_in_order { Link::Congruence } else { Link::Crosswise },
                    ));
                }
            }
        }
    }

    /// A point to which [`Closure::undo_to`] can return.
    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    /// Takes back all merges since `mark`.
    pub fn undo_to(&mut self, mark: usize) {
        while self.changes.len() > mark {
            self.ticks += 2;
            match self.changes.pop().expect("there are more") {
                Change::Insert(signature) => _ = self.signatures.remove(&signature),
                Change::Merge { root, uses, ends: [a, b] } => {
                    let large = self.root(root);
                    self.uses[large as usize].truncate(uses);
                    self.splice(root, large, false);
                    self.relabel(root, root);
                    // Later merges may have turned the edge round.
                    let lower =
                        if self.node(a).edge.is_some_and(|(above, _)| above == b) { a } else { b };
                    self.node(lower).edge = None;
                }
            }
        }
        self.implied.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merges_are_explained_and_undone() {
        let mut closure = Closure::default();
        let (f, c) = (closure.add_constant(), closure.add_constant());
        let powers: Vec<NodeId> =
            std::iter::successors(Some(c), |&term| Some(closure.add_application(f, [term])))
                .take(6)
                .collect();
        let [three, five] = [3, 5].map(Lit::from_dimacs);
        closure.merge(powers[3], c, three).unwrap();
        let mark = closure.mark();
        closure.merge(powers[5], c, five).unwrap();
        assert!(powers.iter().all(|&power| closure.root(power) == closure.root(c)));
        assert_eq!(
            (closure.explain(powers[4], powers[1]), closure.explain(powers[2], c).len()),
            (vec![three], 2)
        );
        closure.undo_to(mark);
        assert!(
            closure.root(powers[5]) == closure.root(powers[2])
                && closure.root(powers[2]) != closure.root(c)
        );
    }
}
