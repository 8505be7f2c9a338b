//! The complete SAT engines, as the choice of an engine that reduces its problem to clauses.

use satderby_core::{
    Choice, Cnf, Context, Engine, OptionInfo, Outcome, Stats, Surrender, choice, run_nested,
};

choice! {
    /// A complete engine for CNF.
    #[non_exhaustive]
    #[expect(missing_docs, reason = "the names are the engines'")]
    pub enum Backend {
        Cdcl = "cdcl",
        Lookahead = "lookahead",
        Dpll = "dpll",
        Dp = "dp",
        Resolution = "resolution",
        Tableau = "tableau",
        TruthTable = "truth-table",
        Bdd = "bdd",
    }
}

/// The option by which an engine lets the user choose.
pub const OPTION: OptionInfo =
    OptionInfo::new("sat", Backend::DOMAIN, "cdcl", "the SAT engine that decides the clauses");

/// A SAT engine at work for another engine.
pub struct Running(Option<Box<dyn Engine>>);

impl Backend {
    /// Starts on `cnf`, with the seed and memory budget of `context`.
    pub fn start(self, cnf: Cnf, context: &Context) -> Running {
        let info = match self {
            Self::Cdcl => satderby_cdcl::ENGINE,
            Self::Lookahead => satderby_lookahead::ENGINE,
            Self::Dpll => satderby_dpll::ENGINE,
            Self::Dp => satderby_resolution::DAVIS_PUTNAM,
            Self::Resolution => satderby_resolution::SATURATION,
            Self::Tableau => satderby_tableau::ENGINE,
            Self::TruthTable => satderby_truth_table::ENGINE,
            Self::Bdd => satderby_bdd::ENGINE,
        };
        let mut inner = Context::new(context.seed);
        inner.memory = context.memory;
        Running(info.start(&cnf.into(), inner).ok())
    }
}

impl Running {
    /// Runs until the outer engine's ticks reach `until`, and books the work in `stats`.
    pub fn run(&mut self, until: u64, stats: &mut Stats) -> Outcome {
        match &mut self.0 {
            Some(engine) => run_nested(&mut **engine, until, stats),
            None => Outcome::GaveUp(Surrender::Incomplete("the SAT engine declines the clauses")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_choice_decides_and_books_its_work() {
        let clauses = [[1, 2], [-1, 2], [1, -2], [-1, -2]];
        for &backend in Backend::VARIANTS {
            let mut stats = Stats::default();
            let mut solve = |clauses| {
                backend.start(Cnf::from_dimacs(clauses), &Context::new(0)).run(u64::MAX, &mut stats)
            };
            assert!(matches!(solve(&clauses[..3]), Outcome::Sat(_)), "{backend:?}");
            assert_eq!(solve(&clauses[..]), Outcome::Unsat, "{backend:?}");
            assert!(stats.ticks > 0);
        }
    }
}
