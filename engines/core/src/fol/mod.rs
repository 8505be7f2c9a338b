//! First-order terms, formulas, finite structures and derivations.
//!
//! These are trees, and code recurses on them. Readers and engines keep their depth within
//! [`MAX_DEPTH`], which any thread's stack holds.

mod evidence;
mod signature;
mod theory;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use evidence::{Derivation, Step, Structure};
pub use signature::Signature;
pub use theory::Theory;

/// The deepest nesting of a formula or term.
pub const MAX_DEPTH: usize = 1000;

/// A function or predicate, by its position in a [`Signature`].
pub type Symbol = u32;

/// The predicate `=`.
pub const EQUALITY: Symbol = 0;

/// A term; with a predicate on top, an atom. Cloning shares the arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    /// A variable, by number.
    Var(u32),
    /// A symbol and its arguments.
    App(Symbol, Arc<[Term]>),
}

impl Term {
    /// `symbol` applied to `arguments`.
    pub fn new(symbol: Symbol, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::App(symbol, arguments.into_iter().collect())
    }

    /// The direct subterms.
    #[inline]
    pub fn arguments(&self) -> &[Self] {
        if let Self::App(_, arguments) = self { arguments } else { &[] }
    }

    /// The symbol on top, unless this is a variable.
    #[inline]
    pub fn symbol(&self) -> Option<Symbol> {
        if let Self::App(symbol, _) = self { Some(*symbol) } else { None }
    }

    /// The number of symbols and variables in it.
    pub fn size(&self) -> usize {
        1 + self.arguments().iter().map(Self::size).sum::<usize>()
    }

    /// Calls `visit` on each occurrence of a variable, left to right.
    pub fn for_each_variable(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Self::Var(variable) => visit(*variable),
            Self::App(_, arguments) => {
                arguments.iter().for_each(|argument| argument.for_each_variable(visit))
            }
        }
    }

    /// The variables that occur.
    pub fn variables(&self) -> BTreeSet<u32> {
        let mut variables = BTreeSet::new();
        self.for_each_variable(&mut |variable| _ = variables.insert(variable));
        variables
    }

    /// Replaces each variable by what `image` gives for it.
    pub fn map(&self, image: &mut impl FnMut(u32) -> Self) -> Self {
        match self {
            Self::Var(variable) => image(*variable),
            Self::App(_, arguments) if arguments.is_empty() => self.clone(),
            Self::App(symbol, arguments) => {
                Self::App(*symbol, arguments.iter().map(|argument| argument.map(image)).collect())
            }
        }
    }

    /// Replaces each variable by its entry in `substitution`; those beyond it stay.
    pub fn apply(&self, substitution: &[Self]) -> Self {
        self.map(&mut |variable| {
            substitution.get(variable as usize).cloned().unwrap_or(Self::Var(variable))
        })
    }
}

/// An atom or its negation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    /// The atom.
    pub atom: Term,
    /// Whether it is affirmed.
    pub is_positive: bool,
}

impl Literal {
    /// The atom, affirmed or denied.
    pub fn new(is_positive: bool, atom: Term) -> Self {
        Self { atom, is_positive }
    }

    /// The two terms, if the atom is an equation.
    #[inline]
    pub fn sides(&self) -> Option<[&Term; 2]> {
        match (self.atom.symbol(), self.atom.arguments()) {
            (Some(EQUALITY), [a, b]) => Some([a, b]),
            _ => None,
        }
    }
}

/// A disjunction whose variables are universal.
pub type Clause = Vec<Literal>;

/// A first-order formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    /// ⊤ or ⊥.
    Constant(bool),
    /// A predicate applied to terms.
    Atom(Term),
    /// Negation.
    Not(Box<Formula>),
    /// A conjunction if the flag is set, else a disjunction.
    Junction(bool, Vec<Formula>),
    /// Implication.
    Implies(Box<[Formula; 2]>),
    /// Equivalence.
    Iff(Box<[Formula; 2]>),
    /// Universal if the flag is set, else existential; the variable; the body.
    Quantified(bool, u32, Box<Formula>),
}

impl Formula {
    /// A conjunction or disjunction: a constant if there is no operand, the operand if there is one.
    pub fn junction(is_and: bool, mut operands: Vec<Self>) -> Self {
        if operands.len() > 1 {
            Self::Junction(is_and, operands)
        } else {
            operands.pop().unwrap_or(Self::Constant(is_and))
        }
    }

    /// The direct subformulas.
    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Atom(_) => &[],
            Self::Not(inner) | Self::Quantified(_, _, inner) => std::slice::from_ref(inner),
            Self::Junction(_, operands) => operands,
            Self::Implies(operands) | Self::Iff(operands) => &**operands,
        }
    }

    /// The same connective over the operands that `change` gives, which also gets their positions.
    pub fn map_operands(&self, mut change: impl FnMut(usize, &Self) -> Self) -> Self {
        match self {
            Self::Constant(_) | Self::Atom(_) => self.clone(),
            Self::Not(inner) => !change(0, inner),
            Self::Quantified(is_universal, variable, body) => {
                Self::Quantified(*is_universal, *variable, change(0, body).into())
            }
            Self::Junction(is_and, operands) => Self::Junction(
                *is_and,
                operands.iter().enumerate().map(|(at, operand)| change(at, operand)).collect(),
            ),
            Self::Implies(pair) => Self::Implies([change(0, &pair[0]), change(1, &pair[1])].into()),
            Self::Iff(pair) => Self::Iff([change(0, &pair[0]), change(1, &pair[1])].into()),
        }
    }

    /// The variables that no quantifier binds.
    pub fn free_variables(&self) -> BTreeSet<u32> {
        fn collect(formula: &Formula, bound: &mut Vec<u32>, free: &mut BTreeSet<u32>) {
            let outer = bound.len();
            match formula {
                Formula::Atom(atom) => atom.for_each_variable(&mut |variable| {
                    free.extend((!bound.contains(&variable)).then_some(variable));
                }),
                Formula::Quantified(_, variable, _) => bound.push(*variable),
                _ => {}
            }
            formula.operands().iter().for_each(|operand| collect(operand, bound, free));
            bound.truncate(outer);
        }
        let mut free = BTreeSet::new();
        collect(self, &mut Vec::new(), &mut free);
        free
    }

    /// With its free variables bound by ∀.
    pub fn closed(self) -> Self {
        self.free_variables()
            .into_iter()
            .rev()
            .fold(self, |body, variable| Self::Quantified(true, variable, body.into()))
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(self.into())
    }
}
