//! Conflict analysis: learn the clause at the first unique implication point and jump back.

use std::collections::VecDeque;

use satderby_core::{Event, Lit, Var};

use crate::arena::{ClauseRef, Meta};
use crate::costs;
use crate::propagate::Conflict;
use crate::state::Cdcl;
use crate::theory::TheorySolver;
use crate::trail::{Cause, Trail};

/// The reason side is bumped only if it has at most this many times the variables of the conflict.
const MAX_REASON_SIDE: usize = 10;
/// A jump over more levels than this would undo work that is mostly done again, so the search goes
/// back one level only (Nadel and Ryvchin, 2018, whose value this is).
const MAX_JUMP: u64 = 100;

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
    /// By variable: whether shrinking has met it on the level at hand.
    pub(crate) in_block: Vec<bool>,
    pub(crate) block: Vec<Lit>,
    /// Clauses that a resolvent has shown to hold without the literal beside them.
    pub(crate) strengthened: Vec<(ClauseRef, Lit)>,
    /// The clause that the last resolution step used, if the resolvent subsumes it.
    pub(crate) subsumed: Option<ClauseRef>,
    /// The latest learned clauses, oldest first.
    pub(crate) recent: VecDeque<ClauseRef>,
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
            in_block: vec![false; variables],
            block: Vec::new(),
            strengthened: Vec::new(),
            subsumed: None,
            recent: VecDeque::new(),
        }
    }

    pub(crate) fn add_variable(&mut self) {
        self.marks.push(Mark::None);
        self.in_block.push(false);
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

    /// The literals of the resolvent, if `open` of them are on the conflict's level.
    fn resolvent_len(&self, open: usize) -> usize {
        self.clause.len() - 1 + open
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
        self.remember_trail();
        if self.config.chrono && !self.return_to_level_of(conflict) {
            return;
        }
        self.analysis.levels.assumed = self.assumed_levels();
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
        self.mode.on_conflict(glue);
        self.reductions.on_conflict();
        let level = self.choose_second_watch(&mut clause);
        let jump = self.jump_target(level);
        self.observer.emit(|| Event::Learn(first_uip, clause.clone()));
        self.observer.emit(|| Event::Backjump(self.trail.len_up_to(jump)));
        self.backtrack(jump);
        self.assert_learned(&clause, glue, level);
        self.analysis.clause = clause;
    }

    /// Backtracks to the highest level in `conflict`. If one literal alone has it, the clause was
    /// unit below, so this goes there and returns false: propagation will meet the clause again.
    fn return_to_level_of(&mut self, conflict: Conflict) -> bool {
        let lits = match &conflict {
            Conflict::Binary(lits) => lits,
            Conflict::Long(clause) => self.arena.lits(*clause),
            Conflict::Theory => return true,
        };
        let level_of = |&lit: &Lit| self.trail.level_of(lit);
        if lits[..2].iter().all(|lit| level_of(lit) == self.trail.level()) {
            return true;
        }
        let highest = lits.iter().map(level_of).max().expect("two literals");
        let is_conflict = lits.iter().filter(|lit| level_of(lit) == highest).count() > 1;
        self.backtrack(if is_conflict { highest } else { highest - 1 });
        is_conflict
    }

    /// Where to go on after learning a clause that is unit from `level` up. Units go to level 0,
    /// so that all of that level stays at the start of the trail.
    fn jump_target(&self, level: u32) -> u32 {
        let previous = self.trail.level() - 1;
        let is_far = u64::from(previous - level) > self.config.paced(MAX_JUMP);
        if self.config.chrono && is_far && level > 0 { previous } else { level }
    }

    /// Rewards the variables that analysis has met, and clears their marks.
    fn bump_variables(&mut self) {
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
            self.analysis.note_recent(learned);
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
    fn a_far_jump_goes_back_one_level_and_asserts_at_the_lower_one() {
        for (options, level) in [("pace=100", 3), ("pace=100,chrono=off", 1)] {
            let mut solver = loaded(&[&[-1, -4, 5], &[-1, -4, -5, 6], &[-5, -6], &[2, 3]], options);
            assert_eq!(solver.learn_after(&[1, 2, 3, 4]), [-1, -4]);
            assert_eq!((solver.trail.level(), solver.trail.level_of(lits(&[4])[0])), (level, 1));
            solver.assert_finds_model();
        }
    }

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
