//! The variable on which a helper splits its cube.
//!
//! The candidates are those that its learned clauses have most. Of them, it takes the one whose two
//! values imply most, by the product (Heule and van Maaren, 2009). A split pays only if most of the
//! search depends on the variable, so there is none where the clauses spread over the whole formula.

use satderby_core::{Lit, Var};

use crate::search::theory::NoTheory;
use crate::state::Cdcl;
use crate::store::names::Place;

/// In outer variables, as a round of simplification may come in between.
pub(super) struct Look {
    /// Last first, each right after its negation.
    candidates: Vec<Lit>,
    /// The last one, and how much it has implied.
    last: Option<(Lit, usize)>,
    best: Option<(usize, Lit)>,
}

impl Look {
    fn note(&mut self, lit: Lit, implied: usize) {
        if let Some((_, other)) = self.last.replace((lit, implied)).filter(|last| last.0 == !lit) {
            let easier = if implied > other { lit } else { !lit };
            self.best = self.best.max(Some((implied * other, easier)));
        }
    }
}

impl Cdcl {
    fn own_look(&mut self) -> Option<&mut Look> {
        self.splitting.as_mut()?.look.as_mut()
    }

    /// The free variables that occur most, with both signs, in short learned clauses.
    fn central_variables(&mut self) -> Vec<Var> {
        let (values, config) = (&self.trail.values, &self.config);
        let mut weights = vec![0f32; 2 * self.variables()];
        let (mut clauses, mut counts) = (0, vec![0u64; self.variables()]);
        self.stats.ticks += weights.len() as u64;
        for lits in self.arena.learned().map(|clause| self.arena.lits(clause)) {
            self.stats.ticks += 1 + lits.len() as u64;
            if !values.satisfies(lits) {
                clauses += 1;
                for lit in lits {
                    counts[lit.var().index()] += 1;
                    weights[lit.index()] += 1.0 / lits.len() as f32;
                }
            }
        }
        let is_central = |var: &Var| 100 * counts[var.index()] >= config.split_central * clauses;
        let is_free = |var: &Var| values.is_free(var.lit(true));
        let mut vars: Vec<Var> =
            Var::range(self.variables()).filter(is_central).filter(is_free).collect();
        let score = |var: &Var| {
            let [a, b] = [true, false].map(|value| weights[var.lit(value).index()]);
            (a * b, a + b)
        };
        vars.sort_by(|a, b| score(b).partial_cmp(&score(a)).expect("the weights are finite"));
        vars.truncate(config.split_candidates);
        vars
    }

    pub(super) fn start_look(&mut self) {
        self.restart_at(self.assumed_levels());
        let sides =
            self.central_variables().into_iter().flat_map(|var| [var.lit(true), var.lit(false)]);
        let candidates = sides.map(|lit| self.names.outer(lit)).collect();
        if let Some(own) = &mut self.splitting {
            own.look = Some(Look { candidates, last: None, best: None });
        }
    }

    #[inline]
    pub(crate) fn is_looking(&self) -> bool {
        self.splitting.as_ref().is_some_and(|own| own.look.is_some())
    }

    /// In place of a decision: tries one candidate, or splits if none is left.
    pub(crate) fn look(&mut self) {
        let level = self.assumed_levels();
        if self.trail.level() > level {
            return self.restart_at(level);
        }
        let Some(look) = self.own_look() else { return };
        let Some(outer) = look.candidates.pop() else {
            let best = look.best.map(|(_, lit)| lit);
            return self.split(best);
        };
        let Place::Inner(var) = self.names.place(outer.var()) else { return };
        let (lit, before) = (var.lit(outer.is_positive()), self.trail.lits.len());
        if !self.trail.values.is_free(lit) {
            return;
        }
        self.trail.decide(lit);
        if let Some(conflict) = self.propagate() {
            return self.learn_from(conflict, &mut NoTheory);
        }
        let implied = self.trail.lits.len() - before;
        self.trail.undo(level, |_| {});
        if let Some(look) = self.own_look() {
            look.note(outer, implied);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::arena::Meta;
    use crate::testing::{lits, loaded};

    #[test]
    fn only_a_variable_of_many_learned_clauses_is_a_candidate() {
        let mut solver = loaded(&[&[1, 2, 9]], "split-central=50");
        for clause in [[1, 2, 3], [-1, 4, 5], [1, -2, 6], [7, 8, 9]] {
            solver.attach(&lits(&clause), Meta::learned(2));
        }
        assert_eq!(solver.central_variables(), [0, 1].map(Var::new));
    }

    #[test]
    fn the_product_of_both_sides_decides_and_the_easier_side_is_kept() {
        let mut look = Look { candidates: Vec::new(), last: None, best: None };
        for (lit, implied) in [(1, 20), (-1, 1), (2, 90), (3, 4), (-3, 6)] {
            look.note(Lit::from_dimacs(lit), implied);
        }
        assert_eq!(look.best, Some((24, Lit::from_dimacs(-3))));
    }
}
