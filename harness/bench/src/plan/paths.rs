//! Where the relative paths of an experiment start, so that it can be taken up from anywhere.

use std::path::{Path, PathBuf};

use satderby_formats::Diagnostic;
use satderby_formats::names::parts;
use satderby_portfolio::OutsideSolver;
use satderby_portfolio::learned::model_of;
use satderby_results::{Directory, Experiment, Folder, Manifest};

use super::sets::{map_path, path_of};

/// Where the relative paths of `experiment` start now.
pub(crate) fn start(experiment: &Experiment) -> &Path {
    experiment.directory.as_deref().unwrap_or(Path::new("."))
}

fn relative_files(experiment: &Experiment) -> impl Iterator<Item = &str> {
    let files =
        experiment.sets.iter().filter_map(|set| path_of(set)).chain(experiment.expected.as_deref());
    let models = experiment.engines.iter().filter_map(|spec| model_of(spec));
    files.chain(models).filter(|path| Path::new(path).is_relative())
}

/// How many of the relative paths in `experiment` lead to something from `directory`.
pub(crate) fn found_in(experiment: &Experiment, directory: &Path) -> usize {
    let solvers =
        experiment.solvers.iter().filter_map(|definition| OutsideSolver::parse(definition).ok());
    relative_files(experiment).filter(|path| directory.join(path).exists()).count()
        + solvers.map(|solver| solver.paths_in(directory).len()).sum::<usize>()
}

/// Sets the directory of an experiment that was stored in `folder`: of the places where it may have
/// started, the first from which most of its paths lead somewhere.
pub(crate) fn locate(manifest: &mut Manifest, folder: &Path) {
    let here = PathBuf::from(".");
    let candidates: Vec<PathBuf> = match &manifest.directory {
        Some(directory) => {
            vec![folder.join(&directory.from_folder), directory.absolute.clone(), here.clone()]
        }
        // A manifest that does not say was most likely started in a folder above.
        None => {
            let folder = folder.join(".").canonicalize().unwrap_or_default();
            std::iter::once(here.clone()).chain(folder.ancestors().map(Path::to_owned)).collect()
        }
    };
    let mut candidates: Vec<PathBuf> =
        candidates.iter().filter_map(|path| path.canonicalize().ok()).collect();
    candidates.reverse();
    let best =
        candidates.into_iter().max_by_key(|directory| found_in(&manifest.experiment, directory));
    manifest.experiment.directory =
        best.filter(|best| here.canonicalize().ok().as_ref() != Some(best));
}

/// Notes in `manifest` where its paths start, if any depends on that. `folder` must exist.
pub(crate) fn record(manifest: &mut Manifest, folder: &Path) {
    let experiment = &manifest.experiment;
    let matters = relative_files(experiment).next().is_some() || !experiment.solvers.is_empty();
    manifest.directory = Directory::new(start(experiment), folder).filter(|_| matters);
}

/// Makes a result folder whose manifest says where its paths start.
pub(crate) fn create_folder(path: &Path, manifest: &mut Manifest) -> Result<Folder, Diagnostic> {
    // If this fails, `Folder::create` says why.
    _ = std::fs::create_dir_all(path);
    record(manifest, path);
    Folder::create(path, manifest)
}

/// Sets, solvers and a table of answers: all that can have a path in it.
pub(crate) struct Paths<'a> {
    pub(crate) sets: &'a mut [String],
    pub(crate) solvers: &'a mut [String],
    pub(crate) expected: &'a mut Option<String>,
}

impl Paths<'_> {
    /// Respells the paths that start at `from`, so that they start at `to`.
    pub(crate) fn rebase(self, from: &Path, to: &Path) {
        let (Ok(from), Ok(to)) = (from.canonicalize(), to.canonicalize()) else { return };
        if from == to {
            return;
        }
        let moved = |path: &str| {
            let full = PathBuf::from(parts(&from.join(path).to_string_lossy()).join("/"));
            match full.strip_prefix(&to).map(Path::to_string_lossy) {
                _ if Path::new(path).is_absolute() => path.to_owned(),
                Ok(rest) if rest.is_empty() => ".".to_owned(),
                Ok(rest) => rest.into_owned(),
                Err(_) => full.to_string_lossy().into_owned(),
            }
        };
        self.respell(&from, moved);
    }

    /// Puts each path through `moved`. In a command, a path is a word that leads somewhere from `from`.
    pub(crate) fn respell(self, from: &Path, moved: impl Fn(&str) -> String) {
        for set in self.sets {
            *set = map_path(set, &moved);
        }
        for definition in self.solvers {
            let solver = OutsideSolver::parse(definition).ok();
            if let Some(respelled) = solver.and_then(|solver| solver.moved_definition(from, &moved))
            {
                *definition = respelled;
            }
        }
        *self.expected = self.expected.as_deref().map(moved);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rebasing_moves_paths_and_leaves_other_words() {
        let root = tempfile::tempdir().unwrap();
        let study = root.path().join("study");
        std::fs::create_dir_all(study.join("fast")).unwrap();
        for file in ["s.py", "a b.cfg"] {
            std::fs::write(study.join(file), "").unwrap();
        }
        let mut sets = ["../study/set", "@list", "satlib:uf20-91"].map(String::from);
        let mut solvers =
            ["m=python3 s.py fast '--config=a b.cfg' < {input}", "k=kissat  -q"].map(String::from);
        let mut expected = Some("/x.csv".to_owned());
        Paths { sets: &mut sets, solvers: &mut solvers, expected: &mut expected }
            .rebase(&study, root.path());
        assert_eq!(sets, ["study/set", "@study/list", "satlib:uf20-91"]);
        assert_eq!(
            solvers,
            ["m=python3 study/s.py fast '--config=study/a b.cfg' < {input}", "k=kissat  -q"]
        );
        assert_eq!(expected.unwrap(), "/x.csv");
    }
}
