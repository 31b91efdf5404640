//! Regrouping items into fewer, heavier moves with the same sums.
//!
//! Equal items become one with a multiplicity. So does a ramp w, 2w, …, jw, because its sums are
//! all the multiples of w up to its total.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::hash::WordHash;
use crate::budget::{Budget, Reservation};
use crate::error::Result;
use crate::shape::Shape;

/// An item's share of a batch: its move, its place in the index, and slack for both to grow.
const BYTES_PER_ITEM: u64 = 96;

/// Up to `count` copies of `item`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub item: u64,
    pub count: u64,
    /// If it stands for a ramp, which one.
    pub ramp: Option<u32>,
}

/// The multiplicities of w, 2w, 3w, … in a ramp.
pub(super) type Ramp = Vec<u64>;

/// Distinct items, in the order of their first appearance.
pub(super) struct Batch {
    pub moves: Vec<Move>,
    index: HashMap<u64, u32, WordHash>,
    _memory: Reservation,
}

impl Batch {
    pub fn new(capacity: usize, budget: &Budget) -> Result<Self> {
        Ok(Self {
            _memory: budget.reserve(capacity as u64 * BYTES_PER_ITEM)?,
            moves: Vec::new(),
            index: HashMap::default(),
        })
    }

    pub fn expect(&mut self, distinct: usize) {
        self.moves.reserve(distinct);
        self.index.reserve(distinct);
    }

    /// Returns whether `item` is new. A count past 2^64 − 1 reaches no more than that does.
    #[inline]
    pub fn add(&mut self, item: u64, count: u64) -> bool {
        match self.index.entry(item) {
            Entry::Occupied(at) => {
                let known = &mut self.moves[*at.get() as usize];
                known.count = known.count.saturating_add(count);
                false
            }
            Entry::Vacant(slot) => {
                slot.insert(self.moves.len() as u32);
                self.moves.push(Move { item, count, ramp: None });
                true
            }
        }
    }

    /// Replaces each ramp by one move, longest first, and appends what it held to `ramps`.
    pub fn merge_ramps(
        &mut self,
        shape: &Shape,
        ramps: &mut Vec<Ramp>,
        budget: &Budget,
    ) -> Result<()> {
        let (mut meter, mut covered) = (budget.meter(), vec![false; self.moves.len()]);
        let mut bases = Vec::new();
        for base in 0..self.moves.len() {
            if !covered[base] {
                let len =
                    self.multiples(base, shape).map(|multiple| covered[multiple] = true).count();
                bases.extend((len > 1).then_some((len, base)));
                meter.spend(8 * len as u64)?;
            }
        }
        bases.sort_unstable_by(|a, b| b.cmp(a));
        for (_, base) in bases {
            let unused = |&at: &usize| self.moves[at].count > 0 && self.moves[at].ramp.is_none();
            let members: Vec<usize> = self.multiples(base, shape).take_while(unused).collect();
            meter.spend(8 * members.len() as u64)?;
            if members.len() > 1 {
                let ramp: Ramp =
                    members.iter().map(|&at| std::mem::take(&mut self.moves[at].count)).collect();
                let total = ramp.iter().zip(1..).fold(0u64, |total, (count, times)| {
                    total.saturating_add(count.saturating_mul(times))
                });
                (self.moves[base].count, self.moves[base].ramp) = (total, Some(ramps.len() as u32));
                ramps.push(ramp);
            }
        }
        self.moves.retain(|step| step.count > 0);
        Ok(())
    }

    /// The places of w, 2w, 3w, … for the item at `base`, as long as they are in the batch.
    fn multiples(&self, base: usize, shape: &Shape) -> impl Iterator<Item = usize> {
        let item = self.moves[base].item;
        let multiples = std::iter::successors(Some(item), move |&multiple| {
            Some(shape.add(multiple, item)).filter(|&next| next != 0)
        });
        multiples
            .map_while(|multiple| self.index.get(&multiple).map(|&at| at as usize))
            .take(if item == 0 { 1 } else { usize::MAX })
    }
}

/// Splits `copies` of a ramp's base among its members. Returns each multiple, and its copies.
pub(super) fn split_ramp(ramp: &Ramp, mut copies: u64) -> impl Iterator<Item = (u64, u64)> {
    // Each member is at most one more than the total of the smaller ones, so greed succeeds.
    ramp.iter().enumerate().rev().map(move |(at, &count)| {
        let times = at as u64 + 1;
        let taken = count.min(copies / times);
        copies -= taken * times;
        (times, taken)
    })
}
