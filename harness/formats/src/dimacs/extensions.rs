//! What a DIMACS file may have besides clauses, and its encoding as clauses.
//!
//! Engines, outside solvers and proofs all see that encoding: the file's clauses, then those of
//! its XORs, then those of its cubes, over new variables that follow the file's.

use satderby_core::{Cnf, Lit, MAX_VARIABLES, Var, distinct};

use crate::Diagnostic;

/// The XORs, cubes, assumptions and projection of an instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extensions {
    /// The file's own variables.
    pub variables: usize,
    /// The file's own clauses.
    pub clauses: usize,
    /// CryptoMiniSat's `x` lines: an odd number of the literals of each is true.
    pub xors: Cnf,
    /// iCNF's `a` lines: if there are any, all literals of one of them are true.
    pub cubes: Cnf,
    /// The position of the clause that has a selector for each cube.
    pub cube_clause: Option<usize>,
    /// The literals of the last clauses, which are units that the user only assumes.
    pub assumptions: Vec<Lit>,
    /// The variables of `c ind` and `c p show` lines, each with its line.
    pub(super) shown: Option<Vec<(Var, u64)>>,
    /// Why the models cannot be counted. To anything but counting, its lines are comments.
    pub(super) uncountable: Option<Diagnostic>,
}

impl Extensions {
    /// Appends the XORs and cubes to the file's clauses.
    pub(super) fn encode(&mut self, name: &str, cnf: &mut Cnf) -> Result<(), Diagnostic> {
        cnf.declare(self.xors.variables().max(self.cubes.variables()));
        self.variables = cnf.variables();
        self.clauses = cnf.len();
        if self.variables + self.xors.literals().len() / 2 + self.cubes.len() > MAX_VARIABLES {
            let message = format!(
                "its XORs and cubes take it over the limit of {MAX_VARIABLES} variables; renumber them"
            );
            return Err(Diagnostic::new(name, message));
        }
        for xor in self.xors.clauses() {
            push_xor(xor, cnf);
        }
        if !self.cubes.is_empty() {
            let first = cnf.variables();
            let selectors =
                (first..first + self.cubes.len()).map(|index| Var::new(index).lit(true));
            for (selector, cube) in selectors.clone().zip(self.cubes.clauses()) {
                for &lit in cube {
                    cnf.push([!selector, lit]);
                }
            }
            self.cube_clause = Some(cnf.len());
            cnf.push(selectors);
        }
        if let Some(&(var, line)) =
            self.shown.iter().flatten().find(|(var, _)| var.index() >= self.variables)
        {
            let message = format!(
                "variable {} is to be counted, but the file has {}; correct this line or the header",
                var.lit(true),
                self.variables
            );
            self.uncountable.get_or_insert(Diagnostic::new(name, message).at(line));
        }
        Ok(())
    }

    /// The variables in which models must differ to be counted apart, in order, unless all count.
    /// The error is for a file whose count would have to be weighted.
    pub fn projection(&self) -> Result<Option<Vec<Var>>, Diagnostic> {
        if let Some(reason) = &self.uncountable {
            return Err(reason.clone());
        }
        let Some(shown) = &self.shown else {
            // A model that fits two cubes is one model.
            return Ok(self.cube_clause.map(|_| Var::range(self.variables).collect()));
        };
        Ok(Some(distinct(shown.iter().map(|&(var, _)| var))))
    }

    /// The position of the first cube all of whose literals are true.
    pub fn first_cube(&self, is_true: impl Fn(Lit) -> bool) -> Option<usize> {
        self.cubes.clauses().position(|cube| cube.iter().all(|&lit| is_true(lit)))
    }
}

fn push_xor(lits: &[Lit], cnf: &mut Cnf) {
    let is_odd = lits.iter().filter(|lit| !lit.is_positive()).count() % 2 == 0;
    let mut vars: Vec<Var> = lits.iter().map(|lit| lit.var()).collect();
    vars.sort_unstable();
    // A variable that comes twice cancels itself.
    let odd_ones = vars.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1);
    cnf.push_xor(&odd_ones.map(|run| run[0]).collect::<Vec<_>>(), is_odd);
}
