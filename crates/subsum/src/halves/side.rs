//! One side of a join: its sums, held as short lists times long lists that are sorted by phase.

use std::ops::Range;

use super::cell::{self, Block, Stock};
use super::space::{Picks, Space};
use super::tuning::{LONG_LIST, SHORT_LIST};
use crate::budget::{Budget, Meter};
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;

const NO_STEP: u32 = u32::MAX;

/// A choice from some blocks.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub sum: i128,
    pub size: u128,
    phase: u128,
    last_step: u32,
}

/// Copies of a part, added to the choice that `earlier` ends.
#[derive(Clone, Copy)]
struct Step {
    earlier: u32,
    copies: i32,
    part: usize,
}

/// What the lists of a side have in common.
#[derive(Clone, Copy)]
pub(super) struct Recipe<'a> {
    pub space: &'a Space<'a>,
    pub stock: &'a Stock,
    /// Turns the phase of a part into its place on the circle.
    pub multiplier: u128,
    /// Sizes from this on need not be told apart.
    pub size_cap: u128,
    /// Whether one choice may stand for all of the same sum and size.
    pub merges_equals: bool,
    /// Whether the lists may follow the memory at hand, on which shards need not agree.
    pub may_shrink: bool,
    /// The least and the greatest sum of the whole cell.
    pub bounds: (i128, i128),
}

pub(super) struct Side<'a> {
    recipe: Recipe<'a>,
    pub entries: Buffer<Entry>,
    /// Each entry's place on a circle of 2^64 points.
    pub keys: Buffer<u64>,
    /// Every entry of a short list, with the long list that it is added to.
    pub pairings: Buffer<(u32, Range<u32>)>,
    steps: Buffer<Step>,
    meter: Meter,
}

impl<'a> Side<'a> {
    pub fn new(recipe: Recipe<'a>, blocks: &[Block], budget: &Budget) -> Result<Self> {
        let mut side = Self {
            recipe,
            entries: Buffer::new(budget),
            keys: Buffer::new(budget),
            pairings: Buffer::new(budget),
            steps: Buffer::new(budget),
            meter: budget.meter(),
        };
        let sums = cell::size(blocks);
        let mut longest = (sums / SHORT_LIST).max(2.0 * sums.sqrt()).clamp(32.0, LONG_LIST);
        while recipe.may_shrink && longest > 2.0 * sums.sqrt() && !budget.fits(longest as u64 * 512)
        {
            longest /= 2.0;
        }
        let own_bounds = cell::bounds(blocks);
        let other = (recipe.bounds.0 - own_bounds.0, recipe.bounds.1 - own_bounds.1);
        let mut products = vec![blocks.to_vec()];
        while let Some(product) = products.pop() {
            let size = cell::size(&product);
            let shortest = (size / longest).max(size.sqrt().min(SHORT_LIST) / 2.0);
            let [short, long] = cell::deal(&product, |block, [short, _]| {
                let is_needed = short == 1.0 && block.ways <= longest;
                short < shortest
                    && short * block.ways <= size.sqrt()
                    && (is_needed || short * block.ways <= 4.0 * shortest)
            });
            let divisible = cell::largest_by(&long, |block| block.ways)
                .filter(|&place| long[place].take.is_some() && cell::size(&long) > 8.0 * longest);
            if let Some(place) = divisible {
                products.extend(
                    recipe.stock.split(&long, place).map(|cell| [cell, short.clone()].concat()),
                );
                continue;
            }
            let beside = |blocks: &[Block]| {
                let (min, max) = cell::bounds(blocks);
                (other.0 + min, other.1 + max)
            };
            let longs = side.list(&long, beside(&short))?;
            if !longs.is_empty() {
                let shorts = side.list(&short, beside(&long))?;
                side.pairings.reserve(shorts.len())?;
                side.pairings.within_capacity().extend(shorts.map(|short| (short, longs.clone())));
            }
        }
        Ok(side)
    }

    pub fn sums(&self) -> f64 {
        self.pairings.iter().map(|(_, longs)| longs.len() as f64).sum()
    }

    /// Appends the choices from `blocks` that could match beside a sum within `rest`.
    fn list(&mut self, blocks: &[Block], rest: (i128, i128)) -> Result<Range<u32>> {
        let (Recipe { space, stock, .. }, budget) = (self.recipe, self.keys.budget().clone());
        let mut list =
            Buffer::filled(&budget, 1, Entry { sum: 0, size: 0, phase: 0, last_step: NO_STEP })?;
        // Where most copies are taken, it is quicker to take all and choose what to put back.
        let puts_back = |block: &Block| {
            let units = stock.units(block.start, block.end);
            block.take.filter(|&take| block.ways > 1.0 && 2 * take > units).map(|take| units - take)
        };
        for block in blocks.iter().filter(|block| puts_back(block).is_some()) {
            for part in block.start..block.end {
                list[0] = self.step(list[0], part, stock.parts[part].copies as i64)?;
            }
        }
        let (min, max) = cell::bounds(blocks);
        let mut open = (rest.0 + min, rest.1 + max);
        for block in blocks.iter().rev() {
            let mut longer =
                Buffer::with_capacity(&budget, (list.len() as f64 * block.ways) as u64)?;
            let parts = block.start..block.end;
            for &entry in list.iter() {
                match (puts_back(block), block.take) {
                    (Some(back), _) => self.choose(entry, parts.clone(), back, -1, &mut longer)?,
                    (None, Some(take)) => {
                        self.choose(entry, parts.clone(), take, 1, &mut longer)?
                    }
                    (None, None) => {
                        longer.push(entry)?;
                        for copies in 1..=stock.parts[block.start].copies {
                            longer.push(self.step(entry, block.start, copies as i64)?)?;
                        }
                    }
                }
            }
            (list, open) = (longer, (open.0 - block.min, open.1 - block.max));
        }
        if space.finite.is_none() {
            let may_match =
                |entry: &Entry| entry.sum + open.0 <= space.high && entry.sum + open.1 >= space.low;
            list.within_capacity().retain(may_match);
        }
        let key = |entry: &Entry| (entry.phase >> 64) as u64;
        let mut order = Buffer::collect(&budget, list.iter().map(key).zip(0u32..))?;
        sort_by_key(&mut order, &budget, |&(key, place)| {
            (u128::from(key) << 32) | u128::from(place)
        })?;
        let start = self.entries.len();
        self.entries.reserve(order.len())?;
        self.keys.reserve(order.len())?;
        for &(key, place) in order.iter() {
            self.meter.spend(8)?;
            let entry = list[place as usize];
            let repeats = |last: &Entry| (last.sum, last.size) == (entry.sum, entry.size);
            if !(self.recipe.merges_equals && self.entries[start..].last().is_some_and(repeats)) {
                self.entries.push(entry)?;
                self.keys.push(key)?;
            }
        }
        let end = u32::try_from(self.entries.len()).map_err(|_| budget.out_of_memory(u64::MAX))?;
        Ok(start as u32..end)
    }

    /// Every way to add `sign` times `wanted` copies from `parts`. The depth is logarithmic in the
    /// number of ways, since at most half of the copies are wanted.
    fn choose(
        &mut self,
        entry: Entry,
        parts: Range<usize>,
        wanted: u64,
        sign: i64,
        list: &mut Buffer<Entry>,
    ) -> Result<()> {
        if wanted == 0 {
            return list.push(entry);
        }
        let stock = self.recipe.stock;
        for part in parts.clone().take_while(|&part| stock.units(part, parts.end) >= wanted) {
            let fewest = wanted.saturating_sub(stock.units(part + 1, parts.end)).max(1);
            for copies in fewest..=wanted.min(stock.parts[part].copies) {
                let next = self.step(entry, part, sign * copies as i64)?;
                self.choose(next, part + 1..parts.end, wanted - copies, sign, list)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, entry: Entry, part: usize, copies: i64) -> Result<Entry> {
        let Recipe { space, stock, multiplier, size_cap, .. } = self.recipe;
        self.meter.spend(8)?;
        if self.steps.len() == NO_STEP as usize {
            return Err(self.steps.budget().out_of_memory(u64::MAX).into());
        }
        self.steps.push(Step { earlier: entry.last_step, copies: copies as i32, part })?;
        let part = &stock.parts[part];
        let turn = part.phase.wrapping_mul(multiplier).wrapping_mul(copies as u128);
        let size = part.bundle.saturating_mul(copies.unsigned_abs().into());
        Ok(Entry {
            sum: space.add(entry.sum, part.value, copies),
            size: entry.size.saturating_add(size).min(size_cap),
            phase: entry.phase.wrapping_add(turn),
            last_step: self.steps.len() as u32 - 1,
        })
    }

    /// Appends what an entry takes. A row may appear more than once only if it was bundled.
    pub fn spell(&self, entry: u32, picks: &mut Picks) {
        let (start, mut step) = (picks.len(), self.entries[entry as usize].last_step);
        let mut put_back = Vec::new();
        while let Some(&Step { earlier, copies, part }) = self.steps.get(step as usize) {
            let part = &self.recipe.stock.parts[part];
            let list = if copies < 0 { &mut put_back } else { &mut *picks };
            list.push((part.row, part.bundle * u128::from(copies.unsigned_abs())));
            step = earlier;
        }
        for (row, copies) in put_back {
            if let Some(pick) = picks[start..].iter_mut().find(|pick| pick.0 == row) {
                pick.1 -= copies;
            }
        }
    }
}
