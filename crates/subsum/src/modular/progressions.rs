//! Runs as progressions that rise without wrapping, and their lazy merge.
//!
//! A run of n multiples of u wraps often when u is large. But some p ≤ √n has p·u within m/√n of
//! zero, so taking every p-th element gives about 2√n progressions that do not wrap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::set::Set;
use crate::budget::Reservation;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::intervals::Interval;
use crate::shape::{add_mod, mul_mod};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Progression {
    first: u64,
    step: u64,
    len: u64,
}

pub(super) struct Splitter<'a> {
    set: &'a Set,
    modulus: u64,
    step: u64,
    /// Each p that brings p·step nearer to zero than any smaller one, with that distance.
    strides: Vec<(u64, u64)>,
}

impl<'a> Splitter<'a> {
    /// In a product group, whose ranks do not add as numbers, every element is a piece.
    pub fn new(set: &'a Set, modulus: u64) -> Self {
        let step = set.row_step() % modulus;
        let (mut strides, mut older, mut newer) = (Vec::new(), (0, modulus), (1, step));
        while newer.1 > 0 && set.frame().shape.is_cyclic() {
            strides.push(newer);
            let quotient = older.1 / newer.1;
            (older, newer) = (newer, (older.0 + quotient * newer.0, older.1 % newer.1));
        }
        Self { set, modulus, step, strides }
    }

    /// About how many progressions the set gives.
    pub fn pieces(&self) -> u64 {
        let (Set::Runs(set), false) = (self.set, self.strides.is_empty()) else {
            return self.set.size();
        };
        let runs = (set.runs.len() as u64).max(set.size / set.frame.row_len().max(2));
        runs.saturating_mul(self.best_stride(set.size.div_ceil(runs)).1)
    }

    /// The best p for a run of `len`, and the pieces that it gives. With p = `len` they are single.
    fn best_stride(&self, len: u64) -> (u64, u64) {
        let pieces = |&(stride, distance): &(u64, u64)| {
            (
                stride,
                stride.saturating_add(
                    (u128::from(len) * u128::from(distance) / u128::from(self.modulus)) as u64,
                ),
            )
        };
        let useful = self.strides.iter().take_while(|(stride, _)| *stride < len / 4);
        useful
            .map(pieces)
            .chain([(len, len)])
            .min_by_key(|&(_, pieces)| pieces)
            .unwrap_or((len, len))
    }

    /// Appends the progressions of the set, moved by each of `offsets`.
    pub fn split(&self, offsets: &[u64], out: &mut Buffer<Progression>) -> Result<()> {
        let (shape, modulus, mut meter) =
            (&self.set.frame().shape, self.modulus, out.budget().meter());
        out.reserve(
            usize::try_from(self.pieces().saturating_mul(offsets.len() as u64))
                .unwrap_or(usize::MAX),
        )?;
        self.set.for_each_progression(|first, len| {
            let stride = self.best_stride(len).0;
            for &offset in offsets {
                let mut first = shape.add(first, offset);
                for skipped in 0..stride {
                    meter.spend(8)?;
                    self.split_at_wraps(
                        first % modulus,
                        stride,
                        (len - skipped).div_ceil(stride),
                        out,
                    )?;
                    first = shape.add(first, self.step);
                }
            }
            Ok(())
        })
    }

    fn split_at_wraps(
        &self,
        mut first: u64,
        stride: u64,
        mut len: u64,
        out: &mut Buffer<Progression>,
    ) -> Result<()> {
        if len == 1 {
            return out.push(Progression { first, step: 1, len });
        }
        let (modulus, mut meter) = (self.modulus, out.budget().meter());
        let mut step = mul_mod(self.step, stride, modulus);
        if step > modulus / 2 {
            // A falling progression rises from its last element.
            (first, step) =
                (add_mod(first, mul_mod(step, len - 1, modulus), modulus), modulus - step);
        }
        while len > 0 {
            let rising = len.min((modulus - 1 - first) / step + 1);
            out.push(Progression { first, step, len: rising })?;
            meter.spend(8)?;
            (first, len) = (add_mod(first, mul_mod(step, rising, modulus), modulus), len - rising);
        }
        Ok(())
    }
}

/// The elements of disjoint progressions, in ascending intervals.
pub(super) struct Merge {
    sorted: Buffer<Progression>,
    started: usize,
    active: BinaryHeap<Reverse<Progression>>,
    _active_memory: Reservation,
}

impl Merge {
    pub fn new(mut progressions: Buffer<Progression>) -> Result<Self> {
        let budget = progressions.budget().clone();
        sort_by_key(&mut progressions, &budget, |progression| progression.first)?;
        let spread = progressions
            .iter()
            .filter(|progression| progression.step > 1 && progression.len > 1)
            .count();
        let _active_memory = budget.reserve((spread * size_of::<Progression>()) as u64)?;
        Ok(Self {
            sorted: progressions,
            started: 0,
            active: BinaryHeap::with_capacity(spread),
            _active_memory,
        })
    }

    /// Starts over after its end.
    pub fn next(&mut self) -> Option<Interval<u64>> {
        let waiting = self
            .sorted
            .get(self.started)
            .filter(|next| self.active.peek().is_none_or(|active| next.first < active.0.first));
        self.started += usize::from(waiting.is_some());
        let Some(Progression { first, step, len }) =
            waiting.copied().or_else(|| Some(self.active.pop()?.0))
        else {
            self.started = 0;
            return None;
        };
        if step > 1 && len > 1 {
            self.active.push(Reverse(Progression { first: first + step, step, len: len - 1 }));
        }
        Some(Interval { start: first, end: first + if step == 1 { len } else { 1 } })
    }
}
