//! Rounds of simplification between searches.
//!
//! A round is a list of passes. Each pass advances a step at a time and ends when it has nothing
//! left to do or has used its effort, a share of the ticks spent searching since the last round.

mod add;
mod detached;
mod eliminate;
mod equivalence;
mod gates;
mod occurrences;
mod order;
mod probe;
mod subsume;
mod vivify;

use satderby_core::Cnf;

use crate::config::Config;
use crate::solver::{Solver, Task};
use add::Addition;
use eliminate::Elimination;
use equivalence::Equivalence;
use probe::Probing;
use vivify::Vivification;

/// One technique at work. It starts at level 0 with all propagated, and leaves level 0 behind.
trait Pass: Send {
    /// Does a little work. Returns false when there is none left.
    fn step(&mut self, solver: &mut Solver) -> bool;

    /// Restores what the search needs.
    fn finish(self: Box<Self>, solver: &mut Solver);
}

#[derive(Clone, Copy)]
enum Technique {
    Equivalence,
    Probe,
    Vivify,
    Add,
    Eliminate,
}

/// When rounds happen, and what passes carry over from one to the next.
pub(crate) struct Schedule {
    rounds: u64,
    /// The search ticks at the last round and at the next.
    last: u64,
    next: u64,
    /// The first interval. It grows with the input, so that easy instances are never simplified.
    unit: u64,
    /// By how many clauses an elimination may grow the formula.
    growth: usize,
    /// The literal at which probing goes on.
    next_probe: u32,
}

impl Schedule {
    pub(crate) fn new(input: &Cnf, config: &Config) -> Self {
        let unit = config.paced(1_000_000 + 15 * input.literals().len() as u64);
        Self { rounds: 0, last: 0, next: unit, unit, growth: 0, next_probe: 0 }
    }
}

pub(crate) struct Round {
    /// Last first.
    pending: Vec<Technique>,
    /// The pass at work and the tick count at which it must end.
    current: Option<(Box<dyn Pass>, u64)>,
    /// The search ticks since the last round.
    searched: u64,
}

impl Solver {
    #[inline]
    pub(crate) fn should_inprocess(&self) -> bool {
        self.search_ticks() >= self.schedule.next
    }

    pub(crate) fn start_inprocessing(&mut self) -> Task {
        let (config, now, schedule) = (self.config, self.search_ticks(), &mut self.schedule);
        schedule.rounds += 1;
        let searched = now - std::mem::replace(&mut schedule.last, now);
        schedule.next = now + schedule.unit * 2 * (schedule.rounds + 1);
        let rounds = schedule.rounds;
        // Elimination destroys the regular patterns that addition looks for, so addition goes first.
        let plan = [
            (Technique::Equivalence, config.equivalence),
            (Technique::Probe, config.probe),
            (Technique::Vivify, config.vivify),
            (Technique::Add, config.bva && rounds == 1),
            (
                Technique::Eliminate,
                (config.eliminate || config.subsume) && (rounds < 3 || rounds % 2 == 0),
            ),
        ];
        let pending: Vec<Technique> =
            plan.iter().rev().filter(|(_, on)| *on).map(|&(t, _)| t).collect();
        if pending.is_empty() {
            return Task::Search;
        }
        self.restart_at(0);
        Task::Inprocess(Box::new(Round { pending, current: None, searched }))
    }

    /// Advances `round` by one step.
    pub(crate) fn inprocess(&mut self, mut round: Box<Round>) -> Task {
        self.stats.ticks += 1;
        if let Some((mut pass, end)) = round.current.take() {
            if self.stats.ticks < end && pass.step(self) {
                round.current = Some((pass, end));
            } else if !self.refuted {
                pass.finish(self);
            }
        } else if self.propagate().is_some() {
            self.refuted = true;
        } else if let Some(technique) = round.pending.pop() {
            self.settle_units();
            let (pass, effort) = self.start_pass(technique, round.searched);
            round.current = Some((pass, self.stats.ticks + effort));
        } else {
            return Task::Search;
        }
        Task::Inprocess(round)
    }

    fn start_pass(&mut self, technique: Technique, searched: u64) -> (Box<dyn Pass>, u64) {
        let searched = searched * self.config.pace;
        let early_bonus = if self.schedule.rounds < 3 { 4 * searched } else { 0 };
        match technique {
            Technique::Equivalence => (Box::new(Equivalence::new(self)), u64::MAX / 2),
            Technique::Probe => (Box::new(Probing::new(self)), searched / 30),
            Technique::Vivify => (Box::new(Vivification::new(self)), searched / 5),
            Technique::Add => (Box::new(Addition::new(self)), searched / 2),
            Technique::Eliminate => (Box::new(Elimination::new(self)), searched / 4 + early_bonus),
        }
    }

    /// Backtracks outside the search, where the heuristic and the phases are left alone.
    fn undo(&mut self, level: u32) {
        self.trail.undo(level, |_| {});
    }
}
