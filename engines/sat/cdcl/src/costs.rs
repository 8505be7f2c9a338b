//! What each piece of work costs, in ticks.
//!
//! A tick is a few nanoseconds, about one access to memory that is mostly cached. Work that is
//! linear in a list and has no cost here is charged one tick for each element. Every schedule goes
//! by ticks, so a change here changes the search.

/// Reading or writing a list in order covers this many elements in a tick.
pub(crate) const ELEMENTS_PER_TICK: u64 = 4;

/// Fetching a literal's watch list.
pub(crate) const WATCH_LIST: u64 = 3;
/// Watches whose blockers are looked up in a tick.
pub(crate) const WATCHES_PER_TICK: u64 = 3;
/// Fetching a clause from the arena, out of order.
pub(crate) const CLAUSE_VISIT: u64 = 3;

/// The fixed part of learning from a conflict.
pub(crate) const CONFLICT: u64 = 20;
/// Marking, bumping and unmarking a variable that analysis meets.
pub(crate) const ANALYZED_VARIABLE: u64 = 4;
/// A resolution step, besides the clause's literals.
pub(crate) const RESOLUTION: u64 = 2;
/// Reading a reason while minimising.
pub(crate) const MINIMIZED_REASON: u64 = 4;
/// Recording what minimising found out about a variable.
pub(crate) const MINIMIZED_VARIABLE: u64 = 2;

/// Asking the heuristic for a variable.
pub(crate) const DECISION: u64 = 4;
/// Taking an assigned variable off the heap.
pub(crate) const HEAP_POP: u64 = 10;

/// Giving one watch list its place in the pool.
pub(crate) const LIST_PLACEMENT: u64 = 2;
/// Storing a clause, besides its literals.
pub(crate) const NEW_CLAUSE: u64 = 4;
/// Taking a clause from another thread, besides its literals.
pub(crate) const IMPORT: u64 = 10;
/// Moving a clause in the arena and watching it again.
pub(crate) const MOVED_CLAUSE: u64 = 6;
/// Cleaning a clause and watching it again after a pass.
pub(crate) const REATTACHED_CLAUSE: u64 = 8;

/// Fetching a literal's occurrence list.
pub(crate) const OCCURRENCE_LIST: u64 = 4;
/// Adding one literal of a clause to the occurrence lists.
pub(crate) const OCCURRENCE_ADDED: u64 = 3;
/// Taking one out of the counts.
pub(crate) const OCCURRENCE_REMOVED: u64 = 2;
/// Preparing a clause to subsume others.
pub(crate) const SUBSUMER: u64 = 6;
/// Updating a variable's place among the candidates for elimination.
pub(crate) const CANDIDATE_UPDATE: u64 = 1;
/// Taking the best of those candidates.
pub(crate) const CANDIDATE_POP: u64 = 6;
/// Looking at one clause of a candidate for a gate.
pub(crate) const GATE_CLAUSE: u64 = 4;
/// Sorting one clause among the candidates for vivification.
pub(crate) const VIVIFY_CANDIDATE: u64 = 100;
/// Preparing the search for a clause's siblings in variable addition.
pub(crate) const SIBLING_SEARCH: u64 = 10;
/// Sorting one sibling that was found.
pub(crate) const SIBLING: u64 = 8;
/// Setting up local search, for each literal.
pub(crate) const WALK_LITERAL: u64 = 6;
/// Looking for gates, for each literal.
pub(crate) const GATE_LITERAL: u64 = 8;
/// Rewriting a gate and looking it up in a hash table.
pub(crate) const GATE_LOOKUP: u64 = 25;
/// Simulating a gate on one batch of patterns.
pub(crate) const SIMULATED_GATE: u64 = 4;
/// Giving the embedded solver a clause.
pub(crate) const EMBEDDED_CLAUSE: u64 = 20;
/// An assignment in the embedded solver, whose tables are small enough to stay cached.
pub(crate) const EMBEDDED_ASSIGNMENT: u64 = 5;
