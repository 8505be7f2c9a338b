//! The clause form of a whole problem.

use std::mem::take;
use std::sync::Arc;

use satderby_core::fol::{Clause, Formula, Signature, Term, Theory};
use satderby_rewriting::Renaming;

use crate::clauses::{define_large_parts, distribute, rename, tidy};
use crate::normal::{miniscope, push_negations, skolemize};
use crate::question;

/// What a formula costs, and each symbol of its clauses.
const FORMULA_TICKS: usize = 100;
const SYMBOL_TICKS: usize = 70;
/// What such a symbol takes, with its share of the signature and of what engines note about it.
const SYMBOL_BYTES: usize = 80;
/// Up to this many distinct objects get a disequation for each pair.
const MAX_PAIRED_OBJECTS: usize = 50;

/// Clauses that are satisfiable just if a problem is, and whose models are models of it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Clausal {
    /// The problem's symbols, and then Skolem functions and defined predicates.
    pub signature: Signature,
    /// Each has its variables numbered from 0.
    pub clauses: Vec<Clause>,
    /// By clause: the place of its formula among [`Theory::stated`]. The clauses that tell distinct
    /// objects apart have none, nor has the one that takes a question's answer.
    pub origins: Vec<Option<usize>>,
}

/// Formulas that hold just if the distinct objects differ. Where they are many, a new predicate for
/// each bit of their numbers tells them apart with far fewer.
fn distinctions(theory: &Theory, signature: &mut Signature) -> Vec<Formula> {
    let objects = theory.signature.distinct_objects();
    if objects.len() <= MAX_PAIRED_OBJECTS {
        return theory.distinctions().collect();
    }
    let mut facts = Vec::new();
    for bit in 0..=objects.len().ilog2() {
        let predicate = signature.fresh_symbol("bit", 1, true);
        facts.extend(objects.iter().enumerate().map(|(number, &object)| {
            let atom = Formula::Atom(Term::new(predicate, [Term::new(object, [])]));
            if number >> bit & 1 == 1 { atom } else { !atom }
        }));
    }
    facts
}

/// Makes the clause form a formula at a time.
#[derive(Default)]
pub(crate) struct Clausifier {
    clausal: Clausal,
    /// The two formulas that stand for a question.
    asked: Option<[Formula; 2]>,
    /// How many stated formulas have been taken, and whether the distinctions have.
    taken: usize,
    has_distinctions: bool,
    /// Parts of the formula at hand and its definitions, last first, and its origin.
    open: Vec<Formula>,
    origin: Option<usize>,
    /// In the clauses so far.
    symbols: usize,
    result: Option<Arc<Clausal>>,
}

impl Clausifier {
    pub(crate) fn new(theory: &Theory) -> Self {
        let mut clausal = Clausal { signature: theory.signature.clone(), ..Clausal::default() };
        let asked = question::with_answer_literal(theory, &mut clausal.signature);
        Self { clausal, asked, ..Self::default() }
    }

    pub(crate) fn bytes(&self) -> usize {
        SYMBOL_BYTES * self.symbols
    }

    pub(crate) fn result(&self) -> Option<Arc<Clausal>> {
        self.result.clone()
    }

    /// Does a little of the work on `theory`, if any is left. Returns the ticks.
    pub(crate) fn step(&mut self, theory: &Theory) -> usize {
        if let Some(formula) = self.open.pop() {
            return self.add_clauses(&formula);
        }
        let (place, denial) = (self.taken, theory.axioms.len() + theory.denials.len());
        self.origin = Some(place);
        if let Some(formula) =
            theory.axioms.get(place).or_else(|| theory.denials.get(place - theory.axioms.len()))
        {
            self.open_up(formula);
        } else if let Some(conjecture) = theory.conjecture.as_ref().filter(|_| place == denial) {
            self.open_up(
                &self.asked.as_ref().map_or_else(|| !conjecture.clone(), |asked| asked[0].clone()),
            );
        } else if !std::mem::replace(&mut self.has_distinctions, true) {
            self.open = distinctions(theory, &mut self.clausal.signature);
            self.open.extend(self.asked.take().map(|[_, no_answer]| no_answer));
            self.origin = None;
        } else if self.result.is_none() {
            let signature = self.clausal.signature.with_plain_variables();
            let (clauses, origins) =
                (take(&mut self.clausal.clauses), take(&mut self.clausal.origins));
            self.result = Some(Clausal { signature, clauses, origins }.into());
        }
        self.taken += 1;
        FORMULA_TICKS
    }

    /// Defines the large parts of `formula`, and leaves its conjuncts and the definitions open.
    fn open_up(&mut self, formula: &Formula) {
        for formula in define_large_parts(formula, &mut self.clausal.signature).iter().rev() {
            match push_negations(formula, true) {
                Formula::Junction(true, conjuncts) => self.open.extend(conjuncts.into_iter().rev()),
                other => self.open.push(other),
            }
        }
    }

    /// Of a formula in negation normal form. Returns the ticks.
    fn add_clauses(&mut self, formula: &Formula) -> usize {
        let Clausal { signature, clauses, origins } = &mut self.clausal;
        let universal = skolemize(&miniscope(formula), signature);
        let before = self.symbols;
        for clause in distribute(&universal, &mut Vec::new(), &mut 0).into_iter().filter_map(tidy) {
            self.symbols += 2 + clause.iter().map(|literal| literal.atom.size()).sum::<usize>();
            clauses.push(rename(&clause, &mut Renaming::default()));
        }
        origins.resize(clauses.len(), self.origin);
        FORMULA_TICKS + SYMBOL_TICKS * (self.symbols - before)
    }
}

/// The clause form of what a model of `theory` must make true. The same theory always gives the same.
pub fn clausify(theory: &Theory) -> Clausal {
    let mut clausifier = Clausifier::new(theory);
    loop {
        clausifier.step(theory);
        if let Some(clausal) = clausifier.result.take() {
            return Arc::unwrap_or_clone(clausal);
        }
    }
}
