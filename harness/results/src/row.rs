//! One run.

use std::sync::Arc;

use satderby_check::{Evidence, Status, Verdict};
use satderby_core::{Answer, Stats};
use satderby_formats::gbd::hash_in;

use crate::{Limit, Timing};

/// A number in a row, which may not have been measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the field of that name in `Row` or its `stats`")]
pub enum Measure {
    Wall,
    Cpu,
    PeakMemory,
    Ticks,
    Decisions,
    Propagations,
    Conflicts,
    Variables,
    Clauses,
    Load,
    Check,
    ProofLemmas,
}

impl Measure {
    /// The counts of work that other solvers know too, by their names.
    pub const NAMED_WORK: [(&str, Self); 3] = [
        ("decisions", Self::Decisions),
        ("propagations", Self::Propagations),
        ("conflicts", Self::Conflicts),
    ];

    /// The counts of work, which an outside solver need not report.
    pub const WORK: [Self; 4] = [Self::Ticks, Self::Decisions, Self::Propagations, Self::Conflicts];
}

/// A row of `runs.csv`. Texts that many rows repeat are shared. A number that was not measured is
/// 0 in its field; [`Row::measured`] tells the two apart.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The instance's path.
    pub instance: Arc<str>,
    /// Its family.
    pub family: Arc<str>,
    /// The engine's spec.
    pub engine: Arc<str>,
    /// The engine's seed.
    pub seed: u64,
    /// How the run ended.
    pub status: Status,
    /// How far its answer can be trusted.
    pub verdict: Verdict,
    /// Wall time, of what `timing` says.
    pub wall_s: f64,
    /// Processor time, likewise.
    pub cpu_s: f64,
    /// Peak resident memory, with the instance.
    pub peak_memory_kib: u64,
    /// Ticks, decisions, propagations and conflicts; for an outside solver, what it prints of them.
    pub stats: Stats,
    /// The fingerprint of the instance's content; empty if it could not be read.
    pub instance_hash: Arc<str>,
    /// The hash by which the Global Benchmark Database knows the instance; empty unless it is a CNF.
    pub gbd_hash: Arc<str>,
    /// Why there is no answer, what is wrong with it, or which engine of a portfolio gave it.
    pub detail: Arc<str>,
    /// What checking the run's own model or proof showed.
    pub evidence: Evidence,
    /// The answer known beforehand.
    pub expected: Option<Answer>,
    /// Who contradicts the answer.
    pub dispute: Option<Arc<str>>,
    /// The instance's variables.
    pub variables: u64,
    /// The instance's clauses.
    pub clauses: u64,
    /// The swept option of a generated instance, as `name=value`.
    pub parameter: Option<Arc<str>>,
    /// Wall time of reading the instance.
    pub load_s: f64,
    /// Wall time of checking the model or proof.
    pub check_s: f64,
    /// The lemmas in the run's proof, if it logged one.
    pub proof_lemmas: u64,
    /// An answer that does not count, as it came without the evidence that was asked for.
    pub claimed: Option<Answer>,
    /// The engine's own counts, such as restarts, by name.
    pub counters: Box<[(Arc<str>, f64)]>,
    /// What its times and memory cover, if that is known.
    pub timing: Option<Timing>,
    /// The mean time of a fixed loop on its core meanwhile, which rises when the core is slower.
    pub yardstick_ns: Option<u32>,
    /// The limit that the run met before its experiment was given a higher one.
    pub earlier_limit: Option<Limit>,
    /// Whether the run is to be made again. This row stands in until then.
    pub is_due: bool,
    /// The title and the cell of each column that the user added to the table.
    pub own_cells: Box<[(Arc<str>, Arc<str>)]>,
    /// A bit for each [`Measure`].
    unmeasured: u16,
}

impl Row {
    /// A run with nothing measured.
    pub fn new(
        instance: Arc<str>,
        family: Arc<str>,
        engine: Arc<str>,
        seed: u64,
        status: Status,
    ) -> Self {
        Self {
            instance,
            family,
            engine,
            seed,
            status,
            verdict: Verdict::Unchecked,
            wall_s: 0.0,
            cpu_s: 0.0,
            peak_memory_kib: 0,
            stats: Stats::default(),
            instance_hash: Arc::default(),
            gbd_hash: Arc::default(),
            detail: Arc::default(),
            evidence: Evidence::None,
            expected: None,
            dispute: None,
            variables: 0,
            clauses: 0,
            parameter: None,
            load_s: 0.0,
            check_s: 0.0,
            proof_lemmas: 0,
            claimed: None,
            counters: Box::default(),
            timing: None,
            yardstick_ns: None,
            earlier_limit: None,
            is_due: false,
            own_cells: Box::default(),
            unmeasured: 0,
        }
    }

    /// The value of `measure`, unless it is unknown.
    pub fn measured(&self, measure: Measure) -> Option<f64> {
        let value = match measure {
            Measure::Wall => self.wall_s,
            Measure::Cpu => self.cpu_s,
            Measure::PeakMemory => self.peak_memory_kib as f64,
            Measure::Ticks => self.stats.ticks as f64,
            Measure::Decisions => self.stats.decisions as f64,
            Measure::Propagations => self.stats.propagations as f64,
            Measure::Conflicts => self.stats.conflicts as f64,
            Measure::Variables => self.variables as f64,
            Measure::Clauses => self.clauses as f64,
            Measure::Load => self.load_s,
            Measure::Check => self.check_s,
            Measure::ProofLemmas => self.proof_lemmas as f64,
        };
        (value != 0.0 || self.unmeasured >> measure as u16 & 1 == 0).then_some(value)
    }

    /// The counts of work but for ticks, where they are known, and then the engine's own.
    pub fn all_counters(&self) -> impl Iterator<Item = (&str, f64)> {
        let work = Measure::NAMED_WORK.iter();
        let work = work.filter_map(|&(name, measure)| Some((name, self.measured(measure)?)));
        work.chain(self.counters.iter().map(|(name, value)| (&**name, *value)))
    }

    /// One of [`Row::all_counters`].
    pub fn counter(&self, name: &str) -> Option<f64> {
        self.all_counters().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    /// Notes that a 0 in these fields means unknown.
    pub fn set_unmeasured(&mut self, measures: &[Measure]) {
        for &measure in measures {
            self.unmeasured |= 1 << measure as u16;
        }
    }

    /// Makes this a run that met a limit of so many seconds. How far it had got by then is not known.
    pub fn cut_off(&mut self, limit_s: f64) {
        self.status = Status::Timeout;
        self.verdict = Verdict::Unchecked;
        self.evidence = Evidence::None;
        self.claimed = None;
        self.detail = Arc::default();
        self.wall_s = limit_s;
        self.cpu_s = 0.0;
        self.stats = Stats::default();
        self.counters = Box::default();
        self.proof_lemmas = 0;
        self.set_unmeasured(&[Measure::Cpu, Measure::ProofLemmas]);
        self.set_unmeasured(&Measure::WORK);
    }

    /// Whether the run gave an answer that stands.
    pub fn is_solved(&self) -> bool {
        (self.status.answer().is_some() || self.status == Status::Solved)
            && !self.verdict.is_alarming()
    }

    /// Whether this is the row of an instance that could not be read.
    pub fn is_unreadable(&self) -> bool {
        self.status == Status::Error && self.instance_hash.is_empty()
    }

    /// What names the run in its table: instance, engine and seed.
    #[doc(hidden)]
    pub fn key(&self) -> (Arc<str>, Arc<str>, u64) {
        (Arc::clone(&self.instance), Arc::clone(&self.engine), self.seed)
    }

    /// What tells this run's instance from others of a different content.
    pub fn content_key(&self) -> &Arc<str> {
        if self.instance_hash.is_empty() { &self.instance } else { &self.instance_hash }
    }

    /// The GBD hash that the row states, or else the one that the name of its instance carries.
    #[doc(hidden)]
    pub fn gbd(&self) -> Option<&str> {
        hash_in(&self.gbd_hash).or_else(|| hash_in(&self.instance))
    }

    /// The detail and the dispute, as one remark.
    pub fn remark(&self) -> String {
        let parts = [Some(&*self.detail), self.dispute.as_deref()];
        parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
    }

    /// The answer that the run gave or claimed; failing that, how it ended.
    pub fn said(&self) -> &'static str {
        self.claimed.map_or(self.status.word(), Answer::word)
    }

    /// Whether `--give-up` skipped this run.
    pub fn was_skipped(&self) -> bool {
        self.status == Status::Unknown && self.detail.starts_with(SKIPPED)
    }
}

/// How the detail of a skipped run starts.
pub const SKIPPED: &str = "not run";

/// Seconds as tables have them: to the microsecond, or to the nanosecond if there is more.
pub fn format_seconds(seconds: f64) -> String {
    let mut text = format!("{seconds:.9}");
    if text.ends_with("000") {
        text.truncate(text.len() - 3);
    }
    text
}
