//! Joining result folders, such as the shards of one experiment.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use satderby_check::Status;
use satderby_core::distinct;
use satderby_formats::{KnownAnswers, Staging};
use satderby_results::{
    Folder, MANIFEST, Manifest, Metadata, Results, Row, Shards, judge, missing_runs,
    separate_namesakes,
};

use crate::draft::align::{Entry, Likeness, align, hashes};
use crate::draft::resume::conditions_difference;
use crate::execute::disagreements;
use crate::plan::lists::{add_definitions, add_seeds, extend_unique};
use crate::plan::paths::{self, Paths};
use crate::plan::{SATDERBY, sets};

/// The joined rows, and what is amiss with them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The manifest of the whole.
    pub manifest: Manifest,
    /// The rows, cross-checked across the parts.
    pub rows: Vec<Row>,
    /// The runs that no part has, of all engines and seeds on all instances.
    pub missing: Vec<String>,
    /// The runs that several parts have. The first is kept, and any that answers differently.
    pub repeated: Vec<String>,
    /// Cut rows, mixed hardware, and mixed versions and builds.
    pub warnings: Vec<String>,
}

/// Joins `folders` into `out`, which must be new or the Slurm submission that they belong to.
pub fn merge(folders: &[PathBuf], out: &Path) -> Result<Merged> {
    let mut staging = Staging::default();
    let (merged, _lock) = Merged::stage(folders, out, &mut staging)?;
    staging.commit()?;
    Ok(merged)
}

impl Merged {
    /// Like [`merge`], but leaves the files in `staging`. Commit that before the folder is dropped.
    #[doc(hidden)]
    pub fn stage(folders: &[PathBuf], out: &Path, staging: &mut Staging) -> Result<(Self, Folder)> {
        let mut merged = join(folders)?;
        let folder = store(out, &mut merged, folders, staging)?;
        Ok((merged, folder))
    }
}

fn join(folders: &[PathBuf]) -> Result<Merged> {
    let mut warnings = Vec::new();
    let mut parts = Vec::new();
    let is_hidden = |entry: std::fs::DirEntry| entry.file_name().to_string_lossy().starts_with('.');
    for folder in folders {
        // A shard that was killed as it started has made its folder and no more.
        if folder.read_dir().is_ok_and(|entries| entries.flatten().all(is_hidden)) {
            warnings.push(format!("{} is empty", folder.display()));
            continue;
        }
        parts.push(Results::read(folder)?);
    }
    separate_namesakes(&mut parts);
    let mut whole: Option<(PathBuf, Manifest, Vec<Row>)> = None;
    for Results { path, manifest, mut rows, warning, .. } in parts {
        let Some(mut part) = manifest else {
            bail!("{}: no {MANIFEST}; give folders that `satderby bench` wrote", path.display());
        };
        warnings.extend(warning.map(|warning| warning.to_string()));
        paths::locate(&mut part, &path);
        let Some((first, manifest, all)) = &mut whole else {
            whole = Some((path, part, rows));
            continue;
        };
        if let Some(change) = conditions_difference(manifest, &part) {
            bail!(
                "cannot merge {} with {}: {change}; `satderby report` takes unlike folders",
                first.display(),
                path.display()
            );
        }
        let new_instances = respell(&part, &mut rows, manifest, all)?;
        add_part(manifest, part, new_instances, &path);
        all.append(&mut rows);
    }
    let Some((_, mut manifest, all)) = whole else { bail!("there is no folder to merge") };
    manifest.shard = None;
    warnings.extend(manifest.warnings.iter().cloned().chain(mixed_hardware(&manifest)));
    let (mut rows, repeated) = without_repeats(all);
    let missing = missing_runs(&[(&manifest, Shards::Only(None))], &rows);
    judge(&mut rows);
    manifest.sort(&mut rows);
    Ok(Merged {
        manifest,
        rows,
        missing: missing.iter().map(ToString::to_string).collect(),
        repeated,
        warnings,
    })
}

/// Gives the `rows` of `part` the names under which `whole` knows their instances. Returns the names
/// of the instances that it does not know.
fn respell(
    part: &Manifest,
    rows: &mut [Row],
    whole: &Manifest,
    known_rows: &[Row],
) -> Result<Vec<String>> {
    fn entries<'a>(manifest: &'a Manifest, rows: &'a [Row]) -> Vec<Entry<'a>> {
        let hashes = hashes(rows);
        manifest.instances.iter().map(|name| (&**name, hashes.get(&**name).copied())).collect()
    }
    let (known, others) = (entries(whole, known_rows), entries(part, rows));
    let matches = align(&known, &others);
    // A file's name alone is trusted only if there is another sign that this is the same set.
    let is_same_set = (part.shard.is_some()
        && whole.shard.is_some()
        && known.len() == others.len())
        || matches.iter().flatten().any(|&(_, likeness)| likeness == Likeness::ContentAndFileName);
    let mut names: HashMap<&str, Arc<str>> = HashMap::new();
    let mut new_instances = Vec::new();
    for ((name, &(_, hash)), matched) in part.instances.iter().zip(&others).zip(matches) {
        let differs = |position: usize| hash.zip(known[position].1).is_some_and(|(a, b)| a != b);
        match matched {
            Some((position, Likeness::Name)) if differs(position) => {
                bail!("{name} has different contents in different folders; run one of them again")
            }
            Some((position, likeness))
                if !differs(position) && (is_same_set || likeness != Likeness::FileName) =>
            {
                names.insert(name, known[position].0.into());
            }
            _ => new_instances.push(name.clone()),
        }
    }
    let families: HashMap<&str, &Arc<str>> =
        known_rows.iter().map(|row| (&*row.instance, &row.family)).collect();
    for row in rows {
        if let Some(name) = names.get(&*row.instance).filter(|&name| *name != row.instance) {
            row.family = Arc::clone(families.get(&**name).copied().unwrap_or(&row.family));
            row.instance = Arc::clone(name);
        }
    }
    Ok(new_instances)
}

/// Widens `whole` by what the manifest of the folder `path` has.
fn add_part(whole: &mut Manifest, mut part: Manifest, new_instances: Vec<String>, path: &Path) {
    let mut warnings = std::mem::take(&mut part.warnings);
    // Each row says how it was timed. The whole goes on as the first part with engines of ours did.
    if whole.experiment.engines.iter().all(|engine| whole.is_outside(engine)) {
        (whole.timing, whole.experiment.timing) = (part.timing, part.experiment.timing);
    }
    for (name, version) in part.versions {
        let known = whole.versions.entry(name.clone()).or_insert_with(|| version.clone());
        if *known != version {
            warnings.push(format!(
                "mixed versions: {} has {name} {version}, not {known}",
                path.display()
            ));
        }
    }
    // Builds of satderby matter only for an engine of its own that both sides have run.
    let mut shared =
        part.experiment.engines.iter().filter(|engine| whole.experiment.engines.contains(engine));
    let shares_own_engine = shared.any(|engine| !whole.is_outside(engine));
    for (name, build) in part.builds {
        let known = whole.builds.entry(name.clone()).or_insert_with(|| build.clone());
        if *known != build && (name != SATDERBY || shares_own_engine) {
            warnings.push(Manifest::mixed_builds_warning(&name));
        }
    }
    extend_unique(&mut whole.warnings, &warnings);
    extend_unique(&mut whole.hardware, &part.hardware);
    whole.busy_threads = whole.busy_threads.max(part.busy_threads);
    whole.is_overbooked |= part.is_overbooked;
    extend_unique(&mut whole.dropped, &part.dropped);
    Metadata::add(&mut whole.experiment.metadata, &part.experiment.metadata);

    let (ours, theirs) = (&mut whole.experiment, &mut part.experiment);
    let start = paths::start(theirs).to_owned();
    Paths { sets: &mut theirs.sets, solvers: &mut theirs.solvers, expected: &mut theirs.expected }
        .rebase(&start, paths::start(ours));
    if !new_instances.is_empty() {
        extend_unique(&mut ours.sets, &theirs.sets);
    }
    whole.instances.extend(new_instances);
    add_definitions(&mut ours.solvers, &theirs.solvers);
    extend_unique(&mut ours.engines, &theirs.engines);
    add_seeds(&mut ours.seeds, &theirs.seeds);
}

fn mixed_hardware(manifest: &Manifest) -> Option<String> {
    let names = distinct(
        manifest.hardware.iter().map(|machine| format!("{} ({})", machine.cpu, machine.system)),
    );
    (names.len() > 1)
        .then(|| format!("mixed hardware: {}; compare ticks, not times", names.join(", ")))
}

/// The rows to keep, and the runs that come more than once.
fn without_repeats(mut all: Vec<Row>) -> (Vec<Row>, Vec<String>) {
    // An error stands for a run that was not made, so it gives way to one that was.
    let read: HashSet<Arc<str>> = all
        .iter()
        .filter(|row| !row.is_unreadable())
        .map(|row| Arc::clone(&row.instance))
        .collect();
    all.retain(|row| !row.is_unreadable() || !read.contains(&row.instance));
    all.sort_by_key(|row| row.status == Status::Error);
    let (mut rows, mut repeated) = (Vec::<Row>::new(), Vec::new());
    let mut firsts = HashMap::new();
    for row in all {
        let first = *firsts.entry(row.key()).or_insert(rows.len());
        let is_kept = rows.get(first).is_none_or(|first| {
            if row.status != Status::Error {
                repeated.push(format!("{} on {} (seed {})", row.engine, row.instance, row.seed));
            }
            let contradicts =
                row.status.answer().zip(first.status.answer()).is_some_and(|(a, b)| a != b);
            contradicts || (row.verdict.is_alarming() && !first.verdict.is_alarming())
        });
        if is_kept {
            rows.push(row);
        }
    }
    (rows, repeated)
}

/// Gives rows the cells that the user had added to the rows that they replace.
fn inherit_own_cells(rows: &mut [Row], replaced: &[Row]) {
    let annotated: HashMap<_, &Row> = replaced
        .iter()
        .filter(|row| !row.own_cells.is_empty())
        .map(|row| (row.key(), row))
        .collect();
    for row in rows.iter_mut().filter(|row| !annotated.is_empty() && row.own_cells.is_empty()) {
        if let Some(old) = annotated.get(&row.key()) {
            row.own_cells.clone_from(&old.own_cells);
        }
    }
}

fn store(
    out: &Path,
    merged: &mut Merged,
    folders: &[PathBuf],
    staging: &mut Staging,
) -> Result<Folder> {
    let Merged { manifest, rows, .. } = merged;
    let is_inside = |folder: &PathBuf| {
        Some((folder.canonicalize().ok()?).starts_with(out.canonicalize().ok()?))
    };
    let submission = Manifest::read(&out.join(MANIFEST)).ok().filter(|submission| {
        submission.slurm_shards.is_some()
            && folders.iter().all(|folder| is_inside(folder) == Some(true))
    });
    let folder = match submission {
        Some(submission) => {
            let folder = Folder::open(out)?;
            inherit_own_cells(rows, &Results::read(out)?.rows);
            manifest.slurm_shards = submission.slurm_shards;
            manifest.command = submission.command;
            folder
        }
        None => {
            staging.make_folder(out)?;
            Folder::open_empty(out)?
        }
    };
    paths::record(manifest, out);
    folder.stage(manifest, rows, staging)?;
    if rows.iter().any(|row| row.verdict.is_alarming()) {
        // The instances may be on another machine; the command is kept all the same.
        let found = sets::collect(&manifest.experiment, &KnownAnswers::default(), &|_| {
            bail!("not fetched")
        });
        disagreements::stage(
            out,
            rows,
            &found.unwrap_or_default().0,
            &manifest.experiment,
            staging,
        )?;
    }
    Ok(folder)
}
