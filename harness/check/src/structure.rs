//! Checking a finite model by evaluating the input formulas in it.

use rustc_hash::FxHashMap;
use satderby_core::fol::{EQUALITY, Formula, Structure, Term, Theory};

use crate::CheckError::Rejected;
use crate::{Checked, Obstacle};

/// Evaluation takes time exponential in the nesting of quantifiers, so it stops after this many
/// steps, which take about a quarter of a second.
const MAX_STEPS: u64 = 30_000_000;

/// Kleene's three-valued logic, with `None` for what depends on a variable that has no value yet.
struct Evaluator<'a> {
    structure: &'a Structure,
    /// By symbol, followed by its arguments.
    table: FxHashMap<Vec<u32>, u32>,
    /// The keys of the terms that are being evaluated.
    stack: Vec<u32>,
    values: Vec<Option<u32>>,
    steps: u64,
}

impl<'a> Evaluator<'a> {
    fn new(structure: &'a Structure) -> Self {
        let entries = structure.values.iter();
        let table = entries.map(|((symbol, row), &value)| ([&[*symbol], &row[..]].concat(), value));
        Self { structure, table: table.collect(), stack: Vec::new(), values: Vec::new(), steps: 0 }
    }

    fn term(&mut self, term: &Term) -> Option<u32> {
        self.steps += 1;
        match term {
            Term::Var(variable) => self.values.get(*variable as usize).copied().flatten(),
            Term::App(EQUALITY, sides) => {
                Some(u32::from(self.term(&sides[0])? == self.term(&sides[1])?))
            }
            Term::App(symbol, arguments) => {
                let start = self.stack.len();
                self.stack.push(*symbol);
                let is_known = arguments.iter().all(|argument| {
                    self.term(argument).inspect(|&value| self.stack.push(value)).is_some()
                });
                let value = is_known.then(|| *self.table.get(&self.stack[start..]).unwrap_or(&0));
                self.stack.truncate(start);
                value
            }
        }
    }

    /// With `may_search` off, quantified variables get no values, which costs one pass.
    fn formula(&mut self, formula: &Formula, may_search: bool) -> Option<bool> {
        self.steps += 1;
        match formula {
            _ if self.steps > MAX_STEPS => None,
            Formula::Constant(value) => Some(*value),
            Formula::Atom(atom) => Some(self.term(atom)? != 0),
            Formula::Not(inner) => Some(!self.formula(inner, may_search)?),
            Formula::Junction(is_and, operands) => all_or_any(
                *is_and,
                operands.iter().map(|operand| self.formula(operand, may_search)),
            ),
            Formula::Implies(pair) => all_or_any(
                false,
                (0..2).map(|at| Some(self.formula(&pair[at], may_search)? == (at == 1))),
            ),
            Formula::Iff(pair) => {
                Some(self.formula(&pair[0], may_search)? == self.formula(&pair[1], may_search)?)
            }
            Formula::Quantified(is_universal, variable, body) => {
                let variable = *variable as usize;
                self.values.resize(self.values.len().max(variable + 1), None);
                let outer = self.values[variable].take();
                // Often the variables so far settle the body, whatever this one is.
                let value = self.formula(body, false).or_else(|| {
                    let instances = (0..self.structure.size).map(|element| {
                        self.values[variable] = Some(element);
                        self.formula(body, true)
                    });
                    may_search.then(|| all_or_any(*is_universal, instances))?
                });
                self.values[variable] = outer;
                value
            }
        }
    }
}

fn all_or_any(is_all: bool, mut values: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut is_certain = true;
    let is_settled = values.any(|value| {
        is_certain &= value.is_some();
        value == Some(!is_all)
    });
    if is_settled { Some(!is_all) } else { is_certain.then_some(is_all) }
}

/// The truth value of a closed formula; `None` if that takes too long.
pub fn evaluate_formula(formula: &Formula, structure: &Structure) -> Option<bool> {
    Evaluator::new(structure).formula(formula, true)
}

/// Checks that `structure` makes the axioms true and the conjecture false.
pub fn verify_structure(theory: &Theory, structure: &Structure) -> Checked {
    let is_function = |symbol| {
        theory.signature.symbols().contains(symbol) && !theory.signature.is_predicate(*symbol)
    };
    let mut entries = structure.values.iter();
    let size = structure.size;
    if size == 0 || entries.any(|((symbol, _), &value)| is_function(symbol) && value >= size) {
        let flaw = "the model is empty, or a function's value is no element of it";
        return Err(Rejected(flaw.to_owned()));
    }
    let mut objects = FxHashMap::default();
    for &object in theory.signature.distinct_objects() {
        let value = structure.values.get(&(object, Vec::new())).unwrap_or(&0);
        if let Some(other) = objects.insert(value, object) {
            let [a, b] = [other, object].map(|object| theory.signature.name(object));
            let flaw = format!("the distinct objects {a} and {b} are one element in the model");
            return Err(Rejected(flaw));
        }
    }
    let mut evaluator = Evaluator::new(structure);
    for (index, demand) in theory.stated().enumerate() {
        if !evaluator.formula(&demand, true).ok_or(Obstacle::TooCostly)? {
            return Err(Rejected(match index == theory.axioms.len() + theory.denials.len() {
                true => "the conjecture is true in the model".to_owned(),
                false => format!("formula {} is false in the model", index + 1),
            }));
        }
    }
    Ok(())
}
