//! The clause form, with what all strategies need to know of it.

use std::sync::Arc;

use satderby_core::fol::{EQUALITY, Literal, Symbol, Term, Theory};

use super::relevance::{Relevance, impure};
use crate::Clausal;

pub(super) struct Premises {
    pub(super) clausal: Arc<Clausal>,
    /// The places of the clauses that a refutation can use.
    pub(super) useful: Vec<usize>,
    /// By clause. If nothing is to be proved, the negative clauses count as the goal.
    is_goal: Vec<bool>,
    /// By symbol: its occurrences, and whether the goal has it.
    pub(super) occurrences: Vec<u32>,
    pub(super) is_goal_symbol: Vec<bool>,
    /// `None` if nothing is to be proved.
    pub(super) relevance: Option<Relevance>,
    pub(super) is_question: bool,
    /// The bytes that all strategies together may fill.
    pub(super) memory: usize,
    /// Whether an equation is affirmed anywhere.
    pub(super) has_equality: bool,
}

pub(super) fn for_each_symbol(term: &Term, visit: &mut impl FnMut(Symbol)) {
    term.symbol().into_iter().for_each(&mut *visit);
    term.arguments().iter().for_each(|argument| for_each_symbol(argument, visit));
}

impl Premises {
    pub(super) fn new(theory: &Theory, clausal: Arc<Clausal>, memory: usize) -> Self {
        let Clausal { signature, clauses, origins } = &*clausal;
        let useful = impure(&clausal);
        let is_stated_goal =
            |origin: &Option<usize>| origin.is_some_and(|at| at >= theory.axioms.len());
        let mut is_goal: Vec<bool> = origins.iter().map(is_stated_goal).collect();
        let has_goal = useful.iter().any(|&place| is_goal[place]);
        if !has_goal {
            is_goal =
                clauses.iter().map(|clause| clause.iter().all(|it| !it.is_positive)).collect();
        }
        let mut occurrences = vec![0; signature.symbols().end as usize];
        let mut is_goal_symbol = vec![false; occurrences.len()];
        for &place in &useful {
            for literal in &clauses[place] {
                for_each_symbol(&literal.atom, &mut |symbol| {
                    occurrences[symbol as usize] += 1;
                    is_goal_symbol[symbol as usize] |= is_goal[place];
                });
            }
        }
        is_goal_symbol[EQUALITY as usize] = true;
        let is_equation = |literal: &Literal| literal.is_positive && literal.sides().is_some();
        Self {
            has_equality: useful.iter().any(|&place| clauses[place].iter().any(is_equation)),
            relevance: has_goal.then(|| Relevance::new(theory, &clausal)),
            is_question: theory.is_question,
            memory,
            useful,
            is_goal,
            occurrences,
            is_goal_symbol,
            clausal,
        }
    }

    /// By clause: how far it is from the goal, which has 0.
    pub(super) fn distances(&self, tolerance: f64) -> Vec<u32> {
        let of_formulas = self.relevance.as_ref().map(|relevance| relevance.distances(tolerance));
        let distance = |(origin, &is_goal): (&Option<usize>, &bool)| match (&of_formulas, origin) {
            (Some(distances), Some(formula)) => distances[*formula],
            _ => u32::from(!is_goal),
        };
        self.clausal.origins.iter().zip(&self.is_goal).map(distance).collect()
    }

    pub(super) fn clauses(&self) -> impl Iterator<Item = &[Literal]> {
        self.useful.iter().map(|&place| &self.clausal.clauses[place][..])
    }
}
