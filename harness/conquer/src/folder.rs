//! What a conquest keeps in its folder, besides the rows and their manifest.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use satderby_core::{Lit, MAX_VARIABLES};
use satderby_formats::{open, read_text};
use satderby_results::{MANIFEST, RUNS, write_atomically};
use serde::{Deserialize, Serialize};

const TERMS: &str = "conquest.json";
/// The instance's clauses, with those of any XORs.
pub(crate) const INPUT: &str = "input.cnf";
/// The cubes that came with it, if any did.
pub(crate) const GUIDE: &str = "guide.icnf";
/// What the cubes are solved on.
pub const SIMPLIFIED: &str = "simplified.cnf";
/// Derives that from the input.
pub(crate) const SIMPLIFICATION: &str = "simplification.drat";
/// Has those of the cubes.
const PROOFS: &str = "proofs";
/// A model of the simplified formula.
pub(crate) const MODEL: &str = "model";
/// The input with our cubes, for other tools.
pub const CUBES: &str = "cubes.icnf";
/// While a Slurm array is at work: a result folder for each task, and the cubes that wait for one.
pub(crate) const SHARDS: &str = "shards";
pub(crate) const PARCELS: &str = "parcels";

/// The layout of the folder that this release writes, and the newest that it reads.
const VERSION: u32 = 1;

/// Where the joined proof is to go.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProofWish {
    /// A full path.
    pub path: PathBuf,
    /// Binary rather than text DRAT.
    pub is_binary: bool,
}

/// What is conquered, and on what evidence. The engine and its limits are in the manifest.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Terms {
    version: u32,
    /// The instance's own variables, without those that encode XORs.
    pub variables: usize,
    /// Its own clauses and XORs.
    pub clauses: usize,
    pub(crate) input_hash: String,
    /// Once the simplification has ended.
    pub(crate) simplified_hash: Option<String>,
    /// Whether a cube counts as refuted only with a proof that was checked.
    pub verify: bool,
    /// If it is set, a cube counts as refuted only with a proof that is kept.
    pub proof: Option<ProofWish>,
    /// The limit for each cube, if the user has chosen it.
    pub cube_timeout_s: Option<f64>,
}

impl Terms {
    /// `None` if the folder has none.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(TERMS);
        if !path.exists() {
            return Ok(None);
        }
        let name = path.display().to_string();
        let terms: Self = serde_json::from_str(&read_text(&name, open(&path)?)?)
            .with_context(|| format!("{name} is damaged; restore the file"))?;
        ensure!(terms.version <= VERSION, "{name} is from a later satderby; upgrade satderby");
        ensure!(
            terms.cube_timeout_s.is_none_or(|seconds| seconds > 0.0),
            "{name}: cube_timeout_s must be above 0; restore the file"
        );
        Ok(Some(terms))
    }

    pub(crate) fn write(&mut self, folder: &Path) -> Result<()> {
        self.version = VERSION;
        let text = serde_json::to_string_pretty(self)
            .context("the path of the proof is not UTF-8; choose another")?;
        Ok(write_atomically(&folder.join(TERMS), |out| writeln!(out, "{text}"))?)
    }
}

/// Whether a conquest may need `name`, a path from its folder.
pub fn is_own_file(name: &Path) -> bool {
    let ours =
        [TERMS, INPUT, GUIDE, SIMPLIFIED, SIMPLIFICATION, MODEL, CUBES, SHARDS, PARCELS, PROOFS];
    ours.into_iter().chain([RUNS, MANIFEST, "slurm"]).any(|own| name.starts_with(own))
}

/// What rows and parcels call a cube, as `cube 3 -7`.
pub(crate) fn name_of(cube: &[Lit]) -> String {
    cube.iter().fold("cube".to_owned(), |name, lit| format!("{name} {lit}"))
}

/// `None` unless `name` is that of a cube over so many variables.
pub(crate) fn cube_named(name: &str, variables: usize) -> Option<Vec<Lit>> {
    let literal = |word: &str| {
        let number: i32 = word.parse().ok()?;
        let is_known =
            (1..=variables.min(MAX_VARIABLES)).contains(&(number.unsigned_abs() as usize));
        is_known.then(|| Lit::from_dimacs(number))
    };
    name.strip_prefix("cube")?.split_whitespace().map(literal).collect()
}

/// Tells a cube of the formula with `formula_hash` from all other instances.
pub(crate) fn hash_of(formula_hash: &str, cube: &[Lit]) -> String {
    let text = format!("{formula_hash} {}", name_of(cube));
    format!("x{:032x}", xxhash_rust::xxh3::xxh3_128(text.as_bytes()))
}

/// For the cube with `hash`. There may be millions, so they are spread over 256 folders.
pub(crate) fn proof_file(folder: &Path, hash: &str) -> PathBuf {
    folder.join(format!("{PROOFS}/{}/{}.drat", &hash[1..3], &hash[3..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_back_its_cube_and_nothing_else_gives_one() {
        for cube in [Vec::new(), [3, -7].map(Lit::from_dimacs).into()] {
            assert_eq!(cube_named(&name_of(&cube), 7), Some(cube));
        }
        for name in ["cube 8", "cube 0", "cube -2147483648", "cube.cnf", "3 -7", ""] {
            assert_eq!(cube_named(name, 7), None, "{name}");
        }
    }
}
