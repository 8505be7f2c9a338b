//! How the clauses and the variables differ among themselves, from one pass.

use satderby_core::Cnf;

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
        (self.squares / self.count - self.mean().powi(2)).abs().sqrt()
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
    /// Over the variables that occur.
    pub(super) occurrences: Spread,
    pub(super) horn_occurrences: Spread,
    pub(super) degree: Spread,
    pub(super) variable_imbalance: Spread,
    pub(super) pure: f64,
}

impl Counts {
    pub(super) fn of(cnf: &Cnf) -> Self {
        let mut counts = Self::default();
        let mut variables = vec![Occurrences::default(); cnf.variables()];
        cnf.visit_clauses(0..cnf.len(), |clause| {
            let len = clause.len() as u32;
            let positive = clause.iter().filter(|lit| lit.is_positive()).count() as u32;
            counts.add_clause(len, positive);
            for lit in clause {
                let own = &mut variables[lit.var().index()];
                own.all += 1;
                own.positive += u32::from(lit.is_positive());
                own.in_horn += u32::from(positive < 2);
                own.neighbours = own.neighbours.saturating_add(len - 1);
            }
        });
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
