//! Printing models and refutations in the user's names.

use std::io::{self, Write};
use std::ops::ControlFlow;

use satderby_check::check_model;
use satderby_core::fol::Theory;
use satderby_core::{Answer, Exhibit, Model, Models, Problem};
use satderby_formats::{printable, solution, structure, tptp};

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

/// The SZS status line, and the structure or refutation between SZS output lines.
pub(super) fn write_szs(
    theory: &Theory,
    status: Result<Answer, &str>,
    exhibit: Option<&Exhibit>,
    name: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let name = printable(name);
    writeln!(
        out,
        "% SZS status {} for {name}",
        status.map_or_else(|word| word, |answer| tptp::szs_status(theory, answer))
    )?;
    let (form, text) = match exhibit {
        Some(Exhibit::Structure(found)) => {
            ("FiniteModel", structure::write(&theory.signature, found))
        }
        Some(Exhibit::Refutation(derivation)) => {
            ("Refutation", satderby_explain::first_order::derivation(derivation).text)
        }
        _ => return Ok(()),
    };
    writeln!(out, "% SZS output start {form} for {name}\n{text}% SZS output end {form} for {name}")
}
