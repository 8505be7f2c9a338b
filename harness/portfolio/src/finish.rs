//! How each entrant ended, and what they add up to.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Seek};
use std::time::{Duration, Instant};

use satderby_check::CheckError::{NotChecked, Rejected};
use satderby_check::{
    Certificate, Checked, Checking, Claim, Evidence, Obstacle, Status, Tally, UNVERIFIED, Verdict,
    is_among, premises, verify_model, verify_proof,
};
use satderby_core::{
    Answer, Cnf, Counter, Exhibit, Lit, Model, Models, Outcome, Problem, Stats, Surrender,
};
use satderby_formats::Diagnostic;
use satderby_formats::proof::{DratFile, ProofKind, ProofReader};
use satderby_race::{Ending, Report};

use crate::logics::formula;
use crate::{Description, ProofSettings};

/// The detail of a first-order refutation of formulas, which is checked from their clause form on.
const TRUSTS_CLAUSIFIER: &str = "the check trusts the clausifier";

/// A clausal proof in a file without a name, which vanishes with this value or this process.
#[derive(Debug)]
pub struct ProofFile {
    pub(crate) file: File,
    pub(crate) lemmas: Option<u64>,
    /// Known for an engine's proof.
    pub(crate) kind: Option<ProofKind>,
}

impl ProofFile {
    /// The file, from its start.
    pub fn open(&self) -> io::Result<File> {
        let mut file = self.file.try_clone()?;
        file.rewind()?;
        Ok(file)
    }

    /// The file from its start, as DRAT in the form that was asked of the race. An outside solver
    /// writes what it likes, so its proof for a formula of `clauses` clauses is converted. One
    /// that DRAT cannot hold stays as it is.
    pub fn open_as_drat(&self, clauses: usize, settings: &ProofSettings) -> io::Result<File> {
        if self.lemmas.is_some() {
            return self.open();
        }
        let reader = ProofReader::new("proof", Box::new(self.open()?), clauses, None).ok();
        let Some(mut reader) =
            reader.filter(|reader| matches!(reader.calculus(), ProofKind::Drat | ProofKind::Frat))
        else {
            return self.open();
        };
        let converted =
            Self { file: tempfile::tempfile_in(&settings.folder)?, lemmas: None, kind: None };
        let drat = DratFile::new(converted.file.try_clone()?, settings.is_binary);
        match drat.copy_from(&mut reader) {
            Ok(()) => drat.close().and_then(|_| converted.open()),
            Err(error) if reader.is_malformed() => Err(io::Error::other(error)),
            Err(_) => self.open(),
        }
    }

    /// The number of lemmas, if it was counted.
    pub fn lemmas(&self) -> Option<u64> {
        self.lemmas
    }
}

/// The end of one entrant's run.
///
/// | Part | Fields |
/// | --- | --- |
/// | Who ran | `engine`, `is_outside` |
/// | How it ended | `status`, `detail`, `claimed`, `was_killed` |
/// | What backs the answer | `evidence`, `model`, `exhibit`, `proof`, `failed` |
/// | What it cost | `stats`, `counters`, `wall`, `cpu`, `busy`, `check_time`, `peak_memory_kib` |
///
/// A new fact gets a type for its part, and not a flag beside these.
#[derive(Debug)]
#[non_exhaustive]
pub struct Finish {
    /// The entrant's spec.
    pub engine: String,
    /// How it ended.
    pub status: Status,
    /// What checking its model or proof showed.
    pub evidence: Evidence,
    /// Why it gave no answer, what is wrong with its answer, or what the check of it leaves open.
    pub detail: String,
    /// Its model, which has been checked.
    pub model: Option<Model>,
    /// What else backs its answer, which has been checked where that can be done.
    pub exhibit: Option<Exhibit>,
    /// Its proof, which [`Finish::verify`] checks.
    pub proof: Option<ProofFile>,
    /// The assumptions that its refutation needs, if it can tell. Its proof must do with those.
    pub failed: Option<Vec<Lit>>,
    /// See [`Settings::assumptions`](crate::Settings::assumptions).
    pub(crate) assumptions: usize,
    /// Its own work.
    pub stats: Stats,
    /// The counts of its own method, or those that an outside solver has printed.
    pub counters: Vec<(String, f64)>,
    /// The wall time from the start of the race, or of an outside solver's process.
    pub wall: Duration,
    /// The processor time of the whole race up to then, or of an outside solver's processes.
    pub cpu: Duration,
    /// The wall time during which it had a thread.
    pub busy: Duration,
    /// The time taken to check its model or proof.
    pub check_time: Duration,
    /// An outside solver's peak memory.
    pub peak_memory_kib: Option<u64>,
    /// An answer that does not count, as it came without the evidence that was required.
    pub claimed: Option<Answer>,
    /// Whether it is an outside solver's, whose work is not counted.
    pub is_outside: bool,
    /// Whether an outside solver was ended by a signal that the race did not send.
    pub was_killed: bool,
}

impl Finish {
    pub(crate) fn new(engine: &str, status: Status, detail: impl Into<String>) -> Self {
        Self {
            engine: engine.to_owned(),
            status,
            evidence: Evidence::None,
            detail: detail.into(),
            model: None,
            exhibit: None,
            proof: None,
            failed: None,
            assumptions: 0,
            stats: Stats::default(),
            counters: Vec::new(),
            wall: Duration::ZERO,
            cpu: Duration::ZERO,
            busy: Duration::ZERO,
            check_time: Duration::ZERO,
            peak_memory_kib: None,
            claimed: None,
            is_outside: false,
            was_killed: false,
        }
    }

    /// The end of an engine's run on `problem`, against which its model or exhibit is checked.
    pub(crate) fn of_outcome(engine: &str, outcome: Outcome, problem: &Problem) -> Self {
        let (status, detail) = match outcome {
            Outcome::Sat(model) => {
                return Self::satisfiable(engine, || verify_model(problem, &model).map(|()| model));
            }
            Outcome::Shown(answer, exhibit) => {
                return Self::shown(engine, answer, exhibit, problem);
            }
            Outcome::Unsat => (Status::Unsat, ""),
            Outcome::GaveUp(Surrender::Memory) => (Status::Memout, "reached its memory budget"),
            Outcome::GaveUp(Surrender::Incomplete(reason)) => (Status::Unknown, reason),
            _ => (Status::Unknown, ""),
        };
        Self::new(engine, status, detail)
    }

    /// The end of an engine that was left paused.
    pub(crate) fn stopped(engine: &str, ending: Ending) -> Self {
        match ending {
            Ending::Decided => Self::new(engine, Status::Unknown, "cancelled"),
            Ending::Interrupted => Self::new(engine, Status::Unknown, "interrupted"),
            Ending::OutOfTicks => Self::new(engine, Status::Timeout, "tick limit"),
            Ending::OutOfTime => Self::new(engine, Status::Timeout, ""),
        }
    }

    pub(crate) fn with_counters(self, counters: &[Counter]) -> Self {
        let counters = counters.iter().map(|&(name, value)| (name.to_owned(), value as f64));
        Self { counters: counters.collect(), ..self }
    }

    /// Has `checker` judge the model or proof behind its answer, and records the result and the time.
    fn check<T>(&mut self, checker: impl FnOnce(&Self) -> Checked<T>) -> Option<T> {
        let start = Instant::now();
        let checked = checker(self);
        self.check_time += start.elapsed();
        let (good, bad) = match self.status {
            Status::Sat => (Evidence::Model, Evidence::BadModel),
            _ => (Evidence::Proof, Evidence::BadProof),
        };
        match &checked {
            Ok(_) => self.evidence = good,
            Err(Rejected(flaw)) => (self.evidence, self.detail) = (bad, flaw.clone()),
            Err(NotChecked(Obstacle::NoCertificate)) => {}
            Err(NotChecked(obstacle)) => self.detail = format!("{UNVERIFIED}{obstacle}"),
        }
        checked.ok()
    }

    /// A claim of satisfiability, with what `checker` makes of it.
    pub(crate) fn satisfiable(engine: &str, checker: impl FnOnce() -> Checked<Model>) -> Self {
        let mut finish = Self::new(engine, Status::Sat, "");
        finish.model = finish.check(|_| checker());
        finish
    }

    /// An answer on the ground of `exhibit`, which is checked against `problem`.
    pub(crate) fn shown(engine: &str, answer: Answer, exhibit: Exhibit, problem: &Problem) -> Self {
        let mut finish = Self::new(engine, answer.into(), "");
        let description = Description::of(problem.logic());
        finish.check(|_| (description.verify_exhibit)(problem, answer, &exhibit));
        finish.exhibit = Some(exhibit);
        if finish.evidence == Evidence::Model {
            finish.model = finish.models().and_then(Models::first);
        } else if finish.evidence == Evidence::Proof && (description.trusts_clausifier)(problem) {
            finish.detail = TRUSTS_CLAUSIFIER.to_owned();
        }
        finish
    }

    /// All models, if it has counted them.
    pub fn models(&self) -> Option<&Models> {
        if let Some(Exhibit::Models(models)) = &self.exhibit { Some(models) } else { None }
    }

    /// Whether it says how many models there are, and so more than a model or another answer can show.
    pub(crate) fn counts_some_models(&self) -> bool {
        self.status == Status::Sat && self.models().is_some()
    }

    /// Whether its refutation was checked from clauses that unchecked code has made of formulas.
    #[doc(hidden)]
    pub fn trusts_clausifier(&self) -> bool {
        self.evidence == Evidence::Proof && self.detail == TRUSTS_CLAUSIFIER
    }

    /// Its answer, unless its own model or proof failed.
    pub fn answer(&self) -> Option<Answer> {
        self.status
            .answer()
            .filter(|_| !matches!(self.evidence, Evidence::BadModel | Evidence::BadProof))
    }

    /// The answer that it gave or claimed; failing that, how it ended.
    pub fn said(&self) -> &'static str {
        self.claimed.map_or(self.status.word(), Answer::word)
    }

    fn claim(&self) -> Claim<'_> {
        match self.claimed {
            Some(answer) => Claim::bare(&self.engine, answer),
            None => Claim::new(&self.engine, self.status, self.evidence),
        }
    }

    /// `cnf` with a tautology for each assumption that has not failed, so that the others keep
    /// their numbers.
    fn refuted_part<'a>(&self, cnf: &'a Cnf) -> Cow<'a, Cnf> {
        let Some(failed) = &self.failed else { return Cow::Borrowed(cnf) };
        let failed: HashSet<Lit> = failed.iter().copied().collect();
        let mut part = cnf.clone();
        part.truncate(cnf.len() - self.assumptions);
        for unit in cnf.clauses().skip(part.len()).map(|clause| clause[0]) {
            part.push([unit].into_iter().chain((!failed.contains(&unit)).then_some(!unit)));
        }
        Cow::Owned(part)
    }

    /// The clauses that its proof must refute. An outside solver may name those of a formula by
    /// their places in the file that it got, so they take that order.
    fn premises<'a>(&self, problem: &'a Problem) -> Option<Cow<'a, Cnf>> {
        let own = premises(problem)?;
        let given = self.is_outside.then(|| formula::encode(problem)).flatten();
        Some(given.filter(|given| is_among(given, &own)).map_or(own, Cow::Owned))
    }

    /// Checks the proof, if there is one, and records the evidence.
    pub fn verify(&mut self, problem: &Problem, mut checking: Checking) -> Option<Certificate> {
        let proof = self.proof.as_ref()?;
        checking.calculus = checking.calculus.or(proof.kind);
        let file = proof.open().map_err(|error| Diagnostic::io("proof", &error));
        self.check(|finish| {
            let cnf = finish.premises(problem).ok_or(Obstacle::NoCertificate)?;
            let stream = Box::new(file.map_err(Obstacle::Unreadable)?);
            match verify_proof(&finish.refuted_part(&cnf), "proof", stream, checking) {
                Err(Rejected(flaw)) => Err(Rejected(format!("the proof is rejected: {flaw}"))),
                checked => checked,
            }
        })
    }
}

impl Report for Finish {
    fn answered_after(&self) -> Option<Duration> {
        self.answer().map(|_| self.wall)
    }

    fn summary(&self) -> String {
        let Self { engine, status, detail, wall, .. } = self;
        format!("{:.3} s: {engine} ends: {} {detail}", wall.as_secs_f64(), status.word())
    }
}

/// All entrants of a race: those that ended, in order, then those that were stopped.
#[derive(Debug)]
#[non_exhaustive]
pub struct RaceResult {
    /// One for each entrant that had started or was told to stop.
    pub finishes: Vec<Finish>,
    /// If the threads were simulated: how long the race took on their clock.
    #[doc(hidden)]
    pub simulated_ticks: Option<u64>,
}

impl RaceResult {
    pub(crate) fn of(finishes: Vec<Finish>) -> Self {
        Self { finishes, simulated_ticks: None }
    }

    /// The verdict on each finish, with the reason where another party gives it. A count is never
    /// certified, and only the same count agrees with it.
    pub fn verdicts(&self, known: Option<Answer>) -> Vec<(Verdict, Option<String>)> {
        let tally = Tally::new(self.finishes.iter().map(Finish::claim), known);
        let judge = |finish: &Finish| match tally.judge(finish.claim()) {
            (Verdict::Certified | Verdict::Agreed, reason) if finish.counts_some_models() => {
                let agrees = |other: &Finish| {
                    other.engine != finish.engine
                        && other.answer().is_some()
                        && other.models() == finish.models()
                };
                let is_agreed = self.finishes.iter().any(agrees);
                (if is_agreed { Verdict::Agreed } else { Verdict::Unchecked }, reason)
            }
            judged => judged,
        };
        self.finishes.iter().map(judge).collect()
    }

    /// The position of the first finish whose answer stands.
    pub fn winner(&self) -> Option<usize> {
        let mut judged = self.finishes.iter().zip(self.verdicts(None));
        judged
            .position(|(finish, (verdict, _))| finish.answer().is_some() && !verdict.is_alarming())
    }

    /// The winner's answer.
    pub fn answer(&self) -> Option<Answer> {
        self.finishes[self.winner()?].answer()
    }

    /// Checks proofs in the order of their finishes, up to the first that holds or, with
    /// `checks_all`, to the last. Returns the certificate of the finish that then wins.
    pub fn verify(
        &mut self,
        problem: &Problem,
        checking: Checking,
        checks_all: bool,
    ) -> Option<Certificate> {
        let mut certificates = Vec::new();
        for finish in &mut self.finishes {
            let is_wanted = checks_all || certificates.iter().all(Option::is_none);
            certificates.push(if is_wanted { finish.verify(problem, checking) } else { None });
        }
        certificates.swap_remove(self.winner()?)
    }

    /// The counters of all entrants together.
    pub fn counters(&self) -> BTreeMap<String, f64> {
        let mut sums = BTreeMap::new();
        for (name, value) in self.finishes.iter().flat_map(|finish| &finish.counters) {
            *sums.entry(name.clone()).or_default() += value;
        }
        sums
    }

    /// The work of all entrants together.
    pub fn stats(&self) -> Stats {
        self.finishes.iter().map(|finish| finish.stats).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lack_of_memory_is_a_memout_and_every_model_is_checked() {
        let problem = Cnf::from_dimacs([[1]]).into();
        let model = |value| Outcome::Sat(Model::from_fn(1, |_| value));
        let gave_up = Outcome::GaveUp;
        for (outcome, status, evidence, detail) in [
            (gave_up(Surrender::Memory), Status::Memout, Evidence::None, "memory budget"),
            (gave_up(Surrender::Incomplete("too wide")), Status::Unknown, Evidence::None, "wide"),
            (model(true), Status::Sat, Evidence::Model, ""),
            (model(false), Status::Sat, Evidence::BadModel, "does not satisfy clause 1"),
        ] {
            let finish = Finish::of_outcome("it", outcome, &problem);
            assert_eq!((finish.status, finish.evidence), (status, evidence));
            assert!(finish.detail.contains(detail), "{}", finish.detail);
        }
    }

    #[test]
    fn what_is_not_checked_is_neither_certified_nor_wrong() {
        for (obstacle, detail) in [
            (Obstacle::NoCertificate, ""),
            (Obstacle::TooCostly, "not verified: its evidence is too costly to check"),
        ] {
            let finish = Finish::satisfiable("it", || Err(obstacle.into()));
            assert_eq!((finish.answer(), finish.evidence), (Some(Answer::Sat), Evidence::None));
            assert_eq!(finish.detail, detail);
        }
    }
}
