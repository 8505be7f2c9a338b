//! Watching an engine work, for explanations.

use crate::{AtMost, Lit, Var};

/// One rule that an engine has applied.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A literal is chosen.
    Decide(Lit),
    /// A literal is implied by this clause.
    Propagate(Lit, Vec<Lit>),
    /// A literal is set because its negation occurs in no open clause.
    Pure(Lit),
    /// This clause is false.
    Conflict(Vec<Lit>),
    /// Conflict analysis resolves with the reason of this literal.
    Explain(Lit, Vec<Lit>),
    /// The clause at the first unique implication point, and the same after minimising.
    Learn(Vec<Lit>, Vec<Lit>),
    /// The trail is cut to this length after a conflict.
    Backjump(usize),
    /// The last open decision is undone, and this, its opposite, is set.
    Backtrack(Lit),
    /// A clause is deleted.
    Forget(Vec<Lit>),
    /// The trail is cut to this length without a conflict.
    Restart(usize),
    /// The clauses of a variable are about to be replaced by their resolvents.
    Eliminate(Var),
    /// Two clauses, and their resolvent, which is kept.
    Resolve([Vec<Lit>; 3]),
    /// The first literal implies the second.
    Implication(Lit, Lit),
    /// A literal is in the strongly connected component of this rank.
    Component(Lit, usize),
    /// All premises of the input's Horn clause at this position hold.
    Fire(usize),
    /// A signed formula is put on a tableau branch.
    Extend {
        /// The formula, as the tableau numbers it.
        formula: Lit,
        /// The formula whose rule gave it.
        source: Option<Lit>,
        /// How many formulas are above it.
        depth: usize,
    },
    /// The branch closes on this signed formula: it has the opposite, or the formula is false by itself.
    Close(Lit),
    /// The next symmetries are those of the formula in which these literals hold.
    Case(Vec<Lit>),
    /// The formula is the same with each of these variables replaced by the literal beside it.
    Symmetry(Vec<(Var, Lit)>),
    /// Symmetries take the first of these literals to each of the others.
    Orbit(Vec<Lit>),
    /// A clause is added for a search that follows. It keeps a model if there is one.
    Add(Vec<Lit>),
    /// These constraints together have room for just the literals that must be true.
    Tight(Vec<AtMost>),
    /// The clauses say that an odd number of these variables is true, or an even number, and that
    /// is part of a sum that gives 0 = 1.
    Summand {
        /// The variables of the XOR.
        vars: Vec<Var>,
        /// Their parity.
        is_odd: bool,
    },
}

/// An engine's handle on whoever watches it. The default is nobody, at the cost of one test.
#[derive(Default)]
pub struct Observer(Option<Box<dyn FnMut(Event) + Send>>);

impl Observer {
    /// Sends events to `listener`.
    pub fn new(listener: impl FnMut(Event) + Send + 'static) -> Self {
        Self(Some(Box::new(listener)))
    }

    /// Whether anybody watches.
    #[inline]
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Makes and sends an event, if anybody watches.
    #[inline]
    pub fn emit(&mut self, event: impl FnOnce() -> Event) {
        if let Some(listener) = &mut self.0 {
            listener(event());
        }
    }
}
