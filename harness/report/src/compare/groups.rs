//! The change in each group of instances, for `--by`. It shows where a change lies, and decides nothing.

use std::collections::BTreeMap;

use satderby_formats::names::natural_key;

use super::duel::{Duel, Pair};

/// Each group with its name, and what `judge` makes of its pairs.
pub(super) fn duels<'a>(
    pairs: &[Pair<'a>],
    judge: impl Fn(&[Pair<'a>]) -> Duel,
) -> Vec<(String, Duel)> {
    let mut groups: BTreeMap<_, Vec<Pair<'a>>> = BTreeMap::new();
    for &pair in pairs {
        groups.entry(natural_key(&pair.new[0].family)).or_default().push(pair);
    }
    groups.into_iter().map(|((_, name), pairs)| (name, judge(&pairs))).collect()
}
