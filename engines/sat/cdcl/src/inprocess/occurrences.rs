//! Occurrence lists of the irredundant clauses, for passes on the detached state.

use satderby_core::Lit;

use crate::costs;
use crate::state::Cdcl;
use crate::store::arena::{ClauseRef, Meta};

#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) clause: ClauseRef,
    /// See [`signature`].
    pub(super) signature: u32,
}

/// One bit per variable, modulo 32: a clause over a subset of the variables has a subset of them.
pub(super) fn signature(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

pub(super) struct Occurrences {
    /// By literal. Garbage clauses stay until [`Occurrences::of`] meets them.
    pub(super) lists: Vec<Vec<Occurrence>>,
    counts: Vec<u32>,
    /// Scratch space by literal, all false between uses.
    pub(super) marks: Vec<bool>,
    /// The clauses added, and the literals whose counts changed, since a pass last took them.
    pub(super) added: Vec<ClauseRef>,
    pub(super) touched: Vec<Lit>,
    /// How much of the trail has been applied to the clauses.
    applied: usize,
}

impl Occurrences {
    /// Detaches the solver's clauses and lists them.
    pub(super) fn new(solver: &mut Cdcl) -> Self {
        solver.detach_all();
        let lits = 2 * solver.variables();
        let mut all: Vec<ClauseRef> = solver.arena.live().collect();
        let applied = solver.trail.lits.len();
        all.retain(|&clause| !solver.arena.meta(clause).is_learned());
        let all: Vec<ClauseRef> =
            all.into_iter().filter_map(|clause| solver.clean(clause)).collect();
        let mut counts = vec![0; lits];
        for lit in all.iter().flat_map(|&clause| solver.arena.lits(clause)) {
            counts[lit.index()] += 1;
        }
        let mut lists: Vec<Vec<Occurrence>> =
            counts.iter().map(|&n| Vec::with_capacity(n as usize)).collect();
        for &clause in &all {
            let lits = solver.arena.lits(clause);
            solver.stats.ticks += costs::OCCURRENCE_ADDED * lits.len() as u64;
            let occurrence = Occurrence { clause, signature: signature(lits) };
            for lit in lits.iter() {
                lists[lit.index()].push(occurrence);
            }
        }
        Self { lists, counts, marks: vec![false; lits], added: all, touched: Vec::new(), applied }
    }

    pub(super) fn add_variable(&mut self) {
        self.lists.extend([Vec::new(), Vec::new()]);
        self.counts.extend([0, 0]);
        self.marks.extend([false, false]);
    }

    pub(super) fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    /// The clauses that contain `lit`.
    pub(super) fn of(&mut self, lit: Lit, solver: &mut Cdcl) -> Vec<ClauseRef> {
        let list = &mut self.lists[lit.index()];
        solver.stats.ticks += costs::OCCURRENCE_LIST + list.len() as u64;
        if list.len() != self.counts[lit.index()] as usize {
            list.retain(|occurrence| !solver.arena.meta(occurrence.clause).is_garbage());
        }
        list.iter().map(|occurrence| occurrence.clause).collect()
    }

    pub(super) fn set_marks(&mut self, lits: &[Lit], value: bool) {
        for lit in lits.iter() {
            self.marks[lit.index()] = value;
        }
    }

    /// Logs and adds an irredundant clause.
    pub(super) fn derive(&mut self, lits: &[Lit], solver: &mut Cdcl) {
        let Some(clause) = solver.derive_detached(lits, Meta::IRREDUNDANT) else { return };
        let occurrence = Occurrence { clause, signature: signature(lits) };
        for lit in lits {
            self.lists[lit.index()].push(occurrence);
            self.counts[lit.index()] += 1;
        }
        solver.stats.ticks += costs::OCCURRENCE_ADDED * lits.len() as u64;
        self.touched.extend(lits);
        self.added.push(clause);
    }

    pub(super) fn remove(&mut self, clause: ClauseRef, solver: &mut Cdcl) {
        let lits = solver.arena.lits(clause);
        solver.stats.ticks += costs::OCCURRENCE_REMOVED * lits.len() as u64;
        for lit in lits.iter() {
            self.counts[lit.index()] -= 1;
        }
        self.touched.extend(lits);
        solver.discard(clause);
    }

    /// Replaces `clause` by itself without `lit`.
    pub(super) fn strengthen(&mut self, clause: ClauseRef, lit: Lit, solver: &mut Cdcl) {
        let mut rest = solver.arena.lits(clause).to_vec();
        rest.retain(|&other| other != lit);
        self.derive(&rest, solver);
        self.remove(clause, solver);
    }

    /// Applies one new unit to the clauses. Returns false if there is none, so that no listed
    /// clause has an assigned literal.
    pub(super) fn apply_unit(&mut self, solver: &mut Cdcl) -> bool {
        let Some(&unit) = solver.trail.lits.get(self.applied) else { return false };
        self.applied += 1;
        for clause in self.of(unit, solver) {
            self.remove(clause, solver);
        }
        for clause in self.of(!unit, solver) {
            self.strengthen(clause, !unit, solver);
        }
        true
    }
}
