//! How the clauses and the variables differ among themselves, from one pass.

use satderby_core::Cnf;

/// The counts of more variables would not fit a cache, so a sample of about as many stands for them.
const MAX_STUDIED_VARIABLES: usize = 1 << 18;
/// The sample has whole runs of so many, as an encoding repeats itself in small steps.
const RUN: usize = 1024;
/// A variance below this part of the squared mean is an error of rounding, which a tree would test.
const ROUNDING: f64 = 1e-9;

/// What describes some numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Spread {
    pub(super) count: f64,
    sum: f64,
    squares: f64,
    pub(super) most: f64,
}

impl Spread {
    #[inline]
    pub(super) fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.sum += value;
        self.squares += value * value;
        if value > self.most {
            self.most = value;
        }
    }

    pub(super) fn mean(&self) -> f64 {
        self.sum / self.count
    }

    pub(super) fn deviation(&self) -> f64 {
        let variance = self.squares / self.count - self.mean().powi(2);
        if variance < ROUNDING * self.mean().powi(2) { 0.0 } else { variance.sqrt() }
    }

    /// The coefficient of variation.
    pub(super) fn variation(&self) -> f64 {
        self.deviation() / self.mean()
    }
}

/// 0 if the signs are even, and 1 if all are alike.
fn imbalance(positive: u32, all: u32) -> f64 {
    (2.0 * f64::from(positive) - f64::from(all)).abs() / f64::from(all.max(1))
}

#[derive(Clone, Copy, Default)]
struct Occurrences {
    all: u32,
    positive: u32,
    in_horn: u32,
    /// The other literals of those clauses.
    neighbours: u32,
}

#[derive(Default)]
pub(super) struct Counts {
    pub(super) length: Spread,
    pub(super) clause_imbalance: Spread,
    /// Clauses of these kinds.
    pub(super) units: f64,
    pub(super) ternaries: f64,
    pub(super) horn: f64,
    pub(super) all_positive: f64,
    pub(super) all_negative: f64,
    pub(super) positive_literals: f64,
    /// Those that occur.
    pub(super) variables: f64,
    /// Over those, or a sample of them.
    pub(super) occurrences: Spread,
    pub(super) horn_occurrences: Spread,
    pub(super) degree: Spread,
    pub(super) variable_imbalance: Spread,
    pub(super) pure: f64,
}

impl Counts {
    pub(super) fn of(cnf: &Cnf) -> Self {
        let mut counts = Self::default();
        let stride = cnf.variables().div_ceil(MAX_STUDIED_VARIABLES).next_power_of_two();
        let (skipped, shift) = ((stride - 1) * RUN, stride.ilog2());
        let mut variables = vec![Occurrences::default(); (cnf.variables() >> shift) + RUN];
        let mut occurring = vec![0u64; cnf.variables().div_ceil(64)];
        cnf.visit_clauses(0..cnf.len(), |clause| {
            let len = clause.len() as u32;
            let positive = clause.iter().filter(|lit| lit.is_positive()).count() as u32;
            counts.add_clause(len, positive);
            for lit in clause {
                let index = lit.var().index();
                occurring[index / 64] |= 1 << (index % 64);
                if index & skipped == 0 {
                    let own = &mut variables[((index / RUN) >> shift) * RUN + index % RUN];
                    own.all += 1;
                    own.positive += u32::from(lit.is_positive());
                    own.in_horn += u32::from(positive < 2);
                    own.neighbours = own.neighbours.saturating_add(len - 1);
                }
            }
        });
        counts.variables = occurring.iter().map(|word| f64::from(word.count_ones())).sum();
        for own in variables.iter().filter(|own| own.all > 0) {
            counts.occurrences.add(own.all.into());
            counts.horn_occurrences.add(own.in_horn.into());
            counts.degree.add(own.neighbours.into());
            counts.variable_imbalance.add(imbalance(own.positive, own.all));
            counts.pure += f64::from(own.positive == 0 || own.positive == own.all);
        }
        counts
    }

    #[inline]
    fn add_clause(&mut self, len: u32, positive: u32) {
        self.length.add(len.into());
        self.clause_imbalance.add(imbalance(positive, len));
        self.units += f64::from(len == 1);
        self.ternaries += f64::from(len == 3);
        self.horn += f64::from(positive < 2);
        self.all_positive += f64::from(positive == len);
        self.all_negative += f64::from(positive == 0);
        self.positive_literals += f64::from(positive);
    }
}
