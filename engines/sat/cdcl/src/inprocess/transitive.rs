//! Transitive reduction: a binary clause goes if a path of others implies it (Heule, Järvisalo and
//! Biere, 2011). Learned clauses do not count towards a path for an irredundant one.

use satderby_core::Lit;

use super::Pass;
use crate::costs;
use crate::state::Cdcl;
use crate::store::watches::Binary;

pub(super) struct Transitive {
    /// The literals not yet looked at in this round.
    remaining: usize,
    /// In the binary clauses of the literal at hand.
    position: usize,
    reached: Vec<Lit>,
    /// By literal.
    is_reached: Vec<bool>,
}

impl Transitive {
    pub(super) fn new(solver: &Cdcl) -> Self {
        let lits = 2 * solver.variables();
        Self { remaining: lits, position: 0, reached: Vec::new(), is_reached: vec![false; lits] }
    }

    /// Whether ¬`lit` implies the other literal of `clause` without one copy of that clause.
    fn is_implied(&mut self, lit: Lit, clause: Binary, solver: &mut Cdcl) -> bool {
        let is_usable = |binary: &Binary| clause.is_learned() || !binary.is_learned();
        // The path must not go through `lit`, by which it could use the clause backwards.
        self.reached.extend([!lit, lit, !clause.other()]);
        for lit in &self.reached {
            self.is_reached[lit.index()] = true;
        }
        let (mut next, mut arrivals) = (0, 0);
        while arrivals < 2 && next < self.reached.len().min(solver.config.transitive_literals) {
            let binaries = solver.watches.binaries(!self.reached[next]);
            next = if next == 0 { 3 } else { next + 1 };
            solver.stats.ticks +=
                costs::WATCH_LIST + binaries.len() as u64 / costs::WATCHES_PER_TICK;
            for implied in binaries.filter(is_usable).map(Binary::other) {
                if implied == clause.other() {
                    arrivals += 1;
                } else if solver.trail.values.is_free(implied)
                    && !std::mem::replace(&mut self.is_reached[implied.index()], true)
                {
                    self.reached.push(implied);
                }
            }
        }
        for lit in self.reached.drain(..) {
            self.is_reached[lit.index()] = false;
        }
        arrivals > 1
    }
}

impl Pass for Transitive {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        if self.remaining == 0 {
            return false;
        }
        let lit = Lit::from_code(solver.schedule.next_transitive % self.is_reached.len() as u32);
        let values = &solver.trail.values;
        let Some(clause) =
            solver.watches.binary(lit, self.position).filter(|_| values.is_free(lit))
        else {
            solver.schedule.next_transitive = lit.code() + 1;
            self.remaining -= 1;
            self.position = 0;
            return true;
        };
        let other = clause.other();
        if other < lit || !values.is_free(other) || !self.is_implied(lit, clause, solver) {
            self.position += 1;
            return true;
        }
        solver.watches.remove_binary([lit, other], clause.is_learned());
        solver.log_deletion(&[lit, other], clause.meta());
        solver.schedule.gains += 1;
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::store::arena::Meta;
    use crate::technique::Technique;
    use crate::testing::{lits, loaded};

    #[test]
    fn a_shortcut_and_a_second_copy_go() {
        let mut solver = loaded(&[&[-1, 2], &[-2, 3], &[-1, 3], &[-2, 3]], "");
        solver.apply(Technique::Transitive);
        assert_eq!(solver.clauses(), [[-2, 3], [-1, 2]]);
    }

    #[test]
    fn a_path_through_a_learned_clause_does_not_replace_an_irredundant_one() {
        let mut solver = loaded(&[&[-1, 2], &[-1, 3]], "");
        solver.attach(&lits(&[-2, 3]), Meta::learned(1));
        solver.apply(Technique::Transitive);
        assert_eq!(solver.clauses(), [[-2, 3], [-1, 2], [-1, 3]]);
    }
}
