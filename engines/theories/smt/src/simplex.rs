//! The general simplex for SMT, on exact rationals (Dutertre and de Moura, 2006).

use std::collections::{BTreeMap, BTreeSet};

use satderby_core::Lit;
use satderby_core::smt::Rational;

/// After this many pivots in one check, Bland's rule takes over and guarantees an end.
const GREEDY_PIVOTS: usize = 200;

/// `r + kδ` for an infinitesimal δ, so that a strict bound is a weak one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Delta(pub(crate) Rational, pub(crate) Rational);

impl Delta {
    fn add_scaled(&mut self, factor: &Rational, other: &Self) {
        self.0 += factor * &other.0;
        if !other.1.is_zero() {
            self.1 += factor * &other.1;
        }
    }

    fn minus(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0, &self.1 - &other.1)
    }
}

/// A sum of multiples of variables, sorted by variable.
pub(crate) type Row = Vec<(usize, Rational)>;

const LOWER: usize = 0;
const UPPER: usize = 1;

type Bound = Option<(Delta, Lit)>;

#[derive(Default)]
struct Variable {
    value: Delta,
    bounds: [Bound; 2],
    /// Its definition, if it is basic.
    row: Option<Row>,
    /// If it is not, the basic variables whose rows have it.
    column: Vec<usize>,
}

/// Non-basic variables are always within their bounds, and values always satisfy the rows.
#[derive(Default)]
pub(crate) struct Simplex {
    variables: Vec<Variable>,
    /// The basic variables that may be out of bounds.
    suspects: BTreeSet<usize>,
    replaced: Vec<(usize, usize, Bound)>,
    pub(crate) ticks: u64,
}

fn coefficient(row: &Row, variable: usize) -> &Rational {
    &row[row.partition_point(|(other, _)| *other < variable)].1
}

impl Simplex {
    pub(crate) fn add_variable(&mut self) -> usize {
        self.variables.push(Variable::default());
        self.variables.len() - 1
    }

    /// A new variable that equals `sum`.
    pub(crate) fn add_sum(&mut self, sum: &Row) -> usize {
        let (mut row, mut value) = (BTreeMap::<usize, Rational>::new(), Delta::default());
        for (variable, factor) in sum {
            value.add_scaled(factor, &self.variables[*variable].value);
            let own = vec![(*variable, Rational::ONE)];
            for (inner, inner_factor) in self.variables[*variable].row.as_ref().unwrap_or(&own) {
                *row.entry(*inner).or_default() += factor * inner_factor;
            }
        }
        let (slack, row): (usize, Row) = (
            self.add_variable(),
            row.into_iter().filter(|(_, factor)| !factor.is_zero()).collect(),
        );
        for (variable, _) in row.iter() {
            self.variables[*variable].column.push(slack);
        }
        self.variables[slack].row = Some(row);
        self.variables[slack].value = value;
        slack
    }

    /// Bounds a variable. The error is the two literals that leave it no room.
    pub(crate) fn assert(
        &mut self,
        variable: usize,
        is_upper: bool,
        limit: &Delta,
        lit: Lit,
    ) -> Result<(), Vec<Lit>> {
        self.ticks += 8;
        let side = usize::from(is_upper);
        let excludes = |value: &Delta| if is_upper { value > limit } else { value < limit };
        let own = &mut self.variables[variable];
        if own.bounds[side].as_ref().is_some_and(|(old, _)| !excludes(old)) {
            return Ok(());
        }
        if let Some((_, other)) =
            own.bounds[1 - side].as_ref().filter(|(opposite, _)| excludes(opposite))
        {
            return Err(vec![lit, *other]);
        }
        self.replaced.push((variable, side, own.bounds[side].replace((limit.clone(), lit))));
        if excludes(&own.value) {
            if own.row.is_some() {
                self.suspects.insert(variable);
            } else {
                let change = limit.minus(&own.value);
                self.shift(variable, &change);
            }
        }
        Ok(())
    }

    pub(crate) fn mark(&self) -> usize {
        self.replaced.len()
    }

    /// Loosening bounds keeps every invariant, so values and rows stay.
    pub(crate) fn undo_to(&mut self, mark: usize) {
        for (variable, side, bound) in self.replaced.drain(mark..).rev() {
            self.variables[variable].bounds[side] = bound;
        }
    }

    fn shift(&mut self, variable: usize, change: &Delta) {
        self.variables[variable].value.add_scaled(&Rational::ONE, change);
        for index in 0..self.variables[variable].column.len() {
            self.ticks += 25;
            let basic = self.variables[variable].column[index];
            let Variable { value, row: Some(row), .. } = &mut self.variables[basic] else {
                unreachable!("columns list basic variables")
            };
            value.add_scaled(coefficient(row, variable), change);
            self.suspects.insert(basic);
        }
    }

    /// Brings all variables within bounds. The error is the bounds of a row that allows no values.
    pub(crate) fn check(&mut self) -> Result<(), Vec<Lit>> {
        let mut pivots = 0;
        while let Some(&basic) = self.suspects.first() {
            let own = &self.variables[basic];
            let broken = match &own.bounds {
                [Some(lower), _] if own.value < lower.0 => Some((LOWER, lower)),
                [_, Some(upper)] if own.value > upper.0 => Some((UPPER, upper)),
                _ => None,
            };
            let (Some((side, (limit, lit))), Some(row)) = (broken, &own.row) else {
                self.suspects.pop_first();
                continue;
            };
            // The bound of a variable of the row that keeps it from helping.
            let obstacle = |(variable, factor): &(usize, Rational)| {
                let other = &self.variables[*variable];
                other.bounds[if *factor > Rational::ZERO { 1 - side } else { side }]
                    .as_ref()
                    .filter(|(bound, _)| *bound == other.value)
            };
            let free = row.iter().filter(|entry| obstacle(entry).is_none());
            let Some((entering, factor)) = free.min_by_key(|(variable, _)| {
                if pivots < GREEDY_PIVOTS { self.variables[*variable].column.len() } else { 0 }
            }) else {
                return Err(row
                    .iter()
                    .filter_map(obstacle)
                    .map(|(_, lit)| *lit)
                    .chain([*lit])
                    .collect());
            };
            let (entering, mut change) = (*entering, Delta::default());
            change.add_scaled(&(Rational::ONE / factor), &limit.minus(&own.value));
            self.shift(entering, &change);
            self.pivot(basic, entering);
            self.suspects.insert(entering);
            pivots += 1;
        }
        Ok(())
    }

    fn pivot(&mut self, leaving: usize, entering: usize) {
        let mut row = self.variables[leaving].row.take().expect("it is basic");
        let (_, pivot) = row.remove(row.partition_point(|(other, _)| *other < entering));
        for (variable, _) in row.iter() {
            self.variables[*variable].column.retain(|&basic| basic != leaving);
        }
        row.insert(row.partition_point(|(other, _)| *other < leaving), (leaving, -Rational::ONE));
        let scale = -Rational::ONE / pivot;
        for (variable, factor) in &mut row {
            *factor *= &scale;
            self.variables[*variable].column.push(entering);
        }
        for basic in std::mem::take(&mut self.variables[entering].column)
            .into_iter()
            .filter(|&basic| basic != leaving)
        {
            self.substitute(basic, entering, &row);
        }
        self.variables[entering].row = Some(row);
    }

    /// Replaces `variable` by `definition` in the row of `basic`.
    fn substitute(&mut self, basic: usize, variable: usize, definition: &Row) {
        let mut old = self.variables[basic].row.take().expect("it is basic");
        let (_, scale) = old.remove(old.partition_point(|(other, _)| *other < variable));
        self.ticks += (4 * old.len() + 20 * definition.len()) as u64;
        let (mut new, mut old) =
            (Row::with_capacity(old.len() + definition.len()), old.into_iter().peekable());
        for (inner, factor) in definition {
            new.extend(std::iter::from_fn(|| old.next_if(|(other, _)| other < inner)));
            let (mut sum, column) = (&scale * factor, &mut self.variables[*inner].column);
            match old.next_if(|(other, _)| other == inner) {
                Some((_, present)) => sum += present,
                None => column.push(basic),
            }
            if sum.is_zero() {
                column.retain(|&other| other != basic);
            } else {
                new.push((*inner, sum));
            }
        }
        new.extend(old);
        self.variables[basic].row = Some(new);
    }

    /// The values, with δ made a number small enough for every bound.
    pub(crate) fn values(&self) -> Vec<Rational> {
        let slacks =
            self.variables.iter().flat_map(|Variable { value, bounds: [lower, upper], .. }| {
                [
                    lower.as_ref().map(|(bound, _)| value.minus(bound)),
                    upper.as_ref().map(|(bound, _)| bound.minus(value)),
                ]
            });
        let delta = slacks
            .flatten()
            .filter(|slack| slack.1 < Rational::ZERO)
            .map(|slack| slack.0 / -slack.1)
            .fold(Rational::ONE, Rational::min);
        self.variables
            .iter()
            .map(|variable| &variable.value.0 + &delta * &variable.value.1)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;

    fn number(value: i32) -> Delta {
        Delta(value.into(), Rational::ZERO)
    }

    fn lit(number: i32) -> Lit {
        Lit::from_dimacs(number)
    }

    #[test]
    fn a_conflict_names_its_bounds_and_ends_with_their_undoing() {
        let mut simplex = Simplex::default();
        let [x, y, idle] = [(); 3].map(|()| simplex.add_variable());
        let sum = simplex.add_sum(&vec![(x, Rational::ONE), (y, 2.into())]);
        simplex.assert(idle, true, &number(0), lit(1)).unwrap();
        simplex.assert(sum, false, &number(10), lit(2)).unwrap();
        simplex.assert(x, true, &number(3), lit(3)).unwrap();
        let mark = simplex.mark();
        simplex.assert(y, true, &number(3), lit(4)).unwrap();
        let mut conflict = simplex.check().unwrap_err();
        conflict.sort();
        assert_eq!(conflict, [2, 3, 4].map(lit));
        simplex.undo_to(mark);
        assert_eq!(simplex.check(), Ok(()));
    }

    #[test]
    fn strict_bounds_get_a_value_between_them() {
        let mut simplex = Simplex::default();
        let x = simplex.add_variable();
        simplex.assert(x, false, &Delta(0.into(), 1.into()), lit(1)).unwrap();
        simplex.assert(x, true, &Delta(1.into(), (-1).into()), lit(2)).unwrap();
        assert!(Rational::ZERO < simplex.values()[x] && simplex.values()[x] < Rational::ONE);
        assert_eq!(simplex.assert(x, true, &number(0), lit(3)), Err(vec![lit(3), lit(1)]));
    }

    #[test]
    fn bounds_around_a_hidden_point_are_met_with_all_rows_true() {
        let mut rng = Rng::new(1);
        let mut small = || rng.below(9) as i32 - 4;
        for _ in 0..100 {
            let mut simplex = Simplex::default();
            let point = [(); 5].map(|()| (simplex.add_variable(), small()));
            let mut rows = Vec::new();
            for index in 1..=10 {
                let factors = point.map(|_| small());
                let row: Row =
                    (0..5).filter(|&i| factors[i] != 0).map(|i| (i, factors[i].into())).collect();
                let limit: i32 =
                    point.iter().zip(factors).map(|((_, value), factor)| value * factor).sum();
                let (sum, is_upper) = (simplex.add_sum(&row), small() < 0);
                simplex.assert(sum, is_upper, &number(limit), lit(index)).unwrap();
                assert_eq!(simplex.check(), Ok(()));
                rows.push((row, is_upper, Rational::from(limit)));
            }
            let values = simplex.values();
            for (row, is_upper, limit) in rows {
                let total = row
                    .iter()
                    .fold(Rational::ZERO, |total, (x, factor)| total + factor * &values[*x]);
                assert!(if is_upper { total <= limit } else { total >= limit });
            }
        }
    }
}
