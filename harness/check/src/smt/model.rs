//! Checking a model of an SMT query by evaluating the script's own assertions.

use std::collections::BTreeSet;
use std::mem::discriminant;

use satderby_core::smt::{Interpretation, Op, Query, Rational, TermId, Terms, Value};
use satderby_formats::smtlib::is_distinct;

use crate::{CheckError, Checked};

/// The values of `roots` under `interpretation`.
pub fn evaluate_terms(
    terms: &Terms,
    interpretation: &Interpretation,
    roots: &[TermId],
) -> Vec<Value> {
    const TRUE: Value = Value::Bool(true);
    let ids = terms.subterms(roots);
    let place = |id: &TermId| ids.binary_search(id).expect("it is a subterm");
    let mut values: Vec<Value> = Vec::with_capacity(ids.len());
    for &id in &ids {
        let term = terms.get(id);
        let args: Vec<&Value> = term.args.iter().map(|arg| &values[place(arg)]).collect();
        let real = |value: &Value| match value {
            Value::Real(number) => number.clone(),
            _ => unreachable!("values are well sorted"),
        };
        let value = match &term.op {
            Op::Constant(value) => Value::Bool(*value),
            Op::Not => Value::Bool(*args[0] != TRUE),
            Op::And => Value::Bool(args.iter().all(|&arg| *arg == TRUE)),
            Op::Or => Value::Bool(args.contains(&&TRUE)),
            Op::Ite => args[if *args[0] == TRUE { 1 } else { 2 }].clone(),
            Op::Equal => Value::Bool(args[0] == args[1]),
            Op::AtMost => Value::Bool(real(args[0]) <= real(args[1])),
            Op::Number(number) => Value::Real((**number).clone()),
            Op::Add => {
                Value::Real(args.into_iter().map(real).fold(Rational::ZERO, |sum, part| sum + part))
            }
            Op::Scale(factor) => Value::Real(&**factor * real(args[0])),
            Op::Apply(_) if is_distinct(terms, id) => {
                Value::Bool(args.iter().collect::<BTreeSet<_>>().len() == args.len())
            }
            Op::Apply(function) => {
                let default = Value::default_of(term.sort);
                let listed = interpretation.get(&(*function, args.into_iter().cloned().collect()));
                let is_well_sorted =
                    |value: &&Value| discriminant(*value) == discriminant(&default);
                listed.filter(is_well_sorted).cloned().unwrap_or(default)
            }
        };
        values.push(value);
    }
    roots.iter().map(|root| values[place(root)].clone()).collect()
}

/// A rejection names the first assertion that is false.
pub fn verify_interpretation(query: &Query, interpretation: &Interpretation) -> Checked {
    let values = evaluate_terms(&query.terms, interpretation, &query.assertions);
    let Some(index) = values.iter().position(|value| *value != Value::Bool(true)) else {
        return Ok(());
    };
    Err(CheckError::Rejected(format!("the model falsifies assertion {}", index + 1)))
}
