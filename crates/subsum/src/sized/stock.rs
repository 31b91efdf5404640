//! The items of a group that has a shape, with equal ones grouped and useless copies dropped.

use std::rc::Rc;

use num_integer::Integer;

use super::tuning::{GATHERED_LANE_STEP, LANE_STEP};
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::counting::Translation;
use crate::error::Result;
use crate::shape::Shape;
use crate::subset::Found;
use crate::{Engine, Items, Query};

/// Stands for the copies of an unbounded item: more than any least size plus any order.
const ENDLESS: u128 = 1 << 66;

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub rank: u64,
    pub copies: u128,
    /// Copies beyond those, which every answer takes.
    forced: u128,
    /// Where its items start in the sorted order.
    first: usize,
}

/// Rows and copies. A row may repeat.
pub(super) type Picks = Vec<(usize, u128)>;

/// Asks for `least..=most` copies of the rows that sum to `target`. If any match has one of the
/// query's sizes, so does one of these, and the fewest are among them.
pub(super) struct Stock<'a> {
    pub shape: &'a Shape,
    pub rows: Buffer<Row>,
    pub target: u64,
    pub least: u128,
    pub most: u128,
    /// Whether the copies asked for are those to leave out.
    mirrored: bool,
    items: &'a Items,
    unbounded: bool,
    sorted: Rc<Buffer<(u64, usize)>>,
}

impl<'a> Stock<'a> {
    pub fn new(items: &'a Items, query: &Query, budget: &Budget) -> Result<Self> {
        let mut sorted = Buffer::collect(budget, items.ranks().iter().copied().zip(0..))?;
        sorted.within_capacity().retain(|&(_, index)| items.count(index) > 0);
        sort_by_key(&mut sorted, budget, |&item| item)?;
        let (mut rows, mut first) = (Buffer::new(budget), 0);
        for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
            let copies = equal.iter().map(|&(_, index)| u128::from(items.count(index))).sum();
            let copies = if query.unbounded { ENDLESS } else { copies };
            rows.push(Row { rank: equal[0].0, copies, forced: 0, first })?;
            first += equal.len();
        }
        let (least, most) = query.sizes().into_inner();
        let mut stock = Self {
            shape: items.group().listable_shape()?,
            rows,
            target: items.group().rank(query.required_target()?)?,
            least,
            most,
            mirrored: false,
            items,
            unbounded: query.unbounded,
            sorted: Rc::new(sorted),
        };
        stock.force_blocks();
        if !query.fewest && stock.least <= stock.most && stock.total() - stock.least < stock.most {
            stock.mirror();
        }
        Ok(stock)
    }

    pub fn budget(&self) -> &Budget {
        self.rows.budget()
    }

    pub fn total(&self) -> u128 {
        self.rows.iter().map(|row| row.copies).sum()
    }

    /// The size of a match, less that of its picks, unless the stock is mirrored.
    pub fn forced(&self) -> u128 {
        self.rows.iter().map(|row| row.forced).sum()
    }

    /// Bundles of 1, 2, 4, … copies, which make up any number of copies of each row.
    pub fn bundle_count(&self) -> u64 {
        self.rows.iter().map(|row| u64::from(u128::BITS - row.copies.leading_zeros())).sum()
    }

    /// Asks for at most `most` copies.
    pub fn narrowed(&self, most: u128) -> Result<Self> {
        let (rows, sorted) = (self.rows.try_clone()?, Rc::clone(&self.sorted));
        let mut narrowed = Self { rows, sorted, most: most.min(self.most), ..*self };
        if !self.mirrored {
            narrowed.cap_copies();
        }
        Ok(narrowed)
    }

    /// Any `order` items hold some that sum to zero, so a longer match can shed them.
    fn cap_copies(&mut self) {
        self.most = self.most.min(self.least + u128::from(self.shape.order() - 1));
        self.rows.iter_mut().for_each(|row| row.copies = row.copies.min(self.most));
        self.most = self.most.min(self.total());
    }

    /// A block of `exponent` equal items sums to zero, so it can move to any row that has room. A
    /// large match must hold many blocks, and each row has room for all but one of its own.
    fn force_blocks(&mut self) {
        let block = u128::from(self.shape.axes().iter().fold(1, |lcm, axis| lcm.lcm(axis)));
        let loose: u128 = self.rows.iter().map(|row| row.copies.min(block - 1)).sum();
        let mut blocks = self.least.min(self.most).saturating_sub(loose).div_ceil(block);
        for row in self.rows.iter_mut() {
            let taken = blocks.min((row.copies / block).saturating_sub(1));
            (blocks, row.forced) = (blocks - taken, taken * block);
            row.copies -= row.forced;
            (self.least, self.most) = (self.least - row.forced, self.most - row.forced);
        }
        self.cap_copies();
    }

    fn mirror(&mut self) {
        let all = self.sum(self.rows.iter().map(|row| row.copies).enumerate());
        (self.least, self.most) = (self.total() - self.most, self.total() - self.least);
        (self.target, self.mirrored) = (self.shape.sub(all, self.target), true);
    }

    pub fn sum(&self, picks: impl Iterator<Item = (usize, u128)>) -> u64 {
        picks.fold(0, |sum, (row, copies)| {
            let copies = (copies % u128::from(self.shape.order())) as u64;
            self.shape.add(sum, self.shape.times(self.rows[row].rank, copies))
        })
    }

    /// The items that `picks` stand for.
    pub fn found(&self, picks: Picks, engine: Engine) -> Result<Found> {
        let mut picked = Buffer::filled(self.budget(), self.rows.len() as u64, 0)?;
        picks.into_iter().for_each(|(row, copies)| picked[row] += copies);
        let mut picks = Vec::new();
        for (row, &picked) in self.rows.iter().zip(picked.iter()) {
            let mut left = row.forced + if self.mirrored { row.copies - picked } else { picked };
            let mut indices = self.sorted[row.first..].iter().map(|&(_, index)| index);
            while let Some(index) = indices.next().filter(|_| left > 0) {
                let copies =
                    if self.unbounded { left } else { left.min(self.items.count(index).into()) };
                picks.push((index, copies));
                left -= copies;
            }
        }
        Ok(Found { picks, engine })
    }
}

/// Nanoseconds for one step on a table of 32-bit lanes.
pub(super) fn step_cost(shape: &Shape) -> f64 {
    let lane = if Translation::gathers(shape) { GATHERED_LANE_STEP } else { LANE_STEP };
    (shape.order() as f64 + 256.0) * lane
}
