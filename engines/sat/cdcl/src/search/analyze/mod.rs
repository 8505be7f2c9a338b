//! Conflict analysis: learn the clause at the first unique implication point and jump back.

mod bump;
mod minimize;
mod scratch;
mod shrink;
mod strengthen;

use satderby_core::{Event, Lit};

use crate::costs;
use crate::search::propagate::Conflict;
use crate::search::theory::TheorySolver;
use crate::search::trail::Cause;
use crate::state::Cdcl;
use crate::store::arena::{ClauseRef, Meta};
use crate::technique::Technique;
pub(crate) use scratch::{Analysis, Mark};

impl Cdcl {
    /// Derives a clause that rules out the cause of `conflict`, and goes on from where it is unit.
    pub(crate) fn learn_from(&mut self, conflict: Conflict, theory: &mut impl TheorySolver) {
        self.stats.conflicts += 1;
        if self.trail.level() == 0 {
            self.refuted = true;
            return;
        }
        self.remember_trail();
        if self.may_use(Technique::Chrono) && !self.return_to_level_of(conflict) {
            return;
        }
        self.analysis.levels.assumed = self.assumed_levels();
        self.derive_first_uip(conflict, theory);
        let first_uip = if self.observer.is_on() { self.narrate_analysis() } else { Vec::new() };
        if self.config.minimize {
            self.minimize(theory);
        }
        self.bump_variables();

        let mut clause = std::mem::take(&mut self.analysis.clause);
        // Glue needs the levels as they are before the jump.
        let glue = self.analysis.levels.fill(&clause[1..], &self.trail);
        self.restarts.on_conflict(glue, &self.config);
        self.mode.on_conflict(glue);
        self.reductions.on_conflict(&self.config);
        let level = self.choose_second_watch(&mut clause);
        let jump = self.jump_target(level);
        self.observer.emit(|| Event::Learn(first_uip, clause.clone()));
        self.observer.emit(|| Event::Backjump(self.trail.len_up_to(jump)));
        self.backtrack(jump);
        self.assert_learned(&clause, glue, level);
        self.counts.learned += 1;
        self.analysis.clause = clause;
    }

    /// Backtracks to the highest level in `conflict`. If one literal alone has it, the clause was
    /// unit below, so this goes there and returns false: propagation will meet the clause again.
    fn return_to_level_of(&mut self, conflict: Conflict) -> bool {
        let Some(lits) = conflict.lits(&self.arena) else { return true };
        let level_of = |&lit: &Lit| self.trail.level_of(lit);
        if lits[..2].iter().all(|lit| level_of(lit) == self.trail.level()) {
            return true;
        }
        let highest = lits.iter().map(level_of).max().expect("two literals");
        let is_conflict = lits.iter().filter(|lit| level_of(lit) == highest).count() > 1;
        self.backtrack(if is_conflict { highest } else { highest - 1 });
        is_conflict
    }

    /// Where to go on after learning a clause that is unit from `level` up (Nadel and Ryvchin, 2018).
    /// Units go to level 0, so that all of that level stays at the start of the trail.
    fn jump_target(&self, level: u32) -> u32 {
        let previous = self.trail.level() - 1;
        let is_far = u64::from(previous - level) > self.config.paced(self.config.chrono_jump);
        if self.may_use(Technique::Chrono) && is_far && level > 0 { previous } else { level }
    }

    /// Puts second the literal that backtracking would free next, or else the clause could become
    /// unit unnoticed. Returns its level, the lowest at which the clause implies its first literal.
    fn choose_second_watch(&self, clause: &mut [Lit]) -> u32 {
        let Some(deepest) = (1..clause.len()).max_by_key(|&i| self.trail.level_of(clause[i]))
        else {
            return 0;
        };
        clause.swap(1, deepest);
        self.trail.level_of(clause[1])
    }

    /// Stores a clause whose literals are all false but the first, and makes that true at `level`.
    fn assert_learned(&mut self, clause: &[Lit], glue: u32, level: u32) {
        self.log(clause);
        self.export(clause, glue);
        self.strengthen_antecedents();
        let mut meta = Meta::learned(glue);
        // Shrinking may have brought in a literal that the old clause lacks.
        if let Some(subsumed) = self.analysis.subsumed.take()
            && clause.iter().all(|lit| self.arena.lits(subsumed).contains(lit))
        {
            if !self.arena.meta(subsumed).is_learned() {
                meta = Meta::IRREDUNDANT;
            }
            self.remove(subsumed);
        }
        if self.config.eager {
            self.subsume_recent(clause);
        }
        let reason = self.attach(clause, meta);
        if clause.len() > 1 {
            self.trail.assign_at(level, clause[0], reason);
        }
        if let (Cause::Long(learned), true) = (reason.cause(), meta.is_learned()) {
            self.arena.set_activity(learned, self.reductions.activity_increment);
            self.note_recent(learned);
        }
    }

    /// Resolves the conflict with reasons, latest first, until one literal of its level is left.
    ///
    /// The resolvent is never written out: its literals of lower levels are in the clause, and
    /// those of the conflict's level, `open` in number, are the marked ones still ahead on the trail.
    fn derive_first_uip(&mut self, conflict: Conflict, theory: &mut impl TheorySolver) {
        self.analysis.clause.clear();
        self.analysis.clause.push(Lit::default());
        let mut open = match conflict {
            Conflict::Binary(lits) => self.analysis.resolve(&lits, &self.trail),
            Conflict::Long(clause) => self.resolve_long(clause),
            Conflict::Theory => {
                let clause = std::mem::take(&mut self.analysis.theory_clause);
                self.analysis.resolve(&clause, &self.trail)
            }
        };
        for position in (0..self.trail.lits.len()).rev() {
            let lit = self.trail.lits[position];
            if self.analysis.marks[lit.var().index()] == Mark::None
                || self.trail.level_of(lit) < self.trail.level()
            {
                continue;
            }
            open -= 1;
            if open == 0 {
                self.analysis.clause[0] = !lit;
                return;
            }
            open += match self.trail.reason_of(lit).cause() {
                Cause::Binary(other) => self.analysis.resolve(&[other], &self.trail),
                Cause::Long(clause) => {
                    let new = self.resolve_long(clause);
                    if self.analysis.resolvent_len(open + new) < self.arena.len(clause) {
                        self.note_strengthening(clause, lit, open + new);
                    }
                    new
                }
                Cause::Theory => {
                    let clause = self.theory_reason(lit, theory);
                    self.analysis.resolve(&clause, &self.trail)
                }
                Cause::None => unreachable!("the decision is the last literal of its level"),
            };
        }
    }

    #[inline]
    fn resolve_long(&mut self, clause: ClauseRef) -> usize {
        self.stats.ticks += costs::RESOLUTION + self.arena.len(clause) as u64;
        if self.arena.meta(clause).is_learned() {
            self.note_use(clause);
        }
        self.analysis.resolve(self.arena.lits(clause), &self.trail)
    }

    /// Notes if the resolvent is just `reason` without `pivot`. It has all other literals of
    /// `reason` that are not fixed, so it is enough to count them.
    fn note_strengthening(&mut self, reason: ClauseRef, pivot: Lit, open: usize) {
        let lits = self.arena.lits(reason).iter();
        let unfixed = lits.filter(|&&lit| self.trail.level_of(lit) > 0).count();
        if !self.config.strengthen || self.analysis.resolvent_len(open) >= unfixed {
            return;
        }
        if open > 1 {
            self.analysis.strengthened.push((reason, pivot));
        } else {
            self.analysis.subsumed = Some(reason);
        }
    }

    /// The negations of the decisions that the values of `lits` depend on.
    pub(crate) fn decisions_behind(
        &mut self,
        lits: &[Lit],
        theory: &mut impl TheorySolver,
    ) -> Vec<Lit> {
        let Self { analysis, trail, arena, stats, .. } = self;
        for &lit in lits.iter() {
            analysis.see(lit, trail);
        }
        let mut decisions = Vec::new();
        let mut next = 0;
        while let Some(&var) = analysis.seen.get(next) {
            next += 1;
            let false_lit = var.lit(trail.values.is_false(var.lit(true)));
            match trail.reason_of(false_lit).cause() {
                Cause::None => decisions.push(false_lit),
                Cause::Theory => {
                    for cause in theory.explain(!false_lit, &mut stats.ticks) {
                        analysis.see(cause, trail);
                    }
                }
                cause => analysis.see_reason(cause, arena, trail),
            }
        }
        self.stats.ticks += costs::ANALYZED_VARIABLE * next as u64;
        self.analysis.clear_marks();
        decisions
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{lits, loaded};

    #[test]
    fn the_first_implication_point_is_asserted_after_the_jump() {
        let mut solver = loaded(&[&[-3, 4], &[-4, -1, 5], &[-4, 6], &[-5, -6]], "");
        assert_eq!(solver.learn_after(&[1, 2, 3]), [-1, -4]);
        assert_eq!((solver.trail.level(), &solver.trail.lits), (1, &lits(&[1, -4])));
    }

    #[test]
    fn a_far_jump_goes_back_one_level_and_asserts_at_the_lower_one() {
        for (options, level) in [("pace=100", 3), ("pace=100,chrono=off", 1)] {
            let mut solver = loaded(&[&[-1, -4, 5], &[-1, -4, -5, 6], &[-5, -6], &[2, 3]], options);
            assert_eq!(solver.learn_after(&[1, 2, 3, 4]), [-1, -4]);
            assert_eq!((solver.trail.level(), solver.trail.level_of(lits(&[4])[0])), (level, 1));
            solver.assert_finds_model();
        }
    }
}
