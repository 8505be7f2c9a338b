//! A walk over the solutions of the links, towards the values that the other clauses prefer.
//!
//! This is information-set decoding (Prange, 1962; Lee and Brickell, 1988; Canteaut and Chabaud,
//! 1998). The independent variables take their preferred values, but for one or two, and the links
//! give the rest. Each step swaps an independent variable with a dependent one, so a solution near
//! the preference is met as soon as few of its differences are independent.

use std::collections::{BTreeMap, HashSet};

use satderby_core::{Lit, Model, Rng, Var};

use crate::bits::Bits;
use crate::extract::Xor;

const STEPS_PER_PROPOSAL: usize = 300;

pub(crate) struct Decoder {
    /// The variables of the links, each with the lead of true over false in the models seen.
    votes: Vec<(Var, i64)>,
    /// By link: the position in `votes` of the variable that it determines.
    dependent: Vec<usize>,
    /// The other variables, each with the links that it occurs in.
    independent: Vec<(usize, Bits)>,
    /// The dependent variables that differ from their preference when no independent one does.
    differences: Bits,
    tried: HashSet<Bits>,
}

impl Decoder {
    /// `links` must be in reduced form.
    pub(crate) fn new(links: &[Xor]) -> Self {
        let mut differences = Bits::zeros(links.len());
        let mut columns: BTreeMap<Var, Bits> = BTreeMap::new();
        for (row, link) in links.iter().enumerate() {
            for &var in link.vars[1..].iter() {
                columns.entry(var).or_insert_with(|| Bits::zeros(links.len())).flip(row);
            }
            if link.is_odd {
                differences.flip(row);
            }
        }
        let votes = links
            .iter()
            .map(|link| link.vars[0])
            .chain(columns.keys().copied())
            .map(|var| (var, 0))
            .collect();
        let independent = (links.len()..).zip(columns.into_values()).collect();
        Self {
            votes,
            dependent: (0..links.len()).collect(),
            independent,
            differences,
            tried: HashSet::new(),
        }
    }

    /// Counts a model of the other clauses towards the preference.
    pub(crate) fn vote(&mut self, model: &Model) {
        let mut changes = |position: usize| {
            let (var, lead) = &mut self.votes[position];
            let preferred = *lead > 0;
            *lead += if model.is_true(var.lit(true)) { 1 } else { -1 };
            preferred != (*lead > 0)
        };
        for (row, &position) in self.dependent.iter().enumerate() {
            if changes(position) {
                self.differences.flip(row);
            }
        }
        for (position, column) in &self.independent {
            if changes(*position) {
                self.differences.add(column);
            }
        }
    }

    /// Swaps the independent variable at `index` with a dependent one of a link that it occurs in.
    fn pivot(&mut self, index: usize, rng: &mut Rng) {
        let mut others = self.independent[index].1.clone();
        let row = others.ones().nth(rng.below(others.ones().count())).expect("it occurs in a link");
        others.flip(row);
        let columns = self
            .independent
            .iter_mut()
            .enumerate()
            .filter(|(other, _)| *other != index)
            .map(|(_, (_, column))| column);
        for column in columns.chain([&mut self.differences]).filter(|column| column.get(row)) {
            column.add(&others);
        }
        std::mem::swap(&mut self.independent[index].0, &mut self.dependent[row]);
    }

    /// The values, by position in `votes`, when the independent variables at `flipped` differ.
    fn solution(&self, flipped: &[usize]) -> Bits {
        let mut values = Bits::zeros(self.votes.len());
        for position in (0..self.votes.len()).filter(|&position| self.votes[position].1 > 0) {
            values.flip(position);
        }
        let mut differences = self.differences.clone();
        for (position, column) in flipped.iter().map(|&index| &self.independent[index]) {
            values.flip(*position);
            differences.add(column);
        }
        for row in differences.ones() {
            values.flip(self.dependent[row]);
        }
        values
    }

    /// Walks a while, and returns the nearest solution met that was not proposed before.
    pub(crate) fn propose(&mut self, rng: &mut Rng, ticks: &mut u64) -> Option<Vec<Lit>> {
        let step_ticks = 40 + (self.independent.len() * (2 + self.differences.words())) as u64;
        let mut best: Option<(u32, Bits)> = None;
        for _ in 0..STEPS_PER_PROPOSAL
            .min(1 + 200_000 / step_ticks as usize)
            .min(self.independent.len() * 16)
        {
            *ticks += step_ticks;
            let first = rng.below(self.independent.len());
            self.pivot(first, rng);
            let mut base = self.differences.clone();
            base.add(&self.independent[first].1);
            // Taking `first` twice cancels it, which tries the preference itself.
            for (second, (_, column)) in self.independent.iter().enumerate() {
                let distance = base.distance(column) + if second == first { 0 } else { 2 };
                if best.as_ref().is_none_or(|(nearest, _)| distance < *nearest) {
                    let values = self.solution(&[first, second]);
                    *ticks += self.votes.len() as u64;
                    if !self.tried.contains(&values) {
                        best = Some((distance, values));
                    }
                }
            }
        }
        let (_, values) = best?;
        let lits = self
            .votes
            .iter()
            .enumerate()
            .map(|(position, (var, _))| var.lit(values.get(position)))
            .collect();
        self.tried.insert(values);
        Some(lits)
    }
}
