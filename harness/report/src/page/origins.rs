//! Where each run came from: the manifest that repeats it, and what it printed.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_results::{MANIFEST, Manifest, Row, output_file};

use crate::Dataset;
use crate::configuration::Configuration;
use crate::dataset::Origin;

struct Folder<'a> {
    origin: &'a Origin,
    manifest: &'a Manifest,
    engines: FxHashSet<&'a str>,
    /// For each name in the rows, that in the folder's own files.
    instances: FxHashMap<&'a str, &'a str>,
}

pub(super) struct Origins<'a>(Vec<Folder<'a>>);

impl<'a> Origins<'a> {
    pub(super) fn new(dataset: &'a Dataset) -> Self {
        let folder = |(origin, manifest): (&'a Origin, &'a Manifest)| {
            let [joined, own] =
                [&manifest.instances, &origin.instances].map(|all| all.iter().map(String::as_str));
            let engines = manifest.experiment.engines.iter().map(String::as_str).collect();
            Folder { origin, manifest, engines, instances: joined.zip(own).collect() }
        };
        let all = dataset.origins.iter().zip(&dataset.manifests);
        Self(all.filter(|(_, manifest)| manifest.imported.is_none()).map(folder).collect())
    }

    /// The folders that plan the run, each with its name for the instance.
    fn of(&self, row: &Row) -> impl Iterator<Item = (&Folder<'a>, &'a str)> {
        let planning = self.0.iter().filter(|folder| folder.engines.contains(&*row.engine));
        planning.filter_map(|folder| Some((folder, *folder.instances.get(&*row.instance)?)))
    }

    /// The path of a manifest, and its name for the instance if that is another.
    pub(super) fn manifest(&self, row: &Row) -> Option<(String, Option<&'a str>)> {
        let (folder, name) = self.of(row).next()?;
        let path = folder.origin.folder.join(MANIFEST).display().to_string();
        Some((path, Some(name).filter(|&name| name != &*row.instance)))
    }

    /// The file with the run's output, if it was kept. A link might lead to what is not to be shared.
    pub(super) fn output(&self, row: &Row) -> Option<PathBuf> {
        let keeping = self.of(row).filter(|(folder, _)| folder.manifest.experiment.keep_output);
        let file = |(folder, name): (&Folder<'_>, &str)| {
            let spec = Configuration::of(&row.engine).spec;
            folder.origin.folder.join(output_file(spec, name, row.seed))
        };
        keeping.map(file).find(|file| file.symlink_metadata().is_ok_and(|it| it.is_file()))
    }
}

/// The text of the file, without its middle if it has more than `most` bytes. A solver's options come
/// first, and its answer and statistics last.
pub(super) fn excerpt(path: &Path, most: u64) -> Option<String> {
    let file = File::open(path).ok()?;
    let read = |start: u64, len: u64| {
        let mut bytes = Vec::new();
        (&file).seek(SeekFrom::Start(start)).ok()?;
        (&file).take(len).read_to_end(&mut bytes).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    };
    let len = file.metadata().ok()?.len();
    if len <= most {
        return read(0, len);
    }
    let (head, tail) = (read(0, most / 2)?, read(len - most / 2, most / 2)?);
    Some(format!("{head}\n[… {} bytes are left out here …]\n{tail}", len - most))
}
