//! Result folders that were made in different directories, and use one path for different things.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use satderby_formats::names::{folder_of, parts};

use crate::Results;

fn directory(results: &Results) -> Option<&Path> {
    // A shard has only some instances of a folder, and the others may be on another machine.
    let manifest = results.manifest.as_ref().filter(|manifest| manifest.shard.is_none())?;
    Some(&manifest.directory.as_ref()?.absolute)
}

/// The hashes under each relative folder name.
fn contents(results: &Results) -> HashMap<Vec<&str>, HashSet<&str>> {
    let spellings: HashSet<(&str, &str)> =
        results.rows.iter().map(|row| (&*row.instance, &*row.instance_hash)).collect();
    let mut contents: HashMap<_, HashSet<_>> = HashMap::new();
    for (name, hash) in spellings {
        if is_relative(name) && !hash.is_empty() {
            contents.entry(folder_of(name)).or_default().insert(hash);
        }
    }
    contents
}

/// Generated instances and the like have names that are no paths.
fn is_relative(name: &str) -> bool {
    !["/", "satlib:", "generated/", "starter/", "formula-"]
        .iter()
        .any(|start| name.starts_with(start))
}

/// Gives full paths to the instances of those folders in which a name such as `set/` stands for
/// other instances than it does in another.
pub fn separate_namesakes(folders: &mut [Results]) {
    let directories: HashSet<&Path> = folders.iter().filter_map(directory).collect();
    if directories.len() < 2 {
        return;
    }
    let placed: Vec<_> =
        folders.iter().map(|results| (directory(results), contents(results))).collect();
    let has_namesake = |(here, ours): &(Option<&Path>, HashMap<Vec<&str>, HashSet<&str>>)| {
        let mut elsewhere = placed.iter().filter(|(there, _)| there.is_some() && there != here);
        elsewhere.any(|(_, theirs)| {
            ours.iter().any(|(name, hashes)| {
                theirs.get(name).is_some_and(|other| other.is_disjoint(hashes))
            })
        })
    };
    let roots: Vec<_> = placed
        .iter()
        .map(|place| place.0.filter(|_| has_namesake(place)).map(Path::to_owned))
        .collect();
    for (results, root) in folders.iter_mut().zip(roots) {
        let (Some(root), Some(manifest)) = (root, &mut results.manifest) else { continue };
        let full = |name: &str| match is_relative(name) {
            true => parts(&format!("{}/{name}", root.display())).join("/"),
            false => name.to_owned(),
        };
        for name in &mut manifest.instances {
            *name = full(name);
        }
        for row in &mut results.rows {
            row.instance = full(&row.instance).into();
        }
    }
}
