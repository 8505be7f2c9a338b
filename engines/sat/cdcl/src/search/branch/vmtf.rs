//! Variable move-to-front: a conflict moves its variables to the front of a queue (Ryan, 2004;
//! Biere and Fröhlich, 2015).

use satderby_core::{Assignment, Var};

const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    older: u32,
    newer: u32,
    /// When the variable last moved to the front.
    stamp: u64,
}

const UNLINKED: Node = Node { older: END, newer: END, stamp: 0 };

pub(crate) struct Vmtf {
    nodes: Vec<Node>,
    front: u32,
    clock: u64,
    /// All variables newer than this one are assigned.
    cursor: u32,
    cursor_stamp: u64,
    /// The variables of a bump. With their stamps beside them, sorting reads no node.
    bumped: Vec<(u64, Var)>,
}

impl Vmtf {
    pub(crate) fn new(order: &[Var]) -> Self {
        let nodes = vec![UNLINKED; order.len()];
        let mut queue =
            Self { nodes, front: END, clock: 0, cursor: END, cursor_stamp: 0, bumped: Vec::new() };
        for &var in order {
            queue.push_front(var);
            queue.release(var);
        }
        queue
    }

    pub(crate) fn add_variable(&mut self) {
        let var = Var::new(self.nodes.len());
        self.nodes.push(UNLINKED);
        self.push_front(var);
        self.release(var);
    }

    pub(crate) fn compact(&mut self, kept: &[Var]) {
        let mut order: Vec<Var> = Var::range(kept.len()).collect();
        order.sort_unstable_by_key(|var| self.stamp(kept[var.index()]));
        *self = Self::new(&order);
    }

    pub(crate) fn variables(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn stamp(&self, var: Var) -> u64 {
        self.nodes[var.index()].stamp
    }

    #[inline]
    pub(crate) fn best(&mut self, values: &Assignment, ticks: &mut u64) -> Option<Var> {
        while self.cursor != END {
            let var = Var::new(self.cursor as usize);
            if values.is_free(var.lit(true)) {
                self.cursor_stamp = self.stamp(var);
                return Some(var);
            }
            *ticks += 1;
            self.cursor = self.nodes[var.index()].older;
        }
        self.cursor_stamp = 0;
        None
    }

    /// Notes that `var` is unassigned.
    #[inline]
    pub(crate) fn release(&mut self, var: Var) {
        if self.stamp(var) > self.cursor_stamp {
            (self.cursor, self.cursor_stamp) = (var.index() as u32, self.stamp(var));
        }
    }

    /// Moves `vars` to the front, keeping their order among themselves.
    pub(crate) fn bump(&mut self, vars: &[Var], values: &Assignment) {
        let mut bumped = std::mem::take(&mut self.bumped);
        bumped.extend(vars.iter().map(|&var| (self.stamp(var), var)));
        bumped.sort_unstable_by_key(|&(stamp, _)| stamp);
        for (_, var) in bumped.drain(..) {
            let Node { older, newer, .. } = self.nodes[var.index()];
            if newer == END {
                continue;
            }
            self.nodes[newer as usize].older = older;
            if older != END {
                self.nodes[older as usize].newer = newer;
            }
            self.push_front(var);
            if self.cursor == var.index() as u32 || values.is_free(var.lit(true)) {
                self.release(var);
            }
        }
        self.bumped = bumped;
    }

    fn push_front(&mut self, var: Var) {
        self.clock += 1;
        self.nodes[var.index()] = Node { older: self.front, newer: END, stamp: self.clock };
        if self.front != END {
            self.nodes[self.front as usize].newer = var.index() as u32;
        }
        self.front = var.index() as u32;
    }
}
