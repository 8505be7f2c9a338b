//! Branching heuristics. Each chooses among the literals of the unsatisfied clauses.

use satderby_core::{Lit, Rng, Var, choice};

use crate::residual::Residual;

choice! {
    pub(crate) enum Branch {
        /// The lowest variable, true first.
        First = "first",
        Random = "random",
        /// Dynamic largest individual sum: the literal in the most clauses.
        Dlis = "dlis",
        /// Maximum occurrences in the clauses of minimum size, favouring balanced variables.
        Moms = "moms",
        /// Two-sided Jeroslow–Wang: a clause of length k weighs 2⁻ᵏ.
        JeroslowWang = "jw",
    }
}

pub(crate) struct Brancher {
    rule: Branch,
    /// Scratch space, by literal.
    scores: Vec<f64>,
    rng: Rng,
}

impl Brancher {
    pub(crate) fn new(rule: Branch, variables: usize, seed: u64) -> Self {
        Self { rule, scores: vec![0.0; 2 * variables], rng: Rng::new(seed) }
    }

    /// `residual` must have an unsatisfied clause and no conflict.
    pub(crate) fn pick(&mut self, residual: &Residual, ticks: &mut u64) -> Lit {
        let variables = residual.values().variables();
        *ticks += variables as u64 / 2;
        let mut open = Var::range(variables).filter(|var| {
            residual.frequency(var.lit(true)) + residual.frequency(var.lit(false)) > 0
        });
        let choice = match self.rule {
            Branch::First => open.next().map(|var| var.lit(true)),
            Branch::Random => {
                let position = self.rng.below(open.clone().count());
                open.nth(position).map(|var| var.lit(self.rng.coin()))
            }
            Branch::Dlis => Lit::range(variables).rev().max_by_key(|&lit| residual.frequency(lit)),
            Branch::Moms => {
                let shortest = residual.open_clauses().map(|(_, len)| len).min();
                self.score(residual, ticks, |len| f64::from(Some(len) == shortest));
                self.best(open, |a, b| 1024.0 * a * b + a + b)
            }
            Branch::JeroslowWang => {
                self.score(residual, ticks, |len| 1.0 / (1u64 << len.min(63)) as f64);
                self.best(open, |a, b| a + b)
            }
        };
        choice.expect("an unsatisfied clause has an unassigned literal")
    }

    fn score(&mut self, residual: &Residual, ticks: &mut u64, weight: impl Fn(u32) -> f64) {
        *ticks += residual.clause_count() as u64 / 2;
        self.scores.fill(0.0);
        for (clause, len) in residual.open_clauses() {
            *ticks += clause.len() as u64 / 2;
            let weight = weight(len);
            for lit in clause.iter() {
                self.scores[lit.index()] += weight;
            }
        }
    }

    /// The higher-scoring literal of the first variable whose two scores `combine` best.
    fn best(
        &self,
        candidates: impl DoubleEndedIterator<Item = Var>,
        combine: impl Fn(f64, f64) -> f64,
    ) -> Option<Lit> {
        let score = |var: Var, value: bool| self.scores[var.lit(value).index()];
        let ranked =
            candidates.rev().map(|var| (combine(score(var, true), score(var, false)), var));
        let (_, var) = ranked.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(var.lit(score(var, true) >= score(var, false)))
    }
}
