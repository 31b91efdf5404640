//! The fewest items for each sum, in one table.
//!
//! A step is a vector minimum over the group, however large the sizes get, so this wins for the
//! fewest items, or at most so many, when that number is large. It cannot enforce a least size
//! above 1. The way back to a subset recomputes tables from a few checkpoints.

use super::stock::{Picks, Stock, step_cost};
use super::tuning::{CHECKPOINTS, FRESH_LANE};
use crate::Engine;
use crate::budget::Meter;
use crate::buffer::Buffer;
use crate::counting::Translation;
use crate::error::Result;
use crate::simd::{Simd, kernel};

/// No fewest is this large, and adding a bundle to it cannot overflow.
const UNREACHED: u32 = 1 << 31;

type Table = Buffer<u32>;

#[derive(Clone, Copy)]
struct Bundle {
    row: usize,
    copies: u32,
    rank: u64,
}

pub(super) fn cost(stock: &Stock) -> f64 {
    let (order, steps) = (stock.shape.order(), stock.bundle_count());
    let tables = 3 + u64::from(steps.max(1).ilog2());
    if stock.least > 1 || order >= UNREACHED.into() || !stock.budget().fits(4 * order * tables) {
        return f64::INFINITY;
    }
    3.0 * steps as f64 * step_cost(stock.shape) + (order * CHECKPOINTS) as f64 * FRESH_LANE
}

/// The fewest copies, or the first match seen that has at most `enough`.
pub(super) fn find(stock: &Stock, enough: u128) -> Result<Option<Picks>> {
    let budget = stock.budget();
    budget.running(Engine::Bitset);
    if stock.least == 0 && stock.target == 0 {
        return Ok(Some(Vec::new()));
    }
    let bundles = bundles(stock)?;
    let mut empty = Buffer::filled(budget, stock.shape.order(), UNREACHED)?;
    empty[0] = 0;
    let mut stepper = Stepper { stock, spare: empty.try_clone()?, meter: budget.meter() };
    let (mut table, mut last) = (empty.try_clone()?, None);
    let mut to_beat = (stock.most + 1).min(UNREACHED.into()) as u32;
    // Naming the last bundle of a match keeps it from being empty.
    for (index, bundle) in bundles.iter().enumerate() {
        let size = table[stock.shape.sub(stock.target, bundle.rank) as usize] + bundle.copies;
        if size < to_beat {
            (to_beat, last) = (size, Some(index));
            if u128::from(size) <= enough {
                break;
            }
        }
        budget.progress(index as u64, 2 * bundles.len() as u64);
        stepper.advance(&mut table, &[*bundle])?;
    }
    drop(table);
    let Some(last) = last else { return Ok(None) };
    let mut rest = Rest { sum: stock.target, size: to_beat, picks: Vec::new() };
    rest.take(&bundles[last], stock);
    stepper.walk_back(&empty, &bundles[..last], &mut rest)?;
    Ok(Some(rest.picks))
}

fn bundles(stock: &Stock) -> Result<Buffer<Bundle>> {
    let mut bundles = Buffer::with_capacity(stock.budget(), stock.bundle_count())?;
    for (index, row) in stock.rows.iter().enumerate() {
        let (all, mut taken) = (row.copies as u32, 0);
        while taken < all {
            let copies = (all - taken).min(taken + 1);
            let rank = stock.shape.times(row.rank, copies.into());
            bundles.push(Bundle { row: index, copies, rank })?;
            taken += copies;
        }
    }
    Ok(bundles)
}

/// What is left to explain, and the picks so far.
struct Rest {
    sum: u64,
    size: u32,
    picks: Picks,
}

impl Rest {
    fn take(&mut self, bundle: &Bundle, stock: &Stock) {
        (self.sum, self.size) = (stock.shape.sub(self.sum, bundle.rank), self.size - bundle.copies);
        self.picks.push((bundle.row, bundle.copies.into()));
    }
}

struct Stepper<'a> {
    stock: &'a Stock<'a>,
    spare: Table,
    meter: Meter,
}

impl Stepper<'_> {
    fn advance(&mut self, table: &mut Table, bundles: &[Bundle]) -> Result<()> {
        for bundle in bundles {
            Translation::new(self.stock.shape, bundle.rank).for_each(table, |start, piece| {
                relax(
                    Simd::best(),
                    &mut self.spare[start..],
                    &table[start..],
                    piece,
                    bundle.copies,
                );
                self.meter.spend(8 + piece.len() as u64 / 8)
            })?;
            std::mem::swap(table, &mut self.spare);
        }
        self.stock.budget().tally("table steps", bundles.len() as u64);
        Ok(())
    }

    /// Takes from `bundles` until `before`, the table ahead of them, accounts for the rest.
    fn walk_back(&mut self, before: &Table, bundles: &[Bundle], rest: &mut Rest) -> Result<()> {
        if before[rest.sum as usize] == rest.size {
            return Ok(());
        }
        if let [only] = bundles {
            rest.take(only, self.stock);
            return Ok(());
        }
        let room = self.stock.budget().spare_bytes() / size_of_val(&**before) as u64;
        let parts = (room / u64::from(bundles.len().ilog2() + 1)).clamp(2, CHECKPOINTS);
        let parts: Vec<&[Bundle]> =
            bundles.chunks(bundles.len().div_ceil(parts as usize)).collect();
        let mut checkpoints: Vec<Table> = Vec::new();
        for part in &parts[..parts.len() - 1] {
            let mut table = checkpoints.last().unwrap_or(before).try_clone()?;
            self.advance(&mut table, part)?;
            if table[rest.sum as usize] == rest.size {
                break;
            }
            checkpoints.push(table);
        }
        while let Some(checkpoint) = checkpoints.pop() {
            self.walk_back(&checkpoint, parts[checkpoints.len() + 1], rest)?;
        }
        self.walk_back(before, parts[0], rest)
    }
}

kernel! {
    fn relax(out: &mut [u32], without: &[u32], moved: &[u32], copies: u32) {
        for (out, (without, moved)) in out.iter_mut().zip(without.iter().zip(moved)) {
            *out = (moved + copies).min(*without);
        }
    }
}
