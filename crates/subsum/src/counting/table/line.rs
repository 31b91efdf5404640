//! Fills a table of ordinary sums, touching only cells that have subsets and can reach a wanted one.

use std::ops::Range;

use super::{LiveRows, Step, in_batches, steps};
use crate::buffer::Buffer;
use crate::counting::grid::Grid;
use crate::counting::planes::{Planes, add_earlier};
use crate::counting::tuning::LANES_AT_ONCE;
use crate::error::Result;
use crate::simd::Simd;

/// Adds to `cells` those that lie `distance` before them.
struct Addition {
    cells: Range<usize>,
    distance: usize,
}

pub(super) fn fill(grid: &Grid, planes: &mut Planes) -> Result<()> {
    let (budget, simd) = (grid.problem.budget(), Simd::best());
    let (mut bands, mut additions) = (Bands::new(grid)?, Buffer::new(budget));
    let mut meter = budget.meter();
    in_batches(grid, steps(grid), |batch| {
        additions.clear();
        for step in batch {
            meter.spend(4 * grid.height() as u64)?;
            bands.plan(step, &mut additions)?;
        }
        let lanes = additions.iter().map(|addition| addition.cells.len()).sum();
        planes.for_each(lanes, |plane, meter| {
            for Addition { cells, distance } in additions.iter() {
                for end in (cells.start + 1..=cells.end).rev().step_by(LANES_AT_ONCE) {
                    let start = cells.start.max(end.saturating_sub(LANES_AT_ONCE));
                    add_earlier(simd, &mut plane[start - distance..end], *distance);
                    meter.spend(4 + (end - start) as u64 / 4)?;
                }
            }
            Ok(())
        })?;
        bands.changed.iter_mut().try_for_each(|cells| planes.carry(std::mem::take(cells)))
    })
}

/// The live columns of each row.
struct Bands<'a> {
    grid: &'a Grid<'a>,
    rows: LiveRows,
    /// Outside these columns a row is zero, or is of no more use.
    filled: Buffer<Range<usize>>,
    /// The cells written since the last carry.
    changed: Buffer<Range<usize>>,
    windows: Buffer<(i128, i128)>,
    /// Bounds on what the steps to come can add: in all, and for each item.
    columns_left: i128,
    heaviest: i128,
}

impl<'a> Bands<'a> {
    fn new(grid: &'a Grid) -> Result<Self> {
        let (budget, height) = (grid.problem.budget(), grid.height());
        let mut filled = Buffer::filled(budget, height as u64, 0..0)?;
        filled[0] = 0..1;
        let total = |sum: u128, weight: &super::Weight| {
            sum.saturating_add(weight.columns.saturating_mul(weight.rows))
        };
        let total = grid.weights.iter().fold(0, total).try_into().ok();
        Ok(Self {
            grid,
            rows: LiveRows::new(grid),
            filled,
            changed: Buffer::filled(budget, height as u64, 0..0)?,
            windows: Buffer::collect(budget, (0..height).map(|row| grid.window(row)))?,
            columns_left: total.filter(|_| !grid.problem.unbounded).unwrap_or(i128::MAX),
            heaviest: grid.weights.last().map_or(0, |weight| weight.columns as i128),
        })
    }

    fn plan(&mut self, step: &Step, additions: &mut Buffer<Addition>) -> Result<()> {
        let (width, shift) = (self.grid.width as usize, step.columns as usize * step.copies);
        let rise = if self.grid.is_sized() { step.copies } else { 0 };
        self.columns_left -= shift as i128;
        for row in self.rows.after(rise) {
            let (source, (first, last)) = (&self.filled[row - rise], self.useful(row, step));
            let start = first.clamp(0, width as i128) as usize;
            let end = (last + 1).clamp(0, width as i128) as usize;
            let columns = start.max(source.start + shift)..end.min(source.end + shift);
            if !columns.is_empty() {
                let cells = row * width + columns.start..row * width + columns.end;
                widen(&mut self.filled[row], &columns);
                widen(&mut self.changed[row], &cells);
                additions.push(Addition { cells, distance: rise * width + shift })?;
            }
        }
        Ok(())
    }

    /// Bounds on the columns of `row` that can reach a wanted cell with items from `step` on.
    fn useful(&self, row: usize, step: &Step) -> (i128, i128) {
        if !self.grid.is_sized() {
            return (self.windows[0].0.max(0) - self.columns_left, self.windows[0].1);
        }
        let reachable =
            self.rows.left.map_or(self.rows.most, |left| self.rows.most.min(row + left));
        // Each bound is monotone in the final size, so the two ends stand for all between.
        let [(low_a, high_a), (low_b, high_b)] =
            [row.max(self.rows.least), reachable].map(|size| {
                let ((first, last), more) = (self.windows[size], (size - row) as i128);
                (first - more * self.heaviest, last - more * i128::from(step.columns))
            });
        (low_a.min(low_b), high_a.max(high_b))
    }
}

fn widen(hull: &mut Range<usize>, part: &Range<usize>) {
    let start = if hull.start == hull.end { part.start } else { hull.start.min(part.start) };
    *hull = start..hull.end.max(part.end);
}
