//! Shrinking: replace a learned clause's literals of one level by their unique implication point,
//! where that brings in nothing from other levels (Feng and Bacchus, 2020; Fleury and Biere, 2021).

use std::cmp::Reverse;

use satderby_core::Lit;

use super::minimize::Minimizer;
use crate::costs;
use crate::search::theory::TheorySolver;
use crate::search::trail::Cause;

impl<T: TheorySolver> Minimizer<'_, T> {
    /// Leaves the first literal, and sorts the others from the deepest down.
    pub(crate) fn shrink(&mut self, clause: &mut Vec<Lit>) {
        let trail = self.trail;
        clause[1..].sort_unstable_by_key(|&lit| {
            Reverse(u64::from(trail.level_of(lit)) << 32 | u64::from(trail.position_of(lit)))
        });
        self.ticks += clause.len() as u64;
        let (mut start, mut len) = (1, 1);
        while start < clause.len() {
            let level = trail.level_of(clause[start]);
            let size =
                clause[start..].iter().take_while(|&&lit| trail.level_of(lit) == level).count();
            let block = start..start + size;
            start = block.end;
            if size > 1
                && let Some(point) = self.implication_point(&clause[block.clone()])
            {
                clause[len] = point;
                len += 1;
            } else {
                clause.copy_within(block, len);
                len += size;
            }
        }
        clause.truncate(len);
    }

    /// One false literal that makes all of `block` false, given the clause's lower levels.
    fn implication_point(&mut self, block: &[Lit]) -> Option<Lit> {
        for &lit in block {
            self.meet(lit);
        }
        let point = self.resolve_block(block[0]);
        for lit in self.analysis.block.drain(..) {
            self.analysis.in_block[lit.var().index()] = false;
        }
        point
    }

    fn meet(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.analysis.in_block[lit.var().index()], true) {
            self.analysis.block.push(lit);
        }
    }

    /// Walks down the trail from `deepest`, and resolves until one literal of the block is left.
    fn resolve_block(&mut self, deepest: Lit) -> Option<Lit> {
        let (trail, arena) = (self.trail, self.arena);
        let level = trail.level_of(deepest);
        let mut position = trail.position_of(deepest) as usize;
        let mut passed = 0;
        loop {
            let lit = trail.lits[position];
            passed += 1;
            if self.analysis.block.len() == passed {
                return Some(!lit);
            }
            let reason = match &trail.reason_of(lit).cause() {
                Cause::None | Cause::Theory => return None,
                Cause::Binary(other) => &[*other][..],
                Cause::Long(clause) => arena.lits(*clause),
            };
            self.ticks += costs::MINIMIZED_REASON;
            for &other in reason {
                if trail.level_of(other) == level {
                    self.meet(other);
                } else if !self.is_implied(other, 1) {
                    return None;
                }
            }
            let is_met = |lit: &Lit| self.analysis.in_block[lit.var().index()];
            let next = trail.lits[..position].iter().rposition(is_met).expect("one is left");
            self.ticks += (position - next) as u64 / costs::ELEMENTS_PER_TICK;
            position = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::loaded;

    #[test]
    fn the_literals_of_a_level_give_way_to_their_common_cause() {
        let clauses: [&[i32]; 4] = [&[-1, 2], &[-1, 3], &[-2, -4, 5], &[-3, -4, -5]];
        assert_eq!(loaded(&clauses, "shrink=off").learn_after(&[1, 4]), [-2, -3, -4]);
        assert_eq!(loaded(&clauses, "").learn_after(&[1, 4]), [-1, -4]);
    }

    #[test]
    fn a_level_stays_if_another_would_come_in() {
        let clauses: [&[i32]; 4] = [&[-1, -6, 2], &[-1, 3], &[-2, -4, 5], &[-3, -4, -5]];
        assert_eq!(loaded(&clauses, "").learn_after(&[6, 1, 4]), [-2, -3, -4]);
    }
}
