//! What the binary clauses say of the longer ones: AND gates, and choices of exactly one.

use satderby_core::{Cnf, Lit};

use super::{BLOCK, MAX_STUDIED_LITERALS};

/// The filter has so many bits for each binary clause, so about one absent clause in 500 is found.
const BITS_PER_CLAUSE: f64 = 32.0;
/// A small filter is cheap, so it is made all but exact.
const LEAST_BITS: usize = 1 << 20;

/// The binary clauses, as a Bloom filter in which each has three bits of one word.
struct Binaries(Vec<u64>);

impl Binaries {
    fn of(cnf: &Cnf, binary_share: f64) -> Self {
        let bits = (BITS_PER_CLAUSE * binary_share * cnf.len() as f64) as usize;
        let mut filter = Self(vec![0; bits.max(LEAST_BITS) / 64]);
        cnf.visit_clauses(0..if bits > 0 { cnf.len() } else { 0 }, |clause| {
            if let &[a, b] = clause {
                let (word, bits) = filter.place(a, b);
                filter.0[word] |= bits;
            }
        });
        filter
    }

    #[inline]
    fn place(&self, a: Lit, b: Lit) -> (usize, u64) {
        let key = u64::from(a.code().min(b.code())) << 32 | u64::from(a.code().max(b.code()));
        let hash = xxhash_rust::xxh3::xxh3_64(&key.to_le_bytes());
        let bits = 1 << (hash % 64) | 1 << (hash / 64 % 64) | 1 << (hash / 4096 % 64);
        ((((hash >> 32) * self.0.len() as u64) >> 32) as usize, bits)
    }

    fn excludes(&self, a: Lit, b: Lit) -> bool {
        let (word, bits) = self.place(!a, !b);
        self.0[word] & bits == bits
    }
}

/// Shares of the clauses with over two literals.
pub(super) struct Gates {
    pub(super) and_share: f64,
    pub(super) exactly_one_share: f64,
    /// The mean for the AND gates.
    pub(super) inputs: f64,
}

impl Gates {
    /// A large formula is judged by evenly spread blocks of its clauses.
    pub(super) fn of(cnf: &Cnf, binary_share: f64) -> Self {
        let binaries = Binaries::of(cnf, binary_share);
        let stride = BLOCK * cnf.literal_count().div_ceil(MAX_STUDIED_LITERALS).max(1);
        let (mut long, mut ands, mut choices, mut inputs) = (0.0, 0.0, 0.0, 0.0);
        for start in (0..cnf.len()).step_by(stride) {
            cnf.visit_clauses(start..cnf.len().min(start + BLOCK), |clause| {
                if clause.len() < 3 {
                    return;
                }
                let is_output = |&&output: &&Lit| {
                    clause.iter().all(|&other| other == output || binaries.excludes(output, other))
                };
                long += 1.0;
                // A gate has one literal that excludes all others. Where three do, all are taken to.
                match clause.iter().filter(is_output).take(3).count() {
                    0 => {}
                    3 => choices += 1.0,
                    _ => (ands, inputs) = (ands + 1.0, inputs + (clause.len() - 1) as f64),
                }
            });
        }
        Self { and_share: ands / long, exactly_one_share: choices / long, inputs: inputs / ands }
    }
}
