//! Telling apart the families that have one name.
//!
//! A family is named after its folder or archive, its *home*. Two homes of one name are two
//! families, unless they are one folder that was spelled in two ways, or that has moved.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use satderby_formats::names::{archive_stem, folder_of, natural_key};

use crate::{Catalogue, Row};

/// An instance under one of its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member<'a> {
    /// Its path.
    pub name: &'a str,
    /// The family that it states.
    pub family: &'a str,
    /// The same for all names of one instance.
    pub instance: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Home<'a> {
    /// The parts of its path, an archive's without the ending.
    path: Vec<&'a str>,
    /// The family that its members state.
    family: &'a str,
}

impl<'a> Home<'a> {
    /// `None` for a family that is not named after a part of the path.
    fn of(member: &Member<'a>) -> Option<Self> {
        let name = member.family.rsplit('/').next()?;
        let mut path = folder_of(member.name);
        let last =
            path.iter().rposition(|&part| part == name || archive_stem(part) == Some(name))?;
        path.truncate(last);
        path.push(name);
        Some(Self { path, family: member.family })
    }

    fn name(&self) -> &'a str {
        self.path[self.path.len() - 1]
    }

    /// Whether its family already has more of the path than the name.
    fn is_qualified(&self) -> bool {
        self.family != self.name()
    }

    /// Whether this is `other` as seen from further away: from the root, or by way of `..`.
    fn leads_to(&self, other: &Self) -> bool {
        let tail = &other.path[other.path.iter().take_while(|&&part| part == "..").count()..];
        self.path == other.path || (["", ".."].contains(&self.path[0]) && self.path.ends_with(tail))
    }

    fn last_parts(&self, count: usize) -> String {
        self.path[self.path.len().saturating_sub(count)..].join("/")
    }
}

/// The family of each member, with as much of its home's path as tells it from its namesakes.
pub fn distinguish_families(members: &[Member<'_>]) -> Vec<Arc<str>> {
    let homes: Vec<Option<Home<'_>>> = members.iter().map(Home::of).collect();
    let mut namesakes: BTreeMap<&str, BTreeMap<&Home<'_>, BTreeSet<usize>>> = BTreeMap::new();
    for (member, home) in members.iter().zip(&homes) {
        if let Some(home) = home {
            let group = namesakes.entry(home.name()).or_default();
            group.entry(home).or_default().insert(member.instance);
        }
    }
    let mut labels: BTreeMap<&Home<'_>, Arc<str>> = BTreeMap::new();
    for group in namesakes.values() {
        let folders = folders(group);
        for (folder, label) in folders.iter().zip(distinct_labels(&folders)) {
            labels.extend(folder.iter().map(|&home| (home, Arc::from(&*label))));
        }
    }
    let family = |(member, home): (&Member<'_>, &Option<Home<'_>>)| match home {
        Some(home) => Arc::clone(&labels[home]),
        None => member.family.into(),
    };
    members.iter().zip(&homes).map(family).collect()
}

/// Groups the homes of one name, each with its instances, by the folder that they are.
fn folders<'a, 'b>(homes: &BTreeMap<&'b Home<'a>, BTreeSet<usize>>) -> Vec<Vec<&'b Home<'a>>> {
    let is_same = |a: &Home<'a>, b: &Home<'a>| {
        let (ours, theirs) = (&homes[a], &homes[b]);
        let is_mostly_shared = 2 * ours.intersection(theirs).count() > ours.len().min(theirs.len());
        a.leads_to(b) || b.leads_to(a) || is_mostly_shared
    };
    let are_named_apart =
        |a: &Home<'a>, b: &Home<'a>| a.is_qualified() && b.is_qualified() && a.family != b.family;
    // Shortest first, which puts a folder's plainest spelling at its head.
    let mut order: Vec<&Home<'_>> = homes.keys().copied().collect();
    order.sort_by_key(|home| home.path.len());
    let mut folders: Vec<Vec<&Home<'_>>> = Vec::new();
    for home in order {
        let fits = |folder: &&mut Vec<&Home<'a>>| {
            !folder.iter().any(|other| are_named_apart(home, other))
                && folder.iter().any(|other| is_same(home, other))
        };
        match folders.iter_mut().find(fits) {
            Some(folder) => folder.push(home),
            None => folders.push(vec![home]),
        }
    }
    folders
}

/// The families that the folders state, if those differ; else the shortest ends of their paths that do.
fn distinct_labels(folders: &[Vec<&Home<'_>>]) -> Vec<String> {
    let stated = |folder: &Vec<&Home<'_>>| {
        folder.iter().find(|home| home.is_qualified()).unwrap_or(&folder[0]).family.to_owned()
    };
    let mut labels: Vec<String> = folders.iter().map(stated).collect();
    let deepest = folders.iter().map(|folder| folder[0].path.len()).max().unwrap_or(0);
    for count in 2..=deepest {
        if labels.iter().collect::<BTreeSet<_>>().len() == labels.len() {
            break;
        }
        labels = folders.iter().map(|folder| folder[0].last_parts(count)).collect();
    }
    labels
}

/// Tells apart the families of `rows`, and puts an instance that is in several into the first. Those
/// of rows that have read the instance come before those that another tool's table gives it.
pub fn settle_families(rows: &mut [Row]) {
    let catalogue = Catalogue::new(&*rows);
    let mut members: FxHashMap<Member<'_>, bool> = FxHashMap::default();
    for (row, &instance) in rows.iter().zip(catalogue.of_rows()) {
        let member = Member { name: &row.instance, family: &row.family, instance };
        *members.entry(member).or_insert(true) &= row.instance_hash.is_empty();
    }
    let (members, are_unread): (Vec<Member<'_>>, Vec<bool>) = members.into_iter().unzip();
    let mut families = vec![None; catalogue.instances()];
    for (at, family) in distinguish_families(&members).into_iter().enumerate() {
        let ranked = (family.is_empty(), are_unread[at], natural_key(&family), family);
        let chosen = &mut families[members[at].instance];
        if chosen.as_ref().is_none_or(|chosen| ranked < *chosen) {
            *chosen = Some(ranked);
        }
    }
    for (row, &instance) in rows.iter_mut().zip(catalogue.of_rows()) {
        row.family = families[instance].as_ref().map(|it| Arc::clone(&it.3)).unwrap_or_default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(members: &[(&str, &str, usize)], families: &[&str]) {
        let members: Vec<Member<'_>> = members
            .iter()
            .map(|&(name, family, instance)| Member { name, family, instance })
            .collect();
        let found = distinguish_families(&members);
        assert_eq!(found.iter().map(|family| &**family).collect::<Vec<_>>(), families);
    }

    #[test]
    fn two_folders_or_archives_of_one_name_are_two_families() {
        check(&[("x/a/easy/1", "easy", 0), ("x/b/easy/1", "easy", 1)], &["a/easy", "b/easy"]);
        check(&[("easy/1", "easy", 0), ("b/easy/1", "easy", 1)], &["easy", "b/easy"]);
        check(&[("a/uf.tar.gz/UF/1", "uf", 0), ("b/uf.zip/1", "uf", 1)], &["a/uf", "b/uf"]);
        check(&[("easy/1", "w/easy", 0), ("/d/easy/1", "d/easy", 1)], &["w/easy", "d/easy"]);
    }

    #[test]
    fn one_folder_is_one_family_however_it_is_spelled_or_moved() {
        for other in ["./set//2", "/home/me/set/2", "../me/set/2"] {
            check(&[("set/1", "set", 0), (other, "set", 1)], &["set"; 2]);
        }
        check(&[("a/set/1", "set", 0), ("a/set/2", "set", 1), ("b/set/1", "set", 0)], &["set"; 3]);
        check(&[("a/set/1", "a/set", 0), ("a/set/2", "set", 1)], &["a/set"; 2]);
    }

    #[test]
    fn a_family_that_the_user_named_stays_whole() {
        check(&[("a/1", "crafted", 0), ("b/2", "crafted", 1)], &["crafted"; 2]);
        check(&[("hard/a/1", "hard", 0), ("hard/b/2", "hard", 1)], &["hard"; 2]);
    }
}
