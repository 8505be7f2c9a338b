//! Propositional formulas. They are raced and checked like clauses, but their atoms have names.

use std::io::{self, Write};

use satderby_core::{Cnf, Model, Problem};
use satderby_formats::{printable, solution};
use satderby_instances::cases::{Case, draw_formula};
use satderby_logic::{Encoding, tseitin};

use super::{Answering, Description, clauses};
use crate::Judgement;

pub(super) const DESCRIPTION: Description = Description {
    name: "formula",
    default_method: "tableau",
    draw_case: |rng| Case::Script(draw_formula(rng)),
    write_answer,
    countermodel,
    ..clauses::DESCRIPTION
};

/// If `problem` is a formula: the clauses that stand for it where only clauses are taken.
pub(crate) fn encode(problem: &Problem) -> Option<Cnf> {
    let Problem::Formula(formula) = problem else { return None };
    Some(tseitin(formula, Encoding::Full))
}

/// `model` without the variables that [`encode`] has added to `problem`.
pub(crate) fn decode(problem: &Problem, model: Model) -> Model {
    match problem {
        Problem::Formula(formula) if model.variables() > formula.variables() => {
            Model::from_fn(formula.variables(), |atom| model.is_true(atom.lit(true)))
        }
        _ => model,
    }
}

fn write_answer(answering: &Answering<'_>, out: &mut dyn Write) -> io::Result<()> {
    let formula = answering.instance.problem.to_formula().map_err(io::Error::other)?;
    clauses::write_answer(answering, |model, out| solution::write_named(&formula, model, out), out)
}

fn countermodel(problem: &Problem, judgement: &Judgement<'_>) -> Option<String> {
    let formula = problem.to_formula().ok()?;
    let values: Vec<String> = (judgement.model()?.literals())
        .map(|lit| format!("{} = {}", printable(&formula.name(lit.var())), lit.is_positive()))
        .collect();
    let values = if values.is_empty() { "any".to_owned() } else { values.join(", ") };
    Some(format!("countermodel: {values}\n"))
}
