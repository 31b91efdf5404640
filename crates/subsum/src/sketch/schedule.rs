//! Turns items into few steps: equal items are merged, split again by powers of two, and skipped
//! once they are known to add nothing.

use super::tuning::{BATCH_GROWTH, FIRST_BATCH, LARGEST_BATCH};
use crate::budget::{Budget, Meter};
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::shape::{Shape, mul_mod, sub_mod};

/// Splits `copies` into 1, 2, 4, … and a rest, whose subsets make every number up to `copies`.
pub(crate) fn pieces(mut copies: u64) -> impl Iterator<Item = u64> {
    (0..64).map_while(move |power| {
        let piece = copies.min(1 << power);
        copies -= piece;
        (piece > 0).then_some(piece)
    })
}

/// Values with their copies, in order of first appearance. Equal values are merged within batches
/// of growing length, so that a solve that ends early has not sorted the whole input.
pub(crate) struct Batches<I: Iterator> {
    rows: std::iter::Peekable<I>,
    /// The rest of the batch, last first: value, place in the batch, copies.
    batch: Buffer<(u64, u64, u128)>,
    batch_len: u64,
    meter: Meter,
}

impl<I: Iterator<Item = (u64, u128)>> Batches<I> {
    pub fn new(rows: I, budget: &Budget) -> Self {
        let (batch, meter) = (Buffer::new(budget), budget.meter());
        Self { rows: rows.peekable(), batch, batch_len: FIRST_BATCH, meter }
    }

    pub fn next(&mut self) -> Result<Option<(u64, u128)>> {
        if self.batch.is_empty() {
            self.refill()?;
        }
        self.meter.spend(8)?;
        Ok(self.batch.within_capacity().pop().map(|(value, _, copies)| (value, copies)))
    }

    fn refill(&mut self) -> Result<()> {
        while (self.batch.len() as u64) < self.batch_len
            && let Some((value, mut copies)) = self.rows.next()
        {
            while let Some((_, more)) = self.rows.next_if(|row| row.0 == value) {
                self.meter.spend(1)?;
                copies = copies.saturating_add(more);
            }
            self.meter.spend(4)?;
            if copies > 0 {
                self.batch.push((value, self.batch.len() as u64, copies))?;
            }
        }
        self.batch_len = (self.batch_len * BATCH_GROWTH).min(LARGEST_BATCH);
        let budget = self.batch.budget().clone();
        sort_by_key(&mut self.batch, &budget, |&(value, place, _)| (value, place))?;
        self.batch.within_capacity().dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.2 = earlier.2.saturating_add(if same { later.2 } else { 0 });
            same
        });
        sort_by_key(&mut self.batch, &budget, |&(_, place, _)| !place)
    }
}

/// The subgroup of shifts that are known to leave the set of sums as it is, now and for good.
pub(crate) struct Periods {
    shape: Shape,
    /// Generators in echelon form: row j is zero before axis j, and divides that axis there.
    rows: Vec<Vec<u64>>,
}

impl Periods {
    pub fn new(shape: &Shape) -> Self {
        let mut rows = vec![vec![0; shape.axes().len()]; shape.axes().len()];
        shape.axes().iter().enumerate().for_each(|(axis, &modulus)| rows[axis][axis] = modulus);
        Self { shape: shape.clone(), rows }
    }

    pub fn contains(&self, rank: u64) -> bool {
        if let [row] = &*self.rows {
            return rank.is_multiple_of(row[0]);
        }
        let mut element = self.shape.coordinates(rank);
        (0..element.len()).all(|axis| self.reduce(&mut element, axis) == 0)
    }

    pub fn extend(&mut self, rank: u64) {
        let mut element = self.shape.coordinates(rank);
        for axis in 0..element.len() {
            while self.reduce(&mut element, axis) != 0 {
                std::mem::swap(&mut element, &mut self.rows[axis]);
            }
        }
    }

    /// Subtracts row `axis` as often as it fits, and returns what is left on that axis.
    fn reduce(&self, element: &mut [u64], axis: usize) -> u64 {
        let row = &self.rows[axis];
        let times = element[axis] / row[axis];
        element[axis] %= row[axis];
        for (later, &modulus) in self.shape.axes().iter().enumerate().skip(axis + 1) {
            element[later] = sub_mod(element[later], mul_mod(times, row[later], modulus), modulus);
        }
        element[axis]
    }
}
