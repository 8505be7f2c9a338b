//! Conflict analysis: learn the clause at the first unique implication point and jump back.

use satderby_core::{Event, Lit, Var};

use crate::arena::{ClauseRef, Meta};
use crate::costs;
use crate::propagate::Conflict;
use crate::state::Cdcl;
use crate::theory::TheorySolver;
use crate::trail::{Cause, Trail};

/// The reason side is bumped only if it has at most this many times the variables of the conflict.
const MAX_REASON_SIDE: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    None,
    /// Met while resolving.
    Seen,
    /// Minimisation found it implied by the learned clause's other literals.
    Implied,
    /// Minimisation found it not to be.
    Needed,
}

/// Scratch space, all clear between conflicts.
pub(crate) struct Analysis {
    pub(crate) marks: Vec<Mark>,
    /// The variables marked [`Mark::Seen`].
    pub(crate) seen: Vec<Var>,
    /// The variables that minimisation marked.
    pub(crate) explored: Vec<Var>,
    /// The clause being learned; its first literal is the one it will imply.
    pub(crate) clause: Vec<Lit>,
    /// The clause of a [`Conflict::Theory`].
    pub(crate) theory_clause: Vec<Lit>,
    pub(crate) levels: LevelSet,
}

/// A set of decision levels that is emptied in constant time.
#[derive(Default)]
pub(crate) struct LevelSet {
    stamps: Vec<u64>,
    now: u64,
    /// Levels from 1 to this are those of assumptions. Counting them would make every clause of a
    /// search under many assumptions look bad (Audemard, Lagniez and Simon, 2013).
    assumed: u32,
}

impl LevelSet {
    /// Makes this the set of the levels of `lits`, and returns the glue: its size, without the
    /// levels of assumptions.
    #[inline]
    pub(crate) fn fill(&mut self, lits: &[Lit], trail: &Trail) -> u32 {
        self.now += 1;
        if self.stamps.len() <= trail.level() as usize {
            self.stamps.resize(trail.level() as usize + 1, 0);
        }
        let mut size = 0;
        for &lit in lits {
            let level = trail.level_of(lit);
            let stamp = &mut self.stamps[level as usize];
            size += u32::from((*stamp != self.now) & (level.wrapping_sub(1) >= self.assumed));
            *stamp = self.now;
        }
        size
    }

    #[inline]
    pub(crate) fn contains(&self, level: u32) -> bool {
        self.stamps[level as usize] == self.now
    }
}

impl Analysis {
    pub(crate) fn new(variables: usize) -> Self {
        Self {
            marks: vec![Mark::None; variables],
            seen: Vec::new(),
            explored: Vec::new(),
            clause: Vec::new(),
            theory_clause: Vec::new(),
            levels: LevelSet::default(),
        }
    }

    pub(crate) fn add_variable(&mut self) {
        self.marks.push(Mark::None);
    }

    /// Marks the variable of `lit` as seen, unless it is or is fixed. Returns whether it did.
    #[inline]
    pub(crate) fn see(&mut self, lit: Lit, trail: &Trail) -> bool {
        let mark = &mut self.marks[lit.var().index()];
        let is_new = *mark == Mark::None && trail.level_of(lit) > 0;
        if is_new {
            *mark = Mark::Seen;
            self.seen.push(lit.var());
        }
        is_new
    }

    /// Resolves with `lits`. Returns how many new literals of the conflict's level that brings.
    #[inline]
    fn resolve(&mut self, lits: &[Lit], trail: &Trail) -> usize {
        let mut at_conflict_level = 0;
        for &lit in lits {
            if self.see(lit, trail) {
                if trail.level_of(lit) == trail.level() {
                    at_conflict_level += 1;
                } else {
                    self.clause.push(lit);
                }
            }
        }
        at_conflict_level
    }

    pub(crate) fn clear_marks(&mut self) {
        for var in self.seen.drain(..).chain(self.explored.drain(..)) {
            self.marks[var.index()] = Mark::None;
        }
    }
}

impl Cdcl {
    /// Derives a clause that rules out the cause of `conflict`, and goes on from where it is unit.
    pub(crate) fn learn_from(&mut self, conflict: Conflict, theory: &mut impl TheorySolver) {
        self.stats.conflicts += 1;
        if self.trail.level() == 0 {
            self.refuted = true;
            return;
        }
        self.analysis.levels.assumed = self.assumed_levels();
        self.remember_trail();
        self.derive_first_uip(conflict, theory);
        let first_uip = if self.observer.is_on() { self.narrate_analysis() } else { Vec::new() };
        if self.config.minimize {
            self.minimize();
        }
        self.bump_variables();

        let mut clause = std::mem::take(&mut self.analysis.clause);
        // Glue needs the levels as they are before the jump.
        let glue = self.analysis.levels.fill(&clause[1..], &self.trail);
        self.restarts.on_conflict(glue);
        self.reductions.on_conflict();
        let jump = self.choose_second_watch(&mut clause);
        self.observer.emit(|| Event::Learn(first_uip, clause.clone()));
        self.observer.emit(|| Event::Backjump(self.trail.len_up_to(jump)));
        self.backtrack(jump);
        self.assert_learned(&clause, glue);
        self.analysis.clause = clause;
    }

    /// Rewards the variables that analysis has met, and clears their marks.
    fn bump_variables(&mut self) {
        if self.mode.is_stable() {
            self.bump_reason_side();
        }
        self.stats.ticks +=
            costs::CONFLICT + costs::ANALYZED_VARIABLE * self.analysis.seen.len() as u64;
        self.heuristic.on_conflict(&mut self.analysis.seen, &self.trail.values);
        self.analysis.clear_marks();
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

    /// Stores a clause whose literals are all false but the first, and makes that true.
    fn assert_learned(&mut self, clause: &[Lit], glue: u32) {
        self.log(clause);
        self.export(clause, glue);
        let reason = self.attach(clause, Meta::learned(glue));
        if clause.len() > 1 {
            self.trail.assign(clause[0], reason);
        }
        if let Cause::Long(learned) = reason.cause() {
            self.arena.set_activity(learned, self.reductions.activity_increment);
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
            if self.analysis.marks[lit.var().index()] == Mark::None {
                continue;
            }
            open -= 1;
            if open == 0 {
                self.analysis.clause[0] = !lit;
                return;
            }
            open += match self.trail.reason_of(lit).cause() {
                Cause::Binary(other) => self.analysis.resolve(&[other], &self.trail),
                Cause::Long(clause) => self.resolve_long(clause),
                Cause::Theory => {
                    let clause: Vec<Lit> = theory
                        .explain(lit, &mut self.stats.ticks)
                        .into_iter()
                        .map(|cause| !cause)
                        .collect();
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

    /// The negations of the decisions that the values of `lits` depend on.
    pub(crate) fn decisions_behind(&mut self, lits: &[Lit]) -> Vec<Lit> {
        let Self { analysis, trail, arena, .. } = self;
        for &lit in lits.iter() {
            analysis.see(lit, trail);
        }
        let mut decisions = Vec::new();
        let mut next = 0;
        while let Some(&var) = analysis.seen.get(next) {
            next += 1;
            let false_lit = var.lit(trail.values.is_false(var.lit(true)));
            match trail.reason_of(false_lit).cause() {
                Cause::None | Cause::Theory => decisions.push(false_lit),
                Cause::Binary(other) => _ = analysis.see(other, trail),
                Cause::Long(clause) => {
                    arena.lits(clause).iter().for_each(|&lit| _ = analysis.see(lit, trail))
                }
            }
        }
        self.stats.ticks += costs::ANALYZED_VARIABLE * next as u64;
        self.analysis.clear_marks();
        decisions
    }

    /// Has the heuristic also bump the variables just behind the learned clause (Liang, Ganesh,
    /// Poupart and Czarnecki, 2016), unless they would swamp those of the conflict.
    fn bump_reason_side(&mut self) {
        let analysis = &mut self.analysis;
        for var in analysis.explored.drain(..) {
            analysis.marks[var.index()] = Mark::None;
        }
        let before = analysis.seen.len();
        for position in 1..analysis.clause.len() {
            match self.trail.reason_of(analysis.clause[position]).cause() {
                Cause::None | Cause::Theory => {}
                Cause::Binary(other) => _ = analysis.see(other, &self.trail),
                Cause::Long(clause) => {
                    for &lit in self.arena.lits(clause).iter() {
                        analysis.see(lit, &self.trail);
                    }
                }
            }
            if analysis.seen.len() > MAX_REASON_SIDE * before {
                return analysis.explored.extend(analysis.seen.drain(before..));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Var;

    use crate::testing::{lits, loaded};

    #[test]
    fn the_first_implication_point_is_asserted_after_the_jump() {
        let mut solver = loaded(&[&[-3, 4], &[-4, -1, 5], &[-4, 6], &[-5, -6]], "");
        assert_eq!(solver.learn_after(&[1, 2, 3]), [-1, -4]);
        assert_eq!((solver.trail.level(), &solver.trail.lits), (1, &lits(&[1, -4])));
    }

    #[test]
    fn stable_search_also_bumps_the_reason_side() {
        let score_of_reason = |options| {
            let mut solver = loaded(&[&[-1, 2], &[-2, -3, 4], &[-2, -3, -4]], options);
            assert_eq!(solver.learn_after(&[1, 3]), [-2, -3]);
            solver.heuristic.priority(Var::new(0))
        };
        assert!(score_of_reason("mode=stable") >= 1.0 && score_of_reason("mode=focused") < 1.0);
    }
}
