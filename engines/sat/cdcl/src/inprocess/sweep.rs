//! Sweeping: the embedded solver looks for units and equivalences in the clauses around each variable
//! (Biere, Fazekas, Fleury and Froleyks, 2024). It needs no gates.
//!
//! All literals start as candidates, and each model of those clauses rules some out.

use satderby_core::{Groups, Lit, Var};

use super::Pass;
use super::merger::Merger;
use crate::config::Config;
use crate::costs;
use crate::inprocess::embedded::Answer;
use crate::state::Cdcl;
use crate::store::arena::ClauseRef;
use crate::store::clauses::Clause;

/// The literals that all models so far have made true, and those that they have given equal values.
struct Candidates {
    units: Vec<Lit>,
    classes: Vec<Vec<Lit>>,
}

pub(super) struct Sweeping {
    /// By literal: the offsets of its irredundant clauses in the arena, where none moves meanwhile.
    occurrences: Groups<u32>,
    merger: Merger,
    /// Last first.
    pending: Vec<Var>,
    /// By variable: the last environment that has all its clauses.
    stamps: Vec<u32>,
    environments: u32,
}

impl Sweeping {
    pub(super) fn new(solver: &mut Cdcl) -> Self {
        let arena = &solver.arena;
        let pairs = arena
            .irredundant()
            .flat_map(|clause| arena.lits(clause).iter().map(move |lit| (lit.index(), clause.0)));
        let occurrences = Groups::new(2 * solver.variables(), pairs);
        solver.stats.ticks += (arena.words() + solver.watches.cells()) as u64;
        let count =
            |lit: Lit| occurrences.get(lit.index()).len() + solver.watches.binaries(lit).len();
        let counts = |var: Var| [true, false].map(|value| count(var.lit(value)));
        let is_open = |&var: &Var| !solver.schedule.swept[var.index()] && !counts(var).contains(&0);
        let mut pending: Vec<Var> = Var::range(solver.variables()).filter(is_open).collect();
        pending.retain(|var| solver.is_own_work(&[var.lit(true)]));
        pending
            .sort_by_cached_key(|&var| std::cmp::Reverse((counts(var).iter().sum::<usize>(), var)));
        let merger = Merger::new(solver);
        Self { stamps: vec![0; solver.variables()], occurrences, merger, pending, environments: 0 }
    }

    /// Loads the clauses within some steps of `centre`, nearest first.
    fn load_environment(&mut self, centre: Var, solver: &mut Cdcl) {
        let widenings = solver.schedule.sweeps.min(solver.config.sweep_widenings);
        let max_clauses = solver.config.sweep_clauses << widenings;
        let max_variables = solver.config.sweep_variables << widenings;
        self.environments += 1;
        self.merger.clear();
        self.merger.embedded.declare(centre.lit(true));
        let (mut expanded, mut loaded) = (0, 0);
        for _ in 0..solver.config.sweep_depth + widenings.min(1) {
            let ring = self.merger.embedded.variables()[expanded..].to_vec();
            expanded += ring.len();
            let members: Vec<Var> = ring.iter().flat_map(|&var| self.merger.members(var)).collect();
            for member in members {
                for lit in [member.lit(true), member.lit(false)] {
                    solver.stats.ticks += costs::OCCURRENCE_LIST;
                    let binaries = solver.partners(lit).map(|it| Clause::Binary([lit, it]));
                    let longer = self.occurrences.get(lit.index()).iter();
                    for clause in binaries.chain(longer.map(|&it| Clause::Long(ClauseRef(it)))) {
                        if loaded >= max_clauses
                            || self.merger.embedded.variables().len() >= max_variables
                        {
                            return;
                        }
                        let lits = clause.lits(&solver.arena);
                        let is_done =
                            |lit: &Lit| self.stamps[lit.var().index()] == self.environments;
                        if !lits.iter().any(is_done) {
                            self.merger.load(lits, solver);
                            loaded += 1;
                        }
                    }
                }
                self.stamps[member.index()] = self.environments;
            }
        }
    }

    /// Drops the candidates that the last model rules out, or would after one flip.
    fn refine(&mut self, candidates: &mut Candidates, solver: &mut Cdcl) {
        let embedded = &mut self.merger.embedded;
        {
            let is_flippable = embedded.flippable();
            for lits in candidates.classes.iter_mut().chain([&mut candidates.units]) {
                solver.stats.ticks += lits.len() as u64;
                lits.retain(|lit| !is_flippable(lit.var()));
            }
        }
        candidates.units.retain(|&lit| embedded.is_true(lit));
        for index in 0..candidates.classes.len() {
            let class = &mut candidates.classes[index];
            let Some(value) = class.first().map(|&lit| embedded.is_true(lit)) else { continue };
            let others: Vec<Lit> =
                class.extract_if(.., |lit| embedded.is_true(*lit) != value).collect();
            if others.len() > 1 {
                candidates.classes.push(others);
            }
        }
        candidates.classes.retain(|class| class.len() > 1);
    }

    /// Whether `clause` follows from the environment. A model to the contrary refines the candidates.
    fn ask(&mut self, clause: &[Lit], candidates: &mut Candidates, solver: &mut Cdcl) -> Answer {
        self.merger.embedded.randomize_phases(&mut solver.rng);
        let answer = self.merger.falsify(clause, solver.config.sweep_ticks, solver);
        if answer == Answer::Sat {
            self.refine(candidates, solver);
        }
        answer
    }

    fn sweep_environment(&mut self, solver: &mut Cdcl) {
        match self.merger.falsify(&[], solver.config.sweep_ticks, solver) {
            Answer::Unsat => return self.merger.refute(solver),
            Answer::Unknown => return,
            Answer::Sat => {}
        }
        let embedded = &self.merger.embedded;
        let model: Vec<Lit> = embedded
            .variables()
            .iter()
            .map(|var| var.lit(embedded.is_true(var.lit(true))))
            .collect();
        let mut candidates = Candidates { units: model.clone(), classes: vec![model] };
        self.refine(&mut candidates, solver);
        for _ in 0..solver.config.sweep_models {
            if !candidates.classes.is_empty() {
                self.ask(&[], &mut candidates, solver);
            }
        }
        while let Some(unit) = candidates.units.pop().filter(|_| !solver.refuted) {
            if !solver.trail.values.is_free(unit) {
                continue;
            }
            match self.ask(&[unit], &mut candidates, solver) {
                Answer::Unsat => self.merger.fix(unit, solver),
                Answer::Unknown => return,
                Answer::Sat => {}
            }
        }
        self.sweep_classes(candidates, solver);
    }

    fn sweep_classes(&mut self, mut candidates: Candidates, solver: &mut Cdcl) {
        while let Some(class) = candidates.classes.last_mut().filter(|_| !solver.refuted) {
            class.retain(|&lit| solver.trail.values.is_free(lit) && self.merger.find(lit) == lit);
            let [a, b, ..] = class[..] else {
                candidates.classes.pop();
                continue;
            };
            let mut answer = self.ask(&[a, !b], &mut candidates, solver);
            if answer == Answer::Unsat {
                answer = self.ask(&[!a, b], &mut candidates, solver);
            }
            match answer {
                Answer::Unsat => {
                    let (kept, gone) = self.merger.larger_first(a, b);
                    self.merger.merge(kept, gone, solver);
                    self.merger.embedded.add(&[a, !b], false);
                    self.merger.embedded.add(&[!a, b], false);
                    // What lies next to a merge is the likeliest to be merged next.
                    solver.schedule.swept[kept.var().index()] = false;
                    self.pending.push(kept.var());
                }
                Answer::Unknown => return,
                Answer::Sat => {}
            }
        }
    }
}

impl Pass for Sweeping {
    fn reward(&self, config: &Config) -> u64 {
        config.sweep_reward.min(config.sweep_purse / self.stamps.len().max(1) as u64)
    }

    fn step(&mut self, solver: &mut Cdcl) -> bool {
        let Some(var) = self.pending.pop() else {
            solver.schedule.sweeps += 1;
            solver.schedule.swept.fill(false);
            return false;
        };
        let lit = var.lit(true);
        let is_new = !std::mem::replace(&mut solver.schedule.swept[var.index()], true);
        if is_new && solver.trail.values.is_free(lit) && self.merger.find(lit) == lit {
            self.load_environment(var, solver);
            self.sweep_environment(solver);
            solver.stats.ticks += self.merger.embedded.take_ticks();
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::technique::Technique;
    use crate::testing::{Logged, generated, lits, loaded};

    #[test]
    fn a_unit_is_found_that_propagation_misses() {
        let mut solver =
            loaded(&[&[1, 2, 3], &[1, 2, -3], &[1, -2, 3], &[1, -2, -3], &[-1, 2, 4]], "");
        solver.apply(Technique::Sweep);
        assert_eq!(solver.trail.lits, lits(&[1]));
    }

    #[test]
    fn a_small_miter_falls_to_sweeping_alone() {
        for seed in 0..5 {
            let mut logged = Logged::new(generated("miter:gates=40,rewritten=0.3", seed), "");
            for _ in 0..4 {
                logged.solver.apply(Technique::Sweep);
            }
            assert!(logged.solver.refuted);
            logged.assert_refutes();
        }
    }
}
