//! A model from some of a scenario's instances. Nothing of the others is looked at.

use rayon::prelude::*;
use satderby_core::Rng;
use satderby_portfolio::learned::{Outlook, Selector, likeness};

use crate::Scenario;
use crate::forest::{Examples, Grown, grow};

/// More examples gain little, and the model must be read for each instance that it solves.
const MAX_EXAMPLES: usize = 3000;
/// The values of [`Selector::doubt`] to choose from. A few instances decide the costs, so that the least
/// is mostly luck. Hence another must be surely better than the first.
const DOUBTS: [f32; 3] = [0.02, 0.2, 0.6];
/// So many examples judge them.
const MAX_JUDGES: usize = 300;

pub(crate) struct Fit {
    pub(crate) selector: Selector,
    /// By feature, its share of what the trees explain.
    pub(crate) importance: Vec<f64>,
}

/// The doubt under which the examples cost least, each by the trees that have not seen its group.
fn best_doubt(
    scenario: &Scenario<'_>,
    instances: &[usize],
    examples: &Examples<'_>,
    forest: &[Grown],
) -> f32 {
    let Examples { features, seconds, groups, limit_s } = examples;
    let cost = |example: usize, doubt: f32| {
        let unseen = forest.iter().filter(|grown| !grown.has_seen[example]).map(|it| &it.tree);
        let mut weights = likeness(unseen, features[example], seconds.len(), doubt);
        for (weight, _) in weights.iter_mut().zip(groups).filter(|it| *it.1 == groups[example]) {
            *weight = 0.0;
        }
        let steps = Outlook::new(seconds, &weights, *limit_s, scenario.penalty).schedule();
        scenario.cost(instances[example], &steps, 0.0).par
    };
    let costs = |doubt: f32| -> Vec<f64> {
        let judges = (0..instances.len().min(MAX_JUDGES)).into_par_iter();
        judges.map(|example| cost(example, doubt)).collect()
    };
    let usual = costs(DOUBTS[0]);
    let sure_saving = |&doubt: &f32| {
        let savings = usual.iter().zip(costs(doubt)).map(|(usual, own)| usual - own).collect();
        let (least, _) = satderby_stats::mean_interval(savings)?;
        (least > 0.0).then_some((least, doubt))
    };
    let best = DOUBTS[1..].iter().filter_map(sure_saving).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(DOUBTS[0], |best| best.1)
}

impl Fit {
    /// `groups` has the group of each of the scenario's instances.
    pub(crate) fn new(scenario: &Scenario<'_>, training: &[usize], groups: &[usize]) -> Self {
        // An instance that nobody solves costs the same under any schedule.
        let mut instances = training.to_vec();
        instances.retain(|&at| scenario.is_solvable(at));
        if instances.is_empty() {
            instances.push(training[0]);
        }
        Rng::new(0).shuffle(&mut instances);
        instances.truncate(MAX_EXAMPLES);
        let (limit_s, names) = (scenario.costs.limit, &scenario.features.names);
        let examples = Examples {
            features: instances.iter().map(|&at| &scenario.features.values[at][..]).collect(),
            seconds: instances.iter().map(|&at| scenario.seconds(at)).collect(),
            groups: instances.iter().map(|&at| groups[at]).collect(),
            limit_s,
        };
        let forest = grow(&examples);
        let gain = |feature: usize| forest.iter().map(|grown| grown.gains[feature]).sum::<f64>();
        let gains = Vec::from_iter((0..names.len()).map(gain));
        let all = gains.iter().sum::<f64>().max(f64::MIN_POSITIVE);

        let members = scenario.engines().map(|engine| scenario.member(engine)).collect();
        let mut selector = Selector::new(members, limit_s, scenario.penalty);
        let even = vec![1.0 / instances.len() as f32; instances.len()];
        for step in Outlook::new(&examples.seconds, &even, limit_s, scenario.penalty).schedule() {
            selector.schedule.push((selector.engines[step.engine].spec.clone(), step.seconds));
        }
        selector.doubt = best_doubt(scenario, &instances, &examples, &forest);
        selector.features.clone_from(names);
        selector.trees = forest.into_iter().map(|grown| grown.tree).collect();
        selector.examples = examples.seconds;
        Self { selector, importance: gains.iter().map(|gain| gain / all).collect() }
    }

    /// Makes it the best fixed schedule.
    pub(crate) fn forget_features(&mut self) {
        let Selector { features, trees, doubt, .. } = &mut self.selector;
        (*features, *trees, *doubt) = Default::default();
    }

    /// Leaves out the engines that solve no example, so that nobody needs to have them.
    pub(crate) fn drop_idle_engines(&mut self) {
        let Selector { engines, examples, schedule, .. } = &mut self.selector;
        for engine in (0..engines.len()).rev() {
            let is_scheduled = schedule.iter().any(|run| run.0 == engines[engine].spec);
            if !is_scheduled && examples.iter().all(|example| example[engine].is_none()) {
                engines.remove(engine);
                for example in examples.iter_mut() {
                    example.remove(engine);
                }
            }
        }
    }
}
