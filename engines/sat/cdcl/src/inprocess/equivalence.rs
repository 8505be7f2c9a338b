//! Equivalent literals: those on a cycle of binary clauses are replaced by the lowest of them.

use satderby_core::{Components, Groups, Lit, Var, normalize};

use super::Pass;
use crate::costs;
use crate::hash::fingerprint;
use crate::state::Cdcl;
use crate::store::arena::{ClauseRef, Meta};
use crate::store::clauses::Clause;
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
                let others = solver.watches.binaries(!lit).map(|binary| binary.other());
                let implied = others.filter(|&other| values.is_free(other));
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
        // The proof needs the cycles until all new clauses are in, so no variable retires before.
        let first_new = solver.arena.next_free();
        solver.substitute(&replaced, of);
        let pairs: Vec<[Lit; 2]> = replaced.iter().map(|&lit| [lit, of(lit)]).collect();
        for &[lit, image] in &pairs {
            let [repair, other] = [[lit, !image], [!lit, image]];
            if solver.removed.may_restore() || solver.link.is_some() {
                solver.log(&repair);
                solver.log(&other);
            }
            solver.removed.push(lit, [&repair[..]], [&other[..]], |lit| solver.names.outer(lit));
        }
        solver.export_equivalences(&pairs);
        for &[lit, image] in &pairs {
            solver.retire(lit.var(), Place::Substituted(solver.names.outer(image)));
        }
        solver.discard_duplicates(first_new);
        solver.attach_all();
    }
}

impl Cdcl {
    /// Derives each clause of the `replaced` variables anew, with `image` of its literals.
    fn substitute(&mut self, replaced: &[Lit], image: impl Fn(Lit) -> Lit) {
        let (mut mapped, mut rewritten) = (Vec::new(), Vec::new());
        let mut rewrite = |solver: &mut Self, clause: Clause, meta: Meta| {
            mapped.clear();
            mapped.extend(clause.lits(&solver.arena).iter().map(|&lit| image(lit)));
            mapped.retain(|&lit| !solver.trail.values.is_false(lit));
            if normalize(&mapped, &mut rewritten) && !solver.trail.values.satisfies(&rewritten) {
                solver.derive_detached(&rewritten, meta);
            }
        };
        let (mut cursor, end) = (ClauseRef(0), self.arena.next_free());
        while let Some(clause) = self.arena.next_live(&mut cursor, end) {
            self.stats.ticks += 1;
            if self.arena.lits(clause).iter().any(|&lit| image(lit) != lit) {
                rewrite(self, Clause::Long(clause), self.arena.meta(clause));
                self.discard(clause);
            }
        }
        for lit in replaced.iter().flat_map(|&lit| [lit, !lit]) {
            let mut position = 0;
            while let Some(binary) = self.watches.binary(lit, position) {
                let other = binary.other();
                if image(other) == other || lit < other {
                    rewrite(self, Clause::Binary([lit, other]), binary.meta());
                }
                position += 1;
            }
        }
    }

    /// Merged gates leave each of their clauses twice. An irredundant copy is the one that stays.
    /// Only a clause with the lowest literal of one from `first_new` on can have such a twin.
    fn discard_duplicates(&mut self, first_new: ClauseRef) {
        let mut is_lowest = vec![false; 2 * self.variables()];
        for clause in self.arena.live_from(first_new) {
            is_lowest[self.arena.lits(clause)[0].index()] = true;
        }
        let may_have_twin =
            |&clause: &ClauseRef| self.arena.lits(clause).iter().any(|lit| is_lowest[lit.index()]);
        let key = |clause| {
            (fingerprint(self.arena.lits(clause)), self.arena.meta(clause).is_learned(), clause)
        };
        let mut clauses: Vec<_> = self.arena.live().filter(may_have_twin).map(key).collect();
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
    fn a_clause_that_shrinks_to_a_false_literal_and_another_gives_a_unit() {
        let mut solver = loaded(&[&[-1, 2], &[1, -2], &[1, 2, 3], &[-3]], "");
        solver.apply(Technique::Equivalence);
        assert!(solver.trail.is_fixed(satderby_core::Lit::from_dimacs(1)));
    }

    #[test]
    fn a_literal_equal_to_its_negation_refutes() {
        let mut solver = loaded(&[&[1, 2], &[-1, 2], &[1, -2], &[-1, -2]], "");
        solver.apply(Technique::Equivalence);
        assert!(solver.refuted);
    }
}
