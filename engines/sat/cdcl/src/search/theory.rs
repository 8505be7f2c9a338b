//! A theory that takes part in the search (Nieuwenhuis, Oliveras and Tinelli, 2006).

use satderby_core::{Lit, Var, distinct};

use crate::search::propagate::Conflict;
use crate::search::trail::Reason;
use crate::state::Cdcl;
use crate::store::arena::Meta;

/// A decision procedure for conjunctions of literals.
pub trait TheorySolver {
    /// Takes in `trail`, whose first `unchanged` literals are as at the last call, and adds the
    /// literals that it implies to `implied`. The error is a part of `trail` that cannot hold.
    fn propagate(
        &mut self,
        trail: &[Lit],
        unchanged: usize,
        implied: &mut Vec<Lit>,
        ticks: &mut u64,
    ) -> Result<(), Vec<Lit>>;

    /// The literals that implied `lit`, all of which were on the trail by then.
    fn explain(&mut self, lit: Lit, ticks: &mut u64) -> Vec<Lit>;

    /// Whether the last [`propagate`](Self::propagate) stopped short, so that the search can pause.
    /// It is then called again before anything is decided.
    fn is_busy(&self) -> bool {
        false
    }

    /// The value that a decision should give `var`, in place of its saved phase.
    fn preferred_value(&mut self, _var: Var) -> Option<bool> {
        None
    }

    /// Conflicts and explanations of up to so many literals are kept as learned clauses, which
    /// pays where the theory is slow to find them again.
    fn kept_len(&self) -> usize {
        0
    }
}

/// Pure SAT. The search is compiled apart for it, so it pays nothing for theories.
#[derive(Clone, Copy, Debug)]
pub struct NoTheory;

impl TheorySolver for NoTheory {
    #[inline]
    fn propagate(
        &mut self,
        _: &[Lit],
        _: usize,
        _: &mut Vec<Lit>,
        _: &mut u64,
    ) -> Result<(), Vec<Lit>> {
        Ok(())
    }

    fn explain(&mut self, _: Lit, _: &mut u64) -> Vec<Lit> {
        unreachable!("it implies nothing")
    }
}

impl Cdcl {
    /// Propagates clauses and theory in turn, until neither has more.
    #[inline]
    pub(crate) fn propagate_with(&mut self, theory: &mut impl TheorySolver) -> Option<Conflict> {
        loop {
            if let Some(conflict) = self.propagate() {
                return Some(conflict);
            }
            let mut implied = Vec::new();
            let unchanged = std::mem::replace(&mut self.trail.unchanged, self.trail.lits.len());
            if let Err(clash) =
                theory.propagate(&self.trail.lits, unchanged, &mut implied, &mut self.stats.ticks)
            {
                return Some(self.theory_conflict(clash, theory.kept_len()));
            }
            for lit in implied {
                if self.trail.values.is_free(lit) {
                    // Analysis never asks why a literal of level 0 holds, but a proof needs it.
                    if self.trail.level() == 0 && self.proof.is_on() {
                        theory.explain(lit, &mut self.stats.ticks);
                    }
                    self.trail.assign(lit, Reason::THEORY);
                } else if self.trail.values.is_false(lit) {
                    let clash = [theory.explain(lit, &mut self.stats.ticks), vec![!lit]].concat();
                    return Some(self.theory_conflict(clash, theory.kept_len()));
                }
            }
            if self.trail.propagated == self.trail.lits.len() {
                return None;
            }
        }
    }

    /// Analysis expects a conflict to involve the current level.
    fn theory_conflict(&mut self, clash: Vec<Lit>, kept_len: usize) -> Conflict {
        self.backtrack(clash.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0));
        let mut clause = self.denial(clash);
        // With one literal of this level, it is the clause that is about to be learned anyway.
        let latest = clause.iter().filter(|&&lit| self.trail.level_of(lit) == self.trail.level());
        if clause.len() <= kept_len && latest.count() > 1 {
            self.keep_lemma(&mut clause);
        }
        self.analysis.theory_clause = clause;
        Conflict::Theory
    }

    /// The false literals of the clause by which `theory` implied `lit`.
    pub(crate) fn theory_reason(&mut self, lit: Lit, theory: &mut impl TheorySolver) -> Vec<Lit> {
        let causes = theory.explain(lit, &mut self.stats.ticks);
        let causes = self.denial(causes);
        if (1..theory.kept_len()).contains(&causes.len()) {
            let reason = self.keep_lemma(&mut [&[lit], &causes[..]].concat());
            self.trail.origins[lit.var().index()].reason = reason;
        }
        causes
    }

    /// The negations of those of `lits` that level 0 does not make true, each once.
    fn denial(&self, lits: Vec<Lit>) -> Vec<Lit> {
        let unfixed = lits.into_iter().filter(|&lit| self.trail.level_of(lit) > 0);
        distinct(unfixed.map(|lit| !lit))
    }

    /// Stores a clause whose literals all have values, watched by the two that got them last.
    fn keep_lemma(&mut self, clause: &mut [Lit]) -> Reason {
        clause.sort_unstable_by_key(|&lit| std::cmp::Reverse(self.trail.position_of(lit)));
        self.log(clause);
        // Few levels among few literals say nothing of its worth, so its length stands for its glue.
        self.attach(clause, Meta::learned(clause.len() as u32))
    }
}
