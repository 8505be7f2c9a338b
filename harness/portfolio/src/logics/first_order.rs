//! First-order logic.

use std::collections::HashMap;
use std::io::{self, Write};
use std::time::Instant;

use satderby_check::{Checked, Status, verify_refutation, verify_structure};
use satderby_core::fol::{Formula, Literal, Theory};
use satderby_core::{Answer, Exhibit, Problem};
use satderby_first_order::{FINITE_MODEL, answers, clausify};
use satderby_formats::{structure, tptp};
use satderby_instances::cases::{Case, draw_first_order};

use super::{Answering, Description, NO_CERTIFICATE, misfit};
use crate::lineup::first_order::LINEUPS;
use crate::{Judgement, RaceResult, Registry, Settings, Spec, race};

/// About a second, which finds the structures that are small enough to read.
const COUNTERMODEL_TICKS: u64 = 100_000_000;

pub(super) const DESCRIPTION: Description = Description {
    lineups: LINEUPS,
    verify_exhibit,
    trusts_clausifier: |problem| problem.theory().is_ok_and(|theory| has_formulas(theory)),
    default_engines: &["fo-resolution", "herbrand", "finite-model", "completion"],
    is_propositional: false,
    comment_mark: Some("%"),
    draw_case: |rng| Case::Script(draw_first_order(rng)),
    write_answer,
    countermodel,
};

fn verify_exhibit(problem: &Problem, answer: Answer, exhibit: &Exhibit) -> Checked {
    match (answer, exhibit, problem.theory()) {
        (Answer::Sat, Exhibit::Structure(structure), Ok(theory)) => {
            verify_structure(theory, structure)
        }
        (Answer::Unsat, Exhibit::Refutation(derivation), Ok(theory)) => {
            verify_refutation(&clausify(theory).clauses, derivation)
        }
        (Answer::Sat, Exhibit::Saturation, _) => NO_CERTIFICATE,
        _ => Err(misfit()),
    }
}

/// Whether `theory` states more than clauses.
fn has_formulas(theory: &Theory) -> bool {
    theory.conjecture.is_some() || !theory.axioms.iter().chain(&theory.denials).all(is_clause)
}

fn is_clause(formula: &Formula) -> bool {
    match formula {
        Formula::Quantified(true, _, body) => is_clause(body),
        _ => is_disjunction(formula),
    }
}

fn is_disjunction(formula: &Formula) -> bool {
    match formula {
        Formula::Junction(false, operands) => operands.iter().all(is_disjunction),
        Formula::Not(inner) => matches!(**inner, Formula::Atom(_) | Formula::Constant(_)),
        _ => matches!(formula, Formula::Atom(_) | Formula::Constant(_)),
    }
}

fn write_answer(answering: &Answering<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Answering { instance, judgement, name, .. } = answering;
    let theory = instance.problem.theory().map_err(io::Error::other)?;
    let reason = [(Status::Timeout, "Timeout"), (Status::Memout, "MemoryOut")]
        .into_iter()
        .find_map(|(status, word)| judgement.has_status(status).then_some(word))
        .unwrap_or("GaveUp");
    let status = judgement.answer().map_or(reason, |answer| tptp::szs_status(theory, answer));
    tptp::write_status(status, name, out)?;
    let Some(exhibit) = judgement.exhibit() else { return Ok(()) };
    if let Exhibit::Refutation(refutation) = exhibit
        && let Some(tuples) = answers(theory, refutation)
    {
        tptp::write_answers(&refutation.signature, &tuples, name, out)?;
    }
    if !answering.in_tstp {
        return tptp::write_evidence(theory, exhibit, name, out);
    }
    let clausal = clausify(theory);
    let origins: HashMap<&[Literal], Option<usize>> =
        clausal.clauses.iter().map(Vec::as_slice).zip(clausal.origins).collect();
    tptp::write_tstp(theory, exhibit, |clause| *origins.get(clause)?, name, out)
}

fn countermodel(problem: &Problem, judgement: &Judgement<'_>) -> Option<String> {
    let Exhibit::Structure(found) = judgement.exhibit()? else { return None };
    Some(format!("countermodel:\n{}", structure::write(&problem.theory().ok()?.signature, found)))
}

/// Like [`race`]; but where saturation shows only that a model exists, looks a little for one.
pub fn race_for_countermodel(problem: &Problem, specs: &[Spec], settings: &Settings) -> RaceResult {
    let start = Instant::now();
    let result = race(problem, specs, settings);
    if result.judge(None).exhibit() != Some(&Exhibit::Saturation) {
        return result;
    }
    let finder = Registry::standard().parse(FINITE_MODEL.name).expect("it is registered");
    let timeout = settings.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
    let settings = Settings { ticks: Some(COUNTERMODEL_TICKS), timeout, ..settings.clone() };
    let found = race(problem, &finder, &settings);
    if found.answer().is_some() { found } else { result }
}
