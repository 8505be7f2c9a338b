//! A formula with its occurrence lists, and unit propagation that can be taken back.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use satderby_core::{Assignment, Clock, Cnf, Groups, Lit, Var, propagate_units};

/// The largest input on which to look for structure. Making the lists is one step, of about half a
/// second at this size.
pub const MAX_LITERALS: usize = 10_000_000;

/// The ticks of making the lists, for each literal of the input and for each variable.
const LITERAL_COST: usize = 8;
const VARIABLE_COST: usize = 6;
/// The ticks of looking into a long clause, besides one for every four literals.
const CLAUSE_COST: usize = 2;

/// The clauses that unit propagation leaves of a formula, each once, and some assumptions on them.
pub struct Prober {
    /// By literal: those that a binary clause forbids beside it, in order.
    conflicts: Groups<Lit>,
    /// The clauses of three or more literals, normalised.
    long: Cnf,
    occurrences: Groups<u32>,
    /// Of two long clauses with one hash, only the first can be looked up.
    by_hash: FxHashMap<u64, u32>,
    values: Assignment,
    trail: Vec<Lit>,
    clock: Clock,
}

impl Prober {
    /// `None` if unit propagation refutes `cnf`. All work from here on is booked on `clock`.
    pub fn new(cnf: &Cnf, clock: &Clock) -> Option<Self> {
        clock.spend(LITERAL_COST * cnf.literals().len() + VARIABLE_COST * cnf.variables());
        let simplified = propagate_units(cnf)?;
        let mut long = Cnf::new(cnf.variables());
        let mut by_hash = FxHashMap::default();
        for clause in simplified.clauses.clauses().filter(|clause| clause.len() > 2) {
            let next = long.len() as u32;
            let first = *by_hash.entry(FxBuildHasher.hash_one(clause)).or_insert(next);
            if first == next || long.clause(first as usize) != clause {
                long.push(clause.iter().copied());
            }
        }
        Some(Self {
            conflicts: conflicts_of(&simplified.clauses),
            occurrences: long.occurrences(),
            long,
            by_hash,
            values: simplified.fixed,
            trail: Vec::new(),
            clock: clock.clone(),
        })
    }

    /// The number of variables, of which some may be in no clause.
    #[inline]
    pub fn variables(&self) -> usize {
        self.long.variables()
    }

    /// The literals that a binary clause forbids beside `lit`, in order.
    #[inline]
    pub fn conflicts(&self, lit: Lit) -> &[Lit] {
        self.conflicts.get(lit.index())
    }

    /// [`Prober::conflicts`] for each literal's index.
    pub fn conflict_graph(&self) -> &Groups<Lit> {
        &self.conflicts
    }

    /// Whether a binary clause forbids the two together.
    #[inline]
    pub fn are_in_conflict(&self, a: Lit, b: Lit) -> bool {
        self.conflicts(a).binary_search(&b).is_ok()
    }

    /// The clauses of three or more literals, each in order.
    #[inline]
    pub fn long_clauses(&self) -> &Cnf {
        &self.long
    }

    /// The positions of the long clauses that contain `lit`.
    #[inline]
    pub fn occurrences(&self, lit: Lit) -> &[u32] {
        self.occurrences.get(lit.index())
    }

    /// The number of clauses of any length that contain `lit`.
    #[inline]
    pub fn frequency(&self, lit: Lit) -> usize {
        self.occurrences(lit).len() + self.conflicts(!lit).len()
    }

    /// Whether some clause mentions `var`.
    pub fn is_used(&self, var: Var) -> bool {
        self.frequency(var.lit(true)) + self.frequency(var.lit(false)) > 0
    }

    /// The position of the long clause with these literals, which must be in order.
    pub fn find(&self, clause: &[Lit]) -> Option<usize> {
        self.clock.spend(2 * CLAUSE_COST + clause.len());
        let position = *self.by_hash.get(&FxBuildHasher.hash_one(clause))? as usize;
        (self.long.clause(position) == clause).then_some(position)
    }

    /// What the input's units and the assumptions imply.
    #[inline]
    pub fn values(&self) -> &Assignment {
        &self.values
    }

    /// The assumptions and what they imply.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Makes `lit` true and propagates. Returns false on a conflict, after which the trail must be
    /// cut to where it was.
    pub fn assume(&mut self, lit: Lit) -> bool {
        let mut next = self.trail.len();
        let mut is_consistent = assign(lit, &mut self.values, &mut self.trail);
        while let Some(&lit) = self.trail.get(next).filter(|_| is_consistent) {
            next += 1;
            is_consistent = self.propagate(lit);
        }
        is_consistent
    }

    fn propagate(&mut self, lit: Lit) -> bool {
        let Self { values, trail, .. } = self;
        let conflicts = self.conflicts.get(lit.index());
        self.clock.spend(2 + conflicts.len() / 2);
        if !conflicts.iter().all(|&other| assign(!other, values, trail)) {
            return false;
        }
        for &position in self.occurrences.get((!lit).index()) {
            let clause = self.long.clause(position as usize);
            self.clock.spend(CLAUSE_COST + clause.len() / 4);
            let mut open = clause.iter().copied().filter(|&lit| !values.is_false(lit));
            match (open.next(), open.next()) {
                (None, _) => return false,
                (Some(unit), None) => _ = assign(unit, values, trail),
                _ => {}
            }
        }
        true
    }

    /// Cuts the trail to `len` literals.
    pub fn undo(&mut self, len: usize) {
        for lit in self.trail.drain(len..) {
            self.values.unset(lit);
        }
    }

    /// Whether `lits` propagate to a conflict, beside the assumptions.
    pub fn refutes(&mut self, lits: impl IntoIterator<Item = Lit>) -> bool {
        let before = self.trail.len();
        let is_refuted = lits.into_iter().any(|lit| !self.assume(lit));
        self.undo(before);
        is_refuted
    }
}

/// Returns false if `lit` is false.
#[inline]
fn assign(lit: Lit, values: &mut Assignment, trail: &mut Vec<Lit>) -> bool {
    if values.is_free(lit) {
        values.set(lit);
        trail.push(lit);
    }
    values.is_true(lit)
}

fn conflicts_of(cnf: &Cnf) -> Groups<Lit> {
    let pairs = (cnf.clauses().filter(|clause| clause.len() == 2))
        .flat_map(|pair| [((!pair[0]).index(), !pair[1]), ((!pair[1]).index(), !pair[0])]);
    let keys = 2 * cnf.variables();
    let transposed = |lists: &Groups<Lit>| {
        Groups::new(
            keys,
            Lit::range(cnf.variables()).flat_map(|lit| {
                let distinct = lists.get(lit.index()).chunk_by(|a, b| a == b);
                distinct.map(move |copies| (copies[0].index(), lit))
            }),
        )
    };
    // The relation is symmetric, so transposing only sorts the lists, and then drops repeats.
    let sorted = transposed(&Groups::new(keys, pairs));
    let has_repeats = (0..keys).any(|key| !sorted.get(key).is_sorted_by(|a, b| a < b));
    if has_repeats { transposed(&sorted) } else { sorted }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn prober(clauses: &[&[i32]]) -> Option<Prober> {
        Prober::new(&Cnf::from_dimacs(clauses), &Clock::default())
    }

    fn lits<const N: usize>(numbers: [i32; N]) -> [Lit; N] {
        numbers.map(Lit::from_dimacs)
    }

    #[test]
    fn units_are_applied_and_each_clause_is_kept_once() {
        let clauses: [&[i32]; 7] =
            [&[-1, -3], &[-2, -1], &[-3, -1, 5], &[-5], &[-1, -2], &[4, 2, 3], &[2, 3, 4, 4]];
        let prober = prober(&clauses).unwrap();
        assert_eq!(prober.conflicts(Lit::from_dimacs(1)), lits([2, 3]));
        assert_eq!(prober.long_clauses().len(), 1);
        assert_eq!(prober.find(&lits([2, 3, 4])), Some(0));
        assert!(!prober.is_used(Var::new(4)));
    }

    #[test]
    fn assumptions_propagate_and_are_taken_back() {
        assert!(prober(&[&[1], &[-1, 2], &[-2, -1]]).is_none());
        let mut prober = prober(&[&[-1, 2], &[-2, -3, 4], &[-4, -1]]).unwrap();
        assert!(prober.refutes(lits([1, 3])) && !prober.refutes(lits([2, 3])));
        assert!(prober.assume(Lit::from_dimacs(1)));
        assert_eq!(prober.trail(), lits([1, 2, -4, -3]));
        prober.undo(0);
        assert!(prober.values().is_free(Lit::from_dimacs(3)));
    }
}
