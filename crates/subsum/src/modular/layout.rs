//! How a frame's keys are laid out as bits, and what a step over them costs.
//!
//! Keys are cut into blocks, each starting on a word. A step moves whole blocks and turns each
//! within itself. A block is one row of the frame, or, where every row would be short, several of
//! the group's own axes packed without gaps.

use std::sync::Arc;

use super::frame::Frame;
use super::tuning::{CACHED_WORDS, MERGES_PER_BLOCK, PACKED_BLOCK_BITS, WORDS_PER_MERGE};
use crate::bits;

#[derive(Clone)]
pub(super) struct Layout {
    pub frame: Arc<Frame>,
    /// The digits from this one on lie within a block.
    pub inner: usize,
    pub block_bits: u64,
}

impl Layout {
    /// One block for each row.
    pub fn by_rows(frame: Arc<Frame>) -> Self {
        Self { inner: frame.digits.len() - 1, block_bits: frame.row_len(), frame }
    }

    /// Masks cannot follow carries between packed axes, so this covers the whole group.
    fn packed(frame: &Frame) -> Self {
        let frame = Arc::new(Frame::new(&frame.shape, &[], 0));
        let size = |at: usize| frame.digits[at].radix * frame.digits[at].stride;
        let inner = (0..frame.digits.len()).rfind(|&at| size(at) >= PACKED_BLOCK_BITS).unwrap_or(0);
        Self { inner, block_bits: size(inner), frame }
    }

    /// The layout with the cheapest step, for a set in `frame`. Staying in it saves a conversion.
    pub fn best(frame: &Arc<Frame>) -> Self {
        let current = Self::by_rows(frame.clone());
        if current.blocks() == 1 {
            return current;
        }
        let (shape, axes) = (&frame.shape, frame.shape.axes().len());
        let units = (0..axes).rev().map(|axis| shape.unit(axis));
        // The diagonal merges coprime axes into one row.
        let directions = units.chain([shape.rank(std::iter::repeat(1))]);
        let by_rows = directions.map(|direction| Self::by_rows(Arc::new(frame.along(direction))));
        let packed = (axes > 1)
            .then(|| Self::packed(frame))
            .filter(|packed| packed.block_bits <= PACKED_BLOCK_BITS.pow(2) / 4);
        let best = by_rows.chain(packed).min_by_key(Self::step_cost);
        best.filter(|best| best.step_cost().saturating_mul(3) / 2 < current.step_cost())
            .unwrap_or(current)
    }

    pub fn is_by_rows(&self) -> bool {
        self.inner == self.frame.digits.len() - 1
    }

    pub fn blocks(&self) -> u64 {
        self.frame.order / self.block_bits
    }

    pub fn block_words(&self) -> usize {
        bits::words_for(self.block_bits) as usize
    }

    pub fn words(&self) -> u64 {
        self.blocks() * bits::words_for(self.block_bits)
    }

    /// The bits, and a step's scratch space.
    pub fn bytes(&self) -> u64 {
        self.words()
            .saturating_add(self.words().min(bits::words_for(self.block_bits) * 2) / 2)
            .saturating_mul(8)
    }

    pub fn step_cost(&self) -> u64 {
        let passes =
            self.frame.digits[self.inner..].iter().filter(|digit| digit.radix > 1).count().max(1)
                as u64;
        let pass = self
            .blocks()
            .saturating_mul(MERGES_PER_BLOCK)
            .saturating_add(self.words() / WORDS_PER_MERGE)
            .saturating_add(self.words().saturating_sub(CACHED_WORDS) / WORDS_PER_MERGE);
        pass.saturating_mul(passes)
    }

    /// Where `key` is among the bits.
    #[inline]
    pub fn bit(&self, key: u64) -> u64 {
        if key < self.block_bits {
            key
        } else {
            key + key / self.block_bits * (self.block_bits.wrapping_neg() % 64)
        }
    }
}
