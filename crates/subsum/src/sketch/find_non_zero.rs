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

/// The keys `start..end`, with the running sketch at both.
#[derive(Clone, Copy, Default)]
struct Window {
    start: u64,
    end: u64,
    before: Sketch,
    through: Sketch,
}

impl Window {
    #[inline(always)]
    fn is_busy(&self) -> bool {
        (self.before.count != self.through.count) | (self.before.key_sum != self.through.key_sum)
    }
}

/// Room for a stripe's windows, and for the halves that wait while one is halved down to a leaf.
const PENDING: usize = STRIPE_WINDOWS + 64;

/// The entries of v that a step has found, each list ascending, and the work that took.
pub(super) struct Entries {
    /// N−, then N+.
    lists: [Buffer<u64>; 2],
    pub windows: u64,
    /// Windows that held several entries, and had to be split.
    pub collisions: u64,
    pub meter: Meter,
    pending: Box<[Window; PENDING]>,
}

impl Entries {
    pub fn new(budget: &Budget) -> Self {
        let lists = [Buffer::new(budget), Buffer::new(budget)];
        let pending = Box::new([Window::default(); PENDING]);
        Self { lists, windows: 0, collisions: 0, meter: budget.meter(), pending }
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

/// Runs FindNonZero on each window of `stripe`, of which there are at most [`STRIPE_WINDOWS`], and
/// halves those in which it fails. Entries that cancel in a window's sketch are missed, but all that
/// are reported are true.
#[inline(always)]
pub(super) fn decode(
    set: &impl RangeSums,
    stripe: Segment,
    window_size: u64,
    entries: &mut Entries,
) -> Result<()> {
    if window_size <= LEAF_KEYS {
        let mut rest = stripe;
        while let Some(leaf) = rest.take(LEAF_KEYS) {
            entries.windows += 1;
            entries.push_leaf(set, leaf)?;
        }
        return entries.meter.spend(8 + stripe.len / 2);
    }
    // Busy windows are stacked with the first on top. Sketching them all before any is decoded lets
    // their loads overlap, and whether one is busy is a coin toss, so no branch depends on it.
    let (mut top, mut end) = (0, stripe.end());
    let mut through = stripe.sketch_below(set, end);
    while end > stripe.start {
        let start = ((end - 1) & !(window_size - 1)).max(stripe.start);
        let window = Window { start, end, before: stripe.sketch_below(set, start), through };
        entries.pending[top] = window;
        top += usize::from(window.is_busy());
        (end, through) = (start, window.before);
    }
    entries.windows += stripe.len.div_ceil(window_size);
    while top > 0 {
        top -= 1;
        let Window { start, end, before, through } = entries.pending[top];
        let keys = Segment { start, source: stripe.source_of(start), len: end - start };
        if let Some((key, is_new)) = find_non_zero(set, keys, through - before) {
            entries.push(key, is_new)?;
        } else if keys.len <= LEAF_KEYS {
            entries.push_leaf(set, keys)?;
        } else {
            let middle = (end - 1) & u64::MAX << (start ^ (end - 1)).ilog2();
            let sketch = stripe.sketch_below(set, middle);
            let upper = Window { start: middle, end, before: sketch, through };
            for half in [upper, Window { start, end: middle, before, through: sketch }] {
                entries.pending[top] = half;
                top += usize::from(half.is_busy());
            }
            (entries.windows, entries.collisions) = (entries.windows + 2, entries.collisions + 1);
            entries.meter.spend(32)?;
        }
    }
    entries.meter.spend(16 * STRIPE_WINDOWS as u64)
}
