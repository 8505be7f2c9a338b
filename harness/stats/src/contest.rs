//! Candidates that take the same trials, and of which each stops once it is surely worse than the leader.

use crate::{LEVEL, Sequence};

/// Before two costs are divided, this part of the pair's mean cost is added to each. A ratio of tiny costs
/// then counts little, as it does in their sum, while one of large costs counts almost in full.
const SHIFT: f64 = 0.2;
/// The test takes time for each trial, so it looks again only once there is one more for so many.
const LOOKS: usize = 50;

/// Why a candidate has stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loss {
    /// Its position.
    pub loser: usize,
    /// That of the leader at the time.
    pub leader: usize,
    /// How many trials both had.
    pub trials: usize,
    /// The sum of its costs on those, and of the leader's.
    pub totals: [f64; 2],
}

/// The costs so far. The leader has the least sum.
#[derive(Clone, Debug)]
pub struct Contest {
    /// By candidate, for those that go on.
    costs: Vec<Option<Vec<f64>>>,
    trials: usize,
    next_look: usize,
}

impl Contest {
    /// Before the first trial.
    pub fn new(candidates: usize) -> Self {
        Self { costs: vec![Some(Vec::new()); candidates], trials: 0, next_look: 0 }
    }

    /// The candidates that go on.
    pub fn left(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.costs.len()).filter(|&candidate| self.costs[candidate].is_some())
    }

    /// Adds a trial, with the `cost` of each candidate that is left. Returns those that stop now.
    pub fn add(&mut self, cost: impl Fn(usize) -> f64) -> Vec<Loss> {
        for (candidate, costs) in self.costs.iter_mut().enumerate() {
            if let Some(costs) = costs {
                costs.push(cost(candidate));
            }
        }
        self.trials += 1;
        if self.trials < self.next_look {
            return Vec::new();
        }
        self.next_look = self.trials + self.trials / LOOKS;
        let losses = self.losses();
        for loss in &losses {
            self.costs[loss.loser] = None;
        }
        losses
    }

    fn losses(&self) -> Vec<Loss> {
        let left =
            self.costs.iter().enumerate().filter_map(|(at, costs)| Some((at, costs.as_ref()?)));
        let left = Vec::from_iter(left.map(|(at, costs)| (at, costs, costs.iter().sum::<f64>())));
        let Some(&(leader, leading, least)) = left.iter().min_by(|a, b| a.2.total_cmp(&b.2)) else {
            return Vec::new();
        };
        let loss = |&(loser, costs, total): &(usize, &Vec<f64>, f64)| {
            let shift = SHIFT * total.midpoint(least) / self.trials as f64;
            let logs =
                costs.iter().zip(leading).map(|(own, its)| ((own + shift) / (its + shift)).ln());
            (total > least && Sequence::from_iter(logs).is_above(0.0, LEVEL)).then_some(Loss {
                loser,
                leader,
                trials: self.trials,
                totals: [total, least],
            })
        };
        left.iter().filter_map(loss).collect()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;

    /// The losses on 300 trials of any hardness, where a cost scatters fourfold about its candidate's speed.
    fn losses(speeds: &[f64], seed: u64) -> Vec<Loss> {
        let (mut rng, mut contest) = (Rng::new(seed), Contest::new(speeds.len()));
        let trial = |_| {
            let hardness = 100f64.powf(rng.fraction());
            let costs = speeds.iter().map(|speed| hardness * speed * 4f64.powf(rng.fraction()));
            let costs = Vec::from_iter(costs);
            contest.add(|candidate| costs[candidate])
        };
        (0..300).flat_map(trial).collect()
    }

    #[test]
    fn a_slow_candidate_stops_soon_and_an_equal_one_seldom() {
        let all = Vec::from_iter((0..60).map(|seed| losses(&[1.0, 3.0, 1.0], seed)));
        assert!(all.iter().all(|it| it.iter().any(|loss| loss.loser == 1 && loss.trials < 40)));
        assert!(all.iter().filter(|losses| losses.len() > 1).count() <= 4);
    }

    #[test]
    fn equal_costs_stop_nobody_and_the_leader_never_stops() {
        let mut contest = Contest::new(3);
        let losses = Vec::from_iter((0..99).flat_map(|_| contest.add(|at| [0.0, 0.0, 2.0][at])));
        assert_eq!(Vec::from_iter(contest.left()), [0, 1]);
        assert_eq!(losses[0].totals, [2.0 * losses[0].trials as f64, 0.0]);
    }
}
