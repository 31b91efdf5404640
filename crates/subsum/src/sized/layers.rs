//! For each size and sum, how short a prefix of the items has a subset like that.
//!
//! Lay all the copies out in a line. A layer holds, for one size, the length of that prefix for
//! each sum, and follows from the layer before in one vector pass for each row, whatever its
//! copies. A layer is done as soon as it is full. The table both finds a match of a given size and
//! tells a listing exactly which branches lead to one.

use super::stock::{Picks, Stock, step_cost};
use super::tuning::FRESH_LANE;
use crate::Engine;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::counting::Translation;
use crate::error::Result;
use crate::shape::Shape;
use crate::simd::{Simd, kernel};

const UNREACHED: u32 = u32::MAX;

/// Copies of one value, at the places `start..end` of the line.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub rank: u64,
    pub start: u32,
    pub end: u32,
}

pub(super) struct Layers {
    pub shape: Shape,
    pub stretches: Buffer<Stretch>,
    /// The layers, one after another.
    prefixes: Buffer<u32>,
    meter: Meter,
}

pub(super) fn cost(stock: &Stock) -> f64 {
    Layers::cost(stock.shape, stock.rows.len(), 0, stock.most, stock.budget())
}

/// The fewest copies.
pub(super) fn find(stock: &Stock) -> Result<Option<Picks>> {
    let rows = stock.rows.iter().map(|row| (row.rank, row.copies));
    let mut layers = Layers::new(stock.shape, rows, stock.budget())?;
    for size in stock.least as usize..=stock.most as usize {
        layers.extend_to(size)?;
        if layers.last_row(size, stock.target).is_some() {
            let mut sum = stock.target;
            let pick = |size| {
                let row = layers.last_row(size, sum)?;
                sum = stock.shape.sub(sum, stock.rows[row].rank);
                Some((row, 1))
            };
            return Ok((1..=size).rev().map(pick).collect());
        }
    }
    Ok(None)
}

impl Layers {
    /// Nanoseconds to go from the layer of size `built` to that of `size`; infinite if it cannot.
    pub fn cost(shape: &Shape, rows: usize, built: usize, size: u128, budget: &Budget) -> f64 {
        let layers = size.saturating_sub(built as u128) as f64;
        let cells = (layers + 1.0) * shape.order() as f64;
        if size > Self::largest_size(rows) || !budget.fits((4.5 * cells) as u64) {
            return f64::INFINITY;
        }
        layers * rows as f64 * step_cost(shape) + cells * FRESH_LANE
    }

    /// No row needs more copies than the size, and up to here their places fit a lane.
    fn largest_size(rows: usize) -> u128 {
        u128::from(UNREACHED - 1) / rows.max(1) as u128
    }

    /// Takes the rank and the copies of each row.
    pub fn new(
        shape: &Shape,
        rows: impl ExactSizeIterator<Item = (u64, u128)>,
        budget: &Budget,
    ) -> Result<Self> {
        let (largest_size, mut end) = (Self::largest_size(rows.len()), 0);
        let stretches = rows.map(|(rank, copies)| {
            let start = end;
            end += copies.min(largest_size) as u32;
            Stretch { rank, start, end }
        });
        let stretches = Buffer::collect(budget, stretches)?;
        let mut prefixes = Buffer::filled(budget, shape.order(), UNREACHED)?;
        prefixes[0] = 0;
        Ok(Self { shape: shape.clone(), stretches, prefixes, meter: budget.meter() })
    }

    /// The size of the last layer.
    pub fn built(&self) -> usize {
        self.prefixes.len() / self.order() - 1
    }

    pub fn extend_to(&mut self, size: usize) -> Result<()> {
        let (order, simd, budget) = (self.order(), Simd::best(), self.prefixes.budget().clone());
        budget.running(Engine::Bitset);
        self.prefixes.reserve(size.saturating_sub(self.built()) * order)?;
        for next in self.built() + 1..=size {
            self.prefixes.resize((next + 1) * order, UNREACHED)?;
            let (previous, layer) = self.prefixes[(next - 1) * order..].split_at_mut(order);
            let mut steps = 0;
            for stretch in
                self.stretches.iter().filter(|row| row.end as usize >= next && row.start < row.end)
            {
                let mut longest = 0;
                Translation::new(&self.shape, stretch.rank).for_each(
                    previous,
                    |start, piece| {
                        longest = longest.max(relax(
                            simd,
                            &mut layer[start..],
                            piece,
                            stretch.start,
                            stretch.end,
                        ));
                        self.meter.spend(8 + piece.len() as u64 / 8)
                    },
                )?;
                steps += 1;
                if longest != UNREACHED {
                    break;
                }
            }
            budget.tally("table steps", steps);
            budget.progress(next as u64, size as u64);
        }
        Ok(())
    }

    /// The length of the shortest prefix with `size` copies that make `sum`.
    #[inline]
    pub fn prefix(&self, size: usize, sum: u64) -> u32 {
        self.prefixes[size * self.order() + sum as usize]
    }

    /// The row in which that prefix ends.
    pub fn last_row(&self, size: usize, sum: u64) -> Option<usize> {
        let prefix = self.prefix(size, sum);
        (prefix != UNREACHED).then(|| self.stretches.partition_point(|row| row.end < prefix))
    }

    fn order(&self) -> usize {
        self.shape.order() as usize
    }
}

kernel! {
    /// Extends each of `moved` by the first free place in `start..end`. Returns the greatest lane.
    fn relax(layer: &mut [u32], moved: &[u32], start: u32, end: u32) -> u32 {
        layer.iter_mut().zip(moved).fold(0, |longest, (prefix, &moved)| {
            let extended = if moved < end { moved.max(start) + 1 } else { UNREACHED };
            *prefix = extended.min(*prefix);
            longest.max(*prefix)
        })
    }
}
