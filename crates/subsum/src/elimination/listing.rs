//! The elements of a coset in ascending order, one at a time.
//!
//! Once each pivot is set in its own row alone, an element's pivot bits say which rows it takes, and
//! elements compare as those bits do. So the listing is a binary counter over the pivots.

use super::basis::Basis;
use super::packing::Packing;
use super::{has_bit, xor};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::sum_set::Span;

pub(super) struct Coset {
    packing: Packing,
    /// Ascending.
    pivots: Vec<usize>,
    /// The reduced rows of the lowest pivots.
    rows: Buffer<u64>,
    upcoming: Option<Vec<u64>>,
}

/// No listing gets past 2^128 elements, so later rows are never taken.
const COUNTER_BITS: usize = 128;

impl Coset {
    /// `offset` plus the span of the first `rank` rows of `basis`. It has none of their pivot bits.
    pub fn new(
        offset: Vec<u64>,
        basis: &Basis,
        rank: usize,
        packing: Packing,
        budget: &Budget,
    ) -> Result<Self> {
        let mut order: Vec<(usize, usize)> = (0..rank).map(|row| (basis.pivot(row), row)).collect();
        order.sort_unstable();
        order.truncate(COUNTER_BITS);
        let mut rows = Buffer::with_capacity(budget, (order.len() * offset.len()) as u64)?;
        for &(_, index) in &order {
            let mut row = basis.row(index).to_vec();
            for (lower, &(pivot, _)) in rows.chunks_exact(offset.len()).zip(&order) {
                if has_bit(&row, pivot) {
                    xor(&mut row, lower);
                }
            }
            rows.extend_from_slice(&row)?;
        }
        let pivots = order.into_iter().map(|(pivot, _)| pivot).collect();
        Ok(Self { packing, pivots, rows, upcoming: Some(offset) })
    }
}

impl Iterator for Coset {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        let mut element = self.upcoming.take()?;
        let span = Span { first: self.packing.unpack(&element), len: 1 };
        for (row, &pivot) in self.rows.chunks_exact(element.len()).zip(&self.pivots) {
            xor(&mut element, row);
            if has_bit(&element, pivot) {
                self.upcoming = Some(element);
                break;
            }
        }
        Some(span)
    }
}
