//! Backward subsumption and self-subsuming resolution (Eén and Biere, 2005).

use satderby_core::Lit;

use super::occurrences::{Occurrences, signature};
use crate::costs;
use crate::state::Cdcl;
use crate::store::arena::ClauseRef;
use crate::store::clauses::Clause;
use crate::store::watches::Binary;

/// The clauses that a pass finds there, and all of whose variables have changed since the last.
pub(super) struct OldClauses {
    /// The codes of the literals whose binary clauses are yet to come.
    lits: std::ops::Range<u32>,
    cursor: ClauseRef,
    end: ClauseRef,
}

impl OldClauses {
    pub(super) fn new(solver: &Cdcl) -> Self {
        let (cursor, end) = (ClauseRef(0), solver.arena.next_free());
        Self { lits: 0..2 * solver.variables() as u32, cursor, end }
    }

    /// Adds none or a few to `clauses`. Returns false when all have come.
    pub(super) fn next(&mut self, solver: &Cdcl, clauses: &mut Vec<Clause>) -> bool {
        let is_changed = |lit: &Lit| solver.schedule.changed[lit.var().index()];
        if let Some(lit) = self.lits.next().map(Lit::from_code) {
            if is_changed(&lit) {
                let others = solver.partners(lit).filter(|&other| lit < other);
                clauses.extend(others.filter(is_changed).map(|it| Clause::Binary([lit, it])));
            }
        } else if self.cursor < self.end {
            let is_wanted = |&clause: &ClauseRef| {
                !solver.arena.meta(clause).is_learned()
                    && solver.arena.lits(clause).iter().all(is_changed)
            };
            let next = solver.arena.next_live(&mut self.cursor, self.end);
            clauses.extend(next.filter(is_wanted).map(Clause::Long));
        } else {
            return false;
        }
        true
    }
}

impl Occurrences {
    /// Adds a logged resolvent, unless it is a binary clause that is there already. With one that differs
    /// from it in a sign, it gives a unit.
    pub(super) fn add_unless_known(&mut self, lits: &[Lit], solver: &mut Cdcl) {
        if let [a, b] = *lits {
            for (lit, other) in [(a, b), (b, a)] {
                let count = solver.watches.binaries(lit).len();
                if count > solver.config.subsume_occurrences {
                    continue;
                }
                solver.stats.ticks += count as u64 / costs::ELEMENTS_PER_TICK;
                let is_alike = |it: &Binary| it.other().var() == other.var() && !it.is_learned();
                let alike = solver.watches.binaries(lit).find(is_alike);
                match alike {
                    Some(alike) if alike.other() == other => return,
                    Some(_) => {
                        self.add(lits, solver);
                        return self.derive(&[lit], solver);
                    }
                    None => {}
                }
            }
        }
        self.add(lits, solver);
    }

    /// Removes the longer clauses that `clause` subsumes, and strengthens those that it subsumes but
    /// for the sign of one literal.
    pub(super) fn subsume_with(&mut self, clause: Clause, solver: &mut Cdcl) {
        solver.stats.ticks += costs::SUBSUMER;
        let lits = clause.lits(&solver.arena);
        let has_gone = match clause {
            Clause::Binary(lits) => !lits.iter().all(|&lit| solver.trail.values.is_free(lit)),
            Clause::Long(clause) => solver.arena.meta(clause).is_garbage(),
        };
        if has_gone {
            return;
        }
        let frequency =
            |lit: Lit| solver.watches.watches(lit).len() + solver.watches.watches(!lit).len();
        let rarest = *lits.iter().min_by_key(|&&lit| frequency(lit)).expect("two literals or more");
        if frequency(rarest) > solver.config.subsume_occurrences {
            return;
        }
        let wanted = signature(lits);
        self.set_marks(lits, true);
        let mut hits: Vec<(ClauseRef, Option<Lit>)> = Vec::new();
        for list in [rarest, !rarest].map(|lit| solver.watches.watches(lit)) {
            solver.stats.ticks += list.len() as u64 / costs::ELEMENTS_PER_TICK;
            for other in list.filter(|other| wanted & !other.hint == 0).map(|other| other.clause) {
                solver.stats.ticks += costs::CLAUSE_VISIT;
                if Clause::Long(other) == clause || solver.arena.meta(other).is_garbage() {
                    continue;
                }
                let others = solver.arena.lits(other);
                let same = others.iter().filter(|lit| self.marks[lit.index()]).count();
                if same == lits.len() {
                    hits.push((other, None));
                } else if same + 1 == lits.len()
                    && let Some(&opposite) = others.iter().find(|&&lit| self.marks[(!lit).index()])
                {
                    hits.push((other, Some(opposite)));
                }
            }
        }
        self.set_marks(lits, false);
        for (other, opposite) in hits {
            match opposite {
                None => self.remove(Clause::Long(other), solver),
                Some(lit) => self.strengthen(Clause::Long(other), lit, solver),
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
