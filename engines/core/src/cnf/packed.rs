//! Clauses in few bytes, which can only be read in order.
//!
//! Encoders write alike clauses one after the other. So a clause is its length and, for each literal,
//! how far it is from an earlier one, all as numbers of seven bits to a byte.

use std::ops::Range;
use std::sync::OnceLock;

use super::Cnf;
use crate::Lit;

/// Reading can start after each so many clauses.
const BLOCK: usize = 1024;
/// So many literals of a clause go by the last one in their position, and the rest by their neighbour.
const ALIGNED: usize = 3;

/// The codes of the literals that the next ones go by.
#[derive(Clone, Copy, Default)]
struct Recent([u32; ALIGNED]);

impl Recent {
    #[inline]
    fn at(&mut self, position: usize) -> &mut u32 {
        &mut self.0[position.min(ALIGNED - 1)]
    }
}

#[derive(Clone, Default)]
pub(super) struct Packed {
    bytes: Vec<u8>,
    /// Where each block starts.
    starts: Vec<usize>,
    recent: Recent,
    pub(super) clauses: usize,
    pub(super) literals: usize,
    /// The same clauses, once somebody has asked for them as slices.
    pub(super) flat: OnceLock<Cnf>,
}

impl Packed {
    pub(super) fn bytes(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    fn write(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    #[inline]
    fn read(&self, offset: &mut usize) -> u32 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.bytes[*offset];
            *offset += 1;
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }

    #[inline]
    pub(super) fn push(&mut self, clause: &[Lit]) {
        self.flat.take();
        if self.clauses.is_multiple_of(BLOCK) {
            self.starts.push(self.bytes.len());
            self.recent = Recent::default();
        }
        self.clauses += 1;
        self.literals += clause.len();
        assert!(u32::try_from(self.literals).is_ok(), "fewer than 2^32 literals");
        self.write(clause.len() as u32);
        for (position, lit) in clause.iter().enumerate() {
            let before = std::mem::replace(self.recent.at(position), lit.code());
            let step = lit.code().wrapping_sub(before) as i32;
            // The sign goes to the lowest bit, so that short steps either way are small numbers.
            self.write((step << 1 ^ step >> 31) as u32);
        }
    }

    #[inline]
    pub(super) fn visit(&self, wanted: Range<usize>, mut visit: impl FnMut(&[Lit])) {
        let Some(&(mut offset)) = self.starts.get(wanted.start / BLOCK) else { return };
        let (mut recent, mut clause) = (Recent::default(), Vec::new());
        for index in wanted.start / BLOCK * BLOCK..wanted.end {
            if index.is_multiple_of(BLOCK) {
                recent = Recent::default();
            }
            clause.clear();
            for position in 0..self.read(&mut offset) as usize {
                let (number, code) = (self.read(&mut offset), recent.at(position));
                *code = code.wrapping_add(number >> 1 ^ (number & 1).wrapping_neg());
                clause.push(Lit::from_code(*code));
            }
            if index >= wanted.start {
                visit(&clause);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{MAX_VARIABLES, Rng, Var};

    /// Mostly of near variables, with all lengths and now and then the farthest step.
    fn local_clauses(count: usize, rng: &mut Rng) -> Cnf {
        let mut cnf = Cnf::new(0);
        for index in 0..count {
            let len = rng.pick(&[0, 1, 2, 2, 3, 3, 5, 130]);
            let far = rng.chance(0.01).then_some(MAX_VARIABLES - 1);
            let vars: Vec<usize> = (0..len).map(|_| index + rng.below(20)).chain(far).collect();
            cnf.push(vars.iter().map(|&var| Var::new(var).lit(rng.coin())));
        }
        cnf
    }

    #[test]
    fn a_packed_formula_is_the_same_in_every_way() {
        let mut rng = Rng::new(1);
        for count in [BLOCK - 1, BLOCK, BLOCK + 1, 3 * BLOCK] {
            let mut flat = local_clauses(count, &mut rng);
            let mut packed = flat.clone();
            assert!(packed.pack() && 2 * packed.bytes() < flat.bytes());
            for _ in 0..20 {
                let start = rng.pick(&[0, BLOCK - 1, flat.len() / 2, flat.len()]);
                let range = start..start + rng.below(flat.len() - start + 1);
                let mut read = Vec::new();
                packed.visit_clauses(range.clone(), |clause| read.push(clause.to_vec()));
                assert!(read.iter().eq(range.map(|index| flat.clause(index))));
                assert_eq!(packed.literal_count(), flat.literals().len());
                assert_eq!(packed, flat);
                for cnf in [&mut packed, &mut flat] {
                    cnf.push([Lit::from_dimacs(-7)]);
                }
            }
            for cnf in [&mut packed, &mut flat] {
                cnf.truncate(5);
            }
            assert_eq!(packed, flat);
        }
    }

    #[test]
    fn random_clauses_stay_flat() {
        let (mut cnf, mut rng) = (Cnf::new(0), Rng::new(1));
        for _ in 0..100 {
            cnf.push([(); 3].map(|()| Var::new(rng.below(1_000_000)).lit(rng.coin())));
        }
        assert!(!cnf.pack());
    }
}
