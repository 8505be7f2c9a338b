//! The solver for programs: clauses and assumptions in, models and failed assumptions out.

mod builder;
mod checker;
mod control;
mod enumerate;
mod hints;
mod numbering;
mod probe;
mod proof;
mod pruning;
mod team;
#[cfg(test)]
mod tests;

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::fmt;

use satderby_core::{Answer, Cnf, Counter, Lit, MAX_LITERALS, MAX_VARIABLES, Model, Stats, Var};

use crate::search::hints::Hint;
pub use builder::Builder;
pub use control::{Interrupter, Limits, Monitor, Stopped};
pub use enumerate::Enumeration;
use numbering::{Numbering, Translation};
pub use probe::{PhaseSaving, Propagation};
use proof::SharedProof;
use team::{Decision, Team};

/// Why a clause or an assumption was refused. The solver is then as it was before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// One of the numbers is 0.
    #[error("0 is not a literal; number the variables from 1, and leave out the closing 0")]
    Zero,
    /// This number is beyond [`MAX_VARIABLES`].
    #[error("literal {0} is over the limit of {MAX_VARIABLES} variables; renumber them")]
    Variable(i64),
    /// The clauses together are beyond [`MAX_LITERALS`].
    #[error("over {MAX_LITERALS} literals and clauses; split the problem")]
    Size,
}

impl InputError {
    /// Whether the solver takes this number as a literal.
    #[doc(hidden)]
    #[inline]
    pub fn check(number: i32) -> Result<(), Self> {
        checked(number).map(drop)
    }
}

#[inline]
fn checked(number: i32) -> Result<Lit, InputError> {
    match number.unsigned_abs() as usize {
        0 => Err(InputError::Zero),
        1..=MAX_VARIABLES => Ok(Lit::from_dimacs(number)),
        _ => Err(InputError::Variable(number.into())),
    }
}

/// An incremental SAT solver. Literals are the numbers of DIMACS: `3` is variable 3, and `-3` its
/// negation. Variables need no declaring.
///
/// What it has learned is kept from call to call. It simplifies the clauses as it goes, and undoes
/// that where a later clause or assumption needs it. Each model is checked against all clauses.
///
/// ```
/// use satderby_cdcl::Solver;
/// use satderby_core::Answer;
///
/// let mut solver = Solver::new();
/// solver.add_clause([1, 2])?;
/// solver.add_clause([-1, 3])?;
/// solver.assume([1, 2, -3])?;
/// assert_eq!(solver.solve()?, Answer::Unsat);
/// assert_eq!(solver.failed(), [1, -3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Solver {
    team: Team,
    numbering: Numbering,
    /// The clauses since the last call, and the assumptions for the next, in the user's numbers.
    pending: Cnf,
    assumptions: Vec<Lit>,
    /// Likewise, with the variables whose hints have changed since the last call.
    hints: BTreeMap<Var, Hint>,
    hinted: Vec<Var>,
    /// The literals and clauses so far, together.
    size: usize,
    clauses: usize,
    model: Translation,
    /// If the last call found that model: the number of clauses then.
    modelled: Option<usize>,
    failed: Vec<i32>,
    limits: Limits,
    interrupter: Interrupter,
    proof: Option<SharedProof>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// No clauses yet, one thread and no proof.
    pub fn new() -> Self {
        Self::builder().build()
    }

    /// For a solver with threads, a seed, options or a proof.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Adds a clause for good.
    pub fn add_clause(
        &mut self,
        clause: impl IntoIterator<Item = impl Borrow<i32>>,
    ) -> Result<(), InputError> {
        // The assumptions lend their room, so that a refused clause leaves no trace.
        let first = self.assumptions.len();
        self.assume(clause)?;
        let clause = self.assumptions.drain(first..);
        if self.size + clause.len() >= MAX_LITERALS {
            return Err(InputError::Size);
        }
        self.size += clause.len() + 1;
        self.clauses += 1;
        self.pending.push(clause);
        Ok(())
    }

    /// Adds all clauses and variables of `cnf`.
    pub fn add_cnf(&mut self, cnf: &Cnf) -> Result<(), InputError> {
        if self.size + cnf.literals().len() + cnf.len() > MAX_LITERALS {
            return Err(InputError::Size);
        }
        self.declare(cnf.variables())?;
        cnf.clauses()
            .try_for_each(|clause| self.add_clause(clause.iter().map(|lit| lit.to_dimacs())))
    }

    /// Has models cover the variables up to this number, even those that no clause has.
    pub fn declare(&mut self, variables: usize) -> Result<(), InputError> {
        if variables > MAX_VARIABLES {
            return Err(InputError::Variable(i64::try_from(variables).unwrap_or(i64::MAX)));
        }
        self.pending.declare(variables);
        Ok(())
    }

    /// Takes these literals as true, for the next call of [`Solver::solve`] alone.
    pub fn assume(
        &mut self,
        literals: impl IntoIterator<Item = impl Borrow<i32>>,
    ) -> Result<(), InputError> {
        let first = self.assumptions.len();
        for number in literals {
            let lit =
                checked(*number.borrow()).inspect_err(|_| self.assumptions.truncate(first))?;
            self.assumptions.push(lit);
        }
        Ok(())
    }

    /// Decides the clauses under the assumptions, and forgets the assumptions.
    ///
    /// After [`Stopped`], another call with the same clauses and assumptions goes on from there.
    pub fn solve(&mut self) -> Result<Answer, Stopped> {
        self.solve_with(&mut ())
    }

    /// Like [`Solver::solve`], with `monitor` called on this thread several times a millisecond.
    pub fn solve_with(&mut self, monitor: &mut dyn Monitor) -> Result<Answer, Stopped> {
        self.forget_answer();
        let assumed = std::mem::take(&mut self.assumptions);
        let internal = self.hand_over(&assumed);
        let mut control =
            control::Control::new(self.limits, &self.interrupter, &self.numbering, monitor);
        let decision = self.team.decide(&internal, &mut control);
        self.end_call()?;
        match decision? {
            Decision::Model => {
                self.keep_model();
                Ok(Answer::Sat)
            }
            Decision::Failed(mut failed) => {
                failed.sort_unstable();
                let mut is_listed = vec![false; failed.len()];
                for (lit, internal) in assumed.iter().zip(&internal) {
                    if let Ok(position) = failed.binary_search(internal)
                        && !std::mem::replace(&mut is_listed[position], true)
                    {
                        self.failed.push(lit.to_dimacs());
                    }
                }
                Ok(Answer::Unsat)
            }
        }
    }

    fn forget_answer(&mut self) {
        self.modelled = None;
        self.failed.clear();
    }

    fn end_call(&mut self) -> Result<(), Stopped> {
        self.interrupter.clear();
        self.proof.as_ref().map_or(Ok(()), SharedProof::flush)
    }

    fn keep_model(&mut self) {
        self.model.follow(self.team.model(), &self.numbering, self.pending.variables());
        self.modelled = Some(self.clauses);
    }

    /// Moves the pending clauses and hints to the team, and returns `assumed` in its numbers.
    fn hand_over(&mut self, assumed: &[Lit]) -> Vec<Lit> {
        let highest = assumed.iter().map(|lit| lit.var().index() + 1).max().unwrap_or(0);
        let next = Cnf::new(self.pending.variables().max(highest));
        let pending = std::mem::replace(&mut self.pending, next);
        let variables = pending.literals().iter().chain(assumed).map(|lit| lit.var());
        let variables = variables.chain(self.hinted.iter().copied());
        let has_grown = self.numbering.admit(variables, self.team.variables());
        if has_grown || !pending.is_empty() {
            self.team.grow(|input| {
                input.declare(self.numbering.len());
                for clause in pending.clauses() {
                    input.push(clause.iter().map(|&lit| self.numbering.internal(lit)));
                }
            });
        }
        for var in std::mem::take(&mut self.hinted) {
            self.team.hint(self.numbering.internal(var.lit(true)).var(), self.hints[&var]);
        }
        if let Some(proof) = &self.proof {
            proof.learn_names(&self.numbering);
        }
        assumed.iter().map(|&lit| self.numbering.internal(lit)).collect()
    }

    /// The model of the last call, if it found one.
    pub fn model(&self) -> Option<&Model> {
        self.modelled.map(|_| &self.model.external)
    }

    /// Whether `literal` is true in that model. `None` if there is none, or it lacks the variable.
    pub fn value(&self, literal: i32) -> Option<bool> {
        let (model, lit) = (self.model()?, checked(literal).ok()?);
        (lit.var() < Var::new(model.variables())).then(|| model.is_true(lit))
    }

    /// After [`Answer::Unsat`]: assumptions that cannot all hold with the clauses, in the order in
    /// which they were made. They need not be the fewest. If there is none, the clauses have no model.
    pub fn failed(&self) -> &[i32] {
        &self.failed
    }

    /// Sets the limits of each later call.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// The limits of each call.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// A handle by which another thread can stop a call.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// The highest variable so far.
    pub fn variables(&self) -> usize {
        self.pending.variables()
    }

    /// The number of clauses added.
    pub fn clauses(&self) -> usize {
        self.clauses
    }

    /// The work of all calls and threads so far.
    pub fn stats(&self) -> Stats {
        self.team.stats()
    }

    /// That work and more, by name: `ticks`, `decisions`, `propagations`, `conflicts`, `restarts`,
    /// `learned` clauses, those of them that were `deleted`, and `eliminated` variables.
    pub fn counters(&self) -> Vec<Counter> {
        let Stats { ticks, decisions, propagations, conflicts, .. } = self.stats();
        let work = [
            ("ticks", ticks),
            ("decisions", decisions),
            ("propagations", propagations),
            ("conflicts", conflicts),
        ];
        work.into_iter().chain(self.team.counters()).collect()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("variables", &self.variables())
            .field("clauses", &self.clauses)
            .finish_non_exhaustive()
    }
}
