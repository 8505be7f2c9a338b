//! First-order terms, formulas, finite structures and derivations.
//!
//! These are trees, and code recurses on them. Readers and engines keep their depth within
//! [`MAX_DEPTH`], which any thread's stack holds.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

/// The deepest nesting of a formula or term.
pub const MAX_DEPTH: usize = 1000;

/// A function or predicate, by its position in a [`Signature`].
pub type Symbol = u32;

/// The predicate `=`.
pub const EQUALITY: Symbol = 0;

/// The symbols of a problem, and the names of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// Each symbol's name and arity, and whether it is a predicate.
    symbols: Vec<(String, usize, bool)>,
    by_name: HashMap<String, Vec<Symbol>>,
    variables: Vec<String>,
    variable_numbers: HashMap<String, u32>,
}

impl Default for Signature {
    fn default() -> Self {
        let (symbols, by_name, variables, variable_numbers) = Default::default();
        let mut signature = Self { symbols, by_name, variables, variable_numbers };
        signature.symbol("=", 2, true);
        signature
    }
}

impl Signature {
    /// The symbol of this name, arity and kind, added if new.
    pub fn symbol(&mut self, name: &str, arity: usize, is_predicate: bool) -> Symbol {
        let is_same = |&symbol: &Symbol| {
            (self.arity(symbol), self.is_predicate(symbol)) == (arity, is_predicate)
        };
        self.named(name).iter().copied().find(is_same).unwrap_or_else(|| {
            let symbol = self.symbols.len() as Symbol;
            self.symbols.push((name.to_owned(), arity, is_predicate));
            self.by_name.entry(name.to_owned()).or_default().push(symbol);
            symbol
        })
    }

    /// A new symbol, named `stem` and a number.
    pub fn fresh_symbol(&mut self, stem: &str, arity: usize, is_predicate: bool) -> Symbol {
        // Small problems get small numbers; in large ones the search starts where names are free.
        let first = if self.symbols.len() < 100 { 1 } else { self.symbols.len() };
        let name =
            (first..).map(|number| format!("{stem}{number}")).find(|name| !self.is_taken(name));
        self.symbol(&name.expect("the numbers never end"), arity, is_predicate)
    }

    fn is_taken(&self, name: &str) -> bool {
        self.by_name.contains_key(name) || self.variable_numbers.contains_key(name)
    }

    /// The symbols of this name.
    pub fn named(&self, name: &str) -> &[Symbol] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// All symbols but equality.
    pub fn symbols(&self) -> std::ops::Range<Symbol> {
        1..self.symbols.len() as Symbol
    }

    /// A symbol's name.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol as usize].0
    }

    /// A symbol's number of arguments.
    #[inline]
    pub fn arity(&self, symbol: Symbol) -> usize {
        self.symbols[symbol as usize].1
    }

    /// Whether a symbol is a predicate rather than a function.
    #[inline]
    pub fn is_predicate(&self, symbol: Symbol) -> bool {
        self.symbols[symbol as usize].2
    }

    /// The variable of this name, added if new.
    pub fn variable(&mut self, name: &str) -> u32 {
        self.variable_numbers.get(name).copied().unwrap_or_else(|| {
            self.variables.push(name.to_owned());
            self.variable_numbers.insert(name.to_owned(), self.variables.len() as u32 - 1);
            self.variables.len() as u32 - 1
        })
    }

    /// A new variable, named after `like`.
    pub fn fresh_variable(&mut self, like: u32) -> u32 {
        let stem = self.variable_name(like);
        let first = if self.variables.len() < 100 { 1 } else { self.variables.len() };
        let name = (first..)
            .map(|number| format!("{}{number}", stem.trim_end_matches(char::is_numeric)))
            .find(|name| !self.is_taken(name));
        self.variable(&name.expect("the numbers never end"))
    }

    /// The same symbols, with variables called x, y, z and so on by their numbers.
    pub fn with_plain_variables(&self) -> Self {
        Self { variables: Vec::new(), variable_numbers: HashMap::new(), ..self.clone() }
    }

    /// A variable's name.
    pub fn variable_name(&self, variable: u32) -> String {
        self.variables.get(variable as usize).cloned().unwrap_or_else(|| {
            let mut name = "xyzuvw"
                .chars()
                .nth(variable as usize)
                .map_or_else(|| format!("x{variable}"), String::from);
            while self.is_taken(&name) {
                name.push('\'');
            }
            name
        })
    }
}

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
        let mut free: BTreeSet<u32> =
            self.operands().iter().flat_map(Self::free_variables).collect();
        match self {
            Self::Atom(atom) => return atom.variables(),
            Self::Quantified(_, variable, _) => _ = free.remove(variable),
            _ => {}
        }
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

/// Closed formulas. The problem is satisfiable if all can hold while the conjecture fails.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Theory {
    /// The symbols.
    pub signature: Signature,
    /// What is assumed.
    pub axioms: Vec<Formula>,
    /// A conjecture that comes already negated.
    pub denials: Vec<Formula>,
    /// What is to be proved.
    pub conjecture: Option<Formula>,
}

impl Theory {
    /// The formulas that a model must make true.
    pub fn demands(&self) -> impl Iterator<Item = Formula> {
        self.axioms
            .iter()
            .chain(&self.denials)
            .cloned()
            .chain(self.conjecture.clone().map(|conjecture| !conjecture))
    }
}

/// A finite interpretation over the elements `0..size`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Structure {
    /// The number of elements, at least 1.
    pub size: u32,
    /// By symbol and arguments: the value, with 1 for a true atom. What is not listed is 0.
    pub values: BTreeMap<(Symbol, Vec<u32>), u32>,
}

/// A clause, and why it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The clause.
    pub clause: Clause,
    /// The name of the rule; [`Step::INPUT`] for a clause of the problem.
    pub rule: &'static str,
    /// Earlier steps, each with a substitution. The clause follows from those instances by the
    /// laws of the connectives and of equality.
    pub premises: Vec<(usize, Vec<Term>)>,
}

impl Step {
    /// The rule of a clause of the problem.
    pub const INPUT: &'static str = "input";

    /// A clause of the problem.
    pub fn input(clause: Clause) -> Self {
        Self { clause, rule: Self::INPUT, premises: Vec::new() }
    }
}

/// Steps that end in the empty clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The problem's symbols, and those of its clause form.
    pub signature: Signature,
    /// The steps.
    pub steps: Vec<Step>,
}

impl Derivation {
    /// The last of `steps`, and those that it rests on.
    pub fn ending_at(signature: Signature, steps: &[Step]) -> Self {
        let mut needed = BTreeSet::from([steps.len() - 1]);
        for (position, step) in steps.iter().enumerate().rev() {
            if needed.contains(&position) {
                needed.extend(step.premises.iter().map(|(premise, _)| premise));
            }
        }
        let kept: Vec<usize> = needed.into_iter().collect();
        let mut steps: Vec<Step> = kept.iter().map(|&position| steps[position].clone()).collect();
        for (premise, _) in steps.iter_mut().flat_map(|step| &mut step.premises) {
            *premise = kept.partition_point(|other| other < premise);
        }
        Self { signature, steps }
    }
}
