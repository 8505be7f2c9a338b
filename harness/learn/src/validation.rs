//! Cross-validation: what models cost on the instances that they did not see.

use std::collections::BTreeMap;

use anyhow::Result;
use rayon::prelude::*;
use satderby_portfolio::learned::Step;

use crate::fit::Fit;
use crate::folds::Folds;
use crate::scenario::Cost;
use crate::{Folding, Scenario};

/// What each way to choose comes to on one instance.
pub(crate) struct Trial {
    /// From the model that did not see its fold.
    pub(crate) steps: Vec<Step>,
    /// Of those, after the features.
    pub(crate) learned: Cost,
    /// Of that model's fixed schedule.
    pub(crate) fixed: Cost,
    /// Of the engine that is best on all instances.
    pub(crate) single: Cost,
    pub(crate) virtual_best: Cost,
}

/// Picks one of them.
pub(crate) type Choice = fn(&Trial) -> Cost;

/// The share of another choice's cost that the learned schedules save.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Saving {
    pub(crate) share: f64,
    pub(crate) interval: (f64, f64),
}

impl Saving {
    pub(crate) fn is_sure(&self) -> bool {
        self.interval.0 > 0.0
    }
}

/// A model, and the evidence for it.
pub struct Validation<'a> {
    pub(crate) scenario: Scenario<'a>,
    pub(crate) folds: Folds,
    /// By instance.
    pub(crate) trials: Vec<Trial>,
    pub(crate) best_engine: usize,
    /// From all instances.
    pub(crate) fit: Fit,
}

impl<'a> Validation<'a> {
    /// `progress` is told how many models are done, and of how many.
    pub fn new(
        scenario: Scenario<'a>,
        folding: &Folding,
        progress: &dyn Fn(usize, usize),
    ) -> Result<Self> {
        let (folds, all) =
            (Folds::new(folding, &scenario.rows())?, Vec::from_iter(scenario.instances()));
        let (best_engine, numbers) = (scenario.best_engine(&all), folds.all());
        let mut trials = BTreeMap::new();
        for (done, &fold) in numbers.iter().enumerate() {
            progress(done, numbers.len() + 1);
            let (held_back, training): (Vec<usize>, Vec<usize>) =
                all.iter().partition(|&&at| folds.numbers[at] == fold);
            let Fit { selector, .. } = Fit::new(&scenario, &training, &folds.groups);
            let trial = |at: usize| {
                let features = &scenario.features;
                let steps = selector.schedules(&features.values[at], 1, selector.limit_s).remove(0);
                let trial = Trial {
                    learned: scenario.cost(at, &steps, features.seconds_of(at)),
                    fixed: scenario.cost(at, &selector.fixed_schedule(1.0), 0.0),
                    single: scenario.cost_alone(at, best_engine),
                    virtual_best: scenario.cost_alone(at, scenario.best_engine(&[at])),
                    steps,
                };
                (at, trial)
            };
            trials.par_extend(held_back.into_par_iter().map(trial));
        }
        progress(numbers.len(), numbers.len() + 1);
        let (trials, fit) =
            (trials.into_values().collect(), Fit::new(&scenario, &all, &folds.groups));
        let mut validation = Self { scenario, folds, trials, best_engine, fit };
        if !validation.has_sure_gain() {
            validation.fit.forget_features();
        }
        validation.fit.drop_idle_engines();
        Ok(validation)
    }

    pub(crate) fn total(&self, choice: Choice) -> f64 {
        self.trials.iter().map(|trial| choice(trial).par).sum()
    }

    /// The interval comes from drawing the groups again. It ends at all of the cost, as no more can be saved.
    pub(crate) fn saving(&self, other: Choice) -> Saving {
        let mut by_group: BTreeMap<usize, f64> = BTreeMap::new();
        for (trial, &group) in self.trials.iter().zip(&self.folds.groups) {
            *by_group.entry(group).or_default() += other(trial).par - trial.learned.par;
        }
        let savings = Vec::from_iter(by_group.into_values());
        let (saved, groups) = (savings.iter().sum::<f64>(), savings.len() as f64);
        let (low, high) = satderby_stats::mean_interval(savings).expect("there are two folds");
        let share = |saved: f64| (saved / self.total(other).max(f64::MIN_POSITIVE)).min(1.0);
        Saving { share: share(saved), interval: (share(low * groups), share(high * groups)) }
    }

    pub(crate) fn has_sure_gain(&self) -> bool {
        self.saving(|trial| trial.fixed).is_sure() && self.saving(|trial| trial.single).is_sure()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;
    use crate::testing::{dataset, scenario};

    fn validated<'a>(scenario: Scenario<'a>, folding: &Folding) -> Validation<'a> {
        Validation::new(scenario, folding, &|_, _| {}).unwrap()
    }

    /// Only the engine of its kind solves an instance, and too slowly for both to have a go. A third never does.
    fn times(kind: bool) -> [Option<f64>; 3] {
        [kind.then_some(60.0), (!kind).then_some(60.0), None]
    }

    #[test]
    fn a_telling_feature_closes_the_gap_even_if_all_that_tells_is_its_absence() {
        let dataset = dataset(60, |at| times(at % 2 == 0));
        for other in [Some(7.0), None] {
            let mut rng = Rng::new(1);
            let features =
                |at| [Some(rng.fraction() as f32), if at % 2 == 0 { Some(1.0) } else { other }];
            let validation = validated(scenario(&dataset, features), &Folding::Even(5));
            assert_eq!(validation.total(|it| it.learned), validation.total(|it| it.virtual_best));
            let Fit { selector, importance } = &validation.fit;
            assert!(
                !selector.trees.is_empty() && selector.engines.len() == 2 && importance[1] > 0.8
            );
        }
    }

    #[test]
    fn noise_gives_the_fixed_schedule() {
        for seed in 0..5 {
            let mut rng = Rng::new(seed);
            let dataset = dataset(60, |_| times(rng.coin()));
            let noise = |_| [(); 4].map(|()| Some(rng.fraction() as f32));
            let validation = validated(scenario(&dataset, noise), &Folding::Even(5));
            assert!(validation.fit.selector.trees.is_empty(), "{seed}");
        }
    }

    #[test]
    fn features_that_cost_more_than_they_gain_are_not_used() {
        let dataset = dataset(60, |at| times(at % 2 == 0));
        let mut scenario = scenario(&dataset, |at| [Some((at % 2) as f32)]);
        scenario.features.seconds = Some(vec![50.0; 60]);
        let validation = validated(scenario, &Folding::Even(5));
        assert_eq!(validation.total(|it| it.learned), 60.0 * 200.0);
        assert!(validation.fit.selector.features.is_empty());
    }

    #[test]
    fn a_feature_that_only_names_the_family_gains_nothing_on_new_ones() {
        let dataset = dataset(120, |at| times(at / 10 % 2 == 0));
        let scenario = scenario(&dataset, |at| [Some((at / 10) as f32)]);
        assert!(validated(scenario.clone(), &Folding::Even(5)).has_sure_gain());
        assert!(!validated(scenario, &Folding::Family).has_sure_gain());
    }

    #[test]
    fn the_times_of_a_fold_do_not_change_its_schedules() {
        let folds = |changed: &[bool]| {
            let mut rng = Rng::new(2);
            let dataset = dataset(40, |at| {
                let mut times =
                    [(); 3].map(|()| Some(150.0 * rng.fraction()).filter(|&it| it < 100.0));
                times.rotate_left(usize::from(changed[at]));
                times
            });
            let validation =
                validated(scenario(&dataset, |at| [Some(at as f32)]), &Folding::Even(4));
            let steps = Vec::from_iter(validation.trials.into_iter().map(|trial| trial.steps));
            (validation.folds.numbers, steps)
        };
        let (numbers, before) = folds(&[false; 40]);
        let is_first = Vec::from_iter(numbers.iter().map(|&fold| fold == 1));
        let (_, after) = folds(&is_first);
        assert!((0..40).filter(|&at| is_first[at]).all(|at| before[at] == after[at]));
        assert_ne!(before, after);
    }
}
