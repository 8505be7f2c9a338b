//! Answers in the SZS ontology (Sutcliffe, 2008).

use std::io::{self, Write};

use satderby_core::fol::{Derivation, Theory};
use satderby_core::{Answer, Exhibit};

use crate::syntax::{Notation, Printer};
use crate::typeset::{ProofLine, proof_table};
use crate::{printable, structure};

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

/// The SZS status line, and the structure or refutation between SZS output lines.
/// Without an answer, `status` is the word that says why.
pub fn write_szs(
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
        status.map_or_else(|word| word, |answer| szs_status(theory, answer))
    )?;
    let (form, text) = match exhibit {
        Some(Exhibit::Structure(found)) => {
            ("FiniteModel", structure::write(&theory.signature, found))
        }
        Some(Exhibit::Refutation(derivation)) => {
            ("Refutation", proof_table(&derivation_lines(derivation)).to_text())
        }
        _ => return Ok(()),
    };
    writeln!(out, "% SZS output start {form} for {name}\n{text}% SZS output end {form} for {name}")
}
