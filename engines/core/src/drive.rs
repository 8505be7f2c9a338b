//! Running an engine a slice of ticks at a time, and booking its work.

use std::time::Instant;

use crate::{Engine, Outcome, Stats};

/// How far [`drive`] lets an engine go.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// The booked ticks at which to stop.
    pub ticks: u64,
    /// The time at which to stop.
    pub deadline: Option<Instant>,
    /// The ticks between two looks at the clock and at the caller.
    pub slice: u64,
}

impl Allowance {
    /// About a millisecond: short enough to stop at once, and long enough to look for free.
    pub const SLICE: u64 = 200_000;

    /// Up to `ticks`, with no deadline.
    pub const fn of_ticks(ticks: u64) -> Self {
        Self { ticks, deadline: None, slice: Self::SLICE }
    }
}

/// Runs `engine` until it has an outcome, has used up its allowance, or `should_stop` says so, and
/// adds its work to `booked`. In the last two cases the outcome is [`Outcome::Paused`].
///
/// `should_stop` is called after every slice, so it can also collect what the engine has produced.
#[doc(hidden)]
pub fn drive<E: Engine + ?Sized>(
    engine: &mut E,
    allowance: Allowance,
    booked: &mut Stats,
    mut should_stop: impl FnMut(&mut E) -> bool,
) -> Outcome {
    loop {
        let before = engine.stats();
        let slice = allowance.slice.min(allowance.ticks.saturating_sub(booked.ticks));
        let outcome = engine.run(before.ticks.saturating_add(slice));
        let after = engine.stats();
        // Added first, since nothing keeps an engine from taking some of a count back.
        *booked += after;
        booked.ticks -= before.ticks;
        booked.decisions -= before.decisions;
        booked.propagations -= before.propagations;
        booked.conflicts -= before.conflicts;
        if should_stop(engine)
            || outcome != Outcome::Paused
            || booked.ticks >= allowance.ticks
            || allowance.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            return outcome;
        }
    }
}

/// Runs `inner` until the outer engine's ticks reach `until`, and books its work in `outer`.
pub fn run_nested(inner: &mut dyn Engine, until: u64, outer: &mut Stats) -> Outcome {
    drive(inner, Allowance { slice: u64::MAX, ..Allowance::of_ticks(until) }, outer, |_| true)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Refutes its instance at 1,000 ticks.
    struct Counting(u64);

    impl Engine for Counting {
        fn run(&mut self, until: u64) -> Outcome {
            self.0 = until.min(1000);
            if self.0 == 1000 { Outcome::Unsat } else { Outcome::Paused }
        }

        fn stats(&self) -> Stats {
            Stats { ticks: self.0, ..Stats::default() }
        }
    }

    /// The outcome, the booked ticks and the slices of an engine that has done 100 ticks before.
    fn driven(allowance: Allowance, most_slices: u32) -> (Outcome, u64, u32) {
        let (mut booked, mut slices) = (Stats::default(), 0);
        let allowance = Allowance { slice: 200, ..allowance };
        let outcome = drive(&mut Counting(100), allowance, &mut booked, |_| {
            slices += 1;
            slices == most_slices
        });
        (outcome, booked.ticks, slices)
    }

    #[test]
    fn the_first_of_outcome_ticks_deadline_and_caller_ends_a_drive() {
        let unlimited = Allowance::of_ticks(u64::MAX);
        assert_eq!(driven(unlimited, 9), (Outcome::Unsat, 900, 5));
        assert_eq!(driven(Allowance::of_ticks(450), 9), (Outcome::Paused, 450, 3));
        let late = Allowance { deadline: Some(Instant::now()), ..unlimited };
        assert_eq!(driven(late, 9), (Outcome::Paused, 200, 1));
        assert_eq!(driven(unlimited, 2), (Outcome::Paused, 400, 2));
    }
}
