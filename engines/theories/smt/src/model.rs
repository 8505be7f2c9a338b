//! From the values of terms to the tables of functions, and back.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use satderby_core::Model;
use satderby_core::smt::{Interpretation, Op, Rational, Sort, Term, TermId, Terms, Value};

use crate::encode::Encoder;
use crate::number::Ratio;

type Values = FxHashMap<TermId, Value>;

fn real<'a>(values: &'a Values, id: &TermId) -> &'a Rational {
    if let Value::Real(number) = &values[id] { number } else { unreachable!("it is well sorted") }
}

/// The value of a number, multiple or sum.
fn computed(term: &Term, values: &Values) -> Option<Value> {
    Some(Value::Real(match &term.op {
        Op::Number(number) => (**number).clone(),
        Op::Scale(scale) => &**scale * real(values, &term.args[0]),
        Op::Add => term.args.iter().fold(Rational::ZERO, |sum, part| sum + real(values, part)),
        _ => return None,
    }))
}

fn arguments(term: &Term, values: &Values) -> Vec<Value> {
    term.args.iter().map(|arg| values[arg].clone()).collect()
}

/// The tables that give each term its value: by `model` if it is Boolean, by `class_of` if of a
/// declared sort, by `real_of` if a real that is no sum, multiple or number. A real for which that
/// has none is free.
///
/// The error is the pairs of applications that have equal arguments and different values.
pub(crate) fn interpret(
    terms: &Terms,
    encoder: &Encoder,
    model: &Model,
    mut class_of: impl FnMut(TermId) -> usize,
    real_of: impl Fn(TermId) -> Option<Ratio>,
) -> Result<Interpretation, Vec<[TermId; 2]>> {
    let mut values = Values::default();
    let mut elements = vec![FxHashMap::default(); terms.sorts.len()];
    let mut witnesses: BTreeMap<(usize, Vec<Value>), TermId> = BTreeMap::new();
    let mut clashes = Vec::new();
    let truth = |id| Value::Bool(model.is_true(encoder.known_lit(terms, id)));
    for &id in &encoder.used {
        let term = terms.get(id);
        let first = if let Op::Apply(function) = term.op {
            let formulas = term.args.iter().filter(|&&arg| terms.get(arg).sort == Sort::Bool);
            values.extend(formulas.map(|&arg| (arg, truth(arg))));
            Some(*witnesses.entry((function, arguments(term, &values))).or_insert(id))
        } else {
            None
        };
        let value = match term.sort {
            Sort::Named(sort) => {
                let next = elements[sort].len();
                Value::Element(*elements[sort].entry(class_of(id)).or_insert(next))
            }
            Sort::Real => computed(term, &values)
                .or_else(|| Some(Value::Real(real_of(id)?.to_rational())))
                .or_else(|| values.get(&first?).cloned())
                // Free reals are kept apart, so that they make no arguments equal by chance.
                .unwrap_or_else(|| Value::Real(id.index().into())),
            _ if first.is_some() => truth(id),
            _ => continue,
        };
        let differs = |first: &TermId| *first != id && values[first] != value;
        clashes.extend(first.filter(differs).map(|first| [first, id]));
        values.insert(id, value);
    }
    if clashes.is_empty() {
        Ok(witnesses.into_iter().map(|(key, id)| (key, values[&id].clone())).collect())
    } else {
        Err(clashes)
    }
}

/// Gives each constant of `definitions` the value of the term beside it.
pub(crate) fn extend(
    terms: &Terms,
    interpretation: &mut Interpretation,
    definitions: &[(usize, TermId)],
) {
    let roots: Vec<TermId> = definitions.iter().map(|&(_, body)| body).collect();
    let mut values = Values::default();
    for id in terms.subterms(&roots) {
        let term = terms.get(id);
        let holds = |arg: &TermId| values[arg] == Value::Bool(true);
        let value = match (&term.op, &term.args[..]) {
            (Op::Constant(value), _) => Value::Bool(*value),
            (Op::Not, [inner]) => Value::Bool(!holds(inner)),
            (Op::And, parts) => Value::Bool(parts.iter().all(holds)),
            (Op::Or, parts) => Value::Bool(parts.iter().any(holds)),
            (Op::Ite, [condition, a, b]) => values[if holds(condition) { a } else { b }].clone(),
            (Op::Equal, [a, b]) => Value::Bool(values[a] == values[b]),
            (Op::AtMost, [a, b]) => Value::Bool(real(&values, a) <= real(&values, b)),
            (Op::Apply(function), _) => (interpretation
                .get(&(*function, arguments(term, &values))))
            .map_or(Value::default_of(term.sort), Value::clone),
            _ => computed(term, &values).expect("no other operator is left"),
        };
        values.insert(id, value);
    }
    let entry =
        |(constant, body): &(usize, TermId)| ((*constant, Vec::new()), values[body].clone());
    interpretation.extend(definitions.iter().map(entry));
}
