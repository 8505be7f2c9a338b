//! The order in which runs are made, so that a session may stop anywhere.
//!
//! A *heat* is the runs of all engines on one instance with one seed. The instances come in an order of
//! which each prefix is a fair sample, all with the first seed and then all with the next.
//!
//! The first run of a heat pays for cold caches, which on small instances decides who wins. So the
//! engines take turns at going first, as in a Latin square, and who follows whom is drawn anew for
//! each square. All is drawn from the experiment's first seed.

use std::collections::HashMap;

use satderby_core::Rng;
use satderby_formats::Source;
use satderby_results::{Experiment, FirstRound, Run, fair_order};

pub(super) struct Order {
    /// By instance, its place in a round.
    places: Vec<usize>,
    /// By seed.
    rounds: HashMap<u64, usize>,
    /// Whether an instance has all its seeds before the next has any.
    is_by_instance: bool,
    engines: usize,
    first_seed: u64,
}

impl Order {
    pub(super) fn new(sources: &[Source], experiment: &Experiment) -> Self {
        let first_seed = experiment.seeds.first().copied().unwrap_or(0);
        // Giving up presumes that a family's later instances are its harder ones.
        let is_by_instance = experiment.give_up.is_some();
        let mut places = Vec::from_iter(0..sources.len());
        if !is_by_instance {
            let members = Vec::from_iter(sources.iter().map(|it| (&*it.family, &*it.name)));
            let first = match experiment.budget_s {
                Some(_) => FirstRound::EachFamily,
                None => FirstRound::InProportion,
            };
            for (place, instance) in fair_order(&members, first_seed, first).into_iter().enumerate()
            {
                places[instance] = place;
            }
        }
        let rounds = experiment.seeds.iter().copied().zip(0..).collect();
        Self { places, rounds, is_by_instance, engines: experiment.engines.len(), first_seed }
    }

    /// The number of a heat, unless the experiment lacks its seed.
    pub(super) fn heat(&self, instance: usize, seed: u64) -> Option<usize> {
        let (place, round) = (self.places[instance], *self.rounds.get(&seed)?);
        Some(match self.is_by_instance {
            true => place * self.rounds.len() + round,
            false => round * self.places.len() + place,
        })
    }

    /// Sorts `runs` by heat, and then by the engines' turns.
    pub(super) fn sort(&self, runs: &mut [Run]) {
        let (engines, drawn) = (self.engines, Rng::new(self.first_seed).bits());
        let mut squares: HashMap<usize, Vec<usize>> = HashMap::new();
        runs.sort_by_cached_key(|run| {
            let (place, round) = (self.places[run.instance], self.rounds[&run.seed]);
            let turns = squares.entry(place / engines).or_insert_with_key(|&square| {
                let mut turns: Vec<usize> = (0..engines).collect();
                Rng::new(drawn.wrapping_add(square as u64)).shuffle(&mut turns);
                turns
            });
            (self.heat(run.instance, run.seed), (turns[run.engine] + place + round) % engines)
        });
    }
}

#[cfg(test)]
mod tests {
    use satderby_formats::Content;

    use super::*;

    /// Of 4 engines on 40 instances, in families of 10.
    fn order(seeds: Vec<u64>, give_up: Option<u32>) -> Vec<Run> {
        let mut experiment = Experiment::default();
        experiment.engines = vec![String::new(); 4];
        (experiment.seeds, experiment.give_up) = (seeds, give_up);
        let source =
            |n| Source::new(format!("{n}"), format!("{}", n / 10), Content::Bytes([].into()));
        let mut runs: Vec<Run> = experiment.runs(40, None).collect();
        Order::new(&Vec::from_iter((0..40).map(source)), &experiment).sort(&mut runs);
        runs
    }

    #[test]
    fn each_engine_takes_each_place_equally_often() {
        for seeds in [vec![0], vec![5, 6], vec![1, 2, 3, 4]] {
            for round in order(seeds, None).chunks(160) {
                for (place, engine) in (0..4).flat_map(|place| (0..4).map(move |it| (place, it))) {
                    let at_place = round.iter().skip(place).step_by(4);
                    assert_eq!(at_place.filter(|run| run.engine == engine).count(), 10);
                }
            }
        }
    }

    #[test]
    fn families_take_turns_in_whole_heats_and_the_next_seed_waits() {
        let runs = order(vec![7, 3], None);
        assert!(runs[..160].iter().all(|run| run.seed == 7));
        assert!(runs.chunks(4).all(|heat| heat.iter().all(|run| run.instance == heat[0].instance)));
        for heats in runs.chunks(16) {
            assert_eq!(satderby_core::distinct(heats.iter().map(|run| run.instance / 10)).len(), 4);
        }
    }

    #[test]
    fn giving_up_keeps_the_order_of_the_sets() {
        assert!(order(vec![1, 2], Some(3)).is_sorted_by_key(|run| run.instance));
    }

    #[test]
    fn the_seed_decides_the_order() {
        let runs = |seed| {
            Vec::from_iter(order(vec![seed], None).iter().map(|it| (it.instance, it.engine)))
        };
        assert_eq!(runs(1), runs(1));
        assert_ne!(runs(1), runs(2));
    }
}
