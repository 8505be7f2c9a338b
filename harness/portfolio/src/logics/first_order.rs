//! First-order logic.

use std::collections::HashMap;
use std::io::{self, Write};
use std::time::Instant;

use satderby_check::{Checked, verify_refutation, verify_structure};
use satderby_core::fol::{Formula, Literal, Theory};
use satderby_core::{Answer, Exhibit, Problem};
use satderby_first_order::{FINITE_MODEL, answers, clausify};
use satderby_formats::{structure, tptp};
use satderby_instances::cases::{Case, draw_first_order};

use super::{Answering, Description, NO_CERTIFICATE, misfit};
use crate::lineup::first_order::LINEUPS;
use crate::{Judgement, Limit, RaceResult, Registry, Settings, Spec, race};

/// About a second, which finds the structures that are small enough to read.
const COUNTERMODEL_TICKS: u64 = 100_000_000;

pub(super) const DESCRIPTION: Description = Description {
    name: "first-order",
    lineups: LINEUPS,
    verify_exhibit,
    trusts_clausifier: |problem| problem.theory().is_ok_and(|theory| has_formulas(theory)),
    default_engines: &["fo-resolution", "herbrand", "finite-model", "completion"],
    default_method: "fo-resolution",
    is_propositional: false,
    comment_mark: Some("%"),
    // An SZS status is a comment itself, and stands out only as the first.
    answers_first: true,
    draw_case: |rng| Case::Script(draw_first_order(rng)),
    write_answer,
    write_overrun: |limit, name, out| tptp::write_status(szs_limit(limit), name, out),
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

fn szs_limit(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "Timeout",
        Limit::Memory => "MemoryOut",
    }
}

fn write_answer(answering: &Answering<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Answering { instance, judgement, name, .. } = answering;
    // Of a problem that only outside solvers have read, the status needs to know just this.
    let has_conjecture = instance.problem.unread().is_some_and(|unread| unread.has_conjecture);
    let mut unread = Theory::default();
    unread.conjecture = has_conjecture.then_some(Formula::Constant(true));
    let theory = instance.problem.theory().map_or(&unread, |theory| theory);
    let reason = judgement.limit().map_or("GaveUp", szs_limit);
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
