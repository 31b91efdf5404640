//! A table of big integers, stored as one flat plane for each digit.
//!
//! A digit leaves spare bits in its lane, so several additions need no carry. Each is then a plain
//! vector loop, and a plane goes through them all while it is in the cache, on its own thread.
//! Digits are signed, and a plane is added only when a carry needs it.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use num_bigint::{BigInt, BigUint};

use super::tuning::{DIGIT_BITS, LANES_AT_ONCE, LANES_PER_THREAD};
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::simd::{Simd, kernel};

const HALF_RADIX: i64 = 1 << (DIGIT_BITS - 1);

pub(super) struct Planes {
    /// Least significant first.
    planes: Vec<Buffer<i64>>,
    budget: Budget,
    meter: Meter,
}

impl Planes {
    /// A 1 and then zeros.
    pub fn unit(cells: u64, budget: &Budget) -> Result<Self> {
        let mut plane = Buffer::filled(budget, cells, 0)?;
        plane[0] = 1;
        Ok(Self { planes: vec![plane], budget: budget.clone(), meter: budget.meter() })
    }

    /// Runs `work`, which adds about `lanes` lanes, on every plane.
    pub fn for_each(
        &mut self,
        lanes: usize,
        work: impl Fn(&mut Buffer<i64>, &mut Meter) -> Result<()> + Sync,
    ) -> Result<()> {
        let (len, budget) = (self.planes.len(), &self.budget);
        let lanes = lanes.saturating_mul(len);
        budget.tally("digits added", lanes as u64);
        if len < 2 || lanes < 2 * LANES_PER_THREAD {
            return self.planes.iter_mut().try_for_each(|plane| work(plane, &mut self.meter));
        }
        let queue = Mutex::new(self.planes.iter_mut());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        budget.in_parallel(budget.threads().min(len).min(lanes / LANES_PER_THREAD), || {
            let mut meter = budget.meter();
            std::iter::from_fn(next).try_for_each(|plane| work(plane, &mut meter))
        })?;
        budget.poll()
    }

    /// Brings the digits of `cells` back into range.
    pub fn carry(&mut self, cells: Range<usize>) -> Result<()> {
        let simd = Simd::best();
        for start in cells.clone().step_by(LANES_AT_ONCE / 16) {
            let piece = start..cells.end.min(start + LANES_AT_ONCE / 16);
            let mut digit = 0;
            while digit + 1 < self.planes.len()
                || overflows(simd, &self.planes[digit][piece.clone()])
            {
                if digit + 1 == self.planes.len() {
                    self.planes.push(Buffer::filled(&self.budget, self.planes[0].len() as u64, 0)?);
                }
                let (lower, upper) = self.planes.split_at_mut(digit + 1);
                carry_into(simd, &mut lower[digit][piece.clone()], &mut upper[0][piece.clone()]);
                digit += 1;
            }
            self.meter.spend(((digit + 1) * piece.len()) as u64)?;
        }
        Ok(())
    }

    /// Drops the leading planes that are all zero.
    pub fn trim(&mut self) {
        while let [_, .., top] = &*self.planes
            && top.iter().all(|&digit| digit == 0)
        {
            self.planes.pop();
        }
    }

    /// The sum of `cells`.
    pub fn total(&self, cells: Range<usize>) -> BigInt {
        let sum =
            |plane: &Buffer<i64>| plane[cells.clone()].iter().map(|&x| i128::from(x)).sum::<i128>();
        if let [only] = &*self.planes {
            return BigInt::from(sum(only));
        }
        let (mut words, mut carry, mut spare, mut spare_bits) = (Vec::new(), 0i128, 0i128, 0);
        for plane in &self.planes {
            carry += sum(plane);
            spare |= (carry & ((1 << DIGIT_BITS) - 1)) << spare_bits;
            (carry, spare_bits) = (carry >> DIGIT_BITS, spare_bits + DIGIT_BITS);
            while spare_bits >= u32::BITS {
                words.push(spare as u32);
                (spare, spare_bits) = (spare >> u32::BITS, spare_bits - u32::BITS);
            }
        }
        let top = BigInt::from(spare + (carry << spare_bits)) << (32 * words.len());
        top + BigInt::from(BigUint::new(words))
    }
}

kernel! {
    fn overflows(digits: &[i64]) -> bool {
        digits.iter().fold(0, |bits, digit| bits | (digit + HALF_RADIX)) >> DIGIT_BITS != 0
    }
}

kernel! {
    fn carry_into(lower: &mut [i64], upper: &mut [i64]) {
        for (lower, upper) in lower.iter_mut().zip(upper) {
            let carry = (*lower + HALF_RADIX) >> DIGIT_BITS;
            *lower -= carry << DIGIT_BITS;
            *upper += carry;
        }
    }
}

kernel! {
    /// Adds to each lane the one that was `distance` before it. `lanes` starts with the sources.
    pub(super) fn add_earlier(lanes: &mut [i64], distance: usize) {
        const BLOCK: usize = 16;
        let mut end = lanes.len();
        while end >= distance + BLOCK {
            let mut earlier = [0; BLOCK];
            earlier.copy_from_slice(&lanes[end - distance - BLOCK..][..BLOCK]);
            lanes[end - BLOCK..end].iter_mut().zip(earlier).for_each(|(lane, other)| *lane += other);
            end -= BLOCK;
        }
        for index in (distance..end).rev() {
            lanes[index] += lanes[index - distance];
        }
    }
}

kernel! {
    pub(super) fn add_to(lanes: &mut [i64], others: &[i64]) {
        lanes.iter_mut().zip(others).for_each(|(lane, other)| *lane += other);
    }
}

kernel! {
    /// Writes `a + b − level`.
    pub(super) fn write_sum(lanes: &mut [i64], a: &[i64], b: &[i64], level: i64) {
        lanes.iter_mut().zip(a.iter().zip(b)).for_each(|(lane, (a, b))| *lane = a + b - level);
    }
}
