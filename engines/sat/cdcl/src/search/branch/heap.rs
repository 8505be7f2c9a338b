//! A binary max-heap of variables whose scores can change.

use satderby_core::Var;

use crate::store::names::select;

const ABSENT: u32 = u32::MAX;

pub(crate) struct Heap {
    entries: Vec<Var>,
    /// By variable: its place in `entries`.
    positions: Vec<u32>,
    scores: Vec<f64>,
}

impl Heap {
    pub(crate) fn empty(variables: usize) -> Self {
        Self {
            entries: Vec::new(),
            positions: vec![ABSENT; variables],
            scores: vec![0.0; variables],
        }
    }

    /// Holds all variables, and yields them from the end of `order` until scores are set.
    pub(crate) fn full(order: &[Var], max_ranked: usize) -> Self {
        let mut heap = Self::empty(order.len());
        heap.entries = order.to_vec();
        // Tiny scores keep that order across backtracking. Equal ones keep it for the first descent
        // only, but need no sifting, which in a huge heap costs more than propagation does.
        let step = if order.len() <= max_ranked { 1e-15 } else { 0.0 };
        if step > 0.0 {
            heap.entries.reverse();
        } else {
            heap.entries.rotate_right(1);
        }
        for (position, var) in heap.entries.iter().enumerate() {
            heap.positions[var.index()] = position as u32;
            heap.scores[var.index()] = (order.len() - position) as f64 * step;
        }
        heap
    }

    pub(crate) fn add_variable(&mut self) {
        self.positions.push(ABSENT);
        self.scores.push(0.0);
        self.insert(Var::new(self.scores.len() - 1));
    }

    /// Numbers `kept` from 0 and holds them all, with their scores.
    pub(crate) fn compact(&mut self, kept: &[Var]) {
        select(&mut self.scores, kept);
        self.positions = vec![ABSENT; kept.len()];
        self.entries = Vec::with_capacity(kept.len());
        for var in Var::range(kept.len()) {
            self.insert(var);
        }
    }

    pub(crate) fn variables(&self) -> usize {
        self.scores.len()
    }

    #[inline]
    pub(crate) fn score(&self, var: Var) -> f64 {
        self.scores[var.index()]
    }

    #[inline]
    pub(crate) fn set_score(&mut self, var: Var, score: f64) {
        let old = std::mem::replace(&mut self.scores[var.index()], score);
        match self.positions[var.index()] {
            ABSENT => {}
            position if score > old => self.sift_up(position as usize, var),
            position => self.sift_down(position as usize, var),
        }
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        for score in self.scores.iter_mut() {
            *score *= factor;
        }
    }

    #[inline]
    pub(crate) fn top(&self) -> Option<Var> {
        self.entries.first().copied()
    }

    #[inline]
    pub(crate) fn insert(&mut self, var: Var) {
        if self.positions[var.index()] == ABSENT {
            self.entries.push(var);
            self.sift_up(self.entries.len() - 1, var);
        }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<Var> {
        let top = self.top()?;
        let last = self.entries.pop()?;
        self.positions[top.index()] = ABSENT;
        if last != top {
            self.sift_down(0, last);
        }
        Some(top)
    }

    #[inline]
    fn place(&mut self, position: usize, var: Var) {
        self.entries[position] = var;
        self.positions[var.index()] = position as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut position: usize, var: Var) {
        let score = self.score(var);
        while position > 0 {
            let parent = self.entries[(position - 1) / 2];
            if self.score(parent) >= score {
                break;
            }
            self.place(position, parent);
            position = (position - 1) / 2;
        }
        self.place(position, var);
    }

    #[inline]
    fn sift_down(&mut self, mut position: usize, var: Var) {
        let score = self.score(var);
        while let Some(&left) = self.entries.get(2 * position + 1) {
            let right = self.entries.get(2 * position + 2).copied().unwrap_or(left);
            let child = 2 * position + 1 + usize::from(self.score(right) > self.score(left));
            if self.score(self.entries[child]) <= score {
                break;
            }
            self.place(position, self.entries[child]);
            position = child;
        }
        self.place(position, var);
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;

    #[test]
    fn the_top_is_the_best_whatever_is_done() {
        let (mut rng, mut heap) = (Rng::new(1), Heap::empty(40));
        let mut members = std::collections::BTreeSet::new();
        for _ in 0..20_000 {
            let var = Var::new(rng.below(40));
            match rng.below(4) {
                0 => heap.set_score(var, rng.fraction()),
                1 => assert_eq!(
                    members.is_empty(),
                    !heap.pop().is_some_and(|top| members.remove(&top))
                ),
                _ => {
                    heap.insert(var);
                    members.insert(var);
                }
            }
            let best = members.iter().map(|&var| heap.score(var)).reduce(f64::max);
            assert_eq!(heap.top().map(|top| heap.score(top)), best);
        }
    }

    #[test]
    fn a_full_heap_starts_from_the_end_of_its_order() {
        let mut heap = Heap::full(&[1, 2, 0].map(Var::new), 3);
        assert_eq!([(); 3].map(|()| heap.pop().unwrap().index()), [0, 2, 1]);
    }
}
