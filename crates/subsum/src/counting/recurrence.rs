//! Counts from the logarithmic derivative, at a cost that ignores how often values repeat.
//!
//! Let P = Π (1 + y_j)^c_j, and R_j = P / (1 + y_j), the subsets without one given row of value j.
//! Marking one item of a subset of size s shows that s·P_s = Σ c_j·y_j·R_j in degree s, and
//! R_j = P − y_j·R_j. So each degree follows from the lower ones. The degree is the size, or where
//! that is not tracked the ordinary sum. With unbounded rows R_j = P / (1 − y_j) = P + y_j·R_j.

use std::mem::take;

use num_bigint::BigUint;

use super::big;
use super::grid::Grid;
use super::plan::Cost;
use super::terms::{Tallies, Terms};
use crate::budget::Meter;
use crate::buffer::Buffer;
use crate::error::Result;

pub(super) fn cost(grid: &Grid) -> Option<Cost> {
    if grid.ring.is_some() && !grid.is_sized() {
        return None;
    }
    let kept: f64 = grid.weights.iter().map(|weight| kept_cells(grid, weight.columns) as f64).sum();
    let reported = if grid.problem.each { grid.width as f64 } else { 1.0 };
    let per_cell = (3.0 * grid.weights.len() as f64 + 6.0) * big::sum_cost(grid.bits * 0.7);
    let bytes = (kept + 2.0 * reported) * big::cell_bytes(grid.bits);
    Some(Cost { nanoseconds: grid.cells() * per_cell, bytes })
}

fn kept_cells(grid: &Grid, columns: u128) -> u128 {
    if grid.is_sized() { grid.width } else { columns }
}

pub(super) fn tally(grid: &Grid) -> Result<Tallies> {
    let (budget, width) = (grid.problem.budget(), grid.width as usize);
    let mut wanted = Terms::new(budget);
    let mut state = Quotients::new(grid)?;
    let is_wanted = |row: usize| grid.wanted_rows().contains(&(row as u128));
    if is_wanted(0) && grid.wanted_columns(0).contains(&0) {
        wanted.add(grid.key(0, 0), 1u8.into())?;
    }
    let (rows, first_column) =
        if grid.is_sized() { (1..grid.height() as usize, 0) } else { (0..1, 1) };
    for row in rows {
        let columns = if is_wanted(row) { grid.wanted_columns(row) } else { 0..0 };
        for column in first_column..width {
            let ways = state.advance(row, column)?;
            budget.progress((row * width + column) as u64, grid.cells() as u64);
            if columns.contains(&column) {
                wanted.add(grid.key(row, column), ways)?;
            }
        }
    }
    budget.tally("recurrence terms", (grid.cells() * grid.weights.len() as f64) as u64);
    wanted.into_tallies()
}

/// The coefficients of each R_j that are still needed. One stays in its slot when multiplied by y_j.
struct Quotients<'a> {
    grid: &'a Grid<'a>,
    cells: Buffer<BigUint>,
    slots: Buffer<usize>,
    scratch: BigUint,
    meter: Meter,
    _digits: crate::budget::Reservation,
}

impl<'a> Quotients<'a> {
    fn new(grid: &'a Grid) -> Result<Self> {
        let budget = grid.problem.budget();
        let lens = || grid.weights.iter().map(|weight| kept_cells(grid, weight.columns) as usize);
        let len = lens().sum::<usize>();
        let digits = len as f64 * (big::cell_bytes(grid.bits) - big::cell_bytes(0.0));
        let _digits = budget.reserve(digits as u64)?;
        let mut cells = Buffer::filled(budget, len as u64, BigUint::ZERO)?;
        lens().fold(0, |start, len| {
            cells[start] = 1u8.into();
            start + len
        });
        let slots = Buffer::filled(budget, grid.weights.len() as u64, 0)?;
        Ok(Self { grid, cells, slots, scratch: BigUint::ZERO, meter: budget.meter(), _digits })
    }

    /// The count of the next cell.
    fn advance(&mut self, row: usize, column: usize) -> Result<BigUint> {
        let (grid, mut start, mut ways) = (self.grid, 0, BigUint::ZERO);
        for (weight, slot) in grid.weights.iter().zip(self.slots.iter_mut()) {
            let (len, shift) = (kept_cells(grid, weight.columns) as u64, weight.columns as u64);
            let offset = match &grid.ring {
                Some(shape) => shape.sub(column as u64, shape.times(shift, row as u64)),
                None => (column as u64 + len - crate::shape::mul_mod(row as u64, shift, len)) % len,
            };
            (*slot, start) = (start + offset as usize, start + len as usize);
            let quotient = &mut self.cells[*slot];
            if grid.ring.is_none() && (column as u64) < shift && grid.is_sized() {
                *quotient = BigUint::ZERO;
            }
            self.meter.spend(16 + quotient.bits() / 64)?;
            self.scratch.clone_from(quotient);
            match weight.rows.checked_mul(if grid.is_sized() { 1 } else { weight.columns }) {
                Some(factor) => self.scratch *= factor,
                None => self.scratch *= BigUint::from(weight.rows) * weight.columns,
            }
            ways += &self.scratch;
        }
        self.meter.spend(16)?;
        ways /= if grid.is_sized() { row } else { column };
        for &slot in self.slots.iter() {
            let moved = take(&mut self.cells[slot]);
            self.cells[slot] = if grid.problem.unbounded { moved + &ways } else { &ways - moved };
        }
        Ok(ways)
    }
}
