//! Whether a plan goes on with the experiment that a folder holds.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;
use satderby_formats::Source;
use satderby_formats::names::plain;
use satderby_results::{Manifest, Row, Timing};

use super::align::{Entry, align, hashes};
use crate::plan::lists::{defined_name, extend_unique};
use crate::plan::{SATDERBY, solver_key};

/// The first way in which the runs of `new` would not be comparable with those of `old`.
pub(crate) fn conditions_difference(old: &Manifest, new: &Manifest) -> Option<String> {
    let conditions = |manifest: &Manifest| {
        let experiment = &manifest.experiment;
        let optional =
            |value: Option<u64>| value.map_or("none".to_owned(), |value| value.to_string());
        [
            ("the time limit", format!("{} s", experiment.timeout_s)),
            (
                "the CPU limit",
                experiment.cpu_timeout_s.map_or("none".to_owned(), |limit| format!("{limit} s")),
            ),
            ("the memory limit", format!("{} bytes", experiment.memory_bytes)),
            ("the tick limit", optional(experiment.ticks)),
            ("--shuffle", optional(experiment.shuffle)),
            ("shuffling by seed", experiment.shuffles_by_seed.to_string()),
            ("--give-up", optional(experiment.give_up.map(u64::from))),
            ("--verify", experiment.verify.to_string()),
            ("--strict", experiment.strict.to_string()),
        ]
    };
    let changed = conditions(old).into_iter().zip(conditions(new)).find(|(was, is)| was != is);
    changed.map(|((what, was), (_, is))| format!("{what} was {was} and is now {is}"))
}

fn listed(what: &str, was: &[String], is: &[String]) -> Option<String> {
    let outsider = |list: &[String], other: &[String]| {
        let other: HashSet<&String> = other.iter().collect();
        list.iter().find(|item| !other.contains(item)).cloned()
    };
    let gone = outsider(was, is).map(|item| format!("{what} `{item}` is gone"));
    gone.or_else(|| outsider(is, was).map(|item| format!("{what} `{item}` is new")))
}

fn changed_solver(old: &Manifest, new: &Manifest) -> Option<String> {
    let definition = |manifest: &Manifest, key: &str| {
        let mut solvers = manifest.experiment.solvers.iter();
        solvers.find(|text| solver_key(defined_name(text)) == key).cloned()
    };
    new.versions.iter().filter(|(key, _)| *key != SATDERBY).find_map(|(key, version)| {
        match (old.versions.get(key), old.builds.get(key)) {
            (Some(was), _) if was != version => {
                Some(format!("the version of `{key}` has changed from {was} to {version}"))
            }
            (_, Some(build)) => (new.builds.get(key) != Some(build))
                .then(|| format!("the program, a script or the command of `{key}` has changed")),
            // Without a hash, the command is all there is to go by.
            (_, None) => (definition(old, key) != definition(new, key))
                .then(|| format!("the command of `{key}` has changed")),
        }
    })
}

/// What the clock of our engines covers in the folder of `stored`. Where it has none of them, that is
/// still open, and `now` decides.
pub(crate) fn timing(stored: &Manifest, now: &Manifest) -> Timing {
    let is_open = stored.experiment.engines.iter().all(|engine| stored.is_outside(engine));
    stored.timing.or(now.timing.filter(|_| is_open)).unwrap_or(Timing::Solving)
}

/// The first way, other than in its instances, in which `new` is not the experiment of `old`.
pub(crate) fn difference(old: &Manifest, new: &Manifest) -> Option<String> {
    let seeds = |manifest: &Manifest| {
        manifest.experiment.seeds.iter().map(u64::to_string).collect::<Vec<_>>()
    };
    let (was, is) = (&old.experiment, &new.experiment);
    let is_dealt = old.shard.is_some() || old.slurm_shards.is_some();
    conditions_difference(old, new)
        .or_else(|| {
            let was = timing(old, new);
            let chosen = is.timing.filter(|&chosen| chosen != was)?;
            Some(format!("--timing was {} and is now {}", was.word(), chosen.word()))
        })
        .or_else(|| listed("engine", &was.engines, &is.engines))
        .or_else(|| changed_solver(old, new))
        .or_else(|| listed("seed", &seeds(old), &seeds(new)))
        // The table may have moved with the instances.
        .or_else(|| {
            let is_changed = was.expected.is_some() != is.expected.is_some();
            listed("--expected", was.expected.as_slice(), is.expected.as_slice())
                .filter(|_| is_changed)
        })
        .or_else(|| {
            (is_dealt && was.engines != is.engines)
                .then(|| "the order of the engines, which decides the shards, differs".to_owned())
        })
}

/// Takes into `stored` what may rightly be different `now`: where things are, what is known of the
/// instances, when to stop, and the machine.
pub(crate) fn update(stored: &mut Manifest, now: Manifest) {
    stored.timing = Some(timing(stored, &now));
    stored.experiment.isolate = now.experiment.isolate;
    stored.experiment.sets = now.experiment.sets;
    stored.experiment.metadata = now.experiment.metadata;
    stored.experiment.condition = now.experiment.condition;
    stored.experiment.sample = now.experiment.sample;
    stored.experiment.budget_s = now.experiment.budget_s;
    stored.experiment.drop_losers = now.experiment.drop_losers;
    stored.experiment.solvers = now.experiment.solvers;
    stored.experiment.counters = now.experiment.counters;
    stored.experiment.keep_output = now.experiment.keep_output;
    stored.experiment.expected = now.experiment.expected;
    stored.experiment.directory = now.experiment.directory;
    for (key, build) in now.builds.into_iter().filter(|(key, _)| key != SATDERBY) {
        stored.builds.entry(key).or_insert(build);
    }
    extend_unique(&mut stored.hardware, &now.hardware);
}

/// The first of [`find_instances`], where none may be new.
pub(crate) fn same_instances(
    sources: &[Source],
    stored: &Manifest,
    rows: &[Row],
) -> Result<Vec<usize>, String> {
    let (positions, new) = find_instances(sources, stored, rows)?;
    new.first()
        .map_or(Ok(positions), |&new| Err(format!("instance `{}` is new", sources[new].name)))
}

/// For each instance of `stored`, the position in `sources` of the one that it is now; and the
/// positions of those that are new. The error says what is gone or changed.
pub(crate) fn find_instances(
    sources: &[Source],
    stored: &Manifest,
    rows: &[Row],
) -> Result<(Vec<usize>, Vec<usize>), String> {
    let stored_hashes = hashes(rows);
    let known: Vec<Entry<'_>> = stored
        .instances
        .iter()
        .map(|name| (&**name, stored_hashes.get(&**name).copied()))
        .collect();
    // Reading takes time, and tells nothing of an instance that has its old name and no row.
    let unread: HashSet<&str> =
        known.iter().filter(|(_, hash)| hash.is_none()).map(|&(name, _)| name).collect();
    let hash = |source: &Source| {
        let is_needed = !stored_hashes.is_empty() && !unread.contains(&*source.name);
        Some(is_needed.then(|| source.read_for_outsiders(false).ok())??.hash())
    };
    let source_hashes: Vec<Option<String>> = sources.par_iter().map(hash).collect();
    let found: Vec<Entry<'_>> = sources
        .iter()
        .zip(&source_hashes)
        .map(|(source, hash)| (&*source.name, hash.as_deref()))
        .collect();

    let mut positions = Vec::new();
    for (&(name, hash), matched) in known.iter().zip(align(&found, &known)) {
        // One file may be stored under two names.
        let is_twin = |&(other, other_hash): &Entry<'_>| {
            (hash.is_some() && other_hash == hash) || plain(other) == plain(name)
        };
        let Some(position) =
            matched.map(|(position, _)| position).or_else(|| found.iter().position(is_twin))
        else {
            return Err(format!(
                "instance `{name}` is gone (if the instances have moved, give their new place as PATH)"
            ));
        };
        // A download is checked against its own hash.
        if hash.is_some() && found[position].1 != hash && sources[position].address().is_none() {
            return Err(format!("the content of {} has changed", found[position].0));
        }
        positions.push(position);
    }
    let used: HashSet<usize> = positions.iter().copied().collect();
    let contents: HashSet<&str> = stored_hashes.into_values().collect();
    let is_new = |(position, (_, hash)): &(usize, &Entry<'_>)| {
        !used.contains(position) && hash.is_none_or(|hash| !contents.contains(hash))
    };
    Ok((positions, found.iter().enumerate().filter(is_new).map(|(position, _)| position).collect()))
}

/// The `sources` at `positions`, under the names and families that they are stored with.
pub(crate) fn as_stored(
    sources: &[Source],
    positions: &[usize],
    stored: &Manifest,
    rows: &[Row],
) -> Vec<Source> {
    let stored_families: HashMap<&str, &str> =
        rows.iter().map(|row| (&*row.instance, &*row.family)).collect();
    let pairs = || positions.iter().map(|&position| &sources[position]).zip(&stored.instances);
    // A family that has moved may have another name now, also for its instances without a row.
    let moved = pairs().filter(|(source, name)| source.name != **name);
    let renamed: HashMap<&str, &str> = moved
        .filter_map(|(source, name)| Some((&*source.family, *stored_families.get(&**name)?)))
        .collect();
    let restored = |(source, name): (&Source, &String)| {
        let family = stored_families.get(&**name).or(renamed.get(&*source.family)).copied();
        let mut source = source.clone();
        source.family = family.unwrap_or(&source.family).to_owned();
        source.name.clone_from(name);
        source
    };
    pairs().map(restored).collect()
}
