//! The solver as a Python class. `satderby.Solver` wraps it, and says what each method does.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use satderby::{Answer, DratForm, Enumeration, Limits, Lit, PhaseSaving};

use crate::convert::{failure, literal, literals, refused};
use crate::state::State;
use crate::watch::Watch;

#[pyclass(frozen, module = "satderby._native")]
pub(crate) struct Solver {
    /// `None` once deleted.
    state: Mutex<Option<State>>,
    is_interrupted: AtomicBool,
}

/// A listing of models.
#[pyclass(module = "satderby._native")]
pub(crate) struct Models {
    listing: u64,
    enumeration: Enumeration,
    assumptions: Vec<i32>,
    /// Empty for all variables.
    projection: Vec<i32>,
}

impl Solver {
    /// Never waits: the thread that has the lock may need the GIL to go on.
    fn lock(&self) -> PyResult<MutexGuard<'_, Option<State>>> {
        self.state.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => PyRuntimeError::new_err(
                "the solver is busy; only interrupt() may be called meanwhile",
            ),
            TryLockError::Poisoned(_) => {
                PyRuntimeError::new_err("the solver has had an internal fault")
            }
        })
    }

    fn with<T>(&self, work: impl FnOnce(&mut State) -> PyResult<T>) -> PyResult<T> {
        let mut state = self.lock()?;
        work(state.as_mut().ok_or_else(|| PyRuntimeError::new_err("the solver has been deleted"))?)
    }

    fn limit(&self, change: impl FnOnce(&mut Limits)) -> PyResult<()> {
        self.with(|state| {
            change(&mut state.budget);
            Ok(())
        })
    }
}

/// 0 or less is no limit.
fn count(budget: i64) -> Option<u64> {
    (budget > 0).then_some(budget as u64)
}

fn model_of(solver: &satderby::Solver) -> Option<Vec<i32>> {
    solver.model().map(|model| model.literals().map(Lit::to_dimacs).collect())
}

#[pymethods]
impl Solver {
    #[new]
    fn new(
        threads: usize,
        seed: u64,
        options: &Bound<'_, PyDict>,
        proof: Option<PathBuf>,
    ) -> PyResult<Self> {
        let mut builder = satderby::Solver::builder().threads(threads).seed(seed);
        for (name, value) in options {
            builder = builder
                .option(&name.to_string(), &value.to_string().to_lowercase())
                .map_err(refused)?;
        }
        if let Some(path) = &proof {
            builder = builder.proof(File::create(path)?, DratForm::Text);
        }
        let state = Mutex::new(Some(State::new(builder.build(), proof.is_some())));
        Ok(Self { state, is_interrupted: AtomicBool::new(false) })
    }

    fn delete(&self) -> PyResult<()> {
        *self.lock()? = None;
        Ok(())
    }

    fn add_clause(&self, clause: &Bound<'_, PyAny>) -> PyResult<()> {
        let clause = literals(clause)?;
        self.with(|state| {
            state.solver.add_clause(clause).map_err(refused)?;
            state.has_grown = true;
            state.clauses += 1;
            Ok(())
        })
    }

    fn append_formula(&self, formula: &Bound<'_, PyAny>) -> PyResult<()> {
        for clause in formula.try_iter()? {
            formula.py().check_signals()?;
            self.add_clause(&clause?)?;
        }
        Ok(())
    }

    fn is_refuted(&self) -> PyResult<bool> {
        self.with(|state| Ok(state.solver.is_refuted()))
    }

    /// Only a limited call heeds the budgets and `interrupt`.
    fn solve(&self, assumptions: &Bound<'_, PyAny>, is_limited: bool) -> PyResult<Option<bool>> {
        let (py, assumptions) = (assumptions.py(), literals(assumptions)?);
        self.with(|state| {
            let limits = if is_limited { state.budget } else { Limits::default() };
            let solver = state.whole()?;
            solver.assume(assumptions).map_err(refused)?;
            solver.set_limits(limits);
            let mut watch = Watch::new(is_limited.then_some(&self.is_interrupted));
            let solved = py.detach(|| solver.solve_with(&mut watch));
            state.solver.failed().clone_into(&mut state.core);
            state.status = solved.ok().map(|answer| answer == Answer::Sat);
            state.has_grown = false;
            watch.raise()?;
            solved.err().and_then(failure).map_or(Ok(state.status), Err)
        })
    }

    fn enumerate(
        &self,
        assumptions: &Bound<'_, PyAny>,
        projection: &Bound<'_, PyAny>,
    ) -> PyResult<Models> {
        let (assumptions, projection) = (literals(assumptions)?, literals(projection)?);
        self.with(|state| {
            let known = assumptions.iter().map(|it| it.unsigned_abs() as usize);
            let highest = known.fold(state.solver.variables(), usize::max);
            let mut sorted = projection.clone();
            sorted.sort_unstable();
            if sorted.iter().any(|&variable| variable < 1 || variable as usize > highest)
                || sorted.windows(2).any(|pair| pair[0] == pair[1])
            {
                return Err(refused(format!(
                    "a projection has distinct variables from 1 to {highest}"
                )));
            }
            state.solver.assume(&assumptions).map_err(refused)?;
            let enumeration = match projection.is_empty() {
                true => state.solver.enumerate(),
                false => state.solver.enumerate_projected(&projection).map_err(refused)?,
            };
            state.listings += 1;
            Ok(Models { listing: state.listings, enumeration, assumptions, projection })
        })
    }

    fn next_model(&self, py: Python<'_>, models: &mut Models) -> PyResult<Option<Vec<i32>>> {
        self.with(|state| {
            let (solver, mut watch) = (state.for_listing(models.listing)?, Watch::new(None));
            solver.set_limits(Limits::default());
            let found = py.detach(|| solver.next_model_with(&mut models.enumeration, &mut watch));
            let value = |&it: &i32| Some(if solver.value(it)? { it } else { -it });
            let model = match models.projection.is_empty() {
                true => model_of(solver),
                false => models.projection.iter().map(value).collect(),
            };
            state.core.clear();
            if let Some(model) = &model {
                state.block(model);
            } else if found.is_ok() {
                state.exhaust(&models.assumptions);
            }
            (state.status, state.has_grown) = (found.ok(), false);
            watch.raise()?;
            found.err().and_then(failure).map_or(Ok(model), Err)
        })
    }

    fn propagate(
        &self,
        assumptions: &Bound<'_, PyAny>,
        saves_phases: bool,
    ) -> PyResult<(bool, Vec<i32>)> {
        let assumptions = literals(assumptions)?;
        let saving = if saves_phases { PhaseSaving::On } else { PhaseSaving::Off };
        self.with(|state| {
            let solver = state.whole()?;
            solver.assume(assumptions).map_err(refused)?;
            let found = solver.propagate(saving);
            let found = found.map_err(|stopped| failure(stopped).expect("it has no limit"))?;
            Ok((!found.is_conflict, found.literals))
        })
    }

    fn set_phases(&self, phases: &Bound<'_, PyAny>) -> PyResult<()> {
        let phases = literals(phases)?;
        self.with(|state| state.solver.set_phases(phases).map_err(refused))
    }

    fn unset_phase(&self, variable: &Bound<'_, PyAny>) -> PyResult<()> {
        let variable = literal(variable)?;
        self.with(|state| state.solver.unset_phase(variable).map_err(refused))
    }

    fn freeze(&self, variable: &Bound<'_, PyAny>) -> PyResult<()> {
        let variable = literal(variable)?;
        self.with(|state| state.solver.freeze(variable).map_err(refused))
    }

    fn melt(&self, variable: &Bound<'_, PyAny>) -> PyResult<()> {
        let variable = literal(variable)?;
        self.with(|state| state.solver.melt(variable).map_err(refused))
    }

    fn is_frozen(&self, variable: &Bound<'_, PyAny>) -> PyResult<bool> {
        let variable = literal(variable)?;
        self.with(|state| Ok(state.solver.is_frozen(variable)))
    }

    fn fixed(&self, number: &Bound<'_, PyAny>) -> PyResult<Option<bool>> {
        let number = literal(number)?;
        self.with(|state| Ok(state.whole()?.fixed(number)))
    }

    fn fixed_literals(&self) -> PyResult<Vec<i32>> {
        self.with(|state| Ok(state.whole()?.fixed_literals()))
    }

    fn flip(&self, variable: &Bound<'_, PyAny>) -> PyResult<bool> {
        let variable = literal(variable)?;
        self.with(|state| Ok(state.whole()?.flip(variable)))
    }

    fn can_flip(&self, variable: &Bound<'_, PyAny>) -> PyResult<bool> {
        let variable = literal(variable)?;
        self.with(|state| Ok(state.whole()?.can_flip(variable)))
    }

    fn limit_conflicts(&self, budget: i64) -> PyResult<()> {
        self.limit(|limits| limits.conflicts = count(budget))
    }

    fn limit_decisions(&self, budget: i64) -> PyResult<()> {
        self.limit(|limits| limits.decisions = count(budget))
    }

    fn limit_propagations(&self, budget: i64) -> PyResult<()> {
        self.limit(|limits| limits.propagations = count(budget))
    }

    fn limit_time(&self, seconds: f64) -> PyResult<()> {
        if seconds.is_nan() {
            return Err(PyValueError::new_err("the budget is not a number"));
        }
        let time = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
        self.limit(|limits| limits.time = time)
    }

    fn set_interrupted(&self, is_interrupted: bool) {
        self.is_interrupted.store(is_interrupted, Ordering::Relaxed);
    }

    fn status(&self) -> PyResult<Option<bool>> {
        self.with(|state| Ok(state.current_status()))
    }

    fn model(&self) -> PyResult<Option<Vec<i32>>> {
        self.with(|state| Ok(model_of(&state.solver)))
    }

    fn core(&self) -> PyResult<Vec<i32>> {
        self.with(|state| Ok(state.core.clone()))
    }

    fn variables(&self) -> PyResult<usize> {
        self.with(|state| Ok(state.solver.variables()))
    }

    fn clauses(&self) -> PyResult<usize> {
        self.with(|state| Ok(state.clauses))
    }

    fn counters(&self) -> PyResult<BTreeMap<&'static str, u64>> {
        self.with(|state| Ok(state.solver.counters().into_iter().collect()))
    }
}
