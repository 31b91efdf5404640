//! A problem after the reductions that every engine gains from.
//!
//! Copies that no match could use are dropped, equal values share a row, the common divisor is
//! taken out, and the goal is narrowed to what the smallest and the largest copies allow.

use num_integer::Integer;

use super::ladder::Ladder;
use super::problem::{Goal, size_of_picks, times};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::{Picks, Row, Space};

pub(super) struct Instance {
    /// Strictly ascending.
    pub rows: Buffer<Row>,
    pub ladder: Ladder,
    pub goal: Goal,
    /// Whether some subset may have a wanted sum but not a wanted size.
    pub sizes_bind: bool,
    /// The sizes that were asked for, before narrowing.
    asked: (u128, u128),
}

/// For each row of an [`Instance`], the first of the rows that it stands for.
pub(super) struct Origins(Buffer<usize>);

impl Instance {
    /// `None` if the reductions alone show that there is no match.
    pub fn new(given: &[Row], goal: Goal, budget: &Budget) -> Result<Option<(Self, Origins)>> {
        let end = |sign: i128| {
            let rows = given.iter().filter(|row| row.value.signum() == sign);
            rows.map(|row| times(row.value, row.copies)).sum::<i128>()
        };
        let (least_sum, greatest_sum) = (end(-1), end(1));
        let (low, high) = (goal.low.max(least_sum), goal.high.min(greatest_sum));
        if low > high || goal.least > goal.most {
            return Ok(None);
        }
        let mut rows = Buffer::with_capacity(budget, given.len() as u64)?;
        let mut firsts = Buffer::with_capacity(budget, given.len() as u64)?;
        let (mut first, mut divisor, mut meter) = (0, 0, budget.meter());
        for equals in given.chunk_by(|a, b| a.value == b.value) {
            meter.spend(8 + equals.len() as u64)?;
            let (value, size) = (equals[0].value, equals[0].value.unsigned_abs());
            let copies =
                equals.iter().fold(0, |copies: u128, row| copies.saturating_add(row.copies));
            let room =
                if value < 0 { greatest_sum.abs_diff(low) } else { high.abs_diff(least_sum) };
            let copies = match copies.min(goal.most) {
                copies if value == 0 => copies.min(goal.least),
                copies if size * copies > room => room / size,
                copies => copies,
            };
            if copies > 0 {
                divisor = common_divisor(divisor, size);
                rows.push(Row { value, copies })?;
                firsts.push(first)?;
            }
            first += equals.len();
        }
        let mut goal = goal.with_sums(low, high);
        if let Ok(divisor @ 2..) = i128::try_from(divisor) {
            for row in rows.iter_mut() {
                meter.spend(4)?;
                row.value /= divisor;
            }
            goal = goal
                .with_sums(Integer::div_ceil(&low, &divisor), Integer::div_floor(&high, &divisor));
        }
        let ladder = Ladder::new(&rows, budget)?;
        let mut instance =
            Self { rows, ladder, goal, sizes_bind: true, asked: (goal.least, goal.most) };
        Ok(instance.narrow(goal).then_some((instance, Origins(firsts))))
    }

    /// Adopts a goal within the present one. Returns whether a match is still conceivable.
    pub fn narrow(&mut self, goal: Goal) -> bool {
        let prospect =
            |goal: &Goal| self.ladder.prospect(&self.rows, 0..self.ladder.len(), 0, goal);
        let Some(sized) = prospect(&goal).filter(|_| goal.low <= goal.high) else { return false };
        self.goal = goal
            .with_sums(goal.low.max(sized.bottom.0), goal.high.min(sized.top.0))
            .with_sizes(sized.least, sized.most);
        self.sizes_bind = prospect(&self.goal.with_sizes(0, u128::MAX))
            .is_none_or(|free| free.least < self.asked.0 || free.most > self.asked.1);
        true
    }

    /// The goal without the bounds on its size that follow from its sums anyway.
    pub fn plain_goal(&self) -> Goal {
        if self.sizes_bind {
            self.goal.with_sizes(self.asked.0, self.asked.1)
        } else {
            self.relaxed_goal()
        }
    }

    pub fn relaxed_goal(&self) -> Goal {
        self.goal.with_sizes(0, u128::MAX)
    }

    /// Whether the sizes bind only in that they rule out the empty subset.
    pub fn only_bars_empty(&self) -> bool {
        self.sizes_bind && self.asked.0 == 1 && self.asked.1 >= self.ladder.len()
    }

    /// The question for `halves`, which uses implied sizes only where they save work.
    pub fn space(&self) -> Space<'_> {
        let (plain, sized) = (self.plain_goal().space(&self.rows), self.goal.space(&self.rows));
        if sized.cost() < plain.cost() { sized } else { plain }
    }

    pub fn subsets(&self) -> f64 {
        self.rows.iter().take(1100).map(|row| row.copies as f64 + 1.0).product()
    }
}

impl Origins {
    /// Shares out the copies that a match takes among the rows that the instance was made from.
    pub fn lift(&self, given: &[Row], mut picks: Picks) -> Picks {
        if picks.iter().all(|&(row, _)| {
            given.get(self.0[row] + 1).is_none_or(|next| next.value != given[self.0[row]].value)
        }) {
            picks.iter_mut().for_each(|pick| pick.0 = self.0[pick.0]);
            return picks;
        }
        let shares = merged(picks).into_iter().flat_map(|(row, mut wanted)| {
            (self.0[row]..).map_while(move |origin| {
                let copies = (wanted > 0).then(|| wanted.min(given[origin].copies))?;
                wanted -= copies;
                Some((origin, copies))
            })
        });
        shares.collect()
    }
}

/// The same picks with each row once, ascending, and none of no copies.
pub(super) fn merged(mut picks: Picks) -> Picks {
    picks.sort_unstable_by_key(|pick| pick.0);
    let rows = picks.chunk_by(|a, b| a.0 == b.0).map(|row| (row[0].0, size_of_picks(row)));
    rows.filter(|pick| pick.1 > 0).collect()
}

/// The greatest common divisor, at once where `divisor` is 1 or divides `size`, as it mostly does.
#[inline]
pub(super) fn common_divisor(divisor: u128, size: u128) -> u128 {
    match divisor {
        0 => size,
        1 => 1,
        _ if divisor.is_power_of_two() => 1 << (divisor | size).trailing_zeros(),
        _ => divisor.gcd(&(size % divisor)),
    }
}
