//! Drawing instances by family: a sample, and an order of which each prefix is one.

use std::collections::BTreeMap;

use satderby_formats::gbd::hash_in;
use satderby_formats::names::file_name;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// An instance's family and its name.
type Member<'a> = (&'a str, &'a str);

/// The positions of each family's members, in an order that is drawn from `seed`. It goes by what stays
/// the same when a file moves, or is downloaded.
fn shuffled<'a>(members: &[Member<'a>], seed: u64) -> BTreeMap<&'a str, Vec<usize>> {
    let mut families: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (at, (family, _)) in members.iter().enumerate() {
        families.entry(family).or_default().push(at);
    }
    for family in families.values_mut() {
        family.sort_by_cached_key(|&at| {
            let name = members[at].1;
            xxh3_64_with_seed(hash_in(name).unwrap_or(file_name(name)).as_bytes(), seed)
        });
    }
    families
}

/// A number from 0 to 1 for a family.
fn lot(family: &str, seed: u64) -> f64 {
    xxh3_64_with_seed(family.as_bytes(), seed) as f64 / u64::MAX as f64
}

/// All positions, by the `turn` of each: a function of its place in its family, the family's size and its lot.
fn in_turns(
    families: BTreeMap<&str, Vec<usize>>,
    seed: u64,
    turn: impl Fn(usize, usize, f64) -> f64,
) -> Vec<usize> {
    let mut turns = Vec::new();
    for (family, members) in families {
        let (size, lot) = (members.len(), lot(family, seed));
        turns.extend(
            members.into_iter().enumerate().map(|(place, at)| (turn(place, size, lot), at)),
        );
    }
    turns.sort_by(|a, b| a.0.total_cmp(&b.0));
    turns.into_iter().map(|(_, at)| at).collect()
}

/// The families take turns to give a member, so a larger sample holds each smaller one.
pub(super) fn sample(members: &[Member<'_>], size: usize, seed: u64) -> Vec<usize> {
    let mut drawn = in_turns(shuffled(members, seed), seed, |place, _, lot| place as f64 + lot);
    drawn.truncate(size);
    drawn.sort_unstable();
    drawn
}

/// How an order starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstRound {
    /// As it goes on.
    InProportion,
    /// With one member of each family, which favours the small ones at first.
    EachFamily,
}

/// The positions of `members`, so that in each prefix each family has its share to within a member or two.
pub fn fair_order(members: &[Member<'_>], seed: u64, first: FirstRound) -> Vec<usize> {
    in_turns(shuffled(members, seed), seed, |place, size, lot| {
        let is_early = place == 0 && first == FirstRound::EachFamily;
        (place as f64 + lot) / size as f64 - f64::from(u8::from(is_early))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZES: [(&str, usize); 4] = [("a", 120), ("b", 60), ("c", 18), ("d", 2)];

    fn names(folder: &str) -> Vec<(&'static str, String)> {
        let family =
            |(name, size)| (0..size).map(move |n| (name, format!("{folder}/{name}{n}.cnf")));
        SIZES.into_iter().flat_map(family).collect()
    }

    fn members<'a>(names: &'a [(&'a str, String)]) -> Vec<Member<'a>> {
        names.iter().map(|(family, name)| (*family, &**name)).collect()
    }

    fn counts(members: &[Member<'_>], positions: &[usize]) -> [usize; 4] {
        SIZES.map(|(family, _)| positions.iter().filter(|&&at| members[at].0 == family).count())
    }

    #[test]
    fn a_sample_is_even_nested_seeded_and_the_same_after_a_move() {
        let (here, there) = (names("here"), names("there"));
        let all = members(&here);
        assert_eq!(counts(&all, &sample(&all, 32, 1)), [10, 10, 10, 2]);
        assert_eq!(sample(&all, 999, 1).len(), 200);
        assert!(sample(&all, 9, 1).iter().all(|at| sample(&all, 32, 1).contains(at)));
        assert_ne!(sample(&all, 32, 1), sample(&all, 32, 2));
        assert_eq!(sample(&all, 32, 1), sample(&members(&there), 32, 1));
    }

    #[test]
    fn each_prefix_has_each_family_in_proportion_and_from_all_its_parts() {
        let names = names("x");
        let all = members(&names);
        for seed in 0..20 {
            let order = fair_order(&all, seed, FirstRound::InProportion);
            assert_eq!(satderby_core::distinct(&order).len(), 200);
            for len in 1..=200 {
                for (count, (_, size)) in counts(&all, &order[..len]).into_iter().zip(SIZES) {
                    assert!((count as f64 - (len * size) as f64 / 200.0).abs() < 2.5, "{len}");
                }
            }
            // The first 60 are the first half of the largest family.
            assert!((20..=40).contains(&order[..100].iter().filter(|&&at| at < 60).count()));
            assert_eq!(counts(&all, &fair_order(&all, seed, FirstRound::EachFamily)[..4]), [1; 4]);
        }
    }
}
