//! Reals that are given a number in each case of a few conditions, as in `p ∧ ¬q → x = 3`.
//!
//! That is how integer programs are written down. Arithmetic knows nothing of such a constant until
//! its conditions have values. As a sum of indicators, each between 0 and 1, it takes part in the
//! linear relaxation from the start.

use std::collections::BTreeMap;

use satderby_core::distinct;
use satderby_core::smt::{Op, Sort, TermId, Terms};

use super::build::ite;
use crate::constant::is_constant;
use crate::junction::{Signed, conjuncts};
use crate::linear::Linear;
use crate::number::Ratio;

/// The table of a constant has a row for each combination of its conditions.
pub(super) const MAX_CONDITIONS: usize = 8;

/// That a constant has `value` where all of `guard` hold, which is the assertion at `position`.
struct Case {
    position: usize,
    guard: Vec<Signed>,
    value: Ratio,
}

/// Takes from `assertions` those that give a constant a value in every case, if it `may_go`.
/// Returns the constants, each with the one term that says as much.
pub(super) fn definitions(
    terms: &mut Terms,
    assertions: &mut Vec<Signed>,
    may_go: impl Fn(TermId) -> bool,
) -> Vec<(TermId, TermId)> {
    let mut tables: BTreeMap<TermId, Vec<Case>> = BTreeMap::new();
    for (position, &assertion) in assertions.iter().enumerate() {
        if let Some((constant, case)) =
            as_case(terms, assertion, position).filter(|(it, _)| may_go(*it))
        {
            tables.entry(constant).or_default().push(case);
        }
    }
    let (mut definitions, mut is_needed) = (Vec::new(), vec![true; assertions.len()]);
    for (constant, cases) in tables {
        if let Some(body) = summarize(terms, &cases) {
            definitions.push((constant, body));
            cases.iter().for_each(|case| is_needed[case.position] = false);
        }
    }
    let mut is_needed = is_needed.into_iter();
    assertions.retain(|_| is_needed.next() == Some(true));
    definitions
}

/// The conditions are Boolean constants, so that no definition can lead back to its constant.
fn as_case(terms: &Terms, (id, sign): Signed, position: usize) -> Option<(TermId, Case)> {
    let mut opened = 0;
    let mut guard = conjuncts(terms, [(id, !sign)].into_iter(), |_| {
        opened += 1;
        opened <= MAX_CONDITIONS
    });
    let (denied, false) =
        guard.swap_remove(guard.iter().position(|&(id, _)| !is_constant(terms, id))?)
    else {
        return None;
    };
    let (Op::Equal, &[constant, number]) = (&terms.get(denied).op, &terms.get(denied).args[..])
    else {
        return None;
    };
    let Op::Number(value) = &terms.get(number).op else { return None };
    let is_case = terms.get(constant).sort == Sort::Real
        && is_constant(terms, constant)
        && guard.iter().all(|&(id, _)| is_constant(terms, id));
    is_case.then(|| (constant, Case { position, guard, value: (**value).clone().into() }))
}

/// `None` unless the cases give exactly one value to each row of their table.
fn summarize(terms: &mut Terms, cases: &[Case]) -> Option<TermId> {
    let conditions = distinct(cases.iter().flat_map(|case| &case.guard).map(|&(id, _)| id));
    if conditions.len() > MAX_CONDITIONS {
        return None;
    }
    let value = |row: usize| {
        let holds = |&(id, sign): &Signed| {
            conditions.binary_search(&id).is_ok_and(|bit| (row >> bit & 1 == 1) == sign)
        };
        let mut values =
            cases.iter().filter(|case| case.guard.iter().all(holds)).map(|case| &case.value);
        values.next().filter(|first| values.all(|other| other == *first)).cloned()
    };
    let table: Vec<Ratio> = (0..1 << conditions.len()).map(value).collect::<Option<_>>()?;
    let number =
        |terms: &mut Terms, value: &Ratio| terms.add(Op::Number(value.to_rational().into()), &[]);
    let steps: Vec<Ratio> = (0..conditions.len()).map(|bit| &table[1 << bit] - &table[0]).collect();
    let is_additive = (1..table.len())
        .all(|row| table[row] == &table[row & (row - 1)] + &steps[row.trailing_zeros() as usize]);
    if is_additive {
        let [one, zero] = [Ratio::ONE, Ratio::ZERO].map(|value| number(terms, &value));
        let indicators: Vec<TermId> =
            conditions.iter().map(|&it| ite(terms, it, one, zero)).collect();
        let mut sum = Linear::of(terms, indicators.into_iter().zip(steps));
        sum.constant = table[0].clone();
        return Some(sum.to_term(terms));
    }
    let mut level: Vec<TermId> = table.iter().map(|value| number(terms, value)).collect();
    for condition in conditions {
        level = level.chunks(2).map(|pair| ite(terms, condition, pair[1], pair[0])).collect();
    }
    Some(level[0])
}
