//! The schedules: when the search restarts, changes its mode, and deletes learned clauses.

pub(crate) mod mode;
pub(crate) mod reduce;
pub(crate) mod restart;
pub(crate) mod tiers;
