//! The input of a conquest and what simplification makes of it, stored and read back.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context as _, Result, bail, ensure};
use satderby_check::{CheckError, Checking, verify_proof};
use satderby_core::{Answer, Cnf, Context, DratForm, Outcome, Proof, Var, distinct};
use satderby_formats::proof::{DratFile, ProofKind};
use satderby_formats::{Instance, Staging, dimacs, open, solution};
use satderby_results::write_atomically;

use crate::Wrong;
use crate::folder::{GUIDE, INPUT, MODEL, SIMPLIFICATION, SIMPLIFIED, Terms};

pub(crate) struct Formulas {
    pub(crate) simplified: Arc<Cnf>,
    pub(crate) hash: String,
    /// The user's cubes.
    pub(crate) guide: Cnf,
}

fn hash(cnf: &Arc<Cnf>) -> String {
    Instance::new(satderby_core::Problem::Cnf(Arc::clone(cnf))).hash()
}

fn read(path: &Path) -> Result<Instance> {
    Ok(Instance::read(&path.display().to_string(), open(path)?, false)?)
}

fn read_unchanged(path: &Path, hash: &str) -> Result<Arc<Cnf>> {
    let instance = read(path)?;
    ensure!(instance.hash() == hash, "{} has changed; restore it", path.display());
    Ok(Arc::clone(instance.problem.cnf()?))
}

pub(crate) fn read_input(folder: &Path, terms: &Terms) -> Result<Arc<Cnf>> {
    read_unchanged(&folder.join(INPUT), &terms.input_hash)
}

fn read_guide(folder: &Path) -> Result<Cnf> {
    let path = folder.join(GUIDE);
    Ok(if path.exists() { read(&path)?.extensions.cubes } else { Cnf::new(0) })
}

/// iCNF: the clauses, and a line for each cube.
pub(crate) fn write_icnf(clauses: &Cnf, cubes: &Cnf, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "p inccnf")?;
    for (mark, lines) in [("", clauses), ("a ", cubes)] {
        for lits in lines.clauses() {
            let mut line = mark.as_bytes().to_vec();
            DratForm::Text.encode(false, lits.iter().copied(), &mut line);
            out.write_all(&line)?;
        }
    }
    Ok(())
}

/// Stores `instance`, unless the folder has it. The error for another instance says so.
pub(crate) fn store_input(folder: &Path, instance: &Instance, terms: &mut Terms) -> Result<()> {
    let (mut input, cubes) = (Arc::clone(instance.problem.cnf()?), &instance.extensions.cubes);
    if let Some(position) = instance.extensions.cube_clause {
        // The reader has put a clause for each literal of a cube before that one, and a variable for each cube last.
        let mut plain = Cnf::new(input.variables() - cubes.len());
        input.visit_clauses(0..position - cubes.literal_count(), |lits| plain.push(lits.to_vec()));
        input = Arc::new(plain);
    }
    if !terms.input_hash.is_empty() {
        let folder = folder.display();
        ensure!(
            terms.input_hash == hash(&input),
            "{folder} holds another instance; choose another --out"
        );
        return Ok(());
    }
    write_atomically(&folder.join(INPUT), |out| dimacs::write(&input, out))?;
    if !cubes.is_empty() {
        write_atomically(&folder.join(GUIDE), |out| write_icnf(&Cnf::new(0), cubes, out))?;
    }
    (terms.variables, terms.clauses) = instance.size();
    terms.input_hash = hash(&input);
    Ok(())
}

/// Simplifies the stored input, unless `should_stop` says so first.
pub(crate) fn simplify(
    folder: &Path,
    terms: &mut Terms,
    should_stop: impl FnMut() -> bool,
) -> Result<()> {
    let input = read_input(folder, terms)?;
    let kept = distinct(read_guide(folder)?.literals().iter().map(|lit| lit.var()));
    ensure!(
        kept.last().is_none_or(|var| var.index() < input.variables()),
        "{} has changed; restore it",
        folder.join(GUIDE).display()
    );
    let unwritable = |error| Staging::unwritable(&folder.join(SIMPLIFICATION), &error);
    let mut log = tempfile::tempfile_in(folder).map_err(unwritable)?;
    let (drat, mut context) = (DratFile::new(log.try_clone()?, true), Context::new(0));
    if terms.verify || terms.proof.is_some() {
        context.proof = Proof::new(drat.writer());
    }
    let simplified = match satderby_cdcl::simplify(Arc::clone(&input), &kept, context, should_stop)
    {
        Ok(simplified) => Arc::new(simplified),
        Err(Outcome::Unsat) => {
            let mut refuted = Cnf::new(input.variables());
            refuted.push([]);
            Arc::new(refuted)
        }
        Err(Outcome::Sat(model)) => {
            write_atomically(&folder.join(MODEL), |out| {
                writeln!(out, "{}", solution::status_line(Some(Answer::Sat)))?;
                solution::write_values(&model, out)
            })?;
            Arc::clone(&input)
        }
        Err(Outcome::Paused) => return Ok(()),
        Err(_) => bail!("the instance is too large to simplify"),
    };
    drat.close().map_err(unwritable)?;
    if terms.verify && !Arc::ptr_eq(&input, &simplified) {
        verify_derivation(&input, &simplified, &mut log)?;
    }
    if terms.proof.is_some() {
        log.rewind()?;
        write_atomically(&folder.join(SIMPLIFICATION), |out| io::copy(&mut log, out).map(drop))?;
    }
    write_atomically(&folder.join(SIMPLIFIED), |out| dimacs::write(&simplified, out))?;
    terms.simplified_hash = Some(hash(&simplified));
    Ok(())
}

/// Checks that `input` implies `derived`, by refuting the claim that one of those clauses is false. `log`
/// is binary DRAT that ends with them.
fn verify_derivation(input: &Cnf, derived: &Cnf, log: &mut File) -> Result<()> {
    let (mut claim, mut ending) = (input.clone(), Vec::new());
    let is_false = |index: usize| Var::new(input.variables() + index).lit(true);
    for (index, clause) in derived.clauses().enumerate() {
        for &lit in clause {
            claim.push([!is_false(index), !lit]);
        }
        DratForm::Binary.encode(false, [!is_false(index)], &mut ending);
    }
    claim.push((0..derived.len()).map(is_false));
    let mut checking = Checking::default();
    checking.calculus = Some(ProofKind::Drat);
    log.rewind()?;
    match verify_proof(&claim, "simplification", Box::new(log.chain(&ending[..])), checking) {
        Err(CheckError::Rejected(flaw)) => {
            bail!(Wrong(format!("the simplification is wrong: {flaw}")))
        }
        checked => checked.map(drop).context("cannot check the simplification"),
    }
}

impl Formulas {
    /// `None` before the simplification has ended.
    pub(crate) fn read(folder: &Path, terms: &Terms) -> Result<Option<Self>> {
        let Some(hash) = terms.simplified_hash.clone() else { return Ok(None) };
        let simplified = read_unchanged(&folder.join(SIMPLIFIED), &hash)?;
        Ok(Some(Self { simplified, hash, guide: read_guide(folder)? }))
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Lit;

    use super::*;

    #[test]
    fn a_derivation_holds_only_if_the_input_implies_each_clause() {
        let input = Cnf::from_dimacs([[1, 2, 3], [1, 2, -3], [1, -2, 4], [1, -2, -4]]);
        let verified = |derived: &[&[i32]], lemmas: &[&[i32]]| {
            let (mut log, mut bytes) = (tempfile::tempfile().unwrap(), Vec::new());
            for lemma in lemmas.iter().chain(derived) {
                DratForm::Binary.encode(
                    false,
                    lemma.iter().map(|&it| Lit::from_dimacs(it)),
                    &mut bytes,
                );
            }
            log.write_all(&bytes).unwrap();
            verify_derivation(&input, &Cnf::from_dimacs(derived), &mut log).is_ok()
        };
        assert!(verified(&[&[1], &[1, 2, 3]], &[&[1, 2]]));
        assert!(!verified(&[&[1], &[2, 3]], &[&[1, 2]]));
        assert!(!verified(&[&[]], &[&[1, 2]]));
    }
}
