//! The lead's simplified formula, from which the helpers start.

use std::sync::Arc;

use satderby_core::{Cnf, Lit};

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
    /// In the lead's inner variables of that moment, as are the next two. The proof keeps a copy.
    pub(super) clauses: Arc<Cnf>,
    pub(super) assumptions: Vec<Lit>,
    pub(super) selectors: Vec<Lit>,
    pub(super) names: Names,
    pub(crate) removed: Removed,
    pub(crate) input_variables: usize,
    /// How many members there is room for, with the lead, and the budget of each.
    pub(super) members: usize,
    pub(super) bytes: usize,
    pub(super) is_huge: bool,
}

impl Cdcl {
    pub(crate) fn has_waiting_helpers(&self) -> bool {
        self.link.as_ref().is_some_and(|link| link.hub.handover.get().is_none())
    }

    /// At level 0, with all propagated.
    pub(crate) fn hand_over(&mut self) {
        self.settle_units();
        let mut clauses = self.formula();
        for clause in clauses.clauses() {
            self.log(clause);
        }
        self.proof.publish();
        for &unit in &self.trail.lits {
            clauses.push([unit]);
        }
        let is_huge = self.input.len() >= self.config.huge_clauses;
        let members = self.members_with_room(&clauses, is_huge);
        if self.budget.is_limited() {
            self.budget.bytes /= members;
        }
        let handover = Handover {
            clauses: Arc::new(clauses),
            assumptions: self.assumptions.lits.clone(),
            selectors: self.assumptions.selectors.iter().rev().copied().collect(),
            names: self.names.clone(),
            removed: self.removed.clone(),
            input_variables: self.input.variables(),
            members,
            bytes: self.budget.bytes,
            is_huge,
        };
        let link = self.link.as_mut().expect("it leads a team");
        link.members = members;
        link.common_variables = self.names.outer_variables();
        link.hub.handover.get_or_init(|| Some(Arc::new(handover)));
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
