//! From the refuted cubes to a refutation of the formula.
//!
//! The clause that denies a cube follows from those of its two children, so the tree is a proof. It
//! needs those of the leaves, which their runs have proved.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, bail};
use satderby_check::{Checking, verify_proof};
use satderby_core::{DratForm, Lit, Var, denial, normalize};
use satderby_formats::proof::{ProofKind, ProofReader, Step};

use crate::Wrong;
use crate::folder::{SIMPLIFICATION, hash_of, proof_file};
use crate::planner::Planner;
use crate::tree::{Kind, NodeId, Tree};

/// The largest variable that our reader and others take in a proof.
const MAX_VARIABLE: usize = (1 << 30) - 1;

struct Writer<'a> {
    out: &'a mut dyn Write,
    form: DratForm,
    buffer: Vec<u8>,
    /// Whether the empty clause has been written, after which nothing is.
    has_ended: bool,
}

impl Writer<'_> {
    fn step(&mut self, is_deletion: bool, clause: &[Lit]) -> io::Result<()> {
        self.buffer.clear();
        if !self.has_ended {
            self.form.encode(is_deletion, clause.iter().copied(), &mut self.buffer);
        }
        self.has_ended |= clause.is_empty();
        self.out.write_all(&self.buffer)
    }

    /// The lemma of a node whose children have theirs.
    fn close(&mut self, tree: &Tree, id: NodeId) -> io::Result<()> {
        self.step(false, &denial(&tree.cube(id)))?;
        tree.children(id)
            .into_iter()
            .flatten()
            .try_for_each(|it| self.step(true, &denial(&tree.cube(it))))
    }
}

/// Has the checker confirm that the cubes of the rows leave no assignment out.
pub(crate) fn verify_cover(planner: &Planner) -> Result<()> {
    let (tree, mut proof) = (&planner.tree, Vec::new());
    let mut writer =
        Writer { out: &mut proof, form: DratForm::Text, buffer: Vec::new(), has_ended: false };
    for id in tree.bottom_up().into_iter().filter(|&id| tree.children(id).is_some()) {
        writer.close(tree, id)?;
    }
    let mut checking = Checking::default();
    checking.calculus = Some(ProofKind::Drat);
    if let Err(flaw) = verify_proof(&planner.refutations, "cover", Box::new(&proof[..]), checking) {
        bail!(Wrong(format!("the refuted cubes do not cover all assignments: {flaw}")));
    }
    Ok(())
}

fn read_steps(path: &Path, mut take: impl FnMut(&Step) -> io::Result<()>) -> io::Result<()> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| io::Error::other(format!("{name}: {error}")))?;
    let mut reader = ProofReader::new(&name, Box::new(file), 0, None).map_err(io::Error::other)?;
    if reader.calculus() == ProofKind::Lrat {
        return Err(io::Error::other(format!("{name} is not DRAT, and only that can be joined")));
    }
    reader.leave_witnesses();
    while let Some(step) = reader.next_step().map_err(io::Error::other)? {
        take(step)?;
        if step.clause.is_empty() && !step.is_deletion {
            break;
        }
    }
    Ok(())
}

/// Makes proofs under cubes into one without.
struct Joiner<'a> {
    writer: Writer<'a>,
    /// The formula's, and those with the ones that the proofs so far have added.
    variables: usize,
    taken: usize,
}

impl Joiner<'_> {
    /// Copies the proof of the cube that `denial` denies, with those literals added to each lemma.
    ///
    /// The formula's clauses stay, as other cubes need them. An outside solver's deletions all wait until
    /// the end, since some go on using the reasons that they delete.
    fn copy(&mut self, path: &Path, denial: &[Lit], by_outsider: bool) -> io::Result<()> {
        let mut live: HashMap<Vec<Lit>, usize> = HashMap::new();
        let (own, shift, mut key) = (self.variables, self.taken - self.variables, Vec::new());
        read_steps(path, |step| {
            let mut lemma = Vec::new();
            for &lit in step.clause.iter().chain(denial) {
                let index = lit.var().index() + if lit.var().index() < own { 0 } else { shift };
                if index >= MAX_VARIABLE {
                    return Err(io::Error::other("the proofs add too many variables"));
                }
                self.taken = self.taken.max(index + 1);
                lemma.push(Var::new(index).lit(lit.is_positive()));
            }
            if step.clause.is_empty() || !normalize(&lemma, &mut key) {
                return Ok(());
            }
            if !step.is_deletion {
                *live.entry(key.clone()).or_default() += 1;
                // The first literal may be a pivot.
                let rest = key.iter().copied().filter(|&lit| lit != lemma[0]);
                self.writer.step(false, &[lemma[0]].into_iter().chain(rest).collect::<Vec<_>>())
            } else if let Some(copies @ 1..) = live.get_mut(&key).filter(|_| !by_outsider) {
                *copies -= 1;
                self.writer.step(true, &key)
            } else {
                Ok(())
            }
        })?;
        self.writer.step(false, denial)?;
        let mut left: Vec<_> = live.into_iter().collect();
        left.sort_unstable();
        for (lemma, copies) in left {
            (0..copies).try_for_each(|_| self.writer.step(true, &lemma))?;
        }
        Ok(())
    }
}

/// Writes one refutation of the input, which has so many variables.
pub(crate) fn join(
    planner: &Planner,
    variables: usize,
    form: DratForm,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Planner { tree, folder, formula_hash, .. } = planner;
    let mut writer = Writer { out, form, buffer: Vec::new(), has_ended: false };
    read_steps(&folder.join(SIMPLIFICATION), |step| writer.step(step.is_deletion, &step.clause))?;
    let mut joiner = Joiner { writer, variables, taken: variables };
    for id in tree.bottom_up() {
        if let Kind::Refuted { by_outsider } = tree[id].kind {
            let path = proof_file(folder, &hash_of(formula_hash, &tree.cube(id)));
            joiner.copy(&path, &denial(&tree.cube(id)), by_outsider)?;
        } else {
            joiner.writer.close(tree, id)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn copied(proof: &str, by_outsider: bool) -> String {
        let (file, mut out) = (tempfile::NamedTempFile::new().unwrap(), Vec::new());
        std::fs::write(&file, proof).unwrap();
        let writer =
            Writer { out: &mut out, form: DratForm::Text, buffer: Vec::new(), has_ended: false };
        let mut joiner = Joiner { writer, variables: 5, taken: 7 };
        joiner.copy(file.path(), &[Lit::from_dimacs(-1)], by_outsider).unwrap();
        String::from_utf8(out).unwrap().replace(" 0\n", "; ")
    }

    #[test]
    fn lemmas_get_the_cube_and_new_variables_and_only_they_are_deleted() {
        let proof = "1 0\n6 -1 2 0\n3 4 0\nd 2 5 0\nd 4 3 0\n0\n2 0\n";
        assert_eq!(copied(proof, false), "8 -1 2; 3 -1 4; d -1 3 4; -1; d -1 2 8; ");
        assert_eq!(copied(proof, true), "8 -1 2; 3 -1 4; -1; d -1 2 8; d -1 3 4; ");
    }
}
