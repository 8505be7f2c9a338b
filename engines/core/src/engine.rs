//! The interface between a solving method and the harness.

use std::sync::Arc;

use crate::{
    Answer, Exhibit, Lit, Logic, Membership, Model, Observer, OptionInfo, Options, Problem, Proof,
    ProofSystem, Var,
};

/// A solving method at work on one instance.
///
/// Work is counted in *ticks*, each worth a few nanoseconds. An engine works in steps and looks at
/// the limit only between them, so where it is paused changes neither its answer nor its ticks.
pub trait Engine: Send {
    /// Works until there is an outcome or [`Stats::ticks`] has reached `until`.
    ///
    /// May be called again only after [`Outcome::Paused`].
    fn run(&mut self, until: u64) -> Outcome;

    /// The work done so far.
    fn stats(&self) -> Stats;

    /// Counts that are the method's own, such as restarts or flips, each under a word in lower case.
    fn counters(&self) -> Vec<Counter> {
        Vec::new()
    }

    /// A guess between 0 and 1 at how close the engine is to an answer, or at how well its method
    /// suits the instance, if it can make one.
    fn progress(&self) -> Option<f64> {
        None
    }

    /// After [`Outcome::Unsat`]: those of [`Context::assumptions`] that the refutation needs, if
    /// the engine can tell.
    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        None
    }
}

/// The name and value of one of [`Engine::counters`].
pub type Counter = (&'static str, u64);

/// The sum for each name, in the order of their first appearance.
pub fn sum_counters(counters: impl IntoIterator<Item = Counter>) -> Vec<Counter> {
    let mut sums: Vec<Counter> = Vec::new();
    for (name, value) in counters {
        match sums.iter_mut().find(|(known, _)| *known == name) {
            Some((_, sum)) => *sum += value,
            None => sums.push((name, value)),
        }
    }
    sums
}

/// How a call to [`Engine::run`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The tick limit was reached; the engine can go on.
    Paused,
    /// The instance is satisfiable, by this model.
    Sat(Model),
    /// The instance is unsatisfiable.
    Unsat,
    /// The instance has this answer, on this ground.
    Shown(Answer, Exhibit),
    /// The engine will never answer.
    GaveUp(Surrender),
}

/// Why an engine stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Surrender {
    /// It would outgrow [`Context::memory`].
    Memory,
    /// The method cannot decide this instance, for the reason given.
    Incomplete(&'static str),
}

/// Deterministic counts of work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// All work, roughly proportional to time.
    pub ticks: u64,
    /// Choices made: branches, flips, eliminated variables.
    pub decisions: u64,
    /// Consequences drawn: implied literals, resolvents.
    pub propagations: u64,
    /// Dead ends met.
    pub conflicts: u64,
}

impl std::ops::AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.ticks += other.ticks;
        self.decisions += other.decisions;
        self.propagations += other.propagations;
        self.conflicts += other.conflicts;
    }
}

impl std::iter::Sum for Stats {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        for part in parts {
            total += part;
        }
        total
    }
}

/// What the harness hands an engine besides the instance and its options.
///
/// | Part | Fields |
/// | --- | --- |
/// | Resources | `seed`, `memory`, `team` |
/// | The question | `counts` and `projection`; `assumptions` and `cubes` |
/// | The evidence wanted | `proof` and `proof_system`; `certifies` |
/// | Following a run | `observer`, `decisions` |
///
/// A new setting gets a type for its part, and not a flag beside these.
#[non_exhaustive]
pub struct Context {
    /// The source of all the engine's randomness.
    pub seed: u64,
    /// The bytes that an engine whose data grows without bound may fill.
    pub memory: usize,
    /// Where to log the clauses that the engine derives.
    pub proof: Proof,
    /// What that proof may be made of, if it is on.
    pub proof_system: ProofSystem,
    /// Whether an SMT engine should show an `Exhibit::TheoryRefutation` for `unsat`, if it can.
    pub certifies: bool,
    /// The engine's place among others of its kind that it may work with.
    pub team: Option<Membership>,
    /// Whether all models are wanted, as `Outcome::counted`. Only set for an engine that can.
    pub counts: bool,
    /// If set, models that agree on these variables, which are in order, count as one. Only set for
    /// an engine that can.
    pub projection: Option<Arc<[Var]>>,
    /// Who is told of each rule applied.
    pub observer: Observer,
    /// The first decisions to make, for an engine that makes any. Assigned ones are skipped.
    pub decisions: Vec<Lit>,
    /// How many of the last clauses are units that the user only assumes. An engine may take them
    /// as plain clauses.
    pub assumptions: usize,
    /// The position of a clause whose literals each stand for a cube, to be tried in that order. An
    /// engine may take it as a plain clause.
    pub cubes: Option<usize>,
    /// Whether `memory` comes from a limit, even if it equals the default.
    is_memory_limited: bool,
}

impl Context {
    /// The memory budget when the user sets none.
    pub const DEFAULT_MEMORY: usize = 1 << 30;

    /// An engine on its own, with the default memory budget and no proof.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            memory: Self::DEFAULT_MEMORY,
            proof: Proof::default(),
            proof_system: ProofSystem::Drat,
            certifies: false,
            team: None,
            counts: false,
            projection: None,
            observer: Observer::default(),
            decisions: Vec::new(),
            assumptions: 0,
            cubes: None,
            is_memory_limited: false,
        }
    }

    /// Whether a refutation may use what `system` takes.
    pub fn allows(&self, system: ProofSystem) -> bool {
        !self.proof.is_on() || self.proof_system >= system
    }

    /// Sets [`Context::memory`].
    pub fn limit_memory(&mut self, bytes: usize) {
        self.memory = bytes;
        self.is_memory_limited = true;
    }

    /// [`Context::memory`] if somebody chose it. The default is meant for engines that explode, and
    /// would only keep a large instance from one that does not.
    pub fn chosen_memory(&self) -> Option<usize> {
        (self.is_memory_limited || self.memory != Self::DEFAULT_MEMORY).then_some(self.memory)
    }
}

/// An engine's reason for not taking an instance, such as `not Horn`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Declined(String);

impl Declined {
    /// Declines for this reason.
    pub fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }
}

/// An engine that is ready to run, or its reason for not taking the instance.
pub type Built = Result<Box<dyn Engine>, Declined>;

/// Starts an engine on an instance, in time about linear in its size.
pub type Build = fn(&Problem, &Options, Context) -> Built;

/// An engine's entry in the registry.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct EngineInfo {
    /// The name on the command line.
    pub name: &'static str,
    /// One line on what the engine does.
    pub summary: &'static str,
    /// The table from which help, parsing and fuzzing of its options come.
    pub options: &'static [OptionInfo],
    /// The constructor.
    pub build: Build,
    /// Whether the engine, given time and memory, answers every instance that it accepts.
    pub is_complete: bool,
    /// The kinds of problem that it takes. One that takes CNF gets formulas in Tseitin's encoding.
    pub logics: &'static [Logic],
    /// Whether it can count models.
    pub can_count: bool,
    /// Whether it can count them under a projection.
    pub can_project: bool,
    /// Whether its proofs are DSR, where [`Context::proof_system`] allows that.
    pub logs_witnesses: bool,
    /// For an engine from outside: its weight in the portfolio on a problem, if that suits it.
    pub portfolio_weight: Option<fn(&Problem) -> Option<f64>>,
}

impl EngineInfo {
    /// Declares an engine.
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        options: &'static [OptionInfo],
        build: Build,
    ) -> Self {
        Self {
            name,
            summary,
            options,
            build,
            is_complete: true,
            logics: &[Logic::Cnf],
            can_count: false,
            can_project: false,
            logs_witnesses: false,
            portfolio_weight: None,
        }
    }

    /// Declares the kinds of problem that the engine takes, in place of CNF alone.
    pub const fn taking(self, logics: &'static [Logic]) -> Self {
        Self { logics, ..self }
    }

    /// Declares that the engine follows [`Context::counts`].
    pub const fn counting(self) -> Self {
        Self { can_count: true, ..self }
    }

    /// Declares that the engine follows [`Context::counts`] and [`Context::projection`].
    pub const fn projecting(self) -> Self {
        Self { can_count: true, can_project: true, ..self }
    }

    /// Declares that the engine calls [`Proof::add_by_substitution`].
    pub const fn witnessing(self) -> Self {
        Self { logs_witnesses: true, ..self }
    }

    /// Has the engine join the portfolio on each problem for which `weight` gives a number above 0.
    /// Engines get time in proportion to their weights, and that of a CDCL thread is 1.
    pub const fn joining(self, weight: fn(&Problem) -> Option<f64>) -> Self {
        Self { portfolio_weight: Some(weight), ..self }
    }

    /// Whether the harness can run the engine on problems of this kind.
    pub fn suits(&self, logic: Logic) -> bool {
        self.logics.contains(&logic)
            || (logic == Logic::Formula && self.logics.contains(&Logic::Cnf))
    }

    /// Declares that the engine may run for ever.
    pub const fn incomplete(self) -> Self {
        Self { is_complete: false, ..self }
    }

    /// Starts the engine with its default options.
    pub fn start(&self, problem: &Problem, context: Context) -> Built {
        (self.build)(problem, &Options::new(self.options), context)
    }
}
