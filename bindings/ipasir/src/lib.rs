//! The satderby solver as a C library. The headers in `include` say what each function does.
//! Those of IPASIR are here, and satderby's own are in `extension`.
//!
//! # Safety
//! Each `solver` must come from [`ipasir_init`], not have been released, and not be in use by
//! another call. A callback must be safe to call with its `data` for as long as it is set. Any
//! other pointer must be null, or valid for what its header says.

#![expect(clippy::missing_safety_doc, reason = "one contract, above, holds for all functions")]

mod extension;
mod failure;
mod settings;
mod state;

use std::ffi::{c_char, c_int, c_void};

use failure::Failure;
use state::{Learn, State, Terminate};

#[global_allocator]
static ALLOCATOR: satderby_allocator::Allocator = satderby_allocator::Allocator;

/// Runs `work` on the solver. If that has failed or now fails, the result is `T`'s default.
unsafe fn with<T: Default>(
    solver: *mut c_void,
    work: impl FnOnce(&mut State) -> Result<T, Failure>,
) -> T {
    // SAFETY: the contract is the caller's.
    unsafe { State::of(solver) }.and_then(|state| state.guard(work)).unwrap_or_default()
}

/// The name and version.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_signature() -> *const c_char {
    concat!("satderby-", env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A new solver.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_init() -> *mut c_void {
    std::panic::catch_unwind(|| Box::into_raw(Box::new(State::new())).cast())
        .unwrap_or(std::ptr::null_mut())
}

/// Frees a solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_release(solver: *mut c_void) {
    debug_assert!(solver.cast::<State>().is_aligned());
    if !solver.is_null() {
        // SAFETY: by the crate's contract, the pointer is from `Box::into_raw` and is used no more.
        drop(unsafe { Box::from_raw(solver.cast::<State>()) });
    }
}

/// Adds a literal to the open clause, or closes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_add(solver: *mut c_void, lit_or_zero: i32) {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| state.add(lit_or_zero)) }
}

/// Assumes a literal for the next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_assume(solver: *mut c_void, lit: i32) {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| state.assume(lit)) }
}

/// 10, 20 or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_solve(solver: *mut c_void) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| state.solve(&[])) }
}

/// The true one of `lit` and its negation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_val(solver: *mut c_void, lit: i32) -> i32 {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| Ok(state.value(lit))) }
}

/// Whether the refutation needs the assumption `lit`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_failed(solver: *mut c_void, lit: i32) -> c_int {
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, |state| Ok(state.has_failed(lit).into())) }
}

/// Sets the callback that can end a call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_terminate(
    solver: *mut c_void,
    data: *mut c_void,
    terminate: Option<Terminate>,
) {
    let set = |state: &mut State| {
        state.callbacks.terminate = terminate.map(|callback| (callback, data));
        Ok(())
    };
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, set) }
}

/// Sets the callback that receives learned clauses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_learn(
    solver: *mut c_void,
    data: *mut c_void,
    max_length: c_int,
    learn: Option<Learn>,
) {
    let set = |state: &mut State| {
        state.callbacks.learn = learn.map(|callback| (callback, data));
        state.callbacks.learned_len = learn.map_or(0, |_| max_length.max(0) as usize);
        Ok(())
    };
    // SAFETY: the contract is the caller's.
    unsafe { with(solver, set) }
}
