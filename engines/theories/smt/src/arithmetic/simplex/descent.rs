//! Steps that lower the sum of infeasibilities (King, Barrett and Dutertre, 2013).
//!
//! Mending one row at a time can break as many as it mends, and on a real linear program it wanders.
//! These steps never make the whole worse. Floats choose them and exact numbers carry them out, so
//! rounding can cost time but no truth.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::Simplex;
use super::tableau::Value;
use crate::arithmetic::bound::{LOWER, Multiples, Side, UPPER, Unknown};
use crate::number::Int;

/// A sum of floats that is this small beside its parts is taken for zero.
const TOLERANCE: f64 = 1e-10;

/// Where a basic unknown meets a bound, as a non-basic one moves.
#[derive(Clone, Copy)]
struct Breakpoint {
    /// How far that has moved by then: the real part, and the multiple of δ.
    distance: [f64; 2],
    /// How fast the basic unknown moves.
    rate: f64,
    /// Where in the column it is.
    slot: usize,
    side: Side,
}

/// Scratch space.
#[derive(Default)]
pub(super) struct Descent {
    /// By unknown: how fast the sum falls as it grows, and the size of the parts of that.
    slopes: Vec<[f64; 2]>,
    touched: Vec<Unknown>,
    breakpoints: Vec<Breakpoint>,
}

/// Sorts −0 before 0, so distances have 0 added to make them the same.
fn order(a: [f64; 2], b: [f64; 2]) -> Ordering {
    a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
}

impl Simplex {
    /// Takes one step, given that all suspects are out of bounds. Returns false if it finds none.
    /// The error is the bounds of several rows that together allow no values.
    pub(super) fn descend(&mut self) -> Result<bool, Multiples> {
        match self.steepest() {
            Some((entering, slope)) => Ok(self.advance(entering, slope)),
            None => self.joint_conflict().map_or(Ok(false), Err),
        }
    }

    /// The non-basic unknown that seems to lower the sum most for its cost, and its slope.
    fn steepest(&mut self) -> Option<(Unknown, f64)> {
        let mut descent = std::mem::take(&mut self.descent);
        descent.slopes.resize(self.variables.len(), [0.0; 2]);
        for &basic in &self.suspects {
            let row = &self.tableau.rows[basic as usize];
            let weight = if self.breaks(basic, LOWER) { 1.0 } else { -1.0 } / row.scale.to_f64();
            self.tableau.ticks += 2 * row.entries.len() as u64;
            for entry in &row.entries {
                let [slope, size] = &mut descent.slopes[entry.unknown as usize];
                descent.touched.extend((*size == 0.0).then_some(entry.unknown));
                let part = weight * entry.factor.to_f64();
                (*slope, *size) = (*slope + part, *size + part.abs());
            }
        }
        let mut best: Option<(f64, Unknown, f64)> = None;
        self.tableau.ticks += 2 * descent.touched.len() as u64;
        for unknown in descent.touched.drain(..) {
            let [slope, size] = std::mem::take(&mut descent.slopes[unknown as usize]);
            // The length of its column is the cost of a pivot, and stands in for the norm of the edge.
            let worth = slope * slope / self.tableau.columns[unknown as usize].len() as f64;
            if slope.abs() > TOLERANCE * size
                && best.is_none_or(|(most, ..)| worth > most)
                && self.reached(unknown, Side::from(slope > 0.0)).is_none()
            {
                best = Some((worth, unknown, slope));
            }
        }
        self.descent = descent;
        best.map(|(_, unknown, slope)| (unknown, slope))
    }

    /// How far the value of `unknown` is below its bound on `side`, if it has one.
    fn gap(&self, unknown: Unknown, side: Side) -> Option<[f64; 2]> {
        let limit = &self.variables[unknown as usize].bounds[side].as_ref()?.limit;
        let row = &self.tableau.rows[unknown as usize];
        let (real, scale) = (&limit.real.times(&row.scale) - &row.total.real, row.scale.to_f64());
        Some([real.to_f64() / scale, f64::from(limit.shift) - row.total.shift.to_f64() / scale])
    }

    /// Moves `entering` for as long as the sum falls. Returns false if the floats make no sense.
    fn advance(&mut self, entering: Unknown, slope: f64) -> bool {
        let (direction, own_side) = (slope.signum(), Side::from(slope > 0.0));
        let mut breakpoints = std::mem::take(&mut self.descent.breakpoints);
        breakpoints.clear();
        let column = &self.tableau.columns[entering as usize];
        self.tableau.ticks += 8 * column.len() as u64;
        for (slot, cell) in column.iter().enumerate() {
            if !self.variables[cell.basic as usize].is_bounded() {
                continue;
            }
            let row = &self.tableau.rows[cell.basic as usize];
            let rate = direction * row.entries[cell.position as usize].factor.to_f64()
                / row.scale.to_f64();
            let ahead = Side::from(rate > 0.0);
            let is_suspect = self.variables[cell.basic as usize].is_suspect;
            for side in [LOWER, UPPER] {
                // It meets the bound ahead unless it is beyond that, and the other only if it is.
                if (side == ahead) != (is_suspect && self.breaks(cell.basic, side)) {
                    let distance =
                        self.gap(cell.basic, side).map(|gap| gap.map(|part| part / rate + 0.0));
                    breakpoints.extend(distance.map(|distance| Breakpoint {
                        distance,
                        rate: rate.abs(),
                        slot,
                        side,
                    }));
                }
            }
        }
        let cost =
            |point: &Breakpoint| self.tableau.rows[column[point.slot].basic as usize].entries.len();
        breakpoints.sort_by(|a, b| order(a.distance, b.distance));
        let mut left = slope.abs();
        let last = breakpoints.iter().position(|point| {
            left -= point.rate;
            left <= TOLERANCE * slope.abs()
        });
        let stop = last.and_then(|last| {
            let ties =
                breakpoints.iter().filter(|point| point.distance == breakpoints[last].distance);
            ties.min_by_key(|point| {
                (!self.variables[column[point.slot].basic as usize].is_suspect, cost(point))
            })
            .copied()
        });
        self.descent.breakpoints = breakpoints;
        let room = self.gap(entering, own_side).map(|gap| gap.map(|part| part * direction + 0.0));
        match (stop, room) {
            (Some(stop), _) if room.is_none_or(|room| order(stop.distance, room).is_lt()) => {
                let cell = column[stop.slot];
                self.exchange(cell.basic, cell.position as usize, stop.side);
            }
            (_, Some(_)) => {
                let value = Value::of(&self.bound(entering, own_side).limit);
                self.prepare_column(entering);
                self.tableau.set_value(entering, value);
            }
            _ => return false,
        }
        true
    }

    /// The bounds that keep some of the rows that are out of bounds from coming closer together.
    fn joint_conflict(&mut self) -> Option<Multiples> {
        let mut rows: Vec<(Unknown, Side)> = self
            .suspects
            .iter()
            .map(|&basic| (basic, Side::from(self.breaks(basic, UPPER))))
            .collect();
        let scale_of = |basic: Unknown| &self.tableau.rows[basic as usize].scale;
        let scale =
            rows.iter().fold(Int::ONE, |multiple, &(basic, _)| multiple.lcm(scale_of(basic)));
        let mut sum: BTreeMap<Unknown, Int> = BTreeMap::new();
        let add = |sum: &mut BTreeMap<Unknown, Int>, basic: Unknown, is_negated: bool| {
            let weight = scale.over(scale_of(basic));
            let weight = if is_negated { -&weight } else { weight };
            let mut is_blocked = true;
            for entry in &self.tableau.rows[basic as usize].entries {
                let factor = sum.entry(entry.unknown).or_default();
                factor.add_product(&weight, &entry.factor);
                is_blocked &= factor.is_zero()
                    || self.reached(entry.unknown, Side::from(factor.is_positive())).is_some();
            }
            is_blocked
        };
        rows.iter().for_each(|&(basic, side)| _ = add(&mut sum, basic, side == UPPER));
        let obstacles = |sum: &BTreeMap<Unknown, Int>| -> Option<Multiples> {
            let obstacle = |(&unknown, factor): (&Unknown, &Int)| {
                Some((self.reached(unknown, Side::from(factor.is_positive()))?, factor.abs()))
            };
            sum.iter().filter(|(_, factor)| !factor.is_zero()).map(obstacle).collect()
        };
        let work: usize =
            rows.iter().map(|&(basic, _)| self.tableau.rows[basic as usize].entries.len()).sum();
        let conflict = obstacles(&sum).and_then(|_| {
            // The rows that the others can do without are left out.
            let mut left = rows.len();
            rows.retain(|&(basic, side)| {
                let is_spare = add(&mut sum, basic, side != UPPER) && left > 1;
                if is_spare {
                    left -= 1
                } else {
                    _ = add(&mut sum, basic, side == UPPER)
                }
                !is_spare
            });
            let broken =
                rows.iter().map(|&(basic, side)| (self.bound(basic, side).lit, scale.clone()));
            Some(obstacles(&sum)?.into_iter().chain(broken).collect())
        });
        self.tableau.ticks += 30 * work as u64;
        conflict
    }
}
