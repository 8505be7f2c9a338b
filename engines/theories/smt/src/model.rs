//! From the values of terms to the tables of functions.

use std::collections::BTreeMap;

use satderby_core::Model;
use satderby_core::smt::{Interpretation, Op, Rational, Sort, TermId, Value};

use crate::encode::Encoder;

/// The tables that give each term its value: by `model` if it is Boolean, by `class_of` if of a
/// declared sort, by `real_of` if a real that is no sum, multiple or number.
///
/// The error is the pairs of applications that have equal arguments and different values.
pub(crate) fn interpret(
    encoder: &Encoder,
    model: &Model,
    mut class_of: impl FnMut(TermId) -> usize,
    real_of: impl Fn(TermId) -> Rational,
) -> Result<Interpretation, Vec<(TermId, TermId)>> {
    let mut values = vec![Value::Bool(false); encoder.terms.ids().len()];
    let mut elements = vec![BTreeMap::new(); encoder.terms.sorts.len()];
    let (mut witnesses, mut clashes) = (BTreeMap::new(), Vec::new());
    for &id in &encoder.used {
        let term = encoder.terms.get(id);
        let real = |arg: &TermId| {
            if let Value::Real(number) = &values[arg.index()] {
                number.clone()
            } else {
                unreachable!("it is well sorted")
            }
        };
        values[id.index()] = match (term.sort, &term.op) {
            (Sort::Named(sort), _) => {
                let next = elements[sort].len();
                Value::Element(*elements[sort].entry(class_of(id)).or_insert(next))
            }
            (Sort::Real, Op::Number(number)) => Value::Real((**number).clone()),
            (Sort::Real, Op::Scale(scale)) => Value::Real(&**scale * real(&term.args[0])),
            (Sort::Real, Op::Add) => {
                Value::Real(term.args.iter().map(real).fold(Rational::ZERO, |sum, part| sum + part))
            }
            (Sort::Real, _) => Value::Real(real_of(id)),
            _ => Value::Bool(model.is_true(encoder.lit(id))),
        };
        if let Op::Apply(function) = term.op {
            let arguments: Vec<Value> =
                term.args.iter().map(|arg| values[arg.index()].clone()).collect();
            let first: TermId = *witnesses.entry((function, arguments)).or_insert(id);
            clashes.extend((values[first.index()] != values[id.index()]).then_some((first, id)));
        }
    }
    if clashes.is_empty() {
        Ok(witnesses.into_iter().map(|(key, id)| (key, values[id.index()].clone())).collect())
    } else {
        Err(clashes)
    }
}
