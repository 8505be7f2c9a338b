//! The functions of `include/satderby.h`.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::time::Duration;

use satderby::{DratForm, PhaseSaving, Solver};

use crate::failure::{Code, Failure};
use crate::state::State;

/// Runs `work` on the solver. If that has failed for good or now fails, the result is the code.
unsafe fn with<T: From<c_int>>(
    solver: *mut c_void,
    work: impl FnOnce(&mut State) -> Result<T, Failure>,
) -> T {
    // SAFETY: the contract is the caller's.
    let result =
        unsafe { State::of(solver) }.map_or(Err(Code::Argument), |state| state.attempt(work));
    result.unwrap_or_else(|code| T::from(code as c_int))
}

/// Likewise, for a question about one literal, which is checked first.
unsafe fn ask(solver: *mut c_void, lit: i32, question: fn(&mut Solver, i32) -> bool) -> c_int {
    let work = |state: &mut State| {
        satderby::InputError::check(lit)?;
        Ok(question(&mut state.solver, lit).into())
    };
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, work) }
}

/// `pointer` must be null or point to a string that ends in 0 and outlives the call.
unsafe fn text<'a>(pointer: *const c_char) -> Result<&'a str, Failure> {
    if pointer.is_null() {
        return Err(Code::Argument.because("a text is NULL"));
    }
    // SAFETY: as above, and it is not null.
    let text = unsafe { CStr::from_ptr(pointer) };
    text.to_str().map_err(|_| Code::Argument.because(format!("{text:?} is not in UTF-8")))
}

/// `pointer` must be null or point to `length` numbers that outlive the call.
unsafe fn numbers<'a>(pointer: *const i32, length: usize) -> Result<&'a [i32], Failure> {
    debug_assert!(pointer.is_aligned());
    match (pointer.is_null(), length) {
        (_, 0) => Ok(&[]),
        (true, _) => Err(Code::Argument.because("an array is NULL, but its length is not 0")),
        // SAFETY: as above, and it is not null.
        (false, _) => Ok(unsafe { std::slice::from_raw_parts(pointer, length) }),
    }
}

/// The code of the last error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_error(solver: *mut c_void) -> c_int {
    // SAFETY: the contract is the caller's.
    let Some(state) = (unsafe { State::of(solver) }) else { return Code::Argument as c_int };
    state.failure().map_or(0, |failure| failure.code as c_int)
}

/// Its message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_error_message(solver: *mut c_void) -> *const c_char {
    // SAFETY: the contract is the caller's.
    let Some(state) = (unsafe { State::of(solver) }) else { return c"the solver is NULL".as_ptr() };
    state.failure().map_or(c"".as_ptr(), |failure| failure.message.as_ptr())
}

/// Sets the threads, the seed or an option of the engine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_set_option(
    solver: *mut c_void,
    name: *const c_char,
    value: *const c_char,
) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| state.rebuild(|it| it.with_option(text(name)?, text(value)?))) }
}

/// Has a proof written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_set_proof(
    solver: *mut c_void,
    path: *const c_char,
    is_binary: c_int,
) -> c_int {
    let form = if is_binary != 0 { DratForm::Binary } else { DratForm::Text };
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| state.rebuild(|it| it.with_proof(text(path)?, form))) }
}

fn set_limit(solver: &mut Solver, name: &str, value: Option<u64>) -> Result<c_int, Failure> {
    let mut limits = solver.limits();
    match name {
        "conflicts" => limits.conflicts = value,
        "decisions" => limits.decisions = value,
        "propagations" => limits.propagations = value,
        "ticks" => limits.ticks = value,
        "milliseconds" => limits.time = value.map(Duration::from_millis),
        _ => {
            let known = "conflicts, decisions, propagations, ticks, milliseconds";
            return Err(
                Code::Argument.because(format!("there is no limit `{name}`; choose from {known}"))
            );
        }
    }
    solver.set_limits(limits);
    Ok(0)
}

/// Sets or lifts a limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_set_limit(
    solver: *mut c_void,
    name: *const c_char,
    value: i64,
) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe {
        with(solver, |state| set_limit(&mut state.solver, text(name)?, value.try_into().ok()))
    }
}

fn counter(solver: &Solver, name: &str) -> Result<i64, Failure> {
    let counters = solver.counters();
    let found = counters.iter().find(|counter| counter.0 == name).map(|counter| counter.1 as i64);
    found.ok_or_else(|| {
        let known = Vec::from_iter(counters.iter().map(|counter| counter.0)).join(", ");
        Code::Argument.because(format!("there is no counter `{name}`; choose from {known}"))
    })
}

/// A count of all calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_counter(solver: *mut c_void, name: *const c_char) -> i64 {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| counter(&state.solver, text(name)?)) }
}

/// Adds a whole clause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_add_clause(
    solver: *mut c_void,
    lits: *const i32,
    length: usize,
) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe {
        with(solver, |state| Ok(state.solver.add_clause(numbers(lits, length)?).map(|()| 0)?))
    }
}

/// 10, 20, 0 or an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_solve(
    solver: *mut c_void,
    assumptions: *const i32,
    length: usize,
) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| state.solve(numbers(assumptions, length)?)) }
}

/// 20 at a conflict, and otherwise 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_propagate(
    solver: *mut c_void,
    assumptions: *const i32,
    length: usize,
    save_phases: c_int,
    implied: *mut *const i32,
) -> c_int {
    let saving = if save_phases != 0 { PhaseSaving::On } else { PhaseSaving::Off };
    // SAFETY: the contract is the caller's, and by it `implied` is null or may be written.
    unsafe {
        with(solver, |state| {
            let answer = state.propagate(numbers(assumptions, length)?, saving)?;
            if !implied.is_null() {
                implied.write(state.implied.as_ptr());
            }
            Ok(answer)
        })
    }
}

/// Starts to list models.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_enumerate(
    solver: *mut c_void,
    variables: *const i32,
    length: usize,
) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe {
        with(solver, |state| {
            let projection = numbers(variables, length)?;
            state.enumerate((!variables.is_null()).then_some(projection))
        })
    }
}

/// 10 with the next model, 20 after the last, or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_next_model(solver: *mut c_void) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, State::next_model) }
}

/// Prefers `lit` to its negation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_set_phase(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| Ok(state.solver.set_phases([lit]).map(|()| 0)?)) }
}

/// Prefers neither.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_unset_phase(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| Ok(state.solver.unset_phase(lit).map(|()| 0)?)) }
}

/// Keeps the variable of `lit` in the clauses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_freeze(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| Ok(state.solver.freeze(lit).map(|()| 0)?)) }
}

/// Lets it go again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_melt(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| Ok(state.solver.melt(lit).map(|()| 0)?)) }
}

/// Whether it is kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_is_frozen(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { ask(solver, lit, |solver, lit| solver.is_frozen(lit)) }
}

/// Whether all models are known to have `lit`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_is_fixed(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { ask(solver, lit, |solver, lit| solver.fixed(lit) == Some(true)) }
}

/// Flips the variable of `lit` in the model, if it can.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_flip(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { ask(solver, lit, Solver::flip) }
}

/// Whether it can.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn satderby_can_flip(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { ask(solver, lit, Solver::can_flip) }
}
