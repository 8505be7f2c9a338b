//! Answers in the SZS ontology (Sutcliffe, 2008).

use std::io::{self, Write};

use satderby_core::fol::{Derivation, Signature, Term, Theory};
use satderby_core::{Answer, Exhibit};

use super::write::term;
use crate::syntax::{Notation, Printer};
use crate::typeset::ProofLine;
use crate::{Diagnostic, Language, printable, structure};

/// Why an instance was not read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The place, the cause and the remedy.
    pub diagnostic: Diagnostic,
    /// The SZS status, if the instance was taken for TPTP.
    pub status: Option<&'static str>,
}

impl Refusal {
    /// For a fault that is not one of syntax.
    pub(crate) fn input(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, status: Some("InputError") }
    }

    /// For good TPTP that is not supported.
    pub(super) fn inappropriate(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, status: Some("Inappropriate") }
    }

    /// For a fault that any file can have, such as that it is missing.
    pub fn of_file(language: Option<Language>, diagnostic: Diagnostic) -> Self {
        match language {
            Some(Language::Tptp) => Self::input(diagnostic),
            _ => Self { diagnostic, status: None },
        }
    }
}

/// A syntax error.
impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, status: Some("SyntaxError") }
    }
}

/// The SZS word for the answer to `theory`.
pub fn szs_status(theory: &Theory, answer: Answer) -> &'static str {
    match (answer, theory.conjecture.is_some()) {
        (Answer::Unsat, true) => "Theorem",
        (Answer::Sat, true) => "CounterSatisfiable",
        (Answer::Unsat, false) => "Unsatisfiable",
        (Answer::Sat, false) => "Satisfiable",
    }
}

/// Each step with the substitution that it applies to each premise.
pub fn derivation_lines(derivation: &Derivation) -> Vec<ProofLine> {
    let signature = derivation.signature.with_plain_variables();
    let printer = Printer::new(&signature, Notation::Unicode);
    let mut lines = Vec::new();
    for step in &derivation.steps {
        let unifiers: Vec<String> =
            step.premises.iter().map(|(_, terms)| printer.substitution(terms)).collect();
        let is_ground = unifiers.iter().all(|unifier| unifier == "{}");
        let rule = if is_ground {
            step.rule.to_owned()
        } else {
            format!("{} {}", step.rule, unifiers.join(" "))
        };
        let premises = step.premises.iter().map(|&(premise, _)| premise).collect();
        lines.push((printer.clause(&step.clause), rule, premises));
    }
    lines
}

/// The lines of a derivation in three columns, in room near their own size.
pub fn derivation_text(derivation: &Derivation) -> String {
    /// A longer clause pushes its reason to the right, rather than those of all lines.
    const MAX_WIDTH: usize = 60;
    let lines = derivation_lines(derivation);
    let widths = lines.iter().map(|(clause, ..)| clause.chars().count());
    let width = widths.filter(|&width| width <= MAX_WIDTH).fold("says".len(), usize::max);
    let margin = format!("{}.", lines.len()).len().max("line".len());
    let mut text = format!("{:margin$}  {:width$}  by\n", "line", "says");
    for (number, (clause, rule, premises)) in (1..).zip(lines) {
        let cited: Vec<String> = premises.iter().map(|premise| (premise + 1).to_string()).collect();
        let from = if cited.is_empty() { "" } else { ", from " };
        let line = format!(
            "{:margin$}  {clause:width$}  {rule}{from}{}",
            format!("{number}."),
            cited.join(", ")
        );
        text += &(printable(&line) + "\n");
    }
    text
}

/// The SZS status line, and the structure or refutation between SZS output lines.
/// Without an answer, `status` is the word that says why.
pub fn write_szs(
    theory: &Theory,
    status: Result<Answer, &str>,
    exhibit: Option<&Exhibit>,
    name: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_status(status.map_or_else(|word| word, |answer| szs_status(theory, answer)), name, out)?;
    exhibit.map_or(Ok(()), |exhibit| write_evidence(theory, exhibit, name, out))
}

/// The SZS status line. It is flushed, so that nothing which follows can hold it up.
pub fn write_status(status: &str, name: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "% SZS status {status} for {}", printable(name))?;
    out.flush()
}

/// The SZS line that answers a question: it holds of at least one of `tuples`.
pub fn write_answers(
    signature: &Signature,
    tuples: &[Vec<Term>],
    name: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let tuple = |values: &Vec<Term>| {
        let values: Vec<String> = values.iter().map(|value| term(signature, value)).collect();
        format!("[{}]", values.join(","))
    };
    let choices = tuples.iter().map(tuple).collect::<Vec<_>>().join("|");
    let answer = if tuples.len() > 1 { format!("({choices})") } else { choices };
    writeln!(out, "% SZS answers Tuple [{}|_] for {}", printable(&answer), printable(name))?;
    out.flush()
}

/// A structure as [`structure::write`] has it, or a refutation as a table, between SZS output lines.
pub fn write_evidence(
    theory: &Theory,
    exhibit: &Exhibit,
    name: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (form, text) = match exhibit {
        Exhibit::Structure(found) => ("FiniteModel", structure::write(&theory.signature, found)),
        Exhibit::Refutation(derivation) => ("Refutation", derivation_text(derivation)),
        _ => return Ok(()),
    };
    write_output(form, name, &text, out)
}

pub(super) fn write_output(
    form: &str,
    name: &str,
    text: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let name = printable(name);
    writeln!(out, "% SZS output start {form} for {name}\n{text}% SZS output end {form} for {name}")
}
