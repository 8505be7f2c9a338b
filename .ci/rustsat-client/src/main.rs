//! Code that knows only rustsat's traits and encodings, run on satderby.

use std::cell::Cell;

use anyhow::Result;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::solvers::{
    ControlSignal, FlipLit, FreezeVar, Interrupt, InterruptSolver, Learn, LimitConflicts,
    LimitDecisions, LimitPropagations, PhaseLit, Propagate, Solve, SolveIncremental, SolveStats,
    SolverResult, Terminate,
};
use rustsat::types::{Lit, TernaryVal, Var};
use satderby::RustsatSolver;

/// The size of the smallest vertex cover of a cycle, by tightening a totalizer.
fn smallest_cover<S: SolveIncremental + SolveStats + Default>(vertices: u32) -> Result<usize> {
    let mut solver = S::default();
    for vertex in 0..vertices {
        solver.add_binary(Lit::positive(vertex), Lit::positive((vertex + 1) % vertices))?;
    }
    let mut names = BasicVarManager::default();
    names.increase_next_free(Var::new(vertices));
    let mut counter: Totalizer = (0..vertices).map(Lit::positive).collect();
    let mut size = vertices as usize;
    loop {
        counter.encode_ub_change(size - 1..size, &mut solver, &mut names)?;
        let bound = counter.enforce_ub(size - 1)?;
        if solver.solve_assumps(&bound)? == SolverResult::Unsat {
            assert_eq!(solver.core()?, [!bound[0]]);
            assert!(solver.lit_val(Lit::positive(0)).is_err());
            return Ok(size);
        }
        let model = solver.full_solution()?;
        size = (0..vertices)
            .filter(|&vertex| model.var_value(Var::new(vertex)) == TernaryVal::True)
            .count();
    }
}

fn add_pigeonhole(solver: &mut impl Solve, holes: u32) -> Result<()> {
    let sits = |pigeon, hole| Lit::positive(pigeon * holes + hole);
    for pigeon in 0..=holes {
        solver.add_clause((0..holes).map(|hole| sits(pigeon, hole)).collect())?;
        for other in 0..pigeon {
            for hole in 0..holes {
                solver.add_binary(!sits(pigeon, hole), !sits(other, hole))?;
            }
        }
    }
    Ok(())
}

/// Steers a solver through the models of two implications.
fn steer<S: Solve + SolveStats + PhaseLit + Propagate + FreezeVar + FlipLit + Default>()
-> Result<()> {
    let (mut solver, [a, b, c]) = (S::default(), [0, 1, 2].map(Lit::positive));
    solver.add_binary(!a, b)?;
    solver.add_binary(!b, c)?;
    let found = solver.propagate(&[a], false)?;
    assert_eq!((found.propagated, found.conflict), (vec![a, b, c], false));
    assert!(solver.propagate(&[a, !c], true)?.conflict && solver.flip_lit(a).is_err());

    solver.freeze_var(b.var())?;
    assert!(solver.is_frozen(b.var())?);
    solver.melt_var(b.var())?;
    assert!(!solver.is_frozen(b.var())?);

    for lit in [!a, b, c] {
        solver.phase_lit(lit)?;
    }
    assert_eq!(solver.solve()?, SolverResult::Sat);
    assert_eq!(solver.full_solution()?.iter().collect::<Vec<_>>(), [!a, b, c]);
    assert!(!solver.is_flippable(c)? && solver.flip_lit(b)? && solver.is_flippable(c)?);
    assert_eq!(solver.lit_val(b)?, TernaryVal::False);
    solver.unphase_lit(b)
}

fn main() -> Result<()> {
    steer::<RustsatSolver<'_>>()?;
    assert_eq!(smallest_cover::<RustsatSolver<'_>>(31)?, 16);

    let learned = Cell::new(0);
    let mut solver = RustsatSolver::default();
    add_pigeonhole(&mut solver, 20)?;
    solver.interrupter().interrupt();
    assert_eq!(solver.solve()?, SolverResult::Interrupted);
    solver.limit_conflicts(Some(10))?;
    assert_eq!(solver.solve()?, SolverResult::Interrupted);
    solver.limit_conflicts(None)?;
    solver.limit_decisions(Some(10))?;
    assert_eq!(solver.solve()?, SolverResult::Interrupted);
    solver.limit_decisions(None)?;
    solver.limit_propagations(Some(1000))?;
    assert_eq!(solver.solve()?, SolverResult::Interrupted);
    solver.limit_propagations(None)?;
    solver.attach_learner(|_| learned.set(learned.get() + 1), 1000);
    solver.attach_terminator(|| {
        if learned.get() > 5 { ControlSignal::Terminate } else { ControlSignal::Continue }
    });
    assert_eq!(solver.solve()?, SolverResult::Interrupted);
    assert_eq!(solver.n_terminated(), 5);
    println!("the rustsat client passes on {}", solver.signature());
    Ok(())
}
