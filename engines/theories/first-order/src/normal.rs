//! Substitution, and negation, prenex and Skolem normal forms.

use std::collections::BTreeSet;

use satderby_core::fol::{Formula, MAX_DEPTH, Signature, Term};

/// The most nodes in a normal form that is asked for; equivalences double a formula at each level.
pub const MAX_NORMAL_SIZE: usize = 1_000_000;

fn occurs_in(variable: u32, term: &Term) -> bool {
    matches!(term, Term::Var(other) if *other == variable)
        || term.arguments().iter().any(|argument| occurs_in(variable, argument))
}

fn is_free_in(variable: u32, formula: &Formula) -> bool {
    match formula {
        Formula::Atom(atom) => occurs_in(variable, atom),
        Formula::Quantified(_, bound, _) if *bound == variable => false,
        _ => formula.operands().iter().any(|operand| is_free_in(variable, operand)),
    }
}

/// Puts `term` for the free occurrences of `variable`, renaming any quantifier that would capture
/// a variable of `term`.
pub fn substitute(
    formula: &Formula,
    variable: u32,
    term: &Term,
    signature: &mut Signature,
) -> Formula {
    match formula {
        Formula::Atom(atom) if !occurs_in(variable, atom) => formula.clone(),
        Formula::Atom(atom) => Formula::Atom(
            atom.map(&mut |other| if other == variable { term.clone() } else { Term::Var(other) }),
        ),
        Formula::Quantified(_, bound, _) if *bound == variable => formula.clone(),
        Formula::Quantified(is_universal, bound, body)
            if occurs_in(*bound, term) && is_free_in(variable, body) =>
        {
            let fresh = signature.fresh_variable(*bound);
            let renamed = substitute(body, *bound, &Term::Var(fresh), signature);
            Formula::Quantified(
                *is_universal,
                fresh,
                substitute(&renamed, variable, term, signature).into(),
            )
        }
        _ => formula.map_operands(|_, operand| substitute(operand, variable, term, signature)),
    }
}

/// Joins formulas, flattening nested junctions of the same kind and working out constants.
pub(crate) fn join(is_and: bool, operands: impl IntoIterator<Item = Formula>) -> Formula {
    let mut flat = Vec::new();
    for operand in operands {
        match operand {
            Formula::Constant(value) if value != is_and => return operand,
            Formula::Constant(_) => {}
            Formula::Junction(kind, inner) if kind == is_and => flat.extend(inner),
            _ => flat.push(operand),
        }
    }
    Formula::junction(is_and, flat)
}

/// `formula`, or its negation, with negations only on atoms and no → or ↔.
pub(crate) fn push_negations(formula: &Formula, sign: bool) -> Formula {
    match formula {
        Formula::Constant(value) => Formula::Constant(*value == sign),
        Formula::Atom(_) if sign => formula.clone(),
        Formula::Atom(_) => !formula.clone(),
        Formula::Not(inner) => push_negations(inner, !sign),
        Formula::Junction(is_and, operands) => {
            join(*is_and == sign, operands.iter().map(|operand| push_negations(operand, sign)))
        }
        Formula::Implies(pair) => {
            join(!sign, [push_negations(&pair[0], !sign), push_negations(&pair[1], sign)])
        }
        Formula::Iff(pair) => join(
            true,
            [false, true].map(|case| {
                join(
                    false,
                    [push_negations(&pair[0], case), push_negations(&pair[1], case != sign)],
                )
            }),
        ),
        Formula::Quantified(is_universal, variable, body) => match push_negations(body, sign) {
            constant @ Formula::Constant(_) => constant,
            body => Formula::Quantified(*is_universal == sign, *variable, body.into()),
        },
    }
}

/// The nodes and the quantifiers that `formula` has in negation normal form.
fn expanded(formula: &Formula) -> [usize; 2] {
    let copies = if matches!(formula, Formula::Iff(_)) { 2 } else { 1 };
    let own = [1, usize::from(matches!(formula, Formula::Quantified(..)))];
    formula.operands().iter().map(expanded).fold(own, |total, part| {
        [0, 1].map(|at| total[at].saturating_add(part[at].saturating_mul(copies)))
    })
}

fn too_large(what: &str) -> String {
    format!("this form would have over {what}; `--to cnf` stays small by defining subformulas")
}

/// The negation normal form. The error names the limit that it would be over.
pub fn nnf(formula: &Formula) -> Result<Formula, String> {
    if expanded(formula)[0] > MAX_NORMAL_SIZE {
        Err(too_large(&format!("{MAX_NORMAL_SIZE} nodes")))
    } else {
        Ok(push_negations(formula, true))
    }
}

/// An equivalent formula with all quantifiers in front.
pub fn prenex(formula: &Formula, signature: &mut Signature) -> Result<Formula, String> {
    /// Each quantifier gets a variable of its own, so it can move out over anything.
    fn strip(
        formula: &Formula,
        prefix: &mut Vec<(bool, u32)>,
        taken: &mut BTreeSet<u32>,
        signature: &mut Signature,
    ) -> Formula {
        let Formula::Quantified(is_universal, variable, body) = formula else {
            return formula.map_operands(|_, operand| strip(operand, prefix, taken, signature));
        };
        let is_constant_too = !signature.named(&signature.variable_name(*variable)).is_empty();
        let own = if taken.insert(*variable) && !is_constant_too {
            *variable
        } else {
            signature.fresh_variable(*variable)
        };
        taken.insert(own);
        prefix.push((*is_universal, own));
        let body = substitute(body, *variable, &Term::Var(own), signature);
        strip(&body, prefix, taken, signature)
    }
    if expanded(formula)[1] > MAX_DEPTH {
        return Err(too_large(&format!("{MAX_DEPTH} quantifiers in a row")));
    }
    let mut prefix = Vec::new();
    let matrix = strip(&nnf(formula)?, &mut prefix, &mut formula.free_variables(), signature);
    Ok(prefix.into_iter().rev().fold(matrix, |body, (is_universal, variable)| {
        Formula::Quantified(is_universal, variable, body.into())
    }))
}

/// Replaces each existential variable of a formula in negation normal form by a new function of
/// the variables free where it is bound. The result is satisfiable just if `formula` is.
pub fn skolemize(formula: &Formula, signature: &mut Signature) -> Formula {
    let Formula::Quantified(false, variable, body) = formula else {
        return formula.map_operands(|_, operand| skolemize(operand, signature));
    };
    let free = formula.free_variables();
    let witness =
        Term::new(signature.fresh_symbol("sk", free.len(), false), free.into_iter().map(Term::Var));
    let body = substitute(body, *variable, &witness, signature);
    skolemize(&body, signature)
}

/// Moves the quantifiers of a formula in negation normal form inwards, so that Skolem functions
/// get fewer arguments.
pub(crate) fn miniscope(formula: &Formula) -> Formula {
    fn push(is_universal: bool, variable: u32, body: Formula) -> Formula {
        let mentions = |formula: &Formula| is_free_in(variable, formula);
        match body {
            Formula::Junction(is_and, operands) if is_and == is_universal => join(
                is_and,
                operands.into_iter().map(|operand| push(is_universal, variable, operand)),
            ),
            Formula::Junction(is_and, operands) => {
                let (inside, outside): (Vec<Formula>, Vec<Formula>) =
                    operands.into_iter().partition(mentions);
                let inside = match inside.len() {
                    0 | 1 => push(is_universal, variable, Formula::junction(is_and, inside)),
                    _ => Formula::Quantified(
                        is_universal,
                        variable,
                        Formula::Junction(is_and, inside).into(),
                    ),
                };
                join(is_and, outside.into_iter().chain([inside]))
            }
            _ if mentions(&body) => Formula::Quantified(is_universal, variable, body.into()),
            _ => body,
        }
    }
    match formula {
        Formula::Quantified(is_universal, variable, body) => {
            push(*is_universal, *variable, miniscope(body))
        }
        Formula::Junction(is_and, operands) => join(*is_and, operands.iter().map(miniscope)),
        _ => formula.clone(),
    }
}
