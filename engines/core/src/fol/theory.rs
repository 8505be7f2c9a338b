//! A first-order problem.

use super::{EQUALITY, Formula, Signature, Term};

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
    /// Whether the conjecture asks for values of the existential variables that it starts with.
    pub is_question: bool,
    /// What a file calls the axioms, the denials and the conjecture, in that order, if it names them.
    pub names: Vec<String>,
}

impl Theory {
    /// The formulas that a model must make true: those that are stated, then the distinctions.
    pub fn demands(&self) -> impl Iterator<Item = Formula> {
        self.stated().chain(self.distinctions())
    }

    /// The axioms, the denials, and the negation of the conjecture.
    pub fn stated(&self) -> impl Iterator<Item = Formula> {
        let denied = self.conjecture.iter().map(|conjecture| !conjecture.clone());
        self.axioms.iter().chain(&self.denials).cloned().chain(denied)
    }

    /// The number of stated formulas.
    pub fn formula_count(&self) -> usize {
        self.axioms.len() + self.denials.len() + usize::from(self.conjecture.is_some())
    }

    /// For each two distinct objects, that they differ.
    pub fn distinctions(&self) -> impl Iterator<Item = Formula> {
        let objects = self.signature.distinct_objects();
        let pairs = (0..objects.len())
            .flat_map(move |at| objects[..at].iter().map(move |&earlier| [earlier, objects[at]]));
        pairs.map(|pair| {
            !Formula::Atom(Term::new(EQUALITY, pair.map(|object| Term::new(object, []))))
        })
    }
}
