//! Answering a question by answer literals (Green, 1969).
//!
//! The denial of `∃x φ` becomes `∀x (φ → answer(x))` and `∀x ¬answer(x)`. Engines need not know:
//! the instances of the second that a refutation uses are the answer.

use std::collections::BTreeSet;

use satderby_core::fol::{Derivation, Formula, Signature, Step, Symbol, Term, Theory};
use satderby_rewriting::Renaming;

/// The most symbols in the answers of one step. Substitutions can double them at each.
const MAX_ANSWER_SIZE: usize = 2000;

/// The variables that are asked for, and what is to hold of them.
fn asked(theory: &Theory) -> Option<(Vec<u32>, &Formula)> {
    let (mut variables, mut body) = (Vec::new(), theory.conjecture.as_ref()?);
    while let Formula::Quantified(false, variable, inner) = body {
        variables.push(*variable);
        body = inner;
    }
    (theory.is_question && !variables.is_empty()).then_some((variables, body))
}

/// The predicate of the answer literal, which is the first symbol that the clause form adds.
fn predicate(theory: &Theory) -> Option<Symbol> {
    asked(theory).map(|_| theory.signature.symbols().end)
}

/// The two formulas that deny the question of `theory`, if it has one.
pub(crate) fn with_answer_literal(
    theory: &Theory,
    signature: &mut Signature,
) -> Option<[Formula; 2]> {
    let (variables, body) = asked(theory)?;
    let symbol = signature.fresh_symbol("answer", variables.len(), true);
    let answer = Formula::Atom(Term::new(symbol, variables.into_iter().map(Term::Var)));
    Some([Formula::Implies([body.clone(), answer.clone()].into()).closed(), (!answer).closed()])
}

/// The size of the instance of `term`, unless that is over `limit`.
fn size_within(term: &Term, values: &[Term], limit: usize) -> Option<usize> {
    match term {
        Term::Var(variable) if let Some(value) = values.get(*variable as usize) => {
            size_within(value, &[], limit)
        }
        _ => term.arguments().iter().try_fold(1, |size, argument| {
            Some(size + size_within(argument, values, limit.checked_sub(size)?)?)
        }),
    }
}

/// Tuples of values such that the question of `theory` holds of at least one, whatever the values
/// of their variables. `None` if nothing is asked, if the axioms are contradictory by themselves, if
/// the refutation splits clauses, or if the answer is too large to read.
pub fn answers(theory: &Theory, refutation: &Derivation) -> Option<Vec<Vec<Term>>> {
    let predicate = predicate(theory)?;
    // By step: answer atoms that would make it follow without the clause that denies them all.
    let mut atoms: Vec<BTreeSet<Term>> = Vec::new();
    for step in &refutation.steps {
        let (mut own, mut room) = (BTreeSet::new(), MAX_ANSWER_SIZE);
        match (step.rule, &step.clause[..]) {
            (Step::DEFINITION, _) => return None,
            (Step::INPUT, [only]) if !only.is_positive && only.atom.symbol() == Some(predicate) => {
                own.insert(only.atom.clone());
            }
            _ => {}
        }
        for (premise, values) in &step.premises {
            for atom in atoms.get(*premise)? {
                let size = size_within(atom, values, MAX_ANSWER_SIZE)?;
                if own.insert(atom.apply(values)) {
                    room = room.checked_sub(size)?;
                }
            }
        }
        atoms.push(own);
    }
    let mut renaming = Renaming::default();
    let last = atoms.pop().filter(|last| !last.is_empty())?;
    Some(last.iter().map(|atom| renaming.rename(atom).arguments().to_vec()).collect())
}
