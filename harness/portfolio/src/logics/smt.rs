//! Equality and linear arithmetic, and answering the commands of an SMT-LIB script in turn.

use std::sync::Arc;

use satderby_check::{Checked, evaluate_terms, verify_interpretation, verify_theory_refutation};
use satderby_core::smt::{Interpretation, Query, TermId, Terms};
use satderby_core::{Answer, Exhibit, Problem};
use satderby_formats::smtlib::{Request, format_model, format_value};
use satderby_instances::cases::{Case, draw_smt};

use super::{Description, NO_CERTIFICATE, misfit};
use crate::RaceResult;
use crate::lineup::table;

const NO_MODEL: &str = "(error \"there is no model: the last check-sat did not find one\")\n";

pub(super) const DESCRIPTION: Description = Description {
    name: "smt",
    lineups: table::SMT,
    verify_exhibit,
    trusts_clausifier: |_| false,
    default_engines: &["smt", "smt-eager"],
    default_method: "congruence",
    is_propositional: false,
    // Clients take every line for a response.
    comment_mark: None,
    answers_first: true,
    draw_case: |rng| Case::Script(draw_smt(rng)),
    write_answer: |answering, out| write!(out, "{}", format_answer(answering.judgement.answer())),
    write_overrun: |_, _, out| write!(out, "{}", format_answer(None)),
    countermodel: |_, _| None,
};

fn verify_exhibit(problem: &Problem, answer: Answer, exhibit: &Exhibit) -> Checked {
    match (answer, exhibit, problem.query()) {
        (Answer::Sat, Exhibit::Interpretation(found), Ok(query)) => {
            verify_interpretation(query, found)
        }
        (Answer::Unsat, Exhibit::TheoryRefutation(refutation), Ok(query)) => {
            verify_theory_refutation(query, refutation)
        }
        (Answer::Sat, Exhibit::Saturation, _) => NO_CERTIFICATE,
        _ => Err(misfit()),
    }
}

/// The response to `check-sat`.
pub(crate) fn format_answer(answer: Option<Answer>) -> String {
    format!("{}\n", answer.map_or("unknown", Answer::word))
}

/// Answers the requests of a script that was read whole, each check afresh. A
/// [`Session`](crate::Session) takes more commands, and keeps what it learns.
#[derive(Debug, Default)]
pub struct Interpreter<'a> {
    model: Option<(&'a Query, Interpretation)>,
}

impl<'a> Interpreter<'a> {
    /// The response to `request`. For a `check-sat`, `decide` gets the problem and the answer that
    /// the script states.
    pub fn respond(
        &mut self,
        request: &'a Request,
        decide: impl FnOnce(&Problem, Option<Answer>) -> RaceResult,
    ) -> String {
        match (request, &self.model) {
            (Request::Check(query, stated), _) => {
                let result = decide(&Problem::Smt(Arc::new(query.clone())), *stated);
                let judgement = result.judge(*stated);
                self.model = match judgement.exhibit() {
                    Some(Exhibit::Interpretation(found)) => Some((query, found.clone())),
                    _ => None,
                };
                format_answer(judgement.answer())
            }
            (Request::Echo(text), _) => format!("{text}\n"),
            (Request::Model(functions), Some((query, model))) => {
                format_model(&query.terms, functions, model)
            }
            (Request::Values(asked), Some((query, model))) => {
                format_values(&query.terms, model, asked)
            }
            _ => NO_MODEL.to_owned(),
        }
    }
}

/// The response to `get-value`.
pub(crate) fn format_values(
    terms: &Terms,
    model: &Interpretation,
    asked: &[(String, TermId)],
) -> String {
    let ids: Vec<TermId> = asked.iter().map(|&(_, id)| id).collect();
    let pairs: Vec<String> = (asked.iter().zip(evaluate_terms(terms, model, &ids)))
        .map(|((text, id), value)| {
            format!("({text} {})", format_value(terms, terms.get(*id).sort, &value))
        })
        .collect();
    format!("({})\n", pairs.join("\n "))
}

#[cfg(test)]
mod tests {
    use satderby_formats::{Instance, Language};

    use super::*;
    use crate::{Registry, Settings, race};

    #[test]
    fn the_requests_of_a_script_read_whole_are_answered_in_turn() {
        let script = "(declare-const x Real) (assert (= x 2)) (check-sat) (get-value (x))
                      (check-sat-assuming ((< x 1))) (get-model) (echo \"end\")";
        let instance = Instance::parse("it", script, Language::SmtLib).unwrap();
        let (specs, mut interpreter) =
            (Registry::standard().parse("smt").unwrap(), Interpreter::default());
        let decide = |problem: &Problem, _| race(problem, &specs, &Settings::default());
        let said: String =
            instance.requests.iter().map(|request| interpreter.respond(request, decide)).collect();
        assert_eq!(said, format!("sat\n((x 2.0))\nunsat\n{NO_MODEL}\"end\"\n"));
    }
}
