//! The `bitset` engine's set: one bit for each key of a frame, updated in place.
//!
//! A step costs the same whatever the set holds, so it wins once the sums are many and scattered.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::block::{PackedTurn, or_from_ring};
use super::frame::Frame;
use super::layout::Layout;
use super::runs::Run;
use crate::bits;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::shape::add_mod;

/// Words compared or counted at a time.
const CHUNK_WORDS: usize = 2048;

pub(super) struct DenseSet {
    pub layout: Layout,
    pub words: Buffer<u64>,
    /// Every key before this one is in the set.
    first_hole: u64,
}

impl DenseSet {
    pub fn new(layout: Layout, words: Buffer<u64>) -> Self {
        Self { layout, words, first_hole: 0 }
    }

    /// Refuses at once if there would be no room for a step.
    pub fn empty(layout: Layout, budget: &Budget) -> Result<Self> {
        drop(budget.reserve(layout.bytes())?);
        let words = Buffer::filled(budget, layout.words(), 0)?;
        Ok(Self::new(layout, words))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self::new(self.layout.clone(), self.words.try_clone()?))
    }

    pub fn size(&self) -> u64 {
        bits::count_ones(&self.words)
    }

    pub fn insert(&mut self, Run { mut start, end }: Run) {
        let block_bits = self.layout.block_bits;
        while start < end {
            let len = if end <= block_bits {
                end - start
            } else {
                (end - start).min(block_bits - start % block_bits)
            };
            let bit = self.layout.bit(start);
            bits::fill(&mut self.words, bit, bit + len);
            start += len;
        }
    }

    /// The runs within each block, ascending.
    pub fn runs(&self) -> impl Iterator<Item = Run> {
        let block_bits = self.layout.block_bits;
        self.words.chunks(self.layout.block_words()).zip(0..).flat_map(
            move |(block, index): (_, u64)| {
                let base = index * block_bits;
                bits::runs(block, 0, block_bits)
                    .map(move |run| Run { start: base + run.start, end: base + run.end })
            },
        )
    }

    /// All calls together make one pass.
    pub fn is_full(&mut self) -> bool {
        let Layout { block_bits, ref frame, .. } = self.layout;
        while self.first_hole < frame.order {
            let (start, left) =
                (self.layout.bit(self.first_hole), block_bits - self.first_hole % block_bits);
            let present = bits::find(&self.words, false, start, start + left) - start;
            self.first_hole += present;
            if present < left {
                return false;
            }
        }
        true
    }

    /// Replaces S by S ∪ (S + `item`), and returns the number of words changed.
    pub fn step(&mut self, item: u64, scratch: &mut Buffer<u64>) -> Result<u64> {
        let (layout, budget) = (&self.layout, self.words.budget().clone());
        let (block_bits, block_words, key) =
            (layout.block_bits, layout.block_words(), layout.frame.key(item));
        if key < block_bits
            && layout.is_by_rows()
            && (layout.blocks() == 1 || block_words > CHUNK_WORDS)
        {
            let rotate =
                |row| budget.poll().and_then(|()| bits::rotate_or(row, block_bits, key, scratch));
            return self.words.chunks_mut(block_words).map(rotate).sum();
        }
        // The blocks fall into cycles. Each takes from the next before that changes, and the last
        // from a copy of the first.
        let mut sources = Sources::new(layout, item, &budget)?;
        let mut visited = Buffer::filled(&budget, bits::words_for(layout.blocks()), 0)?;
        let (mut meter, mut changed, mut first) = (budget.meter(), 0, 0);
        let words_of =
            |block: u64| block as usize * block_words..(block as usize + 1) * block_words;
        while first < layout.blocks() {
            scratch.clear();
            scratch.extend_from_slice(&self.words[words_of(first)])?;
            sources.start_at(first);
            let mut block = first;
            while !bits::get(&visited, block) {
                bits::set(&mut visited, block);
                let (next, rotation) = sources.advance();
                let (target, source) =
                    match self.words.get_disjoint_mut([words_of(block), words_of(next)]) {
                        Ok([target, source]) if next != first => (target, &*source),
                        _ => (&mut self.words[words_of(block)], &scratch[..]),
                    };
                changed += or_from_ring(
                    target,
                    block_bits,
                    sources.turn.apply(source),
                    block_bits,
                    rotation,
                    &budget,
                )?;
                meter.spend(16 + block_words as u64)?;
                block = next;
            }
            first = bits::find(&visited, false, first, layout.blocks());
        }
        Ok(changed)
    }

    /// Calls `visit` with each key that is in just one of S and S + `item`, and whether that is S.
    pub fn for_each_boundary(
        &self,
        item: u64,
        mut visit: impl FnMut(u64, bool) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let (layout, budget) = (&self.layout, self.words.budget());
        let (block_bits, block_words) = (layout.block_bits, layout.block_words());
        let (mut sources, mut meter) = (Sources::new(layout, item, budget)?, budget.meter());
        let mut moved = vec![0; CHUNK_WORDS.min(block_words)];
        for (block, index) in self.words.chunks(block_words).zip(0..) {
            sources.start_at(index);
            let (source, rotation) = sources.advance();
            let source =
                sources.turn.apply(&self.words[source as usize * block_words..][..block_words]);
            for (chunk, offset) in block.chunks(CHUNK_WORDS).zip((0..).step_by(64 * CHUNK_WORDS)) {
                let (len, start) = (
                    u64::min(64 * CHUNK_WORDS as u64, block_bits - offset),
                    add_mod(offset, rotation, block_bits),
                );
                let moved = &mut moved[..chunk.len()];
                moved.fill(0);
                or_from_ring(moved, len, source, block_bits, start, budget)?;
                moved.iter_mut().zip(chunk).for_each(|(moved, word)| *moved ^= word);
                for bit in bits::runs(moved, 0, len).flat_map(|run| run.start..run.end) {
                    meter.spend(4)?;
                    if visit(index * block_bits + offset + bit, bits::get(chunk, bit))?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                meter.spend(16 + chunk.len() as u64)?;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// As [`RunSet::collapsed`](super::runs::RunSet::collapsed), for a layout by rows.
    pub fn collapsed(&self, periods: &[u64]) -> Result<Self> {
        let (old, budget) = (&self.layout, self.words.budget());
        let frame = Arc::new(Frame::new(&old.frame.shape, periods, old.frame.direction));
        let mut set = Self::empty(Layout::by_rows(frame.clone()), budget)?;
        let (row_len, mut meter) = (frame.row_len(), budget.meter());
        for (row, index) in set.words.chunks_mut(set.layout.block_words()).zip(0..) {
            let from = old.bit(old.frame.key(frame.element(index * row_len)));
            bits::or_long_range(row, 0, &self.words, from, row_len, budget)?;
            meter.spend(32 + row.len() as u64)?;
        }
        Ok(set)
    }
}

/// Follows a block back to the one that an item carries onto it.
struct Sources<'a> {
    layout: &'a Layout,
    minus_item: Vec<u64>,
    digits: Vec<u64>,
    turn: PackedTurn,
}

impl<'a> Sources<'a> {
    fn new(layout: &'a Layout, item: u64, budget: &Budget) -> Result<Self> {
        let (frame, digits) = (&layout.frame, vec![0; layout.frame.digits.len()]);
        let mut minus_item = digits.clone();
        frame.write_digits(frame.shape.neg(item), &mut minus_item);
        Ok(Self { turn: PackedTurn::new(layout, &minus_item, budget)?, layout, minus_item, digits })
    }

    fn start_at(&mut self, mut block: u64) {
        for (x, digit) in
            self.digits.iter_mut().zip(&self.layout.frame.digits).take(self.layout.inner).rev()
        {
            (block, *x) = (block / digit.radix, block % digit.radix);
        }
    }

    /// Moves to the source block. Returns it, and which of its bits lands on bit 0 once turned.
    #[inline]
    fn advance(&mut self) -> (u64, u64) {
        let Layout { ref frame, inner, .. } = *self.layout;
        self.digits[inner..].fill(0);
        frame.add_digits(&mut self.digits, &self.minus_item);
        let block = self
            .digits
            .iter()
            .zip(&frame.digits)
            .take(inner)
            .fold(0, |block, (x, digit)| block * digit.radix + x);
        (block, self.digits[inner] * frame.digits[inner].stride)
    }
}
