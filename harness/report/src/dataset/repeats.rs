//! Folders that repeat each other's runs, as before and after a change.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use satderby_check::Status;
use satderby_core::spec_name;
use satderby_results::{Catalogue, Manifest, Results};

/// Adds the folder's name to each engine that is repeated.
pub(super) fn label_by_folder(parts: &mut [Results]) {
    if parts.len() < 2 {
        return;
    }
    let repeated = repeated_engines(parts);
    let short_name = |part: &Results| {
        part.path.file_name().unwrap_or(part.path.as_os_str()).display().to_string()
    };
    let mut names: Vec<String> = parts.iter().map(short_name).collect();
    let are_distinct = |names: &[String]| names.iter().collect::<HashSet<_>>().len() == names.len();
    if !are_distinct(&names) {
        names = parts.iter().map(|part| part.path.display().to_string()).collect();
    }
    if !are_distinct(&names) {
        names = (1..).zip(names).map(|(number, name)| format!("{name} {number}")).collect();
    }
    for (part, name) in parts.iter_mut().zip(names) {
        let labels: HashMap<&str, Arc<str>> = repeated
            .iter()
            .map(|engine| (&**engine, format!("{engine} [{name}]").into()))
            .collect();
        for row in &mut part.rows {
            if let Some(label) = labels.get(&*row.engine) {
                row.engine = Arc::clone(label);
            }
        }
        let Some(Manifest { experiment, dropped, .. }) = &mut part.manifest else { continue };
        let dropped = dropped.iter_mut().flat_map(|it| [&mut it.engine, &mut it.leader]);
        for engine in experiment.engines.iter_mut().chain(dropped) {
            if let Some(label) = labels.get(&**engine) {
                *engine = label.to_string();
            }
        }
    }
}

/// The engines for which most runs of one folder are also in another. Two sets that share a few
/// instances are no repetition, and neither are shards that each have a copy of one.
fn repeated_engines(parts: &[Results]) -> HashSet<Arc<str>> {
    let rows = || {
        parts
            .iter()
            .enumerate()
            .flat_map(|(part, results)| results.rows.iter().map(move |row| (part, row)))
    };
    let catalogue = Catalogue::new(rows().map(|(_, row)| row));
    let mut owners: HashMap<(&Arc<str>, usize, u64), Vec<usize>> = HashMap::new();
    for ((part, row), &instance) in rows().zip(catalogue.of_rows()) {
        if row.status != Status::Error {
            let owners = owners.entry((&row.engine, instance, row.seed)).or_default();
            if owners.last() != Some(&part) {
                owners.push(part);
            }
        }
    }
    // For an engine and two folders, the runs in both; for a folder with itself, all its runs.
    let mut shared: HashMap<(&Arc<str>, usize, usize), usize> = HashMap::new();
    for (&(engine, ..), owners) in &owners {
        for (position, &first) in owners.iter().enumerate() {
            for &second in &owners[position..] {
                *shared.entry((engine, first, second)).or_default() += 1;
            }
        }
    }
    let shard = |part: usize| parts[part].manifest.as_ref()?.shard;
    let is_repetition = |&(&(engine, a, b), &both): &(&(&Arc<str>, usize, usize), &usize)| {
        let are_siblings =
            shard(a).zip(shard(b)).is_some_and(|(a, b)| a.count == b.count && a != b);
        a != b && !are_siblings && 2 * both > shared[&(engine, a, a)].min(shared[&(engine, b, b)])
    };
    shared.iter().filter(is_repetition).map(|(&(engine, ..), _)| Arc::clone(engine)).collect()
}

/// A warning for each engine whose rows, under one name, come from several builds.
pub(super) fn mixed_builds(manifests: &[Manifest]) -> Vec<String> {
    let mut builds: BTreeMap<(&str, &str), BTreeSet<&str>> = BTreeMap::new();
    for manifest in manifests {
        for engine in &manifest.experiment.engines {
            let name = spec_name(engine);
            let program = if manifest.is_outside(engine) { name } else { "satderby" };
            let known = builds.entry((program, engine)).or_default();
            known.extend(manifest.builds.get(program).map(String::as_str));
        }
    }
    let programs: BTreeSet<&str> = builds
        .iter()
        .filter(|(_, builds)| builds.len() > 1)
        .map(|(&(program, _), _)| program)
        .collect();
    programs.into_iter().map(Manifest::mixed_builds_warning).collect()
}
