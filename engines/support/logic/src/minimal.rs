//! Normal forms from the truth table: canonical, and minimal by Quine and McCluskey's method.

use std::collections::BTreeSet;

use satderby_core::{Formula, Lit, Model, Var};

use crate::{NormalForm, Shape, TooLarge};

/// The most atoms for a canonical form.
pub const MAX_CANONICAL_ATOMS: usize = 16;
/// The most atoms for a minimal form.
pub const MAX_MINIMAL_ATOMS: usize = 12;
/// Bounds the search for the smallest cover, which is NP-hard.
const MAX_COVER_WORK: usize = 300_000_000;

/// The rows that agree with `bits` outside `free`. The first atom is the highest bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cube {
    bits: u32,
    free: u32,
}

impl Cube {
    fn covers(self, row: u32) -> bool {
        row & !self.free == self.bits
    }

    /// The term that holds on it, or the clause that fails on it.
    fn literals(self, atoms: usize, shape: Shape) -> Vec<Lit> {
        let fixed = Var::range(atoms)
            .map(|var| (var, 1 << (atoms - 1 - var.index())))
            .filter(|(_, bit)| self.free & bit == 0);
        fixed.map(|(var, bit)| var.lit((self.bits & bit != 0) == (shape == Shape::Dnf))).collect()
    }
}

/// The true rows for a DNF, the false ones for a CNF.
fn rows(formula: &Formula, shape: Shape, limit: usize) -> Result<Vec<u32>, TooLarge> {
    let atoms = formula.variables();
    if atoms > limit {
        return Err(TooLarge(format!(
            "this form comes from the truth table, and the formula has {atoms} atoms, over the limit of {limit}"
        )));
    }
    let is_true = |row: u32| {
        formula.evaluate(&Model::from_fn(atoms, |var| row >> (atoms - 1 - var.index()) & 1 == 1))
    };
    Ok((0..1 << atoms).filter(|&row| is_true(row) == (shape == Shape::Dnf)).collect())
}

/// A term for each true row, or a clause for each false one.
pub fn canonical(formula: &Formula, shape: Shape) -> Result<NormalForm, TooLarge> {
    let rows = rows(formula, shape, MAX_CANONICAL_ATOMS)?;
    Ok(rows
        .into_iter()
        .map(|bits| Cube { bits, free: 0 }.literals(formula.variables(), shape))
        .collect())
}

/// An equivalent form with the fewest groups, and among those the fewest literals.
pub fn minimal(formula: &Formula, shape: Shape) -> Result<NormalForm, TooLarge> {
    let (atoms, rows) = (formula.variables(), rows(formula, shape, MAX_MINIMAL_ATOMS)?);
    let primes = prime_implicants(&rows, atoms);
    let mut choices: Vec<Vec<Cube>> = rows
        .iter()
        .map(|&row| primes.iter().copied().filter(|prime| prime.covers(row)).collect())
        .collect();
    for cubes in choices.iter_mut() {
        cubes.sort_by_key(|cube| cube.free.count_zeros());
    }
    let mut open: Vec<(u32, &[Cube])> =
        rows.iter().copied().zip(choices.iter().map(Vec::as_slice)).collect();
    open.sort_by_key(|(_, cubes)| cubes.len());
    let mut search = Cover { chosen: Vec::new(), best: None, work: 0 };
    search.extend(open);
    let best = search.best.filter(|_| search.work <= MAX_COVER_WORK);
    let best = best.ok_or_else(|| {
        TooLarge(format!("choosing among {} prime implicants takes too long", primes.len()))
    })?;
    let mut groups: NormalForm = best.iter().map(|cube| cube.literals(atoms, shape)).collect();
    groups.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
    Ok(groups)
}

/// Merges cubes that differ in one bit, round after round; those that never merge are prime.
fn prime_implicants(rows: &[u32], atoms: usize) -> Vec<Cube> {
    let mut cubes: BTreeSet<Cube> = rows.iter().map(|&bits| Cube { bits, free: 0 }).collect();
    let mut primes = Vec::new();
    while !cubes.is_empty() {
        let mut merged = BTreeSet::new();
        for &cube in &cubes {
            let has_twin = |bit: &u32| {
                cube.free & bit == 0 && cubes.contains(&Cube { bits: cube.bits ^ bit, ..cube })
            };
            let twins: Vec<u32> = (0..atoms).map(|atom| 1 << atom).filter(has_twin).collect();
            merged.extend(
                twins.iter().map(|bit| Cube { bits: cube.bits & !bit, free: cube.free | bit }),
            );
            primes.extend(twins.is_empty().then_some(cube));
        }
        cubes = merged;
    }
    primes
}

/// Branch and bound over the prime implicants of the row that has fewest.
struct Cover {
    chosen: Vec<Cube>,
    best: Option<Vec<Cube>>,
    work: usize,
}

impl Cover {
    fn cost<'a>(cubes: impl Iterator<Item = &'a Cube>) -> (usize, u32) {
        cubes
            .fold((0, 0), |(count, literals), cube| (count + 1, literals + cube.free.count_zeros()))
    }

    /// `open` holds the uncovered rows, each with its prime implicants, largest first.
    fn extend(&mut self, mut open: Vec<(u32, &[Cube])>) {
        let before = self.chosen.len();
        while let Some(&(_, &[essential])) = open.first() {
            self.chosen.push(essential);
            open.retain(|&(row, _)| !essential.covers(row));
        }
        // Rows that share no implicant each need one of their own.
        let mut apart: Vec<&[Cube]> = Vec::new();
        for &(row, cubes) in &open {
            self.work += 1 + 4 * apart.len();
            if !apart.iter().copied().flatten().any(|cube| cube.covers(row)) {
                apart.push(cubes);
            }
        }
        let bound = Self::cost(self.chosen.iter().chain(apart.iter().map(|cubes| &cubes[0])));
        if self.work <= MAX_COVER_WORK
            && self.best.as_ref().is_none_or(|best| bound < Self::cost(best.iter()))
        {
            if open.is_empty() {
                self.best = Some(self.chosen.clone());
            }
            for &cube in open.first().map_or(&[][..], |(_, cubes)| cubes) {
                self.chosen.push(cube);
                self.extend(open.iter().copied().filter(|&(row, _)| !cube.covers(row)).collect());
                self.chosen.pop();
            }
        }
        self.chosen.truncate(before);
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::NodeId;
    use satderby_formats::syntax::{Parsed, parse};

    use super::*;

    fn parsed(text: &str) -> (Formula, NodeId) {
        let Ok(Parsed::Propositional(mut formula, roots)) = parse(&[("test", text)]) else {
            panic!("{text}")
        };
        formula.set_root(roots[0]);
        (formula, roots[0])
    }

    #[test]
    fn the_consensus_term_is_left_out() {
        let (formula, _) = parsed("(p & q) | (~p & r) | (q & r)");
        assert_eq!(canonical(&formula, Shape::Dnf).unwrap().len(), 4);
        let mut terms: Vec<Vec<i32>> = (minimal(&formula, Shape::Dnf).unwrap().iter())
            .map(|term| term.iter().map(|lit| lit.to_dimacs()).collect())
            .collect();
        terms.sort();
        assert_eq!(terms, [[-1, 3], [1, 2]]);
    }
}
