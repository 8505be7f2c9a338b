//! Colourings of the numbers from 1 on that avoid a pattern in one colour.

use satderby_core::{Cnf, Lit, Var};

/// The numbers are red (true) or blue, with no arithmetic progression of the given length in either.
pub(crate) fn waerden(numbers: usize, red: usize, blue: usize) -> Cnf {
    let mut cnf = Cnf::new(numbers);
    for (len, is_red) in [(red, true), (blue, false)] {
        for step in 1..=(numbers - 1) / (len - 1) {
            for first in 0..numbers - step * (len - 1) {
                cnf.push((0..len).map(|term| Var::new(first + term * step).lit(!is_red)));
            }
        }
    }
    cnf
}

/// Each number has some of the colours, and no colour has a, b and a + b.
pub(crate) fn schur(numbers: usize, colours: usize) -> Cnf {
    let has = |number: usize, colour: usize| Var::new((number - 1) * colours + colour).lit(true);
    let mut cnf = Cnf::new(0);
    for number in 1..=numbers {
        cnf.push((0..colours).map(|colour| has(number, colour)));
    }
    for (a, b) in (1..=numbers).flat_map(|a| (a..=numbers - a).map(move |b| (a, b))) {
        for colour in 0..colours {
            let mut clause: Vec<Lit> = [a, b, a + b].map(|number| !has(number, colour)).into();
            clause.dedup();
            cnf.push(clause);
        }
    }
    cnf
}

#[cfg(test)]
mod tests {
    use super::*;

    fn has_model(cnf: &Cnf) -> bool {
        (0..1u32 << cnf.variables()).any(|bits| {
            let is_true = |lit: &Lit| (bits >> lit.var().index() & 1 == 1) == lit.is_positive();
            cnf.clauses().all(|clause| clause.iter().any(is_true))
        })
    }

    #[test]
    fn the_known_numbers_are_where_the_models_end() {
        for (blue, number) in [(3, 9), (4, 18)] {
            assert_eq!(
                [number - 1, number].map(|n| has_model(&waerden(n, 3, blue))),
                [true, false]
            );
        }
        for (colours, number) in [(1, 2), (2, 5)] {
            assert_eq!([number - 1, number].map(|n| has_model(&schur(n, colours))), [true, false]);
        }
    }
}
