//! Backward subsumption and self-subsuming resolution (Eén and Biere, 2005).

use satderby_core::Lit;

use super::occurrences::{Occurrences, signature};
use crate::costs;
use crate::state::Cdcl;
use crate::store::arena::ClauseRef;

impl Occurrences {
    /// Removes the clauses that `clause` subsumes, and strengthens those that it subsumes but for
    /// the sign of one literal.
    pub(super) fn subsume_with(&mut self, clause: ClauseRef, solver: &mut Cdcl) {
        solver.stats.ticks += costs::SUBSUMER;
        if solver.arena.meta(clause).is_garbage() {
            return;
        }
        let lits = solver.arena.lits(clause);
        let frequency = |lit: Lit| self.count(lit) + self.count(!lit);
        let rarest = *lits.iter().min_by_key(|&&lit| frequency(lit)).expect("two literals or more");
        if frequency(rarest) > solver.config.subsume_occurrences {
            return;
        }
        let wanted = signature(lits);
        self.set_marks(lits, true);
        let mut hits: Vec<(ClauseRef, Option<Lit>)> = Vec::new();
        for list in [rarest, !rarest].map(|lit| &self.lists[lit.index()]) {
            solver.stats.ticks += list.len() as u64 / costs::ELEMENTS_PER_TICK;
            for other in list.iter().filter(|other| wanted & !other.signature == 0) {
                solver.stats.ticks += costs::CLAUSE_VISIT;
                if other.clause == clause || solver.arena.meta(other.clause).is_garbage() {
                    continue;
                }
                let others = solver.arena.lits(other.clause);
                let same = others.iter().filter(|lit| self.marks[lit.index()]).count();
                if same == lits.len() {
                    hits.push((other.clause, None));
                } else if same + 1 == lits.len()
                    && let Some(&opposite) = others.iter().find(|&&lit| self.marks[(!lit).index()])
                {
                    hits.push((other.clause, Some(opposite)));
                }
            }
        }
        self.set_marks(lits, false);
        for (other, opposite) in hits {
            match opposite {
                None => self.remove(other, solver),
                Some(lit) => self.strengthen(other, lit, solver),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::technique::Technique;
    use crate::testing::loaded;

    #[test]
    fn longer_clauses_are_removed_or_strengthened() {
        let mut solver =
            loaded(&[&[1, 2], &[1, 2, 3], &[-1, 2, 4, 5], &[-1, -2, 6]], "eliminate=off");
        solver.apply(Technique::Eliminate);
        assert_eq!(solver.clauses(), [&[-1, -2, 6][..], &[1, 2], &[2, 4, 5]]);
    }
}
