//! Counting by listing: find a model, add a clause against its projection, and go on.
//!
//! The time follows the number of models and not the size of the instance, so this complements a
//! decision diagram.

use std::sync::Arc;

use satderby_cdcl::{Limits, Solver, Stopped};
use satderby_core::{
    Answer, Built, Context, Count, Counter, Declined, Engine, EngineInfo, Logic, Model, Models,
    Options, Outcome, Problem, Stats, Surrender, Var,
};

/// The solver holds each blocking clause twice, at four bytes a literal.
const BYTES_PER_LITERAL: usize = 8;
/// The headers and watches of a clause, and a model's own fields.
const BYTES_PER_MODEL: usize = 80;

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "all-sat",
    "Counts the models of a CNF by listing them with CDCL; declines anything but counting",
    &[],
    build,
)
// Naming formulas keeps their encoding away, whose models would have more variables.
.taking(&[Logic::Cnf, Logic::Formula])
.projecting();

struct AllSat {
    solver: Solver,
    /// The counted variables that some clause has, and those that none has.
    used: Vec<Var>,
    unused: Vec<Var>,
    models: Vec<Model>,
    max_models: usize,
    /// Building and checking a model is work that the solver does not count.
    ticks_per_model: u64,
    own_ticks: u64,
}

fn build(problem: &Problem, _: &Options, context: Context) -> Built {
    if !context.counts {
        return Err(Declined::new("only counts"));
    }
    let cnf = problem.cnf()?;
    let mut is_used = vec![false; cnf.variables()];
    for lit in cnf.literals() {
        is_used[lit.var().index()] = true;
    }
    let counted =
        context.projection.unwrap_or_else(|| Var::range(cnf.variables()).collect::<Arc<[Var]>>());
    let (used, unused): (Vec<Var>, Vec<Var>) = counted.iter().partition(|var| is_used[var.index()]);
    let mut solver = Solver::builder().seed(context.seed).build();
    solver.add_cnf(cnf).map_err(|error| Declined::new(error.to_string()))?;
    let model_bytes = BYTES_PER_MODEL + BYTES_PER_LITERAL * used.len() + cnf.variables() / 8;
    Ok(Box::new(AllSat {
        solver,
        used,
        unused,
        models: Vec::new(),
        max_models: context.memory / model_bytes,
        ticks_per_model: (1 + cnf.variables() + cnf.len()) as u64,
        own_ticks: 0,
    }))
}

impl AllSat {
    fn counted(&mut self) -> Outcome {
        let (models, unused) = (std::mem::take(&mut self.models), self.unused.clone());
        let count = Count::from(models.len()) << unused.len();
        Outcome::counted(Models::new(count, move |visit| {
            models.iter().try_for_each(|model| visit(model, &unused))
        }))
    }
}

impl Engine for AllSat {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats().ticks < until {
            self.solver.set_limits(Limits::default().with_ticks(until - self.stats().ticks));
            let model = match self.solver.solve() {
                Ok(Answer::Sat) => self.solver.model().expect("it is satisfiable").clone(),
                Ok(Answer::Unsat) => return self.counted(),
                Err(Stopped::Limit) => return Outcome::Paused,
                Err(_) => return Outcome::GaveUp(Surrender::Memory),
            };
            let differs =
                self.used.iter().map(|var| var.lit(!model.is_true(var.lit(true))).to_dimacs());
            if self.models.len() == self.max_models || self.solver.add_clause(differs).is_err() {
                return Outcome::GaveUp(Surrender::Memory);
            }
            self.models.push(model);
            self.own_ticks += self.ticks_per_model;
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        let mut stats = self.solver.stats();
        stats.ticks += self.own_ticks;
        stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("models", self.models.len() as u64)]
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, Exhibit};

    use super::*;

    fn count(projection: Option<&[usize]>, memory: usize) -> Option<Count> {
        let mut cnf = Cnf::from_dimacs([&[1, 2][..], &[-1, 3, 4]]);
        cnf.declare(5);
        let mut context = Context::new(0);
        context.counts = true;
        context.memory = memory;
        context.projection =
            projection.map(|indices| indices.iter().copied().map(Var::new).collect());
        match ENGINE.start(&cnf.into(), context).unwrap().run(u64::MAX) {
            Outcome::Shown(_, Exhibit::Models(models)) => Some(models.count().clone()),
            _ => None,
        }
    }

    #[test]
    fn models_count_apart_only_in_the_projection() {
        for (projection, models) in
            [(None, 20u8), (Some(&[0, 1][..]), 3), (Some(&[0, 1, 4]), 6), (Some(&[]), 1)]
        {
            assert_eq!(count(projection, 1 << 20), Some(models.into()));
        }
        assert_eq!(count(None, 500), None);
    }
}
