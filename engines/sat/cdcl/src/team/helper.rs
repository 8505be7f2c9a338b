//! A member other than the lead: it holds no memory until the handover, and is a search from then on.

use std::sync::Arc;

use satderby_core::{Context, Counter, Engine, Lit, Membership, Outcome, Stats, Surrender};

use super::division::without_lead_work;
use super::link::Hub;
use super::split::Splitting;
use crate::config::Config;
use crate::frontend::FrontEnd;
use crate::state::Cdcl;
use crate::store::memory::Budget;

const NO_LEAD: Surrender = Surrender::Incomplete("its lead has ended");
const NO_ROOM: Surrender = Surrender::Incomplete("left out to save memory");

pub(super) struct Helper {
    config: Config,
    hub: Arc<Hub>,
    /// Until the start.
    context: Option<Context>,
    solver: Option<Cdcl>,
}

impl Helper {
    pub(super) fn new(config: Config, context: Context) -> Self {
        let hub = Hub::of(context.team.as_ref().expect("a helper has a team"));
        Self { config: without_lead_work(config), hub, context: Some(context), solver: None }
    }

    pub(super) fn must_wait(&self) -> bool {
        self.hub.handovers() == 0
    }

    /// Once the wait is over. The error is the reason why the helper stays out.
    pub(super) fn start(&mut self) -> Result<Cdcl, Surrender> {
        let handover = self.hub.handover().ok_or(NO_LEAD)?;
        let mut context = self.context.take().ok_or(NO_ROOM)?;
        let index = context.team.as_ref().map_or(0, Membership::index);
        if index >= handover.members {
            return Err(NO_ROOM);
        }
        context.assumptions = 0;
        context.cubes = None;
        let mut solver =
            Cdcl::new(FrontEnd::Engine, Arc::clone(&handover.clauses), self.config, context);
        solver.budget = Budget::new(Some(handover.bytes));
        solver.budget.allows_copies = !handover.is_huge;
        solver.schedule.skip_early_rounds(&self.config);
        // A cube takes the place of all other assumptions.
        if handover.assumptions.is_empty() && handover.selectors.is_empty() {
            solver.splitting = Splitting::for_member(index, &self.config);
        }
        solver.inherit(handover);
        Ok(solver)
    }
}

impl Engine for Helper {
    fn run(&mut self, until: u64) -> Outcome {
        if let Some(solver) = &mut self.solver {
            return solver.run(until);
        } else if self.must_wait() {
            return Outcome::Paused;
        }
        match self.start() {
            Ok(solver) => self.solver.insert(solver).run(until),
            Err(reason) => Outcome::GaveUp(reason),
        }
    }

    fn stats(&self) -> Stats {
        self.solver.as_ref().map(Engine::stats).unwrap_or_default()
    }

    fn counters(&self) -> Vec<Counter> {
        self.solver.as_ref().map(Engine::counters).unwrap_or_default()
    }

    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        self.solver.as_ref()?.failed_assumptions()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Team;

    use super::*;
    use crate::testing::{generated, started};

    /// A lead that has not run yet, and its helper.
    fn pair(bytes: usize) -> (Cdcl, Helper) {
        let mut contexts = Team::form(2).map(|member| {
            let mut context = Context::new(0);
            context.team = Some(member);
            context.limit_memory(bytes);
            context
        });
        let cnf = generated("random:vars=220,ratio=4.1", 2);
        let lead = started(cnf, "pace=100,walk=off,handover-percent=0", contexts.next().unwrap());
        let helper = Helper::new(lead.config, contexts.next().unwrap());
        (lead, helper)
    }

    fn run_to_handover(lead: &mut Cdcl) {
        while lead.has_waiting_helpers() {
            assert_eq!(lead.run(lead.stats.ticks + 1), Outcome::Paused);
        }
    }

    #[test]
    fn a_helper_waits_for_the_formula_and_gives_a_model_of_the_input_after_any_handover() {
        let (mut lead, mut helper) = pair(usize::MAX);
        assert_eq!((helper.run(1000), helper.stats().ticks), (Outcome::Paused, 0));
        run_to_handover(&mut lead);
        assert_eq!((helper.run(1), lead.counts.eliminated), (Outcome::Paused, 0));
        while helper.hub.handovers() == 1 {
            assert_eq!(lead.run(lead.stats.ticks + 1), Outcome::Paused);
        }
        let Outcome::Sat(model) = helper.run(u64::MAX) else { panic!("no model") };
        let solver = helper.solver.unwrap();
        assert!(solver.inheritance.unwrap().number > 1 && solver.eliminated.contains(&true));
        assert!(lead.input.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit))));
    }

    #[test]
    fn a_helper_stays_out_without_room_or_without_a_lead() {
        let (mut lead, mut helper) = pair(200_000);
        run_to_handover(&mut lead);
        assert_eq!(helper.start().err(), Some(NO_ROOM));

        let (lead, mut helper) = pair(usize::MAX);
        drop(lead);
        assert_eq!(helper.run(1), Outcome::GaveUp(NO_LEAD));
    }
}
