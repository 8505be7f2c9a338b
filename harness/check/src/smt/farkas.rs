//! Checking that a sum of inequalities is absurd.

use std::collections::BTreeMap;

use satderby_core::smt::{Meaning, Op, Rational, TermId, Terms};

use super::refutation::Fact;

/// Whether the facts are inequalities and, with these positive factors, add up to a false one
/// between numbers.
pub(super) fn is_contradictory<'a>(
    terms: &Terms,
    multiples: impl Iterator<Item = (Fact, &'a Rational)>,
) -> bool {
    // The sum of `factors` and `constant` is at most 0, or below it if `is_strict`.
    let (mut factors, mut constant) = (BTreeMap::<TermId, Rational>::new(), Rational::ZERO);
    let mut is_strict = false;
    for (fact, factor) in multiples {
        let (low, high) = match fact {
            _ if *factor <= Rational::ZERO => return false,
            (Meaning::AtMost(a, b), true) => (a, b),
            (Meaning::AtMost(a, b), false) => (b, a),
            _ => return false,
        };
        is_strict |= !fact.1;
        *factors.entry(low).or_default() += factor;
        *factors.entry(high).or_default() -= factor;
    }
    // Arguments come before their terms, so the last term has its whole factor.
    while let Some((id, factor)) = factors.pop_last() {
        let term = terms.get(id);
        let each = match &term.op {
            _ if factor.is_zero() => continue,
            Op::Number(number) => {
                constant += factor * &**number;
                continue;
            }
            Op::Scale(scale) => factor * &**scale,
            Op::Add => factor,
            _ => return false,
        };
        for &arg in &term.args {
            *factors.entry(arg).or_default() += &each;
        }
    }
    constant > Rational::ZERO || (is_strict && constant.is_zero())
}
