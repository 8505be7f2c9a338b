//! Finding XORs: 2ᵏ⁻¹ clauses on the same k variables that forbid all values of one parity.

use rustc_hash::FxHashSet;
use satderby_core::{Cnf, Lit, Var};

/// Nobody writes out a longer XOR: this one takes 32,768 clauses.
const MAX_LEN: usize = 16;

/// An equation: the variables sum to `is_odd`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Xor {
    pub(crate) vars: Vec<Var>,
    pub(crate) is_odd: bool,
}

impl Xor {
    /// Appends its clauses, with new variables to chain the pieces of a long one.
    pub(crate) fn encode(&self, cnf: &mut Cnf) {
        cnf.push_xor(&self.vars, self.is_odd);
    }
}

/// A formula as XORs and the clauses that belong to none.
pub(crate) struct Split {
    pub(crate) xors: Vec<Xor>,
    pub(crate) others: Cnf,
    /// XORs that follow from some of the others, and do not replace them.
    pub(crate) implied: Vec<Xor>,
}

/// `cnf` must be normalised.
pub(crate) fn split(cnf: &Cnf) -> Split {
    fn vars(clause: &[Lit]) -> impl Iterator<Item = Var> {
        clause.iter().map(|lit| lit.var())
    }
    let mut clauses: Vec<&[Lit]> = cnf.clauses().collect();
    clauses.sort_by(|a, b| vars(a).cmp(vars(b)));
    let mut split =
        Split { xors: Vec::new(), others: Cnf::new(cnf.variables()), implied: Vec::new() };
    for group in clauses.chunk_by(|a, b| vars(a).eq(vars(b))) {
        let len = group[0].len();
        for is_odd in [false, true] {
            let half = group.iter().filter(|clause| {
                (clause.iter().filter(|lit| !lit.is_positive()).count() % 2 == 1) != is_odd
            });
            let is_whole = || {
                half.clone().count() >= 1 << (len - 1)
                    && half.clone().collect::<FxHashSet<_>>().len() == 1 << (len - 1)
            };
            if (2..=MAX_LEN).contains(&len) && is_whole() {
                split.xors.push(Xor { vars: vars(group[0]).collect(), is_odd });
            } else {
                for clause in half {
                    split.others.push(clause.iter().copied());
                }
            }
        }
    }
    split
}

/// The share of the clauses of `cnf` that belong to an XOR of three or more variables. An estimate
/// in linear time: it counts clauses by a hash of their variables and parity.
pub fn xor_share(cnf: &Cnf) -> f64 {
    let mut counts = vec![0u16; (8 * cnf.len()).next_power_of_two().min(1 << 24)];
    let mask = counts.len() - 1;
    let mut members = 0;
    for clause in cnf.clauses().filter(|clause| (3..=MAX_LEN).contains(&clause.len())) {
        let mix = |lit: &Lit| {
            (lit.var().index() as u64 + 1)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(29)
                .wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        let parity = clause.iter().filter(|lit| !lit.is_positive()).count() % 2;
        let count = &mut counts
            [((clause.iter().map(mix).fold(0, u64::wrapping_add) >> 32) as usize ^ parity) & mask];
        *count = count.saturating_add(1);
        if usize::from(*count) == 1 << (clause.len() - 1) {
            members += usize::from(std::mem::take(count));
        }
    }
    members as f64 / cnf.len().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encoded_xors_are_found_again_and_nothing_else_is() {
        let xor = Xor { vars: Var::range(4).collect(), is_odd: true };
        let mut cnf = Cnf::from_dimacs([[1, 2, 3], [1, -2, -3], [-1, 2, -3]]);
        xor.encode(&mut cnf);
        let split = split(&cnf);
        assert_eq!((split.xors, split.others.len()), (vec![xor], 3));
        assert!((xor_share(&cnf) - 8.0 / 11.0).abs() < 1e-9);
    }

    #[test]
    fn a_long_xor_is_found_unless_a_clause_is_missing() {
        let signs = (0..1u32 << 10).filter(|signs| signs.count_ones() % 2 == 1);
        let mut cnf = Cnf::new(0);
        for signs in signs {
            cnf.push(Var::range(10).map(|var| var.lit(signs >> var.index() & 1 == 0)));
        }
        assert_eq!(split(&cnf).xors, [Xor { vars: Var::range(10).collect(), is_odd: false }]);
        assert_eq!(xor_share(&cnf), 1.0);
        let first = cnf.clause(0).to_vec();
        cnf.truncate(511);
        cnf.push(first);
        assert_eq!(split(&cnf).xors, []);
    }
}
