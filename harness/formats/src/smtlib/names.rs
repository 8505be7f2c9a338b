//! Names in scope.

use rustc_hash::FxHashMap;

/// What names stand for, with a stack of the bindings that can be taken back.
pub(super) struct Names<T> {
    /// Each name has a number, so that binding it again allocates nothing.
    numbers: FxHashMap<Box<str>, usize>,
    meanings: Vec<Option<T>>,
    /// Each binding made, with what it hides.
    hidden: Vec<(usize, Option<T>)>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { numbers: FxHashMap::default(), meanings: Vec::new(), hidden: Vec::new() }
    }
}

impl<T> Names<T> {
    pub(super) fn get(&self, name: &str) -> Option<&T> {
        self.meanings[*self.numbers.get(name)?].as_ref()
    }

    pub(super) fn bind(&mut self, name: &str, meaning: T) {
        let number = self.numbers.get(name).copied().unwrap_or_else(|| {
            self.meanings.push(None);
            *self.numbers.entry(name.into()).or_insert(self.meanings.len() - 1)
        });
        self.hidden.push((number, self.meanings[number].replace(meaning)));
    }

    pub(super) fn mark(&self) -> usize {
        self.hidden.len()
    }

    pub(super) fn unbind_to(&mut self, mark: usize) {
        for (number, hidden) in self.hidden.drain(mark..).rev() {
            self.meanings[number] = hidden;
        }
    }

    /// What is bound, oldest first.
    pub(super) fn meanings(&self) -> impl Iterator<Item = &T> {
        self.hidden.iter().filter_map(|(number, _)| self.meanings[*number].as_ref())
    }
}
