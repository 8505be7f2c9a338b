//! When rounds happen, which passes they have, and what passes carry over from one to the next.

use satderby_core::{Cnf, Lit, Var};

use super::vivify::Tier;
use crate::config::Config;
use crate::state::Cdcl;
use crate::store::names::select;
use crate::technique::Technique;

/// A pass that gains nothing sits out more rounds each time, and fewer again once it does.
#[derive(Clone, Copy, Default)]
struct Delay {
    rounds: u32,
    left: u32,
}

#[derive(Default)]
pub(crate) struct Schedule {
    pub(super) rounds: u64,
    /// The search ticks at the last round and at the next.
    last: u64,
    next: u64,
    /// The first interval.
    unit: u64,
    has_opened: bool,
    delays: Vec<(Technique, Delay)>,
    /// Passes count what they achieve here.
    pub(super) gains: u64,
    /// Whether substitution has work to do.
    pub(super) has_new_equivalences: bool,
    /// How many literals level 0 had when the clauses were last cleaned of them.
    pub(super) cleaned_units: usize,
    /// Whether the saved phases are a model.
    pub(super) is_lucky: bool,
    /// By how many clauses an elimination may grow the formula.
    pub(super) growth: usize,
    /// By variable: whether its irredundant clauses have changed since elimination looked at it.
    pub(super) changed: Vec<bool>,
    /// By variable: whether this sweep of all variables has had it. So many sweeps are complete.
    pub(super) swept: Vec<bool>,
    pub(super) sweeps: u32,
    /// The literals at which these passes go on.
    pub(super) next_probe: u32,
    pub(super) next_transitive: u32,
}

impl Schedule {
    pub(crate) fn new(input: &Cnf, config: &Config) -> Self {
        let unit = Self::unit(input, config);
        let delayed = [
            Technique::Congruence,
            Technique::Sweep,
            Technique::Bva,
            Technique::Probe,
            Technique::Backbone,
            Technique::Transitive,
            Technique::Vivify(Tier::Irredundant),
        ];
        let excess = input.literal_count().saturating_sub(config.large_literals);
        let wait = config.large_wait * excess as u64 / config.pace;
        Self {
            // The wait earns the passes no effort.
            last: wait,
            next: wait + unit,
            unit,
            delays: delayed.map(|technique| (technique, Delay::default())).into(),
            changed: vec![true; input.variables()],
            swept: vec![false; input.variables()],
            ..Self::default()
        }
    }

    fn unit(input: &Cnf, config: &Config) -> u64 {
        let unit = config.round_ticks + config.round_literal_ticks * input.literal_count() as u64;
        // A round undoes all decisions, so the search must soon have time to make them all.
        config.paced(unit).max(input.variables() as u64)
    }

    /// Spaces the rounds to suit an input that has changed.
    pub(crate) fn fit(&mut self, input: &Cnf, config: &Config) {
        let unit = Self::unit(input, config);
        self.next = (self.next + unit).saturating_sub(std::mem::replace(&mut self.unit, unit));
    }

    /// Whether one of the early rounds has yet to start.
    pub(crate) fn is_early(&self, config: &Config) -> bool {
        self.rounds < config.early_rounds
    }

    /// For a formula that has been through them.
    pub(crate) fn skip_early_rounds(&mut self, config: &Config) {
        self.has_opened = true;
        self.rounds = config.early_rounds - 1;
        self.next = config.round_growth * config.early_rounds * self.unit;
    }

    /// For a helper's new formula, whose variables were `kept`.
    pub(crate) fn start_over(&mut self, kept: &[Var], input: &Cnf, config: &Config) {
        self.compact(kept);
        (self.unit, self.cleaned_units) = (Self::unit(input, config), 0);
    }

    /// So many members search the formula as it is, so the first round need not wait as long.
    pub(crate) fn share_wait(&mut self, members: usize) {
        if self.rounds == 0 {
            self.last /= members as u64;
            self.next = self.last + self.unit;
        }
    }

    pub(crate) fn add_variable(&mut self) {
        self.changed.push(true);
        self.swept.push(false);
    }

    pub(super) fn compact(&mut self, kept: &[Var]) {
        select(&mut self.changed, kept);
        select(&mut self.swept, kept);
    }

    /// Notes that an irredundant clause has come or gone.
    #[inline]
    pub(crate) fn note_change(&mut self, lits: &[Lit]) {
        for lit in lits {
            self.changed[lit.var().index()] = true;
        }
    }

    fn delay(&mut self, technique: Technique) -> Option<&mut Delay> {
        self.delays.iter_mut().find(|(delayed, _)| *delayed == technique).map(|(_, delay)| delay)
    }

    /// Counts a round off the delay of `technique`, if it has one.
    fn sits_out(&mut self, technique: Technique) -> bool {
        self.delay(technique).filter(|delay| delay.left > 0).map(|delay| delay.left -= 1).is_some()
    }

    /// Takes the gains of a pass that has ended.
    pub(super) fn judge(&mut self, technique: Technique) {
        let has_gained = std::mem::take(&mut self.gains) > 0;
        if let Some(delay) = self.delay(technique) {
            delay.rounds = if has_gained { delay.rounds / 2 } else { delay.rounds + 1 };
            delay.left = delay.rounds;
        }
    }
}

impl Cdcl {
    #[inline]
    pub(crate) fn should_inprocess(&self) -> bool {
        self.search_ticks() >= self.schedule.next
    }

    /// Whether that pass, which runs once, is yet to be planned.
    pub(crate) fn owes_fraig(&self) -> bool {
        !self.schedule.has_opened && self.may_use(Technique::Fraig)
    }

    fn passes_on_gates(&mut self) -> Vec<Technique> {
        let mut plan = vec![Technique::Equivalence, Technique::Congruence];
        if !std::mem::replace(&mut self.schedule.has_opened, true) && !self.leaves_fraig_to_helper()
        {
            plan.push(Technique::Fraig);
        }
        plan
    }

    /// The passes before the first search, in order. A helper's lead has made them.
    pub(super) fn plan_opening(&mut self) -> Vec<Technique> {
        if self.takes_over_fraig() {
            return vec![Technique::Equivalence, Technique::Congruence, Technique::Fraig];
        } else if self.inheritance.is_some() {
            return Vec::new();
        }
        let (mut plan, literals) = (vec![Technique::Lucky], self.input.literal_count());
        if literals <= self.config.large_literals {
            plan.extend(self.passes_on_gates());
        } else {
            plan.insert(0, Technique::Compact);
            let is_cheap = literals <= self.config.congruence_literals;
            plan.extend(is_cheap.then_some(Technique::Congruence));
            plan.extend(self.may_hand_over_early().then_some(Technique::Handover));
        }
        plan.retain(|&technique| self.may_use(technique));
        plan
    }

    /// The passes of the next round, in order, and the search ticks since the last.
    pub(super) fn plan_round(&mut self) -> (Vec<Technique>, u64) {
        let (config, now) = (&self.config, self.search_ticks());
        let schedule = &mut self.schedule;
        schedule.rounds += 1;
        let searched = now.saturating_sub(std::mem::replace(&mut schedule.last, now));
        schedule.next = now + config.round_growth * schedule.unit * (schedule.rounds + 1);
        // At a high pace, hardly any search lies between two rounds, and no pass would get to work.
        let searched = searched.max((searched * config.pace).min(config.round_ticks));
        let eliminates = schedule.rounds <= config.early_rounds
            || schedule.rounds.is_multiple_of(config.eliminate_period);
        let adds = schedule.rounds == 1 || (eliminates && schedule.rounds > config.early_rounds);

        let mut plan = vec![Technique::Compact];
        plan.extend(self.may_hand_over_early().then_some(Technique::Handover));
        plan.extend(self.passes_on_gates());
        plan.extend([Technique::Backbone, Technique::Probe]);
        plan.extend(
            [Tier::Core, Tier::Middle, Tier::Local, Tier::Irredundant].map(Technique::Vivify),
        );
        plan.extend([Technique::Sweep, Technique::Transitive]);
        // Elimination destroys the regular patterns that addition looks for, so addition goes first.
        plan.extend(adds.then_some(Technique::Bva));
        // Elimination subsumes as it goes.
        let pass = if self.may_use(Technique::Eliminate) {
            Technique::Eliminate
        } else {
            Technique::Subsume
        };
        plan.extend(eliminates.then_some(pass));
        plan.push(Technique::Compact);
        plan.extend(self.has_helpers().then_some(Technique::Handover));
        plan.retain(|&technique| self.may_use(technique) && !self.schedule.sits_out(technique));
        (plan, searched)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::loaded;

    #[test]
    fn on_a_large_input_the_search_comes_first_and_the_wait_starts_from_nothing() {
        let plan = |large: usize| {
            let options = format!("large-literals={large},large-wait=100");
            let mut solver = loaded(&[&[1, 2, 3], &[-1, 4, 5]], &options);
            solver.schedule.has_opened = false;
            let opens = solver.plan_opening().contains(&Technique::Fraig);
            assert_ne!(solver.plan_round().0.contains(&Technique::Fraig), opens);
            (opens, Schedule::new(&solver.input, &solver.config).next - solver.schedule.unit)
        };
        assert_eq!([plan(6), plan(5), plan(2)], [(true, 0), (false, 100), (false, 400)]);
    }

    #[test]
    fn congruence_closure_waits_only_on_a_very_large_input() {
        let opens = |limit: usize| {
            let options = format!("large-literals=0,congruence-literals={limit}");
            loaded(&[&[1, 2, 3], &[-1, 4, 5]], &options)
                .plan_opening()
                .contains(&Technique::Congruence)
        };
        assert_eq!([opens(6), opens(5)], [true, false]);
    }

    #[test]
    fn at_any_pace_a_few_rounds_leave_time_to_assign_all_variables() {
        let mut solver = crate::testing::started(
            Cnf::new(5000),
            "pace=1000000,lucky=off",
            satderby_core::Context::new(0),
        );
        solver.assert_finds_model();
        assert!(solver.schedule.rounds < 20, "{}", solver.schedule.rounds);
    }

    #[test]
    fn a_pass_that_gains_nothing_runs_ever_less_often() {
        let mut solver = loaded(&[&[1, 2, 3]], "");
        let sweeps = |_: &u32| {
            let is_planned = solver.plan_round().0.contains(&Technique::Sweep);
            if is_planned {
                solver.schedule.judge(Technique::Sweep);
            }
            is_planned
        };
        assert_eq!((1..=15).filter(sweeps).collect::<Vec<_>>(), [1, 3, 6, 10, 15]);
    }
}
