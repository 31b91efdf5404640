//! Bounds on sums and sizes from the k smallest and the k largest copies.
//!
//! Every copy of every row is a *rung*, in ascending order. The rungs that a search has left open
//! are always a range, so running totals give each bound in one subtraction.

use std::ops::Range;

use super::problem::{Goal, times};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::Row;

pub(super) struct Ladder {
    /// The rungs before each row and their sum, and then those of all rows.
    before: Buffer<(u128, i128)>,
    is_single: bool,
    /// The rungs whose value is zero.
    zeros: Range<u128>,
}

/// What some rungs can add to a sum.
pub(super) struct Prospect {
    /// The only sizes that could meet the goal.
    pub least: u128,
    pub most: u128,
    /// The least and the greatest total at those sizes, and the rungs that give them.
    pub bottom: (i128, Range<u128>),
    pub top: (i128, Range<u128>),
}

impl Ladder {
    pub fn new(rows: &[Row], budget: &Budget) -> Result<Self> {
        let mut running = (0, 0);
        let after = rows.iter().map(|row| {
            running = (running.0 + row.copies, running.1 + times(row.value, row.copies));
            running
        });
        let before = Buffer::collect(budget, std::iter::once((0, 0)).chain(after))?;
        let rungs_below = |limit: i128| before[rows.partition_point(|row| row.value < limit)].0;
        let (is_single, zeros) = (running.0 == rows.len() as u128, rungs_below(0)..rungs_below(1));
        Ok(Self { before, is_single, zeros })
    }

    pub fn len(&self) -> u128 {
        self.before[self.before.len() - 1].0
    }

    pub fn rungs_of(&self, row: usize) -> Range<u128> {
        self.before[row].0..self.before[row + 1].0
    }

    /// The row that holds a rung, or the number of rows for the end of the ladder.
    pub fn row_of(&self, rung: u128) -> usize {
        self.before.partition_point(|before| before.0 <= rung) - 1
    }

    /// The rows among `rungs`, each with its copies there.
    pub fn picks(&self, rungs: Range<u128>) -> impl Iterator<Item = (usize, u128)> {
        let rows = self.row_of(rungs.start)..self.before.len() - 1;
        let overlaps = rows.map(move |row| {
            let own = self.rungs_of(row);
            (row, own.end.min(rungs.end).saturating_sub(own.start.max(rungs.start)))
        });
        overlaps.take_while(|pick| pick.1 > 0)
    }

    #[inline]
    pub fn sum(&self, rows: &[Row], rungs: Range<u128>) -> i128 {
        let below = |rung: u128| {
            if self.is_single {
                return self.before[rung as usize].1;
            }
            let row = self.row_of(rung);
            let (rungs, sum) = self.before[row];
            sum + rows.get(row).map_or(0, |row| times(row.value, rung - rungs))
        };
        below(rungs.end) - below(rungs.start)
    }

    /// `None` if no choice among `open` can bring `sum` to the goal.
    #[inline]
    pub fn prospect(
        &self,
        rows: &[Row],
        open: Range<u128>,
        sum: i128,
        goal: &Goal,
    ) -> Option<Prospect> {
        let (start, end) = (open.start, open.end);
        let (negatives, positives) =
            (self.zeros.start.clamp(start, end) - start, end - self.zeros.end.clamp(start, end));
        let bottom = |size: u128| sum + self.sum(rows, start..start + size);
        let top = |size: u128| sum + self.sum(rows, end - size..end);
        let sizes = (goal.least, goal.most.min(end - start));
        let sizes = stretch(sizes, negatives, |size| bottom(size) <= goal.high)?;
        let (least, most) = stretch(sizes, positives, |size| top(size) >= goal.low)?;
        let (lowest, highest) = (negatives.clamp(least, most), positives.clamp(least, most));
        Some(Prospect {
            least,
            most,
            bottom: (bottom(lowest), start..start + lowest),
            top: (top(highest), end - highest..end),
        })
    }
}

/// The part of `sizes` where `holds`, which is true on one stretch around `best` or nowhere.
#[inline]
fn stretch(
    (least, most): (u128, u128),
    best: u128,
    holds: impl Fn(u128) -> bool,
) -> Option<(u128, u128)> {
    if least > most {
        return None;
    }
    let best = best.clamp(least, most);
    holds(best).then(|| {
        let first = least + first_true(best - least, |step| holds(least + step));
        (first, most - first_true(most - best, |step| holds(most - step)))
    })
}

/// The first number below `end` from which on `holds`, or `end`. It is quickest for small answers.
#[inline]
pub(super) fn first_true(mut end: u128, holds: impl Fn(u128) -> bool) -> u128 {
    let mut start = 0;
    while start < end {
        let probe = start + (start / 2).min((end - start) / 2);
        if holds(probe) { end = probe } else { start = probe + 1 }
    }
    end
}
