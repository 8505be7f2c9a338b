//! Sets as sorted lists; counting and listing the subsets and tuples of one size.

/// `items` in ascending order, each once.
#[doc(hidden)]
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// The number of ways to choose `size` of `from`, or about `usize::MAX` if that is less.
pub fn binomial(from: usize, size: usize) -> usize {
    let Some(rest) = from.checked_sub(size) else { return 0 };
    let mut steps = 0..size.min(rest);
    steps
        .try_fold(1usize, |ways, i| Some(ways.checked_mul(from - i)? / (i + 1)))
        .unwrap_or(usize::MAX)
}

/// Each choice of `size` of `items`, in their order.
pub fn subsets<T: Copy>(items: &[T], size: usize) -> impl Iterator<Item = Vec<T>> {
    let first: Option<Vec<usize>> = (size <= items.len()).then(|| (0..size).collect());
    let successor = move |positions: &Vec<usize>| {
        let raised = (0..size).rfind(|&i| positions[i] < items.len() - size + i)?;
        Some(
            positions[..raised].iter().copied().chain(positions[raised] + 1..).take(size).collect(),
        )
    };
    let choices = std::iter::successors(first, successor);
    choices.map(|positions| positions.iter().map(|&position| items[position]).collect())
}

/// Steps to the next tuple of numbers below `bound`. Returns false after the last, when it is back at the first.
#[doc(hidden)]
#[inline]
pub fn next_tuple(tuple: &mut [u32], bound: u32) -> bool {
    for number in tuple.iter_mut().rev() {
        *number += 1;
        if *number < bound {
            return true;
        }
        *number = 0;
    }
    false
}

/// All tuples of `len` numbers below `bound`, in order.
#[doc(hidden)]
pub fn tuples(len: usize, bound: u32) -> impl Iterator<Item = Vec<u32>> {
    std::iter::successors(Some(vec![0; len]), move |tuple| {
        let mut next = tuple.clone();
        next_tuple(&mut next, bound).then_some(next)
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_list_has_each_subset_once() {
        let items = [1, 2, 3, 4, 5, 6];
        for (size, expected) in [1, 6, 15, 20, 15, 6, 1, 0].into_iter().enumerate() {
            let distinct: BTreeSet<_> = subsets(&items, size).collect();
            assert_eq!(
                [distinct.len(), subsets(&items, size).count(), binomial(6, size)],
                [expected; 3]
            );
        }
        assert_eq!(binomial(1000, 500), usize::MAX);
    }

    #[test]
    fn tuples_count_up() {
        assert_eq!(tuples(2, 2).collect::<Vec<_>>(), [[0, 0], [0, 1], [1, 0], [1, 1]]);
        assert_eq!([tuples(0, 3).count(), tuples(3, 1).count()], [1, 1]);
    }
}
