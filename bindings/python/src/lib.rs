//! The satderby solver for Python, with the names and habits of PySAT.

mod convert;
mod watch;

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use satderby::{Answer, DratForm, Limits, Lit, Stopped};

use convert::{literals, refused};
use watch::Watch;

struct State {
    solver: satderby::Solver,
    budget: Limits,
    /// The last answer, until a clause is added.
    status: Option<bool>,
}

/// An incremental SAT solver. Literals are non-zero integers, negative for a negation.
///
/// `bootstrap_with` is the first clauses. `threads` searches work at once; 0 means one for each
/// core. `options` are those of the cdcl engine. `proof` names a file for a DRAT proof, which after
/// an unsatisfiable call refutes all clauses so far together with the core as units.
#[pyclass(frozen, module = "satderby")]
struct Solver {
    /// `None` once deleted.
    state: Mutex<Option<State>>,
    is_interrupted: AtomicBool,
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

    fn add(&self, clause: &[i32]) -> PyResult<()> {
        self.with(|state| {
            state.solver.add_clause(clause).map_err(refused)?;
            state.status = None;
            Ok(())
        })
    }

    /// Only a limited call heeds the budgets and `interrupt`.
    fn run(&self, py: Python<'_>, assumptions: &[i32], is_limited: bool) -> PyResult<Option<bool>> {
        self.with(|state| {
            state.solver.assume(assumptions).map_err(refused)?;
            state.solver.set_limits(if is_limited { state.budget } else { Limits::default() });
            let mut watch = Watch::new(is_limited.then_some(&self.is_interrupted));
            let solved = py.detach(|| state.solver.solve_with(&mut watch));
            state.status = solved.ok().map(|answer| answer == Answer::Sat);
            watch.raise()?;
            match solved {
                Err(failure @ Stopped::Memory) => Err(PyMemoryError::new_err(failure.to_string())),
                Err(failure @ Stopped::Proof(_)) => Err(PyOSError::new_err(failure.to_string())),
                _ => Ok(state.status),
            }
        })
    }
}

fn optional(assumptions: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<i32>> {
    assumptions.map_or(Ok(Vec::new()), literals)
}

#[pymethods]
impl Solver {
    #[new]
    #[pyo3(signature = (bootstrap_with=None, *, threads=1, seed=0, options=None, proof=None))]
    fn new(
        bootstrap_with: Option<&Bound<'_, PyAny>>,
        threads: usize,
        seed: u64,
        options: Option<&Bound<'_, PyDict>>,
        proof: Option<PathBuf>,
    ) -> PyResult<Self> {
        let mut builder = satderby::Solver::builder().threads(threads).seed(seed);
        for (name, value) in options.into_iter().flatten() {
            builder = builder
                .option(&name.to_string(), &value.to_string().to_lowercase())
                .map_err(refused)?;
        }
        if let Some(path) = proof {
            builder = builder.proof(File::create(path)?, DratForm::Text);
        }
        let state = State { solver: builder.build(), budget: Limits::default(), status: None };
        let solver =
            Self { state: Mutex::new(Some(state)), is_interrupted: AtomicBool::new(false) };
        if let Some(formula) = bootstrap_with {
            solver.append_formula(formula, true)?;
        }
        Ok(solver)
    }

    fn __enter__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, _exception: &Bound<'_, PyTuple>) -> PyResult<()> {
        self.delete()
    }

    /// Frees the solver.
    fn delete(&self) -> PyResult<()> {
        *self.lock()? = None;
        Ok(())
    }

    /// Adds a clause. With `no_return=False`, returns False if it is the empty one.
    #[pyo3(signature = (clause, no_return=true))]
    fn add_clause(&self, clause: &Bound<'_, PyAny>, no_return: bool) -> PyResult<Option<bool>> {
        let clause = literals(clause)?;
        self.add(&clause)?;
        Ok((!no_return).then_some(!clause.is_empty()))
    }

    /// Adds each clause of an iterable, such as PySAT's CNF.
    #[pyo3(signature = (formula, no_return=true))]
    fn append_formula(
        &self,
        formula: &Bound<'_, PyAny>,
        no_return: bool,
    ) -> PyResult<Option<bool>> {
        let mut has_no_empty = true;
        for clause in formula.try_iter()? {
            formula.py().check_signals()?;
            has_no_empty &= self.add_clause(&clause?, false)? == Some(true);
        }
        Ok((!no_return).then_some(has_no_empty))
    }

    /// Whether the clauses have a model in which the assumptions hold.
    #[pyo3(signature = (assumptions=None))]
    fn solve(&self, py: Python<'_>, assumptions: Option<&Bound<'_, PyAny>>) -> PyResult<bool> {
        Ok(self.run(py, &optional(assumptions)?, false)?.expect("only a signal stops the call"))
    }

    /// Like solve(), but gives None at a budget or after interrupt(), expected or not.
    #[pyo3(signature = (assumptions=None, expect_interrupt=false))]
    fn solve_limited(
        &self,
        py: Python<'_>,
        assumptions: Option<&Bound<'_, PyAny>>,
        expect_interrupt: bool,
    ) -> PyResult<Option<bool>> {
        _ = expect_interrupt;
        self.run(py, &optional(assumptions)?, true)
    }

    /// Limits the conflicts of each solve_limited(). 0 or less lifts the limit.
    #[pyo3(signature = (budget=-1))]
    fn conf_budget(&self, budget: i64) -> PyResult<()> {
        self.with(|state| {
            state.budget.conflicts = (budget > 0).then_some(budget as u64);
            Ok(())
        })
    }

    /// Limits the wall time of each solve_limited(). 0 or less lifts the limit.
    #[pyo3(signature = (seconds=-1.0))]
    fn time_budget(&self, seconds: f64) -> PyResult<()> {
        if seconds.is_nan() {
            return Err(PyValueError::new_err("the budget is not a number"));
        }
        self.with(|state| {
            state.budget.time =
                Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
            Ok(())
        })
    }

    /// From any thread: stops solve_limited(), now and until clear_interrupt().
    fn interrupt(&self) {
        self.is_interrupted.store(true, Ordering::Relaxed);
    }

    /// Lets solve_limited() work again.
    fn clear_interrupt(&self) {
        self.is_interrupted.store(false, Ordering::Relaxed);
    }

    /// The answer of the last call, or None if it had none or a clause has been added since.
    fn get_status(&self) -> PyResult<Option<bool>> {
        self.with(|state| Ok(state.status))
    }

    /// If the last call was satisfiable: the true literal of each variable, in order.
    fn get_model(&self) -> PyResult<Option<Vec<i32>>> {
        self.with(|state| {
            Ok(state.solver.model().map(|model| model.literals().map(Lit::to_dimacs).collect()))
        })
    }

    /// If the last call was unsatisfiable: assumptions that cannot all hold. As in PySAT, None also
    /// if the clauses alone have no model.
    fn get_core(&self) -> PyResult<Option<Vec<i32>>> {
        self.with(|state| Ok(Some(state.solver.failed().to_vec()).filter(|core| !core.is_empty())))
    }

    /// Yields each model once. As in PySAT, it adds a clause against each, which stays.
    #[pyo3(signature = (assumptions=None))]
    fn enum_models(this: Py<Self>, assumptions: Option<&Bound<'_, PyAny>>) -> PyResult<Models> {
        Ok(Models { solver: this, assumptions: optional(assumptions)? })
    }

    /// The highest variable so far.
    fn nof_vars(&self) -> PyResult<usize> {
        self.with(|state| Ok(state.solver.variables()))
    }

    /// The number of clauses added.
    fn nof_clauses(&self) -> PyResult<usize> {
        self.with(|state| Ok(state.solver.clauses()))
    }

    /// The conflicts, decisions, propagations and ticks of all calls.
    fn accum_stats(&self) -> PyResult<BTreeMap<&'static str, u64>> {
        let stats = self.with(|state| Ok(state.solver.stats()))?;
        Ok(BTreeMap::from([
            ("conflicts", stats.conflicts),
            ("decisions", stats.decisions),
            ("propagations", stats.propagations),
            ("ticks", stats.ticks),
        ]))
    }
}

/// The iterator of enum_models().
#[pyclass(frozen, module = "satderby")]
struct Models {
    solver: Py<Solver>,
    assumptions: Vec<i32>,
}

#[pymethods]
impl Models {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Vec<i32>>> {
        // `list()` of many quick calls would otherwise never look at Ctrl-C.
        py.check_signals()?;
        let solver = self.solver.get();
        solver.run(py, &self.assumptions, false)?;
        let Some(model) = solver.get_model()? else { return Ok(None) };
        solver.add(&model.iter().map(|literal| -literal).collect::<Vec<_>>())?;
        Ok(Some(model))
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Solver>()?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
