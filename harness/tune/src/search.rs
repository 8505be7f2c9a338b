//! Iterated F-race (Birattari, Stützle, Paquete and Varrentrapp, 2002; López-Ibáñez and others, 2016).
//!
//! The best so far races against its neighbours, a block at a time, and those that are shown to be worse
//! drop out. Nothing here looks at a clock, so the same costs lead the same way again.

use std::collections::HashSet;

use anyhow::Result;
use satderby_core::Rng;
use satderby_report::statistics::{Friedman, LEVEL, SignedRank};

use crate::space::{Point, Space};

/// The candidates of a race, and those of them that go on to the next.
const CANDIDATES: usize = 14;
const ELITES: usize = 3;
/// The blocks before anyone drops out; irace's value.
const FIRST_TEST: usize = 5;
/// A challenger that is clearly ahead wins after so many blocks.
const EARLY_WIN: usize = 10;
/// The blocks of the first race. Later ones have more, as their differences are smaller.
const FIRST_LENGTH: usize = 24;
const LENGTH_STEP: usize = 3;
const MAX_LENGTH: usize = 120;
/// After so many draws, the neighbours that are left are taken to be none.
const MAX_DRAWS: usize = 2000;

/// Where candidates are run. A *block* is an instance with a seed.
pub(crate) trait Track {
    fn blocks(&self) -> usize;

    /// Each spec's positive cost on a block, infinite if unsolved. `None` once the budget is spent.
    fn costs(&mut self, block: usize, specs: &[&str]) -> Result<Option<Vec<f64>>>;

    /// Hears of each new best.
    fn announce(&mut self, best: &str);
}

struct Candidate {
    point: Point,
    spec: String,
    costs: Vec<f64>,
}

impl Candidate {
    /// The logarithm of its cost over `other`'s, by block. To be unsolved alone is to take twice the most.
    fn logs_over(&self, other: &Self) -> Vec<f64> {
        let finite = self.costs.iter().chain(&other.costs).copied().filter(|cost| cost.is_finite());
        let cap = 2.0 * finite.fold(f64::MIN_POSITIVE, f64::max);
        self.costs
            .iter()
            .zip(&other.costs)
            .map(|(ours, theirs)| ours.min(cap).ln() - theirs.min(cap).ln())
            .collect()
    }

    fn surely_beats(&self, other: &Self) -> bool {
        let logs = self.logs_over(other);
        let test = SignedRank::of(&logs);
        test.p < LEVEL && test.lean < 0.0 && logs.iter().sum::<f64>() < 0.0
    }
}

/// Drops the challengers that are beaten, or that cost just what the incumbent does. Returns whether
/// the incumbent, which is first and stays, is beaten.
fn thin(candidates: &mut Vec<Candidate>) -> bool {
    let block = |block: usize| candidates.iter().map(|candidate| candidate.costs[block]).collect();
    let test = Friedman::of(&(0..candidates[0].costs.len()).map(block).collect::<Vec<_>>());
    let (incumbent, mut position) = (candidates[0].costs.clone(), 0..);
    candidates.retain(|candidate| {
        position.next().is_some_and(|position| {
            position == 0 || (!test.is_beaten(position) && candidate.costs != incumbent)
        })
    });
    test.is_beaten(0)
}

/// Leaves the survivors, the best first. The incumbent stays the best unless it is surely beaten.
/// Returns false if the budget ended the race.
fn race(candidates: &mut Vec<Candidate>, length: usize, track: &mut impl Track) -> Result<bool> {
    let mut has_budget = true;
    for block in 0..length.min(track.blocks()) {
        let specs: Vec<&str> = candidates.iter().map(|candidate| &*candidate.spec).collect();
        let Some(costs) = track.costs(block, &specs)? else {
            has_budget = false;
            break;
        };
        for (candidate, cost) in candidates.iter_mut().zip(costs) {
            candidate.costs.push(cost);
        }
        let is_beaten = block + 1 >= FIRST_TEST && thin(candidates);
        let is_won = is_beaten
            && block + 1 >= EARLY_WIN
            && candidates[1..].iter().all(|other| other.surely_beats(&candidates[0]));
        if is_won || candidates.len() == 1 {
            break;
        }
    }
    let (incumbent, challengers) = candidates.split_first_mut().expect("the incumbent stays");
    let excess = |candidate: &Candidate| candidate.logs_over(incumbent).iter().sum::<f64>();
    challengers.sort_by(|a, b| excess(a).total_cmp(&excess(b)));
    if let Some(winner) =
        challengers.iter().position(|challenger| challenger.surely_beats(incumbent))
    {
        candidates.swap(0, 1 + winner);
        track.announce(&candidates[0].spec);
    }
    Ok(has_budget)
}

/// The spec of the best configuration that is found.
pub(crate) fn search(space: &Space, seed: u64, track: &mut impl Track) -> Result<String> {
    let mut rng = Rng::new(seed);
    let mut elites = vec![space.start.clone()];
    let mut seen: HashSet<Point> = elites.iter().cloned().collect();
    for length in (FIRST_LENGTH..).step_by(LENGTH_STEP) {
        // The best is the parent twice as often as another.
        let draw =
            |_| space.neighbour(&elites[rng.below(elites.len() + 1) % elites.len()], &mut rng);
        let new = (0..MAX_DRAWS).map(draw).filter(|point| seen.insert(point.clone()));
        let points: Vec<Point> = elites.iter().cloned().chain(new).take(CANDIDATES).collect();
        if points.len() == elites.len() {
            break;
        }
        let candidate = |point| Candidate { spec: space.spec(&point), point, costs: Vec::new() };
        let mut candidates: Vec<Candidate> = points.into_iter().map(candidate).collect();
        let has_budget = race(&mut candidates, length.min(MAX_LENGTH), track)?;
        elites = candidates.into_iter().take(ELITES).map(|candidate| candidate.point).collect();
        if !has_budget {
            break;
        }
    }
    Ok(space.spec(&elites[0]))
}

#[cfg(test)]
mod tests {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

    use satderby_portfolio::Registry;

    use super::*;

    /// Blocks differ widely, runs by a third, and each of `faults` triples the cost.
    struct Model {
        faults: &'static [&'static str],
        runs: usize,
    }

    impl Track for Model {
        fn blocks(&self) -> usize {
            50
        }

        fn costs(&mut self, block: usize, specs: &[&str]) -> Result<Option<Vec<f64>>> {
            let cost = |spec: &&str| {
                let noise =
                    BuildHasherDefault::<DefaultHasher>::new().hash_one((spec, block)) % 100;
                let faults = self.faults.iter().filter(|fault| spec.contains(**fault)).count();
                (1 + block % 7).pow(3) as f64 * (300 + noise) as f64 * 3f64.powi(faults as i32)
            };
            let costs = specs.iter().map(cost).collect();
            self.runs = self.runs.saturating_sub(specs.len());
            Ok((self.runs > 0).then_some(costs))
        }

        fn announce(&mut self, _: &str) {}
    }

    fn found(spec: &str, start: &str, seed: u64, model: &mut Model) -> String {
        search(&Space::new(&Registry::standard(), spec, start).unwrap(), seed, model).unwrap()
    }

    #[test]
    fn the_options_that_matter_are_found_among_forty() {
        let faults = &["branch=random", "restart=none", "minimize=off"];
        for seed in 0..10 {
            let best = found("cdcl", &faults.join(","), seed, &mut Model { faults, runs: 2000 });
            assert!(!faults.iter().any(|fault| best.contains(fault)), "{best}");
        }
    }

    #[test]
    fn a_small_space_ends_before_the_budget_and_no_budget_leaves_the_start() {
        let mut model = Model { faults: &["restart=none", "restart=luby"], runs: 1000 };
        assert_eq!(
            found("cdcl:restart=none/luby/glucose", "", 0, &mut model),
            "cdcl:restart=glucose"
        );
        assert!(model.runs > 950, "{}", model.runs);
        model.runs = 0;
        assert_eq!(found("cdcl:restart=none/luby/glucose", "", 0, &mut model), "cdcl:restart=none");
    }
}
