//! The three ways into the one search, and what each allows it.

mod blocking;
mod engine;
pub(crate) mod incremental;
pub(crate) mod library;
mod resume;
pub(crate) mod simplify;

use crate::config::Phase;
use crate::state::Cdcl;
use crate::team::Link;
use crate::technique::Need;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FrontEnd {
    /// One formula, and one answer.
    Engine,
    /// More clauses may come after an answer, and bring back the variables that were removed.
    Library,
    /// More clauses may come, and a theory reads the trail, by the caller's numbers.
    Incremental,
}

impl Cdcl {
    #[inline(always)]
    pub(crate) fn allows(&self, need: Need) -> bool {
        use FrontEnd::{Engine, Incremental, Library};
        match (need, self.front_end) {
            (Need::NoTheory | Need::RemoveVariables, Engine | Library) => true,
            (Need::NoTheory | Need::RemoveVariables | Need::AddVariables, Incremental) => false,
            // The proof is in the caller's numbers, and a later clause may take any of them.
            (Need::AddVariables, Library) if self.proof.is_on() => false,
            // A decision on an added variable could overrule a preferred phase.
            (Need::AddVariables, Library) if self.hints.has_phases() => false,
            // Added variables are numbered after the input's, so a team has room for one adder.
            (Need::AddVariables, Engine | Library) => self.link.as_ref().is_none_or(Link::is_lead),
            (Need::AnyModel, _) => {
                self.assumptions.selectors.is_empty() && !self.hints.has_phases()
            }
            (Need::WholeFormula, Library) => self.assumptions.lits.is_empty(),
            (Need::WholeFormula, Engine | Incremental) => true,
            (Need::LongCall, _) => {
                let all = self.search_ticks();
                100 * (all - self.earlier_ticks) >= self.config.bva_call_percent * all
            }
            (Need::Inprocessing, _) => self.config.inprocess,
            (Need::SavedPhases, _) => self.config.phase == Phase::Saved,
            (Need::Room, _) => self.has_room_for_copies(),
        }
    }
}
