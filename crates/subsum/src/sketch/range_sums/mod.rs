//! The paper's data structure: a set of keys that gives the sketch of any interval.
//!
//! The paper has a balanced search tree. A set that is tiny beside its group is held in [`sparse`]
//! sorted lists, and any other in a [`dense`] table of bits under a wide tree.

mod dense;
mod sparse;

use std::ops::{Add, Range, Sub};

use super::find_non_zero::{Entries, Segment};
use super::fingerprint::{Fingerprint, Powers};
use crate::error::Result;

pub(super) use dense::Dense;
pub(super) use sparse::Sparse;

pub(super) const BLOCK_BITS: u32 = 10;
pub(super) const BLOCK_KEYS: u64 = 1 << BLOCK_BITS;

/// The paper's two inner products, with the ones and with the keys, modulo 2^64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sketch {
    pub count: u64,
    pub key_sum: u64,
}

impl Sketch {
    /// The sketch after adding `shift` to every key.
    #[inline(always)]
    pub fn shifted(self, shift: u64) -> Self {
        Self { key_sum: self.key_sum.wrapping_add(self.count.wrapping_mul(shift)), ..self }
    }
}

impl Add for Sketch {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let count = self.count.wrapping_add(other.count);
        Self { count, key_sum: self.key_sum.wrapping_add(other.key_sum) }
    }
}

impl Sub for Sketch {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let count = self.count.wrapping_sub(other.count);
        Self { count, key_sum: self.key_sum.wrapping_sub(other.key_sum) }
    }
}

pub(super) trait RangeSums: Send + Sync {
    /// The sketch of the keys below `end`.
    fn below(&self, end: u64) -> Sketch;

    fn contains(&self, key: u64) -> bool;

    /// Bit i says whether `start + i` is a key.
    fn leaf(&self, start: u64) -> u64;

    fn fingerprint(&self, keys: Range<u64>, powers: &Powers) -> Fingerprint;

    /// Adds ascending keys that are not there yet.
    fn insert(&mut self, keys: &[u64], powers: &Powers) -> Result<()>;

    /// In no particular order.
    fn keys(&self) -> Box<dyn Iterator<Item = u64> + '_>;

    /// [`decode`](super::find_non_zero::decode), compiled for this structure.
    fn decode(&self, stripe: Segment, window_size: u64, entries: &mut Entries) -> Result<()>;
}

/// The places of the set bits of `word`, counted from `start`.
#[inline(always)]
pub(super) fn set_bits(start: u64, mut word: u64) -> impl ExactSizeIterator<Item = u64> {
    (0..word.count_ones()).map(move |_| {
        let place = start + u64::from(word.trailing_zeros());
        word &= word - 1;
        place
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::budget::Budget;
    use crate::simd::Simd;

    #[test]
    fn every_structure_agrees_with_a_plain_list() -> Result<()> {
        let budget = Budget::new(&Options::new(), 0);
        let mut rng = budget.rng();
        for order in [1, 63, 64, 1024, 1025, 16_384, 40_000, 300_000] {
            let powers = Powers::random(order, &mut rng);
            let mut sets: Vec<Box<dyn RangeSums>> = vec![Box::new(Sparse::new(&budget))];
            for simd in Simd::available() {
                sets.push(Box::new(Dense::new(order, simd, &budget)?));
            }
            let mut keys = std::collections::BTreeSet::new();
            for len in [1, 3, 900, 2, 40, 5000, 7] {
                let mut batch: Vec<u64> =
                    (0..len).map(|_| rng.u64(..order)).filter(|&key| keys.insert(key)).collect();
                batch.sort_unstable();
                let (a, b) = (rng.u64(..order), rng.u64(..=order));
                let shift = rng.u64(..=order - a);
                for set in &mut sets {
                    set.insert(&batch, &powers)?;
                    assert_eq!(set.keys().count(), keys.len());
                    for range in [0..order, a.min(b)..a.max(b), a..order.min(a + 70)] {
                        let inside: Vec<u64> = keys.range(range.clone()).copied().collect();
                        let sketch =
                            Sketch { count: inside.len() as u64, key_sum: inside.iter().sum() };
                        assert_eq!(set.below(range.end) - set.below(range.start), sketch);
                        let terms: Fingerprint = inside.iter().map(|&key| powers.of(key)).sum();
                        assert!((set.fingerprint(range, &powers) - terms).is_zero());
                    }
                    assert!(set_bits(a, set.leaf(a)).eq(keys.range(a..a + 64).copied()));
                    assert_eq!(set.contains(a), keys.contains(&a));

                    let mut entries = Entries::new(&budget);
                    let stripe = Segment { start: shift, source: 0, len: a };
                    set.decode(stripe, 64, &mut entries)?;
                    let moved = keys.range(..a).map(|key| key + shift);
                    assert!(
                        moved.filter(|key| !keys.contains(key)).eq(entries.plus().iter().copied())
                    );
                }
            }
        }
        Ok(())
    }
}
