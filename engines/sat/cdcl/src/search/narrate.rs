//! Telling an observer what the search did. All of it is read off the trail afterwards, so the
//! inner loops know nothing of observers.

use satderby_core::{Event, Lit};

use crate::search::analyze::Mark;
use crate::search::propagate::Conflict;
use crate::search::trail::Cause;
use crate::state::Cdcl;

impl Cdcl {
    /// The clause that implied `lit`; for a unit or a decision, `lit` alone.
    fn reason_clause(&self, lit: Lit) -> Vec<Lit> {
        match self.trail.reason_of(lit).cause() {
            Cause::Binary(other) => vec![lit, other],
            Cause::Long(clause) => self.arena.lits(clause).to_vec(),
            Cause::None | Cause::Theory => vec![lit],
        }
    }

    /// Tells of the trail from `first` on, and of the conflict.
    #[cold]
    pub(crate) fn narrate_propagation(&mut self, first: usize, conflict: Option<Conflict>) {
        for position in first..self.trail.lits.len() {
            let lit = self.trail.lits[position];
            let (level, reason) = (self.trail.level_of(lit), self.reason_clause(lit));
            let is_decision = level > 0 && self.trail.decision(level) == lit;
            self.observer.emit(|| {
                if is_decision { Event::Decide(lit) } else { Event::Propagate(lit, reason) }
            });
        }
        if let Some(lits) = conflict.as_ref().and_then(|conflict| conflict.lits(&self.arena)) {
            self.observer.emit(|| Event::Conflict(lits.to_vec()));
        }
    }

    /// Tells of the resolution steps just made, and returns the clause that they gave.
    #[cold]
    pub(crate) fn narrate_analysis(&mut self) -> Vec<Lit> {
        let clause = self.analysis.clause.clone();
        let after_uip = self.trail.lits.iter().rev().take_while(|&&lit| lit != !clause[0]);
        for lit in after_uip
            .copied()
            .filter(|lit| self.analysis.marks[lit.var().index()] != Mark::None)
            .collect::<Vec<_>>()
        {
            let reason = self.reason_clause(lit);
            self.observer.emit(|| Event::Explain(lit, reason));
        }
        clause
    }
}
