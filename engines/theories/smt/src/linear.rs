//! From inequalities between terms to bounds on simplex variables.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use satderby_core::Lit;
use satderby_core::smt::{Op, Rational, TermId, Terms};

use crate::encode::{Encoder, TRUE};
use crate::simplex::{Delta, Row, Simplex};

#[derive(Default)]
pub(crate) struct Arithmetic {
    pub(crate) simplex: Simplex,
    /// The variable of each real term that is no sum, multiple or number.
    pub(crate) leaves: FxHashMap<TermId, usize>,
    sums: FxHashMap<Row, usize>,
    /// By literal: the variable that it bounds, whether from above, and by what.
    bounds: Vec<Option<(usize, bool, Delta)>>,
    /// By variable: the literals for its upper bounds, in order.
    ladders: FxHashMap<usize, BTreeMap<Delta, Lit>>,
}

impl Arithmetic {
    /// `a - b` as a sum over variables, plus a number.
    fn difference(&mut self, terms: &Terms, a: TermId, b: TermId) -> (Row, Rational) {
        let (mut row, mut constant) = (Row::new(), Rational::ZERO);
        let mut open = BTreeMap::from([(a, Rational::ONE)]);
        *open.entry(b).or_default() -= Rational::ONE;
        // Parents come first, so a shared term is opened once.
        while let Some((id, factor)) = open.pop_last() {
            let term = terms.get(id);
            match &term.op {
                _ if factor.is_zero() => {}
                Op::Number(number) => constant += factor * &**number,
                Op::Scale(scale) => *open.entry(term.args[0]).or_default() += factor * &**scale,
                Op::Add => {
                    term.args.iter().for_each(|&arg| *open.entry(arg).or_default() += &factor)
                }
                _ => row.push((
                    *self.leaves.entry(id).or_insert_with(|| self.simplex.add_variable()),
                    factor,
                )),
            }
        }
        row.sort();
        (row, constant)
    }

    /// Makes `lit` mean `a ≤ b`, with clauses that order it among the other bounds on the same sum.
    pub(crate) fn add_atom(&mut self, a: TermId, b: TermId, lit: Lit, encoder: &mut Encoder) {
        let (mut row, constant) = self.difference(&encoder.terms, a, b);
        let Some(lead) = row.first().map(|(_, factor)| factor.clone()) else {
            return encoder.clause([!TRUE, if constant <= Rational::ZERO { lit } else { !lit }]);
        };
        for (_, factor) in row.iter_mut() {
            *factor /= &lead;
        }
        let variable = match row[..] {
            [(only, _)] => only,
            _ => *self.sums.entry(row).or_insert_with_key(|row| self.simplex.add_sum(row)),
        };
        // Dividing by a negative lead turns ≤ into ≥, the negation of a strict upper bound.
        let limit = -constant / &lead;
        let (upper, strictness) =
            if lead > Rational::ZERO { (lit, Rational::ZERO) } else { (!lit, -Rational::ONE) };
        let (at_most, above) =
            (Delta(limit.clone(), strictness.clone()), Delta(limit, strictness + Rational::ONE));
        let ladder = self.ladders.entry(variable).or_default();
        if let Some((_, &tighter)) = ladder.range(..=&at_most).next_back() {
            encoder.clause([!tighter, upper]);
        }
        if let Some((_, &looser)) = ladder.range(&at_most..).next() {
            encoder.clause([!upper, looser]);
        }
        ladder.insert(at_most.clone(), upper);
        self.bounds.resize(self.bounds.len().max((lit.index() | 1) + 1), None);
        self.bounds[upper.index()] = Some((variable, true, at_most));
        self.bounds[(!upper).index()] = Some((variable, false, above));
    }

    pub(crate) fn assert(&mut self, lit: Lit) -> Result<(), Vec<Lit>> {
        match self.bounds.get(lit.index()) {
            Some(Some((variable, is_upper, limit))) => {
                self.simplex.assert(*variable, *is_upper, limit, lit)
            }
            _ => Ok(()),
        }
    }
}
