//! The `smt` engine in a race.

use std::sync::Arc;

use satderby_core::smt::Query;
use satderby_core::{
    Built, Context, Counter, Engine, EngineInfo, Logic, Options, Outcome, Problem, Stats,
};

use crate::config::Config;
use crate::search::Search;
use crate::solver::{Question, Solver};

/// The registry entry of CDCL with theories.
pub const LAZY: EngineInfo = EngineInfo::new(
    "smt",
    "CDCL with congruence closure, simplex and difference logic, for QF_UF, QF_LRA, QF_RDL and QF_UFLRA",
    Config::OPTIONS,
    build,
)
.taking(&[Logic::Smt]);

/// A search on the query's own terms. Preprocessing and symmetry breaking have no place in a
/// refutation, so it does without them.
struct Certifying {
    query: Arc<Query>,
    search: Search,
    stats: Stats,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let query = Arc::clone(problem.query()?);
    if context.certifies {
        let (mut search, mut stats) =
            (Search::new(Config::new(options), &context), Stats::default());
        search.encoder.assert(&query.terms, &query.assertions);
        search.prepare(&query.terms, &[], &mut stats);
        return Ok(Box::new(Certifying { query, search, stats }));
    }
    let mut solver = Solver::new(options, context);
    solver.take_on(
        &query.terms,
        Question { lasting: &query.assertions, ..Question::default() },
        true,
    );
    Ok(Box::new(solver))
}

impl Engine for Certifying {
    fn run(&mut self, until: u64) -> Outcome {
        self.search.run(&self.query.terms, until, &mut self.stats)
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        self.search.counters()
    }
}
