//! The subsets to search, and the two ways to lay them out: all sizes at once, or size by size.

use std::ops::RangeInclusive;

use super::cell::{join_cost, ways};
use super::finite::Finite;
use super::tuning::{JOIN_NS, LARGEST_SIZE, LIST_NS, MOST_BITS, WHOLE_COPIES};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;

/// A value, and how often it may be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub value: i128,
    pub copies: u128,
}

/// Places of rows, each with the copies taken.
pub(crate) type Picks = Vec<(usize, u128)>;

pub(crate) fn size_of_picks(picks: &[(usize, u128)]) -> u128 {
    picks.iter().fold(0, |size, pick| size.saturating_add(pick.1))
}

/// The subsets of `rows` with a sum from `low` to `high` and a size from `least` to `most`.
///
/// Ordinary rows ascend, and all their sums fit in an `i128`. In a finite group, row i is item i,
/// its value is not read, and `low` and `high` are 0.
#[derive(Clone, Copy)]
pub(crate) struct Space<'a> {
    pub(super) rows: &'a [Row],
    pub(super) finite: Option<&'a Finite<'a>>,
    pub(super) low: i128,
    pub(super) high: i128,
    pub(super) least: u128,
    pub(super) most: u128,
}

/// Up to `copies` bundles, each of `bundle` copies of a row.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub row: usize,
    pub bundle: u128,
    pub copies: u64,
    /// Of one bundle; packed in a finite group.
    pub value: i128,
    /// Of one bundle in a finite group, and the value again otherwise.
    pub phase: u128,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// One search for each size. Few items among many are cheap this way.
    BySize,
    /// One search, in which sizes are checked last.
    Whole,
    /// The same with many copies bundled, so that a subset may be met more than once.
    Bundled,
}

impl<'a> Space<'a> {
    pub fn new(rows: &'a [Row], sums: RangeInclusive<i128>, sizes: RangeInclusive<u128>) -> Self {
        let ((low, high), (least, most)) = (sums.into_inner(), sizes.into_inner());
        Self { rows, finite: None, low, high, least, most }
    }

    /// About how many nanoseconds a search without a match takes; infinite if it is out of reach.
    pub fn cost(&self) -> f64 {
        self.cheaper(Layout::Bundled).1
    }

    /// As [`cost`](Self::cost), for meeting each subset exactly once.
    pub fn listing_cost(&self) -> f64 {
        self.cheaper(Layout::Whole).1
    }

    /// The cheaper of `whole` and [`Layout::BySize`], and its cost.
    pub(super) fn cheaper(&self, whole: Layout) -> (Layout, f64) {
        let at_once = self.whole_cost(whole);
        let (rows, units) = (self.rows.len() as u64, self.units());
        let mut by_size = LIST_NS * rows as f64;
        for size in self.least..=self.most.min(units) {
            by_size += size_cost(rows, units, size);
            if by_size >= at_once.min(JOIN_NS * libm::exp2(MOST_BITS / 2.0)) {
                return (whole, at_once);
            }
        }
        (Layout::BySize, by_size)
    }

    fn whole_cost(&self, layout: Layout) -> f64 {
        let mut subsets = 1.0;
        for copies in self.rows.iter().map(|row| row.copies.min(self.most)) {
            subsets *= match layout {
                _ if copies <= WHOLE_COPIES => (copies + 1) as f64,
                Layout::Bundled => 2.0 * (1u128 << copies.ilog2()) as f64,
                _ if copies <= LARGEST_SIZE => (copies + 1) as f64,
                _ => f64::INFINITY,
            };
            if subsets > libm::exp2(MOST_BITS) {
                return f64::INFINITY;
            }
        }
        join_cost(subsets.sqrt(), subsets.sqrt())
    }

    /// The copies of all rows that a subset could use.
    pub(super) fn units(&self) -> u128 {
        self.rows.iter().fold(0, |units, row| units.saturating_add(row.copies.min(self.most)))
    }

    pub(super) fn parts(&self, layout: Layout, budget: &Budget) -> Result<Buffer<Part>> {
        let mut parts = Buffer::with_capacity(budget, self.rows.len() as u64)?;
        let mut meter = budget.meter();
        for (row, &Row { value, copies }) in self.rows.iter().enumerate() {
            let mut add = |bundle: u128, copies: u128| {
                let (value, phase) = match self.finite {
                    Some(finite) => {
                        let element = finite.multiple(row, bundle);
                        meter.spend(100 * element.len() as u64)?;
                        (finite.pack(&element), finite.phase(&element))
                    }
                    None => {
                        let value = value.wrapping_mul(bundle as i128);
                        (value, value as u128)
                    }
                };
                meter.spend(2)?;
                parts.push(Part { row, bundle, copies: copies as u64, value, phase })
            };
            match copies.min(self.most) {
                0 => {}
                copies if layout == Layout::Bundled && copies > WHOLE_COPIES => {
                    bundles(copies, u128::MAX).try_for_each(|bundle| add(bundle, 1))?
                }
                copies => add(1, copies.min(LARGEST_SIZE))?,
            }
        }
        Ok(parts)
    }

    /// `sum + copies · value`.
    #[inline]
    pub(super) fn add(&self, sum: i128, value: i128, copies: i64) -> i128 {
        match self.finite {
            Some(finite) => finite.add(sum, value, copies),
            None => sum.wrapping_add(value.wrapping_mul(copies.into())),
        }
    }

    /// Whether sums that compare as a match are one, with no further check.
    pub(super) fn is_faithful(&self) -> bool {
        self.finite.is_none_or(Finite::packs_every_axis)
    }

    pub(super) fn confirms(&self, picks: &[(usize, u128)]) -> bool {
        self.is_faithful() || self.finite.is_some_and(|finite| finite.confirms(picks))
    }
}

/// Splits `copies` into 1, 2, 4, …, none above `largest`, so that some add up to any lesser number.
pub(crate) fn bundles(mut copies: u128, largest: u128) -> impl Iterator<Item = u128> {
    let mut next = 1u128;
    std::iter::from_fn(move || {
        let bundle = next.min(copies).min(largest);
        (copies, next) = (copies - bundle, next.saturating_mul(2));
        (bundle > 0).then_some(bundle)
    })
}

/// The cost of searching one size, before any pruning.
pub(super) fn size_cost(rows: u64, units: u128, size: u128) -> f64 {
    if size > LARGEST_SIZE {
        return f64::INFINITY;
    }
    let fewer = size.min(units.saturating_sub(size)) as u64;
    // An odd size cannot be halved, which matters when the rows are many.
    let larger_half = ways(rows.div_ceil(2), units.div_ceil(2), fewer.div_ceil(2));
    let side = ways(rows, units, fewer).sqrt().max(larger_half);
    (1.0 + fewer as f64 / 2.0) * (join_cost(side, side) + JOIN_NS)
}
