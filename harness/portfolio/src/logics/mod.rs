//! Checking what backs an answer, where that is not a propositional model or a clausal proof.

use std::ops::ControlFlow;
use std::time::Instant;

use satderby_check::{
    Evidence, Status, check_interpretation, check_model, check_refutation, check_structure,
};
use satderby_core::{Answer, Exhibit, Problem};

use crate::Finish;

impl Finish {
    /// An answer on the ground of `exhibit`, which is checked against `problem`.
    pub(crate) fn shown(engine: &str, answer: Answer, exhibit: Exhibit, problem: &Problem) -> Self {
        let start = Instant::now();
        let (status, good, bad) = match answer {
            Answer::Sat => (Status::Sat, Evidence::Model, Evidence::BadModel),
            Answer::Unsat => (Status::Unsat, Evidence::Proof, Evidence::BadProof),
        };
        let mut finish = Self::new(engine, status, "");
        let checked = match (answer, &exhibit, problem) {
            (Answer::Sat, Exhibit::Models(models), _) => {
                models.for_each(|model| {
                    finish.model = Some(model.clone());
                    ControlFlow::Break(())
                });
                let first = finish.model.as_ref().ok_or_else(|| "it lists no model".to_owned());
                first.and_then(|model| check_model(problem, model)).map(|()| true)
            }
            (Answer::Sat, Exhibit::Interpretation(interpretation), Problem::Smt(query)) => {
                check_interpretation(query, interpretation).map(|()| true)
            }
            (Answer::Sat, Exhibit::Structure(structure), Problem::FirstOrder(theory)) => {
                check_structure(theory, structure)
            }
            (Answer::Unsat, Exhibit::Refutation(derivation), Problem::FirstOrder(theory)) => {
                check_refutation(&satderby_first_order::clausify(theory).clauses, derivation)
            }
            (Answer::Sat, Exhibit::Saturation, _) | (Answer::Unsat, Exhibit::Models(_), _) => {
                Ok(false)
            }
            _ => Err("what it shows does not fit its answer".to_owned()),
        };
        match checked {
            Ok(true) => finish.evidence = good,
            Ok(false) => {}
            Err(flaw) => (finish.evidence, finish.detail, finish.model) = (bad, flaw, None),
        }
        (finish.exhibit, finish.check_time) = (Some(exhibit), start.elapsed());
        finish
    }
}
