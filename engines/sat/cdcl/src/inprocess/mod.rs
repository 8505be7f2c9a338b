//! Rounds of simplification before and between searches.
//!
//! A round is a list of passes. Each pass advances a step at a time and ends when it has nothing
//! left to do or has used its effort, a share of the ticks spent searching since the last round.

mod backbone;
mod bva;
mod candidates;
mod circuit;
mod compact;
mod congruence;
mod detached;
mod eliminate;
mod embedded;
mod equivalence;
mod fraig;
mod gates;
mod lucky;
mod merger;
mod occurrences;
mod order;
mod probe;
mod schedule;
mod subsume;
mod sweep;
mod transitive;
mod vivify;

use crate::config::Config;
use crate::state::{Cdcl, Task};
use crate::store::memory::BYTES_PER_VARIABLE;
use crate::technique::Technique;
use backbone::Backbone;
use bva::Bva;
use congruence::Congruence;
use eliminate::Elimination;
use equivalence::Equivalence;
use fraig::Fraig;
use lucky::Lucky;
use probe::Probing;
pub(crate) use schedule::Schedule;
use sweep::Sweeping;
use transitive::Transitive;
pub(crate) use vivify::Tier;
use vivify::Vivification;

/// For a pass that takes about linear time.
const UNLIMITED: u64 = u64::MAX / 2;

/// One technique at work. It starts at level 0 with all propagated, and leaves level 0 behind.
trait Pass: Send {
    /// Does a little work. Returns false when there is none left.
    fn step(&mut self, solver: &mut Cdcl) -> bool;

    /// The ticks that each gain adds to the effort. Where the pass suits the instance they add up,
    /// and elsewhere it soon ends.
    fn reward(&self, _config: &Config) -> u64 {
        0
    }

    /// Restores what the search needs.
    fn finish(self: Box<Self>, _solver: &mut Cdcl) {}

    /// Likewise, for a pass that has work left.
    fn abandon(self: Box<Self>, solver: &mut Cdcl) {
        self.finish(solver);
    }
}

pub(crate) struct Round {
    /// Last first.
    pending: Vec<Technique>,
    /// The pass at work and the tick count at which it must end.
    current: Option<(Technique, Box<dyn Pass>, u64)>,
    /// The search ticks that the efforts are shares of.
    searched: u64,
}

impl Cdcl {
    /// What follows loading.
    pub(crate) fn start_opening(&mut self) -> Task {
        let plan = self.plan_opening();
        self.start_round(plan, 0)
    }

    pub(crate) fn start_inprocessing(&mut self) -> Task {
        let (plan, searched) = self.plan_round();
        self.start_round(plan, searched)
    }

    /// A compaction out of turn, if the variables fixed since the last take much of the memory. A caller
    /// that retracts its clauses by units fixes one with each call.
    pub(crate) fn tidy_if_due(&mut self) {
        let fixed = self.trail.len_up_to(0).saturating_sub(self.schedule.cleaned_units);
        let bytes = fixed.saturating_sub(self.config.tidy_variables) * BYTES_PER_VARIABLE;
        if 100 * bytes > self.config.tidy_percent * self.footprint()
            && matches!(self.task, Task::Search)
            && self.may_use(Technique::Compact)
        {
            self.task = self.start_round(vec![Technique::Compact], 0);
        }
    }

    fn start_round(&mut self, mut plan: Vec<Technique>, searched: u64) -> Task {
        if plan.is_empty() {
            return Task::Search;
        }
        self.restart_at(0);
        plan.reverse();
        Task::Inprocess(Box::new(Round { pending: plan, current: None, searched }))
    }

    /// Advances `round` by one step.
    pub(crate) fn inprocess(&mut self, mut round: Box<Round>) -> Task {
        self.stats.ticks += 1;
        if let Some((technique, pass, end)) = &mut round.current {
            let end = *end + self.schedule.gains * pass.reward(&self.config);
            if self.stats.ticks >= end || !pass.step(self) {
                self.schedule.judge(*technique);
                if let Some((_, pass, _)) = round.current.take().filter(|_| !self.refuted) {
                    pass.finish(self);
                }
            }
        } else if self.propagate().is_some() {
            self.refuted = true;
        } else if let Some(technique) = self.next_technique(&mut round) {
            self.settle_units();
            let effort = self.effort(technique, round.searched);
            let pass = self.start_pass(technique, effort, round.searched);
            round.current = pass.map(|pass| (technique, pass, self.stats.ticks + effort));
        } else {
            return Task::Search;
        }
        Task::Inprocess(round)
    }

    fn next_technique(&mut self, round: &mut Round) -> Option<Technique> {
        if std::mem::take(&mut self.schedule.is_lucky) {
            return None;
        } else if std::mem::take(&mut self.schedule.has_new_equivalences)
            && self.may_use(Technique::Equivalence)
        {
            round.pending.push(Technique::Equivalence);
        }
        std::iter::from_fn(|| round.pending.pop()).find(|&technique| self.has_room_for(technique))
    }

    /// Ends `round` where it is.
    pub(crate) fn abandon(&mut self, round: Round) {
        self.schedule.is_lucky = false;
        if let Some((_, pass, _)) = round.current.filter(|_| !self.refuted) {
            pass.abandon(self);
        }
    }

    /// In ticks, besides those of setting the pass up.
    fn effort(&self, technique: Technique, searched: u64) -> u64 {
        let config = &self.config;
        let searched = self.earned_in_team(technique, searched);
        let is_early = self.schedule.rounds <= config.early_rounds;
        match technique {
            Technique::Congruence if self.schedule.rounds > 1 => searched / config.congruence_ratio,
            Technique::Fraig => config.fraig_effort * self.variables() as u64,
            Technique::Backbone => searched / config.backbone_ratio,
            Technique::Probe => searched / config.probe_ratio,
            Technique::Vivify(tier) => searched / config.vivify_ratio * tier.percent(config) / 100,
            Technique::Sweep => searched / config.sweep_ratio,
            Technique::Transitive => searched / config.transitive_ratio,
            Technique::Bva if is_early => searched / config.bva_ratio,
            Technique::Bva => searched / config.bva_ratio / config.bva_late_divisor,
            Technique::Subsume | Technique::Eliminate if is_early => {
                let least = config.early_literal_ticks * self.input.literal_count() as u64;
                searched / config.eliminate_ratio + (config.early_effort * searched).max(least)
            }
            Technique::Subsume | Technique::Eliminate => searched / config.eliminate_ratio,
            _ => UNLIMITED,
        }
    }

    /// `None` if the pass is over at once.
    fn start_pass(
        &mut self,
        technique: Technique,
        effort: u64,
        searched: u64,
    ) -> Option<Box<dyn Pass>> {
        Some(match technique {
            Technique::Lucky => Box::new(Lucky::default()),
            Technique::Equivalence => Box::new(Equivalence::new(self)),
            Technique::Congruence => Box::new(Congruence::new(self)),
            Technique::Fraig => Box::new(Fraig::new(self)?),
            Technique::Backbone => Box::new(Backbone::new(self)),
            Technique::Probe => Box::new(Probing::new(self)),
            Technique::Vivify(tier) => Box::new(Vivification::new(tier, effort, self)),
            Technique::Sweep => Box::new(Sweeping::new(self)),
            Technique::Transitive => Box::new(Transitive::new(self)),
            Technique::Bva => Box::new(Bva::new(self)),
            Technique::Subsume | Technique::Eliminate => {
                let definition_effort = searched / self.config.definitions_ratio;
                Box::new(Elimination::new(definition_effort, self))
            }
            Technique::Compact => {
                self.compact();
                return None;
            }
            Technique::Handover => {
                self.hand_over();
                return None;
            }
            Technique::Chrono | Technique::Target | Technique::Rephase | Technique::Walk => {
                unreachable!("{technique:?} is a part of the search")
            }
        })
    }

    /// Backtracks outside the search, where the heuristic and the phases are left alone.
    fn undo(&mut self, level: u32) {
        self.trail.undo(level, |_| {});
    }
}

#[cfg(test)]
impl Cdcl {
    /// Runs one pass, with all the effort that it needs.
    pub(crate) fn apply(&mut self, technique: Technique) {
        let mut task = self.start_round(vec![technique], 1 << 40);
        while let (Task::Inprocess(round), false) = (task, self.refuted) {
            task = self.inprocess(round);
        }
    }
}
