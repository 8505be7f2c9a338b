//! Real terms as sums of multiples.

use std::collections::BinaryHeap;

use satderby_core::smt::{Op, TermId, Terms};

use crate::number::{Int, Ratio};

/// A number plus multiples of *leaves*, the real terms that are no sum, multiple or number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Linear {
    /// In the order of the terms, none with the factor 0.
    pub(crate) leaves: Vec<(TermId, Ratio)>,
    pub(crate) constant: Ratio,
}

impl Linear {
    /// The sum of these multiples of terms.
    pub(crate) fn of(terms: &Terms, parts: impl IntoIterator<Item = (TermId, Ratio)>) -> Self {
        let mut sum = Self::default();
        let mut open: BinaryHeap<(TermId, Ratio)> = parts.into_iter().collect();
        // Parents come first, so a shared term is opened once.
        while let Some((id, mut factor)) = open.pop() {
            while open.peek().is_some_and(|(next, _)| *next == id) {
                factor = &factor + &open.pop().expect("there is one").1;
            }
            let term = terms.get(id);
            match &term.op {
                _ if factor.is_zero() => {}
                Op::Number(number) => {
                    sum.constant = &sum.constant + &(&factor * &(**number).clone().into());
                }
                Op::Scale(scale) => open.push((term.args[0], &factor * &(**scale).clone().into())),
                Op::Add => open.extend(term.args.iter().map(|&arg| (arg, factor.clone()))),
                _ => sum.leaves.push((id, factor)),
            }
        }
        sum.leaves.reverse();
        sum
    }

    /// `a − b`.
    pub(crate) fn difference(terms: &Terms, a: TermId, b: TermId) -> Self {
        Self::of(terms, [(a, Ratio::ONE), (b, -&Ratio::ONE)])
    }

    /// Scales it so that the factors are integers without a common divisor, the first positive.
    /// Returns what it was multiplied by.
    pub(crate) fn make_primitive(&mut self) -> Ratio {
        let Some((_, first)) = self.leaves.first() else { return Ratio::ONE };
        let (mut divisor, mut multiple) = (Int::ZERO, Int::ONE);
        for (numerator, denominator) in self.leaves.iter().map(|(_, factor)| factor.parts()) {
            (divisor, multiple) = (divisor.gcd(&numerator), multiple.lcm(&denominator));
        }
        let divisor = if first.is_positive() { divisor } else { -&divisor };
        let scale = Ratio::from(&multiple).over(&(&divisor).into());
        self.scale(&scale);
        scale
    }

    pub(crate) fn scale(&mut self, by: &Ratio) {
        if *by != Ratio::ONE {
            self.leaves.iter_mut().for_each(|(_, factor)| *factor = &*factor * by);
            self.constant = &self.constant * by;
        }
    }

    /// The one term for this sum.
    pub(crate) fn to_term(&self, terms: &mut Terms) -> TermId {
        let mut multiple = |(leaf, factor): &(TermId, Ratio)| match *factor == Ratio::ONE {
            true => *leaf,
            false => terms.add(Op::Scale(factor.to_rational().into()), &[*leaf]),
        };
        let mut parts: Vec<TermId> = self.leaves.iter().map(&mut multiple).collect();
        if parts.is_empty() || !self.constant.is_zero() {
            parts.push(terms.add(Op::Number(self.constant.to_rational().into()), &[]));
        }
        if let [only] = parts[..] { only } else { terms.add(Op::Add, &parts) }
    }
}
