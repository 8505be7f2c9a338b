//! What a conflict shows about older clauses: on-the-fly strengthening (Han and Somenzi, 2009;
//! Hamadi, Jabbour and Saïs, 2009), and eager subsumption of the latest learned clauses.
//!
//! Both run after the jump, when none of these clauses is a reason any more.

use satderby_core::Lit;

use crate::costs;
use crate::state::Cdcl;
use crate::store::arena::ClauseRef;

impl Cdcl {
    /// Takes out of the conflict's reasons the literals that analysis found needless. Each keeps two
    /// literals of the conflict's level, which are free now and can be watched.
    pub(crate) fn strengthen_antecedents(&mut self) {
        for (clause, pivot) in std::mem::take(&mut self.analysis.strengthened) {
            let mut lits = self.arena.lits(clause).to_vec();
            lits.retain(|&lit| lit != pivot && !self.trail.is_fixed(!lit));
            self.trail.choose_watches(&mut lits);
            self.replace(clause, &lits);
        }
    }

    pub(crate) fn note_recent(&mut self, learned: ClauseRef) {
        if self.analysis.recent.len() == self.config.eager_clauses {
            self.analysis.recent.pop_front();
        }
        self.analysis.recent.push_back(learned);
    }

    /// Removes those of the latest learned clauses that have all of `lits`.
    pub(crate) fn subsume_recent(&mut self, lits: &[Lit]) {
        for position in 0..self.analysis.recent.len() {
            let clause = self.analysis.recent[position];
            let others = self.arena.lits(clause);
            self.stats.ticks += 1 + others.len() as u64 / costs::ELEMENTS_PER_TICK;
            if others.len() > lits.len()
                && !self.arena.meta(clause).is_garbage()
                && lits.iter().all(|lit| others.contains(lit))
            {
                self.remove(clause);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::search::trail::Cause;
    use crate::store::arena::Meta;
    use crate::testing::{lits, loaded};

    #[test]
    fn a_reason_loses_the_literal_that_a_resolvent_does_without() {
        let clauses: [&[i32]; 4] = [&[-2, 3], &[-2, 4], &[-1, -3, -4, 5], &[-1, -3, -4, -5]];
        for (options, is_strengthened) in [("", true), ("strengthen=off", false)] {
            let mut solver = loaded(&clauses, options);
            assert_eq!(solver.learn_after(&[1, 2]), [-1, -2]);
            assert_eq!(solver.clauses().contains(&vec![-1, -3, -4]), is_strengthened);
        }
    }

    #[test]
    fn a_new_clause_removes_a_recent_one_that_it_subsumes() {
        let mut solver = loaded(&[&[1, 2, 3, 4]], "");
        for clause in [[1, 2, -3], [1, -2, 4]] {
            if let Cause::Long(clause) = solver.attach(&lits(&clause), Meta::learned(2)).cause() {
                solver.note_recent(clause);
            }
        }
        solver.subsume_recent(&lits(&[-3, 1]));
        assert_eq!(solver.clauses(), [&[1, -2, 4][..], &[1, 2, 3, 4]]);
    }
}
