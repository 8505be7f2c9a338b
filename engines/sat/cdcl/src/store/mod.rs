//! The clause store: the clauses in the search and those that have left it, and their variables.

pub(crate) mod arena;
pub(crate) mod clauses;
mod load;
pub(crate) mod memory;
pub(crate) mod names;
pub(crate) mod removed;
pub(crate) mod watches;
