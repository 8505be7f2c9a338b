//! Bounded variable elimination: replace a variable's clauses by their resolvents if those are
//! hardly more (Eén and Biere, 2005). Subsumption runs on each new clause in between.

use satderby_core::{Cnf, Lit, Var};

use super::Pass;
use super::candidates::Candidates;
use super::gates::{Side, find_definition};
use super::occurrences::Occurrences;
use super::subsume::OldClauses;
use crate::costs;
use crate::inprocess::embedded::Embedded;
use crate::state::Cdcl;
use crate::technique::{Need, Technique};

pub(super) struct Elimination {
    occurrences: Occurrences,
    old_clauses: OldClauses,
    candidates: Candidates,
    /// The variables from this one on are no candidates yet.
    admitted: usize,
    /// Since the first were admitted.
    has_eliminated: bool,
    /// Scratch space for the clauses of the variable at hand, as is the next for its resolvents.
    sides: [Side; 2],
    resolvents: Cnf,
    embedded: Embedded,
    /// The ticks left for finding definitions.
    definition_effort: u64,
}

/// Which pairs of a variable's clauses are resolved.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pairs {
    All,
    /// Those of a gate's clause and another. Two of the gate give a tautology.
    GateWithOthers,
    /// Those with a clause of the definition.
    WithDefinition,
}

impl Elimination {
    /// It looks only at variables whose clauses have changed since it last did.
    pub(super) fn new(definition_effort: u64, solver: &mut Cdcl) -> Self {
        Self {
            occurrences: Occurrences::new(solver),
            admitted: 0,
            has_eliminated: false,
            old_clauses: OldClauses::new(solver),
            candidates: Candidates::new(solver.variables()),
            sides: Default::default(),
            resolvents: Cnf::new(0),
            embedded: Embedded::new(solver.variables(), &solver.config),
            definition_effort: if solver.config.definitions { definition_effort } else { 0 },
        }
    }

    fn next_candidate(&mut self, solver: &mut Cdcl) -> Option<Var> {
        loop {
            while let Some(lit) = self.occurrences.touched.pop() {
                solver.stats.ticks += costs::CANDIDATE_UPDATE;
                if lit.var().index() < self.admitted && solver.trail.values.is_free(lit) {
                    self.candidates.offer(lit.var(), self.occurrences.pairs(lit.var()));
                }
            }
            solver.stats.ticks += costs::CANDIDATE_POP;
            let candidate = self.candidates.pop(|var| self.occurrences.pairs(var));
            if candidate.is_some() {
                return candidate;
            } else if self.admitted == solver.variables() {
                // Each has had one turn. Those that failed get another if their clauses have changed.
                if !std::mem::take(&mut self.has_eliminated) {
                    return None;
                }
                (self.candidates, self.admitted) = (Candidates::new(solver.variables()), 0);
                solver.stats.ticks += solver.variables() as u64 / costs::ELEMENTS_PER_TICK;
            }
            let end = solver.variables().min(self.admitted + solver.config.eliminate_window);
            let window = (std::mem::replace(&mut self.admitted, end)..end).rev().map(Var::new);
            let changed = window.filter(|var| solver.schedule.changed[var.index()]);
            self.occurrences.touched.extend(changed.map(|var| var.lit(true)));
        }
    }

    fn try_to_eliminate(&mut self, var: Var, solver: &mut Cdcl) {
        let lit = var.lit(true);
        solver.schedule.changed[var.index()] = false;
        // Eliminating an added variable undoes its addition, which is wanted once that no longer pays.
        let must_stay =
            solver.frozen[var.index()] || (solver.is_added(var) && solver.allows(Need::LongCall));
        if must_stay
            || !solver.trail.values.is_free(lit)
            || self.occurrences.pairs(var) > solver.config.eliminate_pairs
        {
            return;
        }
        let [mut a, mut b] = std::mem::take(&mut self.sides);
        a.fill(lit, solver);
        b.fill(!lit, solver);
        if self.is_bounded(&mut a, &mut b, solver) {
            for resolvent in self.resolvents.clauses() {
                solver.log(resolvent);
            }
            // The smaller side is enough to find the variable's value.
            let sides = if a.clauses.len() <= b.clauses.len() { [&a, &b] } else { [&b, &a] };
            let [repairs, others] =
                sides.map(|side| side.clauses.iter().map(|clause| clause.lits(&solver.arena)));
            solver.removed.push(sides[0].lit, repairs, others, |lit| solver.names.outer(lit));
            self.occurrences.retire(var, a.clauses.iter().chain(&b.clauses), solver);
            for resolvent in self.resolvents.clauses() {
                self.occurrences.add_unless_known(resolvent, solver);
            }
            solver.counts.eliminated += 1;
            self.has_eliminated = true;
        }
        self.sides = [a, b];
    }

    /// Whether few enough resolvents can stand for both sides. They are then in `resolvents`.
    fn is_bounded(&mut self, a: &mut Side, b: &mut Side, solver: &mut Cdcl) -> bool {
        solver.stats.ticks += costs::GATE_CLAUSE * (a.clauses.len() + b.clauses.len()) as u64;
        let has_gate = self.occurrences.find_gate(a, b, solver);
        let pairs = if has_gate { Pairs::GateWithOthers } else { Pairs::All };
        self.resolve_all(a, b, pairs, solver)
            || (!has_gate
                && self.has_definition(a, b, solver)
                && self.resolve_all(a, b, Pairs::WithDefinition, solver))
    }

    fn has_definition(&mut self, a: &mut Side, b: &mut Side, solver: &mut Cdcl) -> bool {
        let is_found =
            self.definition_effort > 0 && find_definition(a, b, &mut self.embedded, solver);
        let ticks = self.embedded.take_ticks();
        solver.stats.ticks += ticks;
        self.definition_effort = self.definition_effort.saturating_sub(ticks);
        is_found
    }

    /// Fills `resolvents`. Returns false as soon as they are too many or too long.
    fn resolve_all(&mut self, a: &Side, b: &Side, pairs: Pairs, solver: &mut Cdcl) -> bool {
        let allowed = match solver.is_added(a.lit.var()) {
            true => usize::MAX,
            false => a.clauses.len() + b.clauses.len() + solver.schedule.growth,
        };
        let config = &solver.config;
        let keeps_much = !solver.allows(Need::WholeFormula)
            && solver.removed.bytes() > config.eliminate_kept_bytes;
        let max_len =
            if keeps_much { config.eliminate_kept_length } else { config.eliminate_length };
        self.resolvents.truncate(0);
        for (position, first) in a.clauses.iter().enumerate() {
            let partners = match (pairs, position < a.gate) {
                (Pairs::All, _) | (Pairs::WithDefinition, true) => &b.clauses[..],
                (Pairs::GateWithOthers, true) => &b.clauses[b.gate..],
                (_, false) => &b.clauses[..b.gate],
            };
            let first = first.lits(&solver.arena);
            self.occurrences.set_marks(first, true);
            let marks = &self.occurrences.marks;
            let is_within_bounds = partners.iter().all(|second| {
                let second = second.lits(&solver.arena);
                solver.stats.ticks += costs::RESOLUTION + second.len() as u64;
                if second.iter().any(|&lit| lit != b.lit && marks[(!lit).index()]) {
                    return true;
                }
                let new = second.iter().filter(|lit| !marks[lit.index()]);
                let resolvent =
                    first.iter().chain(new).filter(|lit: &&Lit| lit.var() != a.lit.var());
                self.resolvents.push(resolvent.copied());
                let count = self.resolvents.len();
                count <= allowed && self.resolvents.clause(count - 1).len() <= max_len
            });
            self.occurrences.set_marks(first, false);
            if !is_within_bounds {
                return false;
            }
        }
        true
    }
}

impl Pass for Elimination {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        if self.occurrences.apply_unit(solver) {
            return true;
        }
        if !solver.may_use(Technique::Subsume) {
            self.occurrences.added.clear();
        } else if let Some(clause) = self.occurrences.added.pop() {
            self.occurrences.subsume_with(clause, solver);
            return true;
        } else if self.old_clauses.next(solver, &mut self.occurrences.added) {
            return true;
        }
        if !solver.may_use(Technique::Eliminate) {
            return false;
        } else if self.occurrences.collect_garbage(solver) {
            return true;
        }
        let Some(var) = self.next_candidate(solver) else {
            // Nothing more goes under this bound, so the next round may be bolder.
            let growth = (2 * solver.schedule.growth).clamp(1, solver.config.eliminate_growth);
            if growth > std::mem::replace(&mut solver.schedule.growth, growth) {
                solver.schedule.changed.fill(true);
            }
            return false;
        };
        self.try_to_eliminate(var, solver);
        true
    }

    fn finish(self: Box<Self>, solver: &mut Cdcl) {
        drop(self);
        solver.attach_all();
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Var;

    use super::*;
    use crate::testing::{Logged, generated, loaded};

    /// The clauses that are left when variable 1, and no other, is offered for elimination.
    fn without_first(clauses: &[&[i32]]) -> Vec<Vec<i32>> {
        let mut solver = loaded(clauses, "");
        let mut pass = Box::new(Elimination::new(u64::MAX, &mut solver));
        pass.try_to_eliminate(Var::new(0), &mut solver);
        pass.finish(&mut solver);
        let left = solver.clauses();
        solver.assert_finds_model();
        left
    }

    #[test]
    fn clauses_give_way_to_their_resolvents() {
        assert_eq!(
            without_first(&[&[1, 2], &[1, 3], &[-1, 4], &[-1, -2, 5]]),
            [&[-2, 3, 5][..], &[2, 4], &[3, 4]]
        );
    }

    #[test]
    fn a_variable_stays_if_the_resolvents_are_more() {
        let clauses: [&[i32]; 6] = [&[-1, 5], &[-1, 6], &[-1, 7], &[1, 2], &[1, 3], &[1, 4]];
        assert_eq!(without_first(&clauses), clauses);
    }

    #[test]
    fn a_gate_spares_the_resolvents_among_the_other_clauses() {
        let left = without_first(&[&[1, -2, -3], &[-1, 2], &[-1, 3], &[1, 4], &[-1, 5]]);
        assert_eq!(left, [&[-2, -3, 5][..], &[2, 4], &[3, 4]]);

        let left = without_first(&[
            &[1, 2, 3],
            &[1, -2, 4],
            &[-1, 2, -3],
            &[-1, -2, -4],
            &[1, 5],
            &[-1, 6],
        ]);
        assert_eq!(left, [[-2, -4, 5], [-2, 4, 6], [2, -3, 5], [2, 3, 6]]);
    }

    #[test]
    fn a_definition_of_no_known_shape_spares_resolvents_too() {
        let majority: [&[i32]; 6] =
            [&[1, -2, -3], &[1, -2, -4], &[1, -3, -4], &[-1, 2, 3], &[-1, 2, 4], &[-1, 3, 4]];
        let uses: [&[i32]; 4] = [&[1, 5], &[1, 6], &[-1, 7], &[-1, 8]];
        for (options, is_eliminated) in [("", true), ("definitions=off", false)] {
            let mut solver = loaded(&[&majority[..], &uses].concat(), options);
            solver.schedule.growth = 2;
            let mut pass = Box::new(Elimination::new(u64::MAX, &mut solver));
            pass.try_to_eliminate(Var::new(0), &mut solver);
            pass.finish(&mut solver);
            assert_eq!(solver.eliminated[0], is_eliminated);
            solver.assert_finds_model();
        }
    }

    #[test]
    fn windows_of_any_width_keep_refutations_and_models() {
        for (seed, window) in [1, 7, 100, 100_000].into_iter().enumerate() {
            let options = format!("eliminate-window={window}");
            let [mut right, mut faulty] = ["off", "on"].map(|faulty| {
                let cnf = generated(&format!("miter:gates=300,faulty={faulty}"), seed as u64);
                let mut logged = Logged::new(cnf, &options);
                logged.solver.apply(Technique::Eliminate);
                assert!(logged.solver.counts.eliminated > 200);
                logged
            });
            right.solver.apply(Technique::Compact);
            right.assert_refutes();
            faulty.solver.assert_finds_model();
        }
    }

    #[test]
    fn a_chain_is_eliminated_whole_and_its_model_rebuilt() {
        let mut solver = loaded(&[&[1, 2], &[-2, 3], &[-3, 4], &[-4, -1]], "");
        solver.apply(Technique::Eliminate);
        assert!(solver.clauses().is_empty());
        solver.assert_finds_model();
    }
}
