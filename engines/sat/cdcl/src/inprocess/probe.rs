//! Failed-literal probing: a literal whose propagation ends in a conflict is false.

use satderby_core::Lit;

use super::Pass;
use crate::state::Cdcl;

pub(super) struct Probing {
    /// The literals not yet looked at in this round.
    remaining: usize,
    /// By literal: whether a probe that did not fail implied it, so that it cannot fail either.
    is_covered: Vec<bool>,
}

impl Probing {
    pub(super) fn new(solver: &Cdcl) -> Self {
        let lits = 2 * solver.variables();
        Self { remaining: lits, is_covered: vec![false; lits] }
    }
}

impl Pass for Probing {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        let Some(remaining) = self.remaining.checked_sub(1) else { return false };
        self.remaining = remaining;
        let lit = Lit::from_code(solver.schedule.next_probe % self.is_covered.len() as u32);
        solver.schedule.next_probe = lit.code() + 1;
        if self.is_covered[lit.index()]
            || !solver.trail.values.is_free(lit)
            || solver.watches.binaries(!lit).len() == 0
        {
            return true;
        }
        solver.trail.decide(lit);
        let has_failed = solver.propagate().is_some();
        solver.trail.undo(0, |implied| self.is_covered[implied.index()] |= !has_failed);
        if has_failed {
            solver.export(&[!lit], 0);
            solver.learn_at_root(&[!lit]);
            solver.schedule.gains += 1;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::technique::Technique;
    use crate::testing::{lits, loaded};

    #[test]
    fn a_failed_literal_becomes_false() {
        let mut solver = loaded(&[&[-1, 2], &[-1, 3], &[-2, -3, 4], &[-2, -3, -4]], "");
        solver.apply(Technique::Probe);
        assert_eq!(solver.trail.lits, lits(&[-1]));
    }
}
