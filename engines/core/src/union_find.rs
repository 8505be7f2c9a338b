//! Disjoint sets of numbers.

/// The numbers below a bound, in classes that can be joined. Each class has a *leader*.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct UnionFind {
    parents: Vec<usize>,
}

impl UnionFind {
    /// Each number below `bound` is a class of its own.
    pub fn new(bound: usize) -> Self {
        Self { parents: (0..bound).collect() }
    }

    /// The numbers are below this.
    pub fn bound(&self) -> usize {
        self.parents.len()
    }

    /// Adds numbers as classes of their own, or drops the highest, which must lead none that stay.
    pub fn resize(&mut self, bound: usize) {
        self.parents.truncate(bound);
        self.parents.extend(self.bound()..bound);
    }

    /// The leader of the class of `number`. Halves the path to it.
    #[inline]
    pub fn leader(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }

    /// Puts the class of `number` under `leader`, which leads another or the same.
    #[inline]
    pub fn join_to(&mut self, number: usize, leader: usize) {
        debug_assert_eq!(self.parents[leader], leader);
        let old = self.leader(number);
        self.parents[old] = leader;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_classes_join_and_outlive_the_numbers_that_linked_them() {
        let mut classes = UnionFind::new(4);
        classes.resize(6);
        for (number, leader) in [(5, 3), (3, 1), (5, 0)] {
            classes.join_to(number, leader);
        }
        classes.resize(4);
        assert_eq!((classes.bound(), [0, 1, 2, 3].map(|it| classes.leader(it))), (4, [0, 0, 2, 0]));
    }
}
