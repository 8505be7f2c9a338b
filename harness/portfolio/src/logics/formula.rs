//! Propositional formulas. They are raced and checked like clauses, but their atoms have names.

use std::io::{self, Write};

use satderby_core::Problem;
use satderby_formats::{printable, solution};
use satderby_instances::cases::{Case, draw_formula};

use super::{Answering, Description, clauses};
use crate::Judgement;

pub(super) const DESCRIPTION: Description = Description {
    draw_case: |rng| Case::Script(draw_formula(rng)),
    write_answer,
    countermodel,
    ..clauses::DESCRIPTION
};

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
