//! An engine of one's own that joins the portfolio: it guesses at random.
//!
//! `cargo run --example own_engine`
//!
//! With `satderby::main(registry)` as its last line, this program would be the whole command line,
//! and could benchmark and fuzz the engine too.

use std::sync::Arc;

use satderby_core::{Cnf, Engine, EngineInfo, Model, Outcome, Problem, Rng, Stats};
use satderby_portfolio::{Registry, Settings, race};

const GUESS: EngineInfo =
    EngineInfo::new("guess", "Tries random assignments", &[], |problem, _, context| {
        let cnf = Arc::clone(problem.cnf()?);
        Ok(Box::new(Guess { cnf, rng: Rng::new(context.seed), stats: Stats::default() }))
    })
    .incomplete()
    .joining(weight);

/// Guessing suits an instance where a guess leaves few clauses false. CDCL's weight is 1.
fn weight(problem: &Problem) -> Option<f64> {
    let false_clauses: f64 =
        problem.cnf().ok()?.clauses().map(|clause| 0.5f64.powi(clause.len() as i32)).sum();
    (false_clauses < 3.0).then_some(2.0)
}

struct Guess {
    cnf: Arc<Cnf>,
    rng: Rng,
    stats: Stats,
}

impl Engine for Guess {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.stats.ticks += (1 + self.cnf.variables() + self.cnf.len()) as u64;
            let model = Model::from_fn(self.cnf.variables(), |_| self.rng.coin());
            if self.cnf.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit))) {
                return Outcome::Sat(model);
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }
}

fn main() -> Result<(), String> {
    let registry = Registry::standard().with(GUESS);
    let long_clauses = (0..3000)
        .map(|first| (1..=16).map(|step| 1 + (first + 7 * step) % 500).collect::<Vec<i32>>());
    let problem = Cnf::from_dimacs(long_clauses).into();

    let result = race(&problem, &registry.parse("portfolio")?, &Settings::default());
    for finish in &result.finishes {
        println!("{}: {} after {} ticks", finish.engine, finish.status.word(), finish.stats.ticks);
    }
    assert_eq!(result.winner().map(|winner| &result.finishes[winner].engine[..]), Some("guess"));
    Ok(())
}
