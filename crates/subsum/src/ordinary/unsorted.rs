//! A first attempt on many items, in two passes and without sorting them.
//!
//! A pool of small items and a few others is set aside. The rest are taken as they come while they
//! fit, and the pool makes up the difference. This is the `core` engine at its cheapest.

use super::greedy::take_towards;
use super::instance::{common_divisor, merged};
use super::problem::{Goal, times};
use super::residues::Residues;
use super::solver::Solver;
use super::sorted::Sorted;
use super::tuning::{EFFORT_PER_ROW, FIRST_EFFORT, MOST_EXCEPTIONS, POOL, SAMPLE};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::{Outcome, Row};
use crate::{Engine, Items};

/// Items between two looks at the limits.
const CHUNK: usize = 1 << 20;

pub(super) struct Unsorted<'a> {
    items: &'a Items,
    extremes: (i128, i128),
    residues: Residues,
    /// Ascending indices, and the same items by value.
    pool: Vec<usize>,
    sorted_pool: Sorted,
}

impl<'a> Unsorted<'a> {
    pub fn new(items: &'a Items, extremes: (i128, i128), budget: &Budget) -> Result<Self> {
        let values = items.mantissas();
        let sampled = (0..values.len()).step_by(values.len().div_ceil(SAMPLE));
        let key = |index: usize| u64::try_from(values[index].unsigned_abs()).unwrap_or(u64::MAX);
        let mut sample: Vec<(u64, usize)> =
            sampled.map(|index| (key(index), index)).filter(|item| item.0 > 0).collect();
        let mut pool: Vec<usize> =
            sample.iter().step_by(sample.len().div_ceil(POOL).max(1)).map(|item| item.1).collect();
        if sample.len() > POOL {
            sample.select_nth_unstable(POOL);
        }
        pool.extend(sample.iter().take(POOL).map(|item| item.1));
        pool.sort_unstable();
        // Of two halves of the pool, one is likely to be free of the few items that break a divisor.
        let divisor_of = |half: &[usize]| {
            half.iter()
                .fold(0, |divisor, &index| common_divisor(divisor, values[index].unsigned_abs()))
        };
        let divisor = pool.chunks(pool.len() / 2 + 1).map(divisor_of).max().unwrap_or(0);
        let mut residues = Residues::new(1);
        if let Ok(modulus @ 2..) = i128::try_from(divisor) {
            let exceptions = exceptions(values, divisor, budget)?;
            if exceptions.len() <= MOST_EXCEPTIONS {
                residues = Residues::new(modulus);
                exceptions.iter().for_each(|&index| residues.add(row(items, index)));
            }
            pool.extend(exceptions);
            pool.sort_unstable();
        }
        pool.dedup();
        let sorted_pool = Sorted::new(items, pool.iter().copied(), false, budget)?;
        Ok(Self { items, extremes, residues, pool, sorted_pool })
    }

    /// Tries for a sum in the goal: its highest conceivable one if it says so, or its `lowest`.
    pub fn attempt(&self, goal: Goal, lowest: bool, budget: &Budget) -> Result<Outcome> {
        let goal = goal.with_sums(goal.low.max(self.extremes.0), goal.high.min(self.extremes.1));
        let Goal { mut low, mut high, .. } = self.residues.narrow(goal, 0);
        if low > high {
            return Ok(Outcome { picks: None, is_settled: true });
        }
        (low, high) = if lowest {
            (low, low)
        } else if goal.highest {
            (high, high)
        } else {
            (low, high)
        };
        // The sums of nearly equal items come in clusters, and a pool cannot bridge the gaps.
        let rows = &self.sorted_pool.rows;
        let has_gaps = |(a, b): (&Row, &Row)| {
            a.value.abs_diff(b.value) < a.value.unsigned_abs() / POOL as u128
        };
        if rows.first().zip(rows.last()).is_none_or(has_gaps) {
            return Ok(Outcome::UNSETTLED);
        }
        let pool_total: i128 = rows.iter().map(|row| times(row.value, row.copies)).sum();
        let aim = low.midpoint(high).saturating_sub(pool_total / 2);
        // Pages that are never written cost nothing, so there is room for every item.
        let mut picks = Buffer::with_capacity(budget, self.items.len() as u64)?;
        let (mut missing, mut places, mut start) = (aim, Vec::new(), 0);
        for &end in self.pool.iter().chain([&self.items.len()]) {
            for chunk in (start..end).step_by(CHUNK) {
                self.take_while_fitting(
                    chunk..end.min(chunk + CHUNK),
                    &mut missing,
                    picks.within_capacity(),
                );
                budget.poll()?;
            }
            if end < self.items.len() {
                places.push(picks.len());
                picks.push((end, 0))?;
            }
            start = end + 1;
        }
        let least = if missing == aim { goal.least } else { 0 };
        let rest =
            Goal { low, high, least, most: u128::MAX, highest: false }.after(aim - missing, 0);
        let effort = 4.0 * FIRST_EFFORT + 2.0 * EFFORT_PER_ROW * self.items.len() as f64;
        let solver = Solver { engine: Engine::Auto, effort, ..Solver::new(budget) };
        let Some(found) = self.sorted_pool.solve(rest, solver)? else {
            return Ok(Outcome::UNSETTLED);
        };
        for (index, copies) in merged(self.sorted_pool.lift(found.picks)) {
            picks[places[self.pool.partition_point(|&other| other < index)]].1 = copies;
        }
        budget.running(Engine::Core);
        Ok(Outcome { picks: Some(std::mem::take(picks.within_capacity())), is_settled: true })
    }

    fn take_while_fitting(
        &self,
        indices: std::ops::Range<usize>,
        missing: &mut i128,
        picks: &mut Vec<(usize, u128)>,
    ) {
        let mut left = *missing;
        for index in indices {
            if left == 0 {
                break;
            }
            match take_towards(&mut left, row(self.items, index)) {
                0 => {}
                copies => picks.push((index, copies)),
            }
        }
        *missing = left;
    }
}

#[inline]
fn row(items: &Items, index: usize) -> Row {
    Row { value: items.mantissas()[index], copies: items.count(index).into() }
}

/// The items that `divisor` does not divide, up to one more than are of use.
fn exceptions(values: &[i128], divisor: u128, budget: &Budget) -> Result<Vec<usize>> {
    let mut exceptions = Vec::new();
    for (start, chunk) in (0..).step_by(CHUNK).zip(values.chunks(CHUNK)) {
        let breaks = |value: &i128| match divisor.is_power_of_two() {
            true => value.unsigned_abs() & (divisor - 1) != 0,
            false => !value.unsigned_abs().is_multiple_of(divisor),
        };
        let indices =
            (start..).zip(chunk).filter(|(_, value)| breaks(value)).map(|(index, _)| index);
        exceptions.extend(indices.take(MOST_EXCEPTIONS + 1 - exceptions.len()));
        budget.poll()?;
    }
    Ok(exceptions)
}
