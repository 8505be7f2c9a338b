//! Propositional clauses.

use std::io::{self, Write};
use std::ops::ControlFlow;

use satderby_check::check_model;
use satderby_core::{Answer, Exhibit, Model, Problem};
use satderby_formats::solution;
use satderby_instances::cases::{Case, draw_clauses};

use super::{Answering, Checked, Description, MISFIT};
use crate::lineup::table;

pub(super) const DESCRIPTION: Description = Description {
    lineups: table::CLAUSES,
    check_exhibit,
    // The textbook methods and several CDCL heuristics.
    default_engines: &[
        "cdcl",
        "cdcl:branch=vmtf/chb/random",
        "dpll",
        "dp",
        "truth-table",
        "tableau",
    ],
    is_propositional: true,
    comment_mark: Some("c"),
    draw_case: |rng| Case::Clauses(draw_clauses(rng)),
    write_answer: |answering, out| write_answer(answering, solution::write_values, out),
    countermodel: |_, _| None,
};

/// Of a count, only the first model can be checked.
fn check_exhibit(problem: &Problem, answer: Answer, exhibit: &Exhibit) -> Checked {
    match (answer, exhibit) {
        (Answer::Sat, Exhibit::Models(models)) => {
            check_model(problem, &models.first().ok_or("it lists no model")?).map(|()| true)
        }
        (Answer::Unsat, Exhibit::Models(_)) | (Answer::Sat, Exhibit::Saturation) => Ok(false),
        _ => Err(MISFIT.to_owned()),
    }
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
    let mut written = Ok(());
    if answering.lists_models {
        models.for_each(|model| {
            let checked = check_model(&instance.problem, model).map_err(io::Error::other);
            written = checked.and_then(|()| write_model(model, out));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }
    written
}
