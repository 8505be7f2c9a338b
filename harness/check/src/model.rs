//! Checking models against the input as read.

use rustc_hash::FxHashSet;
use satderby_core::{Cnf, Lit, Model, Problem};
use satderby_formats::dimacs::Extensions;

use crate::CheckError::Rejected;
use crate::Checked;

/// Checks an engine's model.
pub fn verify_model(problem: &Problem, model: &Model) -> Checked {
    let covers = |variables: usize| match model.variables() {
        given if given < variables => {
            Err(Rejected(format!("the model has {given} of the {variables} variables")))
        }
        _ => Ok(()),
    };
    match problem {
        Problem::Cnf(cnf) => {
            covers(cnf.variables())?;
            check_clauses(cnf, cnf.len(), |lit| model.is_true(lit))
        }
        Problem::Formula(formula) => {
            covers(formula.variables())?;
            let flaw = || Rejected("the model falsifies the formula".to_owned());
            formula.evaluate(model).then_some(()).ok_or_else(flaw)
        }
        _ => Err(Rejected("a propositional model does not fit this kind of problem".to_owned())),
    }
}

/// Checks a list of true literals, which may leave out variables that no clause needs.
pub fn verify_literals(cnf: &Cnf, literals: &[Lit]) -> Checked {
    let true_literals = consistent(literals)?;
    check_clauses(cnf, cnf.len(), |lit| true_literals.contains(&lit))
}

/// Likewise for a DIMACS file as it was written: its clauses, its XORs and one of its cubes. The
/// variables that encoding those has added need no values.
pub fn verify_extended(cnf: &Cnf, extensions: &Extensions, literals: &[Lit]) -> Checked {
    let true_literals = consistent(literals)?;
    check_clauses(cnf, extensions.clauses.min(cnf.len()), |lit| true_literals.contains(&lit))?;
    for (number, xor) in (1..).zip(extensions.xors.clauses()) {
        let count = |sign: fn(Lit) -> Lit| {
            xor.iter().filter(|&&lit| true_literals.contains(&sign(lit))).count()
        };
        let (true_ones, false_ones) = (count(|lit| lit), count(|lit| !lit));
        if true_ones % 2 == 0 || true_ones + false_ones < xor.len() {
            return Err(Rejected(format!("the model does not satisfy XOR {number} {}", show(xor))));
        }
    }
    if !extensions.cubes.is_empty()
        && extensions.first_cube(|lit| true_literals.contains(&lit)).is_none()
    {
        return Err(Rejected("the model satisfies no cube".to_owned()));
    }
    Ok(())
}

fn consistent(literals: &[Lit]) -> Checked<FxHashSet<Lit>> {
    let true_literals: FxHashSet<Lit> = literals.iter().copied().collect();
    match literals.iter().find(|&&lit| true_literals.contains(&!lit)) {
        Some(lit) => Err(Rejected(format!("the model has both {lit} and {}", !*lit))),
        None => Ok(true_literals),
    }
}

/// The first `len` clauses of `cnf`.
fn check_clauses(cnf: &Cnf, len: usize, is_true: impl Fn(Lit) -> bool) -> Checked {
    // A list of literals may leave out a variable that only tautologies have.
    let holds =
        |clause: &[Lit]| clause.iter().any(|&lit| is_true(lit)) || consistent(clause).is_err();
    let (mut number, mut first_false) = (0usize, None);
    cnf.visit_clauses(0..len, |clause| {
        number += 1;
        if first_false.is_none() && !holds(clause) {
            first_false = Some((number, clause.to_vec()));
        }
    });
    match first_false {
        None => Ok(()),
        Some((number, clause)) => {
            Err(Rejected(format!("the model does not satisfy clause {number} {}", show(&clause))))
        }
    }
}

/// A clause for a message, cut if long.
pub(crate) fn show(clause: &[Lit]) -> String {
    const SHOWN: usize = 12;
    let words: Vec<String> = clause.iter().take(SHOWN).map(Lit::to_string).collect();
    format!("({}{})", words.join(" "), if clause.len() > SHOWN { " ..." } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_must_be_consistent_and_satisfy_each_clause() {
        let cnf = Cnf::from_dimacs([[1, 2], [-1, 3], [4, -4]]);
        let check = |numbers: &[i32]| verify_literals(&cnf, Cnf::from_dimacs([numbers]).literals());
        assert_eq!(check(&[1, 3]), Ok(()));
        assert_eq!(check(&[1, -1]), Err(Rejected("the model has both 1 and -1".to_owned())));
        assert_eq!(
            check(&[2]),
            Err(Rejected("the model does not satisfy clause 2 (-1 3)".to_owned()))
        );
    }
}
