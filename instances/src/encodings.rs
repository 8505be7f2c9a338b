//! Clauses that say how many literals are true: at most so many, exactly one, or an odd number.

use satderby_core::{Cnf, Lit, Var, binomial, choice, subsets};

choice! {
    pub(crate) enum Encoding {
        Direct = "direct",
        Sequential = "sequential",
        Totalizer = "totalizer",
        Bitwise = "bitwise",
    }
}

/// A new variable.
pub(crate) fn fresh(cnf: &mut Cnf) -> Lit {
    cnf.declare(cnf.variables() + 1);
    Var::new(cnf.variables() - 1).lit(true)
}

pub(crate) fn push_all(clauses: &[&[Lit]], cnf: &mut Cnf) {
    for clause in clauses {
        cnf.push(clause.iter().copied());
    }
}

/// Forbids each row in which an even number of `lits` is true.
pub(crate) fn push_xor(lits: &[Lit], cnf: &mut Cnf) {
    for row in (0..1u32 << lits.len()).filter(|row| row.count_ones() % 2 == 0) {
        cnf.push((0..).zip(lits).map(|(bit, &lit)| if row >> bit & 1 == 1 { !lit } else { lit }));
    }
}

impl Encoding {
    pub(crate) fn exactly_one(self, lits: &[Lit], cnf: &mut Cnf) {
        cnf.push(lits.iter().copied());
        self.at_most(1, lits, cnf);
    }

    /// `cnf` must have declared all variables but the encodings' own. `bound` is at least 1, and
    /// exactly 1 for the bitwise encoding.
    pub(crate) fn at_most(self, bound: usize, lits: &[Lit], cnf: &mut Cnf) {
        match self {
            _ if lits.len() <= bound => {}
            Self::Direct => direct(bound, lits, cnf),
            Self::Bitwise => bitwise(lits, cnf),
            // Sinz's counter (2005) adds one literal at a time.
            Self::Sequential => {
                let mut count = vec![lits[0]];
                for &lit in &lits[1..] {
                    count = add(&count, &[lit], bound, cnf);
                }
            }
            // That of Bailleux and Boufkhad (2003) adds in a balanced tree.
            Self::Totalizer => {
                let mut counts: Vec<Vec<Lit>> = lits.iter().map(|&lit| vec![lit]).collect();
                while counts.len() > 1 {
                    let sum = |pair: &[Vec<Lit>]| match pair {
                        [a, b] => add(a, b, bound, cnf),
                        _ => pair[0].clone(),
                    };
                    counts = counts.chunks(2).map(sum).collect();
                }
            }
        }
    }

    /// Roughly the literals of [`Encoding::at_most`].
    pub(crate) fn size(self, bound: usize, len: usize) -> f64 {
        let (excesses, bound, len) = (binomial(len, bound + 1) as f64, bound as f64, len as f64);
        match self {
            Self::Direct => (bound + 1.0) * excesses,
            Self::Bitwise => 2.0 * len * (len + 1.0).log2(),
            Self::Sequential | Self::Totalizer => 6.0 * len * bound,
        }
    }
}

fn direct(bound: usize, lits: &[Lit], cnf: &mut Cnf) {
    for excess in subsets(lits, bound + 1) {
        cnf.push(excess.into_iter().map(|lit| !lit));
    }
}

/// Each literal implies its own number in binary.
fn bitwise(lits: &[Lit], cnf: &mut Cnf) {
    for bit in 0..=(lits.len() - 1).ilog2() {
        let is_set = fresh(cnf);
        for (number, &lit) in lits.iter().enumerate() {
            cnf.push([!lit, if number >> bit & 1 == 1 { is_set } else { !is_set }]);
        }
    }
}

/// The sum of two numbers in unary, which must not pass `bound`.
fn add(a: &[Lit], b: &[Lit], bound: usize, cnf: &mut Cnf) -> Vec<Lit> {
    let sum: Vec<Lit> = (0..bound.min(a.len() + b.len())).map(|_| fresh(cnf)).collect();
    let at_least = |number: &[Lit], value: usize| value.checked_sub(1).map(|digit| number[digit]);
    for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
        if (1..=bound + 1).contains(&(i + j)) {
            let premises = at_least(a, i).into_iter().chain(at_least(b, j));
            cnf.push(premises.map(|lit| !lit).chain(sum.get(i + j - 1).copied()));
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use satderby_core::{Choice, propagate_units};

    use super::*;

    #[test]
    fn propagation_refutes_just_the_rows_with_too_many_ones() {
        let lits: Vec<Lit> = Var::range(6).map(|var| var.lit(true)).collect();
        for &encoding in Encoding::VARIANTS {
            let most = if encoding == Encoding::Bitwise { 1 } else { 4 };
            for (bound, row) in (1..=most).flat_map(|bound| (0..64u32).map(move |row| (bound, row)))
            {
                let mut cnf = Cnf::new(6);
                encoding.at_most(bound, &lits, &mut cnf);
                for var in Var::range(6) {
                    cnf.push([var.lit(row >> var.index() & 1 == 1)]);
                }
                let is_allowed = row.count_ones() as usize <= bound;
                assert_eq!(
                    propagate_units(&cnf).is_some(),
                    is_allowed,
                    "{encoding:?} {bound} {row}"
                );
            }
        }
    }
}
