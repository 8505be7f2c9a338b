//! A folder as it stands, and the answer that it holds.

use std::collections::BinaryHeap;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, bail};
use satderby_check::{verify_literals, verify_model};
use satderby_core::{Cnf, Context, DratForm, Lit, Model, Outcome, Problem, distinct};
use satderby_formats::{open, solution};
use satderby_results::{Results, Row, write_atomically};

use crate::Wrong;
use crate::folder::{CUBES, MODEL, SHARDS, Terms};
use crate::formulas::{Formulas, read_input, write_icnf};
use crate::planner::{Planner, Progress};
use crate::proof::{join, verify_cover};
use crate::tree::{NodeId, ROOT};

/// What a conquest has shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// With the values of the instance's own variables, which were checked against the input.
    Satisfiable(Model),
    /// The refuted cubes were shown to cover all assignments.
    Unsatisfiable,
    /// Cubes are left.
    Open,
}

/// An instance that has been simplified, and what is known of its cubes.
pub struct Conquest {
    pub(crate) formulas: Formulas,
    pub(crate) planner: Planner,
}

/// The rows of the folder, and after them those of its tasks.
pub(crate) fn all_rows(folder: &Path) -> Result<Vec<Row>> {
    let mut rows = Results::read(folder)?.rows;
    let tasks = std::fs::read_dir(folder.join(SHARDS)).into_iter().flatten().flatten();
    // A lost node may leave any of its files damaged, and its cubes are then solved again.
    rows.extend(tasks.filter_map(|task| Results::read(&task.path()).ok()).flat_map(|it| it.rows));
    let mut seen = std::collections::HashSet::new();
    rows.retain(|row| seen.insert(row.key()));
    Ok(rows)
}

impl Conquest {
    /// Reads `folder`, in which others may be at work. `None` before the simplification has ended.
    pub fn read(folder: &Path, terms: Terms) -> Result<Option<Self>> {
        Self::of_rows(folder, terms, &all_rows(folder)?)
    }

    pub(crate) fn of_rows(folder: &Path, terms: Terms, rows: &[Row]) -> Result<Option<Self>> {
        Ok(Formulas::read(folder, &terms)?.map(|formulas| Self {
            planner: Planner::new(folder, terms, &formulas, rows),
            formulas,
        }))
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        self.planner.progress()
    }

    /// What a run has found. A file that is no model was cut short, and counts for nothing.
    pub(crate) fn simplified_model(&self) -> Option<Vec<Lit>> {
        let stream = open(&self.planner.folder.join(MODEL)).ok()?;
        let lits = solution::read(MODEL, stream).ok()?.literals;
        verify_literals(&self.formulas.simplified, &lits).is_ok().then_some(lits)
    }

    pub(crate) fn is_decided(&self) -> bool {
        self.planner.tree[ROOT].totals.open == 0.0 || self.simplified_model().is_some()
    }

    /// The error is [`Wrong`] if a check fails.
    pub fn conclusion(&self) -> Result<Conclusion> {
        if let Some(lits) = self.simplified_model() {
            self.extend(&lits).map(Conclusion::Satisfiable)
        } else if self.planner.tree[ROOT].totals.open == 0.0 {
            verify_cover(&self.planner).map(|()| Conclusion::Unsatisfiable)
        } else {
            Ok(Conclusion::Open)
        }
    }

    /// Finds values for the variables that simplification has removed. With the others given, that is easy.
    fn extend(&self, lits: &[Lit]) -> Result<Model> {
        let Planner { folder, terms, .. } = &self.planner;
        let input = read_input(folder, terms)?;
        let kept = distinct(self.formulas.simplified.literals().iter().map(|lit| lit.var()));
        let mut rest = Cnf::clone(&input);
        for &lit in lits.iter().filter(|lit| kept.binary_search(&lit.var()).is_ok()) {
            rest.push([lit]);
        }
        match satderby_cdcl::ENGINE.start(&rest.into(), Context::new(0))?.run(u64::MAX) {
            Outcome::Sat(model) if verify_model(&Problem::Cnf(input), &model).is_ok() => {
                let own = terms.variables.min(model.variables());
                Ok(Model::from_fn(own, |var| model.is_true(var.lit(true))))
            }
            _ => bail!(Wrong(
                "a model of the simplified formula is no part of one of the input".into()
            )),
        }
    }

    /// After [`Conclusion::Unsatisfiable`], on terms with a proof.
    pub fn write_proof(&self, is_binary: bool, out: &mut dyn Write) -> io::Result<()> {
        let form = if is_binary { DratForm::Binary } else { DratForm::Text };
        join(&self.planner, self.formulas.simplified.variables(), form, out)
    }

    /// So many parts of the open work, or fewer if no more can be split. The costliest is always divided.
    pub(crate) fn parts(&mut self, count: usize) -> Vec<NodeId> {
        // The bits of a positive float sort as it does.
        let entry = |planner: &Planner, id| (planner.cost_s(id).to_bits(), id);
        let (planner, mut parts) = (&mut self.planner, Vec::new());
        let mut divisible = BinaryHeap::from([entry(planner, ROOT)]);
        while parts.len() + divisible.len() < count
            && let Some((_, id)) = divisible.pop()
        {
            let Some(children) = planner.divide(id) else {
                parts.push(id);
                continue;
            };
            let open = children.into_iter().filter(|&child| planner.tree[child].totals.open > 0.0);
            divisible.extend(open.map(|child| entry(planner, child)));
        }
        parts.extend(divisible.into_iter().map(|(_, id)| id));
        parts
    }

    /// Writes the input with up to `count` cubes that cover all assignments, and returns how many.
    pub fn write_cubes(&mut self, count: usize) -> Result<usize> {
        let mut cubes: Vec<Vec<Lit>> =
            self.parts(count).into_iter().map(|id| self.planner.tree.cube(id)).collect();
        // An incremental solver gains from cubes that start like the last.
        cubes.sort_unstable();
        let mut lines = Cnf::new(0);
        for cube in cubes {
            lines.push(cube);
        }
        let Planner { folder, terms, .. } = &self.planner;
        let input = read_input(folder, terms)?;
        write_atomically(&folder.join(CUBES), |out| write_icnf(&input, &lines, out))?;
        Ok(lines.len())
    }
}
