//! The order in which runs are made.
//!
//! The first run on an instance pays for cold caches, which on small instances decides who wins. So
//! the engines take turns at going first, as in a Latin square, and who follows whom is drawn anew
//! for each square from the experiment's first seed.

use std::collections::HashMap;

use satderby_core::Rng;
use satderby_results::{Experiment, Run};

/// Sorts `runs` by instance, then by seed, and then by the engines' turns.
pub(crate) fn balance(runs: &mut [Run], experiment: &Experiment) {
    let engines = experiment.engines.len();
    let rounds: HashMap<u64, usize> = experiment.seeds.iter().copied().zip(0..).collect();
    let first_seed = Rng::new(experiment.seeds.first().copied().unwrap_or(0)).bits();
    let mut squares: HashMap<usize, Vec<usize>> = HashMap::new();
    runs.sort_by_cached_key(|run| {
        let places = squares.entry(run.instance / engines).or_insert_with_key(|&square| {
            let mut places: Vec<usize> = (0..engines).collect();
            Rng::new(first_seed.wrapping_add(square as u64)).shuffle(&mut places);
            places
        });
        let round = rounds[&run.seed];
        (run.instance, round, (places[run.engine] + run.instance + round) % engines)
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(seeds: Vec<u64>) -> Vec<Run> {
        let mut experiment = Experiment::default();
        experiment.engines = vec![String::new(); 4];
        experiment.seeds = seeds;
        let mut runs: Vec<Run> = experiment.runs(40, None).collect();
        balance(&mut runs, &experiment);
        runs
    }

    #[test]
    fn each_engine_takes_each_place_equally_often() {
        for seeds in [vec![0], vec![5, 6], vec![1, 2, 3, 4]] {
            let per_instance = 4 * seeds.len();
            let runs = order(seeds);
            for (place, engine) in
                (0..per_instance).flat_map(|place| (0..4).map(move |engine| (place, engine)))
            {
                let at_place = runs.iter().skip(place).step_by(per_instance);
                assert_eq!(at_place.filter(|run| run.engine == engine).count(), 10);
            }
        }
    }

    #[test]
    fn the_seed_decides_the_order() {
        let engines = |seed| order(vec![seed]).iter().map(|run| run.engine).collect::<Vec<_>>();
        assert_eq!(engines(1), engines(1));
        assert_ne!(engines(1), engines(2));
    }
}
