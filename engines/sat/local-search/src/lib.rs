//! Stochastic local search: flip variables of a total assignment until no clause is false.
//!
//! It finds models and never refutes. [`Walk`] is public so that other engines can borrow it.

mod paws;
mod probsat;
mod state;
mod walk;
mod walksat;

use satderby_core::{
    Built, Context, Counter, Engine, EngineInfo, Options, Outcome, Problem, Stats, Surrender,
};

pub use walk::{Method, Tuning, Walk};

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "local-search",
    "probSAT, WalkSAT or clause weighting; finds models but never refutes",
    Tuning::OPTIONS,
    build,
)
.incomplete();

/// `None` if unit propagation refutes the instance.
struct LocalSearch(Option<Walk>);

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    Ok(Box::new(LocalSearch(Walk::new(problem.cnf()?, Tuning::new(options), context.seed))))
}

impl Engine for LocalSearch {
    fn run(&mut self, until: u64) -> Outcome {
        let Some(walk) = &mut self.0 else {
            return Outcome::GaveUp(Surrender::Incomplete("local search cannot refute"));
        };
        if walk.run(until) { Outcome::Sat(walk.best()) } else { Outcome::Paused }
    }

    fn stats(&self) -> Stats {
        self.0.as_ref().map(Walk::stats).unwrap_or_default()
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("flips", self.stats().decisions)]
    }

    fn progress(&self) -> Option<f64> {
        self.0.as_ref().map(|walk| 1.0 / (1 + walk.fewest_false()) as f64)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, expand_spec};
    use satderby_instances::Recipe;

    use super::*;

    fn run(cnf: &Cnf, spec: &str) -> (Outcome, Stats) {
        let options = expand_spec(spec, ENGINE.options).unwrap().remove(0).options;
        let mut engine = (ENGINE.build)(&cnf.clone().into(), &options, Context::new(0)).unwrap();
        (engine.run(50_000_000), engine.stats())
    }

    fn generated(recipe: &str) -> Cnf {
        Recipe::parse(recipe).unwrap()[0].make(1).0
    }

    #[test]
    fn each_rule_walks_to_a_model() {
        let cnf = generated("random:vars=500,ratio=3.8");
        for method in ["probsat", "walksat", "paws"] {
            let (Outcome::Sat(model), _) = run(&cnf, &format!("local-search:method={method}"))
            else {
                panic!("{method} finds no model")
            };
            assert!(cnf.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit))));
        }
    }

    #[test]
    fn it_never_claims_a_refutation() {
        assert!(matches!(
            run(&Cnf::from_dimacs([[1], [-1]]), "local-search").0,
            Outcome::GaveUp(_)
        ));
    }
}
