//! Adding to the lists of an experiment what they lack. Their order is kept, as it decides the shards.

use std::collections::HashSet;

pub(crate) fn extend_unique<T: Clone + PartialEq>(list: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !list.contains(item) {
            list.push(item.clone());
        }
    }
}

/// Like [`extend_unique`], for what may be a million.
pub(crate) fn add_seeds(seeds: &mut Vec<u64>, more: &[u64]) {
    let known: HashSet<u64> = seeds.iter().copied().collect();
    seeds.extend(more.iter().filter(|seed| !known.contains(seed)));
}

/// The name in `NAME=…`.
pub fn defined_name(definition: &str) -> &str {
    definition.split('=').next().unwrap_or_default().trim()
}

/// Adds those of `more` whose names `definitions` do not define.
pub(crate) fn add_definitions(definitions: &mut Vec<String>, more: &[String]) {
    let names: HashSet<String> = definitions.iter().map(|text| defined_name(text).into()).collect();
    definitions.extend(more.iter().filter(|text| !names.contains(defined_name(text))).cloned());
}
