//! Reading the values of the simplex, and moving them within their bounds.

use satderby_core::Rng;

use super::{Bound, Simplex};
use crate::arithmetic::bound::{Atom, Atoms, LOWER, UPPER, Unknown};
use crate::number::{Int, Ratio};

/// Floats this close, in proportion, are taken for equal when a value is guessed.
const TOLERANCE: f64 = 1e-9;
/// A shake moves an unknown by one of so many steps, so that few land on the same value.
const STEPS: usize = 1 << 16;
/// How many unknowns of a row are tried.
const MAX_TRIES: usize = 4;

impl Simplex {
    /// Tries to change the value of a leaf with all bounds kept. Returns whether it has.
    pub(in crate::arithmetic) fn shake(&mut self, leaf: Unknown, rng: &mut Rng) -> bool {
        let row = self.tableau.rows[leaf as usize].entries.iter().map(|entry| entry.unknown);
        let mut movable: Vec<Unknown> =
            row.chain((!self.tableau.is_basic(leaf)).then_some(leaf)).collect();
        // One that few rows have moves the fewest others along.
        movable.sort_by_key(|&unknown| self.tableau.columns[unknown as usize].len());
        let whole = Ratio::from(&Int::Word(1 + rng.below(STEPS) as i64));
        let part = whole.over(&(&Int::Word(2 * STEPS as i64)).into());
        let steps = [-&whole, whole, -&part, part];
        movable
            .into_iter()
            .take(MAX_TRIES)
            .any(|unknown| steps.iter().any(|step| self.try_step(unknown, step)))
    }

    fn try_step(&mut self, unknown: Unknown, step: &Ratio) -> bool {
        let old = self.tableau.rows[unknown as usize].total.clone();
        let mut new = old.clone();
        new.real = &old.real + step;
        self.tableau.set_value(unknown, new);
        let mut moved =
            self.tableau.columns[unknown as usize].iter().map(|cell| cell.basic).chain([unknown]);
        let breaks = moved.any(|it| self.breaks(it, LOWER) || self.breaks(it, UPPER));
        if breaks {
            self.tableau.set_value(unknown, old);
        }
        !breaks
    }

    /// Whether the present values seem to meet the upper bound of `atom`.
    pub(in crate::arithmetic) fn seems_true(&mut self, atoms: &Atoms, atom: &Atom) -> bool {
        if !self.variables[atom.unknown as usize].is_asleep {
            return self.compare(atom.unknown, &atom.upper).is_le();
        }
        let (mut real, mut shift, mut size) = (-atom.upper.real.to_f64(), 0.0, 0.0);
        for (leaf, factor) in &atoms.sums[atom.unknown as usize] {
            self.tableau.ticks += 3;
            let row = &self.tableau.rows[*leaf as usize];
            let factor = factor.to_f64() / row.scale.to_f64();
            let part = factor * row.total.real.to_f64();
            (real, size) = (real + part, size + part.abs());
            shift += factor * row.total.shift.to_f64();
        }
        match real.abs() <= TOLERANCE * size {
            true => shift <= f64::from(atom.upper.shift) + TOLERANCE,
            false => real < 0.0,
        }
    }

    /// The values of the leaves, by unknown, with δ made a number small enough for every bound.
    pub(in crate::arithmetic) fn values(&self) -> Vec<Ratio> {
        let exact: Vec<(Ratio, Ratio)> = (self.tableau.rows.iter())
            .map(|row| {
                let scale = Ratio::from(&row.scale);
                (row.total.real.over(&scale), Ratio::from(&row.total.shift).over(&scale))
            })
            .collect();
        let mut delta = Ratio::ONE;
        for ((real, shift), variable) in exact.iter().zip(&self.variables) {
            for Bound { limit, .. } in variable.bounds.iter().flatten() {
                let (gap, drift) =
                    (real - &limit.real, &Ratio::from(&Int::Word(limit.shift.into())) - shift);
                if !drift.is_zero() && gap.over(&drift).is_positive() {
                    delta = delta.min(gap.over(&drift));
                }
            }
        }
        exact.iter().map(|(real, shift)| real + &(shift * &delta)).collect()
    }
}
