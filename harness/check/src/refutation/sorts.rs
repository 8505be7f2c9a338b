//! Keeping atoms and terms apart.
//!
//! Both are a [`Term`], and congruence treats them alike. If a variable could stand for an atom,
//! `X = Y` would make any two atoms equal, and so refute `p` and `¬q`.

use rustc_hash::FxHashMap;
use satderby_core::fol::{EQUALITY, Signature, Symbol, Term};

use super::terms::VARIABLE;

/// What a [`Term`] denotes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Truth,
    Individual,
}

/// The sort and arity of each symbol: those of the signature, or else those of its first use.
pub(super) struct Sorts<'a> {
    signature: &'a Signature,
    undeclared: FxHashMap<Symbol, (Sort, usize)>,
}

impl<'a> Sorts<'a> {
    pub(super) fn new(signature: &'a Signature) -> Self {
        Self { signature, undeclared: FxHashMap::default() }
    }

    /// Checks the symbol on top of `term`, which stands where one of `sort` must.
    pub(super) fn check_top(&mut self, term: &Term, sort: Sort) -> Result<(), String> {
        let (symbol, arity) = match (term.symbol(), sort) {
            (None, Sort::Individual) => return Ok(()),
            (None, Sort::Truth) => return Err("a variable stands for an atom".to_owned()),
            (Some(VARIABLE), _) => return Err(format!("no symbol has the number {VARIABLE}")),
            (Some(symbol), _) => (symbol, term.arguments().len()),
        };
        let signature = self.signature;
        let is_declared = symbol == EQUALITY || signature.symbols().contains(&symbol);
        let (own_sort, own_arity) = match is_declared {
            true if signature.is_predicate(symbol) => (Sort::Truth, signature.arity(symbol)),
            true => (Sort::Individual, signature.arity(symbol)),
            false => *self.undeclared.entry(symbol).or_insert((sort, arity)),
        };
        let name = || match is_declared {
            true => format!("`{}`", signature.name(symbol)),
            false => format!("number {symbol}"),
        };
        match own_sort {
            Sort::Truth if sort != own_sort => {
                Err(format!("the predicate {} stands for a term", name()))
            }
            Sort::Individual if sort != own_sort => {
                Err(format!("the function {} stands for an atom", name()))
            }
            _ if arity != own_arity => {
                Err(format!("the symbol {} takes {own_arity} arguments, not {arity}", name()))
            }
            _ => Ok(()),
        }
    }
}
