//! The loops over words that are compiled for each instruction set.

use crate::simd::kernel;

/// The first `len` words of `source`, each with the next.
#[inline(always)]
fn neighbours(source: &[u64], len: usize) -> impl Iterator<Item = (&u64, &u64)> {
    // Hiding that the slices overlap makes the compiler load twice, which beats its shuffles.
    source[..len].iter().zip(&std::hint::black_box(source)[1..=len])
}

/// The first `len` words of `source` moved down by `shift < 64` bits.
#[inline(always)]
fn shifted(source: &[u64], len: usize, shift: u64) -> impl Iterator<Item = u64> {
    neighbours(source, len).map(move |(low, high)| low >> shift | (high << 1) << (63 - shift))
}

#[inline(always)]
fn or_each(target: &mut [u64], incoming: impl Iterator<Item = u64>) -> u64 {
    let mut unchanged = 0;
    for (word, incoming) in target.iter_mut().zip(incoming) {
        let old = *word;
        *word = old | incoming;
        unchanged += u64::from(*word == old);
    }
    target.len() as u64 - unchanged
}

kernel! {
    /// ORs `source`, moved down by `shift < 64` bits, into `target`. Returns the words changed.
    /// Unless `shift` is 0, `source` has one word more than `target`.
    pub(super) fn or_shifted(target: &mut [u64], source: &[u64], shift: u64) -> u64 {
        if shift == 0 {
            or_each(target, source[..target.len()].iter().copied())
        } else {
            let pairs = neighbours(source, target.len());
            or_each(target, pairs.map(|(low, high)| low >> shift | high << (64 - shift)))
        }
    }
}

kernel! {
    /// Fills `target` from `source`: from bit `if_set` on where `mask` is set, and from bit
    /// `if_clear` on elsewhere. `source` reaches at least a word past both.
    pub(crate) fn select_shifted(target: &mut [u64], mask: &[u64], source: &[u64], if_set: u64, if_clear: u64) {
        let len = target.len();
        let from = |bit: u64| shifted(&source[(bit / 64) as usize..], len, bit % 64);
        for ((word, mask), (set, clear)) in target.iter_mut().zip(mask).zip(from(if_set).zip(from(if_clear))) {
            *word = set & mask | clear & !mask;
        }
    }
}

kernel! {
    pub(super) fn count_ones(words: &[u64]) -> u64 {
        words.iter().map(|word| u64::from(word.count_ones())).sum()
    }
}

kernel! {
    /// How many words at the start equal `value`.
    pub(super) fn leading_equal(words: &[u64], value: u64) -> usize {
        let is_uniform = |block: &&[u64; 16]| block.iter().fold(0, |differences, word| differences | word ^ value) == 0;
        let skipped = 16 * words.as_chunks::<16>().0.iter().take_while(is_uniform).count();
        skipped + words[skipped..].iter().take_while(|&&word| word == value).count()
    }
}
