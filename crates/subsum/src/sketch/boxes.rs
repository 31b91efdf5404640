//! Box sums, for windows that span several lines of a product group.
//!
//! A line is all the keys that differ in the last coordinate alone. A box fixes some leading
//! coordinates, takes an interval of the next one, and all of the rest. Its keys are consecutive,
//! and a shift turns it into a box of the same kind. Its key sum is taken in the group, where
//! wrapping does no harm. A cyclic group is a single line, and needs no boxes.

use std::ops::Range;

use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::shape::Shape;

/// How many keys, and their sum in the group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct BoxSum {
    pub count: u64,
    pub sum: u64,
}

pub(super) struct Boxes {
    pub shape: Shape,
    pub line_len: u64,
    /// The distance between neighbours on each axis, descending.
    strides: Vec<u64>,
    /// The first keys of the lines that hold sums, ascending.
    lines: Buffer<u64>,
    /// The totals before each of those lines, and of all. Empty until a step asks for them.
    totals: Buffer<BoxSum>,
}

impl Boxes {
    /// With the key 0 in it.
    pub fn new(shape: &Shape, budget: &Budget) -> Result<Self> {
        let axes = shape.axes();
        Ok(Self {
            shape: shape.clone(),
            line_len: axes[axes.len() - 1],
            strides: (1..=axes.len()).map(|axis| axes[axis..].iter().product()).collect(),
            lines: Buffer::filled(budget, 1, 0)?,
            totals: Buffer::new(budget),
        })
    }

    pub fn lines(&self) -> &[u64] {
        &self.lines
    }

    /// Notes the lines of ascending new keys.
    pub fn insert(&mut self, mut keys: &[u64]) -> Result<()> {
        self.totals.clear();
        let (known, mut meter) = (self.lines.len(), self.lines.budget().meter());
        if known as u64 == self.shape.order() / self.line_len {
            return Ok(());
        }
        let mut next_known = 0;
        while let Some(&key) = keys.first() {
            meter.spend(8)?;
            let line = key - key % self.line_len;
            next_known += self.lines[next_known..known].iter().take_while(|&&at| at < line).count();
            if self.lines[..known].get(next_known) != Some(&line) {
                self.lines.push(line)?;
            }
            keys = &keys[keys.iter().take_while(|&&key| key - line < self.line_len).count()..];
        }
        if self.lines.len() > known {
            let budget = self.lines.budget().clone();
            sort_by_key(&mut self.lines, &budget, |&line| line)?;
        }
        Ok(())
    }

    /// Readies [`sketch`](Self::sketch). `of_line` gives a line's count, and the sum of its last
    /// coordinates modulo the line's length.
    pub fn total_up(&mut self, of_line: impl Fn(u64) -> BoxSum) -> Result<()> {
        if !self.totals.is_empty() {
            return Ok(());
        }
        let (mut total, mut meter) = (BoxSum::default(), self.lines.budget().meter());
        self.totals.push(total)?;
        for &line in self.lines.iter() {
            meter.spend(16 * self.strides.len() as u64)?;
            let BoxSum { count, sum } = of_line(line);
            let sum = self.shape.add(total.sum, self.shape.times(line, count) + sum);
            total = BoxSum { count: total.count + count, sum };
            self.totals.push(total)?;
        }
        Ok(())
    }

    /// The box around `key` with at most `size` keys, where that is at least a line.
    pub fn around(&self, key: u64, size: u64) -> Range<u64> {
        let (stride, cycle) = self.axis_for(size);
        let (first, len) = (key - key % cycle, size / stride * stride);
        let start = key - (key - first) % len;
        start..start + len.min(first + cycle - start)
    }

    /// Where to cut a box of several lines in two.
    pub fn middle(&self, window: &Range<u64>) -> u64 {
        let len = window.end - window.start;
        let (stride, _) = self.axis_for(len - 1);
        window.start + len / stride / 2 * stride
    }

    /// The sketch of v = 1[S + shift] − 1[S] in a box. A negative count wraps.
    pub fn sketch(&self, window: &Range<u64>, shift: u64) -> BoxSum {
        let len = window.end - window.start;
        let (stride, cycle) = self.axis_for(len);
        let source = self.shape.sub(window.start, shift) / stride * stride;
        let first = source - source % cycle;
        let unwrapped = len.min(first + cycle - source);
        let [head, tail, old] =
            [source..source + unwrapped, first..first + (len - unwrapped), window.clone()]
                .map(|keys| self.sum(keys));
        let (shape, count) = (&self.shape, head.count + tail.count);
        let moved = shape.add(shape.add(head.sum, tail.sum), shape.times(shift, count));
        BoxSum { count: count.wrapping_sub(old.count), sum: shape.sub(moved, old.sum) }
    }

    fn sum(&self, keys: Range<u64>) -> BoxSum {
        let [before, through] = [keys.start, keys.end]
            .map(|end| self.totals[self.lines.partition_point(|&line| line < end)]);
        BoxSum { count: through.count - before.count, sum: self.shape.sub(through.sum, before.sum) }
    }

    /// The longest stride up to `len`, and the keys in one turn around its axis.
    fn axis_for(&self, len: u64) -> (u64, u64) {
        let axis = self.strides.partition_point(|&stride| stride > len);
        (self.strides[axis], self.strides[axis] * self.shape.axes()[axis])
    }
}
