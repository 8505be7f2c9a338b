//! What a C solver is besides the Rust one: the open clause, the callbacks, and failure.

use std::ffi::{c_int, c_void};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use satderby::{Answer, Monitor, Solver, Stopped};

pub(crate) type Terminate = unsafe extern "C" fn(data: *mut c_void) -> c_int;
pub(crate) type Learn = unsafe extern "C" fn(data: *mut c_void, clause: *mut i32);

#[derive(Default)]
pub(crate) struct Callbacks {
    pub(crate) terminate: Option<(Terminate, *mut c_void)>,
    pub(crate) learn: Option<(Learn, *mut c_void)>,
    pub(crate) learned_len: usize,
}

impl Monitor for Callbacks {
    fn should_stop(&mut self) -> bool {
        // SAFETY: by the crate's contract, a callback that is set takes its data.
        self.terminate.is_some_and(|(terminate, data)| unsafe { terminate(data) } != 0)
    }

    fn wanted_len(&self) -> usize {
        self.learned_len
    }

    fn learned(&mut self, clause: &[i32]) {
        let Some((learn, data)) = self.learn else { return };
        debug_assert!(!clause.contains(&0));
        let mut closed = [clause, &[0]].concat();
        // SAFETY: as above, and the clause ends in 0 and outlives the call.
        unsafe { learn(data, closed.as_mut_ptr()) };
    }
}

pub(crate) struct State {
    solver: Solver,
    clause: Vec<i32>,
    /// Sorted, as clients ask about each assumption in turn.
    failed: Vec<i32>,
    pub(crate) callbacks: Callbacks,
    /// IPASIR has no way to report an error, and an answer without a refused clause might be wrong.
    is_broken: bool,
}

fn complain(message: &str) {
    _ = writeln!(io::stderr(), "satderby: {message}");
}

impl State {
    pub(crate) fn new() -> Self {
        let threads = std::env::var("SATDERBY_THREADS").map_or(Ok(1), |text| text.trim().parse());
        let threads = threads.unwrap_or_else(|_| {
            complain("SATDERBY_THREADS is not a number, so one thread is used");
            1
        });
        Self {
            solver: Solver::builder().threads(threads).build(),
            clause: Vec::new(),
            failed: Vec::new(),
            callbacks: Callbacks::default(),
            is_broken: false,
        }
    }

    /// Runs `work`, unless the solver is broken. An error or a panic breaks it.
    pub(crate) fn guard<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, String>,
    ) -> Option<T> {
        if self.is_broken {
            return None;
        }
        let result = catch_unwind(AssertUnwindSafe(|| work(self)))
            .unwrap_or_else(|_| Err("an internal fault".to_owned()));
        if let Err(error) = &result {
            complain(&format!("{error}. This solver gives no more answers."));
            self.is_broken = true;
        }
        result.ok()
    }

    pub(crate) fn add(&mut self, lit_or_zero: i32) -> Result<(), String> {
        if lit_or_zero != 0 {
            self.clause.push(lit_or_zero);
            return Ok(());
        }
        self.solver.add_clause(self.clause.drain(..)).map_err(|error| error.to_string())
    }

    pub(crate) fn assume(&mut self, lit: i32) -> Result<(), String> {
        self.solver.assume([lit]).map_err(|error| error.to_string())
    }

    pub(crate) fn solve(&mut self) -> Result<c_int, String> {
        if !self.clause.is_empty() {
            return Err("the last clause is open; end it with ipasir_add(solver, 0)".to_owned());
        }
        let answer = self.solver.solve_with(&mut self.callbacks);
        self.solver.failed().clone_into(&mut self.failed);
        self.failed.sort_unstable();
        match answer {
            Ok(Answer::Sat) => Ok(10),
            Ok(Answer::Unsat) => Ok(20),
            Err(Stopped::Interrupted) => Ok(0),
            Err(failure) => Err(failure.to_string()),
        }
    }

    pub(crate) fn value(&self, lit: i32) -> i32 {
        self.solver.value(lit).map_or(0, |is_true| if is_true { lit } else { -lit })
    }

    pub(crate) fn has_failed(&self, lit: i32) -> bool {
        self.failed.binary_search(&lit).is_ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_stays_inside_and_ends_all_answers() {
        let mut state = State::new();
        assert_eq!(state.guard(State::solve), Some(10));
        assert_eq!(state.guard::<()>(|_| panic!("planted")), None);
        assert_eq!(state.guard(State::solve), None);
    }
}
