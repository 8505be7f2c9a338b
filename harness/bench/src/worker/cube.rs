//! A run on a part of an instance, whose model or proof is kept.

use std::ffi::OsString;
use std::io;
use std::path::Path;

use satderby_check::{Evidence, Status};
use satderby_core::{Answer, Cnf, Lit, Problem};
use satderby_formats::{Diagnostic, Staging, solution};
use satderby_portfolio::{Finish, ProofSettings};
use satderby_results::write_atomically;
use serde::{Deserialize, Serialize};

/// The counter that has the length of a run's proof, if that is kept.
pub const PROOF_BYTES: &str = "proof_bytes";

/// Literals that are added to a CNF as unit clauses, and the files for what the run finds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cube {
    literals: Vec<i32>,
    model: OsString,
    /// For binary DRAT.
    proof: Option<OsString>,
}

impl Cube {
    /// Without `proof`, none is kept.
    pub fn new(literals: &[Lit], model: &Path, proof: Option<&Path>) -> Self {
        let literals = literals.iter().map(|lit| lit.to_dimacs()).collect();
        Self { literals, model: model.into(), proof: proof.map(OsString::from) }
    }

    pub(super) fn restrict(&self, problem: Problem) -> Problem {
        let Ok(mut cnf) = problem.cnf().map(|cnf| Cnf::clone(cnf)) else { return problem };
        for &number in &self.literals {
            cnf.push([Lit::from_dimacs(number)]);
        }
        cnf.into()
    }

    /// If the proof is to be kept.
    pub(super) fn proof_settings(&self, scratch: &Path) -> Option<ProofSettings> {
        self.proof.as_ref().map(|_| ProofSettings::new(scratch.to_owned()))
    }

    /// Stores the model or proof of `finish`, and returns the length of a proof.
    pub(super) fn keep(
        &self,
        finish: &Finish,
        problem: &Problem,
        scratch: &Path,
    ) -> Result<Option<u64>, Diagnostic> {
        if let (Some(model), Evidence::Model) = (&finish.model, finish.evidence) {
            write_atomically(Path::new(&self.model), |out| {
                writeln!(out, "{}", solution::status_line(Some(Answer::Sat)))?;
                solution::write_values(model, out)
            })?;
        }
        let (Some(path), Some(proof), Status::Unsat) = (&self.proof, &finish.proof, finish.status)
        else {
            return Ok(None);
        };
        let (path, clauses) = (Path::new(path), problem.cnf().map_or(0, |cnf| cnf.len()));
        let folder = path.parent().unwrap_or(path);
        std::fs::create_dir_all(folder).map_err(|error| Staging::unwritable(folder, &error))?;
        let mut len = 0;
        write_atomically(path, |out| {
            let mut drat = proof.open_as_drat(clauses, &ProofSettings::new(scratch.to_owned()))?;
            io::copy(&mut drat, out).map(|copied| len = copied)
        })?;
        Ok(Some(len))
    }
}
