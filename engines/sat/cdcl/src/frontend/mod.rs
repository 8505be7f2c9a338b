//! The front ends.

pub(crate) mod incremental;
pub(crate) mod library;
mod resume;
