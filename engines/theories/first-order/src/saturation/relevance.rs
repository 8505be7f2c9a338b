//! Which clauses matter to the goal.

use std::collections::VecDeque;

use satderby_core::fol::{EQUALITY, Literal, Symbol, Theory};

use super::premises::for_each_symbol;
use crate::Clausal;

/// The places of the clauses that are left when each with a pure literal has gone: one whose
/// predicate no clause has with the opposite sign. They have a model just if all clauses do.
pub(super) fn impure(Clausal { signature, clauses, .. }: &Clausal) -> Vec<usize> {
    let key = |literal: &Literal| {
        2 * literal.atom.symbol().unwrap_or(EQUALITY) as usize + usize::from(literal.is_positive)
    };
    let mut holders = vec![Vec::new(); 2 * signature.symbols().end as usize];
    for (place, clause) in clauses.iter().enumerate() {
        clause.iter().for_each(|literal| holders[key(literal)].push(place));
    }
    let mut counts: Vec<usize> = holders.iter().map(Vec::len).collect();
    let mut absent: Vec<usize> = (0..counts.len()).filter(|&key| counts[key] == 0).collect();
    let mut is_kept = vec![true; clauses.len()];
    while let Some(missing) = absent.pop() {
        for &place in holders[missing ^ 1].iter().filter(|_| missing / 2 != EQUALITY as usize) {
            if std::mem::take(&mut is_kept[place]) {
                for key in clauses[place].iter().map(key) {
                    counts[key] -= 1;
                    absent.extend((counts[key] == 0).then_some(key));
                }
            }
        }
    }
    (0..clauses.len()).filter(|&place| is_kept[place]).collect()
}

/// The formulas and their symbols, for SInE (Hoder and Voronkov, 2011).
pub(super) struct Relevance {
    /// By formula: the problem's own symbols in it, and in how many formulas the rarest is.
    formulas: Vec<(Vec<Symbol>, usize)>,
    /// By symbol: the formulas that have it.
    holders: Vec<Vec<usize>>,
    /// The formulas after these are the goal.
    axioms: usize,
}

impl Relevance {
    pub(super) fn new(theory: &Theory, clausal: &Clausal) -> Self {
        let own = theory.signature.symbols();
        let mut symbols = vec![Vec::new(); theory.formula_count()];
        for (clause, origin) in clausal.clauses.iter().zip(&clausal.origins) {
            let Some(symbols) = origin.map(|origin| &mut symbols[origin]) else { continue };
            for literal in clause {
                for_each_symbol(&literal.atom, &mut |it| {
                    symbols.extend(own.contains(&it).then_some(it))
                });
            }
        }
        let mut holders = vec![Vec::new(); own.end as usize];
        for (formula, symbols) in symbols.iter_mut().enumerate() {
            symbols.sort_unstable();
            symbols.dedup();
            symbols.iter().for_each(|&symbol| holders[symbol as usize].push(formula));
        }
        let with_rarest = |symbols: Vec<Symbol>| {
            let rarest = symbols.iter().map(|&symbol| holders[symbol as usize].len()).min();
            (symbols, rarest.unwrap_or(0))
        };
        let formulas = symbols.into_iter().map(with_rarest).collect();
        Self { formulas, holders, axioms: theory.axioms.len() }
    }

    pub(super) fn formula_count(&self) -> usize {
        self.formulas.len()
    }

    /// By formula: in how many steps the goal leads to it, or `u32::MAX`. A symbol leads to the
    /// formulas in which no other is rarer by more than `tolerance`.
    pub(super) fn distances(&self, tolerance: f64) -> Vec<u32> {
        let mut distances = vec![u32::MAX; self.formulas.len()];
        distances[self.axioms..].fill(0);
        let mut open: VecDeque<usize> = (self.axioms..self.formulas.len()).collect();
        let mut is_reached = vec![false; self.holders.len()];
        while let Some(from) = open.pop_front() {
            for &symbol in &self.formulas[from].0 {
                if std::mem::replace(&mut is_reached[symbol as usize], true) {
                    continue;
                }
                let holders = &self.holders[symbol as usize];
                for &formula in holders {
                    let limit = tolerance * self.formulas[formula].1 as f64;
                    if holders.len() as f64 <= limit && distances[formula] == u32::MAX {
                        distances[formula] = distances[from] + 1;
                        open.push_back(formula);
                    }
                }
            }
        }
        // What speaks of equality alone bears on everything.
        let plain = distances.iter_mut().zip(&self.formulas).filter(|(_, it)| it.0.is_empty());
        plain.for_each(|(distance, _)| *distance = (*distance).min(1));
        distances
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clausify;
    use crate::testing::theory;

    #[test]
    fn removing_a_pure_clause_can_make_another_pure() {
        let text = "cnf(a, axiom, p | q). cnf(b, axiom, ~q | r). cnf(c, axiom, ~r | a = b). \
                    cnf(d, axiom, a = c).";
        assert_eq!(impure(&clausify(&theory(text))), [3]);
    }

    #[test]
    fn rare_symbols_lead_from_the_goal_to_axioms() {
        let theory = theory(
            "fof(a, axiom, p => q). fof(b, axiom, q => r). fof(c, axiom, p & s). \
             fof(d, axiom, p | t). fof(g, conjecture, r).",
        );
        let relevance = Relevance::new(&theory, &clausify(&theory));
        assert_eq!(relevance.distances(1.0), [2, 1, u32::MAX, u32::MAX, 0]);
        assert_eq!(relevance.distances(3.0), [2, 1, 3, 3, 0]);
    }
}
