//! Cheap features of a CNF. This file has those that choose a built-in line-up, each from a pass over it.
//! `vector` adds those that only a learned one needs.

mod counts;
mod gates;
mod probes;
mod vector;

use std::fmt;
use std::ops::Range;

use satderby_core::{Cnf, Lit};

pub use vector::{FEATURES, Feature, FeatureVector};

/// Past this size, the features that need random access to memory come from a sample of about as many
/// literals.
const MAX_STUDIED_LITERALS: usize = 300_000;
/// XORs are dearer to find, and their share need only be rough, so their sample is this much smaller.
const XOR_THINNING: f64 = 5.0;
/// A first glance at a large formula takes so many stretches of so many clauses. Each starts at a
/// multiple of the third number, as the blocks of a packed formula do.
const STRETCHES: usize = 256;
const STRETCH_LEN: usize = 64;
const BLOCK: usize = 1024;
/// With more binary clauses than this, too few can belong to XORs for those to matter.
const GLANCED_BINARY_SHARE: f64 = 0.9;
/// In a formula of few variables and very many clauses, counting stops at so many pairs.
const MAX_PAIRS: usize = 3_000_000;
/// Uniform random clauses stay below both of these, and encodings of other problems rarely do.
const MAX_RANDOM_DISPERSION: f64 = 1.6;
const MAX_RANDOM_XORS: f64 = 0.1;
/// About so many pairs of literals are counted, which is plenty for their dispersion.
const SAMPLED_PAIRS: usize = 50_000;
/// Look-ahead refutes random clauses of 3, 4, 5, 6 and more literals at the threshold in 3·10¹⁰ ticks, or
/// some minutes, at about so many variables. That is extrapolated: its ticks double with every 22, 6.8,
/// 4.4, 3.3 and 2.7 variables. Beyond, only a model can be hoped for.
const MAX_REFUTABLE_VARIABLES: [usize; 5] = [450, 150, 90, 66, 52];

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
    /// The same for pairs of literals in a clause, where all else looks random. A symmetric formula
    /// has its literals as even as a random one, or more so, but not their pairs.
    pair_dispersion: Option<f64>,
}

impl Features {
    pub(crate) fn of(cnf: &Cnf) -> Self {
        if let Some(features) = Self::at_a_glance(cnf) {
            return features;
        }
        let share = (MAX_STUDIED_LITERALS as f64 / cnf.literal_count().max(1) as f64).min(1.0);
        let mut sample = Cnf::new(cnf.variables());
        let mut features = Self::of_lengths(cnf, std::iter::once(0..cnf.len()), |clause| {
            if clause.len() > 2 && share < 1.0 && is_sampled(clause, share / XOR_THINNING) {
                sample.push(clause.iter().copied());
            }
        });
        features.xor_share = match share < 1.0 {
            true => satderby_parity::xor_share(&sample) * (1.0 - features.binary_share),
            false => satderby_parity::xor_share(cnf),
        };
        if share == 1.0 || features.shortest == features.longest {
            features.dispersion = dispersion(cnf, (share * cnf.variables() as f64).ceil() as usize);
        }
        let may_be_random = features.shortest == features.longest
            && features.dispersion < MAX_RANDOM_DISPERSION
            && features.xor_share < MAX_RANDOM_XORS;
        features.pair_dispersion = may_be_random.then(|| pair_dispersion(cnf, features.longest));
        features
    }

    /// For a large formula of nearly only binary clauses that is neither 2-SAT nor Horn.
    fn at_a_glance(cnf: &Cnf) -> Option<Self> {
        let step = Some(cnf.len() / STRETCHES / BLOCK * BLOCK).filter(|&step| step > 0)?;
        let starts = (0..cnf.len() - STRETCH_LEN).step_by(step);
        let glance = Self::of_lengths(cnf, starts.map(|start| start..start + STRETCH_LEN), |_| {});
        if glance.binary_share <= GLANCED_BINARY_SHARE {
            return None;
        }
        let block = |start: usize| {
            Self::of_lengths(cnf, std::iter::once(start..cnf.len().min(start + BLOCK)), |_| {})
        };
        let witness = (0..cnf.len())
            .step_by(BLOCK)
            .map(block)
            .find(|block| block.longest > 2 && !block.is_horn)?;
        Some(Self { longest: glance.longest.max(witness.longest), is_horn: false, ..glance })
    }

    /// What the lengths and signs of the clauses in `stretches` tell. `visit` sees each of them too.
    fn of_lengths(
        cnf: &Cnf,
        stretches: impl Iterator<Item = Range<usize>>,
        mut visit: impl FnMut(&[Lit]),
    ) -> Self {
        let mut features = Self {
            variables: cnf.variables(),
            literals: cnf.literal_count(),
            clauses: cnf.len(),
            shortest: if cnf.is_empty() { 0 } else { usize::MAX },
            is_horn: true,
            dispersion: f64::INFINITY,
            ..Self::default()
        };
        let (mut seen, mut binaries) = (0, 0);
        for stretch in stretches {
            seen += stretch.len();
            cnf.visit_clauses(stretch, |clause| {
                features.shortest = features.shortest.min(clause.len());
                features.longest = features.longest.max(clause.len());
                features.is_horn =
                    features.is_horn && clause.iter().filter(|lit| lit.is_positive()).count() < 2;
                binaries += usize::from(clause.len() == 2);
                visit(clause);
            });
        }
        Self { binary_share: binaries as f64 / seen.max(1) as f64, ..features }
    }

    /// Whether the instance looks like uniform random k-SAT.
    pub(crate) fn looks_random(&self) -> bool {
        self.pair_dispersion.is_some_and(|dispersion| dispersion < MAX_RANDOM_DISPERSION)
    }

    /// For an instance that looks random.
    pub(crate) fn is_refutable(&self) -> bool {
        let position = self.longest.saturating_sub(3).min(MAX_REFUTABLE_VARIABLES.len() - 1);
        self.variables <= MAX_REFUTABLE_VARIABLES[position]
    }
}

/// For clauses of `len` literals. It counts the pairs that start with one of the first few variables.
fn pair_dispersion(cnf: &Cnf, len: usize) -> f64 {
    let all = cnf.literals().len() * len.saturating_sub(1);
    let starts = (SAMPLED_PAIRS * cnf.variables()).div_ceil(all.max(1)).min(cnf.variables());
    let mut pairs: Vec<u64> = Vec::new();
    for clause in cnf.clauses() {
        for first in clause.iter().filter(|lit| lit.var().index() < starts) {
            let seconds = clause.iter().filter(|second| second.var() != first.var());
            pairs.extend(
                seconds.map(|second| u64::from(first.code()) << 32 | u64::from(second.code())),
            );
        }
        if pairs.len() > MAX_PAIRS {
            break;
        }
    }
    pairs.sort_unstable();
    let squares: usize = pairs.chunk_by(|a, b| a == b).map(|copies| copies.len().pow(2)).sum();
    let possible = 4 * starts * cnf.variables().saturating_sub(1);
    squares as f64 / pairs.len().max(1) as f64 - pairs.len() as f64 / possible.max(1) as f64
}

/// True for about `share` of all sets of variables, so that an XOR is in a sample whole or not at all.
fn is_sampled(clause: &[Lit], share: f64) -> bool {
    let sum: u64 = clause.iter().map(|lit| lit.var().index() as u64).sum();
    // The fractional parts of the multiples of the golden ratio are spread evenly.
    sum.wrapping_mul(0x9e37_79b9_7f4a_7c15) < (share * u64::MAX as f64) as u64
}

/// Over the first so many `variables`.
fn dispersion(cnf: &Cnf, variables: usize) -> f64 {
    let mut counts = vec![0u32; 2 * variables];
    cnf.visit_clauses(0..cnf.len(), |clause| {
        for lit in clause.iter().filter(|lit| lit.var().index() < variables) {
            counts[lit.index()] += 1;
        }
    });
    let total = counts.iter().map(|&count| f64::from(count)).sum::<f64>().max(1.0);
    let mean = total / counts.len().max(1) as f64;
    counts.iter().map(|&count| (f64::from(count) - mean) * (f64::from(count) - mean)).sum::<f64>()
        / total
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:.2} clauses a variable, lengths {} to {}, {:.0}% binary, {:.0}% in XORs, dispersion {:.1}{}{}{}",
            self.clauses as f64 / self.variables.max(1) as f64,
            self.shortest,
            self.longest,
            100.0 * self.binary_share,
            100.0 * self.xor_share,
            self.dispersion,
            self.pair_dispersion
                .map_or(String::new(), |pairs| format!(" and {pairs:.1} for pairs")),
            if self.is_horn { ", Horn" } else { "" },
            if self.looks_random() { ", looks random" } else { "" },
        )
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Var;
    use satderby_instances::{Recipe, scramble};

    use super::*;

    fn features(spec: &str) -> Features {
        Features::of(&scramble(&Recipe::parse(spec).unwrap()[0].make(1).0, 1))
    }

    #[test]
    fn even_literals_do_not_make_a_formula_random() {
        assert!(!features("ramsey:vertices=17,red=4,blue=4").looks_random());
        for spec in ["random:vars=20", "random:vars=50000", "random:vars=60,k=7,ratio=87"] {
            assert!(features(spec).looks_random(), "{spec}: {}", features(spec));
        }
    }

    #[test]
    fn a_sample_tells_random_clauses_from_random_xors_as_the_whole_does() {
        for clauses in [MAX_STUDIED_LITERALS / 3, MAX_STUDIED_LITERALS / 3 + 4] {
            let (variables, mut rng) = (clauses / 4, satderby_core::Rng::new(1));
            let (mut plain, mut xors) = (Cnf::new(variables), Cnf::new(variables));
            let mut draw = || [(); 3].map(|()| Var::new(rng.below(variables)).lit(rng.coin()));
            for _ in 0..clauses / 4 {
                let [a, b, c] = draw();
                for clause in [[a, b, c], [a, !b, !c], [!a, b, !c], [!a, !b, c]] {
                    xors.push(clause);
                    plain.push(draw());
                }
            }
            let [plain, xors] = [plain, xors].each_ref().map(Features::of);
            assert!(
                plain.looks_random() && !xors.looks_random() && xors.xor_share > 0.9,
                "{plain}; {xors}"
            );
        }
    }

    #[test]
    fn xors_among_other_clauses_have_their_share_at_any_size() {
        for gates in [1_000, MAX_STUDIED_LITERALS] {
            let mut cnf = Cnf::new(0);
            for gate in 0..gates {
                let vars = [gate, gate + 1, gate + 5].map(Var::new);
                cnf.push_xor(&vars, true);
                for _ in 0..2 {
                    cnf.push(vars[..2].iter().map(|var| var.lit(true)));
                    cnf.push([7, 9, 11, 15].map(|step| Var::new(gate + step).lit(true)));
                }
            }
            assert!((Features::of(&cnf).xor_share - 0.5).abs() < 0.05, "{gates}");
        }
    }

    #[test]
    fn a_glance_takes_no_formula_for_2_sat_or_horn_by_mistake() {
        for clauses in [STRETCHES * BLOCK - 1, STRETCHES * BLOCK] {
            for period in [30, clauses] {
                let clause = |n: i32| match n as usize % period {
                    0 => vec![n, n + 1, n + 2],
                    _ => vec![-n, n + 1],
                };
                let features = Features::of(&Cnf::from_dimacs((1..=clauses as i32).map(clause)));
                assert_eq!((features.longest, features.is_horn), (3, false));
                assert!((features.binary_share + 1.0 / period as f64 - 1.0).abs() < 0.01);
            }
        }
    }

    #[test]
    fn long_clauses_put_a_refutation_out_of_reach_sooner() {
        assert!(features("random:vars=300").is_refutable());
        assert!(!features("random:vars=300,k=5,ratio=21").is_refutable());
    }
}
