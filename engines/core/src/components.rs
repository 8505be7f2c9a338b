//! Strongly connected components of an implication graph, a step at a time.

use crate::{Groups, Lit};

const UNVISITED: u32 = 0;

/// A literal whose successors are being visited.
struct Frame {
    lit: Lit,
    /// How many of its successors are done.
    done: u32,
    /// Its mark when it was entered.
    entered: u32,
}

/// Tarjan's algorithm without recursion, in Pearce's form with one number per node ("A
/// space-efficient algorithm for finding strongly connected components", 2016).
pub struct Components {
    /// While a literal is open, the lowest entry number that it reaches; then its component's
    /// number. Those count down from `u32::MAX`, so they never lower an open literal's mark.
    marks: Vec<u32>,
    path: Vec<Frame>,
    /// Literals that are done but whose component is not.
    waiting: Vec<Lit>,
    next_root: u32,
    entries: u32,
    next_component: u32,
}

impl Components {
    /// Starts on a graph whose nodes are the literals of this many variables.
    pub fn new(variables: usize) -> Self {
        Self {
            marks: vec![UNVISITED; 2 * variables],
            path: Vec::new(),
            waiting: Vec::new(),
            next_root: 0,
            entries: 0,
            next_component: u32::MAX,
        }
    }

    /// Follows one edge of `graph`, or enters or leaves one node. Returns false when all is done.
    #[inline]
    pub fn step(&mut self, graph: &Groups<Lit>) -> bool {
        let Some(frame) = self.path.last_mut() else {
            let Some(&mark) = self.marks.get(self.next_root as usize) else { return false };
            if mark == UNVISITED {
                self.enter(Lit::from_code(self.next_root));
            }
            self.next_root += 1;
            return true;
        };
        match graph.get(frame.lit.index()).get(frame.done as usize) {
            Some(&next) if self.marks[next.index()] == UNVISITED => self.enter(next),
            Some(&next) => {
                let reached = self.marks[next.index()];
                let mark = &mut self.marks[frame.lit.index()];
                *mark = reached.min(*mark);
                frame.done += 1;
            }
            None => self.leave(),
        }
        true
    }

    /// The number of the component of `lit`, once all is done. No edge leads to a higher one.
    #[inline]
    pub fn rank(&self, lit: Lit) -> usize {
        (u32::MAX - self.marks[lit.index()]) as usize
    }

    fn enter(&mut self, lit: Lit) {
        self.entries += 1;
        self.marks[lit.index()] = self.entries;
        self.path.push(Frame { lit, done: 0, entered: self.entries });
    }

    fn leave(&mut self) {
        let Frame { lit, entered, .. } = self.path.pop().expect("a node is open");
        if self.marks[lit.index()] < entered {
            return self.waiting.push(lit);
        }
        while let Some(member) = self.waiting.pop_if(|other| self.marks[other.index()] >= entered) {
            self.marks[member.index()] = self.next_component;
        }
        self.marks[lit.index()] = self.next_component;
        self.next_component -= 1;
    }
}
