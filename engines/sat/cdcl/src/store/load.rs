//! Reading the input into the store, a batch at a time.

use std::sync::Arc;

use satderby_core::{Lit, Outcome, Surrender, normalize};

use crate::costs;
use crate::search::trail::{Reason, Trail};
use crate::state::{Cdcl, Task};
use crate::store::arena::{Arena, HEADER, Meta};
use crate::store::watches::Watches;

/// The clauses of one step. A packed input can be read from each multiple of this without waste.
const BATCH: usize = 1024;

/// Whether `clause` is satisfied, after assigning its last free literal if it has just one.
#[inline]
fn settles(clause: &[Lit], trail: &mut Trail) -> bool {
    let mut open = clause.iter().filter(|&&lit| !trail.values.is_false(lit));
    if let (Some(&unit), None) = (open.next(), open.next())
        && trail.values.is_free(unit)
    {
        trail.assign(unit, Reason::NONE);
    }
    trail.values.satisfies(clause)
}

impl Cdcl {
    /// A large input often starts with units, such as a plan's first state, that settle much of what
    /// follows. Those clauses are then never stored.
    fn propagates_input(&self) -> bool {
        self.input.literal_count() > self.config.large_literals && !self.observer.is_on()
    }

    /// Sizes the arena and the watch lists, so that loading never has to move them.
    fn reserve_for_input(&mut self) -> bool {
        if !self.budget.has_room_for(&self.input) {
            return false;
        }
        let (mut words, propagates) = (0, self.propagates_input());
        self.watches = Watches::new(self.variables());
        self.watches.reserve(|room| {
            self.input.visit_clauses(0..self.loaded, |clause| match *clause {
                _ if propagates && settles(clause, &mut self.trail) => {}
                [a, b] => room.for_binary([a, b]),
                [a, b, ..] => {
                    room.for_watches(&[a, b]);
                    words += HEADER + clause.len();
                }
                _ => {}
            });
        });
        self.stats.ticks += costs::LIST_PLACEMENT * 2 * self.variables() as u64;
        Arena::can_hold(words) && {
            self.arena.reserve(words + words / 8);
            true
        }
    }

    pub(crate) fn load(&mut self, first: usize) -> Task {
        if first == 0 && !self.reserve_for_input() {
            return Task::Done(Outcome::GaveUp(Surrender::Memory));
        }
        let (input, propagates) = (Arc::clone(&self.input), self.propagates_input());
        let mut buffer: Vec<Lit> = Vec::new();
        let is_inherited = self.inheritance.is_some();
        let meta = if is_inherited { Meta::IRREDUNDANT.inherited() } else { Meta::IRREDUNDANT };
        input.visit_clauses(first..self.loaded.min(first + BATCH), |clause| {
            self.stats.ticks += costs::NEW_CLAUSE + clause.len() as u64;
            match *clause {
                _ if propagates && self.trail.values.satisfies(clause) => {}
                [a, b] if a.var() != b.var() => _ = self.attach(clause, meta),
                _ if !normalize(clause, &mut buffer) => {}
                _ if buffer.len() == clause.len() => _ = self.attach(clause, meta),
                _ => _ = self.attach(&buffer, meta),
            }
        });
        if first + BATCH < self.loaded { Task::Load(first + BATCH) } else { Task::Open }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Cnf;

    use crate::testing::{Logged, loaded};

    #[test]
    fn a_large_input_is_stored_without_what_its_units_settle_in_order() {
        let clauses: [&[i32]; 5] = [&[2, 5, 6], &[1], &[-1, 2], &[-2, 3, 4], &[-4, 1, 5]];
        assert_eq!(loaded(&clauses, "large-literals=12").clauses().len(), 4);
        let mut solver = loaded(&clauses, "large-literals=11");
        assert_eq!(solver.clauses(), [[-2, 3, 4]]);
        solver.assert_finds_model();
    }

    #[test]
    fn a_refutation_by_those_units_has_a_proof() {
        let cnf = Cnf::from_dimacs([&[-2, -3][..], &[1], &[-1, 2], &[-2, -1, 3]]);
        Logged::new(cnf, "large-literals=0").assert_refutes();
    }
}
