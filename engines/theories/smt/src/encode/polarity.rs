//! Which values of its atoms a formula gains by.
//!
//! If the search gives an inequality a value that nothing gains by, a model may give it the other
//! and still satisfy the assertions. So arithmetic need not hear of it.

use satderby_core::smt::{Meaning, Op, Sort, TermId, Terms};

use super::{Encoder, signed};
use crate::junction::Signed;

impl Encoder {
    /// Notes that the assertions gain by these values of formulas, and so by those of their parts.
    pub(super) fn need(&mut self, terms: &Terms, wanted: impl IntoIterator<Item = Signed>) {
        let is_formula = |(id, _): &Signed| terms.get(*id).sort == Sort::Bool;
        let mut open: Vec<Signed> = wanted.into_iter().filter(is_formula).collect();
        while let Some((id, sign)) = open.pop() {
            if std::mem::replace(&mut self.notes[id.index()].is_needed[usize::from(sign)], true) {
                continue;
            }
            let term = terms.get(id);
            match (&term.op, &term.args[..]) {
                (Op::Not, &[inner]) => open.push((inner, !sign)),
                (Op::And | Op::Or, parts) => open.extend(parts.iter().map(|&part| (part, sign))),
                (Op::Ite, &[condition, a, b]) => {
                    open.extend([(condition, false), (condition, true), (a, sign), (b, sign)]);
                }
                (Op::Equal, &[a, b]) if terms.get(a).sort == Sort::Bool => {
                    open.extend([(a, false), (a, true), (b, false), (b, true)]);
                }
                (Op::Equal, &[a, b]) => self.need_equality(terms, a, b, sign),
                (Op::AtMost, &[a, b]) => self.need_bound(a, b, sign),
                _ => {}
            }
        }
    }

    pub(super) fn need_equality(&mut self, terms: &Terms, a: TermId, b: TermId, sign: bool) {
        if a != b && terms.get(a).sort == Sort::Real {
            self.need_bound(a, b, sign);
            self.need_bound(b, a, sign);
        }
    }

    fn need_bound(&mut self, a: TermId, b: TermId, sign: bool) {
        let lit = signed(self.relation(Meaning::AtMost(a, b)), sign);
        self.has_new_needs |= !std::mem::replace(&mut self.is_needed[lit.index()], true);
    }
}
