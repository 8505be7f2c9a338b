//! Unification, matching, term rewriting and Knuth–Bendix completion (Baader and Nipkow, "Term
//! Rewriting and All That", 1998). Every loop here has a limit.

pub mod birkhoff;
mod completion;
mod order;
mod rewrite;
mod unify;

pub use completion::{Completion, Lemma, Progress};
pub use order::{MAX_ORDERED_SYMBOLS, Precedence};
pub use rewrite::{
    CriticalPair, Equation, Link, critical_pairs, normalize, positions, replace, subterm,
};
pub use unify::{Bindings, MAX_TERM_SIZE, Move, Renaming};
