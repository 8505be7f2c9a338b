//! Quantifier-free terms over uninterpreted functions and linear real arithmetic.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::Lit;

/// An exact number.
pub type Rational = dashu_ratio::RBig;

/// The type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Truth values.
    Bool,
    /// The reals.
    Real,
    /// A declared sort, by its position in [`Terms::sorts`].
    Named(usize),
}

/// A term's position in its [`Terms`]. Arguments come before the terms that have them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

impl TermId {
    /// The position.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The operators to which a reader reduces all others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `true` or `false`.
    Constant(bool),
    /// Negation.
    Not,
    /// Conjunction.
    And,
    /// Disjunction.
    Or,
    /// If-then-else, of any sort.
    Ite,
    /// Equality of two terms, of any sort.
    Equal,
    /// A declared function or constant, by its position in [`Terms::functions`].
    Apply(usize),
    /// A number.
    Number(Box<Rational>),
    /// A sum.
    Add,
    /// A multiple of one term.
    Scale(Box<Rational>),
    /// The first of two terms is at most the second.
    AtMost,
}

/// An operator with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Term {
    /// The operator.
    pub op: Op,
    /// The arguments.
    pub args: Box<[TermId]>,
    /// The sort of its value.
    pub sort: Sort,
}

/// A declared function; a constant has no parameters.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name, without bars.
    pub name: String,
    /// The sorts of its arguments.
    pub parameters: Vec<Sort>,
    /// The sort of its value.
    pub result: Sort,
}

/// Declarations, and terms, each stored once.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// The names of the declared sorts.
    pub sorts: Vec<String>,
    /// The declared functions.
    pub functions: Vec<Function>,
    terms: Vec<Term>,
    /// By hash. A term whose hash is taken has the next that is free.
    ids: FxHashMap<u32, TermId>,
}

impl Terms {
    /// Adds a term whose arguments are well sorted.
    pub fn add(&mut self, op: Op, args: &[TermId]) -> TermId {
        let sort = match op {
            Op::Apply(function) => self.functions[function].result,
            Op::Ite => self.get(args[1]).sort,
            Op::Number(_) | Op::Add | Op::Scale(_) => Sort::Real,
            _ => Sort::Bool,
        };
        let mut key = FxBuildHasher.hash_one((&op, args)) as u32;
        loop {
            match self.ids.entry(key) {
                Entry::Vacant(place) => {
                    self.terms.push(Term { op, args: args.into(), sort });
                    return *place.insert(TermId(self.terms.len() as u32 - 1));
                }
                Entry::Occupied(place) => {
                    let known = &self.terms[place.get().index()];
                    if known.op == op && *known.args == *args {
                        return *place.get();
                    }
                }
            }
            key = key.wrapping_add(1);
        }
    }

    /// The term `id`.
    #[inline]
    pub fn get(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }

    /// All terms, arguments first.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = TermId> + ExactSizeIterator + use<> {
        (0..self.terms.len() as u32).map(TermId)
    }

    /// The subterms of `roots`, arguments first.
    pub fn subterms(&self, roots: &[TermId]) -> Vec<TermId> {
        let mut seen = FxHashSet::default();
        self.new_subterms(roots, |id| seen.insert(id))
    }

    /// Likewise, without those that `is_new` refuses or that lie only below such. It is asked at
    /// each occurrence of a term, and must accept none twice.
    pub fn new_subterms(
        &self,
        roots: &[TermId],
        mut is_new: impl FnMut(TermId) -> bool,
    ) -> Vec<TermId> {
        let mut found: Vec<TermId> = roots.iter().copied().filter(|&id| is_new(id)).collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.get(id).args.iter().copied().filter(|&arg| is_new(arg)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// The name of a sort.
    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Real => "Real",
            Sort::Named(index) => &self.sorts[index],
        }
    }
}

/// The question whether some assertions can hold together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The terms of the whole script.
    pub terms: Arc<Terms>,
    /// The assertions in force.
    pub assertions: Vec<TermId>,
    /// For outside solvers: the script without its `:status` and its requests for output.
    script: (Arc<str>, usize),
    /// Those of the assertions that the script only assumes, as written.
    assumed: Vec<String>,
}

impl Query {
    /// The first `len` bytes of `script` make these assertions.
    pub fn new(terms: Arc<Terms>, assertions: Vec<TermId>, script: Arc<str>, len: usize) -> Self {
        Self { terms, assertions, script: (script, len), assumed: Vec::new() }
    }

    /// With more assertions, as `check-sat-assuming` makes them. Each comes as written and as read.
    pub fn assuming(mut self, assumptions: &[(String, TermId)]) -> Self {
        self.assumed.extend(assumptions.iter().map(|(text, _)| text.clone()));
        self.assertions.extend(assumptions.iter().map(|(_, formula)| formula));
        self
    }

    /// An SMT-LIB script that asks this and nothing else.
    pub fn to_script(&self) -> String {
        let assumed: String =
            self.assumed.iter().map(|text| format!("(assert {text})\n")).collect();
        format!("{}{assumed}(check-sat)\n", &self.script.0[..self.script.1])
    }
}

/// The value of a term.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// A real.
    Real(Rational),
    /// An element of a declared sort, by number.
    Element(usize),
}

impl Value {
    /// What a function gives where its table is silent.
    pub fn default_of(sort: Sort) -> Self {
        match sort {
            Sort::Bool => Self::Bool(false),
            Sort::Real => Self::Real(Rational::ZERO),
            Sort::Named(_) => Self::Element(0),
        }
    }
}

/// A model: the values of functions, by position in [`Terms::functions`], on some arguments.
pub type Interpretation = BTreeMap<(usize, Vec<Value>), Value>;

/// What a variable of a [`Refutation`] says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Meaning {
    /// Nothing: it is true.
    True,
    /// That this Boolean term holds.
    Formula(TermId),
    /// That two terms of one sort are equal.
    Equal(TermId, TermId),
    /// That the first of two real terms is at most the second.
    AtMost(TermId, TermId),
}

/// Literals that cannot all hold, by the laws of a theory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clash {
    /// Inequalities, each with a positive factor. In their sum all terms cancel, and the numbers
    /// that are left contradict it (Farkas, 1902).
    Farkas(Vec<(Lit, Rational)>),
    /// Reflexivity, symmetry, transitivity and congruence contradict these.
    Congruence(Vec<Lit>),
}

/// Why a [`Query`] is unsatisfiable.
///
/// The premises of its proof are the assertions, the definition of each connective, `ite` and
/// equality of reals, and the denial of each clash.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// By variable.
    pub meanings: Vec<Meaning>,
    /// The theory lemmas.
    pub clashes: Vec<Clash>,
    /// Binary DRAT, over no other variables.
    pub proof: Vec<u8>,
}
