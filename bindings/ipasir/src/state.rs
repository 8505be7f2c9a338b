//! What a C solver is besides the Rust one: the open clause, the callbacks, and failure.

use std::ffi::{c_int, c_void};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use satderby::{Answer, Enumeration, Monitor, PhaseSaving, Solver};

use crate::failure::{Code, Failure, unanswered};
use crate::settings::Settings;

const SAT: c_int = 10;
const UNSAT: c_int = 20;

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
    pub(crate) solver: Solver,
    settings: Settings,
    /// Whether an assumption has been made, which the solver does not show.
    has_assumed: bool,
    clause: Vec<i32>,
    /// Sorted, as clients ask about each assumption in turn.
    failed: Vec<i32>,
    /// What the last propagation found, and a 0.
    pub(crate) implied: Vec<i32>,
    enumeration: Option<Enumeration>,
    pub(crate) callbacks: Callbacks,
    /// The last one.
    failure: Option<Failure>,
    /// IPASIR has no way to report an error, and an answer without a refused clause might be wrong.
    is_broken: bool,
}

fn complain(message: &str) {
    _ = writeln!(io::stderr(), "satderby: {message}");
}

impl State {
    pub(crate) fn new() -> Self {
        let (mut settings, threads) = (Settings::default(), std::env::var("SATDERBY_THREADS"));
        let built = settings.with_option("threads", threads.as_deref().unwrap_or("1").trim());
        let solver = built.unwrap_or_else(|_| {
            complain("SATDERBY_THREADS is not a number, so one thread is used");
            Solver::new()
        });
        Self {
            solver,
            settings,
            has_assumed: false,
            clause: Vec::new(),
            failed: Vec::new(),
            implied: Vec::new(),
            enumeration: None,
            callbacks: Callbacks::default(),
            failure: None,
            is_broken: false,
        }
    }

    /// `solver` must be as the crate's contract says, for as long as the result is used.
    pub(crate) unsafe fn of<'a>(solver: *mut c_void) -> Option<&'a mut Self> {
        debug_assert!(solver.cast::<Self>().is_aligned());
        // SAFETY: by that contract, the pointer is null or is the only one in use to a `State`.
        unsafe { solver.cast::<Self>().as_mut() }
    }

    pub(crate) fn failure(&self) -> Option<&Failure> {
        self.failure.as_ref()
    }

    /// Runs `work`, unless the solver is broken. A panic breaks it.
    #[inline]
    pub(crate) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Code> {
        if let (true, Some(failure)) = (self.is_broken, &self.failure) {
            return Err(failure.code);
        }
        let result = catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|_| {
            self.is_broken = true;
            Err(Code::Internal.because("an internal fault"))
        });
        result.map_err(|failure| self.failure.insert(failure).code)
    }

    /// Likewise for a function of IPASIR, where any error breaks it and is printed.
    #[inline]
    pub(crate) fn guard<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Option<T> {
        let was_broken = self.is_broken;
        let result = self.attempt(work);
        if let (Err(_), false, Some(failure)) = (&result, was_broken, &self.failure) {
            let error = failure.message.to_string_lossy();
            complain(&format!("{error}. This solver gives no more answers."));
            self.is_broken = true;
        }
        result.ok()
    }

    /// Replaces a solver that has been given nothing by one with other settings.
    pub(crate) fn rebuild(
        &mut self,
        build: impl FnOnce(&mut Settings) -> Result<Solver, Failure>,
    ) -> Result<c_int, Failure> {
        if self.has_assumed || self.solver.variables() + self.solver.clauses() > 0 {
            return Err(
                Code::State.because("options and the proof must be set before the first literal")
            );
        }
        let limits = self.solver.limits();
        self.solver = build(&mut self.settings)?;
        self.solver.set_limits(limits);
        Ok(0)
    }

    pub(crate) fn add(&mut self, lit_or_zero: i32) -> Result<(), Failure> {
        if lit_or_zero != 0 {
            self.clause.push(lit_or_zero);
            return Ok(());
        }
        Ok(self.solver.add_clause(self.clause.drain(..))?)
    }

    pub(crate) fn assume(&mut self, lit: i32) -> Result<(), Failure> {
        self.has_assumed = true;
        Ok(self.solver.assume([lit])?)
    }

    fn require_closed(&self) -> Result<(), Failure> {
        let open =
            || Code::State.because("the last clause is open; end it with ipasir_add(solver, 0)");
        self.clause.is_empty().then_some(()).ok_or_else(open)
    }

    pub(crate) fn solve(&mut self, assumptions: &[i32]) -> Result<c_int, Failure> {
        self.require_closed()?;
        self.solver.assume(assumptions)?;
        let answer = self.solver.solve_with(&mut self.callbacks);
        self.solver.failed().clone_into(&mut self.failed);
        self.failed.sort_unstable();
        answer.map_or_else(unanswered, |answer| Ok(if answer == Answer::Sat { SAT } else { UNSAT }))
    }

    pub(crate) fn propagate(
        &mut self,
        assumptions: &[i32],
        saving: PhaseSaving,
    ) -> Result<c_int, Failure> {
        self.require_closed()?;
        self.solver.assume(assumptions)?;
        self.solver.propagate(saving).map_or_else(unanswered, |found| {
            self.implied = [&found.literals[..], &[0]].concat();
            Ok(if found.is_conflict { UNSAT } else { 0 })
        })
    }

    pub(crate) fn enumerate(&mut self, projection: Option<&[i32]>) -> Result<c_int, Failure> {
        self.enumeration = Some(match projection {
            Some(variables) => self.solver.enumerate_projected(variables)?,
            None => self.solver.enumerate(),
        });
        Ok(0)
    }

    pub(crate) fn next_model(&mut self) -> Result<c_int, Failure> {
        self.require_closed()?;
        let Some(enumeration) = &mut self.enumeration else {
            return Err(
                Code::State.because("no models are being listed; call satderby_enumerate first")
            );
        };
        self.failed.clear();
        let found = self.solver.next_model_with(enumeration, &mut self.callbacks);
        found.map_or_else(unanswered, |is_found| Ok(if is_found { SAT } else { UNSAT }))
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
        assert_eq!(state.guard(|state| state.solve(&[])), Some(10));
        assert_eq!(state.guard::<()>(|_| panic!("planted")), None);
        assert_eq!(state.guard(|state| state.solve(&[])), None);
        assert_eq!(state.attempt(|state| state.solve(&[])), Err(Code::Internal));
    }

    #[test]
    fn pkg_config_is_told_the_version() {
        let line = concat!("\nVersion: ", env!("CARGO_PKG_VERSION"), "\n");
        assert!(include_str!("../satderby.pc").contains(line));
    }
}
