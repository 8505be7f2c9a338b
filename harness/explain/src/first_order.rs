//! Refutations, Herbrand instances and unification.

use satderby_check::{CheckError, verify_refutation};
use satderby_core::fol::{Derivation, Formula, Signature, Term, Theory};
use satderby_core::{Context, Exhibit, Options, Outcome, Problem};
use satderby_first_order::{RESOLUTION, clausify, matrix_instances};
use satderby_formats::syntax::{Notation, Printer};
use satderby_formats::tptp::derivation_lines;
use satderby_rewriting::{Bindings, MAX_TERM_SIZE, Move};

use crate::{Explanation, numbered_proof};

const MAX_TICKS: u64 = 300_000_000;

/// Each step with the substitution that it applies to each premise.
pub fn derivation(derivation: &Derivation) -> Explanation {
    numbered_proof(derivation_lines(derivation))
}

pub(crate) fn resolution(
    problem: &Problem,
    theory: &Theory,
    options: &Options,
) -> Result<Explanation, String> {
    let mut engine = (RESOLUTION.build)(problem, options, Context::new(0))
        .map_err(|declined| declined.to_string())?;
    match engine.run(MAX_TICKS) {
        Outcome::Shown(_, Exhibit::Refutation(found)) => {
            match verify_refutation(&clausify(theory).clauses, &found) {
                Err(CheckError::Rejected(flaw)) => Err(flaw),
                _ => Ok(derivation(&found)),
            }
        }
        Outcome::Shown(..) => Ok(Explanation::of_text(
            "The clauses are saturated without the empty clause: they have a model.\n".to_owned(),
        )),
        _ => Err("fo-resolution takes too much work to explain; take a smaller problem".to_owned()),
    }
}

pub(crate) fn herbrand(theory: &Theory) -> Result<Explanation, String> {
    let instances = matrix_instances(theory)?;
    let printer = Printer::new(&instances.signature, Notation::Unicode);
    let mut text = format!("Matrix of the Skolem form: {}\n", printer.formula(&instances.matrix));
    let Some(substitutions) = instances.substitutions else {
        return Ok(Explanation::of_text(
            text + "Its ground instances have a model. To show that a formula is valid, add --negate.\n",
        ));
    };
    for (number, terms) in (1..).zip(&substitutions) {
        text += &format!(
            "{number}. {}: {}\n",
            printer.substitution(terms),
            printer.formula(&instance(&instances.matrix, terms))
        );
    }
    let count = substitutions.len();
    Ok(Explanation::of_text(format!(
        "{text}Contradictory, with {count} instance{}.\n",
        if count == 1 { "" } else { "s" }
    )))
}

fn instance(matrix: &Formula, terms: &[Term]) -> Formula {
    match matrix {
        Formula::Atom(atom) => Formula::Atom(atom.apply(terms)),
        _ => matrix.map_operands(|_, operand| instance(operand, terms)),
    }
}

/// The moves of Martelli and Montanari on `equations`, and the most general unifier.
pub fn unification(signature: &Signature, equations: &[[Term; 2]]) -> Result<Explanation, String> {
    let printer = Printer::new(signature, Notation::Unicode);
    let (mut bindings, mut text) = (Bindings::default(), String::new());
    let too_large =
        format!("the terms outgrow the limit of {MAX_TERM_SIZE} symbols; take smaller ones");
    let unifies = equations.iter().all(|[a, b]| {
        bindings.unify_observed(a, b, |bindings, rule, sides| {
            let [a, b] = sides.map(|side| {
                bindings.peek(side).map_or("…".to_owned(), |side| printer.term(&side))
            });
            let rule = match rule {
                Move::Delete => "Delete",
                Move::Decompose => "Decompose",
                Move::Swap => "Swap",
                Move::Eliminate => "Eliminate",
                Move::Clash => "Clash",
                Move::Occurs => "Occurs check",
            };
            text += &format!("{rule:13}{a} = {b}\n");
        })
    });
    let count =
        equations.iter().flatten().flat_map(Term::variables).max().map_or(0, |last| last + 1);
    let unifier: Option<Vec<Term>> =
        (0..count).map(|variable| bindings.resolve(&Term::Var(variable))).collect();
    match unifier {
        _ if bindings.has_overflowed => Err(too_large),
        Some(unifier) if unifies => Ok(Explanation::of_text(format!(
            "{text}Most general unifier: {}\n",
            printer.substitution(&unifier)
        ))),
        _ => Ok(Explanation::of_text(text + "There is no unifier.\n")),
    }
}
