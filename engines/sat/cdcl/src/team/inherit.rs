//! A helper takes a handover, in place of any earlier one. What it has learned stays, as far as that is
//! about the variables that are left.

use std::sync::Arc;

use satderby_core::{Lit, Var};

use super::handover::{Handover, let_go};
use crate::search::analyze::Analysis;
use crate::search::assume::Assumptions;
use crate::search::trail::Trail;
use crate::state::{Cdcl, Task};
use crate::store::arena::{Arena, ClauseRef, Meta};
use crate::store::names::Place;
use crate::store::removed::Removed;
use crate::store::watches::Watches;

impl Cdcl {
    #[inline]
    pub(crate) fn has_new_handover(&self) -> bool {
        let (Some(link), Some(own)) = (&self.link, &self.inheritance) else { return false };
        link.hub.handovers() > own.number
    }

    pub(crate) fn take_new_handover(&mut self) -> Task {
        let handover = self.link.as_ref().and_then(|link| link.hub.handover());
        let handover = handover.expect("the lead has made one");
        self.restart_at(0);
        self.exchange();
        let legacy = self.own_clauses();
        if let Some(link) = &mut self.link {
            (link.legacy, link.facts_read) = (legacy, 0);
        }
        let blank = self.add_variable(true);
        let place = |var: Var| {
            let outer = handover.names.outer(var.lit(true)).var();
            match self.names.knows(outer).then(|| self.names.place(outer)) {
                Some(Place::Inner(own)) => own,
                _ => blank,
            }
        };
        let kept: Vec<Var> = Var::range(handover.clauses.variables()).map(place).collect();
        self.phases.compact(&kept);
        self.phases.lower_records();
        self.heuristic.compact(&kept);
        self.mode.compact(&kept);
        self.schedule.start_over(&kept, &handover.clauses, &self.config);
        (self.arena, self.watches) = (Arena::default(), Watches::default());
        (self.trail, self.settled_units) = (Trail::new(kept.len()), 0);
        self.analysis = Analysis::new(kept.len());
        (self.eliminated, self.frozen) = (vec![false; kept.len()], vec![false; kept.len()]);
        (self.removed, self.assumptions) = (Removed::new(false), Assumptions::default());
        (self.input, self.loaded) = (Arc::clone(&handover.clauses), handover.clauses.len());
        let_go(self.inheritance.take(), &mut self.proof);
        self.inherit(handover);
        if let Some(splitting) = &mut self.splitting {
            splitting.forget_assumptions();
        }
        Task::Load(0)
    }

    /// The clauses of which the proof has a copy for this member, in outer variables.
    fn own_clauses(&mut self) -> Vec<(Vec<Lit>, Meta)> {
        let outer = |lits: &[Lit]| self.names.outer_clause(lits).collect::<Vec<_>>();
        let mut own = Vec::new();
        for lit in Lit::range(self.variables()) {
            let binaries =
                self.watches.binaries(lit).filter(|it| it.is_learned() && lit < it.other());
            own.extend(binaries.map(|binary| (outer(&[lit, binary.other()]), binary.meta())));
        }
        for clause in self.arena.live_from(ClauseRef(0)) {
            let meta = self.arena.meta(clause);
            if !meta.is_inherited() {
                let meta =
                    if meta.is_learned() { meta } else { Meta::learned(self.tiers().middle) };
                own.push((outer(self.arena.lits(clause)), meta));
            }
        }
        self.stats.ticks += (self.arena.words() + self.watches.cells()) as u64 / 4;
        own
    }

    /// For a search whose input is the clauses of `handover`, and is not loaded yet.
    pub(super) fn inherit(&mut self, handover: Arc<Handover>) {
        self.names = handover.names.clone();
        for var in handover.names.retired() {
            self.eliminated[var.index()] = true;
            self.trail.retire(var);
        }
        self.assume(&handover.assumptions);
        self.try_in_order(&handover.selectors);
        let link = self.link.as_mut().expect("a helper has a team");
        link.members = handover.members;
        link.common_variables = handover.names.outer_variables();
        self.inheritance = Some(handover);
    }
}
