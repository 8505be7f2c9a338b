//! Exchanging units and low-glue clauses within a team, through queues that never block.
//!
//! Every clause that a member derives over the input's variables follows from the input, so any
//! member may add it. In the team's proof an exported clause is logged once more and never deleted,
//! and is published before it is sent; so it is there whenever another member builds on it.

use std::sync::Arc;

use crossbeam::queue::ArrayQueue;
use satderby_core::{Lit, Membership};

use crate::arena::Meta;
use crate::costs;
use crate::state::Cdcl;

/// Clauses beyond these bounds slow the others down more than they help.
const MAX_GLUE: u32 = 3;
const MAX_LEN: usize = 30;
/// A member that falls this far behind loses its oldest imports.
const INBOX_LEN: usize = 4096;

type Inbox = ArrayQueue<(Arc<[Lit]>, u32)>;

pub(crate) struct Link {
    inboxes: Arc<Vec<Inbox>>,
    own: usize,
}

impl Link {
    pub(crate) fn new(member: &Membership) -> Self {
        let inboxes = member.shared(|size| (0..size).map(|_| Inbox::new(INBOX_LEN)).collect());
        Self { inboxes, own: member.index() }
    }
}

impl Cdcl {
    #[inline]
    pub(crate) fn export(&mut self, clause: &[Lit], glue: u32) {
        let is_foreign = |lit: &Lit| self.added[lit.var().index()];
        if (1..=self.wanted_len).contains(&clause.len()) && !clause.iter().any(is_foreign) {
            self.wanted.push(clause.iter().copied());
        }
        let Some(link) = &self.link else { return };
        if glue > MAX_GLUE
            || !(1..=MAX_LEN).contains(&clause.len())
            || clause.iter().any(is_foreign)
        {
            return;
        }
        self.proof.add(clause);
        self.proof.publish();
        let clause: Arc<[Lit]> = clause.into();
        for (_, inbox) in link.inboxes.iter().enumerate().filter(|&(index, _)| index != link.own) {
            inbox.force_push((Arc::clone(&clause), glue));
        }
    }

    pub(crate) fn has_pending_imports(&self) -> bool {
        self.link.as_ref().is_some_and(|link| !link.inboxes[link.own].is_empty())
    }

    #[inline]
    pub(crate) fn has_imports(&self) -> bool {
        self.trail.level() == 0 && self.has_pending_imports()
    }

    /// Adds one waiting clause, at level 0.
    pub(crate) fn import(&mut self) {
        let Some((clause, glue)) = self.link.as_ref().and_then(|link| link.inboxes[link.own].pop())
        else {
            return;
        };
        self.stats.ticks += costs::IMPORT + clause.len() as u64;
        let values = &self.trail.values;
        if clause.iter().any(|&lit| self.eliminated[lit.var().index()] || values.is_true(lit)) {
            return;
        }
        let open: Vec<Lit> = clause.iter().copied().filter(|&lit| values.is_free(lit)).collect();
        self.log(&open);
        self.attach(&open, Meta::learned(glue));
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, Context, Engine, Team};

    use super::*;
    use crate::testing::{lits, started};

    #[test]
    fn only_clauses_of_low_glue_reach_the_others() {
        let mut team: Vec<Cdcl> = Vec::new();
        for membership in Team::form(2) {
            let mut context = Context::new(0);
            context.team = Some(membership);
            team.push(started(Cnf::from_dimacs([[1, 2, 3]]), "", context));
            team.last_mut().unwrap().run(1);
        }
        team[0].export(&lits(&[1, 2]), MAX_GLUE);
        team[0].export(&lits(&[1, 3]), MAX_GLUE + 1);
        assert!(!team[0].has_imports());
        while team[1].has_imports() {
            team[1].import();
        }
        assert_eq!(team[1].clauses(), [&[1, 2][..], &[1, 2, 3]]);
    }
}
