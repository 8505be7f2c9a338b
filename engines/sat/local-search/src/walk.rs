//! A resumable walk under one flip rule.

use satderby_core::{Assignment, Cnf, Model, Rng, Stats, Var, choice, options, propagate_units};

use crate::paws::Paws;
use crate::probsat::ProbSat;
use crate::state::State;
use crate::walksat::WalkSat;

choice! {
    /// A rule for choosing the next flip.
    pub enum Method {
        /// probSAT if all clauses have one length, as in random instances; otherwise PAWS.
        Auto = "auto",
        /// Balint and Schöning's probSAT.
        ProbSat = "probsat",
        /// Selman, Kautz and Cohen's WalkSAT.
        WalkSat = "walksat",
        /// Thornton, Pham, Bain and Ferreira's pure additive weighting scheme.
        Paws = "paws",
    }
}

options! {
    /// The flip rule and its parameters.
    #[non_exhaustive]
    pub struct Tuning {
        /// the flip rule; auto takes probsat if all clauses have one length, else paws
        method: Method = auto,
        /// walksat: chance of a random flip
        noise: f64 = 0.567 in 0.0..=1.0,
        /// paws: weight increases per decrease; 0 varies it during the search
        decay: u32 = 0 in 0..=1000,
    }
}

enum Rule {
    ProbSat(ProbSat),
    WalkSat(WalkSat),
    Paws(Paws),
}

/// Local search on one formula.
pub struct Walk {
    state: State,
    /// What unit propagation fixed; these variables are never flipped.
    fixed: Assignment,
    rule: Rule,
    rng: Rng,
}

impl Walk {
    /// Starts from a random assignment. Returns `None` if unit propagation refutes `cnf`.
    pub fn new(cnf: &Cnf, tuning: Tuning, seed: u64) -> Option<Self> {
        let simplified = propagate_units(cnf)?;
        let cnf = simplified.clauses;
        let is_uniform = cnf.clauses().all(|clause| clause.len() == cnf.clause(0).len());
        let rule = match tuning.method {
            Method::WalkSat => Rule::WalkSat(WalkSat::new(tuning.noise)),
            Method::ProbSat => Rule::ProbSat(ProbSat::new(&cnf)),
            Method::Auto if is_uniform => Rule::ProbSat(ProbSat::new(&cnf)),
            Method::Auto | Method::Paws => Rule::Paws(Paws::new(tuning.decay)),
        };
        let mut rng = Rng::new(seed);
        let start = Model::from_fn(cnf.variables(), |_| rng.coin());
        let mut walk = Self { state: State::new(cnf), fixed: simplified.fixed, rule, rng };
        walk.restart(&start);
        Some(walk)
    }

    /// Jumps to `start`, forgetting the best assignment and all weights.
    pub fn restart(&mut self, start: &Model) {
        self.state.reset(|var: Var| {
            let lit = var.lit(true);
            if self.fixed.is_free(lit) { start.is_true(lit) } else { self.fixed.is_true(lit) }
        });
        if let Rule::Paws(paws) = &mut self.rule {
            paws.reset(&self.state);
        }
    }

    /// Flips until the ticks reach `until` or a model is found, which returns true.
    pub fn run(&mut self, until: u64) -> bool {
        let Self { state, rng, .. } = self;
        while state.stats.ticks < until && !state.false_clauses().is_empty() {
            match &mut self.rule {
                Rule::ProbSat(rule) => rule.step(state, rng),
                Rule::WalkSat(rule) => rule.step(state, rng),
                Rule::Paws(rule) => rule.step(state, rng),
            }
        }
        state.false_clauses().is_empty()
    }

    /// The assignment with the fewest false clauses since the last restart.
    pub fn best(&self) -> Model {
        self.state.best()
    }

    /// How many clauses [`Walk::best`] leaves false.
    pub fn fewest_false(&self) -> usize {
        self.state.fewest_false()
    }

    /// The work done; a flip counts as a decision.
    pub fn stats(&self) -> Stats {
        self.state.stats
    }
}
