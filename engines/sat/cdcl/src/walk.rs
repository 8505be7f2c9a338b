//! Rephasing from local search (Cai and Zhang, 2021).
//!
//! The walk is on the input as read and the assumptions, so that it is built once and a model it
//! finds is the answer.

use std::borrow::Cow;

use satderby_core::Outcome;
use satderby_local_search::{Tuning, Walk};

use crate::state::{Cdcl, Task};

/// A walk starts only with this many ticks for each literal, as setting it up costs about as much.
const MIN_EFFORT_PER_LITERAL: u64 = 4;

#[derive(Default)]
pub(crate) struct Walker {
    walk: Option<Walk>,
    /// The search ticks at the last walk.
    last_start: u64,
}

impl Walker {
    /// For when the clauses or the assumptions have changed.
    pub(crate) fn forget(&mut self) {
        self.walk = None;
    }
}

impl Cdcl {
    pub(crate) fn start_walk(&mut self) -> Task {
        let effort = (self.search_ticks() - self.walker.last_start) / self.config.walk_ratio;
        if effort < self.config.paced(MIN_EFFORT_PER_LITERAL * self.input.literals().len() as u64) {
            return Task::Search;
        }
        self.walker.last_start = self.search_ticks();
        let start = self.extend_to_input(|var| {
            let (values, lit) = (&self.trail.values, var.lit(true));
            if values.is_free(lit) { self.phases.saved(var) } else { values.is_true(lit) }
        });
        if self.walker.walk.is_none() {
            let mut clauses = Cow::Borrowed(&*self.input);
            for &lit in &self.assumptions.lits {
                clauses.to_mut().push([lit]);
            }
            self.walker.walk = Walk::new(&clauses, Tuning::default(), self.rng.bits());
        }
        let Some(walk) = &mut self.walker.walk else { return Task::Search };
        walk.restart(&start);
        Task::Walk(walk.stats().ticks + effort)
    }

    /// Walks on until the walk's ticks reach `end` or the solver's reach `until`.
    pub(crate) fn walk(&mut self, end: u64, until: u64) -> Task {
        let walk = self.walker.walk.as_mut().expect("the walk was started");
        let before = walk.stats().ticks;
        let is_solved = walk.run(end.min(before.saturating_add(until - self.stats.ticks)));
        self.stats.ticks += walk.stats().ticks - before;
        if is_solved {
            Task::Done(Outcome::Sat(walk.best()))
        } else if walk.stats().ticks < end {
            Task::Walk(end)
        } else {
            for lit in walk.best().literals() {
                self.phases.save(lit);
            }
            Task::Search
        }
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
