//! Fuzzing engines against each other and against evidence, and shrinking what fails.
//!
//! A case is a small instance and, for CNF, a scrambled twin with the same answer. Engines run on
//! them in worker processes, under random options, and every model and most proofs are checked.
//! Beside each case, the library's solver gets a random session of calls and `smt` a script of many
//! checks, in this process.

mod dialogue;
mod duel;
mod examine;
mod incremental;
mod record;
mod save;
mod settings;
mod shrink;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use satderby_core::{Cnf, Logic, Problem, Rng, locked};
use satderby_formats::{dimacs, to_text};
use satderby_instances::cases::{Case, Script};
use satderby_instances::scramble;
use satderby_portfolio::{Description, Spec};

pub use examine::Fault;
use examine::{Examiner, Run, Trial, reference_finds_model};
pub use incremental::is_incremental;
use record::Record;

/// An engine is left alone once a failure of it is this small, or it has failed this often.
const SMALL_ENOUGH: usize = 12;
const MAX_FAILURES: usize = 8;
const SHRINK_TIME: Duration = Duration::from_secs(30);

/// What to fuzz, and for how long.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// The engines. Options that a spec leaves open are drawn at random.
    pub specs: Vec<Spec>,
    /// The outside solvers that the specs name, as `NAME=COMMAND`.
    pub solvers: Vec<String>,
    /// The kinds of instance to generate, in turn.
    pub logics: Vec<Logic>,
    /// Whether each generated case comes with a session of calls for the specs that are
    /// [incremental](is_incremental). With no `logics`, that is all of a case.
    pub has_sessions: bool,
    /// If there are any, these instances are taken in turn and none is generated.
    pub instances: Vec<Problem>,
    /// With the number of a case, decides all about it.
    pub seed: u64,
    /// No case starts after this time.
    pub time: Duration,
    /// Nor after this many.
    pub cases: u64,
    /// A run on a tiny instance that takes this long is a hang.
    pub timeout: Duration,
    /// How many runs are made at once.
    pub jobs: usize,
    /// Set from outside to stop.
    pub stop: Arc<AtomicBool>,
}

/// An instance as a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Specimen {
    /// The ending of its name.
    pub ending: &'static str,
    /// Its text.
    pub bytes: Vec<u8>,
    /// How many parts it has that shrinking can drop.
    pub size: usize,
    /// What such a part is called.
    pub unit: &'static str,
}

impl Specimen {
    fn of(cnf: &Cnf) -> Self {
        Self { ending: "cnf", bytes: dimacs::to_bytes(cnf), size: cnf.len(), unit: "clause" }
    }
}

/// A fault, on the smallest instance found to show it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The engine with all its drawn options.
    pub spec: String,
    /// The engine's seed.
    pub seed: u64,
    /// What kind of thing went wrong.
    pub fault: Fault,
    /// What exactly.
    pub detail: String,
    /// The shrunk instance.
    pub instance: Specimen,
    /// The instance as generated.
    pub original: Specimen,
    /// Specs that contradict a wrong answer.
    witnesses: Vec<String>,
    /// The position of the engine in [`Campaign::specs`].
    engine: usize,
    /// Whether it takes a series of calls or checks to show.
    is_incremental: bool,
}

/// A fault, and what exactly went wrong.
type Finding = (Fault, String);

impl Failure {
    /// As found on `original`, which is yet to be shrunk.
    fn new(engine: usize, spec: &str, seed: u64, finding: Finding, original: Specimen) -> Self {
        let (fault, detail) = finding;
        Self {
            spec: spec.to_owned(),
            seed,
            fault,
            detail,
            instance: original.clone(),
            original,
            witnesses: Vec::new(),
            engine,
            is_incremental: false,
        }
    }

    /// One that was found outside a campaign. `None` if `problem` is too large to write.
    #[doc(hidden)]
    pub fn found(spec: &str, seed: u64, finding: Finding, problem: &Problem) -> Option<Self> {
        let (ending, bytes) = to_text(problem)?;
        let whole = Specimen { ending, bytes, size: 1, unit: "instance" };
        let original = problem.cnf().map_or(whole, |cnf| Specimen::of(cnf));
        Some(Self {
            witnesses: vec!["portfolio".to_owned()],
            ..Self::new(0, spec, seed, finding, original)
        })
    }

    /// Makes its instance, which is `cnf`, as small as it can while `rerun` finds the same fault.
    #[doc(hidden)]
    pub fn shrink(
        &mut self,
        cnf: Cnf,
        stop: &AtomicBool,
        rerun: &mut dyn FnMut(&Cnf) -> Option<Finding>,
    ) {
        let deadline = Instant::now() + SHRINK_TIME;
        let is_over = || Instant::now() >= deadline || stop.load(Ordering::Relaxed);
        let shrunk = shrink::shrink(cnf, &mut |candidate| self.recurs(rerun(candidate)), &is_over);
        self.instance = Specimen::of(&shrunk);
        self.witnesses = vec!["dpll".to_owned(), "cdcl".to_owned()];
    }

    /// Whether what a smaller instance has shown is the same fault. If so, takes its detail.
    fn recurs(&mut self, again: Option<Finding>) -> bool {
        let same = again.filter(|(fault, _)| *fault == self.fault);
        same.map(|(_, detail)| self.detail = detail).is_some()
    }
}

/// What a campaign did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The cases tried.
    pub cases: u64,
    /// The runs made on them, not counting those for shrinking.
    pub runs: u64,
    /// The runs whose model or proof was checked and right.
    pub certified: u64,
    /// The smallest failure of each engine and kind.
    pub failures: Vec<Failure>,
    /// What was not tested, of the engines that have not failed.
    pub warnings: Vec<String>,
    /// By engine: how often it failed, and what it answered.
    counts: Vec<usize>,
    records: Vec<Record>,
}

impl Findings {
    /// Whether any engine gave an answer. If none did, finding no failure shows nothing.
    pub fn has_answers(&self) -> bool {
        self.records.iter().any(Record::has_answered)
    }

    fn is_settled(&self, engine: usize) -> bool {
        let is_small = |failure: &Failure| {
            failure.instance.size <= SMALL_ENOUGH || failure.fault == Fault::Hang
        };
        self.counts[engine] >= MAX_FAILURES
            || self.failures.iter().any(|failure| failure.engine == engine && is_small(failure))
    }

    fn count_run(&mut self, trial: &Trial, run: &Run, specimen: impl FnOnce() -> Specimen) {
        self.runs += 1;
        self.certified += u64::from(run.is_certified());
        self.records[trial.engine].add(trial, run, specimen);
    }

    fn count_calls(&mut self, engine: usize, calls: u64, certified: u64) {
        self.runs += calls;
        self.certified += certified;
        self.records[engine].add_answers(certified);
    }

    /// Judges the engines that have shown no fault by what they have answered.
    fn conclude(&mut self, campaign: &Campaign) {
        for (engine, spec) in
            campaign.specs.iter().enumerate().filter(|&(at, _)| self.counts[at] == 0)
        {
            match self.records[engine].failure(spec, campaign.instances.is_empty()) {
                Some(failure) => self.failures.push(failure),
                None => self.warnings.extend(self.records[engine].warning(spec)),
            }
        }
    }

    fn add(&mut self, new: Failure) {
        self.counts[new.engine] += 1;
        let is_alike = |old: &&mut Failure| (old.engine, old.fault) == (new.engine, new.fault);
        match self.failures.iter_mut().find(is_alike) {
            Some(old) if new.instance.size < old.instance.size => *old = new,
            Some(_) => {}
            None => self.failures.push(new),
        }
    }
}

impl Campaign {
    /// A minute on one core, with the simplest kind of instance that each spec takes.
    pub fn new(specs: Vec<Spec>) -> Self {
        let kinds = || Logic::ALL.iter().copied();
        let simplest = |spec: &Spec| kinds().find(|&logic| spec.suits(logic));
        let logics = kinds()
            .filter(|&logic| specs.iter().any(|spec| simplest(spec) == Some(logic)))
            .collect();
        let (time, timeout) = (Duration::from_secs(60), Duration::from_secs(2));
        Self {
            specs,
            solvers: Vec::new(),
            logics,
            has_sessions: true,
            instances: Vec::new(),
            seed: 0,
            time,
            cases: u64::MAX,
            timeout,
            jobs: 1,
            stop: Arc::default(),
        }
    }

    /// Fuzzes until the time or the cases are used up, or every engine that takes part has failed.
    /// `observer` hears of the findings after each case.
    pub fn run(&self, observer: &(dyn Fn(&Findings) + Sync)) -> Result<Findings> {
        let (counts, records) =
            (vec![0; self.specs.len()], vec![Record::default(); self.specs.len()]);
        let findings = Mutex::new(Findings { counts, records, ..Findings::default() });
        let (start, next_case) = (Instant::now(), AtomicU64::new(0));
        let lane = || -> Result<()> {
            let mut examiner = Examiner::new(self);
            let is_open = |findings: &Findings| {
                let mut specs = self.specs.iter().enumerate();
                specs.any(|(engine, spec)| self.has_cases_for(spec) && !findings.is_settled(engine))
            };
            while start.elapsed() < self.time
                && !self.stop.load(Ordering::Relaxed)
                && is_open(&locked(&findings))
            {
                let number = next_case.fetch_add(1, Ordering::Relaxed);
                if number >= self.cases {
                    break;
                }
                self.try_case(number, &mut examiner, &findings)?;
                let mut findings = locked(&findings);
                findings.cases += 1;
                observer(&findings);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let lanes: Vec<_> = (0..self.jobs).map(|_| scope.spawn(lane)).collect();
            lanes.into_iter().try_for_each(|lane| lane.join().expect("a lane does not panic"))
        })?;
        let mut findings = findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        findings.conclude(self);
        Ok(findings)
    }

    /// The specs that are `wanted`, each with its position.
    fn specs_where(&self, wanted: fn(&Spec) -> bool) -> impl Iterator<Item = (usize, &Spec)> {
        self.specs.iter().enumerate().filter(move |(_, spec)| wanted(spec))
    }

    fn has_cases_for(&self, spec: &Spec) -> bool {
        if !self.instances.is_empty() {
            return self.instances.iter().any(|problem| spec.suits(problem.logic()));
        }
        (self.has_sessions && is_incremental(spec))
            || self.logics.iter().any(|&logic| spec.suits(logic))
    }

    fn try_case(
        &self,
        number: u64,
        examiner: &mut Examiner<'_>,
        findings: &Mutex<Findings>,
    ) -> Result<()> {
        if self.has_sessions && self.instances.is_empty() {
            self.try_sessions(number, findings);
            if self.logics.is_empty() {
                return Ok(());
            }
        }
        let mut rng = Rng::new(Rng::new(self.seed).bits().wrapping_add(number));
        let turn = |len: usize| number as usize % len.max(1);
        let generated = self.logics.get(turn(self.logics.len())).copied().unwrap_or(Logic::Cnf);
        match self.instances.get(turn(self.instances.len())) {
            Some(Problem::Cnf(cnf)) => self.try_clauses(Cnf::clone(cnf), rng, examiner, findings),
            Some(problem) => {
                let (ending, bytes) =
                    to_text(problem).context("an instance is too large to fuzz")?;
                let script =
                    Script { ending, prelude: String::from_utf8(bytes)?, items: Vec::new() };
                self.try_script(problem.logic(), &script, &mut rng, examiner, findings)
            }
            None => match Description::of(generated).draw_case(&mut rng) {
                Case::Clauses(cnf) => self.try_clauses(cnf, rng, examiner, findings),
                Case::Script(script) => {
                    self.try_script(generated, &script, &mut rng, examiner, findings)
                }
            },
        }
    }

    fn try_clauses(
        &self,
        cnf: Cnf,
        mut rng: Rng,
        examiner: &mut Examiner<'_>,
        findings: &Mutex<Findings>,
    ) -> Result<()> {
        let twin = scramble(&cnf, rng.bits());
        let mut runs = Vec::new();
        for (engine, spec) in self.specs_where(|spec| spec.suits(Logic::Cnf)) {
            for instance in [&cnf, &twin].into_iter().cycle().take(settings::repeats(spec)) {
                let trial = Trial::draw(engine, spec, &mut rng);
                if !locked(findings).is_settled(engine) {
                    runs.push((instance, examiner.run(&trial, instance)?, trial));
                }
            }
        }
        let has_model =
            runs.iter().any(|(_, run, _)| run.has_model()) || reference_finds_model(&cnf);
        for (instance, run, trial) in &runs {
            locked(findings).count_run(trial, run, || Specimen::of(instance));
        }
        for (original, run, trial) in runs {
            let is_settled = locked(findings).is_settled(trial.engine);
            let Some(finding) = run.fault(|| has_model).filter(|_| !is_settled) else { continue };
            let mut failure = trial.failure(finding, Specimen::of(original));
            failure.shrink(original.clone(), &self.stop, &mut |candidate| {
                examiner.run(&trial, candidate).ok()?.fault(|| reference_finds_model(candidate))
            });
            locked(findings).add(failure);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use satderby_portfolio::Registry;

    use super::*;

    #[test]
    fn a_case_that_no_engine_takes_is_not_counted() {
        let mut campaign = Campaign::new(Registry::standard().parse("dpll").unwrap());
        campaign.logics.clear();
        campaign.cases = 5;
        assert_eq!(campaign.run(&|_| {}).unwrap().cases, 0);
    }
}
