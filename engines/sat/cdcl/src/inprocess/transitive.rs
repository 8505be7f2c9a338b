//! Transitive reduction: a binary clause goes if a path of others implies it (Heule, Järvisalo and
//! Biere, 2011). Learned clauses do not count towards a path for an irredundant one.

use satderby_core::Lit;

use super::Pass;
use crate::costs;
use crate::search::propagate::Watch;
use crate::state::Cdcl;

pub(super) struct Transitive {
    /// The literals not yet looked at in this round.
    remaining: usize,
    /// In the watches of the literal at hand.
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
    fn is_implied(&mut self, lit: Lit, clause: Watch, solver: &mut Cdcl) -> bool {
        let is_usable = |watch: &&Watch| {
            watch.is_binary() && (clause.is_learned_binary() || !watch.is_learned_binary())
        };
        // The path must not go through `lit`, by which it could use the clause backwards.
        self.reached.extend([!lit, lit, !clause.blocker]);
        for lit in &self.reached {
            self.is_reached[lit.index()] = true;
        }
        let (mut next, mut arrivals) = (0, 0);
        while arrivals < 2 && next < self.reached.len().min(solver.config.transitive_literals) {
            let watches = &solver.watches[(!self.reached[next]).index()];
            next = if next == 0 { 3 } else { next + 1 };
            solver.stats.ticks +=
                costs::WATCH_LIST + watches.len() as u64 / costs::WATCHES_PER_TICK;
            for implied in watches.iter().filter(is_usable).map(|watch| watch.blocker) {
                if implied == clause.blocker {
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
        let is_wanted = |watch: &Watch| {
            watch.is_binary() && lit < watch.blocker && values.is_free(watch.blocker)
        };
        let watches = &solver.watches[lit.index()][self.position..];
        let Some(offset) = watches.iter().position(is_wanted).filter(|_| values.is_free(lit))
        else {
            solver.schedule.next_transitive = lit.code() + 1;
            self.remaining -= 1;
            self.position = 0;
            return true;
        };
        self.position += offset;
        let clause = watches[offset];
        if !self.is_implied(lit, clause, solver) {
            self.position += 1;
            return true;
        }
        let is_learned = clause.is_learned_binary();
        solver.watches[lit.index()].remove(self.position);
        let others = &mut solver.watches[clause.blocker.index()];
        let twin = others.iter().position(|&watch| watch == Watch::binary(lit, is_learned));
        others.remove(twin.expect("a binary clause has two watches"));
        solver.log_deletion(&[lit, clause.blocker], clause.meta());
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
