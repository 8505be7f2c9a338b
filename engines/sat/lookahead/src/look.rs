//! The work at one node: try the candidates, fix what fails, and choose a branch.

use satderby_core::{Lit, Var};

use crate::{Lookahead, State};

/// Near the root a better choice saves much, so there this many over the depth are looked at.
const ROOT_FACTOR: usize = 14;
/// Keeps one step short.
const MAX_SECOND_LOOKS: usize = 100;
const TRIGGER_DECAY: f32 = 0.997;

pub(crate) struct Node {
    candidates: Vec<Var>,
    /// The candidate to try next.
    next: usize,
    /// How many have been tried since one was last fixed. The node is done after a full circle.
    quiet: usize,
    /// The best branch so far, and its merit.
    best: Option<(f32, Lit)>,
}

/// What looking keeps from node to node.
pub(crate) struct Looking {
    /// A literal that shortens more than this gets a double look. It rises after a vain one and
    /// decays otherwise (Heule and van Maaren, 2007).
    trigger: f32,
    /// By literal: the stamp of the last look that implied it.
    stamps: Vec<u64>,
    stamp: u64,
}

impl Looking {
    pub(crate) fn new(variables: usize, has_double: bool) -> Self {
        Self {
            trigger: if has_double { 0.0 } else { f32::INFINITY },
            stamps: vec![0; 2 * variables],
            stamp: 0,
        }
    }
}

enum Look {
    /// The literal leads to a conflict; the proof says so.
    Failed,
    /// It satisfies every clause that it touches, so it may as well be true. The proof needs no
    /// step for that, as its variables can take no part in a conflict further down.
    Autarky,
    /// It shortens clauses of this weight.
    Open(f32),
}

impl Lookahead {
    /// `None` if the formula is satisfied.
    pub(crate) fn enter(&mut self) -> Option<Node> {
        self.stats.ticks += self.local.rebuild(&self.clauses, &self.trail);
        let count = self.candidates.max(ROOT_FACTOR * self.candidates / (self.path.len() + 1));
        let candidates =
            self.weights.select(count, &self.local, &self.trail, &mut self.stats.ticks);
        (!candidates.is_empty()).then_some(Node { candidates, next: 0, quiet: 0, best: None })
    }

    /// Tries one candidate, or branches if none is left.
    pub(crate) fn look(&mut self, mut node: Node) -> State {
        if node.quiet == node.candidates.len() {
            return node.best.map_or(State::Entering, |(_, lit)| self.branch(lit));
        }
        let lit = node.candidates[node.next].lit(true);
        node.next = (node.next + 1) % node.candidates.len();
        node.quiet += 1;
        if !self.trail.is_free(lit) {
            return State::Looking(node);
        }
        let forced = match self.try_literal(lit, &node.candidates) {
            Look::Failed => !lit,
            Look::Autarky => lit,
            Look::Open(positive) => match self.try_literal(!lit, &node.candidates) {
                Look::Failed => lit,
                Look::Autarky => !lit,
                Look::Open(negative) => {
                    // The side that shortens less is the likelier to have a model.
                    let merit = positive * negative + 1e-3 * (positive + negative);
                    if node.best.is_none_or(|(best, _)| merit > best) {
                        node.best = Some((merit, if positive <= negative { lit } else { !lit }));
                    }
                    return State::Looking(node);
                }
            },
        };
        self.stats.propagations += 1;
        node.quiet = 0;
        node.best = None;
        if self.assume(forced) { State::Looking(node) } else { State::Refuted }
    }

    #[inline]
    fn assume(&mut self, lit: Lit) -> bool {
        self.local.propagate(lit, &self.clauses, &mut self.trail, &mut self.stats.ticks)
    }

    fn try_literal(&mut self, lit: Lit, candidates: &[Var]) -> Look {
        let before = self.trail.lits.len();
        let mut look = Look::Failed;
        if self.assume(lit) {
            self.stats.ticks += 4 * (self.trail.lits.len() - before) as u64;
            let weight = self.local.shortened(before, &self.clauses, &self.trail, &self.weights.of);
            self.looking.trigger *= TRIGGER_DECAY;
            if weight == 0.0 {
                look = Look::Autarky;
            } else if weight <= self.looking.trigger {
                look = Look::Open(weight);
            } else if !self.fails_on_second_look(lit, candidates) {
                self.looking.trigger = weight;
                self.proof.forget_longer_than(self.path.len() + 1);
                look = Look::Open(weight);
            }
        }
        self.trail.undo_to(before);
        if matches!(look, Look::Failed) {
            self.refute(&[lit]);
        }
        look
    }

    /// With `first` propagated, fixes the candidates that now fail. Returns true at a conflict.
    fn fails_on_second_look(&mut self, first: Lit, candidates: &[Var]) -> bool {
        let candidates = &candidates[..candidates.len().min(MAX_SECOND_LOOKS)];
        let mut lits = candidates.iter().flat_map(|var| [var.lit(true), var.lit(false)]).cycle();
        let mut remaining = 2 * candidates.len();
        self.looking.stamp += 1;
        while remaining > 0
            && let Some(second) = lits.next()
        {
            remaining -= 1;
            // What a literal that did not fail implies cannot fail either.
            if !self.trail.is_free(second)
                || self.looking.stamps[second.index()] == self.looking.stamp
            {
                continue;
            }
            let before = self.trail.lits.len();
            let is_consistent = self.assume(second);
            for lit in self.trail.lits[before..].iter() {
                self.looking.stamps[lit.index()] = self.looking.stamp;
            }
            self.trail.undo_to(before);
            if !is_consistent {
                self.refute(&[first, second]);
                if !self.assume(!second) {
                    return true;
                }
                self.looking.stamp += 1;
                remaining = 2 * candidates.len();
            }
        }
        false
    }
}
