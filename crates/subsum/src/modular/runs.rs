//! The `runs` engine's set: sorted runs of keys in a frame.
//!
//! A step translates the list and merges it with itself, so it costs O(r) for r runs however many
//! sums they hold. It wins while the sums are few, or lie in long progressions.

use std::sync::Arc;

use super::frame::Frame;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::intervals::{self, Interval};

/// Consecutive keys. A run may go on from the end of one row into the next.
pub(super) type Run = Interval<u64>;

pub(super) struct RunSet {
    pub frame: Arc<Frame>,
    pub runs: Buffer<Run>,
    /// The number of keys.
    pub size: u64,
}

/// Lists that a step fills, kept so that the next step need not allocate.
pub(super) struct RunScratch {
    pub translated: Buffer<Run>,
    merged: Buffer<Run>,
    digits: Vec<u64>,
}

impl RunScratch {
    pub fn new(budget: &Budget) -> Self {
        Self { translated: Buffer::new(budget), merged: Buffer::new(budget), digits: Vec::new() }
    }

    /// The runs that the last step started from.
    pub fn before_step(&self) -> &[Run] {
        &self.merged
    }
}

impl RunSet {
    pub fn new(frame: Arc<Frame>, runs: Buffer<Run>) -> Self {
        Self { frame, size: total_len(&runs), runs }
    }

    /// The set of the one sum 0.
    pub fn zero(frame: Arc<Frame>, budget: &Budget) -> Result<Self> {
        Ok(Self::new(frame, Buffer::filled(budget, 1, Run { start: 0, end: 1 })?))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { frame: self.frame.clone(), runs: self.runs.try_clone()?, size: self.size })
    }

    /// Replaces S by S ∪ (S + `item`), and returns the number of new keys.
    pub fn step(&mut self, item: u64, scratch: &mut RunScratch) -> Result<u64> {
        self.translate(item, scratch)?;
        intervals::union(&self.runs, &scratch.translated, &mut scratch.merged)?;
        std::mem::swap(&mut self.runs, &mut scratch.merged);
        let before = std::mem::replace(&mut self.size, total_len(&self.runs));
        Ok(self.size - before)
    }

    /// Puts the runs of S + `item` in `scratch.translated`. Neighbours may touch.
    pub fn translate(&self, item: u64, scratch: &mut RunScratch) -> Result<()> {
        let RunScratch { translated, digits, .. } = scratch;
        let width = self.frame.digits.len();
        digits.resize(width * (width + 1), 0);
        self.frame.write_digits(item, &mut digits[..width]);
        translated.clear();
        translated.reserve(self.runs.len() + 1)?;
        Walk::new(&self.frame, &self.frame, translated).block(&self.runs, 0, 0, 0, digits)
    }

    /// The same set in the quotient by more periods, which must be periods of the set.
    ///
    /// Along the same direction the new keys are a corner of the old ones, so this only crops.
    pub fn collapsed(&self, periods: &[u64]) -> Result<Self> {
        let frame = Frame::new(&self.frame.shape, periods, self.frame.direction);
        let (budget, width) = (self.runs.budget(), frame.digits.len());
        let (mut cropped, mut joined) = (Buffer::new(budget), Buffer::new(budget));
        Walk::new(&self.frame, &frame, &mut cropped).block(
            &self.runs,
            0,
            0,
            0,
            &mut vec![0; width * (width + 1)],
        )?;
        intervals::union(&cropped, &[], &mut joined)?;
        Ok(Self::new(Arc::new(frame), joined))
    }
}

pub(super) fn total_len(runs: &[Run]) -> u64 {
    runs.iter().map(|run| run.end - run.start).sum()
}

/// Carries runs from one frame to itself or to a corner of itself, digit by digit, in sorted order.
struct Walk<'a> {
    source: &'a Frame,
    target: &'a Frame,
    out: &'a mut Buffer<Run>,
    meter: Meter,
}

/// The digit values `first..last` of a source block, whose keys start at `from` and land at `to`.
struct Stretch {
    first: u64,
    last: u64,
    from: u64,
    to: u64,
}

impl<'a> Walk<'a> {
    fn new(source: &'a Frame, target: &'a Frame, out: &'a mut Buffer<Run>) -> Self {
        Self { source, target, meter: out.budget().meter(), out }
    }

    /// Translates the block of keys at `from`, whose digits before `at` are fixed, to the block at
    /// `to`. `shifts` starts with the digits of the translation; the rest is room for deeper calls.
    fn block(
        &mut self,
        runs: &[Run],
        at: usize,
        from: u64,
        to: u64,
        shifts: &mut [u64],
    ) -> Result<()> {
        let (digit, shift) = (&self.target.digits[at], shifts[at]);
        let (radix, width) = (digit.radix, self.target.digits.len());
        if shift > 0 {
            // The values that overflow land first, and carry into the later digits.
            let overflowing = Stretch { first: radix - shift, last: radix, from, to };
            if digit.carry.is_empty() {
                self.stretch(runs, at, overflowing, shifts)?;
            } else {
                shifts.copy_within(..width, width);
                self.target.carry_from(at, &mut shifts[width..2 * width]);
                self.stretch(runs, at, overflowing, &mut shifts[width..])?;
            }
        }
        let to = to + shift * digit.stride;
        self.stretch(runs, at, Stretch { first: 0, last: radix - shift, from, to }, shifts)
    }

    fn stretch(
        &mut self,
        runs: &[Run],
        at: usize,
        stretch: Stretch,
        shifts: &mut [u64],
    ) -> Result<()> {
        let (stride, target_stride) =
            (self.source.digits[at].stride, self.target.digits[at].stride);
        let (start, end) =
            (stretch.from + stretch.first * stride, stretch.from + stretch.last * stride);
        let mut runs = &runs[leading(runs, |run| run.end <= start)..];
        let unmoved = |digits: &[u64]| digits.iter().all(|&shift| shift == 0);
        if stride == target_stride && unmoved(&shifts[at + 1..self.target.digits.len()]) {
            let runs = &runs[..leading(runs, |run| run.start < end)];
            return self.copy(runs, Run { start, end }, stretch.to);
        }
        let mut done = start;
        while let Some(run) = runs.first().filter(|run| run.start.max(done) < end) {
            let index = (run.start.max(done) - start) / stride;
            let (from, to) = (start + index * stride, stretch.to + index * target_stride);
            if run.start <= from && run.end >= from + stride {
                let whole = (run.end.min(end) - from) / stride;
                self.out.push(Run { start: to, end: to + whole * target_stride })?;
                done = from + whole * stride;
            } else {
                done = from + stride;
                self.block(
                    &runs[..leading(runs, |run| run.start < done)],
                    at + 1,
                    from,
                    to,
                    shifts,
                )?;
            }
            runs = &runs[leading(runs, |run| run.end <= done)..];
            self.meter.spend(8)?;
        }
        Ok(())
    }

    /// Appends `runs`, which all meet `window`, clipped to it and moved so that it starts at `to`.
    fn copy(&mut self, runs: &[Run], window: Run, to: u64) -> Result<()> {
        self.out.reserve(runs.len())?;
        let place = |key: u64| key.clamp(window.start, window.end) - window.start + to;
        let offset = to.wrapping_sub(window.start);
        for chunk in runs.chunks(1 << 16) {
            let (out, last) = (self.out.within_capacity(), chunk.len() - 1);
            let first = out.len();
            out.extend(chunk.iter().map(|run| Run {
                start: run.start.wrapping_add(offset),
                end: run.end.wrapping_add(offset),
            }));
            out[first].start = place(chunk[0].start);
            out[first + last].end = place(chunk[last].end);
            self.meter.spend(chunk.len() as u64)?;
        }
        Ok(())
    }
}

/// `partition_point` in time logarithmic in the answer.
#[inline]
fn leading(runs: &[Run], is_before: impl Fn(&Run) -> bool) -> usize {
    let mut bound = 1;
    while bound <= runs.len() && is_before(&runs[bound - 1]) {
        bound *= 2;
    }
    bound / 2 + runs[bound / 2..(bound - 1).min(runs.len())].partition_point(is_before)
}
