//! Reading result folders, and writing them so that no finished row is ever lost.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use satderby_formats::{Diagnostic, Staging};

use crate::rows::{self, Layout};
use crate::{Manifest, Row};

/// The name of the table of runs.
pub const RUNS: &str = "runs.csv";
/// The name of the manifest.
pub const MANIFEST: &str = "manifest.json";

/// Writes a file under another name and then renames it, so that it is whole or as it was.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    let mut staging = Staging::default();
    staging.write(path, write)?;
    staging.commit()
}

/// The content of a result folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// The folder.
    pub path: PathBuf,
    /// Missing if only the table was kept.
    pub manifest: Option<Manifest>,
    /// The rows as stored.
    pub rows: Vec<Row>,
    /// What was odd about the files.
    pub warning: Option<Diagnostic>,
}

impl Results {
    /// Reads a folder, or a table of runs with the manifest beside it.
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let (folder, table) = match path.is_file() {
            true => (
                path.parent()
                    .filter(|parent| !parent.as_os_str().is_empty())
                    .unwrap_or(Path::new(".")),
                path.to_owned(),
            ),
            false => (path, path.join(RUNS)),
        };
        let manifest = Some(folder.join(MANIFEST))
            .filter(|file| file.exists())
            .map(|file| Manifest::read(&file))
            .transpose()?;
        let (mut rows, warning) = match (table.exists(), &manifest) {
            (true, _) => rows::read(&table)?,
            (false, Some(_)) => (Vec::new(), None),
            (false, None) => {
                return Err(Diagnostic::new(
                    path.display(),
                    format!("no {RUNS} here; give a folder that `satderby bench` wrote"),
                ));
            }
        };
        if let Some(manifest) = &manifest {
            manifest.infer_timings(&mut rows);
        }
        Ok(Self { path: folder.to_owned(), manifest, rows, warning })
    }
}

/// A result folder that this process alone is writing.
pub struct Folder {
    path: PathBuf,
    /// The folder itself, locked.
    _lock: File,
    runs: Option<File>,
    layout: Layout,
}

impl Folder {
    /// Makes a new folder, or takes an empty one. Never touches one that has content.
    pub fn create(path: &Path, manifest: &Manifest) -> Result<Self, Diagnostic> {
        fs::create_dir_all(path).map_err(|error| Staging::unwritable(path, &error))?;
        let mut folder = Self::open_empty(path)?;
        folder.write_manifest(manifest)?;
        folder.replace_rows(&[])?;
        Ok(folder)
    }

    /// Takes an existing folder, unless it has content.
    #[doc(hidden)]
    pub fn open_empty(path: &Path) -> Result<Self, Diagnostic> {
        let folder = Self::open(path)?;
        let is_content = |entry: io::Result<fs::DirEntry>| {
            !entry.is_ok_and(|e| e.file_name().to_string_lossy().ends_with(".partial"))
        };
        if fs::read_dir(path)
            .map_err(|error| Diagnostic::io(path.display(), &error))?
            .any(is_content)
        {
            let message = "the folder is not empty, and results are never overwritten; choose another --out, or go on with --resume";
            return Err(Diagnostic::new(path.display(), message));
        }
        Ok(folder)
    }

    /// Takes an existing folder. Call [`Folder::replace_rows`] before appending.
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let lock = File::open(path).map_err(|error| Diagnostic::io(path.display(), &error))?;
        // Some network file systems have no locks; the folder is then taken on trust.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Diagnostic::new(
                path.display(),
                "another satderby is writing here; wait for it, or choose another --out",
            ));
        }
        Ok(Self { path: path.to_owned(), _lock: lock, runs: None, layout: Layout::default() })
    }

    /// Where the folder is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the manifest.
    pub fn write_manifest(&self, manifest: &Manifest) -> Result<(), Diagnostic> {
        let mut staging = Staging::default();
        self.stage_manifest(manifest, &mut staging)?;
        staging.commit()
    }

    fn stage_manifest(&self, manifest: &Manifest, staging: &mut Staging) -> Result<(), Diagnostic> {
        for table in &manifest.experiment.metadata {
            table.stage(&self.path, staging)?;
        }
        staging.write(&self.path.join(MANIFEST), |out| {
            serde_json::to_writer_pretty(&mut *out, manifest)?;
            writeln!(out)
        })
    }

    /// Adds the manifest and all rows to `staging`, so that they are stored together or not at all.
    #[doc(hidden)]
    pub fn stage(
        &self,
        manifest: &Manifest,
        rows: &[Row],
        staging: &mut Staging,
    ) -> Result<(), Diagnostic> {
        self.stage_manifest(manifest, staging)?;
        staging.write(&self.path.join(RUNS), |out| Layout::of(rows).write(rows, true, out))
    }

    /// Replaces all rows at once.
    pub fn replace_rows(&mut self, rows: &[Row]) -> Result<(), Diagnostic> {
        let path = self.path.join(RUNS);
        self.layout = Layout::of(rows);
        write_atomically(&path, |out| self.layout.write(rows, true, out))?;
        self.runs = Some(
            File::options()
                .append(true)
                .open(&path)
                .map_err(|error| Staging::unwritable(&path, &error))?,
        );
        Ok(())
    }

    /// Appends a row in one write. If that fails half-way, the half is taken back.
    pub fn append(&mut self, row: &Row) -> Result<(), Diagnostic> {
        let runs = self.runs.as_mut().expect("the table was opened");
        let mut line = Vec::new();
        let mut attempt = || {
            self.layout.write(std::slice::from_ref(row), false, &mut line)?;
            let len = runs.metadata()?.len();
            runs.write_all(&line).inspect_err(|_| _ = runs.set_len(len))
        };
        attempt().map_err(|error| Staging::unwritable(&self.path.join(RUNS), &error))
    }
}
