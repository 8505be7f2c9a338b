//! Which instances are held back together.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use satderby_core::{Rng, distinct};
use satderby_formats::names::folder_of;
use satderby_results::Row;

use crate::features::Numbers;

/// How instances are dealt to folds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Folding {
    /// To so many, each with about its part of every family.
    Even(usize),
    /// A family at a time.
    Family,
    /// As the column `fold` of this table says.
    Listed(PathBuf),
}

impl Folding {
    /// The usual number of folds, and that of ASlib.
    pub const FOLDS: usize = 10;
}

pub(crate) struct Folds {
    /// By instance, from 1.
    pub(crate) numbers: Vec<usize>,
    /// By instance. Those of one group are no independent evidence.
    pub(crate) groups: Vec<usize>,
    pub(crate) is_by_family: bool,
}

/// The instances of each family, in an order that favours none. Where all have one family, as in
/// another tool's table, the folders in their names count.
fn families(rows: &[&Row]) -> Vec<Vec<usize>> {
    let has_several = rows.iter().any(|row| row.family != rows[0].family);
    let mut families: BTreeMap<Vec<&str>, Vec<usize>> = BTreeMap::new();
    for (at, row) in rows.iter().enumerate() {
        let name = if has_several { vec![&*row.family] } else { folder_of(&row.instance) };
        families.entry(name).or_default().push(at);
    }
    let (mut families, mut rng) = (Vec::from_iter(families.into_values()), Rng::new(0));
    rng.shuffle(&mut families);
    for family in &mut families {
        rng.shuffle(family);
    }
    families
}

impl Folds {
    pub(crate) fn new(folding: &Folding, rows: &[&Row]) -> Result<Self> {
        let (mut numbers, mut groups) = (vec![0; rows.len()], Vec::from_iter(0..rows.len()));
        match folding {
            Folding::Even(folds) => {
                for (turn, at) in families(rows).concat().into_iter().enumerate() {
                    numbers[at] = 1 + turn % folds;
                }
            }
            Folding::Family => {
                let (mut families, mut sizes) = (families(rows), [0; Folding::FOLDS]);
                families.sort_by_key(|family| std::cmp::Reverse(family.len()));
                for (group, family) in families.iter().enumerate() {
                    let fold = (0..sizes.len()).min_by_key(|&fold| sizes[fold]).unwrap_or(0);
                    sizes[fold] += family.len();
                    for &at in family {
                        (numbers[at], groups[at]) = (1 + fold, group);
                    }
                }
            }
            Folding::Listed(path) => {
                let columns = Numbers::read(path, rows)?.columns;
                let cells =
                    columns.iter().find(|column| column.0 == "fold").map(|column| &column.1);
                for (at, row) in rows.iter().enumerate() {
                    let fold = cells.and_then(|cells| cells[at]).with_context(|| {
                        let (path, name) = (path.display(), &row.instance);
                        format!("{path}: {name} has no fold; add its row, or give --folds 10")
                    })?;
                    numbers[at] = fold as usize;
                }
            }
        }
        let folds = Self { numbers, groups, is_by_family: *folding == Folding::Family };
        ensure!(
            folds.all().len() > 1,
            "all instances are in one fold; give --folds 10, or their families with --meta"
        );
        Ok(folds)
    }

    pub(crate) fn all(&self) -> Vec<usize> {
        distinct(self.numbers.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dataset, scenario};

    #[test]
    fn folds_are_even_and_either_divide_each_family_or_none() {
        let dataset = dataset(200, |_| [Some(1.0); 2]);
        let rows = scenario(&dataset, |_| []).rows();
        for (folding, folds_of_a_family) in [(Folding::Even(10), 10), (Folding::Family, 1)] {
            let Folds { numbers, .. } = Folds::new(&folding, &rows).unwrap();
            assert!(numbers.chunks(10).all(|it| distinct(it).len() == folds_of_a_family));
            assert!((1..=10).all(|fold| numbers.iter().filter(|&&it| it == fold).count() == 20));
        }
        assert!(Folds::new(&Folding::Family, &rows[..10]).is_err());
    }
}
