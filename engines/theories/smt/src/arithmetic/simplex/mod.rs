//! The general simplex for SMT (Dutertre and de Moura, 2006).
//!
//! Most sums have no bound at any one time. Their rows are dropped once they have cost as much to
//! keep up as they would to make again, and made again when a bound comes.

mod descent;
mod propagate;
mod tableau;
mod values;

use std::cmp::Ordering;

use satderby_core::Lit;

use super::bound::{Atom, Atoms, LOWER, Limit, Multiples, Side, UPPER, Unknown};
use crate::number::Int;
use descent::Descent;
#[cfg(test)]
pub(super) use propagate::MAX_LEAVES;
use propagate::Propagation;
use tableau::{Entry, Tableau, Value};

/// After this many steps in one check for each unknown, Bland's rule takes over and guarantees an end.
const FREE_STEPS: usize = 5;
/// A check returns to the search after this many ticks, so that it can pause.
pub(super) const SLICE_TICKS: u64 = 200_000;
/// The changes that a row without bounds may undergo, for each leaf of its sum, before it is dropped.
const IDLE_CHANGES: u32 = 1;
const ASSERTION_TICKS: u64 = 8;

/// An order of unknowns.
type Rank = fn(&Tableau, Unknown) -> (usize, Unknown);

#[derive(Clone, Debug)]
struct Bound {
    limit: Limit,
    lit: Lit,
}

#[derive(Default)]
struct Variable {
    bounds: [Option<Bound>; 2],
    /// Whether it is a sum that is not in the tableau.
    is_asleep: bool,
    is_suspect: bool,
    /// How many more changes its row gets while it has no bound; `None` for a leaf.
    patience: Option<u32>,
}

impl Variable {
    #[inline]
    fn is_bounded(&self) -> bool {
        self.bounds[LOWER].is_some() || self.bounds[UPPER].is_some()
    }
}

/// Non-basic unknowns are always within their bounds, and values always satisfy the rows.
#[derive(Default)]
pub(super) struct Simplex {
    tableau: Tableau,
    variables: Vec<Variable>,
    /// The basic unknowns that may be out of bounds.
    suspects: Vec<Unknown>,
    replaced: Vec<(Unknown, Side, Option<Bound>)>,
    propagation: Propagation,
    descent: Descent,
    /// In the check under way.
    recent_steps: usize,
    pub(super) pivots: u64,
}

impl Simplex {
    /// Takes in the unknowns that are new.
    pub(super) fn grow(&mut self, atoms: &Atoms) {
        for sum in &atoms.sums[self.variables.len()..] {
            self.tableau.add_unknown();
            self.variables.push(Variable { is_asleep: !sum.is_empty(), ..Variable::default() });
        }
        self.propagation.grow(atoms);
    }

    pub(super) fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.tableau.ticks)
    }

    pub(super) fn bytes(&self) -> usize {
        self.tableau.bytes()
    }

    /// How the value of `unknown`, which is awake, compares with `limit`.
    #[inline]
    fn compare(&self, unknown: Unknown, limit: &Limit) -> Ordering {
        let row = &self.tableau.rows[unknown as usize];
        let shift = || &row.scale * &Int::Word(limit.shift.into());
        row.total
            .real
            .cmp(&limit.real.times(&row.scale))
            .then_with(|| row.total.shift.cmp(&shift()))
    }

    #[inline]
    fn breaks(&self, unknown: Unknown, side: Side) -> bool {
        let beyond = if side == UPPER { Ordering::Greater } else { Ordering::Less };
        let bound = &self.variables[unknown as usize].bounds[side];
        bound.as_ref().is_some_and(|bound| self.compare(unknown, &bound.limit) == beyond)
    }

    /// Sets the bound of `lit`. The error is the two bounds that leave no room.
    pub(super) fn assert(&mut self, atoms: &Atoms, atom: &Atom, lit: Lit) -> Result<(), Multiples> {
        self.tableau.ticks += ASSERTION_TICKS;
        let (unknown, (side, limit)) = (atom.unknown, atom.bound(lit));
        let excludes =
            |old: &&Bound| if side == UPPER { old.limit > limit } else { old.limit < limit };
        let own = &mut self.variables[unknown as usize];
        if own.bounds[side].as_ref().is_some_and(|old| !excludes(&old)) {
            return Ok(());
        }
        if let Some(opposite) = own.bounds[1 - side].as_ref().filter(excludes) {
            return Err(vec![(lit, Int::ONE), (opposite.lit, Int::ONE)]);
        }
        let (value, sum) = (Value::of(&limit), &atoms.sums[unknown as usize]);
        self.replaced.push((unknown, side, own.bounds[side].replace(Bound { limit, lit })));
        own.patience = (!sum.is_empty()).then_some(IDLE_CHANGES * sum.len() as u32);
        if std::mem::take(&mut own.is_asleep) {
            self.tableau.add_row(unknown, sum);
        }
        self.propagation.note(unknown);
        if self.tableau.is_basic(unknown) {
            self.suspect(unknown);
        } else if self.breaks(unknown, side) {
            self.prepare_column(unknown);
            self.tableau.set_value(unknown, value);
        }
        Ok(())
    }

    #[inline]
    fn suspect(&mut self, unknown: Unknown) {
        if !std::mem::replace(&mut self.variables[unknown as usize].is_suspect, true) {
            self.suspects.push(unknown);
        }
    }

    /// To precede a change of the rows that have `unknown`: those with bounds become suspects, and
    /// the others may be dropped.
    fn prepare_column(&mut self, unknown: Unknown) {
        for slot in (0..self.tableau.columns[unknown as usize].len()).rev() {
            let basic = self.tableau.columns[unknown as usize][slot].basic;
            let own = &mut self.variables[basic as usize];
            match (own.is_bounded(), &mut own.patience) {
                (true, _) => self.suspect(basic),
                (false, Some(0)) => {
                    own.is_asleep = true;
                    self.tableau.remove_row(basic).for_each(drop);
                }
                (false, Some(patience)) => *patience -= 1,
                (false, None) => {}
            }
        }
    }

    pub(super) fn mark(&self) -> usize {
        self.replaced.len()
    }

    /// Loosening bounds keeps every invariant, so values and rows stay.
    pub(super) fn undo_to(&mut self, mark: usize) {
        for (unknown, side, bound) in self.replaced.drain(mark..).rev() {
            self.variables[unknown as usize].bounds[side] = bound;
        }
        self.propagation.undo_to(mark);
        self.recent_steps = 0;
    }

    /// Works at bringing all unknowns within bounds, and returns whether it has. The error is the
    /// bounds of a row that allows no values. `pace` divides the wait for Bland's rule.
    pub(super) fn check(&mut self, pace: usize) -> Result<bool, Multiples> {
        let end = self.tableau.ticks + SLICE_TICKS;
        while self.tableau.ticks < end {
            self.clear_innocent();
            if self.suspects.is_empty() {
                self.recent_steps = 0;
                return Ok(true);
            }
            if let Some(conflict) = self.row_conflict() {
                return Err(conflict);
            }
            self.recent_steps += 1;
            if self.recent_steps.saturating_mul(pace) > FREE_STEPS * self.variables.len() {
                self.mend_by(|_, unknown| (0, unknown), |_, unknown| (0, unknown));
            } else if !self.descend()? {
                // Short rows and columns are cheap to pivot on, and keep the tableau sparse.
                self.mend_by(
                    |tableau, unknown| (tableau.rows[unknown as usize].entries.len(), unknown),
                    |tableau, unknown| (tableau.columns[unknown as usize].len(), unknown),
                );
            }
        }
        Ok(false)
    }

    /// Leaves as suspects those that are out of bounds.
    fn clear_innocent(&mut self) {
        let mut suspects = std::mem::take(&mut self.suspects);
        self.tableau.ticks += 6 * suspects.len() as u64;
        suspects.retain(|&unknown| {
            let is_broken = self.breaks(unknown, LOWER) || self.breaks(unknown, UPPER);
            self.variables[unknown as usize].is_suspect = is_broken;
            is_broken
        });
        self.suspects = suspects;
    }

    /// The bounds of the shortest row that is out of bounds and can come no closer.
    fn row_conflict(&self) -> Option<Multiples> {
        let row = |basic: Unknown| &self.tableau.rows[basic as usize];
        let (basic, side) = (self.suspects.iter())
            .map(|&basic| (basic, Side::from(self.breaks(basic, UPPER))))
            .filter(|&(basic, side)| {
                row(basic).entries.iter().all(|entry| self.obstacle(entry, side).is_some())
            })
            .min_by_key(|&(basic, _)| row(basic).entries.len())?;
        let obstacle =
            |entry: &Entry| self.obstacle(entry, side).map(|lit| (lit, entry.factor.abs()));
        let own = (self.bound(basic, side).lit, row(basic).scale.clone());
        Some(row(basic).entries.iter().filter_map(obstacle).chain([own]).collect())
    }

    /// Brings the first suspect to its bound, by the first unknown that can help. The two functions
    /// give those orders.
    fn mend_by(&mut self, row_rank: Rank, column_rank: Rank) {
        let leaving =
            self.suspects.iter().copied().min_by_key(|&basic| row_rank(&self.tableau, basic));
        let leaving = leaving.expect("there is a suspect");
        let side = Side::from(self.breaks(leaving, UPPER));
        let entries = &self.tableau.rows[leaving as usize].entries;
        let position = (0..entries.len())
            .filter(|&position| self.obstacle(&entries[position], side).is_none())
            .min_by_key(|&position| column_rank(&self.tableau, entries[position].unknown));
        self.exchange(leaving, position.expect("the row is no conflict"), side);
    }

    /// Puts `leaving` at its bound on `side`, and makes basic the unknown at `position` in its row.
    fn exchange(&mut self, leaving: Unknown, position: usize, side: Side) {
        let entering = self.tableau.rows[leaving as usize].entries[position].unknown;
        self.prepare_column(entering);
        self.tableau.pivot(leaving, position, Value::of(&self.bound(leaving, side).limit));
        self.suspect(entering);
        self.pivots += 1;
    }

    fn bound(&self, unknown: Unknown, side: Side) -> &Bound {
        self.variables[unknown as usize].bounds[side].as_ref().expect("the caller has seen it")
    }

    /// The literal of a non-basic unknown's bound on `side`, if it is at that bound.
    #[inline]
    fn reached(&self, unknown: Unknown, side: Side) -> Option<Lit> {
        let Bound { limit, lit } = self.variables[unknown as usize].bounds[side].as_ref()?;
        let value = &self.tableau.rows[unknown as usize].total;
        (value.real == limit.real && value.shift == Int::Word(limit.shift.into())).then_some(*lit)
    }

    /// The bound that keeps the unknown of `entry` from helping a row that breaks its bound on `side`.
    #[inline]
    fn obstacle(&self, entry: &Entry, side: Side) -> Option<Lit> {
        self.reached(entry.unknown, if entry.factor.is_positive() { 1 - side } else { side })
    }
}
