//! Subsets whose sum is within one value of a target: the starting points of a core.

use std::ops::Range;

use super::instance::Instance;
use super::ladder::first_true;
use super::problem::times;
use crate::halves::Row;

/// Takes what fits of `row` on the way to a sum that is `missing` away, and returns the copies.
#[inline]
pub(super) fn take_towards(missing: &mut i128, Row { value, copies }: Row) -> u128 {
    let (size, room) = (value.unsigned_abs(), missing.unsigned_abs());
    if size > room || (value < 0) != (*missing < 0) || value == 0 {
        return 0;
    }
    let taken = if copies <= 1 { copies } else { copies.min(room / size) };
    *missing -= times(value, taken);
    taken
}

/// Heads for `target`, largest values first, leaving `reserved` copies of each row alone.
pub(super) fn largest_first(
    rows: &[Row],
    mut target: i128,
    reserved: impl Fn(usize) -> u128,
) -> impl Iterator<Item = (usize, u128)> {
    let is_upwards = target > 0;
    let order =
        (0..rows.len()).map(move |step| if is_upwards { rows.len() - 1 - step } else { step });
    let picks = order.map(move |row| {
        let spare = Row { copies: rows[row].copies - reserved(row), ..rows[row] };
        (row, take_towards(&mut target, spare))
    });
    picks.filter(|pick| pick.1 > 0)
}

/// A run of neighbouring rungs, less one.
pub(super) struct Slide {
    pub rungs: Range<u128>,
    /// Past the end of `rungs` if all of them are taken.
    pub hole: u128,
}

impl Slide {
    /// Slides `size` rungs up the ladder for as long as their sum is at most `high`.
    pub fn new(Instance { rows, ladder, .. }: &Instance, size: u128, high: i128) -> Self {
        let last = ladder.len() - size;
        let start = first_true(last, |start| ladder.sum(rows, start + 1..start + 1 + size) > high);
        if start == last {
            return Self { rungs: start..start + size, hole: start + size };
        }
        let end = start + size + 1;
        let without = |hole: u128| ladder.sum(rows, start..hole) + ladder.sum(rows, hole + 1..end);
        Self {
            rungs: start..end,
            hole: start + first_true(size, |step| without(start + step) <= high),
        }
    }

    /// The copies taken of the row that holds `own`.
    pub fn taken(&self, own: Range<u128>) -> u128 {
        let overlap = own.end.min(self.rungs.end).saturating_sub(own.start.max(self.rungs.start));
        overlap - u128::from(own.contains(&self.hole) && self.rungs.contains(&self.hole))
    }
}
