//! Hashing words, where all bits of the result must depend on all of the input.

use std::borrow::Borrow;

use satderby_core::Lit;

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
#[inline]
pub(crate) fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// The same for any order of `lits`.
pub(crate) fn fingerprint(lits: impl IntoIterator<Item = impl Borrow<Lit>>) -> u64 {
    lits.into_iter().map(|lit| mix(u64::from(lit.borrow().code()) + 1)).fold(0, u64::wrapping_add)
}
