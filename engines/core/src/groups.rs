//! Fixed lists of items by key, in two flat arrays (compressed sparse rows).

/// For each key below a bound, a list of items: adjacency or occurrence lists that never grow.
#[derive(Clone, Debug)]
pub struct Groups<T> {
    bounds: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Groups `(key, item)` pairs by key, keeping their order. Walks `pairs` twice.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // Counting two places to the right makes `bounds[key + 1]` the start of `key`'s list.
        // Filling the list then moves it to the list's end, which is where it belongs.
        let mut bounds = vec![0u32; keys + 2];
        for (key, _) in pairs.clone() {
            bounds[key + 2] += 1;
        }
        for key in 2..bounds.len() {
            bounds[key] += bounds[key - 1];
        }
        let mut items = vec![T::default(); bounds[keys + 1] as usize];
        for (key, item) in pairs {
            items[bounds[key + 1] as usize] = item;
            bounds[key + 1] += 1;
        }
        Self { bounds, items }
    }

    /// The items of `key`.
    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        &self.items[self.bounds[key] as usize..self.bounds[key + 1] as usize]
    }
}
