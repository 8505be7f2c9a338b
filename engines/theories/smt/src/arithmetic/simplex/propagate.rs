//! Bound propagation: the bounds of all unknowns of a row but one set a bound on that one.
//!
//! The rows are the definitions of the sums, which stay short and are there for sleeping sums too.

use satderby_core::Lit;

use super::{Bound, Simplex};
use crate::arithmetic::bound::{Atoms, LOWER, Limit, Multiples, Side, Sum, UPPER, Unknown};
use crate::number::{Int, Ratio};

/// Longer sums seldom imply anything, and their explanations are poor.
pub(in crate::arithmetic) const MAX_LEAVES: usize = 8;

#[derive(Default)]
pub(super) struct Propagation {
    /// By unknown: multiples that add up to zero, for a short sum; and the sums whose rows have it.
    rows: Vec<Sum>,
    occurrences: Vec<Vec<Unknown>>,
    /// The unknowns with new bounds.
    changed: Vec<Unknown>,
    /// By sum: the last round that looked at it.
    visited: Vec<u64>,
    round: u64,
    /// Each implied literal in turn: how many bounds were set by then, and where its reason starts.
    implications: Vec<(usize, usize)>,
    reasons: Multiples,
    /// By variable of the search: its place in `implications`.
    places: Vec<u32>,
}

impl Propagation {
    pub(super) fn grow(&mut self, atoms: &Atoms) {
        for (unknown, sum) in (0..).zip(&atoms.sums).skip(self.rows.len()) {
            self.occurrences.push(Vec::new());
            self.visited.push(0);
            let mut row = Sum::new();
            if (1..=MAX_LEAVES).contains(&sum.len()) {
                row.extend(sum.iter().cloned().chain([(unknown, Int::Word(-1))]));
            }
            for (part, _) in &row {
                self.occurrences[*part as usize].push(unknown);
            }
            self.rows.push(row);
        }
        self.places.resize(atoms.by_var.len(), 0);
    }

    #[inline]
    pub(super) fn note(&mut self, unknown: Unknown) {
        self.changed.push(unknown);
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        self.changed.clear();
        while let Some((_, start)) = self.implications.pop_if(|(bounds, _)| *bounds > mark) {
            self.reasons.truncate(start);
        }
    }
}

/// The side of an unknown's bound that keeps its multiple from going beyond `side`.
#[inline]
fn facing(side: Side, factor: &Int) -> Side {
    if factor.is_positive() { side } else { 1 - side }
}

impl Simplex {
    /// Adds to `implied` what follows from the bounds that are new.
    pub(in crate::arithmetic) fn propagate(&mut self, atoms: &Atoms, implied: &mut Vec<Lit>) {
        let mut propagation = std::mem::take(&mut self.propagation);
        propagation.round += 1;
        while let Some(unknown) = propagation.changed.pop() {
            for index in 0..propagation.occurrences[unknown as usize].len() {
                let sum = propagation.occurrences[unknown as usize][index] as usize;
                if std::mem::replace(&mut propagation.visited[sum], propagation.round)
                    != propagation.round
                {
                    self.tableau.ticks += 4;
                    for side in [LOWER, UPPER] {
                        self.propagate_row(&mut propagation, sum, side, atoms, implied);
                    }
                }
            }
        }
        self.propagation = propagation;
    }

    /// Forgets which bounds are new.
    pub(in crate::arithmetic) fn skip_propagation(&mut self) {
        self.propagation.changed.clear();
    }

    #[inline]
    fn bound_of(&self, (unknown, factor): &(Unknown, Int), side: Side) -> Option<&Bound> {
        self.variables[*unknown as usize].bounds[facing(side, factor)].as_ref()
    }

    #[inline]
    fn propagate_row(
        &mut self,
        propagation: &mut Propagation,
        sum: usize,
        side: Side,
        atoms: &Atoms,
        implied: &mut Vec<Lit>,
    ) {
        let row = &propagation.rows[sum];
        let mut unbounded = (0..row.len()).filter(|&at| self.bound_of(&row[at], side).is_none());
        let targets = match (unbounded.next(), unbounded.next()) {
            (None, _) => 0..row.len(),
            (Some(only), None) => only..only + 1,
            _ => return,
        };
        for target in targets {
            let (unknown, factor) = &row[target];
            let ladder = &atoms.ladders[*unknown as usize];
            self.tableau.ticks += 2;
            // Most ladders are this short, and have no atom left to imply.
            if ladder.len() <= 2 && !ladder.iter().any(|atom| atoms.is_open(atom.lit)) {
                continue;
            }
            self.tableau.ticks += 4 * row.len() as u64;
            let others = || (0..row.len()).filter(|&at| at != target).map(|at| &row[at]);
            let bound = |part| self.bound_of(part, side).expect("only the target may lack one");
            let (mut total, mut is_strict) = (Ratio::ZERO, false);
            for part in others() {
                total.add_product(&part.1, &bound(part).limit.real);
                is_strict |= bound(part).limit.shift != 0;
            }
            let real = total.over(&(&-factor).into());
            let lit = if facing(1 - side, factor) == UPPER {
                let limit = Limit { real, shift: -i8::from(is_strict) };
                ladder.get(ladder.partition_point(|atom| atom.upper < limit)).map(|atom| atom.lit)
            } else {
                let limit = Limit { real, shift: i8::from(is_strict) };
                let below = ladder.partition_point(|atom| atom.upper < limit);
                ladder[..below].last().map(|atom| !atom.lit)
            };
            if let Some(lit) = lit.filter(|&lit| atoms.is_open(lit)) {
                propagation.places[lit.var().index()] = propagation.implications.len() as u32;
                propagation.implications.push((self.mark(), propagation.reasons.len()));
                propagation.reasons.extend(others().map(|part| (bound(part).lit, part.1.abs())));
                propagation.reasons.push((!lit, factor.abs()));
                implied.push(lit);
            }
        }
    }

    /// The bounds that implied `lit`, and last its negation.
    pub(in crate::arithmetic) fn explain(&self, lit: Lit) -> Multiples {
        let Propagation { implications, reasons, places, .. } = &self.propagation;
        let place = places[lit.var().index()] as usize;
        let end = implications.get(place + 1).map_or(reasons.len(), |&(_, start)| start);
        reasons[implications[place].1..end].to_vec()
    }
}
