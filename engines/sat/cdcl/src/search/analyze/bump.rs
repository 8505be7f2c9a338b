//! Telling the decision heuristic which variables a conflict involved.

use super::Mark;
use crate::costs;
use crate::state::Cdcl;

impl Cdcl {
    /// Rewards the variables that analysis has met, and clears their marks.
    pub(super) fn bump_variables(&mut self) {
        let analysis = &mut self.analysis;
        for var in analysis.explored.drain(..) {
            analysis.marks[var.index()] = Mark::None;
        }
        // Shrinking may have brought in new ones.
        for position in 1..analysis.clause.len() {
            analysis.see(analysis.clause[position], &self.trail);
        }
        if self.mode.is_stable() {
            self.bump_reason_side();
        }
        self.stats.ticks +=
            costs::CONFLICT + costs::ANALYZED_VARIABLE * self.analysis.seen.len() as u64;
        self.heuristic.on_conflict(&self.analysis.seen, &self.trail.values, &self.config);
        self.analysis.clear_marks();
    }

    /// Has the heuristic also bump the variables just behind the learned clause (Liang, Ganesh,
    /// Poupart and Czarnecki, 2016), unless they would swamp those of the conflict.
    fn bump_reason_side(&mut self) {
        let analysis = &mut self.analysis;
        let before = analysis.seen.len();
        for position in 1..analysis.clause.len() {
            let cause = self.trail.reason_of(analysis.clause[position]).cause();
            analysis.see_reason(cause, &self.arena, &self.trail);
            if analysis.seen.len() > self.config.reason_side * before {
                return analysis.explored.extend(analysis.seen.drain(before..));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Var;

    use crate::testing::loaded;

    #[test]
    fn stable_search_also_bumps_the_reason_side() {
        let score_of_reason = |options| {
            let mut solver = loaded(&[&[-1, 2], &[-2, -3, 4], &[-2, -3, -4]], options);
            assert_eq!(solver.learn_after(&[1, 3]), [-2, -3]);
            solver.heuristic.priority(Var::new(0))
        };
        assert!(
            score_of_reason("mode=stable") >= 1.0
                && score_of_reason("mode=focused,branch=vsids") < 1.0
        );
    }
}
