//! Equivalent literals: those on a cycle of binary clauses are replaced by the lowest of them.

use satderby_core::{Components, Groups, Lit, Var, normalize};

use super::Pass;
use crate::costs;
use crate::hash::fingerprint;
use crate::state::Cdcl;
use crate::store::arena::ClauseRef;
use crate::store::names::Place;

pub(super) struct Equivalence {
    implications: Groups<Lit>,
    components: Components,
}

impl Equivalence {
    pub(super) fn new(solver: &mut Cdcl) -> Self {
        let values = &solver.trail.values;
        let edges =
            Lit::range(solver.variables()).filter(|&lit| values.is_free(lit)).flat_map(|lit| {
                let binaries =
                    solver.watches[(!lit).index()].iter().filter(|watch| watch.is_binary());
                let implied =
                    binaries.map(|watch| watch.blocker).filter(|&other| values.is_free(other));
                implied.map(move |other| (lit.index(), other))
            });
        let implications = Groups::new(2 * solver.variables(), edges);
        Self { implications, components: Components::new(solver.variables()) }
    }

    /// By literal: the lowest literal of its component.
    fn representatives(&self, variables: usize) -> Vec<Lit> {
        let mut lowest: Vec<Option<Lit>> = vec![None; 2 * variables];
        Lit::range(variables)
            .map(|lit| *lowest[self.components.rank(lit)].get_or_insert(lit))
            .collect()
    }
}

impl Pass for Equivalence {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        const BATCH: u64 = 256;
        solver.stats.ticks += BATCH;
        (0..BATCH).all(|_| self.components.step(&self.implications))
    }

    /// Components are of no use until all are known.
    fn abandon(self: Box<Self>, _: &mut Cdcl) {}

    fn finish(self: Box<Self>, solver: &mut Cdcl) {
        let mut representatives = self.representatives(solver.variables());
        let positives = Var::range(solver.variables()).map(|var| var.lit(true));
        let is_contradictory =
            |lit: &Lit| representatives[lit.index()] == representatives[(!*lit).index()];
        if let Some(lit) = positives.clone().find(is_contradictory) {
            solver.log(&[lit]);
            solver.refuted = true;
            return;
        }
        // A frozen variable stays, tied to its representative by what becomes of the cycle.
        for lit in Lit::range(solver.variables()).filter(|lit| solver.frozen[lit.var().index()]) {
            representatives[lit.index()] = lit;
        }
        let of = |lit: Lit| representatives[lit.index()];
        let replaced: Vec<Lit> = positives.filter(|&lit| of(lit) != lit).collect();
        if replaced.is_empty() {
            return;
        }
        solver.detach_all();
        let is_affected =
            |&clause: &ClauseRef| solver.arena.lits(clause).iter().any(|&lit| of(lit) != lit);
        let affected: Vec<ClauseRef> = solver.arena.live().filter(is_affected).collect();
        // The proof needs the cycles until all new clauses are in, so the old ones go afterwards.
        let mut rewritten = Vec::new();
        for &clause in &affected {
            let mapped: Vec<Lit> = solver.arena.lits(clause).iter().map(|&lit| of(lit)).collect();
            if normalize(&mapped, &mut rewritten) {
                solver.derive_detached(&rewritten, solver.arena.meta(clause));
            }
        }
        let pairs: Vec<[Lit; 2]> = replaced.iter().map(|&lit| [lit, of(lit)]).collect();
        for &[lit, image] in &pairs {
            let [repair, other] = [[lit, !image], [!lit, image]];
            if solver.removed.may_restore() || solver.link.is_some() {
                solver.log(&repair);
                solver.log(&other);
            }
            solver.removed.push(lit, [&repair[..]], [&other[..]], |lit| solver.names.outer(lit));
            solver.retire(lit.var(), Place::Substituted(solver.names.outer(image)));
        }
        solver.export_equivalences(&pairs);
        for clause in affected {
            solver.discard(clause);
        }
        solver.discard_duplicates();
        solver.attach_all();
    }
}

impl Cdcl {
    /// Merged gates leave each of their clauses twice. An irredundant copy is the one that stays.
    fn discard_duplicates(&mut self) {
        let key = |clause| {
            (fingerprint(self.arena.lits(clause)), self.arena.meta(clause).is_learned(), clause)
        };
        let mut clauses: Vec<_> = self.arena.live().map(key).collect();
        self.stats.ticks += costs::SIBLING * clauses.len() as u64;
        clauses.sort_unstable();
        for alike in clauses.chunk_by(|a, b| a.0 == b.0) {
            for &(_, _, clause) in &alike[1..] {
                let (first, lits) = (self.arena.lits(alike[0].2), self.arena.lits(clause));
                if first.iter().all(|lit| lits.contains(lit)) {
                    self.discard(clause);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::technique::Technique;
    use crate::testing::loaded;

    #[test]
    fn a_cycle_is_replaced_by_its_lowest_literal() {
        let mut solver = loaded(&[&[-1, 2], &[-2, -3], &[3, 1], &[3, 4, 5], &[2, 4, -5]], "");
        solver.apply(Technique::Equivalence);
        assert_eq!(solver.clauses(), [[-1, 4, 5], [1, 4, -5]]);
        solver.assert_finds_model();
    }

    #[test]
    fn clauses_that_have_become_the_same_are_kept_once() {
        let mut solver = loaded(&[&[-1, 2], &[1, -2], &[1, 3, 4], &[4, 2, 3]], "");
        solver.apply(Technique::Equivalence);
        assert_eq!(solver.clauses(), [[1, 3, 4]]);
    }

    #[test]
    fn a_literal_equal_to_its_negation_refutes() {
        let mut solver = loaded(&[&[1, 2], &[-1, 2], &[1, -2], &[-1, -2]], "");
        solver.apply(Technique::Equivalence);
        assert!(solver.refuted);
    }
}
