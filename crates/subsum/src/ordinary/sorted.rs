//! The items in ascending order, and the searches that take several goals: lowest and fewest.

use super::instance::Instance;
use super::problem::{Goal, size_of_picks, sum_of};
use super::solver::Solver;
use super::tuning::{SINGLE_SIZES, SMALL_SIZES_EFFORT};
use super::unbounded;
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::halves::{Picks, Row};
use crate::subset::Found;
use crate::{Engine, Items};

pub(super) struct Sorted {
    pub rows: Buffer<Row>,
    indices: Buffer<usize>,
    /// If so, the copies of the rows are not read.
    pub is_unbounded: bool,
}

impl Sorted {
    /// Sorts the items at `indices`.
    pub fn new(
        items: &Items,
        indices: impl Iterator<Item = usize>,
        is_unbounded: bool,
        budget: &Budget,
    ) -> Result<Self> {
        let values = items.mantissas();
        let mut indices = Buffer::collect(budget, indices)?;
        indices.within_capacity().retain(|&index| items.count(index) > 0);
        // Sorting words is three times as fast as sorting wide values with their indices.
        let index_bits = usize::BITS - items.len().leading_zeros();
        let limit = (1i128 << 63) >> index_bits;
        if indices.len() > 32
            && indices.iter().all(|&index| (-limit..limit).contains(&values[index]))
        {
            let mut words = Buffer::collect(
                budget,
                indices.iter().map(|&index| (values[index] << index_bits) as i64 | index as i64),
            )?;
            sort_by_key(&mut words, budget, |&word| word)?;
            indices
                .iter_mut()
                .zip(words.iter())
                .for_each(|(index, word)| *index = (word & ((1 << index_bits) - 1)) as usize);
        } else {
            sort_by_key(&mut indices, budget, |&index| (values[index], index))?;
        }
        let row = |&index: &usize| Row { value: values[index], copies: items.count(index).into() };
        Ok(Self { rows: Buffer::collect(budget, indices.iter().map(row))?, indices, is_unbounded })
    }

    /// Turns places of rows into indices of items.
    pub fn lift(&self, mut picks: Picks) -> Picks {
        picks.iter_mut().for_each(|pick| pick.0 = self.indices[pick.0]);
        picks
    }

    pub fn solve(&self, goal: Goal, solver: Solver) -> Result<Option<Found>> {
        self.solve_rows(&self.rows, goal, solver)
    }

    fn solve_rows(&self, rows: &[Row], goal: Goal, solver: Solver) -> Result<Option<Found>> {
        if self.is_unbounded {
            unbounded::solve(rows, goal, solver)
        } else {
            solver.solve(rows, goal)
        }
    }

    /// The match of the least sum: the highest, with every sign turned.
    pub fn lowest(&self, goal: Goal, solver: Solver) -> Result<Option<Found>> {
        let rows = &self.rows;
        let negatives = rows.iter().take_while(|row| row.value < 0);
        let least_sum = negatives.fold(0, |sum: i128, row| {
            sum.saturating_add(row.value.saturating_mul(row.copies as i128))
        });
        if least_sum == i128::MIN || (self.is_unbounded && goal.low == i128::MIN) {
            return self.lowest_by_halving(Goal { highest: false, ..goal }, solver);
        }
        let turned = Buffer::collect(
            solver.budget,
            rows.iter().rev().map(|row| Row { value: -row.value, ..*row }),
        )?;
        let goal = Goal {
            highest: true,
            ..goal.with_sums(goal.high.saturating_neg(), goal.low.saturating_neg())
        };
        let lift = |picks: Picks| {
            picks.into_iter().map(|(row, copies)| (rows.len() - 1 - row, copies)).collect()
        };
        solver.within(lift, |solver| self.solve_rows(&turned, goal, solver))
    }

    /// For sums down to -2^127, whose sign cannot be turned.
    fn lowest_by_halving(&self, mut goal: Goal, solver: Solver) -> Result<Option<Found>> {
        let mut best = None;
        while goal.low <= goal.high {
            let middle = goal.low.saturating_add_unsigned(goal.high.abs_diff(goal.low) / 2);
            match self.solve(goal.with_sums(goal.low, middle), solver)? {
                Some(found) if sum_of(&self.rows, &found.picks) == goal.low => {
                    return Ok(Some(found));
                }
                Some(found) => {
                    goal.high = sum_of(&self.rows, &found.picks) - 1;
                    (solver.on_offer)(found.clone());
                    best = Some(found);
                }
                None if middle == goal.high => break,
                None => goal.low = middle + 1,
            }
        }
        Ok(best)
    }

    /// The sizes that could meet the goal; `None` if none can.
    pub fn sizes(&self, goal: Goal, budget: &Budget) -> Result<Option<(u128, u128)>> {
        if self.is_unbounded {
            return Ok(Some((unbounded::least_size(&self.rows, goal), goal.most))
                .filter(|(least, most)| least <= most));
        }
        let Some((instance, _)) = Instance::new(&self.rows, goal, budget)? else { return Ok(None) };
        // The reductions drop spare zeros, which still make for larger matches.
        let has_zeros = self.rows.binary_search_by_key(&0, |row| row.value).is_ok();
        Ok(Some((instance.goal.least, if has_zeros { goal.most } else { instance.goal.most })))
    }

    /// The match of the least size. `best` is a match, if one is known.
    pub fn fewest(
        &self,
        goal: Goal,
        mut best: Option<Found>,
        solver: Solver,
    ) -> Result<Option<Found>> {
        let Some((mut least, most)) = self.sizes(goal, solver.budget)? else { return Ok(None) };
        let mut spent = 0.0;
        while solver.engine == Engine::Auto && !self.is_unbounded && least <= most {
            let one_size = goal.with_sizes(least, least);
            spent += one_size.space(&self.rows).cost();
            if spent > SMALL_SIZES_EFFORT {
                break;
            } else if let Some(found) = self.solve(one_size, solver)? {
                return Ok(Some(found));
            }
            least += 1;
        }
        if best.is_none() && least <= most {
            best = self.solve(goal, solver)?;
        }
        let Some(mut best) = best else { return Ok(None) };
        (solver.on_offer)(best.clone());
        let mut failures = 0;
        while let gap @ 1.. = size_of_picks(&best.picks) - least {
            let stride =
                gap.div_ceil(2).min(1 << u32::saturating_sub(failures, SINGLE_SIZES).min(127));
            match self.solve(goal.with_sizes(least, least + stride - 1), solver)? {
                Some(found) => {
                    (solver.on_offer)(found.clone());
                    best = found;
                }
                None => (least, failures) = (least + stride, failures + 1),
            }
        }
        Ok(Some(best))
    }
}
