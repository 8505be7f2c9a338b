//! The allocator of the libraries for C and Python.
//!
//! A solver's tables grow and its passes take scratch space for a moment. In the heap of glibc's
//! `malloc` both leave holes that stay with the process, a quarter of a model checker's memory. The
//! program avoids that by a setting of `malloc`, which a library must leave to its host.

#![doc(hidden)]

#[cfg(target_os = "linux")]
mod mapped;

#[cfg(target_os = "linux")]
pub use mapped::Allocator;
#[cfg(not(target_os = "linux"))]
pub use std::alloc::System as Allocator;
