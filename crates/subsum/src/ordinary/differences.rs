//! Karmarkar and Karp's differencing, as a way to make a core of very small values.
//!
//! Deciding that exactly one of two rows is taken leaves one choice, worth their difference. Doing
//! so with the two largest, again and again, shrinks values much faster than it uses up rows.

use std::collections::BinaryHeap;

use super::problem::{Excerpt, Goal};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::{Picks, Row};

/// The choices that remain of an excerpt, as a problem of their own.
pub(super) struct Differences {
    pub rows: Buffer<Row>,
    pub goal: Goal,
    /// The row of the excerpt that stands for each of `rows`.
    leaders: Vec<usize>,
    /// In the order they were made: a row, and the row whose opposite it does.
    opposites: Buffer<(usize, usize)>,
    /// The rows that were settled as adding their size.
    raised: Buffer<usize>,
}

impl Differences {
    /// Leaves `width` choices, and then the rows that are `kept`. Each row counts as one copy.
    pub fn new(
        excerpt: &Excerpt,
        width: usize,
        kept: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Self> {
        let _heap_memory = budget.reserve(64 * excerpt.rows.len() as u64)?;
        let sizes = excerpt.rows.iter().map(|row| row.value.unsigned_abs()).zip(0..);
        let (mut choices, open): (Vec<_>, Vec<_>) = sizes.partition(|&(_, row)| kept(row));
        let (mut open, mut meter) = (BinaryHeap::from(open), budget.meter());
        let (mut opposites, mut raised) = (Buffer::new(budget), Buffer::new(budget));
        // The sum if no choice adds its size, and the sum if all do.
        let mut floor: i128 = excerpt.rows.iter().map(|row| row.value.min(0)).sum();
        let mut ceiling: i128 = excerpt.rows.iter().map(|row| row.value.max(0)).sum();
        let aim = excerpt.goal.aim();
        while open.len() > width
            && let Some((size, row)) = open.pop()
        {
            meter.spend(32)?;
            let middle = floor.midpoint(ceiling);
            // The distance from the middle to the aim takes part as if it were a row.
            match open.peek().copied().filter(|&(second, _)| second / 2 > aim.abs_diff(middle)) {
                Some((second, follower)) => {
                    open.pop();
                    open.push((size - second, row));
                    opposites.push((follower, row))?;
                    (floor, ceiling) = (
                        floor.wrapping_add_unsigned(second),
                        ceiling.wrapping_sub_unsigned(second),
                    );
                }
                None if aim > middle => {
                    raised.push(row)?;
                    floor = floor.wrapping_add_unsigned(size);
                }
                None => ceiling = ceiling.wrapping_sub_unsigned(size),
            }
        }
        choices.extend(open);
        choices.sort_unstable();
        Ok(Self {
            rows: Buffer::collect(
                budget,
                choices.iter().map(|&(size, _)| Row { value: size as i128, copies: 1 }),
            )?,
            goal: excerpt.goal.with_sizes(0, u128::MAX).after(floor, 0),
            leaders: choices.into_iter().map(|(_, row)| row).collect(),
            opposites,
            raised,
        })
    }

    /// Turns a match of the differences into one of the excerpt.
    pub fn lift(&self, excerpt: &Excerpt, picks: Picks) -> Picks {
        let mut adds = vec![false; excerpt.rows.len()];
        let chosen = picks.iter().filter(|pick| pick.1 > 0).map(|pick| &self.leaders[pick.0]);
        chosen.chain(self.raised.iter()).for_each(|&row| adds[row] = true);
        self.opposites.iter().rev().for_each(|&(follower, leader)| adds[follower] = !adds[leader]);
        // A negative row adds its size by being left out.
        let taken = (0..adds.len()).filter(|&row| adds[row] != (excerpt.rows[row].value < 0));
        taken.map(|row| (row, 1)).collect()
    }
}
