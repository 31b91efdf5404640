//! Sums of weights below cut points that are known in advance.
//!
//! Only the stretch between two cuts matters, not the position within it, so the checker never
//! holds the set of sums: a Fenwick tree over the stretches is enough.

use std::ops::Add;

use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;

pub(super) struct Prefixes<T> {
    /// Ascending, and ending in `u64::MAX`. Stretch i lies just below cut i.
    cuts: Buffer<u64>,
    /// The first stretch that can hold a position with these leading bits.
    guide: Buffer<usize>,
    guide_shift: u32,
    tree: Buffer<T>,
}

impl<T: Copy + Default + Add<Output = T>> Prefixes<T> {
    /// For positions below `modulus`.
    pub fn new(cuts: impl Iterator<Item = u64>, modulus: u64, budget: &Budget) -> Result<Self> {
        let mut cuts = Buffer::collect(budget, cuts.chain([u64::MAX]))?;
        sort_by_key(&mut cuts, budget, |&cut| cut)?;
        cuts.within_capacity().dedup();
        let guide_shift = modulus.ilog2().saturating_sub(cuts.len().ilog2());
        let starts = (0..(modulus >> guide_shift) + 2).map(|leading| {
            let position = leading.saturating_mul(1 << guide_shift).min(modulus - 1);
            cuts.partition_point(|&cut| cut <= position)
        });
        let guide = Buffer::collect(budget, starts)?;
        let tree = Buffer::filled(budget, cuts.len() as u64, T::default())?;
        Ok(Self { cuts, guide, guide_shift, tree })
    }

    /// The stretch that holds `position`. For a cut, that is how many stretches lie below it.
    #[inline]
    pub fn stretch(&self, position: u64) -> usize {
        let leading = (position >> self.guide_shift) as usize;
        let (first, last) = (self.guide[leading], self.guide[leading + 1]);
        first + self.cuts[first..last].partition_point(|&cut| cut <= position)
    }

    #[inline]
    pub fn end_of(&self, stretch: usize) -> u64 {
        self.cuts[stretch]
    }

    #[inline]
    pub fn add(&mut self, mut stretch: usize, weight: T) {
        while let Some(sum) = self.tree.get_mut(stretch) {
            *sum = *sum + weight;
            stretch |= stretch + 1;
        }
    }

    /// The weight in the first `stretches` stretches.
    #[inline]
    pub fn sum(&self, mut stretches: usize) -> T {
        let mut sum = T::default();
        while stretches > 0 {
            sum = sum + self.tree[stretches - 1];
            stretches &= stretches - 1;
        }
        sum
    }

    pub fn clear(&mut self) {
        self.tree.fill(T::default());
    }
}
