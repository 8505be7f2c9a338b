//! Printing proofs in the sequent, natural-deduction and Hilbert systems.

use satderby_calculi::{Calculus, Proof, Prop};
use satderby_core::Formula;
use satderby_formats::syntax::{Notation, format_formula};

use crate::{Explanation, numbered_proof};

const MAX_BYTES: usize = 64 << 20;

/// `proof` in the names of `original`; `None` if its text is over 64 MiB.
pub fn calculus_proof(proof: &Proof, original: &Formula) -> Option<Explanation> {
    let (formula, node) = proof.props.to_formula(original);
    let mut room = MAX_BYTES;
    let mut list = |props: &[Prop]| {
        let texts =
            props.iter().map(|&prop| format_formula(&formula, node(prop), Notation::Unicode, room));
        let text = texts.collect::<Option<Vec<_>>>()?.join(", ");
        room = room.checked_sub(text.len())?;
        Some(text)
    };
    let lines = proof.lines.iter().map(|line| {
        let text = match proof.calculus {
            Calculus::Hilbert => list(&line.conclusions)?,
            _ => format!("{} ⊢ {}", list(&line.assumptions)?, list(&line.conclusions)?)
                .trim()
                .to_owned(),
        };
        Some((text, proof.rule_name(line), line.premises.clone()))
    });
    let mut explanation = numbered_proof(lines.collect::<Option<Vec<_>>>()?);
    explanation.text += match (proof.calculus, proof.is_classical()) {
        (Calculus::Natural, true) => {
            "The proof is checked. It uses a classical rule, reductio ad absurdum.\n"
        }
        (Calculus::Natural, false) => "The proof is checked. It uses no classical rule.\n",
        _ => "The proof is checked.\n",
    };
    Some(explanation)
}
