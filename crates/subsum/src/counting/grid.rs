//! A problem laid out as a table: a row for each size, and a column for each sum.
//!
//! The cell at (row, column) stands for the sum `origin + row · base + column · step`. Without sizes
//! there is one row, and a negative item is its magnitude, left out. With sizes the least value is
//! the base, so that nearly equal items need few columns. Either way no weight is negative.

use std::f64::consts::LN_2;
use std::ops::{Range, RangeInclusive};

use num_integer::Integer;

use super::big::choice_bits;
use super::problem::{Problem, Space};
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::shape::Shape;

/// Below this, sums of a few products of sizes and values cannot overflow.
const LARGEST_PRODUCT: u128 = 1 << 124;

/// Rows of the input that each move a sum by `columns`.
#[derive(Clone, Copy)]
pub(super) struct Weight {
    pub columns: u128,
    pub rows: u128,
}

pub(super) struct Grid<'a> {
    pub problem: &'a Problem,
    /// The group of the columns, unless they are a line.
    pub ring: Option<Shape>,
    /// Ascending. On the line, those that overshoot every wanted cell are left out.
    pub weights: Buffer<Weight>,
    pub width: u128,
    /// A close upper bound on the length of a count.
    pub bits: f64,
    origin: i128,
    base: i128,
    step: i128,
}

impl<'a> Grid<'a> {
    /// `None` if the numbers are too large for any table.
    pub fn new(problem: &'a Problem) -> Result<Option<Self>> {
        let (kinds, budget) = (&problem.kinds, problem.budget());
        let largest = kinds.iter().map(|kind| kind.value.unsigned_abs()).max().unwrap_or(0);
        let most = problem.sizes.map_or(1, |sizes| sizes.1.max(1));
        let spread = if problem.is_line() { problem.high.abs_diff(problem.low) } else { 0 };
        if largest.saturating_mul(most).max(spread) > LARGEST_PRODUCT {
            return Ok(None);
        }
        let (ring, origin, base) = match (&problem.space, problem.sizes) {
            (Space::Wide(_), _) => return Ok(None),
            (Space::Ring(shape), _) => (Some(shape), 0, 0),
            (Space::Line, None) => (None, problem.extremes(kinds).0, 0),
            (Space::Line, Some(_)) => (None, 0, kinds.first().map_or(0, |kind| kind.value)),
        };
        if ring.is_none() && problem.high.abs_diff(origin) > LARGEST_PRODUCT {
            return Ok(None);
        }
        let distances = || kinds.iter().map(|kind| kind.value.abs_diff(base));
        let gcd = |step: u128, distance: u128| if step == 1 { 1 } else { step.gcd(&distance) };
        let step = match ring {
            Some(shape) if !shape.is_cyclic() => 1,
            _ => distances().fold(ring.map_or(0, |shape| shape.order().into()), gcd).max(1),
        };
        let weights = distances().zip(kinds.iter());
        let weights = weights.map(|(far, kind)| Weight { columns: far / step, rows: kind.rows });
        let mut weights = Buffer::collect(budget, weights)?;
        sort_by_key(&mut weights, budget, |weight| weight.columns)?;
        let ring = ring.map(|shape| match step {
            1 => shape.clone(),
            _ => Shape::cyclic(shape.order() / step as u64),
        });
        let step = step as i128;
        let mut grid = Self { problem, ring, weights, width: 0, bits: 0.0, origin, base, step };
        grid.width = grid.needed_width();
        grid.weights.within_capacity().retain(|weight| weight.columns < grid.width);
        grid.bits = grid.count_bits();
        Ok(Some(grid))
    }

    pub fn is_sized(&self) -> bool {
        self.problem.sizes.is_some()
    }

    /// The rows that hold wanted cells. The last of them is the last row.
    pub fn wanted_rows(&self) -> RangeInclusive<u128> {
        self.problem.sizes.map_or(0..=0, |(least, most)| least..=most)
    }

    pub fn height(&self) -> u128 {
        self.wanted_rows().end() + 1
    }

    pub fn cells(&self) -> f64 {
        self.height() as f64 * self.width as f64
    }

    pub fn input_rows(&self) -> u128 {
        self.weights.iter().map(|weight| weight.rows).sum()
    }

    /// The first and the last column that `row` would want, were the table endless both ways.
    pub fn window(&self, row: u128) -> (i128, i128) {
        let start = self.sum(row, 0);
        let column = |sum: i128| sum.saturating_sub(start);
        let (low, high) = (column(self.problem.low), column(self.problem.high));
        (Integer::div_ceil(&low, &self.step), Integer::div_floor(&high, &self.step))
    }

    /// For a table that fits in memory.
    pub fn wanted_columns(&self, row: usize) -> Range<usize> {
        let (first, last) = self.window(row as u128);
        let end = last.saturating_add(1).clamp(0, self.width as i128);
        first.clamp(0, end) as usize..end as usize
    }

    /// Under which sum a wanted cell is reported.
    pub fn key(&self, row: usize, column: usize) -> i128 {
        self.problem.key(self.sum(row as u128, column as u128))
    }

    fn sum(&self, row: u128, column: u128) -> i128 {
        self.origin + row as i128 * self.base + column as i128 * self.step
    }

    fn needed_width(&self) -> u128 {
        if let Some(shape) = &self.ring {
            return shape.order().into();
        }
        let (first, last) = self.wanted_rows().into_inner();
        let wanted = self.window(first).1.max(self.window(last).1).max(0) as u128;
        let (mut reach, mut left) = (0u128, if self.is_sized() { last } else { u128::MAX });
        for weight in self.weights.iter().rev().filter(|weight| weight.columns <= wanted) {
            let taken = if self.problem.unbounded { left } else { left.min(weight.rows) };
            (reach, left) =
                (reach.saturating_add(weight.columns.saturating_mul(taken)), left - taken);
        }
        wanted.min(reach) + 1
    }

    fn count_bits(&self) -> f64 {
        let (rows, most) = (self.input_rows() as f64, self.height() as f64 - 1.0);
        match (self.is_sized(), self.problem.unbounded) {
            (true, true) => choice_bits(rows + most, most.min(rows)),
            (true, false) => choice_bits(rows, most),
            (false, false) if self.ring.is_some() || rows <= 64.0 => rows,
            (false, _) => self.tilted_bits(),
        }
    }

    /// Chernoff's bound: for any x < 1, the coefficients of P up to t sum to at most P(x) / x^t.
    fn tilted_bits(&self) -> f64 {
        let (sample, sign) =
            (self.weights.len() / 256 + 1, if self.problem.unbounded { -1.0 } else { 1.0 });
        let bound = |tilt: f64| {
            let logarithm = |group: &[Weight]| {
                let exponent = -tilt * group[0].columns as f64;
                let factor =
                    if sign < 0.0 { -libm::expm1(exponent) } else { 1.0 + libm::exp(exponent) };
                group.iter().map(|weight| weight.rows as f64).sum::<f64>()
                    * sign
                    * libm::log(factor)
            };
            (self.weights.chunks(sample).map(logarithm).sum::<f64>() + tilt * self.width as f64)
                / LN_2
        };
        let mut tilt = 0.25 / self.width as f64;
        let mut best = bound(tilt);
        while let Some(better) = Some(bound(2.0 * tilt)).filter(|&next| next < best) {
            (tilt, best) = (2.0 * tilt, better);
        }
        best
    }
}
