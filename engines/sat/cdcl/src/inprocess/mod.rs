//! Rounds of simplification between searches.
//!
//! A round is a list of passes. Each pass advances a step at a time and ends when it has nothing
//! left to do or has used its effort, a share of the ticks spent searching since the last round.

mod bva;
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
use crate::state::{Cdcl, Task};
use bva::Bva;
use eliminate::Elimination;
use equivalence::Equivalence;
use probe::Probing;
use vivify::Vivification;

/// The search ticks before the first round: a few milliseconds, and about as long as a round takes
/// on the input. So easy instances are never simplified.
const FIRST_INTERVAL: u64 = 1_000_000;
const FIRST_INTERVAL_PER_LITERAL: u64 = 15;
/// Most of what elimination can do is there from the start. It runs in each of this many rounds,
/// with an extra effort of so many times the search, and later in every second round.
const EARLY_ROUNDS: u64 = 2;
const EARLY_EFFORT: u64 = 4;
/// For a pass that takes linear time.
const UNLIMITED: u64 = u64::MAX / 2;

/// One technique at work. It starts at level 0 with all propagated, and leaves level 0 behind.
trait Pass: Send {
    /// Does a little work. Returns false when there is none left.
    fn step(&mut self, solver: &mut Cdcl) -> bool;

    /// Restores what the search needs.
    fn finish(self: Box<Self>, solver: &mut Cdcl);

    /// Likewise, for a pass that has work left.
    fn abandon(self: Box<Self>, solver: &mut Cdcl) {
        self.finish(solver);
    }
}

#[derive(Clone, Copy)]
enum Technique {
    Equivalence,
    Probe,
    Vivify,
    Bva,
    Eliminate,
}

/// When rounds happen, and what passes carry over from one to the next.
pub(crate) struct Schedule {
    rounds: u64,
    /// The search ticks at the last round and at the next.
    last: u64,
    next: u64,
    /// The first interval. Each later one is longer by twice as much.
    unit: u64,
    /// By how many clauses an elimination may grow the formula.
    growth: usize,
    /// The literal at which probing goes on.
    next_probe: u32,
}

impl Schedule {
    pub(crate) fn new(input: &Cnf, config: &Config) -> Self {
        let unit = Self::unit(input, config);
        Self { rounds: 0, last: 0, next: unit, unit, growth: 0, next_probe: 0 }
    }

    fn unit(input: &Cnf, config: &Config) -> u64 {
        config.paced(FIRST_INTERVAL + FIRST_INTERVAL_PER_LITERAL * input.literals().len() as u64)
    }

    /// Spaces the rounds to suit an input that has grown.
    pub(crate) fn fit(&mut self, input: &Cnf, config: &Config) {
        let unit = Self::unit(input, config);
        self.next += unit - std::mem::replace(&mut self.unit, unit);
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

impl Cdcl {
    #[inline]
    pub(crate) fn should_inprocess(&self) -> bool {
        self.search_ticks() >= self.schedule.next
    }

    pub(crate) fn start_inprocessing(&mut self) -> Task {
        let config = self.config;
        let now = self.search_ticks();
        let schedule = &mut self.schedule;
        schedule.rounds += 1;
        let searched = now - std::mem::replace(&mut schedule.last, now);
        schedule.next = now + schedule.unit * 2 * (schedule.rounds + 1);
        let rounds = schedule.rounds;
        // Elimination destroys the regular patterns that addition looks for, so addition goes first.
        let plan = [
            (Technique::Equivalence, config.equivalence),
            (Technique::Probe, config.probe),
            (Technique::Vivify, config.vivify),
            (Technique::Bva, config.bva && rounds == 1),
            (
                Technique::Eliminate,
                (config.eliminate || config.subsume)
                    && (rounds <= EARLY_ROUNDS || rounds.is_multiple_of(2)),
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

    /// Ends `round` where it is.
    pub(crate) fn abandon(&mut self, round: Round) {
        if let Some((pass, _)) = round.current.filter(|_| !self.refuted) {
            pass.abandon(self);
        }
    }

    fn start_pass(&mut self, technique: Technique, searched: u64) -> (Box<dyn Pass>, u64) {
        let config = self.config;
        let searched = searched * config.pace;
        let bonus = if self.schedule.rounds <= EARLY_ROUNDS { EARLY_EFFORT * searched } else { 0 };
        match technique {
            Technique::Equivalence => (Box::new(Equivalence::new(self)), UNLIMITED),
            Technique::Probe => (Box::new(Probing::new(self)), searched / config.probe_ratio),
            Technique::Vivify => {
                (Box::new(Vivification::new(self)), searched / config.vivify_ratio)
            }
            Technique::Bva => (Box::new(Bva::new(self)), searched / config.bva_ratio),
            Technique::Eliminate => {
                (Box::new(Elimination::new(self)), searched / config.eliminate_ratio + bonus)
            }
        }
    }

    /// Backtracks outside the search, where the heuristic and the phases are left alone.
    fn undo(&mut self, level: u32) {
        self.trail.undo(level, |_| {});
    }
}

#[cfg(test)]
impl Cdcl {
    /// Runs one pass, with all the effort that it needs.
    fn apply(&mut self, technique: Technique) {
        let round = Round { pending: vec![technique], current: None, searched: 1 << 40 };
        let mut task = Task::Inprocess(Box::new(round));
        while let (Task::Inprocess(round), false) = (task, self.refuted) {
            task = self.inprocess(round);
        }
    }
}
