//! One engine as a subroutine of another.

use crate::{Engine, Outcome, Stats};

/// Runs `inner` until the outer engine's ticks reach `until`, and books its work in `outer`.
pub fn run_nested(inner: &mut dyn Engine, until: u64, outer: &mut Stats) -> Outcome {
    let before = inner.stats();
    let outcome = inner.run(before.ticks.saturating_add(until.saturating_sub(outer.ticks)));
    let after = inner.stats();
    outer.ticks += after.ticks - before.ticks;
    outer.decisions += after.decisions - before.decisions;
    outer.propagations += after.propagations - before.propagations;
    outer.conflicts += after.conflicts - before.conflicts;
    outcome
}
