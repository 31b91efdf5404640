//! Turning one block of a bitset along all of its axes.
//!
//! Along the outermost axis a turn is a rotation of the whole block. Along each packed axis inside
//! that, the bits that wrap move by one distance and the rest by another, so it is a choice between
//! two shifts under a fixed mask: a vector kernel, however short the axis is.

use super::layout::Layout;
use crate::bits;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::simd::Simd;

/// Turns blocks back along their packed axes by the digits that it was made for.
pub(super) struct PackedTurn {
    stages: Vec<Stage>,
    /// Each holds a block between margins that the shifts may read.
    buffers: [Buffer<u64>; 2],
    margin: usize,
}

struct Stage {
    /// Set where a bit comes from `ahead` bits further on, and clear where from `behind` bits back.
    mask: Buffer<u64>,
    ahead: u64,
    behind: u64,
}

impl PackedTurn {
    pub fn new(layout: &Layout, shift: &[u64], budget: &Budget) -> Result<Self> {
        let words = layout.block_words() as u64;
        let mut stages = Vec::new();
        for (digit, &shift) in layout
            .frame
            .digits
            .iter()
            .zip(shift)
            .skip(layout.inner + 1)
            .filter(|(_, shift)| **shift > 0)
        {
            let (ahead, behind) = (shift * digit.stride, (digit.radix - shift) * digit.stride);
            let mut mask = Buffer::filled(budget, words, 0)?;
            for start in (0..layout.block_bits).step_by((ahead + behind) as usize) {
                bits::fill(&mut mask, start, start + behind);
            }
            stages.push(Stage { mask, ahead, behind });
        }
        let margin = bits::words_for(layout.frame.digits[layout.inner].stride) + 1;
        let buffer =
            || Buffer::filled(budget, if stages.is_empty() { 0 } else { words + 2 * margin }, 0);
        Ok(Self { buffers: [buffer()?, buffer()?], stages, margin: margin as usize })
    }

    #[inline]
    pub fn apply<'a>(&'a mut self, block: &'a [u64]) -> &'a [u64] {
        if self.stages.is_empty() {
            return block;
        }
        let [mut source, mut target] = self.buffers.each_mut().map(|buffer| &mut buffer[..]);
        let (simd, body, origin) =
            (Simd::best(), self.margin..self.margin + block.len(), 64 * self.margin as u64);
        source[body.clone()].copy_from_slice(block);
        for Stage { mask, ahead, behind } in &self.stages {
            bits::select_shifted(
                simd,
                &mut target[body.clone()],
                mask,
                source,
                origin + ahead,
                origin - behind,
            );
            (source, target) = (target, source);
        }
        &source[body]
    }
}

/// ORs into `target` the `len` bits from `start` on of a ring of `ring_bits`. Returns words changed.
#[inline]
pub(super) fn or_from_ring(
    target: &mut [u64],
    len: u64,
    ring: &[u64],
    ring_bits: u64,
    start: u64,
    budget: &Budget,
) -> Result<u64> {
    let before_wrap = len.min(ring_bits - start);
    Ok(bits::or_long_range(target, 0, ring, start, before_wrap, budget)?
        + bits::or_long_range(target, before_wrap, ring, 0, len - before_wrap, budget)?)
}
