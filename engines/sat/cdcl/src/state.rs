//! The search's state, and the loop that advances whichever task is current.

use std::sync::Arc;

use satderby_core::{
    Cnf, Context, Engine, Lit, Model, Observer, Outcome, Proof, Rng, Stats, Surrender, Var,
    normalize,
};

use crate::analyze::Analysis;
use crate::arena::{Arena, HEADER, Meta};
use crate::assume::Assumptions;
use crate::branch::Heuristic;
use crate::config::Config;
use crate::costs;
use crate::inprocess::{Round, Schedule};
use crate::mode::Mode;
use crate::phase::Phases;
use crate::propagate::Watch;
use crate::reduce::Reductions;
use crate::removed::Removed;
use crate::restart::Restarts;
use crate::share::Link;
use crate::theory::NoTheory;
use crate::trail::Trail;
use crate::walk::Walker;

pub(crate) enum Task {
    /// Reading the input, from this clause on.
    Load(usize),
    Search,
    Inprocess(Box<Round>),
    /// Local search, until the walk's own ticks reach this count.
    Walk(u64),
    Done(Outcome),
}

pub(crate) struct Cdcl {
    pub(crate) input: Arc<Cnf>,
    /// How many clauses of the input are for loading. Any after them are assumptions, or came later.
    pub(crate) loaded: usize,
    pub(crate) config: Config,
    pub(crate) task: Task,
    pub(crate) arena: Arena,
    /// By literal: the clauses to visit when it becomes false.
    pub(crate) watches: Vec<Vec<Watch>>,
    pub(crate) trail: Trail,
    /// How many literals of level 0 the proof has as unit clauses.
    pub(crate) settled_units: usize,
    /// Whether the empty clause has been derived.
    pub(crate) refuted: bool,
    pub(crate) analysis: Analysis,
    pub(crate) heuristic: Heuristic,
    pub(crate) restarts: Restarts,
    pub(crate) mode: Mode,
    pub(crate) phases: Phases,
    pub(crate) reductions: Reductions,
    pub(crate) schedule: Schedule,
    pub(crate) walker: Walker,
    /// By variable: whether elimination or substitution took it out of the clauses.
    pub(crate) eliminated: Vec<bool>,
    pub(crate) removed: Removed,
    /// By variable: whether it must stay in the clauses, as an assumption has it.
    pub(crate) frozen: Vec<bool>,
    /// By variable: whether variable addition made it, so that nobody outside knows it.
    pub(crate) added: Vec<bool>,
    pub(crate) assumptions: Assumptions,
    /// Whether more clauses may come after an answer.
    pub(crate) is_incremental: bool,
    /// The search pauses at this many conflicts.
    pub(crate) conflict_limit: u64,
    pub(crate) link: Option<Link>,
    /// Learned clauses of up to this length wait in the list for the caller.
    pub(crate) wanted_len: usize,
    pub(crate) wanted: Cnf,
    pub(crate) proof: Proof,
    pub(crate) observer: Observer,
    /// Decisions given beforehand.
    pub(crate) script: std::vec::IntoIter<Lit>,
    pub(crate) rng: Rng,
    pub(crate) stats: Stats,
    /// The part of the ticks spent outside the search, whose effort the other tasks are scaled to.
    pub(crate) other_ticks: u64,
}

impl Cdcl {
    pub(crate) fn new(input: Arc<Cnf>, mut config: Config, context: Context) -> Self {
        let variables = input.variables();
        // Added variables are numbered after the input's, so one proof has room for one adder.
        config.bva &= context.team.as_ref().is_none_or(|member| member.index() == 0);
        // A model from the walk might be that of any cube.
        config.walk &= context.cubes.is_none();
        let mut rng = Rng::new(context.seed);
        let (mode, heuristic, restarts) = Mode::start(&config, variables, context.seed, &mut rng);
        let loaded = input.len() - context.assumptions;
        let mut solver = Self {
            loaded,
            task: Task::Load(0),
            arena: Arena::default(),
            watches: Vec::new(),
            trail: Trail::new(variables),
            settled_units: 0,
            refuted: false,
            analysis: Analysis::new(variables),
            heuristic,
            restarts,
            mode,
            phases: Phases::new(variables, &config),
            reductions: Reductions::new(&config),
            schedule: Schedule::new(&input, &config),
            walker: Walker::default(),
            eliminated: vec![false; variables],
            removed: Removed::new(false),
            frozen: vec![false; variables],
            added: vec![false; variables],
            assumptions: Assumptions::default(),
            is_incremental: false,
            conflict_limit: u64::MAX,
            link: context.team.as_ref().map(Link::new),
            wanted_len: 0,
            wanted: Cnf::new(0),
            proof: context.proof,
            observer: context.observer,
            script: context.decisions.into_iter(),
            rng,
            stats: Stats::default(),
            other_ticks: 0,
            config,
            input: Arc::clone(&input),
        };
        let assumed: Vec<Lit> = (loaded..input.len()).map(|index| input.clause(index)[0]).collect();
        solver.assume(&assumed);
        solver.try_in_order(context.cubes.map_or(&[], |index| input.clause(index)));
        solver
    }

    pub(crate) fn variables(&self) -> usize {
        self.trail.values.variables()
    }

    pub(crate) fn search_ticks(&self) -> u64 {
        self.stats.ticks - self.other_ticks
    }

    pub(crate) fn add_variable(&mut self) -> Var {
        let var = self.trail.add_variable();
        self.watches.extend([Vec::new(), Vec::new()]);
        self.eliminated.push(false);
        self.frozen.push(false);
        self.added.push(false);
        self.analysis.add_variable();
        self.phases.add_variable();
        self.heuristic.add_variable();
        self.mode.add_variable();
        var
    }

    /// Takes a variable that no clause has any more out of the search.
    pub(crate) fn retire(&mut self, var: Var) {
        self.eliminated[var.index()] = true;
        self.trail.retire(var);
    }

    /// Extends `value`, an assignment of the current clauses' variables, to one of the input.
    pub(crate) fn extend_to_input(&self, value: impl Fn(Var) -> bool) -> Model {
        let mut model = Model::from_fn(self.variables(), value);
        self.removed.extend(&mut model);
        if model.variables() == self.input.variables() {
            return model;
        }
        Model::from_fn(self.input.variables(), |var| model.is_true(var.lit(true)))
    }

    /// Sizes the arena and the watch lists, so that loading never has to move them.
    fn reserve_for_input(&mut self) -> bool {
        let mut counts = vec![0u32; 2 * self.variables()];
        let mut words = 0;
        for clause in self.input.clauses().take(self.loaded) {
            for lit in clause.iter().take(2) {
                counts[lit.index()] += 1;
            }
            words += if clause.len() > 2 { HEADER + clause.len() } else { 0 };
        }
        self.watches = counts.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
        self.stats.ticks += costs::LIST_ALLOCATION * counts.len() as u64;
        Arena::can_hold(words) && {
            self.arena.reserve(words + words / 8);
            true
        }
    }

    pub(crate) fn load(&mut self, first: usize) -> Task {
        const BATCH: usize = 1024;
        if first == 0 && !self.reserve_for_input() {
            return Task::Done(Outcome::GaveUp(Surrender::Memory));
        }
        let input = Arc::clone(&self.input);
        let mut buffer: Vec<Lit> = Vec::new();
        for index in first..self.loaded.min(first + BATCH) {
            let clause = input.clause(index);
            self.stats.ticks += costs::NEW_CLAUSE + clause.len() as u64;
            if normalize(clause, &mut buffer) {
                self.attach(
                    if buffer.len() == clause.len() { clause } else { &buffer },
                    Meta::IRREDUNDANT,
                );
            }
        }
        if first + BATCH < self.loaded { Task::Load(first + BATCH) } else { Task::Search }
    }
}

impl Engine for Cdcl {
    fn run(&mut self, until: u64) -> Outcome {
        loop {
            if self.refuted {
                self.assumptions.failed.clear();
                self.proof.conclude();
                return Outcome::Unsat;
            }
            let before = self.stats.ticks;
            self.task = match std::mem::replace(&mut self.task, Task::Search) {
                Task::Done(outcome) => {
                    // Assumptions that came as unit clauses are part of what the proof refutes.
                    if outcome == Outcome::Unsat && !self.is_incremental {
                        self.proof.conclude();
                    }
                    return outcome;
                }
                task if before >= until || self.stats.conflicts >= self.conflict_limit => {
                    self.task = task;
                    return Outcome::Paused;
                }
                Task::Search => {
                    self.task = self.search(&mut NoTheory, until);
                    continue;
                }
                Task::Load(first) => self.load(first),
                Task::Inprocess(round) => self.inprocess(round),
                Task::Walk(end) => self.walk(end, until),
            };
            self.other_ticks += self.stats.ticks - before;
        }
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        Some(self.assumptions.failed.clone())
    }
}
