//! Growing extremely randomised trees (Geurts, Ernst and Wehenkel, 2006), whose leaves hold instances on
//! which the same engines do well.

use rayon::prelude::*;
use satderby_core::Rng;
use satderby_portfolio::learned::{Test, Tree};

/// More trees gain little, and each adds to the time that a model takes to read.
const TREES: u64 = 200;
/// A tree sees this share of the groups. The others judge the settings.
const SEEN_SHARE: f64 = 0.8;
/// A fork tries one random test for this share of the features, and at least so many.
const TRIED_SHARE: f64 = 0.5;
const LEAST_TRIED: usize = 8;
/// So many examples are not split further, or more if a tree would get over about so many leaves.
const LEAF_SIZE: usize = 4;
const MAX_LEAVES: usize = 250;
/// A model's reader limits the nesting.
const MAX_DEPTH: usize = 32;
/// Times count by their logarithm, down to this part of the limit.
const LEAST_TIME: f32 = 0.001;
/// A timeout counts as so many times the limit.
const TIMEOUT: f32 = 10.0;
/// Engines whose logarithms spread less than this are about level, and their order is not magnified.
const LEVEL_SPREAD: f32 = 0.5;

/// The training instances.
pub(crate) struct Examples<'a> {
    pub(crate) features: Vec<&'a [Option<f32>]>,
    /// Each engine's, where it solves the instance.
    pub(crate) seconds: Vec<Vec<Option<f32>>>,
    /// A tree sees all examples of a group, or none.
    pub(crate) groups: Vec<usize>,
    pub(crate) limit_s: f64,
}

pub(crate) struct Grown {
    pub(crate) tree: Tree,
    /// By example.
    pub(crate) has_seen: Vec<bool>,
    /// By feature, how much of the difference between the examples its tests explain.
    pub(crate) gains: Vec<f64>,
}

/// What leaves should agree on: each engine's lead or lag. It is in units of their spread, so that
/// a few instances with large gaps do not decide all tests.
fn targets(seconds: &[Option<f32>], limit_s: f64) -> Vec<f32> {
    let part = |seconds: f32| (seconds / limit_s as f32).max(LEAST_TIME);
    let logs = Vec::from_iter(seconds.iter().map(|it| it.map_or(TIMEOUT, part).ln()));
    let mean = logs.iter().sum::<f32>() / logs.len() as f32;
    let variance = logs.iter().map(|log| (log - mean).powi(2)).sum::<f32>() / logs.len() as f32;
    logs.iter().map(|log| (log - mean) / (variance.sqrt() + LEVEL_SPREAD)).collect()
}

struct Grower<'a> {
    features: &'a [&'a [Option<f32>]],
    targets: &'a [Vec<f32>],
    leaf_size: usize,
    rng: Rng,
    gains: Vec<f64>,
}

impl Grower<'_> {
    /// The sum of the targets of `examples`, and their number.
    fn total(&self, examples: impl Iterator<Item = usize>) -> (Vec<f32>, usize) {
        let (mut sums, mut count) = (vec![0.0; self.targets[0].len()], 0);
        for example in examples {
            for (sum, target) in sums.iter_mut().zip(&self.targets[example]) {
                *sum += target;
            }
            count += 1;
        }
        (sums, count)
    }

    /// Halfway between the values of two of `examples`, so that the scale of a feature matters little.
    fn random_test(&mut self, examples: &[usize]) -> Test {
        let feature = self.rng.below(self.gains.len());
        let [a, b] = [(); 2].map(|()| self.features[self.rng.pick(examples)][feature]);
        let at_most = match (a, b) {
            (Some(a), Some(b)) => a.midpoint(b),
            // This parts those with a value from those without.
            _ => return Test { feature, at_most: f32::MAX, or_missing: false },
        };
        Test { feature, at_most, or_missing: self.rng.coin() }
    }

    /// By how much `test` lowers the squared error of `examples`, whose targets add up to `whole`.
    fn gain(&self, test: &Test, examples: &[usize], whole: &[f32]) -> Option<f32> {
        let passing = examples.iter().copied().filter(|&at| test.passes(self.features[at]));
        let (sums, count) = self.total(passing);
        let (passed, failed) = (count as f32, (examples.len() - count) as f32);
        let gap = |(sum, whole): (&f32, &f32)| (sum / passed - (whole - sum) / failed).powi(2);
        let distance = || sums.iter().zip(whole).map(gap).sum::<f32>();
        (passed > 0.0 && failed > 0.0).then(|| distance() * passed * failed / (passed + failed))
    }

    fn grow(&mut self, examples: Vec<usize>, depth: usize) -> Tree {
        if examples.len() <= self.leaf_size || depth == MAX_DEPTH || self.gains.is_empty() {
            return Tree::Like(examples);
        }
        let (whole, _) = self.total(examples.iter().copied());
        let tries = ((TRIED_SHARE * self.gains.len() as f64) as usize).max(LEAST_TRIED);
        let tests = Vec::from_iter((0..tries).map(|_| self.random_test(&examples)));
        let scored = tests.iter().filter_map(|it| Some((self.gain(it, &examples, &whole)?, *it)));
        let Some((gain, test)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 > 0.0)
        else {
            return Tree::Like(examples);
        };
        self.gains[test.feature] += f64::from(gain);
        let (passed, failed) = examples.iter().partition(|&&at| test.passes(self.features[at]));
        Tree::If(Box::new((test, self.grow(passed, depth + 1), self.grow(failed, depth + 1))))
    }
}

pub(crate) fn grow(examples: &Examples<'_>) -> Vec<Grown> {
    let Examples { features, seconds, groups, limit_s } = examples;
    let targets = Vec::from_iter(seconds.iter().map(|seconds| targets(seconds, *limit_s)));
    let grow = |seed: u64| {
        let (mut rng, mut seen) = (Rng::new(seed), satderby_core::distinct(groups.iter().copied()));
        rng.shuffle(&mut seen);
        seen.truncate(((SEEN_SHARE * seen.len() as f64) as usize).max(1));
        seen.sort_unstable();
        let has_seen = Vec::from_iter(groups.iter().map(|group| seen.binary_search(group).is_ok()));
        let leaf_size = LEAF_SIZE.max(2 * groups.len() / MAX_LEAVES);
        let gains = vec![0.0; features[0].len()];
        let mut grower = Grower { features, targets: &targets, leaf_size, rng, gains };
        let tree = grower.grow((0..groups.len()).filter(|&at| has_seen[at]).collect(), 0);
        Grown { tree, has_seen, gains: grower.gains }
    };
    (0..TREES).into_par_iter().map(grow).collect()
}
