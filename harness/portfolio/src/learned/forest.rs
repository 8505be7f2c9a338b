//! Decision trees that say which examples an instance is like.
//!
//! A forest is read as a weighting of its examples, as in quantile regression forests (Meinshausen, 2006).
//! So no time is ever averaged, and a timeout stays what it is: a time that is only known to be longer.

use serde::{Deserialize, Serialize};

/// Where an instance goes by one feature.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Test {
    /// Its position among the features.
    pub feature: usize,
    /// The greatest value that passes.
    pub at_most: f32,
    /// Whether an instance without a value passes.
    pub or_missing: bool,
}

impl Test {
    /// Whether the instance with these `features` does.
    #[inline]
    pub fn passes(&self, features: &[Option<f32>]) -> bool {
        features[self.feature].map_or(self.or_missing, |value| value <= self.at_most)
    }
}

/// A decision tree over features, whose leaves list examples.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tree {
    /// A test, the tree for those that pass it, and the tree for the others.
    If(Box<(Test, Tree, Tree)>),
    /// The positions of some examples.
    Like(Vec<usize>),
}

impl Tree {
    fn leaf(&self, features: &[Option<f32>]) -> &[usize] {
        let mut tree = self;
        loop {
            match tree {
                Self::If(fork) => tree = if fork.0.passes(features) { &fork.1 } else { &fork.2 },
                Self::Like(examples) => return examples,
            }
        }
    }

    /// Whether it refers only to so many features and examples, and has no empty leaf.
    pub(super) fn is_within(&self, features: usize, examples: usize) -> bool {
        match self {
            Self::If(fork) => {
                let (test, passed, failed) = &**fork;
                test.feature < features
                    && [passed, failed].iter().all(|tree| tree.is_within(features, examples))
            }
            Self::Like(leaf) => !leaf.is_empty() && leaf.iter().all(|&at| at < examples),
        }
    }
}

/// How much each of so many `examples` says about an instance, out of 1. The share `doubt` is spread over
/// all alike, and so is everything if there is no tree.
pub fn likeness<'a>(
    trees: impl Iterator<Item = &'a Tree>,
    features: &[Option<f32>],
    examples: usize,
    doubt: f32,
) -> Vec<f32> {
    let (mut weights, mut count) = (vec![0.0; examples], 0.0);
    for leaf in trees.map(|tree| tree.leaf(features)) {
        for &example in leaf {
            weights[example] += 1.0 / leaf.len() as f32;
        }
        count += 1.0;
    }
    for weight in &mut weights {
        let even = 1.0 / examples as f32;
        *weight = if count > 0.0 { (1.0 - doubt) * *weight / count + doubt * even } else { even };
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tree_has_one_vote_and_a_missing_value_has_its_side() {
        let test = Test { feature: 0, at_most: 5.0, or_missing: false };
        let fork = Tree::If(Box::new((test, Tree::Like(vec![0]), Tree::Like(vec![1, 2]))));
        let trees = [fork, Tree::Like(vec![3])];
        let weights = |value, doubt| likeness(trees.iter(), &[value], 4, doubt);
        assert_eq!(weights(Some(5.0), 0.0), [0.5, 0.0, 0.0, 0.5]);
        assert_eq!(weights(None, 0.0), [0.0, 0.25, 0.25, 0.5]);
        assert_eq!(weights(Some(5.0), 0.5), [0.375, 0.125, 0.125, 0.375]);
        assert_eq!(likeness([].iter(), &[], 2, 0.0), [0.5, 0.5]);
        assert!(trees[0].is_within(1, 3) && !trees[0].is_within(0, 3) && !trees[0].is_within(1, 2));
    }
}
