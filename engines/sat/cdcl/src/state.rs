//! The search's state, and the loop that advances whichever task is current.

use std::sync::Arc;

use satderby_core::{Cnf, Context, Counter, Lit, Model, Observer, Outcome, Proof, Rng, Stats, Var};

use crate::config::Config;
use crate::frontend::FrontEnd;
use crate::inprocess::{Round, Schedule};
use crate::schedule::mode::Mode;
use crate::schedule::reduce::Reductions;
use crate::schedule::restart::Restarts;
use crate::search::analyze::Analysis;
use crate::search::assume::Assumptions;
use crate::search::branch::Heuristic;
use crate::search::hints::Hints;
use crate::search::phase::Phases;
use crate::search::theory::TheorySolver;
use crate::search::trail::Trail;
use crate::search::walk::{Walker, Walks};
use crate::store::arena::Arena;
use crate::store::memory::Budget;
use crate::store::names::{Names, Place};
use crate::store::removed::Removed;
use crate::store::watches::{Watch, Watches};
use crate::team::{Handover, Link, Splitting};

pub(crate) enum Task {
    /// Reading the input, from this clause on.
    Load(usize),
    /// The passes before the first search are due.
    Open,
    Search,
    Inprocess(Box<Round>),
    Walk(Box<Walker>),
    Done(Outcome),
}

/// What is reported and decides nothing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub(crate) restarts: u64,
    /// Clauses from conflicts, and those of them that reductions have deleted.
    pub(crate) learned: u64,
    pub(crate) deleted: u64,
    /// Variables, by resolution.
    pub(crate) eliminated: u64,
}

impl Counts {
    pub(crate) fn named(self) -> Vec<Counter> {
        let Self { restarts, learned, deleted, eliminated } = self;
        vec![
            ("restarts", restarts),
            ("learned", learned),
            ("deleted", deleted),
            ("eliminated", eliminated),
        ]
    }
}

/// The work in all at which the search pauses, besides its ticks.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub(crate) conflicts: u64,
    pub(crate) decisions: u64,
    pub(crate) propagations: u64,
}

pub(crate) struct Cdcl {
    pub(crate) front_end: FrontEnd,
    /// For a team's helper, what the lead has made of the input.
    pub(crate) input: Arc<Cnf>,
    pub(crate) inheritance: Option<Arc<Handover>>,
    pub(crate) names: Names,
    /// How many clauses of the input are for loading. Any after them are assumptions, or came later.
    pub(crate) loaded: usize,
    pub(crate) config: Config,
    pub(crate) task: Task,
    pub(crate) arena: Arena,
    /// By literal: the clauses to visit when it becomes false.
    pub(crate) watches: Watches,
    /// Scratch space for propagation, which uses only its capacity.
    pub(crate) unblocked: Vec<Watch>,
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
    pub(crate) walks: Walks,
    /// By variable: whether elimination or substitution took it out of the clauses.
    pub(crate) eliminated: Vec<bool>,
    pub(crate) removed: Removed,
    /// By variable: whether it must stay in the clauses, as an assumption or a hint has it.
    pub(crate) frozen: Vec<bool>,
    pub(crate) hints: Hints,
    pub(crate) assumptions: Assumptions,
    pub(crate) budget: Budget,
    pub(crate) quota: Quota,
    pub(crate) link: Option<Link>,
    /// If it is one of the helpers that take cubes.
    pub(crate) splitting: Option<Splitting>,
    /// Learned clauses of up to this length wait in the list for the caller.
    pub(crate) wanted_len: usize,
    pub(crate) wanted: Cnf,
    pub(crate) proof: Proof,
    /// Scratch space for a clause in outer variables.
    pub(crate) outer_buffer: Vec<Lit>,
    pub(crate) observer: Observer,
    /// Decisions given beforehand.
    pub(crate) script: std::vec::IntoIter<Lit>,
    pub(crate) rng: Rng,
    pub(crate) stats: Stats,
    pub(crate) counts: Counts,
    /// The part of the ticks spent outside the search, whose effort the other tasks are scaled to.
    pub(crate) other_ticks: u64,
    /// The ticks of search that went to the library's earlier calls.
    pub(crate) earlier_ticks: u64,
}

impl Cdcl {
    pub(crate) fn new(
        front_end: FrontEnd,
        input: Arc<Cnf>,
        config: Config,
        context: Context,
    ) -> Self {
        let variables = input.variables();
        let mut rng = Rng::new(context.seed);
        let (mode, heuristic, restarts) = Mode::start(&config, variables, context.seed, &mut rng);
        let loaded = input.len() - context.assumptions;
        let budget = Budget::new(context.chosen_memory());
        let mut solver = Self {
            front_end,
            loaded,
            task: Task::Load(0),
            arena: Arena::default(),
            watches: Watches::default(),
            unblocked: Vec::new(),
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
            walks: Walks::default(),
            eliminated: vec![false; variables],
            removed: Removed::new(front_end == FrontEnd::Library),
            frozen: vec![false; variables],
            hints: Hints::default(),
            names: Names::new(variables),
            inheritance: None,
            assumptions: Assumptions::default(),
            budget,
            outer_buffer: Vec::new(),
            quota: Quota { conflicts: u64::MAX, decisions: u64::MAX, propagations: u64::MAX },
            link: context.team.as_ref().map(|member| Link::new(member, &config)),
            splitting: None,
            wanted_len: 0,
            wanted: Cnf::new(0),
            proof: context.proof,
            observer: context.observer,
            script: context.decisions.into_iter(),
            rng,
            stats: Stats::default(),
            counts: Counts::default(),
            other_ticks: 0,
            earlier_ticks: 0,
            config,
            input: Arc::clone(&input),
        };
        let mut assumed = Vec::new();
        input.visit_clauses(loaded..input.len(), |unit| assumed.push(unit[0]));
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

    #[inline]
    pub(crate) fn has_met_quota(&self) -> bool {
        self.stats.conflicts >= self.quota.conflicts
            || self.stats.decisions >= self.quota.decisions
            || self.stats.propagations >= self.quota.propagations
    }

    /// A variable that is new to the input, or else one of variable addition.
    pub(crate) fn add_variable(&mut self, is_added: bool) -> Var {
        let outer = self.names.invent(is_added);
        self.admit(outer)
    }

    /// Whether variable addition made `var`.
    pub(crate) fn is_added(&self, var: Var) -> bool {
        self.names.is_added(self.names.outer(var.lit(true)).var())
    }

    /// Gives an outer variable a place in the search.
    pub(crate) fn admit(&mut self, outer: Var) -> Var {
        self.names.admit(outer);
        self.watches.add_variable();
        self.eliminated.push(false);
        self.frozen.push(false);
        self.analysis.add_variable();
        self.phases.add_variable();
        self.heuristic.add_variable();
        self.mode.add_variable();
        self.schedule.add_variable();
        self.trail.add_variable()
    }

    /// Takes a variable out of the search, with its binary clauses. Those stay in the lists of their
    /// other literals until all is attached again. No other irredundant clause may have it.
    pub(crate) fn retire(&mut self, var: Var, place: Place) {
        for lit in [var.lit(true), var.lit(false)] {
            let mut position = 0;
            while let Some(binary) = self.watches.binary(lit, position) {
                if !self.eliminated[binary.other().var().index()] {
                    self.discard_binary(lit, binary);
                }
                position += 1;
            }
            self.watches.release(lit);
        }
        self.names.set_place(var, place);
        self.eliminated[var.index()] = true;
        self.trail.retire(var);
    }

    /// Extends `value`, an assignment of the search's variables, to one of the input.
    pub(crate) fn extend_to_input(&self, value: impl Fn(Var) -> bool) -> Model {
        let mut model = self.names.model(value);
        self.removed.extend(&mut model);
        let mut variables = self.input.variables();
        if let Some(handover) = &self.inheritance {
            handover.removed.extend(&mut model);
            variables = handover.input_variables;
        }
        model.truncate(variables);
        model
    }

    /// Works on one task after another, until there is an outcome or the ticks reach `until`.
    pub(crate) fn advance(&mut self, theory: &mut impl TheorySolver, until: u64) -> Outcome {
        while !self.refuted {
            let before = self.stats.ticks;
            self.task = match std::mem::replace(&mut self.task, Task::Search) {
                Task::Done(outcome) => return outcome,
                task if before >= until || self.has_met_quota() => {
                    self.task = task;
                    return Outcome::Paused;
                }
                Task::Search => {
                    self.task = self.search(theory, until);
                    continue;
                }
                Task::Load(first) => self.load(first),
                Task::Open => self.start_opening(),
                Task::Inprocess(round) => self.inprocess(round),
                Task::Walk(walker) => self.walk(walker, until),
            };
            self.other_ticks += self.stats.ticks - before;
        }
        self.assumptions.failed.clear();
        Outcome::Unsat
    }
}
