//! The rows of the simplex, with the values that satisfy them.
//!
//! A row is kept in integers, as `scale·basic = Σ factor·unknown`, beside the value of its right
//! side. Non-basic unknowns sit at bounds, which are mostly integers too, so few steps need a
//! fraction.

use crate::arithmetic::bound::{Limit, Sum, Unknown};
use crate::number::{Divisor, Int, Ratio};

/// In ticks: to look at an entry of a row, to change it, and the surcharge for each word of a
/// number that has outgrown one.
const ENTRY: u64 = 1;
const CHANGED_ENTRY: u64 = 3;
const BIG_WORD: u64 = 12;
const ROW: u64 = 12;

/// `real + shift·δ`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Value {
    pub(super) real: Ratio,
    pub(super) shift: Int,
}

impl Value {
    #[inline]
    pub(super) fn of(limit: &Limit) -> Self {
        Self { real: limit.real.clone(), shift: Int::Word(limit.shift.into()) }
    }

    #[inline]
    pub(super) fn add_product(&mut self, factor: &Int, other: &Self) {
        self.real.add_product(factor, &other.real);
        self.shift.add_product(factor, &other.shift);
    }

    #[inline]
    fn scale(&mut self, factor: &Int) {
        *self = Self { real: self.real.times(factor), shift: &self.shift * factor };
    }
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) unknown: Unknown,
    /// Its place in the unknown's column.
    slot: u32,
    pub(super) factor: Int,
}

/// Where an unknown occurs.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) basic: Unknown,
    pub(super) position: u32,
}

/// A non-basic unknown has no entries, the scale 1, and its own value.
#[derive(Debug)]
pub(super) struct Row {
    /// Positive.
    pub(super) scale: Int,
    pub(super) entries: Vec<Entry>,
    pub(super) total: Value,
}

impl Default for Row {
    fn default() -> Self {
        Self { scale: Int::ONE, entries: Vec::new(), total: Value::default() }
    }
}

/// Where the pivot row has an unknown, and the last row that was found to have it too.
#[derive(Clone, Copy)]
struct Mark {
    position: u32,
    met_in: Unknown,
}

const ABSENT: u32 = u32::MAX;

/// Each table is by unknown.
#[derive(Default)]
pub(super) struct Tableau {
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<Vec<Cell>>,
    marks: Vec<Mark>,
    pub(super) ticks: u64,
}

impl Tableau {
    pub(super) fn add_unknown(&mut self) {
        self.rows.push(Row::default());
        self.columns.push(Vec::new());
        self.marks.push(Mark { position: ABSENT, met_in: ABSENT });
    }

    #[inline]
    pub(super) fn is_basic(&self, unknown: Unknown) -> bool {
        !self.rows[unknown as usize].entries.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        let entries = self.rows.iter().flat_map(|row| &row.entries);
        entries.map(|entry| entry.factor.heap_words() * size_of::<u64>()).sum::<usize>()
            + self.rows.iter().map(|row| row.entries.capacity() * size_of::<Entry>()).sum::<usize>()
            + self.columns.iter().map(|cells| cells.capacity() * size_of::<Cell>()).sum::<usize>()
    }

    #[inline]
    fn push_entry(&mut self, basic: Unknown, unknown: Unknown, factor: Int) {
        let (entries, column) =
            (&mut self.rows[basic as usize].entries, &mut self.columns[unknown as usize]);
        let slot = column.len() as u32;
        column.push(Cell { basic, position: entries.len() as u32 });
        entries.push(Entry { unknown, slot, factor });
    }

    #[inline]
    fn remove_entry(&mut self, basic: Unknown, position: usize) -> Entry {
        let entries = &mut self.rows[basic as usize].entries;
        let entry = entries.swap_remove(position);
        if let Some(moved) = entries.get(position) {
            self.columns[moved.unknown as usize][moved.slot as usize].position = position as u32;
        }
        let column = &mut self.columns[entry.unknown as usize];
        column.swap_remove(entry.slot as usize);
        if let Some(moved) = column.get(entry.slot as usize) {
            self.rows[moved.basic as usize].entries[moved.position as usize].slot = entry.slot;
        }
        entry
    }

    /// Takes a row out, and returns its entries.
    pub(super) fn remove_row(&mut self, basic: Unknown) -> impl Iterator<Item = Entry> {
        let len = self.rows[basic as usize].entries.len();
        self.ticks += CHANGED_ENTRY * len as u64;
        (0..len).rev().map(move |position| self.remove_entry(basic, position))
    }

    /// Makes `basic`, which has no row and occurs in none, equal to `sum`.
    pub(super) fn add_row(&mut self, basic: Unknown, sum: &Sum) {
        let scale = (sum.iter().map(|(unknown, _)| &self.rows[*unknown as usize].scale))
            .fold(Int::ONE, |multiple, scale| multiple.lcm(scale));
        let (mut total, mut parts) = (Value::default(), Sum::new());
        for (unknown, factor) in sum {
            let row = &self.rows[*unknown as usize];
            let factor = factor * &scale.over(&row.scale);
            total.add_product(&factor, &row.total);
            let own = [Entry { unknown: *unknown, slot: 0, factor: Int::ONE }];
            for entry in if row.entries.is_empty() { &own } else { &row.entries[..] } {
                self.ticks += CHANGED_ENTRY + BIG_WORD * entry.factor.heap_words() as u64;
                let mark = &mut self.marks[entry.unknown as usize];
                if mark.position == ABSENT {
                    mark.position = parts.len() as u32;
                    parts.push((entry.unknown, Int::ZERO));
                }
                parts[mark.position as usize].1.add_product(&factor, &entry.factor);
            }
        }
        for (unknown, factor) in parts {
            self.marks[unknown as usize].position = ABSENT;
            if !factor.is_zero() {
                self.push_entry(basic, unknown, factor);
            }
        }
        let row = &mut self.rows[basic as usize];
        (row.scale, row.total) = (scale, total);
        self.reduce(basic);
    }

    /// Divides a row by the greatest common divisor of its numbers.
    #[inline]
    fn reduce(&mut self, basic: Unknown) {
        let row = &mut self.rows[basic as usize];
        if row.scale.is_one() {
            return;
        }
        let mut common = Divisor::new(row.scale.clone());
        for entry in &row.entries {
            self.ticks += ENTRY + BIG_WORD * entry.factor.heap_words() as u64;
            if !common.surely_divides(&entry.factor) {
                match common.number().gcd(&entry.factor) {
                    Int::Word(1) => return,
                    smaller => common = Divisor::new(smaller),
                }
            }
        }
        row.entries.iter_mut().for_each(|entry| common.divide(&mut entry.factor));
        common.divide(&mut row.scale);
        common.divide(&mut row.total.shift);
        row.total.real = row.total.real.over(&common.number().into());
    }

    /// Gives a non-basic unknown a new value. The rows of its column follow.
    pub(super) fn set_value(&mut self, unknown: Unknown, value: Value) {
        let mut change = value.clone();
        let old = std::mem::replace(&mut self.rows[unknown as usize].total, value);
        change.add_product(&Int::Word(-1), &old);
        for cell in &self.columns[unknown as usize] {
            let row = &mut self.rows[cell.basic as usize];
            let factor = &row.entries[cell.position as usize].factor;
            self.ticks += 2 * CHANGED_ENTRY + BIG_WORD * factor.heap_words() as u64;
            row.total.add_product(factor, &change);
        }
    }

    /// Exchanges `leaving`, which takes `value`, for the unknown at `position` in its row.
    pub(super) fn pivot(&mut self, leaving: Unknown, position: usize, value: Value) {
        let Entry { unknown: entering, factor: pivot, .. } = self.remove_entry(leaving, position);
        let before = std::mem::take(&mut self.rows[entering as usize].total);
        // From s·l = p·e + rest comes |p|·e = ±(s·l − rest).
        let sign = Int::Word(if pivot.is_positive() { 1 } else { -1 });
        let flipped = -&sign;
        let mut parts: Sum = self
            .remove_row(leaving)
            .map(|entry| (entry.unknown, &entry.factor * &flipped))
            .collect();
        let row = &mut self.rows[leaving as usize];
        let scale = &std::mem::replace(&mut row.scale, Int::ONE) * &sign;
        let mut total = std::mem::replace(&mut row.total, value);
        total.add_product(&-&pivot, &before);
        total.scale(&flipped);
        total.add_product(&scale, &row.total);
        parts.push((leaving, scale));
        let definition = Definition { scale: pivot.abs(), parts, total, before };

        for (position, (unknown, _)) in (0..).zip(&definition.parts) {
            self.marks[*unknown as usize] = Mark { position, met_in: ABSENT };
        }
        while let Some(&Cell { basic, position }) = self.columns[entering as usize].last() {
            let factor = self.remove_entry(basic, position as usize).factor;
            self.substitute(basic, &factor, &definition);
        }
        for (unknown, factor) in definition.parts {
            self.marks[unknown as usize].position = ABSENT;
            self.push_entry(entering, unknown, factor);
        }
        let row = &mut self.rows[entering as usize];
        (row.scale, row.total) = (definition.scale, definition.total);
    }

    /// Adds `factor` times the entering unknown, by its definition, to the row of `basic`.
    fn substitute(&mut self, basic: Unknown, factor: &Int, definition: &Definition) {
        let row = &mut self.rows[basic as usize];
        let common = factor.gcd(&definition.scale);
        let (own, other) = (definition.scale.over(&common), factor.over(&common));
        let is_scaled = !own.is_one();
        row.total.add_product(&-factor, &definition.before);
        if is_scaled {
            row.total.scale(&own);
            row.scale = &row.scale * &own;
        }
        row.total.add_product(&other, &definition.total);
        let size = (row.entries.len() + definition.parts.len()) as u64;
        let big_words = (row.scale.heap_words() + other.heap_words()) as u64;
        self.ticks += ROW
            + size * (ENTRY + BIG_WORD * big_words)
            + CHANGED_ENTRY * definition.parts.len() as u64;

        for position in (0..row.entries.len()).rev() {
            let entry = &mut self.rows[basic as usize].entries[position];
            let mark = &mut self.marks[entry.unknown as usize];
            if let Some((_, part)) = definition.parts.get(mark.position as usize) {
                mark.met_in = basic;
                entry.factor = Int::dot(&own, &entry.factor, &other, part);
                if entry.factor.is_zero() {
                    self.remove_entry(basic, position);
                }
            } else if is_scaled {
                entry.factor = &entry.factor * &own;
            }
        }
        for (unknown, part) in &definition.parts {
            if self.marks[*unknown as usize].met_in != basic {
                self.push_entry(basic, *unknown, &other * part);
            }
        }
        self.reduce(basic);
    }
}

/// The new row of the entering unknown, and the value that it had before.
struct Definition {
    scale: Int,
    parts: Sum,
    total: Value,
    before: Value,
}
