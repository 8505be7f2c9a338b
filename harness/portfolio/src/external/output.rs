//! What an outside solver's output and exit code amount to.

use std::fs::{self, File};
use std::io::{self, Cursor};
use std::process::ExitStatus;

use satderby_check::{Checking, Status, verify_literals, verify_model, verify_proof};
use satderby_core::{Answer, Cnf, Model};
use satderby_formats::printable;
use satderby_formats::solution::{self, Solution};

use super::{PROOF, RESULT, Run, STREAMS, exhaustion, plain};
use crate::{Finish, OutsideSolver, ProofFile};

/// The competition's exit codes, and clasp's for a model after a search that has covered all.
const SATISFIABLE: [i32; 2] = [10, 30];
const UNSATISFIABLE: i32 = 20;

/// The detail of a run that ended well, and in whose output no answer was found.
pub const NO_ANSWER: &str = "it gave no answer";

impl Run<'_> {
    /// What the process has written to a file, ready to be searched for responses.
    fn responses(&self, name: &str) -> io::Result<Vec<u8>> {
        fs::read(self.path(name)).map(plain::responses)
    }

    pub(super) fn interpret(&self, exit: ExitStatus) -> io::Result<Finish> {
        let finish = match self.problem.cnf() {
            Ok(cnf) => self.interpret_solution(cnf, exit)?,
            Err(_) => self.interpret_words(exit)?,
        };
        Ok(self.unless_exhausted(finish))
    }

    /// `finish`, or a memout if it has no answer and the process has said why.
    pub(super) fn unless_exhausted(&self, finish: Finish) -> Finish {
        if !matches!(finish.status, Status::Crash | Status::Unknown) || finish.claimed.is_some() {
            return finish;
        }
        let [stdout, stderr] = STREAMS.map(|name| plain::text(&self.path(name)));
        match exhaustion::find(&stdout, &stderr) {
            Some(line) => self.ended(Status::Memout, &format!("it says {}", quoted(line))),
            None => finish,
        }
    }

    /// Reads an SMT-LIB response or an SZS status. An answer after an error is about another problem.
    fn interpret_words(&self, exit: ExitStatus) -> io::Result<Finish> {
        let output = self.responses(STREAMS[0])?;
        let said = String::from_utf8_lossy(&output).lines().map(str::trim).find_map(|line| {
            let status =
                line.split_once("SZS status").and_then(|(_, rest)| rest.split_whitespace().next());
            match status.unwrap_or(line) {
                "sat" | "Satisfiable" | "CounterSatisfiable" => Some(self.bare_claim("")),
                "unsat" | "Unsatisfiable" | "Theorem" | "ContradictoryAxioms" => {
                    Some(self.ended(Status::Unsat, ""))
                }
                word if word == "unknown" || status.is_some() => {
                    Some(self.ended(Status::Unknown, &format!("it says {}", printable(word))))
                }
                _ => {
                    line.starts_with("(error").then(|| self.ended(Status::Crash, &printable(line)))
                }
            }
        });
        Ok(said.unwrap_or_else(|| self.no_answer(exit)))
    }

    fn interpret_solution(&self, cnf: &Cnf, exit: ExitStatus) -> io::Result<Finish> {
        let output = self.responses(self.written(RESULT).map_or(STREAMS[0], |_| RESULT))?;
        let ends_line = output.ends_with(b"\n");
        let said = match solution::read("output", Box::new(Cursor::new(output))) {
            Ok(said) => said,
            Err(error) => return Ok(self.ended(Status::Crash, &error.to_string())),
        };
        let by_code = match exit.code() {
            Some(code) if SATISFIABLE.contains(&code) => Some(Answer::Sat),
            Some(UNSATISFIABLE) => Some(Answer::Unsat),
            _ => None,
        };
        Ok(match (by_code.or(said.answer.filter(|_| exit.success())), said.answer) {
            (None, _) => self.no_answer(exit),
            (Some(answer), Some(printed)) if answer != printed => {
                let code = exit.code().unwrap_or_default();
                self.ended(
                    Status::Crash,
                    &format!("it printed {} but exited with {code}", printed.word()),
                )
            }
            (Some(Answer::Unsat), _) => self.refutation(cnf),
            (Some(Answer::Sat), _) if said.is_closed => self.model(cnf, &said),
            (Some(Answer::Sat), _) if said.literals.is_empty() => {
                self.bare_claim("it printed no model")
            }
            (Some(Answer::Sat), _) if is_whole(cnf, &said, ends_line) => self.model(cnf, &said),
            (Some(Answer::Sat), _) => {
                self.ended(Status::Crash, "its model is cut off: the values do not end in 0")
            }
        })
    }

    /// A file that the solver has put something in.
    pub(super) fn written(&self, name: &str) -> Option<File> {
        File::open(self.path(name))
            .ok()
            .filter(|file| file.metadata().is_ok_and(|file| file.len() > 0))
    }

    pub(super) fn no_answer(&self, exit: ExitStatus) -> Finish {
        if exit.success() {
            return self.ended(Status::Unknown, NO_ANSWER);
        }
        let stderr = plain::text(&self.path(STREAMS[1]));
        let last_line = stderr.lines().rfind(|line| !line.trim().is_empty());
        let complaint = last_line.map_or(String::new(), |line| format!(": {}", quoted(line)));
        self.ended(Status::Crash, &format!("it ended with {exit}{complaint}"))
    }

    /// A claim of satisfiability with no model to check.
    fn bare_claim(&self, detail: &str) -> Finish {
        if !self.workload.settings.requires_model {
            return self.ended(Status::Sat, detail);
        }
        let finish = self.ended(Status::Unknown, "it says sat but gives no model to check");
        Finish { claimed: Some(Answer::Sat), ..finish }
    }

    fn model(&self, cnf: &Cnf, said: &Solution) -> Finish {
        Finish::satisfiable(self.spec.label(), || {
            verify_literals(cnf, &said.literals)?;
            let mut model = Model::new(cnf.variables());
            for &lit in said.literals.iter().filter(|lit| lit.var().index() < cnf.variables()) {
                model.set(lit);
            }
            if self.workload.dense.encoded().is_some() {
                model = self.workload.dense.restore(model);
                verify_model(&self.workload.problem, &model)?;
            }
            Ok(model)
        })
    }

    fn refutation(&self, cnf: &Cnf) -> Finish {
        let Some(wanted) = &self.workload.settings.proof else {
            return self.ended(Status::Unsat, "");
        };
        // An empty file is a proof only if unit propagation needs no help, and otherwise none at all.
        let empty = || {
            let file = File::open(self.path(PROOF)).ok()?;
            verify_proof(cnf, "proof", Box::new(io::empty()), Checking::default())
                .is_ok()
                .then_some(file)
        };
        let logs_proofs = self.spec.solver().is_some_and(OutsideSolver::logs_proofs);
        let lack = if logs_proofs { "wrote no proof" } else { "logs no proof" };
        match self.written(PROOF).or_else(empty) {
            Some(file) => Finish {
                proof: Some(ProofFile { file, lemmas: None, kind: None }),
                ..self.ended(Status::Unsat, "")
            },
            None if wanted.is_required => {
                let finish = self.ended(Status::Unknown, &format!("it says unsat but {lack}"));
                Finish { claimed: Some(Answer::Unsat), ..finish }
            }
            None => self.ended(Status::Unsat, &format!("it {lack}")),
        }
    }
}

/// The end of a line that a solver printed, for a row's detail.
fn quoted(line: &str) -> String {
    const MAX_CHARS: usize = 200;
    printable(&line[line.char_indices().rev().nth(MAX_CHARS - 1).map_or(0, |(at, _)| at)..])
}

/// Whether values that do not end in 0 are a model all the same: they cover every variable in use,
/// or they end their line and satisfy the clauses.
fn is_whole(cnf: &Cnf, said: &Solution, ends_line: bool) -> bool {
    let mut has_value = vec![false; cnf.variables()];
    for lit in said.literals.iter().filter(|lit| lit.var().index() < cnf.variables()) {
        has_value[lit.var().index()] = true;
    }
    cnf.literals().iter().all(|lit| has_value[lit.var().index()])
        || (ends_line && verify_literals(cnf, &said.literals).is_ok())
}
