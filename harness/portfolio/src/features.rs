//! Cheap features of a CNF, from one pass over it.

use satderby_core::Cnf;

#[derive(Debug, Default)]
pub(crate) struct Features {
    pub(crate) variables: usize,
    pub(crate) clauses: usize,
    pub(crate) literals: usize,
    pub(crate) shortest: usize,
    pub(crate) longest: usize,
    pub(crate) is_horn: bool,
    /// The share of clauses with two literals.
    pub(crate) binary_share: f64,
}

impl Features {
    pub(crate) fn of(cnf: &Cnf) -> Self {
        let lengths = cnf.clauses().map(<[_]>::len);
        Self {
            variables: cnf.variables(),
            clauses: cnf.len(),
            literals: cnf.literals().len(),
            shortest: lengths.clone().min().unwrap_or(0),
            longest: lengths.clone().max().unwrap_or(0),
            is_horn: cnf
                .clauses()
                .all(|clause| clause.iter().filter(|lit| lit.is_positive()).count() < 2),
            binary_share: lengths.filter(|&len| len == 2).count() as f64 / cnf.len().max(1) as f64,
        }
    }
}
