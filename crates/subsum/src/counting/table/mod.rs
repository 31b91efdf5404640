//! Bellman's recurrence on a full table of counts, one row of the input at a time.
//!
//! It costs a vector addition for each input row, cell and digit, and wins when sums are dense and
//! values repeat little. An unbounded row is 1 / (1 − y) = (1 + y)(1 + y²)(1 + y⁴)…

mod line;
mod ring;

use num_bigint::{BigInt, BigUint};

use super::big;
use super::grid::{Grid, Weight};
use super::plan::Cost;
use super::planes::Planes;
use super::terms::{Tallies, Terms};
use super::translation::Translation;
use super::tuning::{
    CACHED_LANES, DIGIT_BITS, FRESH_BYTE, LANE_GATHERED, LANE_IN_CACHE, LANE_IN_MEMORY,
    ROW_OVERHEAD, STEPS_PER_CARRY,
};
use crate::error::Result;

/// A factor 1 + y: `copies` of an item that moves a sum by `columns`, taken all or none.
#[derive(Clone, Copy)]
struct Step {
    columns: u64,
    copies: usize,
}

pub(super) fn cost(grid: &Grid) -> Option<Cost> {
    let steps = |weight: &Weight| weight.rows as f64 * f64::from(steps_per_row(grid, weight));
    let steps: f64 = grid.weights.iter().map(steps).sum();
    let (cells, levelled) = (grid.cells(), grid.ring.is_some() && !grid.is_sized());
    let planes =
        ((grid.bits - libm::log2(grid.width as f64)) / f64::from(DIGIT_BITS)).ceil().max(1.0);
    let lane = match &grid.ring {
        Some(shape) if Translation::gathers(shape) => LANE_GATHERED,
        _ if cells > CACHED_LANES => LANE_IN_MEMORY,
        _ => LANE_IN_CACHE,
    };
    // Counts grow from nothing, and only a band of the table is live at a time.
    let live = match (grid.is_sized(), grid.ring.is_some()) {
        (false, true) => 1.0,
        (true, false) => 0.3,
        _ => 0.7,
    };
    let step = live * (cells * lane + grid.height() as f64 * ROW_OVERHEAD) * (planes + 1.0) / 2.0;
    let bytes = match levelled {
        true => 16.0 * cells + big::answer_bytes(grid.bits),
        false => 8.0 * cells * planes + 256.0 * grid.height() as f64,
    };
    Some(Cost { nanoseconds: steps * step + bytes * FRESH_BYTE, bytes })
}

pub(super) fn tally(grid: &Grid) -> Result<Tallies> {
    let (width, height) = (grid.width as usize, grid.height() as usize);
    let mut planes = Planes::unit((width * height) as u64, grid.problem.budget())?;
    let mut level = BigInt::ZERO;
    match &grid.ring {
        None => line::fill(grid, &mut planes)?,
        Some(shape) if grid.is_sized() => ring::fill_by_size(grid, shape, &mut planes)?,
        Some(shape) => level = ring::fill_levelled(grid, shape, &mut planes)?,
    }
    let rows = *grid.wanted_rows().start() as usize..height;
    let ways = move |row: usize, columns: std::ops::Range<usize>| {
        let total = planes.total(row * width + columns.start..row * width + columns.end);
        (total + &level * columns.len()).into_parts().1
    };
    if grid.problem.each && (rows.len() == 1 || grid.ring.is_some()) {
        let first = grid.key(rows.start, 0);
        let step = grid.key(rows.start, 1) - first;
        let tallies = (0..width).map(move |column| {
            let ways: BigUint = rows.clone().map(|row| ways(row, column..column + 1)).sum();
            (first + column as i128 * step, ways)
        });
        return Ok(Box::new(tallies.filter(|tally| tally.1 != BigUint::ZERO)));
    }
    let (mut wanted, mut meter) =
        (Terms::new(grid.problem.budget()), grid.problem.budget().meter());
    for row in rows {
        let columns = grid.wanted_columns(row);
        let at_once = if grid.problem.each { 1 } else { 1 << 12 };
        for start in columns.clone().step_by(at_once) {
            meter.spend(at_once as u64 * (8 + grid.bits as u64 / 64))?;
            wanted.add(grid.key(row, start), ways(row, start..columns.end.min(start + at_once)))?;
        }
    }
    wanted.into_tallies()
}

fn steps_per_row(grid: &Grid, weight: &Weight) -> u32 {
    let by_size = if grid.is_sized() { grid.height() - 1 } else { u128::MAX };
    let by_sum = (grid.width - 1).checked_div(weight.columns).filter(|_| grid.ring.is_none());
    let most = by_size.min(by_sum.unwrap_or(u128::MAX));
    if grid.problem.unbounded { u128::BITS - most.leading_zeros() } else { 1 }
}

/// The steps by ascending weight, which keeps the filled columns few. Where a target narrows them
/// from both ends and sizes are not tracked, descending does as well and keeps the counts short.
fn steps(grid: &Grid) -> impl Iterator<Item = Step> {
    let (len, descending) = (grid.weights.len(), !grid.is_sized() && !grid.problem.each);
    (0..len).flat_map(move |index| {
        let weight = &grid.weights[if descending { len - 1 - index } else { index }];
        let step = |power: u32| Step { columns: weight.columns as u64, copies: 1 << power };
        (0..weight.rows).flat_map(move |_| (0..steps_per_row(grid, weight)).map(step))
    })
}

/// Hands `apply` as many steps at a time as need no carry.
fn in_batches(
    grid: &Grid,
    mut steps: impl Iterator<Item = Step>,
    mut apply: impl FnMut(&[Step]) -> Result<()>,
) -> Result<()> {
    let (mut batch, mut rows_done, rows) = (Vec::new(), 0, grid.input_rows() as u64);
    loop {
        batch.clear();
        batch.extend(steps.by_ref().take(STEPS_PER_CARRY));
        if batch.is_empty() {
            return Ok(());
        }
        apply(&batch)?;
        rows_done += batch.iter().filter(|step| step.copies == 1).count() as u64;
        grid.problem.budget().progress(rows_done, rows);
    }
}

/// Which sizes can have subsets so far, and can still grow into a wanted size.
struct LiveRows {
    taken: usize,
    /// Items to come, or `None` if they are unbounded.
    left: Option<usize>,
    least: usize,
    most: usize,
}

impl LiveRows {
    fn new(grid: &Grid) -> Self {
        let (least, most) = grid.wanted_rows().into_inner();
        let left = (!grid.problem.unbounded).then(|| grid.input_rows() as usize);
        Self { taken: 0, left, least: least as usize, most: most as usize }
    }

    /// The rows that a step which moves `rise` rows up must write, descending.
    fn after(&mut self, rise: usize) -> impl Iterator<Item = usize> + use<> {
        self.taken = self.most.min(self.taken + rise);
        self.left = self.left.map(|left| left - 1);
        let lowest = self.left.map_or(0, |left| self.least.saturating_sub(left));
        (lowest.max(rise)..=self.taken).rev()
    }
}
