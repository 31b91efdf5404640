//! What is done with the matches: take one, take the best, count them or list them.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_bigint::BigUint;

use super::cell::{self, Cell, Stock};
use super::join::Join;
use super::meeting::{Half, Meeting};
use super::space::{Layout, Picks, Space};
use super::tuning::{CROWDED, JOIN_NS, LARGEST_SIZE, SMALL_SIDE};
use crate::Engine;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;

/// How to look for one match.
#[derive(Clone, Copy)]
pub(crate) struct Wish<'a> {
    /// Whether the greatest sum is wanted, rather than any.
    pub highest: bool,
    /// The estimated nanoseconds after which to give up. Small sizes come first if this is too few.
    pub effort: f64,
    pub shard: Option<(u64, u64)>,
    /// Is shown each match that improves on the last.
    pub offer: &'a (dyn Fn(&Picks) + Sync),
}

impl Wish<'_> {
    pub const ANY: Self =
        Self { highest: false, effort: f64::INFINITY, shard: None, offer: &|_| () };
}

/// The best match seen, and whether the search went far enough to settle the question.
pub(crate) struct Outcome {
    pub picks: Option<Picks>,
    pub is_settled: bool,
}

impl Outcome {
    pub const UNSETTLED: Self = Self { picks: None, is_settled: false };
}

/// The cells of a search, depth first, small sizes first.
struct Cells<'a> {
    stock: &'a Stock,
    sizes: std::ops::RangeInclusive<u64>,
    stack: Vec<Cell>,
    /// Estimated nanoseconds that are left, in all and for cutting cells.
    effort: f64,
    planning: f64,
}

impl<'a> Cells<'a> {
    fn new(space: &Space, stock: &'a Stock, effort: f64) -> Self {
        let units = stock.units(0, stock.parts.len());
        let (sizes, stack) = match stock.layout {
            Layout::BySize => (
                space.least.min(u64::MAX.into()) as u64..=space.most.min(units.into()) as u64,
                vec![],
            ),
            _ => (std::ops::RangeInclusive::new(1, 0), vec![stock.root(None)]),
        };
        Self { stock, sizes, stack, effort, planning: f64::INFINITY }
    }

    /// `None` at the end, and once the effort is negative.
    fn next(&mut self, space: &Space, budget: &Budget) -> Result<Option<Cell>> {
        while self.effort >= 0.0 {
            budget.poll()?;
            let Some(cell) = self.stack.pop() else {
                match self.sizes.next() {
                    Some(size) if u128::from(size) > LARGEST_SIZE => self.effort = -1.0,
                    Some(size) => self.stack.push(self.stock.root(Some(size))),
                    None => break,
                }
                continue;
            };
            self.planning -= JOIN_NS;
            self.effort -= if self.planning < 0.0 { f64::INFINITY } else { JOIN_NS / 2.0 };
            if !cell::may_match(&cell, space) {
                continue;
            }
            match self.stock.refine(&cell, space) {
                Some(mut cells) => {
                    self.effort -= JOIN_NS / 8.0 * cells.len() as f64;
                    // The cell that has the target nearest to its middle is likeliest to match.
                    let distance = |cell: &Cell| {
                        let (min, max) = cell::bounds(cell);
                        min.midpoint(max).abs_diff(space.high)
                    };
                    cells.sort_by_key(|cell| std::cmp::Reverse(distance(cell)));
                    self.stack.append(&mut cells);
                }
                None => {
                    self.effort -= cell::cell_cost(&cell);
                    return Ok(Some(cell).filter(|_| self.effort >= 0.0));
                }
            }
        }
        Ok(None)
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Space<'_> {
    fn stock(&self, whole: Layout, effort: f64, budget: &Budget) -> Result<Stock> {
        let (layout, cost) = self.cheaper(whole);
        if cost.is_infinite() && effort.is_infinite() {
            return Err(
                Engine::Halves.cannot("search this many items without a small limit on the size")
            );
        }
        budget.running(Engine::Halves);
        Stock::new(self, if cost > effort { Layout::BySize } else { layout }, budget)
    }

    /// Whether the bounds leave so few cells that [`find`](Self::find) ends within a finite `effort`,
    /// which [`cost`](Self::cost) cannot tell. It takes about `planning` nanoseconds at most.
    pub fn prunes_to(&self, effort: f64, planning: f64, budget: &Budget) -> Result<bool> {
        let stock = self.stock(Layout::Bundled, effort, budget)?;
        let mut cells = Cells { planning, ..Cells::new(self, &stock, effort) };
        while cells.next(self, budget)?.is_some() {}
        Ok(cells.effort >= 0.0)
    }

    /// Looks for one match. Which one does not depend on the number of threads.
    pub fn find(&self, wish: Wish, budget: &Budget) -> Result<Outcome> {
        let stock = self.stock(Layout::Bundled, wish.effort, budget)?;
        let mut cells = Cells::new(self, &stock, wish.effort);
        let (mut space, mut picks, mut shard) = (*self, None, wish.shard);
        while let Some(cell) = cells.next(&space, budget)? {
            // The top of a wide window usually holds a match, and there the filters still work.
            let top = if wish.highest { space.uncrowded_top(&cell) } else { None };
            let (mut best, mut takes_first) = (None, false);
            for window in top.iter().chain([&space]) {
                if best.is_none() {
                    let join = Join::new(window, &stock, &cell, true, shard, budget)?;
                    takes_first = !wish.highest || (window.low == space.low && join.is_crowded());
                    best = window.best_of(&join, takes_first, wish, budget)?;
                }
            }
            // Small cells have one task, so the shards take turns at being first.
            shard = shard.map(|(index, shards)| ((index + 1) % shards, shards));
            let Some((sum, found)) = best else { continue };
            if !wish.highest || sum == space.high {
                return Ok(Outcome { picks: Some(found), is_settled: true });
            }
            (space.low, picks) = (sum + 1, Some(found));
            if takes_first {
                cells.stack.push(cell);
            }
        }
        Ok(Outcome { picks, is_settled: cells.effort >= 0.0 })
    }

    /// The highest sums of the window, if all of it would let most of a cell through the filters.
    fn uncrowded_top(&self, cell: &Cell) -> Option<Self> {
        let (side, high) = (cell::size(cell).sqrt(), self.high.min(cell::bounds(cell).1));
        let low = high.saturating_sub((cell::deviation(cell) / (2.0 * CROWDED * side)) as i128);
        (side > SMALL_SIDE && low > self.low).then_some(Self { low, ..*self })
    }

    /// The best match of a join, or of the first meeting that has any.
    fn best_of(
        &self,
        join: &Join,
        takes_first: bool,
        wish: Wish,
        budget: &Budget,
    ) -> Result<Option<(i128, Picks)>> {
        let best: Mutex<Option<(u64, i128, Picks)>> = Mutex::new(None);
        let offered = Mutex::new(None);
        join.run(&|task, meeting| {
            let mut top: Option<(i128, Half, usize)> = None;
            let mut meter = budget.meter();
            meeting.matches(budget, |left, rights| {
                for right in rights.rev() {
                    if self.is_faithful()
                        || (meter
                            .spend(500)
                            .map(|()| self.confirms(&meeting.picks(left, right)))?)
                    {
                        let sum = left.sum + meeting.rights[right].sum;
                        if top.is_none_or(|top| sum > top.0) {
                            top = Some((sum, *left, right));
                        }
                        return Ok(!wish.highest || sum == meeting.rule.high);
                    }
                }
                Ok(false)
            })?;
            let Some((sum, left, right)) = top else { return Ok(false) };
            let (mut best, picks) = (lock(&best), meeting.picks(&left, right));
            if wish.highest && *lock(&offered) < Some(sum) {
                *lock(&offered) = Some(sum);
                (wish.offer)(&picks);
            }
            let improves = |&(best_task, best_sum, _): &(u64, i128, Picks)| match takes_first
                || sum == best_sum
            {
                true => task < best_task,
                false => sum > best_sum,
            };
            if best.as_ref().is_none_or(improves) {
                *best = Some((task, sum, picks));
            }
            Ok(takes_first || sum == meeting.rule.high)
        })?;
        Ok(lock(&best).take().map(|(_, sum, picks)| (sum, picks)))
    }

    /// Shows `visit` meetings that hold every match once, each with a number that orders them,
    /// until it returns true.
    fn each_meeting(
        &self,
        budget: &Budget,
        visit: impl Fn((u64, u64), &Meeting) -> Result<bool> + Sync,
    ) -> Result<()> {
        let stock = self.stock(Layout::Whole, f64::INFINITY, budget)?;
        let (mut cells, mut number) = (Cells::new(self, &stock, f64::INFINITY), 0);
        let stopped = Mutex::new(false);
        while !*lock(&stopped)
            && let Some(cell) = cells.next(self, budget)?
        {
            Join::new(self, &stock, &cell, false, None, budget)?.run(&|task, meeting| {
                let stops = visit((number, task), meeting)?;
                *lock(&stopped) |= stops;
                Ok(stops)
            })?;
            number += 1;
        }
        Ok(())
    }

    /// The number of matches. The copies of a row are told apart if `tells_copies_apart`.
    pub(super) fn count(&self, tells_copies_apart: bool, budget: &Budget) -> Result<BigUint> {
        let is_weighted = tells_copies_apart && self.rows.iter().any(|row| row.copies > 1);
        let total = Mutex::new(BigUint::ZERO);
        self.each_meeting(budget, |_, meeting| {
            let count = if is_weighted || !self.is_faithful() {
                self.weighed_count(meeting, is_weighted, budget)?
            } else {
                let mut count = 0u128;
                meeting.matches(budget, |_, rights| {
                    count += rights.len() as u128;
                    Ok(false)
                })?;
                count.into()
            };
            *lock(&total) += count;
            Ok(false)
        })?;
        Ok(std::mem::take(&mut lock(&total)))
    }

    fn weighed_count(
        &self,
        meeting: &Meeting,
        is_weighted: bool,
        budget: &Budget,
    ) -> Result<BigUint> {
        let (mut binomials, mut picks) = (HashMap::new(), Vec::new());
        let mut meter = budget.meter();
        let mut weigh = |side: usize, half: &Half| -> Result<BigUint> {
            picks.clear();
            meeting.spell(side, half, &mut picks);
            let mut weight = BigUint::from(1u8);
            for &(row, taken) in
                picks.iter().filter(|pick| is_weighted && self.rows[pick.0].copies > 1)
            {
                let copies = self.rows[row].copies;
                let binomial =
                    || (0..taken).fold(BigUint::from(1u8), |c, i| c * (copies - i) / (i + 1));
                weight *= &*binomials.entry((copies, taken)).or_insert_with(binomial);
            }
            meter.spend(100 + weight.bits())?;
            Ok(weight)
        };
        let mut before = Buffer::filled(budget, 1, BigUint::ZERO)?;
        let (mut digits, mut bytes) = (budget.empty_reservation(), 0);
        for right in meeting.rights {
            let running = weigh(1, right)? + &before[before.len() - 1];
            bytes += running.bits() / 8 + 32;
            digits.resize(bytes)?;
            before.push(running)?;
        }
        let mut count = BigUint::ZERO;
        meeting.matches(budget, |left, rights| {
            let between = |start: usize, end: usize| &before[end] - &before[start];
            let mut partners = BigUint::ZERO;
            if self.is_faithful() {
                partners = between(rights.start, rights.end);
            } else {
                for right in rights {
                    budget.poll()?;
                    if self.confirms(&meeting.picks(left, right)) {
                        partners += between(right, right + 1);
                    }
                }
            }
            count += weigh(0, left)? * partners;
            Ok(false)
        })?;
        Ok(count)
    }

    /// Every ordinary match once, or `None` if they hold more than `most_picks` picks together.
    pub fn list(&self, most_picks: usize, budget: &Budget) -> Result<Option<Vec<Picks>>> {
        let found = Mutex::new((0, Vec::new()));
        self.each_meeting(budget, |number, meeting| {
            let mut found = lock(&found);
            meeting.matches(budget, |left, rights| {
                for picks in rights.map(|right| meeting.picks(left, right)) {
                    found.0 += picks.capacity();
                    found.1.push((number, picks));
                    if found.0 > most_picks {
                        return Ok(true);
                    }
                }
                Ok(false)
            })
        })?;
        let (picks, mut matches) = std::mem::take(&mut *lock(&found));
        matches.sort_by_key(|&(number, _)| number);
        Ok((picks <= most_picks).then(|| matches.into_iter().map(|(_, picks)| picks).collect()))
    }
}
