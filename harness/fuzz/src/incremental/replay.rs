//! Making a session's calls, and checking each answer.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use satderby_cdcl::{Limits, Solver};
use satderby_check::{Checking, verify_model, verify_proof};
use satderby_core::{Answer, Cnf, DratForm, Lit, Model, locked};
use satderby_race::contain_panics;

use super::session::{Call, Session};
use crate::examine::reference;
use crate::{Fault, Finding};

/// The calls of a session.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) calls: u64,
    /// Those whose model or core was confirmed.
    pub(crate) certified: u64,
}

#[derive(Clone, Default)]
struct ProofBytes(Arc<Mutex<Vec<u8>>>);

impl ProofBytes {
    fn so_far(&self) -> Vec<u8> {
        locked(&self.0).clone()
    }
}

impl Write for ProofBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        locked(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn with_units(clauses: &Cnf, units: &[i32]) -> Cnf {
    let mut cnf = clauses.clone();
    for &number in units {
        cnf.push([Lit::from_dimacs(number)]);
    }
    cnf
}

fn judge_model(clauses: &Cnf, assumptions: &[i32], model: Option<&Model>) -> Result<bool, Finding> {
    let model = model.ok_or((Fault::BadModel, "there is no model".to_owned()))?;
    verify_model(&with_units(clauses, assumptions).into(), model)
        .map(|()| true)
        .map_err(|flaw| (Fault::BadModel, flaw.to_string()))
}

/// Returns whether the core was confirmed: by the proof, or else by two other searches.
fn judge_core(
    clauses: &Cnf,
    assumptions: &[i32],
    failed: &[i32],
    proof: Option<&[u8]>,
) -> Result<bool, Finding> {
    if let Some(stranger) = failed.iter().find(|number| !assumptions.contains(number)) {
        return Err((Fault::WrongAnswer, format!("{stranger} fails, but was not assumed")));
    }
    let core = with_units(clauses, failed);
    let answer = reference(&core);
    if answer == Some(Answer::Sat) {
        let detail = format!("the assumptions {failed:?} fail, but have a model");
        return Err((Fault::WrongAnswer, detail));
    }
    match proof.map(|bytes| verify_proof(&core, "proof", Box::new(bytes), Checking::default())) {
        Some(Err(error)) => Err((Fault::BadProof, error.to_string())),
        checked => Ok(checked.is_some() || answer.is_some()),
    }
}

/// The first fault of `session`, if it has one.
pub(super) fn replay(session: &Session, tally: &mut Tally) -> Option<Finding> {
    let replayed = contain_panics(|| make_calls(session, tally));
    replayed.unwrap_or_else(|panic| Err((Fault::Crash, panic))).err()
}

fn make_calls(session: &Session, tally: &mut Tally) -> Result<(), Finding> {
    let proof = ProofBytes::default();
    let mut builder = Solver::builder().seed(session.seed).threads(session.threads);
    for (name, value) in &session.options {
        builder = builder.option(name, value).expect("it was drawn from the engine's table");
    }
    if session.logs_proof {
        builder = builder.proof(proof.clone(), DratForm::Binary);
    }
    let (mut solver, mut clauses) = (builder.build(), Cnf::new(0));
    for call in &session.calls {
        match call {
            Call::AddClause(clause) => {
                solver.add_clause(clause).expect("the literals are valid");
                clauses.push(clause.iter().map(|&number| Lit::from_dimacs(number)));
            }
            Call::Solve(assumptions, ticks) => {
                solver.assume(assumptions).expect("the literals are valid");
                solver.set_limits(Limits::default().with_ticks(*ticks));
                tally.calls += 1;
                let is_certified = match solver.solve() {
                    Ok(Answer::Sat) => judge_model(&clauses, assumptions, solver.model())?,
                    Ok(Answer::Unsat) => {
                        let proof = session.logs_proof.then(|| proof.so_far());
                        judge_core(&clauses, assumptions, solver.failed(), proof.as_deref())?
                    }
                    Err(_) => false,
                };
                tally.certified += u64::from(is_certified);
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_wrong_answer_is_found() {
        let clauses = Cnf::from_dimacs([[-1, 2, 3], [-1, -2, 3], [-1, 2, -3], [-1, -2, -3]]);
        let core = |failed: &[i32], proof| {
            judge_core(&clauses, &[1, 2], failed, proof).map_err(|(fault, _)| fault)
        };
        assert_eq!(core(&[1], None), Ok(true));
        assert_eq!(core(&[1], Some(b"-1 2 0\n-1 0\n")), Ok(true));
        assert_eq!(core(&[1], Some(b"0\n")), Err(Fault::BadProof));
        assert_eq!(core(&[2], None), Err(Fault::WrongAnswer));
        assert_eq!(core(&[1, 3], None), Err(Fault::WrongAnswer));

        assert_eq!(judge_model(&clauses, &[-1], Some(&Model::new(3))), Ok(true));
        assert_eq!(
            judge_model(&clauses, &[2], Some(&Model::new(3))).unwrap_err().0,
            Fault::BadModel
        );
    }
}
