//! Algorithm 2, FindNonZero, and the loop that applies it to consecutive windows.

use super::range_sums::{RangeSums, Sketch, set_bits};
use super::tuning::{LEAF_KEYS, STRIPE_WINDOWS};
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;

/// Keys on which the step's shift does not wrap: it takes `source + i` to `start + i`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub start: u64,
    pub source: u64,
    pub len: u64,
}

impl Segment {
    #[inline(always)]
    pub fn end(self) -> u64 {
        self.start + self.len
    }

    /// Splits off the keys up to the next multiple of `size`, a power of two.
    #[inline(always)]
    pub fn take(&mut self, size: u64) -> Option<Self> {
        let head = Self { len: self.len.min(size - (self.start & (size - 1))), ..*self };
        *self =
            Self { start: head.end(), source: self.source + head.len, len: self.len - head.len };
        (head.len > 0).then_some(head)
    }

    #[inline(always)]
    fn source_of(self, key: u64) -> u64 {
        self.source + (key - self.start)
    }

    /// A running sketch of v: that of a window in the segment is the difference at its two ends.
    #[inline(always)]
    pub fn sketch_below(self, set: &(impl RangeSums + ?Sized), end: u64) -> Sketch {
        set.below(self.source_of(end)).shifted(self.start.wrapping_sub(self.source))
            - set.below(end)
    }
}

/// The entries of v that a step has found, each list ascending, and the work that took.
pub(super) struct Entries {
    /// N−, then N+.
    lists: [Buffer<u64>; 2],
    pub windows: u64,
    /// Windows that held several entries, and had to be split.
    pub collisions: u64,
    pub meter: Meter,
    /// Where consecutive windows end, with the running sketch there. The first to decode is last.
    edges: Vec<(u64, Sketch)>,
}

impl Entries {
    pub fn new(budget: &Budget) -> Self {
        let lists = [Buffer::new(budget), Buffer::new(budget)];
        let edges = Vec::with_capacity(STRIPE_WINDOWS + 64);
        Self { lists, windows: 0, collisions: 0, meter: budget.meter(), edges }
    }

    pub fn plus(&self) -> &[u64] {
        &self.lists[1]
    }

    pub fn minus(&self) -> &[u64] {
        &self.lists[0]
    }

    #[inline(always)]
    pub fn push(&mut self, key: u64, is_new: bool) -> Result<()> {
        self.lists[usize::from(is_new)].push(key)
    }

    /// Keeps this many of N+ and of N−.
    pub fn truncate(&mut self, plus: usize, minus: usize) {
        self.lists[1].within_capacity().truncate(plus);
        self.lists[0].within_capacity().truncate(minus);
    }

    #[inline(always)]
    fn push_leaf(&mut self, set: &impl RangeSums, leaf: Segment) -> Result<()> {
        let (old, moved) = (set.leaf(leaf.start), set.leaf(leaf.source));
        let differing = (old ^ moved) & u64::MAX >> (LEAF_KEYS - leaf.len);
        for (list, side) in self.lists.iter_mut().zip([old, moved]) {
            list.reserve(LEAF_KEYS as usize)?;
            list.within_capacity().extend(set_bits(leaf.start, differing & side));
        }
        Ok(())
    }
}

/// The entry that `sketch` points to in `window`, and whether it is in N+, if it is really there.
///
/// A lone entry has the count ±1 and the key sum ± its key. Several entries can pose as one, so
/// the answer is confirmed by membership.
#[inline(always)]
fn find_non_zero(set: &impl RangeSums, window: Segment, sketch: Sketch) -> Option<(u64, bool)> {
    let (key, is_new) = (sketch.key_sum.wrapping_mul(sketch.count), sketch.count == 1);
    let is_valid = sketch.count.wrapping_add(1) & !2 == 0
        && key.wrapping_sub(window.start) < window.len
        && set.contains(window.source_of(key)) == is_new
        && set.contains(key) != is_new;
    is_valid.then_some((key, is_new))
}

/// Runs FindNonZero on each window of `stripe`, and halves those in which it fails. Entries that
/// cancel in a window's sketch are missed, but all that are reported are true.
#[inline(always)]
pub(super) fn decode(
    set: &impl RangeSums,
    stripe: Segment,
    window_size: u64,
    entries: &mut Entries,
) -> Result<()> {
    let mut rest = stripe;
    if window_size <= LEAF_KEYS {
        while let Some(leaf) = rest.take(LEAF_KEYS) {
            entries.windows += 1;
            entries.push_leaf(set, leaf)?;
        }
        return entries.meter.spend(8 + stripe.len / 2);
    }
    // Sketching all the windows first lets their loads overlap.
    entries.edges.clear();
    while let Some(window) = rest.take(window_size) {
        entries.edges.push((window.end(), stripe.sketch_below(set, window.end())));
    }
    entries.edges.reverse();
    let (mut start, mut before) = (stripe.start, stripe.sketch_below(set, stripe.start));
    while let Some(&(end, through)) = entries.edges.last() {
        let window = Segment { start, source: stripe.source_of(start), len: end - start };
        entries.windows += 1;
        if through != before {
            if let Some((key, is_new)) = find_non_zero(set, window, through - before) {
                entries.push(key, is_new)?;
            } else if window.len <= LEAF_KEYS {
                entries.push_leaf(set, window)?;
            } else {
                let middle = (end - 1) & u64::MAX << (start ^ (end - 1)).ilog2();
                entries.edges.push((middle, stripe.sketch_below(set, middle)));
                entries.collisions += 1;
                entries.meter.spend(32)?;
                continue;
            }
        }
        entries.edges.pop();
        (start, before) = (end, through);
    }
    entries.meter.spend(16 * STRIPE_WINDOWS as u64)
}
