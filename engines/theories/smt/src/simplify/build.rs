//! Making terms in their simplest form, so that equal things are more often the same term.

use satderby_core::distinct;
use satderby_core::smt::{Op, Sort, TermId, Terms};

use crate::linear::Linear;
use crate::number::Ratio;

pub(super) fn truth(terms: &mut Terms, value: bool) -> TermId {
    terms.add(Op::Constant(value), &[])
}

fn value(terms: &Terms, id: TermId) -> Option<bool> {
    if let Op::Constant(value) = terms.get(id).op { Some(value) } else { None }
}

fn negated(terms: &Terms, id: TermId) -> Option<TermId> {
    (terms.get(id).op == Op::Not).then(|| terms.get(id).args[0])
}

pub(super) fn not(terms: &mut Terms, id: TermId) -> TermId {
    match (value(terms, id), negated(terms, id)) {
        (Some(value), _) => truth(terms, !value),
        (_, Some(inner)) => inner,
        _ => terms.add(Op::Not, &[id]),
    }
}

/// `op` applied to `args`, which are in their simplest form.
pub(super) fn build(terms: &mut Terms, op: Op, args: &[TermId]) -> TermId {
    match (&op, args) {
        (Op::Not, &[inner]) => not(terms, inner),
        (Op::And | Op::Or, _) => junction(terms, op == Op::And, args),
        (Op::Ite, &[condition, a, b]) => {
            let [a, b] = [a, b].map(|branch| normal(terms, branch));
            ite(terms, condition, a, b)
        }
        (Op::Equal | Op::AtMost, &[a, b]) if terms.get(a).sort == Sort::Real => {
            let difference = Linear::difference(terms, a, b);
            compare(terms, op == Op::Equal, difference)
        }
        (Op::Equal, &[a, b]) => equal(terms, a, b),
        (Op::Apply(_), _) => {
            let args: Vec<TermId> = args.iter().map(|&arg| normal(terms, arg)).collect();
            terms.add(op, &args)
        }
        _ => terms.add(op, args),
    }
}

/// Sums are left as they are written until something else has them, since each would copy the last.
pub(super) fn normal(terms: &mut Terms, id: TermId) -> TermId {
    match terms.get(id).op {
        Op::Add | Op::Scale(_) => Linear::of(terms, [(id, Ratio::ONE)]).to_term(terms),
        _ => id,
    }
}

pub(super) fn junction(terms: &mut Terms, is_and: bool, args: &[TermId]) -> TermId {
    let parts = distinct(args.iter().copied().filter(|&arg| value(terms, arg) != Some(is_and)));
    let decides = |&part: &TermId| {
        value(terms, part).is_some()
            || negated(terms, part).is_some_and(|inner| parts.binary_search(&inner).is_ok())
    };
    match parts[..] {
        _ if parts.iter().any(decides) => truth(terms, !is_and),
        [] => truth(terms, is_and),
        [only] => only,
        _ => terms.add(if is_and { Op::And } else { Op::Or }, &parts),
    }
}

pub(super) fn ite(terms: &mut Terms, condition: TermId, a: TermId, b: TermId) -> TermId {
    let (condition, a, b) =
        negated(terms, condition).map_or((condition, a, b), |inner| (inner, b, a));
    let (is_and, is_negated, other) = match [condition, a, b].map(|id| value(terms, id)) {
        [Some(holds), ..] => return if holds { a } else { b },
        _ if a == b => return a,
        [_, Some(value), _] => (!value, !value, b),
        [_, _, Some(value)] => (!value, value, a),
        _ => return terms.add(Op::Ite, &[condition, a, b]),
    };
    let condition = if is_negated { not(terms, condition) } else { condition };
    junction(terms, is_and, &[condition, other])
}

/// Of two terms that are not real.
fn equal(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let [inner_a, inner_b] = [a, b].map(|side| negated(terms, side));
    let is_same = inner_a.is_some() == inner_b.is_some();
    let (a, b) = (inner_a.unwrap_or(a), inner_b.unwrap_or(b));
    let (same, is_same) = match (value(terms, a), value(terms, b)) {
        _ if a == b => return truth(terms, is_same),
        (Some(value), _) => (b, is_same == value),
        (_, Some(value)) => (a, is_same == value),
        _ => (terms.add(Op::Equal, &[a.min(b), a.max(b)]), is_same),
    };
    if is_same { same } else { not(terms, same) }
}

/// That `difference` is zero, or else at most zero.
pub(super) fn compare(terms: &mut Terms, is_equality: bool, mut difference: Linear) -> TermId {
    if difference.leaves.is_empty() {
        let constant = difference.constant;
        return truth(terms, constant.is_zero() || !(is_equality || constant.is_positive()));
    }
    let keeps_sense = difference.make_primitive().is_positive();
    let constant = -&std::mem::take(&mut difference.constant);
    let (left, right) = match &difference.leaves[..] {
        // Congruence closure must see this as an equality of two terms.
        [(x, a), (y, b)] if constant.is_zero() && *a == -b => (*x, *y),
        _ => (difference.to_term(terms), Linear { leaves: Vec::new(), constant }.to_term(terms)),
    };
    match (is_equality, keeps_sense) {
        (true, _) => terms.add(Op::Equal, &[left, right]),
        (false, true) => terms.add(Op::AtMost, &[left, right]),
        (false, false) => terms.add(Op::AtMost, &[right, left]),
    }
}
