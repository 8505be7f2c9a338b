//! Which rows are about the same instance.
//!
//! An instance is its content, whatever its path or compression. A row without a hash joins by the
//! GBD hash in its name, or else by that name in any spelling.

use rustc_hash::FxHashMap;
use satderby_formats::gbd::hash_in;
use satderby_formats::names::plain;

use crate::Row;

/// A number for each instance of some rows, counted from 0.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    of_rows: Vec<usize>,
    /// By plain name and by GBD hash; `None` if that has several contents.
    by_name: FxHashMap<String, Option<usize>>,
    len: usize,
}

/// What joins a row without a hash to others.
fn key(name: &str) -> String {
    hash_in(name).map_or_else(|| plain(name), str::to_lowercase)
}

impl Catalogue {
    /// Numbers the instances of `rows`.
    pub fn new<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        // Many rows share a spelling, so names are made plain once for each.
        let mut spellings: Vec<[&str; 3]> = Vec::new();
        let mut positions: FxHashMap<[&str; 3], usize> = FxHashMap::default();
        let mut of_rows = Vec::new();
        for row in rows {
            let spelling = [&*row.instance, &*row.instance_hash, &*row.gbd_hash];
            of_rows.push(*positions.entry(spelling).or_insert_with(|| {
                spellings.push(spelling);
                spellings.len() - 1
            }));
        }
        let mut by_hash: FxHashMap<&str, usize> = FxHashMap::default();
        let mut by_name: FxHashMap<String, Option<usize>> = FxHashMap::default();
        for &[name, hash, gbd_hash] in spellings.iter().filter(|[_, hash, _]| !hash.is_empty()) {
            let next = by_hash.len();
            let number = *by_hash.entry(hash).or_insert(next);
            // A name may carry the hash of what the file once was.
            let gbd_hash = hash_in(gbd_hash).or(hash_in(name));
            for key in gbd_hash.map(str::to_lowercase).into_iter().chain([plain(name)]) {
                let known = by_name.entry(key).or_insert(Some(number));
                *known = known.filter(|&other| other == number);
            }
        }
        let mut len = by_hash.len();
        let mut numbers = Vec::new();
        for [name, hash, _] in spellings {
            let known = by_hash.get(hash).copied().or_else(|| *by_name.get(&plain(name))?);
            numbers.push(known.unwrap_or_else(|| {
                *by_name.entry(key(name)).or_default().get_or_insert_with(|| {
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
        *self.by_name.get(&plain(name)).or_else(|| self.by_name.get(&key(name)))?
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
    fn a_row_that_is_named_by_a_gbd_hash_joins_the_content_that_has_it() {
        let [own, other] = ["a", "b"].map(|digit| digit.repeat(32));
        let row = |name: &str| Row::new(name.into(), "".into(), "e".into(), 0, Status::Sat);
        let mut rows =
            ["x.cnf", &own.to_uppercase(), &other, &format!("{other}-y.cnf.xz")].map(row);
        (rows[0].instance_hash, rows[0].gbd_hash) = ("x1".into(), (*own).into());
        let catalogue = Catalogue::new(&rows);
        assert_eq!(catalogue.of_rows(), [0, 0, 1, 1]);
        assert_eq!(catalogue.find(&format!("list.uri/{own}")), Some(0));
    }

    #[test]
    fn a_name_with_two_contents_joins_neither() {
        assert_eq!(numbers(&[("a", "x1"), ("a", "x2"), ("a", ""), ("./a", "")]), [0, 1, 2, 2]);
    }
}
