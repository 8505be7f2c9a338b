//! Counting and listing the subsets of one size.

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
}
