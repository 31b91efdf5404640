//! Algorithm 1: for each item, choose a window size, decode the windows, and insert the new sums.
//!
//! The paper keeps L dilations, so that what collides under one is found under another. Here a
//! window in which entries collide is halved, so one dilation at a time is enough. It is drawn anew
//! when its collisions have cost as much as a rebuild does, and whenever the structure changes.

use std::sync::Arc;

use fastrand::Rng;

use super::ascending::ascending;
use super::boxes::Boxes;
use super::dilation::Dilation;
use super::find_non_zero::Entries;
use super::fingerprint::Powers;
use super::history::History;
use super::range_sums::{Dense, RangeSums, Sparse};
use super::recovery::Keys;
use super::schedule::{Batches, Periods, pieces};
use super::tuning::{DENSE_SHARE, LEAF_KEYS};
use crate::Engine;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::shape::Shape;
use crate::simd::Simd;
use crate::sum_set::WitnessedSteps;

/// The set S of sums in a group that has a shape.
pub(super) struct Solver {
    pub shape: Shape,
    pub len: u64,
    /// Empty until it is restarted: only subsets and lists of new sums need it.
    pub history: History,
    keeps_history: bool,
    dilation: Arc<Dilation>,
    keys: Keys,
    is_dense: bool,
    entries: Entries,
    window_size: u64,
    /// Collisions under this dilation, beyond the two for each entry that are to be expected.
    excess_collisions: u64,
    periods: Periods,
    rng: Rng,
}

impl Solver {
    /// With the one sum 0.
    pub fn new(shape: &Shape, budget: &Budget) -> Result<Self> {
        Self::holding(shape, [Ok(0)].into_iter(), 1, budget.rng(), budget)
    }

    /// With `len` different sums, under a fresh dilation.
    pub fn holding(
        shape: &Shape,
        sums: impl Iterator<Item = Result<u64>>,
        len: u64,
        mut rng: Rng,
        budget: &Budget,
    ) -> Result<Self> {
        budget.running(Engine::Sketch);
        budget.tally("dilations used", 1);
        let (order, dilation) = (shape.order(), Dilation::random(shape, &mut rng));
        let mut sorted = ascending(sums.map(|sum| Ok(dilation.key(sum?))), len, order, budget)?;
        let is_dense = suits_dense(len, order, budget);
        let set: Box<dyn RangeSums> = match is_dense {
            true => Box::new(Dense::new(order, Simd::best(), budget)?),
            false => Box::new(Sparse::new(budget)),
        };
        let (boxes, powers) =
            (Boxes::new(&dilation.keys, budget)?, Powers::random(order, &mut rng));
        let mut keys = Keys { set, boxes, powers, budget: budget.clone() };
        for _ in 0..len.div_ceil(1 << 18) {
            keys.insert(&Buffer::collect(budget, sorted.by_ref().take(1 << 18))?)?;
        }
        Ok(Self {
            shape: shape.clone(),
            len,
            history: History::new(budget),
            keeps_history: false,
            dilation: dilation.into(),
            keys,
            is_dense,
            entries: Entries::new(budget),
            window_size: 1 << (order / len).max(LEAF_KEYS).ilog2(),
            excess_collisions: 0,
            periods: Periods::new(shape),
            rng,
        })
    }

    /// Records the steps from here on, and forgets earlier ones.
    pub fn restart_history(&mut self) {
        self.history.clear();
        self.keeps_history = true;
    }

    pub fn budget(&self) -> &Budget {
        &self.keys.budget
    }

    pub fn contains(&self, sum: u64) -> bool {
        self.keys.set.contains(self.dilation.key(sum))
    }

    /// In no particular order.
    pub fn sums(&self) -> impl Iterator<Item = Result<u64>> {
        self.dilation.elements(self.keys.set.keys(), self.budget())
    }

    /// A generator for a solver that takes over from this one.
    pub fn fork_rng(&mut self) -> Rng {
        self.rng.fork()
    }

    /// Adds rows of a value and its copies, in an order of its own.
    pub fn add_all(&mut self, rows: impl Iterator<Item = (u64, u128)>) -> Result<()> {
        let mut batches = Batches::new(rows, self.budget());
        while self.len < self.shape.order()
            && let Some((value, copies)) = batches.next()?
        {
            self.add(value, copies)?;
        }
        Ok(())
    }

    /// Returns whether there are new sums.
    pub fn add(&mut self, value: u64, copies: u128) -> Result<bool> {
        let before = self.len;
        let copies = self.useful_copies(value, copies);
        if copies > 1 {
            // The multiples of the value alone are this many sums.
            let least = copies.saturating_mul(Sparse::BYTES_PER_KEY);
            let bytes = if self.is_dense { 0 } else { least.min(Dense::bytes(self.shape.order())) };
            drop(self.budget().reserve(bytes)?);
        }
        for piece in pieces(copies) {
            self.add_piece(value, piece)?;
        }
        Ok(self.len > before)
    }

    /// More copies than the order of the value reach nothing new.
    pub fn useful_copies(&self, value: u64, copies: u128) -> u64 {
        if copies <= 1 {
            copies as u64
        } else {
            copies.min(self.shape.order_of(value).into()) as u64
        }
    }

    /// One step, for one of the [`pieces`] of an item. They must come in their order.
    pub fn add_piece(&mut self, value: u64, copies: u64) -> Result<()> {
        self.entries.truncate(0, 0);
        self.entries.meter.spend(4 * self.shape.axes().len() as u64)?;
        if self.len == self.shape.order() || self.periods.contains(value) {
            return Ok(());
        }
        self.redraw_if_due()?;
        let Self { keys, entries, rng, .. } = self;
        let shift = self.dilation.key(self.shape.times(value, copies));
        self.window_size = keys.recover(shift, self.window_size, rng, entries)?;
        keys.insert(entries.plus())?;

        let found = entries.plus().len() as u64;
        self.len += found;
        self.excess_collisions = (self.excess_collisions + std::mem::take(&mut entries.collisions))
            .saturating_sub(4 * found);
        keys.budget.tally("windows decoded", std::mem::take(&mut entries.windows));
        keys.budget.tally("steps", 1);
        keys.budget.progress(self.len, self.shape.order());
        if found == 0 {
            // With the smaller pieces already in, a period of this one makes the value a period.
            self.periods.extend(value);
        } else if self.keeps_history {
            self.history.record((value, copies), entries.plus(), &self.dilation)?;
        }
        Ok(())
    }

    fn redraw_if_due(&mut self) -> Result<()> {
        let (order, budget) = (self.shape.order(), self.budget().clone());
        let is_unlucky = self.excess_collisions > self.len + (1 << 12);
        let copy_bytes = self.len.saturating_mul(Sparse::BYTES_PER_KEY).min(Dense::bytes(order));
        if (!self.is_dense && suits_dense(self.len, order, &budget))
            || (is_unlucky && budget.fits(copy_bytes.saturating_mul(4)))
        {
            let rng = self.fork_rng();
            let fresh = Self::holding(&self.shape, self.sums(), self.len, rng, &budget)?;
            let old = std::mem::replace(self, fresh);
            (self.history, self.keeps_history) = (old.history, old.keeps_history);
            self.periods = old.periods;
        }
        Ok(())
    }
}

fn suits_dense(len: u64, order: u64, budget: &Budget) -> bool {
    len >= order / DENSE_SHARE && budget.fits(Dense::bytes(order) + 16 * len.min(order / 64))
}

impl WitnessedSteps for Solver {
    fn step(&mut self, item: u64, plus: &mut Buffer<u64>, minus: &mut Buffer<u64>) -> Result<()> {
        self.add_piece(item, 1)?;
        for (keys, list) in [(self.entries.plus(), plus), (self.entries.minus(), minus)] {
            list.reserve(keys.len())?;
            for element in self.dilation.elements(keys.iter().copied(), self.budget()) {
                list.push(element?)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Stats};

    #[test]
    fn an_unlucky_dilation_is_replaced_without_losing_sums_or_history() -> Result<()> {
        let stats = Stats::new();
        let budget = Budget::new(&Options::new().stats(&stats), 0);
        let mut solver = Solver::new(&Shape::cyclic(1009), &budget)?;
        solver.restart_history();
        solver.add(10, 3)?;
        solver.excess_collisions = 1 << 20;
        solver.add(1, 1)?;
        assert!(stats.counters().contains(&("dilations used", 2)));
        let sums: Vec<u64> = (0..1009).filter(|&sum| solver.contains(sum)).collect();
        assert_eq!(sums, [0, 1, 10, 11, 20, 21, 30, 31]);
        assert_eq!(solver.history.subset(21, &solver.shape)?, [(1, 1), (10, 2)]);
        Ok(())
    }
}
