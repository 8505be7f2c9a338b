//! The solver behind the traits of the rustsat crate.

use std::time::Instant;

use anyhow::Result;
use rustsat::solvers::{
    ControlSignal, FlipLit, FreezeVar, GetInternalStats, Interrupt, InterruptSolver, Learn,
    LimitConflicts, LimitDecisions, LimitPropagations, PhaseLit, Propagate, PropagateResult, Solve,
    SolveIncremental, SolveStats, SolverResult, SolverState, SolverStats, StateError, Terminate,
};
use rustsat::types::{Cl, Clause, Lit, TernaryVal, Var};

use crate::{Answer, Interrupter, Limits, Monitor, PhaseSaving, Solver, Stopped};

#[derive(Default)]
struct Callbacks<'a> {
    terminate: Option<Box<dyn FnMut() -> ControlSignal + 'a>>,
    learn: Option<Box<dyn FnMut(Clause) + 'a>>,
    learned_len: usize,
}

fn from_dimacs(number: i32) -> Lit {
    Lit::new(number.unsigned_abs() - 1, number < 0)
}

/// A variable that is too high for an `i32` is too high for the solver, which then says so.
fn to_dimacs(lit: &Lit) -> i32 {
    let number = i32::try_from(lit.vidx() + 1).unwrap_or(i32::MAX);
    if lit.is_neg() { -number } else { number }
}

impl Monitor for Callbacks<'_> {
    fn should_stop(&mut self) -> bool {
        self.terminate.as_mut().is_some_and(|terminate| terminate() == ControlSignal::Terminate)
    }

    fn wanted_len(&self) -> usize {
        self.learned_len
    }

    fn learned(&mut self, clause: &[i32]) {
        if let Some(learn) = &mut self.learn {
            learn(clause.iter().copied().map(from_dimacs).collect());
        }
    }
}

/// A [`Solver`] for code that is written against rustsat's traits. `'a` is the life of its
/// callbacks. For threads, options or a proof, convert one from [`Solver::builder`].
pub struct RustsatSolver<'a> {
    solver: Solver,
    state: SolverState,
    stats: SolverStats,
    literals: usize,
    callbacks: Callbacks<'a>,
}

impl From<Solver> for RustsatSolver<'_> {
    fn from(solver: Solver) -> Self {
        Self {
            solver,
            state: SolverState::Input,
            stats: SolverStats::default(),
            literals: 0,
            callbacks: Callbacks::default(),
        }
    }
}

impl Default for RustsatSolver<'_> {
    fn default() -> Self {
        Solver::new().into()
    }
}

impl RustsatSolver<'_> {
    fn require(&self, required_state: SolverState) -> Result<(), StateError> {
        let error = StateError { required_state, actual_state: self.state };
        if self.state == required_state { Ok(()) } else { Err(error) }
    }

    fn limit(&mut self, change: impl FnOnce(&mut Limits)) -> Result<()> {
        let mut limits = self.solver.limits();
        change(&mut limits);
        self.solver.set_limits(limits);
        Ok(())
    }
}

impl<C: AsRef<Cl>> Extend<C> for RustsatSolver<'_> {
    /// # Panics
    /// If a clause is beyond the solver's limits.
    fn extend<T: IntoIterator<Item = C>>(&mut self, clauses: T) {
        for clause in clauses {
            self.add_clause_ref(&clause).expect("the clause is within the solver's limits");
        }
    }
}

impl Solve for RustsatSolver<'_> {
    fn signature(&self) -> &'static str {
        concat!("satderby-", env!("CARGO_PKG_VERSION"))
    }

    fn reserve(&mut self, max_var: Var) -> Result<()> {
        Ok(self.solver.declare(max_var.idx() + 1)?)
    }

    fn solve(&mut self) -> Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, lit: Lit) -> Result<TernaryVal> {
        self.require(SolverState::Sat)?;
        Ok(self.solver.value(to_dimacs(&lit)).map_or(TernaryVal::DontCare, TernaryVal::from))
    }

    fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> Result<()> {
        self.solver.add_clause(clause.as_ref().iter().map(to_dimacs))?;
        self.literals += clause.as_ref().len();
        self.state = SolverState::Input;
        Ok(())
    }
}

impl SolveIncremental for RustsatSolver<'_> {
    fn solve_assumps(&mut self, assumps: &[Lit]) -> Result<SolverResult> {
        self.solver.assume(assumps.iter().map(to_dimacs))?;
        self.state = SolverState::Input;
        let start = Instant::now();
        let solved = self.solver.solve_with(&mut self.callbacks);
        self.stats.cpu_solve_time += start.elapsed();
        let (state, count, result) = match solved {
            Ok(Answer::Sat) => (SolverState::Sat, &mut self.stats.n_sat, SolverResult::Sat),
            Ok(Answer::Unsat) => (SolverState::Unsat, &mut self.stats.n_unsat, SolverResult::Unsat),
            Err(Stopped::Interrupted | Stopped::Limit) => {
                (SolverState::Input, &mut self.stats.n_terminated, SolverResult::Interrupted)
            }
            Err(failure) => return Err(failure.into()),
        };
        self.state = state;
        *count += 1;
        Ok(result)
    }

    /// rustsat's core is a clause: the negations of the failed assumptions.
    fn core(&mut self) -> Result<Vec<Lit>> {
        self.require(SolverState::Unsat)?;
        Ok(self.solver.failed().iter().map(|&number| from_dimacs(-number)).collect())
    }
}

impl SolveStats for RustsatSolver<'_> {
    /// `cpu_solve_time` is the wall time of the calls.
    fn stats(&self) -> SolverStats {
        let n_clauses = self.solver.clauses();
        SolverStats {
            n_clauses,
            max_var: self.solver.variables().checked_sub(1).map(|index| Var::new(index as u32)),
            avg_clause_len: self.literals as f32 / n_clauses.max(1) as f32,
            ..self.stats.clone()
        }
    }
}

impl GetInternalStats for RustsatSolver<'_> {
    fn propagations(&self) -> usize {
        self.solver.stats().propagations as usize
    }

    fn decisions(&self) -> usize {
        self.solver.stats().decisions as usize
    }

    fn conflicts(&self) -> usize {
        self.solver.stats().conflicts as usize
    }
}

impl LimitConflicts for RustsatSolver<'_> {
    fn limit_conflicts(&mut self, limit: Option<u32>) -> Result<()> {
        self.limit(|limits| limits.conflicts = limit.map(u64::from))
    }
}

impl LimitDecisions for RustsatSolver<'_> {
    fn limit_decisions(&mut self, limit: Option<u32>) -> Result<()> {
        self.limit(|limits| limits.decisions = limit.map(u64::from))
    }
}

impl LimitPropagations for RustsatSolver<'_> {
    fn limit_propagations(&mut self, limit: Option<u32>) -> Result<()> {
        self.limit(|limits| limits.propagations = limit.map(u64::from))
    }
}

impl PhaseLit for RustsatSolver<'_> {
    fn phase_lit(&mut self, lit: Lit) -> Result<()> {
        Ok(self.solver.set_phases([to_dimacs(&lit)])?)
    }

    fn unphase_var(&mut self, var: Var) -> Result<()> {
        Ok(self.solver.unset_phase(to_dimacs(&var.pos_lit()))?)
    }
}

impl FreezeVar for RustsatSolver<'_> {
    fn freeze_var(&mut self, var: Var) -> Result<()> {
        Ok(self.solver.freeze(to_dimacs(&var.pos_lit()))?)
    }

    fn melt_var(&mut self, var: Var) -> Result<()> {
        Ok(self.solver.melt(to_dimacs(&var.pos_lit()))?)
    }

    fn is_frozen(&mut self, var: Var) -> Result<bool> {
        Ok(self.solver.is_frozen(to_dimacs(&var.pos_lit())))
    }
}

impl FlipLit for RustsatSolver<'_> {
    fn flip_lit(&mut self, lit: Lit) -> Result<bool> {
        self.require(SolverState::Sat)?;
        Ok(self.solver.flip(to_dimacs(&lit)))
    }

    fn is_flippable(&mut self, lit: Lit) -> Result<bool> {
        self.require(SolverState::Sat)?;
        Ok(self.solver.can_flip(to_dimacs(&lit)))
    }
}

impl Propagate for RustsatSolver<'_> {
    fn propagate(&mut self, assumps: &[Lit], phase_saving: bool) -> Result<PropagateResult> {
        self.solver.assume(assumps.iter().map(to_dimacs))?;
        let saving = if phase_saving { PhaseSaving::On } else { PhaseSaving::Off };
        let found = self.solver.propagate(saving)?;
        let propagated = found.literals.into_iter().map(from_dimacs).collect();
        Ok(PropagateResult { propagated, conflict: found.is_conflict })
    }
}

impl<'a> Terminate<'a> for RustsatSolver<'a> {
    fn attach_terminator<CB: FnMut() -> ControlSignal + 'a>(&mut self, callback: CB) {
        self.callbacks.terminate = Some(Box::new(callback));
    }

    fn detach_terminator(&mut self) {
        self.callbacks.terminate = None;
    }
}

impl<'a> Learn<'a> for RustsatSolver<'a> {
    fn attach_learner<CB: FnMut(Clause) + 'a>(&mut self, callback: CB, max_len: usize) {
        self.callbacks.learn = Some(Box::new(callback));
        self.callbacks.learned_len = max_len;
    }

    fn detach_learner(&mut self) {
        self.callbacks.learn = None;
        self.callbacks.learned_len = 0;
    }
}

/// An [`Interrupter`] with rustsat's trait.
#[derive(Clone, Debug)]
pub struct RustsatInterrupter(Interrupter);

impl InterruptSolver for RustsatInterrupter {
    fn interrupt(&self) {
        self.0.interrupt();
    }
}

impl Interrupt for RustsatSolver<'_> {
    type Interrupter = RustsatInterrupter;

    fn interrupter(&mut self) -> RustsatInterrupter {
        RustsatInterrupter(self.solver.interrupter())
    }
}
