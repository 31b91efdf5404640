//! Bit strings on `[u64]`, least significant bit first.
//!
//! The functions that OR return how many words changed. That is cheaper to count than bits, is
//! zero just when nothing is new, and is a lower bound on the new bits.

mod kernels;
mod parallel;
mod ring;
mod shift;
#[cfg(test)]
mod tests;
mod tuning;

use std::ops::Range;

pub(crate) use kernels::select_shifted;
pub(crate) use parallel::or_long_range;
pub(crate) use ring::rotate_or;
pub(crate) use shift::shift_or;

use crate::intervals::Interval;
use crate::simd::Simd;

pub(crate) const fn words_for(bits: u64) -> u64 {
    bits.div_ceil(64)
}

/// The words that hold `len` bits from `start` on.
#[inline]
fn covering(start: u64, len: u64) -> Range<usize> {
    (start / 64) as usize..words_for(start + len) as usize
}

#[inline]
pub(crate) fn get(words: &[u64], bit: u64) -> bool {
    words[(bit / 64) as usize] >> (bit % 64) & 1 == 1
}

#[inline]
pub(crate) fn set(words: &mut [u64], bit: u64) {
    words[(bit / 64) as usize] |= 1 << (bit % 64);
}

/// Sets the bits `start..end`.
#[inline]
pub(crate) fn fill(words: &mut [u64], start: u64, end: u64) {
    if start >= end {
        return;
    }
    let (first, last) = ((start / 64) as usize, ((end - 1) / 64) as usize);
    let (from_start, to_end) = (!0 << (start % 64), !0 >> (63 - (end - 1) % 64));
    if first == last {
        words[first] |= from_start & to_end;
    } else {
        words[first] |= from_start;
        words[first + 1..last].fill(!0);
        words[last] |= to_end;
    }
}

pub(crate) fn count_ones(words: &[u64]) -> u64 {
    kernels::count_ones(Simd::best(), words)
}

/// The first bit in `start..end` that equals `wanted`, or `end`.
#[inline]
pub(crate) fn find(words: &[u64], wanted: bool, start: u64, end: u64) -> u64 {
    if start >= end {
        return end;
    }
    let (first, unwanted) = ((start / 64) as usize, if wanted { 0 } else { !0 });
    let head = (words[first] ^ unwanted) >> (start % 64);
    if head != 0 {
        return end.min(start + u64::from(head.trailing_zeros()));
    }
    let rest = &words[first + 1..words_for(end) as usize];
    let skipped = kernels::leading_equal(Simd::best(), rest, unwanted);
    let hit = |word: &u64| {
        (first + 1 + skipped) as u64 * 64 + u64::from((word ^ unwanted).trailing_zeros())
    };
    rest.get(skipped).map_or(end, |word| hit(word).min(end))
}

/// The first maximal run of set bits in `start..end`.
#[inline]
pub(crate) fn next_run(words: &[u64], start: u64, end: u64) -> Option<Interval<u64>> {
    let start = find(words, true, start, end);
    (start < end).then(|| Interval { start, end: find(words, false, start, end) })
}

/// The maximal runs of set bits in `start..end`.
pub(crate) fn runs(words: &[u64], start: u64, end: u64) -> impl Iterator<Item = Interval<u64>> {
    std::iter::successors(next_run(words, start, end), move |run| next_run(words, run.end, end))
}

/// The 64 bits from `bit` on; those past the end read as 0.
#[inline]
pub(crate) fn window(words: &[u64], bit: u64) -> u64 {
    let word = |index: u64| u128::from(words.get(index as usize).copied().unwrap_or(0));
    ((word(bit / 64) | word(bit / 64 + 1) << 64) >> (bit % 64)) as u64
}

/// ORs `len` bits of `source`, starting at `from`, into `target` at `to`. Returns the words changed.
#[inline]
pub(crate) fn or_range(target: &mut [u64], to: u64, source: &[u64], from: u64, len: u64) -> u64 {
    let or_part = |word: &mut u64, done: u64, bits: u64| {
        let incoming = (window(source, from + done) & !(!0 << bits)) << ((to + done) % 64);
        let changed = incoming & !*word != 0;
        *word |= incoming;
        u64::from(changed)
    };
    let head = len.min(to.wrapping_neg() % 64);
    let (first, whole, tail) =
        (((to + head) / 64) as usize, ((len - head) / 64) as usize, (len - head) % 64);
    let mut changed = 0;
    if head > 0 {
        changed += or_part(&mut target[(to / 64) as usize], 0, head);
    }
    if whole > 0 {
        let source = &source[((from + head) / 64) as usize..];
        changed += kernels::or_shifted(
            Simd::best(),
            &mut target[first..first + whole],
            source,
            (from + head) % 64,
        );
    }
    if tail > 0 {
        changed += or_part(&mut target[first + whole], len - tail, tail);
    }
    changed
}
