//! Recursive minimisation: drop each literal of a learned clause that the others imply (Sörensson
//! and Biere, 2009).

use satderby_core::Lit;

use super::{Analysis, Mark};
use crate::costs;
use crate::search::theory::TheorySolver;
use crate::search::trail::{Cause, Trail};
use crate::state::Cdcl;
use crate::store::arena::Arena;

pub(crate) struct Minimizer<'a, T> {
    theory: &'a mut T,
    max_depth: u32,
    pub(crate) analysis: &'a mut Analysis,
    pub(crate) arena: &'a Arena,
    pub(crate) trail: &'a Trail,
    pub(crate) ticks: u64,
}

impl<T: TheorySolver> Minimizer<'_, T> {
    /// Whether the clause implies all other literals of the reason of `lit`.
    fn reason_is_implied(&mut self, lit: Lit, depth: u32) -> bool {
        match self.trail.reason_of(lit).cause() {
            Cause::None => false,
            Cause::Theory => {
                let causes = self.theory.explain(!lit, &mut self.ticks);
                causes.into_iter().all(|cause| self.is_implied(!cause, depth))
            }
            Cause::Binary(other) => self.is_implied(other, depth),
            Cause::Long(clause) => {
                self.ticks += costs::MINIMIZED_REASON;
                let mut others = self.arena.lits(clause).iter().filter(|&&other| other != !lit);
                others.all(|&other| self.is_implied(other, depth))
            }
        }
    }

    #[inline]
    pub(crate) fn is_implied(&mut self, lit: Lit, depth: u32) -> bool {
        let level = self.trail.level_of(lit);
        match self.analysis.marks[lit.var().index()] {
            Mark::Seen | Mark::Implied => return true,
            Mark::Needed => return false,
            Mark::None if level == 0 => return true,
            // On a level that the clause does not touch, every path ends at a foreign decision.
            Mark::None if depth == self.max_depth || !self.analysis.levels.contains(level) => {
                return false;
            }
            Mark::None => {}
        }
        let implied = self.reason_is_implied(lit, depth + 1);
        self.analysis.marks[lit.var().index()] = if implied { Mark::Implied } else { Mark::Needed };
        self.analysis.explored.push(lit.var());
        self.ticks += costs::MINIMIZED_VARIABLE;
        implied
    }
}

impl Cdcl {
    pub(crate) fn minimize(&mut self, theory: &mut impl TheorySolver) {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        self.analysis.levels.fill(&clause, &self.trail);
        let mut minimizer = Minimizer {
            theory,
            max_depth: self.config.minimize_depth,
            analysis: &mut self.analysis,
            arena: &self.arena,
            trail: &self.trail,
            ticks: 0,
        };
        let asserted = clause[0];
        clause.retain(|&lit| lit == asserted || !minimizer.reason_is_implied(lit, 0));
        if self.config.shrink {
            minimizer.shrink(&mut clause);
        }
        self.stats.ticks += minimizer.ticks;
        self.analysis.clause = clause;
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::loaded;

    #[test]
    fn a_literal_implied_through_a_chain_is_dropped() {
        let clauses: [&[i32]; 4] = [&[-1, 2], &[-2, 3], &[-1, -4, 5], &[-3, -4, -5]];
        assert_eq!(loaded(&clauses, "minimize=off").learn_after(&[1, 4]), [-1, -3, -4]);
        assert_eq!(loaded(&clauses, "").learn_after(&[1, 4]), [-1, -4]);
    }
}
