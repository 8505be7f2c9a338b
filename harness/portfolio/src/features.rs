//! Cheap features of a CNF, each from a pass over it.

use std::fmt;

use satderby_core::Cnf;

/// Past this size, the features that need random access to memory are skipped.
const MAX_STUDIED_LITERALS: usize = 3_000_000;
/// Uniform random clauses stay below both of these, and encodings of other problems rarely do.
const MAX_RANDOM_DISPERSION: f64 = 1.6;
const MAX_RANDOM_XORS: f64 = 0.1;

#[derive(Default)]
pub(crate) struct Features {
    pub(crate) variables: usize,
    pub(crate) literals: usize,
    clauses: usize,
    shortest: usize,
    pub(crate) longest: usize,
    pub(crate) is_horn: bool,
    /// The share of clauses with two literals.
    pub(crate) binary_share: f64,
    /// The share of clauses that belong to an XOR.
    pub(crate) xor_share: f64,
    /// The variance of the literals' frequencies over their mean. Chance alone gives 1.
    dispersion: f64,
}

impl Features {
    pub(crate) fn of(cnf: &Cnf) -> Self {
        let lengths = cnf.clauses().map(<[_]>::len);
        let is_studied = cnf.literals().len() <= MAX_STUDIED_LITERALS;
        Self {
            variables: cnf.variables(),
            literals: cnf.literals().len(),
            clauses: cnf.len(),
            shortest: lengths.clone().min().unwrap_or(0),
            longest: lengths.clone().max().unwrap_or(0),
            is_horn: cnf
                .clauses()
                .all(|clause| clause.iter().filter(|lit| lit.is_positive()).count() < 2),
            binary_share: lengths.filter(|&len| len == 2).count() as f64 / cnf.len().max(1) as f64,
            xor_share: if is_studied { satderby_parity::xor_share(cnf) } else { 0.0 },
            dispersion: if is_studied { dispersion(cnf) } else { f64::INFINITY },
        }
    }

    /// Whether the instance looks like uniform random k-SAT.
    pub(crate) fn looks_random(&self) -> bool {
        self.shortest == self.longest
            && self.dispersion < MAX_RANDOM_DISPERSION
            && self.xor_share < MAX_RANDOM_XORS
    }
}

fn dispersion(cnf: &Cnf) -> f64 {
    let mut counts = vec![0u32; 2 * cnf.variables()];
    for lit in cnf.literals().iter() {
        counts[lit.index()] += 1;
    }
    let total = cnf.literals().len().max(1) as f64;
    let mean = total / counts.len().max(1) as f64;
    counts.iter().map(|&count| (f64::from(count) - mean) * (f64::from(count) - mean)).sum::<f64>()
        / total
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:.2} clauses a variable, lengths {} to {}, {:.0}% binary, {:.0}% in XORs, dispersion {:.1}{}{}",
            self.clauses as f64 / self.variables.max(1) as f64,
            self.shortest,
            self.longest,
            100.0 * self.binary_share,
            100.0 * self.xor_share,
            self.dispersion,
            if self.is_horn { ", Horn" } else { "" },
            if self.looks_random() { ", looks random" } else { "" },
        )
    }
}
