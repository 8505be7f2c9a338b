//! Which rows are about the same instance.
//!
//! An instance is its content, whatever its path or compression. A row without a hash joins by its
//! name, in any spelling.

use rustc_hash::FxHashMap;
use satderby_formats::names::plain;

use crate::Row;

/// A number for each instance of some rows, counted from 0.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    of_rows: Vec<usize>,
    /// By plain name; `None` if the name has several contents.
    by_name: FxHashMap<String, Option<usize>>,
    len: usize,
}

impl Catalogue {
    /// Numbers the instances of `rows`.
    pub fn new<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        // Many rows share a spelling, so names are made plain once for each.
        let mut spellings: Vec<(&str, &str)> = Vec::new();
        let mut positions: FxHashMap<(&str, &str), usize> = FxHashMap::default();
        let mut of_rows = Vec::new();
        for row in rows {
            let spelling = (&*row.instance, &*row.instance_hash);
            of_rows.push(*positions.entry(spelling).or_insert_with(|| {
                spellings.push(spelling);
                spellings.len() - 1
            }));
        }

        let mut by_hash: FxHashMap<&str, usize> = FxHashMap::default();
        let mut by_name: FxHashMap<String, Option<usize>> = FxHashMap::default();
        for &(name, hash) in spellings.iter().filter(|(_, hash)| !hash.is_empty()) {
            let next = by_hash.len();
            let number = *by_hash.entry(hash).or_insert(next);
            let known = by_name.entry(plain(name)).or_insert(Some(number));
            *known = known.filter(|&other| other == number);
        }
        let mut len = by_hash.len();
        let mut numbers = Vec::new();
        for (name, hash) in spellings {
            numbers.push(by_hash.get(hash).copied().unwrap_or_else(|| {
                *by_name.entry(plain(name)).or_default().get_or_insert_with(|| {
                    len += 1;
                    len - 1
                })
            }));
        }
        Self { of_rows: of_rows.into_iter().map(|at| numbers[at]).collect(), by_name, len }
    }

    /// The instance of each row, in the order of the rows.
    pub fn of_rows(&self) -> &[usize] {
        &self.of_rows
    }

    /// The instance that goes by `name`, if just one does.
    pub fn find(&self, name: &str) -> Option<usize> {
        *self.by_name.get(&plain(name))?
    }

    /// How many instances there are.
    pub fn instances(&self) -> usize {
        self.len
    }
}

#[cfg(test)]
mod tests {
    use satderby_check::Status;

    use super::*;

    fn numbers(spellings: &[(&str, &str)]) -> Vec<usize> {
        let row = |&(name, hash): &(&str, &str)| {
            let mut row = Row::new(name.into(), "".into(), "e".into(), 0, Status::Sat);
            row.instance_hash = hash.into();
            row
        };
        Catalogue::new(&spellings.iter().map(row).collect::<Vec<_>>()).of_rows().to_vec()
    }

    #[test]
    fn content_decides_and_a_row_without_it_joins_by_name() {
        assert_eq!(numbers(&[("a", "x1"), ("b.xz", "x1"), ("a", "x2")]), [0, 0, 1]);
        assert_eq!(numbers(&[("./b", ""), ("a", "x1"), ("b.xz", "x1"), ("c", "")]), [0, 0, 0, 1]);
    }

    #[test]
    fn a_name_with_two_contents_joins_neither() {
        assert_eq!(numbers(&[("a", "x1"), ("a", "x2"), ("a", ""), ("./a", "")]), [0, 1, 2, 2]);
    }
}
