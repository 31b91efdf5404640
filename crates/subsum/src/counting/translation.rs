//! Reads a table with a cell for each element of a group as if one element were added to every rank.

use super::tuning::{GATHERED_CELLS, LANES_AT_ONCE, SLICED_AXIS};
use crate::error::Result;
use crate::shape::Shape;

/// The table is cut into blocks of its last few axes, which all move alike.
pub(crate) struct Translation {
    /// The length and the shift of each other axis, fastest first.
    outer: Vec<(usize, usize)>,
    block: usize,
    within_block: Move,
}

enum Move {
    Rotate(usize),
    /// Where each cell comes from.
    Gather(Vec<u16>),
}

impl Translation {
    /// Whether cells are moved one by one, rather than as slices.
    pub fn gathers(shape: &Shape) -> bool {
        let mut axes = shape.axes().iter().rev().filter(|&&axis| axis > 1);
        axes.next().is_some_and(|&last| last < SLICED_AXIS as u64) && axes.next().is_some()
    }

    pub fn new(shape: &Shape, shift: u64) -> Self {
        if shape.is_cyclic() {
            let within_block = Move::Rotate(shift as usize);
            return Self { outer: Vec::new(), block: shape.order() as usize, within_block };
        }
        let axes = shape.axes().iter().zip(shape.coordinates(shift)).rev();
        let axes = axes.map(|(&len, shift)| (len as usize, shift as usize));
        let mut axes = axes.filter(|axis| axis.0 > 1).peekable();
        if !Self::gathers(shape) {
            let (block, shift) = axes.next().unwrap_or((1, 0));
            return Self { outer: axes.collect(), block, within_block: Move::Rotate(shift) };
        }
        let mut sources = vec![0];
        while let Some((len, shift)) =
            axes.next_if(|axis| axis.0 <= GATHERED_CELLS / 4 / sources.len())
        {
            let starts = (0..len).map(|x| ((x + len - shift) % len * sources.len()) as u16);
            sources = starts.flat_map(|start| sources.iter().map(move |x| start + x)).collect();
        }
        Self { outer: axes.collect(), block: sources.len(), within_block: Move::Gather(sources) }
    }

    /// Calls `visit(start, piece)` for ascending pieces of the table whose cell x + shift is `table[x]`.
    #[inline]
    pub fn for_each<T: Copy + Default>(
        &self,
        table: &[T],
        mut visit: impl FnMut(usize, &[T]) -> Result<()>,
    ) -> Result<()> {
        let mut start = 0;
        let mut emit = |piece: &[T]| {
            start += piece.len();
            visit(start - piece.len(), piece)
        };
        let blocks = self.source_blocks(table.len()).map(|start| &table[start..][..self.block]);
        match &self.within_block {
            Move::Rotate(shift) => {
                for block in blocks {
                    let (low, high) = block.split_at(self.block - shift);
                    high.chunks(LANES_AT_ONCE).try_for_each(&mut emit)?;
                    low.chunks(LANES_AT_ONCE).try_for_each(&mut emit)?;
                }
                Ok(())
            }
            Move::Gather(sources) => {
                let (mut gathered, mut filled) = ([T::default(); GATHERED_CELLS], 0);
                for block in blocks {
                    if filled + self.block > GATHERED_CELLS {
                        emit(&gathered[..std::mem::take(&mut filled)])?;
                    }
                    for (cell, &source) in gathered[filled..].iter_mut().zip(sources) {
                        *cell = block[usize::from(source)];
                    }
                    filled += self.block;
                }
                emit(&gathered[..filled])
            }
        }
    }

    /// Where each block of the moved table starts in the original: an odometer over the outer axes.
    fn source_blocks(&self, cells: usize) -> impl Iterator<Item = usize> {
        let first = |&(len, shift): &(usize, usize)| (len - shift) % len;
        let mut digits: Vec<usize> = self.outer.iter().map(first).collect();
        let rank = digits.iter().zip(&self.outer).rfold(0, |rank, (x, axis)| rank * axis.0 + x);
        let mut start = rank * self.block;
        (0..cells / self.block).map(move |_| {
            let (current, mut stride) = (start, self.block);
            for (digit, &(len, shift)) in digits.iter_mut().zip(&self.outer) {
                (*digit, start) = (*digit + 1, start + stride);
                stride *= len;
                if *digit == len {
                    (*digit, start) = (0, start - stride);
                }
                if *digit + shift != len && *digit + shift != 0 {
                    break;
                }
            }
            current
        })
    }
}
