//! Finding the instances of one list in another, which may spell or place them differently.

use std::collections::{HashMap, VecDeque};

use satderby_formats::gbd::hash_in;
use satderby_formats::names::{file_name, plain};
use satderby_results::Row;

/// An instance's name, and its hash if it has been read.
pub(crate) type Entry<'a> = (&'a str, Option<&'a str>);

/// The hash that `rows` give to each name.
pub(crate) fn hashes<'a>(rows: impl IntoIterator<Item = &'a Row>) -> HashMap<&'a str, &'a str> {
    let hashed = rows.into_iter().filter(|row| !row.instance_hash.is_empty());
    hashed.map(|row| (&*row.instance, &*row.instance_hash)).collect()
}

/// What two entries have in common, from the surest to the least sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Likeness {
    Name,
    Path,
    ContentAndFileName,
    Content,
    /// In their names.
    GbdHash,
    FileName,
}

impl Likeness {
    const ALL: [Self; 6] = [
        Self::Name,
        Self::Path,
        Self::ContentAndFileName,
        Self::Content,
        Self::GbdHash,
        Self::FileName,
    ];

    fn key(self, (name, hash): Entry<'_>) -> Option<String> {
        Some(match self {
            Self::Name => name.to_owned(),
            Self::Path => plain(name),
            Self::ContentAndFileName => format!("{}/{}", hash?, file_name(name)),
            Self::Content => hash?.to_owned(),
            Self::GbdHash => hash_in(name)?.to_owned(),
            Self::FileName => file_name(name).to_owned(),
        })
    }
}

/// For each of `others`, its position in `known`. No position comes twice, and entries that are
/// equally alike are paired in their order.
pub(crate) fn align(known: &[Entry<'_>], others: &[Entry<'_>]) -> Vec<Option<(usize, Likeness)>> {
    let mut matches = vec![None; others.len()];
    let mut is_taken = vec![false; known.len()];
    for likeness in Likeness::ALL {
        let mut free: HashMap<String, VecDeque<usize>> = HashMap::new();
        for position in (0..known.len()).filter(|&position| !is_taken[position]) {
            if let Some(key) = likeness.key(known[position]) {
                free.entry(key).or_default().push_back(position);
            }
        }
        for (&other, found) in others.iter().zip(&mut matches).filter(|(_, found)| found.is_none())
        {
            if let Some(position) =
                likeness.key(other).and_then(|key| free.get_mut(&key)?.pop_front())
            {
                is_taken[position] = true;
                *found = Some((position, likeness));
            }
        }
    }
    matches
}

#[cfg(test)]
mod tests {
    use super::*;
    use Likeness::{Content, ContentAndFileName, FileName, Path};

    #[test]
    fn the_surest_likeness_is_taken_and_each_instance_once() {
        let known = [
            ("s/a", Some("x1")),
            ("s/b", Some("x1")),
            ("s/c", Some("x2")),
            ("s/d", None),
            ("t/e", None),
        ];
        let others = [
            ("new/b.xz", Some("x1")),
            ("new/renamed", Some("x2")),
            ("new/d", Some("x3")),
            ("./t/e", None),
            ("new/f", None),
        ];
        assert_eq!(
            align(&known, &others),
            [
                Some((1, ContentAndFileName)),
                Some((2, Content)),
                Some((3, FileName)),
                Some((4, Path)),
                None
            ]
        );
    }
}
