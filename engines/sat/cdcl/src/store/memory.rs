//! Keeping to the memory budget. As it gets tight, the search first does without the passes that
//! copy the formula, then without its learned clauses, and at last gives up.

use satderby_core::{Cnf, Lit};

use crate::state::Cdcl;
use crate::store::arena::{Arena, HEADER};
use crate::store::watches::{Cell, Watches};

/// The sum of all tables by variable or literal, with two heuristics.
pub(crate) const BYTES_PER_VARIABLE: usize = 112;
/// Occurrence lists and a second arena take up to this many times the bytes of the clauses.
const COPY_FACTOR: usize = 3;
/// This part of the budget is kept free for what is learned before the next reduction.
const RESERVE_DIVISOR: usize = 4;

pub(crate) struct Budget {
    pub(crate) bytes: usize,
    /// Whether passes that copy the formula may run at all.
    pub(crate) allows_copies: bool,
    /// The footprint at which room is made without waiting for a reduction.
    alarm: usize,
}

/// What a search takes that has just loaded `cnf`.
pub(crate) fn bytes_to_load(cnf: &Cnf) -> usize {
    let bytes = |clause: &[Lit]| match clause.len() {
        0..=2 => size_of::<Cell>(),
        len => (HEADER + len) * size_of::<Lit>() + 2 * size_of::<Cell>(),
    };
    let mut total = cnf.variables() * BYTES_PER_VARIABLE;
    cnf.visit_clauses(0..cnf.len(), |clause| total += bytes(clause));
    total
}

impl Budget {
    pub(crate) fn new(bytes: Option<usize>) -> Self {
        Self { bytes: bytes.unwrap_or(usize::MAX), allows_copies: true, alarm: 0 }
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.bytes < usize::MAX
    }

    pub(crate) fn has_room_for(&self, cnf: &Cnf) -> bool {
        !self.is_limited() || bytes_to_load(cnf) <= self.bytes
    }
}

impl Cdcl {
    fn clause_bytes(&self) -> usize {
        self.arena.words() * size_of::<Lit>() + self.watches.cells() * size_of::<Cell>()
    }

    pub(crate) fn footprint(&self) -> usize {
        self.clause_bytes() + self.variables() * BYTES_PER_VARIABLE + self.removed.bytes()
    }

    pub(crate) fn has_room_for_copies(&self) -> bool {
        let Budget { bytes, allows_copies, .. } = self.budget;
        allows_copies
            && (!self.budget.is_limited()
                || self.footprint() + COPY_FACTOR * self.clause_bytes() <= bytes)
    }

    #[inline]
    pub(crate) fn is_short_of_room(&self) -> bool {
        self.budget.is_limited() && self.footprint() > self.budget.alarm
    }

    /// To follow a reduction too. Returns false if there is no room even without learned clauses.
    pub(crate) fn make_room(&mut self) -> bool {
        let bytes = self.budget.bytes;
        if self.budget.is_limited() && self.footprint() > bytes - bytes / RESERVE_DIVISOR {
            for clause in self.deletable() {
                self.discard(clause);
            }
            self.collect_garbage();
            self.arena.shrink_to_fit();
            self.watches.reserve(|_| {});
        }
        let footprint = self.footprint();
        self.budget.alarm = footprint.midpoint(bytes);
        footprint <= bytes
            && Arena::can_hold(self.arena.words())
            && Watches::can_hold(self.watches.cells())
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Context, Engine, Outcome, Surrender};

    use crate::testing::{generated, started};

    /// How a search within `bytes` stands after some work, and the most memory that it had.
    fn within(bytes: usize) -> (Outcome, usize) {
        let mut context = Context::new(0);
        context.limit_memory(bytes);
        let mut solver = started(generated("random:vars=400,ratio=4.5", 1), "reduce=none", context);
        let (mut outcome, mut peak) = (Outcome::Paused, 0);
        while outcome == Outcome::Paused && solver.stats.conflicts < 15_000 {
            outcome = solver.run(solver.stats.ticks + 50_000);
            peak = peak.max(solver.footprint());
        }
        (outcome, peak)
    }

    #[test]
    fn learned_clauses_give_way_to_the_budget() {
        const BUDGET: usize = 1_000_000;
        let ((outcome, peak), (_, free_peak)) = (within(BUDGET), within(usize::MAX));
        assert_eq!(outcome, Outcome::Paused);
        assert!(peak <= BUDGET && free_peak > BUDGET, "{peak} and {free_peak}");
    }

    #[test]
    fn a_formula_that_does_not_fit_is_given_up() {
        assert_eq!(within(50_000).0, Outcome::GaveUp(Surrender::Memory));
    }
}
