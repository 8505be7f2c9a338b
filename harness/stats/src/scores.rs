//! Penalised average runtime.

/// What the runs of one engine on one instance come to.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// The mean cost, with twice the limit for each unsolved run.
    pub par2: f64,
    /// The same with just the limit.
    pub capped: f64,
    pub runs: usize,
    pub solved_runs: usize,
}

impl Outcome {
    /// From the cost of each run, which is `None` if it is unsolved.
    pub fn of(costs: impl ExactSizeIterator<Item = Option<f64>> + Clone, limit: f64) -> Self {
        let [par2, capped] = [2.0 * limit, limit].map(|unsolved| {
            crate::mean(costs.clone().map(|cost| cost.unwrap_or(unsolved))).unwrap_or(unsolved)
        });
        Self { par2, capped, runs: costs.len(), solved_runs: costs.flatten().count() }
    }

    /// The mean cost, if every run solves the instance.
    pub fn cost(&self) -> Option<f64> {
        (self.solved_runs == self.runs).then_some(self.par2)
    }

    pub fn is_partly_solved(&self) -> bool {
        (1..self.runs).contains(&self.solved_runs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_unsolved_run_costs_twice_the_limit_and_the_instance() {
        let outcome = Outcome::of([Some(1.0), None].into_iter(), 10.0);
        assert_eq!((outcome.par2, outcome.capped, outcome.cost()), (10.5, 5.5, None));
        assert!(outcome.is_partly_solved());
    }
}
