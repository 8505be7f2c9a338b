//! The splits so far. Each node is a cube, and has a *share*: a guess at its part of all the work.

use satderby_core::{Cnf, Lit};

pub(crate) type NodeId = usize;
pub(crate) const ROOT: NodeId = 0;

/// No share is less, so that a sum of shares is 0 only if it has none.
const LEAST_SHARE: f64 = 1e-250;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Leaf,
    Refuted { by_outsider: bool },
    Split([NodeId; 2]),
}

/// Sums over a subtree.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    /// The shares of the leaves that are refuted, of the others, and of those others that nobody has taken.
    pub(crate) closed: f64,
    pub(crate) open: f64,
    pub(crate) free: f64,
    /// The refuted cubes, and the logarithms of their seconds per share.
    pub(crate) cubes: usize,
    pub(crate) log_rates: f64,
}

pub(crate) struct Node {
    /// With the literal that its cube has more.
    parent: Option<(NodeId, Lit)>,
    pub(crate) share: f64,
    pub(crate) kind: Kind,
    pub(crate) totals: Totals,
    /// Whether a run or another task is at work on all of it.
    is_taken: bool,
    /// Whether this process has worked anywhere in it.
    pub(crate) is_visited: bool,
    /// The runs on this very cube, and the longest of those that reached a limit.
    pub(crate) attempts: u64,
    pub(crate) overrun_s: Option<f64>,
    /// Of a leaf: the user's cubes that agree with its own.
    guides: Vec<usize>,
}

pub(crate) struct Tree {
    nodes: Vec<Node>,
    guide: Cnf,
}

impl std::ops::Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl std::ops::IndexMut<NodeId> for Tree {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id]
    }
}

impl Tree {
    /// One open leaf, with the user's cubes.
    pub(crate) fn new(guide: Cnf) -> Self {
        let mut tree = Self { nodes: Vec::new(), guide };
        tree.add_leaf(None, 1.0, (0..tree.guide.len()).collect());
        tree
    }

    fn add_leaf(
        &mut self,
        parent: Option<(NodeId, Lit)>,
        share: f64,
        guides: Vec<usize>,
    ) -> NodeId {
        let share = share.max(LEAST_SHARE);
        self.nodes.push(Node {
            parent,
            share,
            kind: Kind::Leaf,
            totals: Totals { open: share, free: share, ..Totals::default() },
            is_taken: false,
            is_visited: false,
            attempts: 0,
            overrun_s: None,
            guides,
        });
        self.nodes.len() - 1
    }

    /// From the root to `id`, with both.
    pub(crate) fn path(&self, id: NodeId) -> Vec<NodeId> {
        let up = std::iter::successors(Some(id), |&id| Some(self[id].parent?.0));
        up.collect::<Vec<_>>().into_iter().rev().collect()
    }

    pub(crate) fn cube(&self, id: NodeId) -> Vec<Lit> {
        self.path(id).into_iter().filter_map(|id| Some(self[id].parent?.1)).collect()
    }

    pub(crate) fn children(&self, id: NodeId) -> Option<[NodeId; 2]> {
        if let Kind::Split(children) = self[id].kind { Some(children) } else { None }
    }

    pub(crate) fn sibling(&self, id: NodeId) -> Option<NodeId> {
        self.children(self[id].parent?.0)?.into_iter().find(|&child| child != id)
    }

    /// The next literal of one of the user's cubes, unless the leaf is in one of them or outside all.
    pub(crate) fn guided_split(&self, leaf: NodeId) -> Option<Lit> {
        let (guides, cube) = (&self[leaf].guides, self.cube(leaf));
        let next = |&guide: &usize| self.guide.clause(guide).iter().find(|lit| !cube.contains(lit));
        guides.iter().all(|guide| next(guide).is_some()).then(|| next(guides.first()?).copied())?
    }

    /// Gives `part` of a leaf's share to the side of `lit`, and the rest to the other.
    pub(crate) fn split(&mut self, leaf: NodeId, lit: Lit, part: f64) -> [NodeId; 2] {
        let guides = std::mem::take(&mut self[leaf].guides);
        let children = [(lit, part), (!lit, 1.0 - part)].map(|(lit, part)| {
            let agrees = |&guide: &usize| !self.guide.clause(guide).contains(&!lit);
            let guides = guides.iter().copied().filter(agrees).collect();
            self.add_leaf(Some((leaf, lit)), part * self[leaf].share, guides)
        });
        self[leaf].kind = Kind::Split(children);
        self.add_up(leaf);
        children
    }

    /// The node of `cube`, for which leaves are split with the parts that `part_of` gives. `None` if it
    /// lies in a refuted cube, or if the tree has other splits.
    pub(crate) fn reach(
        &mut self,
        cube: &[Lit],
        mut part_of: impl FnMut(&[Lit], Lit) -> f64,
    ) -> Option<NodeId> {
        let mut id = ROOT;
        for (depth, &lit) in cube.iter().enumerate() {
            let children = match self[id].kind {
                Kind::Refuted { .. } => return None,
                Kind::Leaf => self.split(id, lit, part_of(&cube[..depth], lit)),
                Kind::Split(children) => children,
            };
            id = children.into_iter().find(|&child| self[child].parent == Some((id, lit)))?;
        }
        Some(id)
    }

    pub(crate) fn refute(&mut self, id: NodeId, seconds: f64, by_outsider: bool) {
        let node = &mut self[id];
        node.kind = Kind::Refuted { by_outsider };
        let log_rates = (seconds / node.share).ln();
        node.totals = Totals { closed: node.share, cubes: 1, log_rates, ..Totals::default() };
        self.add_up(id);
    }

    pub(crate) fn set_taken(&mut self, id: NodeId, is_taken: bool) {
        self[id].is_taken = is_taken;
        self.add_up(id);
    }

    /// Brings the totals of `id` and of all above it up to date.
    fn add_up(&mut self, id: NodeId) {
        let mut next = Some(id);
        while let Some(id) = next {
            let mut totals = self[id].totals;
            totals.free = totals.open;
            if let Some([a, b]) = self.children(id).map(|ids| ids.map(|id| self[id].totals)) {
                totals = Totals {
                    closed: a.closed + b.closed,
                    open: a.open + b.open,
                    free: a.free + b.free,
                    cubes: a.cubes + b.cubes,
                    log_rates: a.log_rates + b.log_rates,
                };
            }
            self[id].totals =
                Totals { free: if self[id].is_taken { 0.0 } else { totals.free }, ..totals };
            next = self[id].parent.map(|(parent, _)| parent);
        }
    }

    /// All nodes, each after its children.
    pub(crate) fn bottom_up(&self) -> Vec<NodeId> {
        let (mut order, mut pending) = (Vec::new(), vec![ROOT]);
        while let Some(id) = pending.pop() {
            order.push(id);
            pending.extend(self.children(id).into_iter().flatten());
        }
        order.reverse();
        order
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reach(tree: &mut Tree, cube: &[i32]) -> Option<NodeId> {
        tree.reach(&cube.iter().map(|&it| Lit::from_dimacs(it)).collect::<Vec<_>>(), |_, _| 0.5)
    }

    #[test]
    fn the_root_is_open_until_every_leaf_is_refuted() {
        let mut tree = Tree::new(Cnf::new(0));
        for (cube, open) in [(&[1, -2][..], 0.75), (&[-1], 0.25), (&[1, 2], 0.0)] {
            let id = reach(&mut tree, cube).unwrap();
            tree.set_taken(id, true);
            assert_eq!(tree[ROOT].totals.free, open);
            assert!(tree[ROOT].totals.open > open);
            tree.refute(id, 1.0, false);
            assert_eq!((tree[ROOT].totals.open, tree[ROOT].totals.closed), (open, 1.0 - open));
        }
        assert_eq!(tree.bottom_up().len(), 5);
    }

    #[test]
    fn a_cube_of_another_tree_has_no_node_and_a_very_long_one_has_a_share() {
        let mut tree = Tree::new(Cnf::new(0));
        let long: Vec<i32> = (1..2000).collect();
        let id = reach(&mut tree, &long).unwrap();
        assert!(tree[id].totals.open > 0.0);
        assert_eq!(reach(&mut tree, &[1, 3]), None);
    }

    #[test]
    fn the_users_cubes_lead_the_splits_in_any_order_of_their_literals() {
        let mut tree = Tree::new(Cnf::from_dimacs([&[1, 2][..], &[3, -1], &[-2, 1, 4]]));
        let (mut pending, mut leaves) = (vec![ROOT], Vec::<Vec<i32>>::new());
        while let Some(id) = pending.pop() {
            match tree.guided_split(id) {
                Some(lit) => pending.extend(tree.split(id, lit, 0.5)),
                None => leaves.push(tree.cube(id).iter().map(|lit| lit.to_dimacs()).collect()),
            }
        }
        let expected: [Vec<i32>; 5] =
            [vec![-1, -3], vec![-1, 3], vec![1, -2, -4], vec![1, -2, 4], vec![1, 2]];
        assert_eq!(leaves, expected);
    }
}
