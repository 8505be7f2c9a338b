//! Moving through the search tree, and giving parts of it away.

use satderby_core::Lit;

use crate::{Lookahead, State};

/// Deeper subtrees are too small to be worth handing over.
const MAX_SHARED_DEPTH: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sibling {
    Untried,
    Refuted,
    /// The pool keeps track of it.
    Pooled,
}

/// One step of the path from the root.
pub(crate) struct Branch {
    lit: Lit,
    /// The length of the trail before it.
    trail_len: usize,
    /// The state of the opposite branch.
    sibling: Sibling,
}

/// The part of the whole tree that is refuted beside `path` and not known to the pool.
pub(crate) fn refuted_share(path: &[Branch]) -> f64 {
    path.iter()
        .rev()
        .fold(0.0, |below, branch| (below + f64::from(branch.sibling == Sibling::Refuted)) / 2.0)
}

impl Lookahead {
    /// Logs that the path, continued by `more`, leads to a conflict.
    pub(crate) fn refute(&mut self, more: &[Lit]) {
        self.proof.refute(self.path.iter().map(|branch| branch.lit).chain(more.iter().copied()));
    }

    fn descend(&mut self, lit: Lit, sibling: Sibling) -> State {
        self.path.push(Branch { lit, trail_len: self.trail.lits.len(), sibling });
        let is_consistent =
            self.full.propagate(lit, &self.clauses, &mut self.trail, &mut self.stats.ticks);
        if is_consistent { State::Entering } else { State::Refuted }
    }

    pub(crate) fn branch(&mut self, lit: Lit) -> State {
        self.stats.decisions += 1;
        let state = self.descend(lit, Sibling::Untried);
        if self.pool.is_hungry() {
            self.donate();
        }
        state
    }

    /// Starts on the subtree that `cube` leads to.
    pub(crate) fn start_on(&mut self, cube: &[Lit]) -> State {
        self.trail.undo_to(0);
        // After a conflict the rest of the cube is only noted, as the pool knows it by its whole.
        let conflicts = cube
            .iter()
            .filter(|&&lit| matches!(self.descend(lit, Sibling::Pooled), State::Refuted))
            .count();
        if conflicts > 0 { State::Refuted } else { State::Entering }
    }

    /// The path to the sibling of the branch at `depth`.
    fn sibling_cube(&self, depth: usize) -> Vec<Lit> {
        self.path[..depth].iter().map(|branch| branch.lit).chain([!self.path[depth].lit]).collect()
    }

    /// Gives the largest untried subtree to the pool, and tells it of the refuted ones above.
    fn donate(&mut self) {
        let untried = self
            .path
            .iter()
            .take(MAX_SHARED_DEPTH)
            .position(|branch| branch.sibling == Sibling::Untried);
        let Some(untried) = untried else { return };
        self.proof.publish();
        for depth in 0..=untried {
            match std::mem::replace(&mut self.path[depth].sibling, Sibling::Pooled) {
                Sibling::Refuted => _ = self.pool.close(self.sibling_cube(depth), &mut self.proof),
                Sibling::Untried => self.pool.offer(self.sibling_cube(depth)),
                Sibling::Pooled => {}
            }
        }
    }

    /// Leaves a refuted node. Returns `None` if that refutes the whole tree.
    pub(crate) fn backtrack(&mut self) -> Option<State> {
        self.stats.conflicts += 1;
        loop {
            self.refute(&[]);
            match self.path.pop_if(|branch| branch.sibling != Sibling::Pooled) {
                Some(Branch { lit, trail_len, sibling: Sibling::Untried }) => {
                    self.trail.undo_to(trail_len);
                    return Some(self.descend(!lit, Sibling::Refuted));
                }
                Some(_) => {}
                None => {
                    let cube = self.path.drain(..).map(|branch| branch.lit).collect();
                    return (!self.pool.close(cube, &mut self.proof)).then_some(State::Idle);
                }
            }
        }
    }
}
