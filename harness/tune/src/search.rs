//! Iterated F-race (Birattari, Stützle, Paquete and Varrentrapp, 2002; López-Ibáñez and others, 2016).
//!
//! The best so far races against its neighbours and against *scouts* from all over the space, a block at
//! a time, and those that are shown to be worse drop out. Nothing here looks at a clock, so the same
//! costs lead the same way again.

use std::collections::HashSet;

use anyhow::Result;
use satderby_core::Rng;
use satderby_stats::{Friedman, LEVEL, SignedRank};

use crate::space::{Point, Space};

/// The candidates of a race, and those of them that go on to the next.
const CANDIDATES: usize = 14;
const ELITES: usize = 3;
/// The most scouts of a race, which leaves a place for a neighbour beside the elites.
const MAX_SCOUTS: usize = 10;
/// Enough for both ends of a range and two values between them.
const FIRST_SCOUTS: usize = 4;
/// Where all options are open, so many races without a gain come before any scout, as the neighbours are
/// then too many to have had their turn.
const PATIENCE: usize = 8;
/// The blocks before anyone drops out; irace's value.
pub(crate) const FIRST_TEST: usize = 5;
/// A challenger that is clearly ahead wins after so many blocks.
const EARLY_WIN: usize = 10;
/// The blocks of the first race. Later ones have more, as their differences are smaller.
const FIRST_LENGTH: usize = 24;
const LENGTH_STEP: usize = 3;
const MAX_LENGTH: usize = 120;
/// After so many draws, the neighbours or scouts that are left are taken to be none.
const MAX_DRAWS: usize = 2000;

/// Tells the costs of candidates, by running them. A *block* is an instance with a seed.
pub(crate) trait Evaluator {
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
    let is_beaten: Vec<bool> = match &candidates[..] {
        // On two, Friedman's test would count who is ahead, and not by how much.
        [first, second] => vec![second.surely_beats(first), first.surely_beats(second)],
        all => {
            let block = |block: usize| all.iter().map(|candidate| candidate.costs[block]).collect();
            let test = Friedman::of(&(0..all[0].costs.len()).map(block).collect::<Vec<_>>());
            (0..all.len()).map(|position| test.is_beaten(position)).collect()
        }
    };
    let (incumbent, mut position) = (candidates[0].costs.clone(), 0..);
    candidates.retain(|candidate| {
        position.next().is_some_and(|position| {
            position == 0 || (!is_beaten[position] && candidate.costs != incumbent)
        })
    });
    is_beaten[0]
}

/// Leaves the survivors, the best first. The incumbent stays the best unless it is surely beaten.
/// Returns false if the budget ended the race.
fn race(
    candidates: &mut Vec<Candidate>,
    length: usize,
    evaluator: &mut impl Evaluator,
) -> Result<bool> {
    let mut has_budget = true;
    for block in 0..length.min(evaluator.blocks()) {
        let specs: Vec<&str> = candidates.iter().map(|candidate| &*candidate.spec).collect();
        let Some(costs) = evaluator.costs(block, &specs)? else {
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
        evaluator.announce(&candidates[0].spec);
    }
    Ok(has_budget)
}

/// Where the candidates come from. None comes twice.
struct Recruiter<'a> {
    space: &'a Space,
    rng: Rng,
    seen: HashSet<Point>,
    /// How many scouts have been drawn.
    scouts: usize,
}

impl Recruiter<'_> {
    /// The elites, and new points up to a race's size. Scouts also fill the places that neighbours leave.
    fn field(&mut self, elites: &[Point], scouts: usize) -> Vec<Point> {
        let (space, mut points) = (self.space, elites.to_vec());
        self.fill(&mut points, CANDIDATES - scouts, |Self { rng, .. }| {
            // The best is the parent twice as often as another.
            space.neighbour(&elites[rng.below(elites.len() + 1) % elites.len()], rng)
        });
        self.fill(&mut points, CANDIDATES, |Self { rng, scouts, .. }| {
            *scouts += 1;
            space.scout(&elites[0], *scouts - 1, rng)
        });
        points
    }

    fn fill(&mut self, points: &mut Vec<Point>, size: usize, draw: impl Fn(&mut Self) -> Point) {
        for _ in 0..MAX_DRAWS {
            if points.len() >= size {
                break;
            }
            let point = draw(self);
            points.extend(self.seen.insert(point.clone()).then_some(point));
        }
    }
}

/// How many of a race's candidates are scouts. They grow in number with the `stalls`, the races since the
/// last gain, for the best may then lie on a plateau or in a dip.
fn scouts_after(stalls: usize, space: &Space, best: &Point) -> usize {
    let wanted = if !space.lists_a_range() {
        stalls / PATIENCE
    } else if *best != space.start {
        1 + stalls
    } else if space.has_chosen_start() {
        FIRST_SCOUTS * (1 + stalls)
    } else {
        MAX_SCOUTS
    };
    wanted.min(MAX_SCOUTS)
}

/// The spec of the best configuration that is found. It ends with the budget, or when no point is left.
pub(crate) fn search(space: &Space, seed: u64, evaluator: &mut impl Evaluator) -> Result<String> {
    let mut elites = vec![space.start.clone()];
    let seen = elites.iter().cloned().collect();
    let mut recruiter = Recruiter { space, rng: Rng::new(seed), seen, scouts: 0 };
    let mut stalls = 0;
    for length in (FIRST_LENGTH..).step_by(LENGTH_STEP) {
        let points = recruiter.field(&elites, scouts_after(stalls, space, &elites[0]));
        if points.len() == elites.len() {
            break;
        }
        let candidate = |point| Candidate { spec: space.spec(&point), point, costs: Vec::new() };
        let mut candidates: Vec<Candidate> = points.into_iter().map(candidate).collect();
        let has_budget = race(&mut candidates, length.min(MAX_LENGTH), evaluator)?;
        stalls = if candidates[0].point == elites[0] { stalls + 1 } else { 0 };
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

    use satderby_core::spec_settings;
    use satderby_portfolio::Registry;

    use super::*;

    /// Blocks differ widely, runs by a third, and each of `faults` triples the cost.
    struct Model {
        faults: &'static [&'static str],
        runs: usize,
    }

    impl Evaluator for Model {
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

    /// Costs a tenth where `is_good` holds of the values, and is the same everywhere else.
    struct Plateau {
        is_good: fn(&[f64]) -> bool,
        runs: usize,
    }

    fn values(spec: &str) -> Vec<f64> {
        spec_settings(spec).map(|(_, value)| value.parse().unwrap()).collect()
    }

    impl Evaluator for Plateau {
        fn blocks(&self) -> usize {
            50
        }

        fn costs(&mut self, _: usize, specs: &[&str]) -> Result<Option<Vec<f64>>> {
            self.runs = self.runs.saturating_sub(specs.len());
            let cost = |spec: &&str| if (self.is_good)(&values(spec)) { 1.0 } else { 10.0 };
            Ok((self.runs > 0).then(|| specs.iter().map(cost).collect()))
        }

        fn announce(&mut self, _: &str) {}
    }

    #[test]
    fn a_good_region_is_found_wherever_it_lies() {
        let solvers = ["one=sh {a}", "two=sh {a} {b}"].map(String::from);
        let registry = Registry::standard().with_solvers(&solvers).unwrap();
        let finds = |spec: &str, start: &str, is_good: fn(&[f64]) -> bool| {
            let space = Space::new(&registry, spec, start).unwrap();
            for seed in 0..3 {
                let best = search(&space, seed, &mut Plateau { is_good, runs: 500 }).unwrap();
                assert!(is_good(&values(&best)), "{spec} ends at {best}");
            }
        };
        finds("one:a=1..1000", "", |at| at[0] > 990.0);
        finds("one:a=1..1000", "", |at| (400.0..450.0).contains(&at[0]));
        finds("one:a=1..1000", "a=1000", |at| (10.0..20.0).contains(&at[0]));
        finds("one:a=0..1000000000", "", |at| (100.0..1000.0).contains(&at[0]));
        finds("one:a=-1000..-1", "", |at| (-30.0..-10.0).contains(&at[0]));
        finds("one:a=-5.0..5.0", "", |at| (1.0..1.5).contains(&at[0]));
        finds("one:a=1e-9..1", "", |at| (1e-5..1e-4).contains(&at[0]));
        finds("two:a=1..1000,b=1..1000", "", |at| at[0] > 500.0 && at[1] > 500.0);
        finds("two:a=1/2/3,b=0.0..1.0", "", |at| at[0] == 3.0 && at[1] > 0.7);
    }

    fn thinned(incumbent: &[f64], challenger: &[f64]) -> (bool, usize) {
        let candidate = |costs: &[f64]| Candidate {
            point: Vec::new(),
            spec: String::new(),
            costs: costs.to_vec(),
        };
        let mut candidates = vec![candidate(incumbent), candidate(challenger)];
        (thin(&mut candidates), candidates.len())
    }

    #[test]
    fn between_two_the_size_of_each_difference_counts() {
        // A little worse on most blocks, which is all that Friedman's test sees, but far better on the rest.
        let risky = [[101.0; 12].as_slice(), &[10.0; 3]].concat();
        assert_eq!(thinned(&[100.0; 15], &risky), (false, 2));
        // Far worse on too few blocks for that test, and a little better on the rest.
        let slow = [[300.0; 10].as_slice(), &[99.0; 4]].concat();
        assert_eq!(thinned(&[100.0; 14], &slow), (false, 1));
        assert_eq!(thinned(&slow, &[100.0; 14]), (true, 2));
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
