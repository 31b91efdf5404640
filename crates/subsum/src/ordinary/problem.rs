//! A question about sorted rows, and excerpts of it in which some copies are decided.

use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
pub(super) use crate::halves::size_of_picks;
use crate::halves::{Picks, Row, Space};

/// A sum from `low` to `high`, with a size from `least` to `most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Goal {
    pub low: i128,
    pub high: i128,
    pub least: u128,
    pub most: u128,
    /// Whether the greatest such sum is wanted, rather than any.
    pub highest: bool,
}

impl Goal {
    pub const IMPOSSIBLE: Self = Self { low: 1, high: 0, least: 0, most: 0, highest: false };

    pub fn with_sums(self, low: i128, high: i128) -> Self {
        Self { low, high, ..self }
    }

    pub fn with_sizes(self, least: u128, most: u128) -> Self {
        Self { least, most, ..self }
    }

    /// What is left to do once `size` copies that add up to `sum` are taken.
    pub fn after(self, sum: i128, size: u128) -> Self {
        let (low, high) = (self.low.checked_sub(sum), self.high.checked_sub(sum));
        if size > self.most || (sum < 0 && low.is_none()) || (sum > 0 && high.is_none()) {
            return Self::IMPOSSIBLE;
        }
        let most = if self.most == u128::MAX { u128::MAX } else { self.most - size };
        self.with_sums(low.unwrap_or(i128::MIN), high.unwrap_or(i128::MAX))
            .with_sizes(self.least.saturating_sub(size), most)
    }

    /// The sum that a greedy start should head for.
    pub fn aim(self) -> i128 {
        if self.highest { self.high } else { self.low.midpoint(self.high) }
    }

    /// What would improve on a match of this sum.
    pub fn beyond(self, sum: i128) -> Option<Self> {
        (self.highest && sum < self.high).then(|| self.with_sums(sum + 1, self.high))
    }

    pub fn space(self, rows: &[Row]) -> Space<'_> {
        Space::new(rows, self.low..=self.high, self.least..=self.most)
    }
}

/// The sum of `copies` of `value`, which is known to fit.
#[inline]
pub(super) fn times(value: i128, copies: u128) -> i128 {
    value.wrapping_mul(copies as i128)
}

/// With unbounded rows only the total is known to fit, so the terms may wrap.
pub(super) fn sum_of(rows: &[Row], picks: &[(usize, u128)]) -> i128 {
    picks.iter().fold(0, |sum, &(row, copies)| sum.wrapping_add(times(rows[row].value, copies)))
}

/// The places of ascending rows, from the value nearest to zero outwards.
pub(super) fn by_magnitude(rows: &[Row]) -> impl Iterator<Item = usize> {
    let mut below = rows.partition_point(|row| row.value < 0);
    let mut above = below;
    std::iter::from_fn(move || {
        let nearer = |row: &Row| row.value.unsigned_abs() <= rows[below - 1].value.unsigned_abs();
        if below > 0 && !rows.get(above).is_some_and(nearer) {
            below -= 1;
            return Some(below);
        }
        above += 1;
        (above <= rows.len()).then_some(above - 1)
    })
}

/// Some rows of a problem, and what remains of its goal once the `fixed` copies are taken.
pub(super) struct Excerpt {
    pub rows: Buffer<Row>,
    pub goal: Goal,
    origins: Buffer<usize>,
    fixed: Buffer<(usize, u128)>,
}

impl Excerpt {
    /// `open` ascends, and says how many more copies of each row may be taken.
    pub fn new(
        rows: &[Row],
        goal: Goal,
        fixed: impl IntoIterator<Item = (usize, u128)>,
        open: impl IntoIterator<Item = (usize, u128)>,
        budget: &Budget,
    ) -> Result<Self> {
        let fixed = Buffer::collect(budget, fixed)?;
        let goal = goal.after(sum_of(rows, &fixed), size_of_picks(&fixed));
        let mut excerpt =
            Self { rows: Buffer::new(budget), goal, origins: Buffer::new(budget), fixed };
        let mut meter = budget.meter();
        for (row, copies) in open.into_iter().filter(|&(_, copies)| copies > 0) {
            meter.spend(4)?;
            excerpt.rows.push(Row { value: rows[row].value, copies })?;
            excerpt.origins.push(row)?;
        }
        Ok(excerpt)
    }

    /// The row of the whole that a row of the excerpt is.
    pub fn origin(&self, row: usize) -> usize {
        self.origins[row]
    }

    /// Turns a match of the excerpt into one of the whole.
    pub fn lift(&self, mut picks: Picks) -> Picks {
        picks.iter_mut().for_each(|pick| pick.0 = self.origins[pick.0]);
        picks.extend_from_slice(&self.fixed);
        picks
    }
}
