//! Printing models and refutations in the user's names.

use std::io::{self, Write};
use std::ops::ControlFlow;

use satderby_check::check_model;
use satderby_core::{Model, Models, Problem};
use satderby_formats::{printable, solution};

/// The competition format allows 4,096 characters a line.
const LINE_LEN: usize = 4000;

/// The `v` lines of a model, ending in 0.
pub(super) fn write_model(problem: &Problem, model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let Problem::Formula(formula) = problem else { return solution::write_values(model, out) };
    let mut line = "v".to_owned();
    for lit in model.literals() {
        let word = format!(
            " {}{}",
            if lit.is_positive() { "" } else { "-" },
            printable(&formula.name(lit.var()))
        );
        if line.len() + word.len() > LINE_LEN {
            writeln!(out, "{}", std::mem::replace(&mut line, "v".to_owned()))?;
        }
        line += &word;
    }
    writeln!(out, "{line} 0")
}

/// Lists `models`, checking each.
pub(super) fn write_all(problem: &Problem, models: &Models, out: &mut dyn Write) -> io::Result<()> {
    let mut written = Ok(());
    models.for_each(|model| {
        written = check_model(problem, model)
            .map_err(io::Error::other)
            .and_then(|()| write_model(problem, model, out));
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written
}
