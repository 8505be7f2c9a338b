//! Propositional clauses.

use std::io::{self, Write};
use std::ops::ControlFlow;

use satderby_check::{CheckError, Checked, premises, verify_combination, verify_model};
use satderby_core::{Answer, Exhibit, Model, Problem};
use satderby_formats::dimacs::Extensions;
use satderby_formats::solution;
use satderby_instances::cases::{Case, draw_clauses};

use super::{Answering, Description, NO_CERTIFICATE, misfit};
use crate::lineup::table;

pub(super) const DESCRIPTION: Description = Description {
    name: "cnf",
    lineups: table::CLAUSES,
    verify_exhibit,
    trusts_clausifier: |_| false,
    // The textbook methods and several CDCL heuristics.
    default_engines: &[
        "cdcl",
        "cdcl:branch=vmtf/chb/random",
        "dpll",
        "dp",
        "truth-table",
        "tableau",
    ],
    default_method: "cdcl",
    is_propositional: true,
    comment_mark: Some("c"),
    answers_first: false,
    draw_case: |rng| Case::Clauses(draw_clauses(rng)),
    write_answer: write_clausal_answer,
    write_overrun: |limit, _, out| writeln!(out, "c {}\ns UNKNOWN", limit.reason()),
    countermodel: |_, _| None,
};

/// Of a count, only the first model can be checked.
fn verify_exhibit(problem: &Problem, answer: Answer, exhibit: &Exhibit) -> Checked {
    match (answer, exhibit) {
        (Answer::Sat, Exhibit::Models(models)) => {
            let no_model = || CheckError::Rejected("it lists no model".to_owned());
            verify_model(problem, &models.first().ok_or_else(no_model)?)
        }
        (Answer::Unsat, Exhibit::LinearCombination(constraints)) => {
            verify_combination(&*premises(problem).ok_or_else(misfit)?, constraints)
        }
        (Answer::Unsat, Exhibit::Models(_)) | (Answer::Sat, Exhibit::Saturation) => NO_CERTIFICATE,
        _ => Err(misfit()),
    }
}

fn write_clausal_answer(answering: &Answering<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Answering { instance, judgement, lists_models, .. } = answering;
    let extensions = &instance.extensions;
    if let Some(failed) = judgement.failed(&extensions.assumptions) {
        let words: Vec<String> = failed.iter().map(ToString::to_string).collect();
        let list = if words.is_empty() { "none".to_owned() } else { words.join(" ") };
        writeln!(out, "c failed assumptions: {list}")?;
    }
    let model = judgement.model().filter(|_| judgement.models().is_none());
    if let Some(cube) = model.and_then(|model| extensions.first_cube(|lit| model.is_true(lit))) {
        writeln!(out, "c the model satisfies cube {} of {}", cube + 1, extensions.cubes.len())?;
    }
    let projection =
        if *lists_models { extensions.projection().map_err(io::Error::other)? } else { None };
    let write_model = |model: &Model, out: &mut dyn Write| match &projection {
        Some(vars) => solution::write_literals(
            vars.iter().map(|var| var.lit(model.is_true(var.lit(true)))),
            out,
        ),
        None => solution::write_values(&instance.own_part(model), out),
    };
    write_answer(answering, write_model, out)
}

/// Whether the file asks for a projection. Cubes bring one of their own, to all its variables.
fn is_projected(extensions: &Extensions) -> bool {
    let Ok(Some(vars)) = extensions.projection() else { return false };
    extensions.cubes.is_empty() || vars.len() < extensions.variables
}

/// The SAT Competition's format, with `write_model` for the `v` lines.
pub(super) fn write_answer(
    answering: &Answering<'_>,
    write_model: impl Fn(&Model, &mut dyn Write) -> io::Result<()>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Answering { instance, judgement, .. } = answering;
    if let Some(models) = judgement.models() {
        writeln!(out, "c models: {}", models.count())?;
    }
    writeln!(out, "{}", solution::status_line(judgement.answer()))?;
    let Some(models) = judgement.models() else {
        return judgement.model().map_or(Ok(()), |model| write_model(model, out));
    };
    solution::write_count(&models.count().to_string(), is_projected(&instance.extensions), out)?;
    let mut written = Ok(());
    if answering.lists_models {
        models.for_each(|model| {
            let checked = verify_model(&instance.problem, model).map_err(io::Error::other);
            written = checked.and_then(|()| write_model(model, out));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }
    written
}
