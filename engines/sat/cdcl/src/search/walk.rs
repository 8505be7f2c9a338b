//! Rephasing from local search (Cai and Zhang, 2021), on the simplified clauses and the assumptions.

use satderby_core::{Model, Outcome};
use satderby_local_search::{Method, Tuning, Walk};

use crate::costs;
use crate::state::{Cdcl, Task};
use crate::technique::Technique;

/// When the last walk was, and how large.
#[derive(Default)]
pub(crate) struct Walks {
    /// In search ticks.
    last_start: u64,
    literals: Option<usize>,
}

pub(crate) struct Walker {
    walk: Walk,
    /// In the walk's own ticks.
    end: u64,
}

impl Cdcl {
    /// At level 0, with all propagated. A walk waits until its effort is as much as its setup.
    pub(crate) fn start_walk(&mut self) -> Task {
        let effort = (self.search_ticks() - self.walks.last_start) / self.config.walk_ratio;
        let literals = self.walks.literals.unwrap_or(self.input.literal_count());
        let setup = costs::WALK_LITERAL * literals as u64;
        if effort < self.config.paced(setup) || !self.has_room_for(Technique::Walk) {
            return Task::Search;
        }
        let before = self.stats.ticks;
        let mut clauses = self.formula();
        self.walks = Walks {
            last_start: before - self.other_ticks,
            literals: Some(clauses.literals().len()),
        };
        self.stats.ticks += costs::WALK_LITERAL * clauses.literals().len() as u64;
        self.other_ticks += self.stats.ticks - before;
        for &lit in self.trail.lits.iter().chain(&self.assumptions.lits) {
            clauses.push([lit]);
        }
        let Some(mut walk) = Walk::new(&clauses, self.walk_tuning(), self.rng.bits()) else {
            return Task::Search;
        };
        walk.restart(&Model::from_fn(self.variables(), |var| self.phases.saved(var)));
        Task::Walk(Box::new(Walker { end: walk.stats().ticks + effort, walk }))
    }

    /// A random formula suits probSAT, also when elimination has left clauses of other lengths.
    fn walk_tuning(&self) -> Tuning {
        let mut tuning = Tuning::default();
        let (mut is_uniform, len) = (true, self.input.literal_count() / self.input.len().max(1));
        self.input.visit_clauses(0..self.input.len(), |clause| is_uniform &= clause.len() == len);
        if is_uniform {
            tuning.method = Method::ProbSat;
        }
        tuning
    }

    /// Walks on until the walk's effort is spent or the solver's ticks reach `until`.
    pub(crate) fn walk(&mut self, mut walker: Box<Walker>, until: u64) -> Task {
        let Walker { walk, end } = &mut *walker;
        let before = walk.stats().ticks;
        let is_solved = walk.run(before.saturating_add(until - self.stats.ticks).min(*end));
        self.stats.ticks += walk.stats().ticks - before;
        if !is_solved && walk.stats().ticks < *end {
            return Task::Walk(walker);
        }
        let best = walk.best();
        if is_solved {
            return Task::Done(Outcome::Sat(
                self.extend_to_input(|var| best.is_true(var.lit(true))),
            ));
        }
        for lit in best.literals() {
            self.phases.save(lit);
        }
        Task::Search
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Context, Engine};

    use super::*;
    use crate::testing::{generated, started};

    #[test]
    fn the_walk_finds_a_model_that_the_search_alone_does_not() {
        let finds_model = |options| {
            let mut solver =
                started(generated("random:vars=3000,ratio=3.9", 1), options, Context::new(0));
            matches!(solver.run(60_000_000), Outcome::Sat(_))
        };
        assert!(finds_model("mode=stable,walk-ratio=1") && !finds_model("mode=stable,walk=off"));
    }
}
