//! The lead's formula, on which the helpers search. They get it anew when it has become much simpler.

use std::sync::Arc;

use satderby_core::{Cnf, Lit, Proof};

use super::Link;
use crate::frontend::FrontEnd;
use crate::state::Cdcl;
use crate::store::memory::bytes_to_load;
use crate::store::names::Names;
use crate::store::removed::Removed;

/// On a huge input, only so many helpers start as fit in so many times the input and its loaded form,
/// and they make no copies of their own. One search peaks at about twice that form, while it simplifies.
const HUGE_ALLOWANCE: usize = 10;
/// Under a budget, each member should have room to grow to this many times its start.
const ROOM_TO_GROW: usize = 2;

pub(crate) struct Handover {
    /// Counted from 1.
    pub(super) number: usize,
    /// In the lead's inner variables of that moment, as are the next two. The proof has a copy,
    /// until the last member lets go.
    pub(super) clauses: Arc<Cnf>,
    pub(super) assumptions: Vec<Lit>,
    pub(super) selectors: Vec<Lit>,
    pub(super) names: Names,
    pub(crate) removed: Removed,
    pub(crate) input_variables: usize,
    /// How many members there is room for, with the lead, and the budget of each.
    pub(super) members: usize,
    pub(super) bytes: usize,
    /// Both are about the input.
    pub(super) is_large: bool,
    pub(super) is_huge: bool,
    /// Whether the lead leaves that pass to the first helper, as all would wait long for its end.
    pub(super) needs_fraig: bool,
    /// Those that the lead had eliminated or added by then.
    changed_variables: u64,
}

pub(super) fn let_go(handover: Option<Arc<Handover>>, proof: &mut Proof) {
    proof.publish();
    if let Some(handover) = handover.and_then(Arc::into_inner).filter(|_| proof.is_on()) {
        for clause in handover.clauses.clauses().filter(|clause| clause.len() > 1) {
            proof.delete(&handover.names.outer_clause(clause).collect::<Vec<_>>());
        }
    }
}

impl Cdcl {
    pub(crate) fn has_waiting_helpers(&self) -> bool {
        self.link.as_ref().is_some_and(|link| link.hub.handovers() == 0)
    }

    /// Whether it is a lead that hands its formula over.
    pub(crate) fn has_helpers(&self) -> bool {
        self.front_end == FrontEnd::Engine && self.link.as_ref().is_some_and(Link::is_lead)
    }

    /// Whether helpers wait that would all have room for the formula before it is simplified.
    pub(crate) fn may_hand_over_early(&self) -> bool {
        let size = self.link.as_ref().map_or(0, |link| link.hub.inboxes.len());
        self.has_waiting_helpers()
            && self.input.len() < self.config.huge_clauses
            && (!self.budget.is_limited() || self.members_with_room(&self.input, false) == size)
    }

    fn changed_variables(&self) -> u64 {
        self.counts.eliminated + (self.names.outer_variables() - self.input.variables()) as u64
    }

    /// At level 0, with all propagated. Does nothing if too little has changed since the last time.
    pub(crate) fn hand_over(&mut self) {
        let last = self.link.as_ref().and_then(|link| link.hub.handover());
        if last.as_ref().is_some_and(|last| {
            let changed = self.changed_variables() - last.changed_variables;
            last.members == 1
                || 100 * changed <= self.config.handover_percent * self.variables() as u64
        }) {
            return;
        }
        self.settle_units();
        let mut clauses = self.formula();
        for clause in clauses.clauses() {
            self.log(clause);
        }
        self.proof.publish();
        for &unit in &self.trail.lits {
            clauses.push([unit]);
        }
        let is_large = self.input.literal_count() > self.config.large_literals;
        let is_huge = self.input.len() >= self.config.huge_clauses;
        let members = last
            .as_ref()
            .map_or_else(|| self.members_with_room(&clauses, is_huge), |it| it.members);
        if last.is_none() {
            self.schedule.share_wait(members);
            if self.budget.is_limited() {
                self.budget.bytes /= members;
            }
        }
        let handover = Handover {
            number: last.map_or(1, |last| last.number + 1),
            changed_variables: self.changed_variables(),
            clauses: Arc::new(clauses),
            assumptions: self.assumptions.lits.clone(),
            selectors: self.assumptions.selectors.iter().rev().copied().collect(),
            names: self.names.clone(),
            removed: self.removed.clone(),
            input_variables: self.input.variables(),
            members,
            bytes: self.budget.bytes,
            is_large,
            is_huge,
            needs_fraig: members > 1 && self.owes_fraig(),
        };
        let link = self.link.as_mut().expect("it leads a team");
        link.members = members;
        link.common_variables = self.names.outer_variables();
        let_go(link.hub.hand_over(handover), &mut self.proof);
    }

    fn members_with_room(&self, clauses: &Cnf, is_huge: bool) -> usize {
        let size = self.link.as_ref().map_or(1, |link| link.hub.inboxes.len());
        let each = bytes_to_load(clauses) + self.names.bytes() + 1;
        let mut members = self.budget.bytes / (ROOM_TO_GROW * each.max(self.footprint()));
        if is_huge {
            let one = self.input.bytes() + bytes_to_load(&self.input);
            members = members.min(1 + HUGE_ALLOWANCE * one / each);
        }
        members.clamp(1, size)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Context, Team};

    use crate::testing::{generated, started};

    #[test]
    fn a_team_is_cut_to_size_from_the_huge_input_on() {
        let cnf = generated("random:vars=200", 1);
        let members = |huge: usize| {
            let mut context = Context::new(0);
            context.team = Team::form(64).next();
            let mut lead = started(cnf.clone(), &format!("huge-clauses={huge}"), context);
            lead.load_only();
            lead.hand_over();
            lead.link.as_ref().unwrap().members
        };
        assert_eq!(members(cnf.len() + 1), 64);
        assert!((2..16).contains(&members(cnf.len())));
    }
}
