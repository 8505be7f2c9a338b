//! The runs of one file, which every format's reader fills, held to the limit on time.

use std::path::Path;
use std::sync::Arc;

use satderby_check::{Status, Verdict};
use satderby_core::Answer;
use satderby_formats::Diagnostic;
use satderby_formats::names::{folder_of, without_compression};

use super::mapping::{Clock, Mapping};
use super::words::{Meaning, is_answer};
use crate::{Experiment, Manifest, Measure, Results, Row};

/// The detail of a run whose answer is the one that its table gives for the instance. Such runs
/// agree with each other whatever their solvers said.
#[doc(hidden)]
pub const BORROWED_ANSWER: &str = "the answer is the table's for this instance";

const UNKNOWN_MEASURES: [Measure; 10] = [
    Measure::PeakMemory,
    Measure::Ticks,
    Measure::Decisions,
    Measure::Propagations,
    Measure::Conflicts,
    Measure::Variables,
    Measure::Clauses,
    Measure::Load,
    Measure::Check,
    Measure::ProofLemmas,
];

/// Which run a row is.
#[derive(Clone, Debug, Default)]
pub(super) struct Identity {
    pub(super) instance: Arc<str>,
    pub(super) family: Option<Arc<str>>,
    pub(super) engine: Arc<str>,
    pub(super) seed: u64,
}

/// How one run went.
#[derive(Clone, Debug)]
pub(super) struct Outcome {
    pub(super) status: Status,
    pub(super) is_wrong: bool,
    pub(super) detail: String,
    pub(super) wall_s: Option<f64>,
    pub(super) cpu_s: Option<f64>,
    pub(super) memory_bytes: Option<f64>,
    pub(super) expected: Option<Answer>,
}

impl Outcome {
    pub(super) fn new(status: Status) -> Self {
        Self {
            status,
            is_wrong: false,
            detail: String::new(),
            wall_s: None,
            cpu_s: None,
            memory_bytes: None,
            expected: None,
        }
    }

    /// Of a run whose status is `word`.
    pub(super) fn said(word: &str, meaning: Meaning) -> Self {
        let (Meaning::Ended(status) | Meaning::Wrong(status)) = meaning;
        let is_wrong = meaning == Meaning::Wrong(status);
        let mut outcome = Self { is_wrong, ..Self::new(status) };
        if meaning.is_failure() && !word.is_empty() && !word.eq_ignore_ascii_case(status.word()) {
            outcome.detail = format!("the table says `{word}`");
        }
        outcome
    }

    pub(super) fn is_solved(&self) -> bool {
        is_answer(self.status) && !self.is_wrong
    }

    /// Makes the answer, if there is one, wrong.
    pub(super) fn convict(&mut self, reason: String) {
        if is_answer(self.status) {
            (self.is_wrong, self.detail) = (true, reason);
        }
    }

    /// Gives a run that solved its instance, without saying how, the instance's answer.
    pub(super) fn borrow(&mut self, answer: Option<Answer>) {
        if let (Status::Solved, false, Some(answer)) = (self.status, self.is_wrong, answer) {
            (self.status, self.detail) = (answer.into(), BORROWED_ANSWER.to_owned());
        }
    }
}

/// The rows that a file has given so far.
pub(super) struct Runs<'a> {
    path: &'a Path,
    /// The family of an instance that is in no folder.
    pub(super) family: Arc<str>,
    pub(super) limit_s: f64,
    clock: Clock,
    /// Whether the file itself says what the limit is on.
    is_clock_known: bool,
    pub(super) manifest: Manifest,
    pub(super) rows: Vec<Row>,
    warnings: Vec<Diagnostic>,
    /// The answers that are late by [`Runs::clock`], and in time by the other.
    late_by_one_clock: usize,
}

impl<'a> Runs<'a> {
    /// For a file that may state a limit, in a format whose limits are on `clock`.
    pub(super) fn new(
        path: &'a Path,
        mapping: &Mapping,
        stated_s: Option<f64>,
        clock: Clock,
    ) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let Some(limit_s) = stated_s.into_iter().chain(mapping.limit_s).reduce(f64::min) else {
            let message = "no limit on time is stated; give the one that the runs had with --limit";
            return Err(Diagnostic::new(name, message));
        };
        let stem = Path::new(without_compression(&name)).file_stem().unwrap_or_default();
        let mut runs = Self {
            path,
            family: stem.display().to_string().into(),
            limit_s,
            clock: mapping.clock.unwrap_or(clock),
            is_clock_known: stated_s.is_some() || mapping.clock.is_some(),
            manifest: Manifest::new(Experiment { timeout_s: limit_s, ..Experiment::default() }),
            rows: Vec::new(),
            warnings: Vec::new(),
            late_by_one_clock: 0,
        };
        if let Some((stated, given)) = stated_s.zip(mapping.limit_s).filter(|(a, b)| a != b) {
            runs.remark(format!(
                "the runs had a limit of {stated} s, and --limit is {given} s; the lower one is used"
            ));
        }
        runs.manifest.imported = Some(name);
        Ok(runs)
    }

    pub(super) fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    /// Warns of the file as a whole.
    pub(super) fn remark(&mut self, message: impl Into<String>) {
        self.warn(Diagnostic::new(self.path.display(), message));
    }

    /// The time that the limit is on, or failing that the other; and the other.
    pub(super) fn times(&self, outcome: &Outcome) -> (Option<f64>, Option<f64>) {
        let (own, other) = match self.clock {
            Clock::Wall => (outcome.wall_s, outcome.cpu_s),
            Clock::Cpu => (outcome.cpu_s, outcome.wall_s),
        };
        (own.or(other), other)
    }

    /// An answer after the limit is none, unless it is wrong.
    pub(super) fn add(&mut self, identity: Identity, mut outcome: Outcome) {
        let (time, other) = self.times(&outcome);
        if outcome.is_solved() && time.is_some_and(|time| time > self.limit_s) {
            (outcome.status, outcome.detail) = (Status::Timeout, String::new());
            self.late_by_one_clock += usize::from(other.is_some_and(|time| time <= self.limit_s));
        }
        let Identity { instance, family, engine, seed } = identity;
        let folder = folder_of(&instance).pop().filter(|folder| !["", ".", ".."].contains(folder));
        let family = family.or(folder.map(Arc::from)).unwrap_or_else(|| Arc::clone(&self.family));
        let mut row = Row::new(instance, family, engine, seed, outcome.status);
        row.set_unmeasured(&UNKNOWN_MEASURES);
        if outcome.is_wrong {
            row.verdict = Verdict::Wrong;
        }
        if !outcome.detail.is_empty() {
            row.detail = outcome.detail.into();
        }
        row.expected = outcome.expected;
        row.wall_s = outcome.wall_s.unwrap_or(0.0);
        row.cpu_s = outcome.cpu_s.unwrap_or(0.0);
        row.peak_memory_kib =
            outcome.memory_bytes.map_or(0, |bytes| (bytes / 1024.0).ceil() as u64);
        for (time, measure) in [(outcome.wall_s, Measure::Wall), (outcome.cpu_s, Measure::Cpu)] {
            row.set_unmeasured(time.is_none().then_some(measure).as_slice());
        }
        self.rows.push(row);
    }

    /// Warns if the highest time looks like a lower limit, written for the runs that met it.
    pub(super) fn suspect_limit(&mut self) {
        /// Measured times are seldom equal so often by chance.
        const MIN_EQUAL: usize = 3;
        /// Limits are round numbers of seconds.
        const ROUND_S: f64 = 10.0;
        let highest = self.rows.iter().map(|row| row.wall_s).fold(0.0, f64::max);
        let equal = self.rows.iter().filter(|row| row.is_solved() && row.wall_s == highest).count();
        if equal >= MIN_EQUAL && highest > 0.0 && highest % ROUND_S == 0.0 {
            self.remark(format!(
                "{equal} runs have the highest time, {highest} s, and count as solved; if they are \
                 timeouts, lower --limit to the limit that they had"
            ));
        }
    }

    pub(super) fn finish(mut self) -> Result<Results, Diagnostic> {
        if self.rows.is_empty() {
            let message = "the table has no runs; give one with rows";
            return Err(Diagnostic::new(self.path.display(), message));
        }
        if self.late_by_one_clock > 0 && !self.is_clock_known {
            let [own, other, word] = match self.clock {
                Clock::Wall => ["wall", "CPU", "cpu"],
                Clock::Cpu => ["CPU", "wall", "wall"],
            };
            self.remark(format!(
                "answers that are over the limit in {own} time alone count as timeouts ({} here); \
                 if the limit was on {other} time, give --limit-on {word}",
                self.late_by_one_clock
            ));
        }
        let is_untimed = |row: &&Row| {
            row.is_solved() && row.measured(Measure::Wall).or(row.measured(Measure::Cpu)).is_none()
        };
        if let Some(row) = self.rows.iter().find(is_untimed) {
            let (engine, instance) = (&row.engine, &row.instance);
            self.remark(format!(
                "an answer without a time, as that of {engine} on {instance}, is in no figure"
            ));
        }
        let has_cpu = self.rows.iter().any(|row| row.measured(Measure::Cpu).is_some());
        if self.clock == Clock::Cpu && has_cpu {
            self.manifest.experiment.cpu_timeout_s = Some(self.limit_s);
        }
        let mut warnings = self.warnings.into_iter();
        let warning = warnings.next();
        self.manifest.warnings.extend(warnings.map(|warning| warning.to_string()));
        let (path, manifest) = (self.path.with_extension(""), Some(self.manifest));
        Ok(Results { path, manifest, rows: self.rows, warning })
    }
}
