//! Occurrence lists of the irredundant clauses, for passes on the detached state. They take the place
//! of the watches, beside the binary clauses.

use satderby_core::{Lit, Var};

use crate::costs;
use crate::state::Cdcl;
use crate::store::arena::{HEADER, Meta};
use crate::store::clauses::Clause;
use crate::store::names::Place;
use crate::store::watches::{Binary, Watch};

/// The lists are made anew when one word in so many of the arena is garbage. That bounds the memory,
/// and costs a few ticks for each word.
const GARBAGE_DIVISOR: usize = 2;
/// A full list of up to this length is purged before it grows, since a new clause mostly takes the
/// place of an old one. In a longer one that could take quadratic time.
const PURGED_LEN: usize = 16;

/// One bit per variable, modulo 32: a clause over a subset of the variables has a subset of them.
#[inline]
pub(super) fn signature(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

/// A clause that has gone stays in a list until [`Occurrences::gather`] meets it. A binary clause has
/// gone when its other literal has a value.
pub(super) struct Occurrences {
    /// By literal: its irredundant clauses.
    counts: Vec<u32>,
    /// Scratch space by literal, all false between uses.
    pub(super) marks: Vec<bool>,
    /// The clauses added, and the literals whose counts changed, since a pass last took them.
    pub(super) added: Vec<Clause>,
    pub(super) touched: Vec<Lit>,
    /// How much of the trail has been applied to the clauses.
    applied: usize,
    garbage_words: usize,
}

impl Occurrences {
    /// Detaches the solver's clauses and lists them.
    pub(super) fn new(solver: &mut Cdcl) -> Self {
        let lits = 2 * solver.variables();
        let mut occurrences = Self {
            counts: vec![0; lits],
            marks: vec![false; lits],
            added: Vec::new(),
            touched: Vec::new(),
            applied: 0,
            garbage_words: 0,
        };
        occurrences.list_all(solver);
        occurrences
    }

    /// With all units applied or propagated.
    fn list_all(&mut self, solver: &mut Cdcl) {
        self.applied = solver.trail.lits.len();
        self.garbage_words = 0;
        solver.detach_all();
        solver.clean_all();
        let Cdcl { arena, watches, stats, .. } = solver;
        watches.reserve(|room| {
            for clause in arena.irredundant() {
                room.for_watches(arena.lits(clause));
            }
        });
        stats.ticks += costs::LIST_PLACEMENT * self.counts.len() as u64;
        for clause in arena.irredundant() {
            let lits = arena.lits(clause);
            stats.ticks += costs::OCCURRENCE_ADDED * lits.len() as u64;
            let occurrence = Watch { hint: signature(lits), clause };
            for &lit in lits {
                watches.push(lit, occurrence);
            }
        }
        for (lit, count) in Lit::range(self.counts.len() / 2).zip(&mut self.counts) {
            let binaries = watches.binaries(lit).filter(|binary| !binary.is_learned());
            *count = (binaries.count() + watches.watches(lit).len()) as u32;
        }
    }

    /// Reclaims the garbage if there is much. It moves the clauses, so `added` must be empty, and it
    /// may find units.
    pub(super) fn collect_garbage(&mut self, solver: &mut Cdcl) -> bool {
        let is_due =
            GARBAGE_DIVISOR * self.garbage_words > solver.arena.words() + self.counts.len();
        if is_due {
            debug_assert!(self.added.is_empty());
            self.list_all(solver);
        } else if solver.watches.is_fragmented() {
            solver.watches.defragment();
        }
        is_due
    }

    pub(super) fn add_variable(&mut self) {
        self.counts.extend([0, 0]);
        self.marks.extend([false, false]);
    }

    #[inline]
    pub(super) fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    /// How many pairs of its clauses there are to resolve.
    #[inline]
    pub(super) fn pairs(&self, var: Var) -> usize {
        self.count(var.lit(true)) * self.count(var.lit(false))
    }

    /// Puts the clauses that contain `lit` into `clauses`, the binary ones first.
    #[inline]
    pub(super) fn gather(lit: Lit, solver: &mut Cdcl, clauses: &mut Vec<Clause>) {
        let Cdcl { arena, watches, stats, trail, eliminated, .. } = solver;
        stats.ticks += costs::OCCURRENCE_LIST
            + (watches.binaries(lit).len() + watches.watches(lit).len()) as u64;
        clauses.clear();
        watches.retain_binaries(lit, |binary| {
            let is_free = trail.values.is_free(binary.other());
            if is_free && !binary.is_learned() {
                clauses.push(Clause::Binary([lit, binary.other()]));
            }
            is_free || !eliminated[binary.other().var().index()]
        });
        watches.retain_watches(lit, |occurrence| {
            let is_live = !arena.meta(occurrence.clause).is_garbage();
            if is_live {
                clauses.push(Clause::Long(occurrence.clause));
            }
            is_live
        });
    }

    pub(super) fn of(lit: Lit, solver: &mut Cdcl) -> Vec<Clause> {
        let mut clauses = Vec::new();
        Self::gather(lit, solver, &mut clauses);
        clauses
    }

    #[inline]
    pub(super) fn set_marks(&mut self, lits: &[Lit], value: bool) {
        for lit in lits {
            self.marks[lit.index()] = value;
        }
    }

    /// Logs and adds an irredundant clause.
    pub(super) fn derive(&mut self, lits: &[Lit], solver: &mut Cdcl) {
        solver.log(lits);
        self.add(lits, solver);
    }

    /// Adds an irredundant clause that the proof already has.
    pub(super) fn add(&mut self, lits: &[Lit], solver: &mut Cdcl) {
        let Some(clause) = solver.add_detached(lits, Meta::IRREDUNDANT) else { return };
        for lit in lits {
            self.counts[lit.index()] += 1;
        }
        if let Clause::Long(clause) = clause {
            let occurrence = Watch { hint: signature(lits), clause };
            for &lit in lits {
                let Cdcl { arena, watches, stats, .. } = solver;
                let len = watches.watches(lit).len();
                if watches.is_full(lit) && len <= PURGED_LEN {
                    stats.ticks += len as u64;
                    watches.retain_watches(lit, |it| !arena.meta(it.clause).is_garbage());
                }
                watches.push(lit, occurrence);
            }
        }
        solver.stats.ticks += costs::OCCURRENCE_ADDED * lits.len() as u64;
        self.touched.extend(lits);
        self.added.push(clause);
    }

    #[inline]
    fn uncount(&mut self, clause: Clause, solver: &mut Cdcl) {
        let lits = clause.lits(&solver.arena);
        solver.stats.ticks += costs::OCCURRENCE_REMOVED * lits.len() as u64;
        for lit in lits {
            self.counts[lit.index()] -= 1;
        }
        self.touched.extend(lits);
        if let Clause::Long(clause) = clause {
            self.garbage_words += HEADER + lits.len();
            solver.discard(clause);
        }
    }

    pub(super) fn remove(&mut self, clause: Clause, solver: &mut Cdcl) {
        self.uncount(clause, solver);
        if let Clause::Binary([lit, other]) = clause {
            let passed = solver.watches.binaries(lit).len() + solver.watches.binaries(other).len();
            solver.stats.ticks += passed as u64 / costs::ELEMENTS_PER_TICK;
            solver.watches.remove_binary([lit, other], false);
            solver.discard_binary(lit, Binary::new(other, false));
        }
    }

    /// Takes an eliminated variable out of the search, with `clauses`, which are all that it has.
    pub(super) fn retire<'a>(
        &mut self,
        var: Var,
        clauses: impl Iterator<Item = &'a Clause>,
        solver: &mut Cdcl,
    ) {
        for &clause in clauses {
            self.uncount(clause, solver);
        }
        solver.retire(var, Place::Eliminated);
    }

    /// Replaces `clause` by itself without `lit`.
    pub(super) fn strengthen(&mut self, clause: Clause, lit: Lit, solver: &mut Cdcl) {
        let mut rest = clause.lits(&solver.arena).to_vec();
        rest.retain(|&other| other != lit);
        self.derive(&rest, solver);
        self.uncount(clause, solver);
    }

    /// Applies one new unit to the clauses. Returns false if there is none, so that no listed
    /// clause has an assigned literal.
    pub(super) fn apply_unit(&mut self, solver: &mut Cdcl) -> bool {
        let Some(&unit) = solver.trail.lits.get(self.applied) else { return false };
        self.applied += 1;
        let is_false = |binary: Binary| {
            let other = binary.other();
            solver.trail.values.is_false(other) && !solver.eliminated[other.var().index()]
        };
        solver.refuted |= solver.watches.binaries(!unit).any(is_false);
        for clause in Self::of(unit, solver) {
            self.uncount(clause, solver);
        }
        for clause in Self::of(!unit, solver) {
            self.strengthen(clause, !unit, solver);
        }
        true
    }
}
