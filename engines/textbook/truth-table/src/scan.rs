//! Scanning a block of rows, written once over arrays of words and compiled for each vector width.

use std::ops::Range;

use satderby_core::{Declined, choice};

use crate::Cube;

choice! {
    /// The rows evaluated at once.
    pub(crate) enum Width {
        Auto = "auto",
        Word = "64",
        Neon = "128",
        Avx2 = "256",
        Avx512 = "512",
    }
}

pub(crate) trait Scanner: Send {
    /// The first row of `block`, an aligned power of two, that lies in none of `cubes`.
    fn first_model(&mut self, cubes: &[Cube], block: Range<u64>) -> Option<u64>;
}

/// The scanner for `width`, if this CPU has the instructions.
pub(crate) fn scanner(width: Width) -> Result<Box<dyn Scanner>, Declined> {
    let wanted = |candidate: Width| width == candidate || width == Width::Auto;
    #[cfg(target_arch = "x86_64")]
    {
        if wanted(Width::Avx512) && is_x86_feature_detected!("avx512f") {
            return Ok(Box::new(Sliced::<8>::new(x86::scan_avx512)));
        }
        if wanted(Width::Avx2) && is_x86_feature_detected!("avx2") {
            return Ok(Box::new(Sliced::<4>::new(x86::scan_avx2)));
        }
    }
    // NEON and SSE2 are part of their architectures, so the plain build already uses them.
    if wanted(Width::Neon) && cfg!(any(target_arch = "aarch64", target_arch = "x86_64")) {
        return Ok(Box::new(Sliced::<2>::new(scan)));
    }
    if wanted(Width::Word) {
        return Ok(Box::new(Sliced::<1>::new(scan)));
    }
    Err(Declined::new("this CPU has no vectors of that width"))
}

/// A clause over one vector of `64 * WORDS` rows.
#[derive(Clone, Copy)]
struct Slice<const WORDS: usize> {
    /// The rows that satisfy it through a variable that varies within the vector.
    satisfied: [u64; WORDS],
    /// Its other variables, which have one value across the vector.
    outer: Cube,
}

type Kernel<const WORDS: usize> = unsafe fn(&[Slice<WORDS>], Range<u64>) -> Option<u64>;

struct Sliced<const WORDS: usize> {
    /// Uses only instructions that [`scanner`] found on this CPU.
    kernel: Kernel<WORDS>,
    all: Vec<Slice<WORDS>>,
    /// The clauses that the current block's fixed variables leave unsatisfied.
    open: Vec<Slice<WORDS>>,
}

impl<const WORDS: usize> Sliced<WORDS> {
    fn new(kernel: Kernel<WORDS>) -> Self {
        Self { kernel, all: Vec::new(), open: Vec::new() }
    }

    fn slice(cube: &Cube) -> Slice<WORDS> {
        let low = 64 * WORDS as u64 - 1;
        let inner = Cube { mask: cube.mask & low, pattern: cube.pattern & low };
        let word = |index: usize| {
            let satisfies = |bit: &u64| !inner.contains(64 * index as u64 + bit);
            (0..64).filter(satisfies).fold(0, |word, bit| word | 1 << bit)
        };
        let outer = Cube { mask: cube.mask & !low, pattern: cube.pattern & !low };
        Slice { satisfied: std::array::from_fn(word), outer }
    }
}

impl<const WORDS: usize> Scanner for Sliced<WORDS> {
    fn first_model(&mut self, cubes: &[Cube], block: Range<u64>) -> Option<u64> {
        if self.all.is_empty() {
            self.all = cubes.iter().map(Self::slice).collect();
        }
        let fixed = !(block.end - block.start - 1);
        self.open.clear();
        self.open.extend(
            self.all.iter().filter(|slice| {
                (block.start ^ slice.outer.pattern) & slice.outer.mask & fixed == 0
            }),
        );
        // SAFETY: `scanner` hands out a kernel only after detecting its instructions, which the
        // kernels assert again in debug builds.
        unsafe { (self.kernel)(&self.open, block) }
    }
}

/// A table of fewer rows than a vector repeats across it, so the first hit is still in the table.
#[inline(always)]
fn scan<const WORDS: usize>(slices: &[Slice<WORDS>], block: Range<u64>) -> Option<u64> {
    'vectors: for first_row in block.step_by(64 * WORDS) {
        let mut alive = [u64::MAX; WORDS];
        for group in slices.chunks(8) {
            for slice in group {
                let outer = u64::from(!slice.outer.contains(first_row)).wrapping_neg();
                for (word, satisfied) in alive.iter_mut().zip(&slice.satisfied) {
                    *word &= satisfied | outer;
                }
            }
            if alive.iter().fold(0, |any, word| any | word) == 0 {
                continue 'vectors;
            }
        }
        return first_bit(&alive).map(|bit| first_row + bit);
    }
    None
}

#[cold]
#[inline(never)]
fn first_bit(words: &[u64]) -> Option<u64> {
    let index = words.iter().position(|&word| word != 0)?;
    Some(64 * index as u64 + u64::from(words[index].trailing_zeros()))
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Range, Slice, scan};

    #[target_feature(enable = "avx512f")]
    pub(super) fn scan_avx512(slices: &[Slice<8>], block: Range<u64>) -> Option<u64> {
        debug_assert!(is_x86_feature_detected!("avx512f"));
        scan(slices, block)
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn scan_avx2(slices: &[Slice<4>], block: Range<u64>) -> Option<u64> {
        debug_assert!(is_x86_feature_detected!("avx2"));
        scan(slices, block)
    }
}
