//! Recovers all of N+ and N− for one step, under one dilation.
//!
//! Windows report only true entries, but may miss some. The fingerprint of what is left tells
//! whether they did, and where it is not zero the work is repeated with smaller windows.

use std::ops::Range;

use fastrand::Rng;

use super::boxes::{BoxSum, Boxes};
use super::estimate_window_size::estimate_window_size;
use super::find_non_zero::{Entries, Segment};
use super::fingerprint::{Fingerprint, Powers};
use super::range_sums::RangeSums;
use super::tuning::{LEAF_KEYS, LINES_PER_BOX, SHRINK, STRIPE_WINDOWS};
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;

/// The dilated sums, and everything that is kept about them.
pub(super) struct Keys {
    pub set: Box<dyn RangeSums>,
    pub boxes: Boxes,
    pub powers: Powers,
    pub budget: Budget,
}

impl Keys {
    pub fn insert(&mut self, ascending: &[u64]) -> Result<()> {
        self.set.insert(ascending, &self.powers)?;
        self.boxes.insert(ascending)
    }

    /// Fills `entries` for a step by `shift`. Returns the window size that it chose.
    pub fn recover(
        &mut self,
        shift: u64,
        last_size: u64,
        rng: &mut Rng,
        entries: &mut Entries,
    ) -> Result<u64> {
        let order = self.boxes.shape.order();
        let is_busy = |key, size| self.is_busy(key, size, shift);
        let size = estimate_window_size(last_size, order, rng, is_busy)?;
        entries.truncate(0, 0);
        let lines = self.boxes.lines().len() as u64;
        if self.spans_lines(size) && order / size <= lines / LINES_PER_BOX {
            if self.recover_by_boxes(shift, size, entries)? {
                return Ok(size);
            }
            entries.truncate(0, 0);
        }
        self.recover_by_lines(shift, size, entries)?;
        Ok(size)
    }

    fn spans_lines(&self, size: u64) -> bool {
        size > self.boxes.line_len && !self.boxes.shape.is_cyclic()
    }

    fn is_busy(&mut self, key: u64, size: u64, shift: u64) -> Result<bool> {
        if self.spans_lines(size) {
            self.total_up()?;
            return Ok(self.boxes.sketch(&self.boxes.around(key, size), shift) != BoxSum::default());
        }
        let line_len = self.boxes.line_len;
        let source = self.boxes.shape.sub(key, shift);
        let len = size.min(line_len - (key % line_len).max(source % line_len));
        let window = Segment { start: key, source, len };
        Ok(window.sketch_below(&*self.set, key) != window.sketch_below(&*self.set, window.end()))
    }

    fn total_up(&mut self) -> Result<()> {
        let (set, line_len) = (&self.set, self.boxes.line_len);
        self.boxes.total_up(|line| {
            let sketch =
                (set.below(line + line_len) - set.below(line)).shifted(line.wrapping_neg());
            // A sum that has passed 2^64 gives a wrong box sum, which the fingerprint then exposes.
            BoxSum { count: sketch.count, sum: sketch.key_sum % line_len }
        })
    }

    /// The two parts of the line at `start`, on either side of where its source wraps.
    fn segments(&self, start: u64, shift: u64) -> [Segment; 2] {
        let (line_len, source) = (self.boxes.line_len, self.boxes.shape.sub(start, shift));
        let wrapped = source % line_len;
        let head = Segment { start, source, len: line_len - wrapped };
        [head, Segment { start: head.end(), source: source - wrapped, len: wrapped }]
    }

    /// The line that `shift` takes the line at `start` to.
    fn shifted_line(&self, start: u64, shift: u64) -> u64 {
        self.boxes.shape.add(start, shift - shift % self.boxes.line_len)
    }

    fn recover_by_lines(&self, shift: u64, size: u64, entries: &mut Entries) -> Result<()> {
        let Boxes { shape, line_len, .. } = &self.boxes;
        let lines = self.boxes.lines();
        let mut recover = |line| self.recover_line(line, shift, size, entries);
        if lines.len() as u64 > shape.order() / line_len / 4 {
            return (0..shape.order() / line_len).try_for_each(|line| recover(line * line_len));
        }
        let both = lines.iter().flat_map(|&line| [line, self.shifted_line(line, shift)]);
        let mut both = Buffer::collect(&self.budget, both)?;
        sort_by_key(&mut both, &self.budget, |&line| line)?;
        both.chunk_by(|a, b| a == b).try_for_each(|same| recover(same[0]))
    }

    fn recover_line(&self, line: u64, shift: u64, size: u64, entries: &mut Entries) -> Result<()> {
        entries.meter.spend(8 * self.boxes.shape.axes().len() as u64)?;
        let segments = self.segments(line, shift);
        segments.into_iter().try_for_each(|segment| self.recover_segment(segment, size, entries))
    }

    fn recover_segment(&self, mut rest: Segment, size: u64, entries: &mut Entries) -> Result<()> {
        let size = size.min(rest.len.checked_next_power_of_two().unwrap_or(size)).max(LEAF_KEYS);
        let stripe_size = size.checked_mul(STRIPE_WINDOWS as u64).unwrap_or(1 << 63);
        while let Some(stripe) = rest.take(stripe_size) {
            if size == LEAF_KEYS {
                self.set.decode(stripe, size, entries)?;
                continue;
            }
            entries.meter.spend(256)?;
            let (moved, old) = (self.moved(stripe), self.fingerprint(stripe.start..stripe.end()));
            let found_before = (entries.plus().len(), entries.minus().len());
            if self.balances(moved, old, entries, found_before)? {
                continue;
            }
            self.set.decode(stripe, size, entries)?;
            if !self.balances(moved, old, entries, found_before)? {
                entries.truncate(found_before.0, found_before.1);
                entries.collisions += stripe.len / size;
                self.recover_segment(stripe, size / SHRINK, entries)?;
            }
        }
        Ok(())
    }

    /// Returns whether the boxes gave every entry.
    fn recover_by_boxes(&mut self, shift: u64, size: u64, entries: &mut Entries) -> Result<bool> {
        self.total_up()?;
        let (order, mut next) = (self.boxes.shape.order(), 0);
        while next < order {
            let window = self.boxes.around(next, size);
            next = window.end;
            self.recover_box(window, shift, entries)?;
        }
        let mut moved = Fingerprint::default();
        for &line in self.boxes.lines() {
            entries.meter.spend(128)?;
            let segments = self.segments(self.shifted_line(line, shift), shift);
            moved = moved + segments.into_iter().map(|segment| self.moved(segment)).sum();
        }
        self.balances(moved, self.fingerprint(0..order), entries, (0, 0))
    }

    /// FindNonZero in d dimensions, with halving where it fails.
    fn recover_box(&self, window: Range<u64>, shift: u64, entries: &mut Entries) -> Result<()> {
        let (shape, sketch) = (&self.boxes.shape, self.boxes.sketch(&window, shift));
        entries.windows += 1;
        entries.meter.spend(64 * shape.axes().len() as u64)?;
        if sketch == BoxSum::default() {
            return Ok(());
        }
        let is_new = sketch.count == 1;
        let key = if is_new { sketch.sum } else { shape.neg(sketch.sum) };
        if (is_new || sketch.count == u64::MAX)
            && window.contains(&key)
            && self.set.contains(shape.sub(key, shift)) == is_new
            && self.set.contains(key) != is_new
        {
            return entries.push(key, is_new);
        }
        entries.collisions += 1;
        if window.end - window.start == self.boxes.line_len {
            return self.recover_line(window.start, shift, 1 << 63, entries);
        }
        let middle = self.boxes.middle(&window);
        self.recover_box(window.start..middle, shift, entries)?;
        self.recover_box(middle..window.end, shift, entries)
    }

    fn fingerprint(&self, keys: Range<u64>) -> Fingerprint {
        self.set.fingerprint(keys, &self.powers)
    }

    /// The fingerprint of S + w in `segment`, times ρ^order, which keeps every exponent positive.
    fn moved(&self, segment: Segment) -> Fingerprint {
        let Segment { start, source, len } = segment;
        let factor = self.powers.of(start) * self.powers.of(self.boxes.shape.order() - source);
        self.fingerprint(source..source + len) * factor
    }

    /// Tests that 1[N−] + 1[S + w] − 1[N+] − 1[S] = 0, leaving out the entries `found_before`.
    fn balances(
        &self,
        moved: Fingerprint,
        mut old: Fingerprint,
        entries: &Entries,
        found_before: (usize, usize),
    ) -> Result<bool> {
        let mut meter = self.budget.meter();
        let mut of_keys = |keys: &[u64]| {
            keys.chunks(1 << 16).try_fold(Fingerprint::default(), |sum, chunk| {
                meter.spend(4 * chunk.len() as u64).map(|()| sum + self.powers.of_keys(chunk))
            })
        };
        old = old + of_keys(&entries.plus()[found_before.0..])?;
        old = old - of_keys(&entries.minus()[found_before.1..])?;
        Ok((moved - old * self.powers.of(self.boxes.shape.order())).is_zero())
    }
}
