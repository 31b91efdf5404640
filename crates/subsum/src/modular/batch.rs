//! Regrouping items into fewer, heavier moves with the same sums.
//!
//! Equal items become one with a multiplicity. So does a *ramp*: multiples of w from w on, each
//! the next after the last or its double. Its sums are all the multiples of w up to its total.

use std::collections::HashMap;

use super::hash::WordHash;
use crate::budget::{Budget, Reservation};
use crate::error::Result;
use crate::shape::Shape;

/// An item's share of a batch: its move, its place in the index, and slack for both to grow.
const BYTES_PER_ITEM: u64 = 96;
/// Merging w and 2w alone saves no step.
const SHORTEST_RAMP: usize = 3;

/// Up to `count` copies of `item`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub item: u64,
    pub count: u64,
    /// If it stands for a ramp, which one.
    pub ramp: Option<u32>,
}

/// The multiples of its base that a ramp holds, ascending, each with its multiplicity.
pub(super) type Ramp = Vec<(u64, u64)>;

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
        let len = self.moves.len();
        let at = match self.moves.last() {
            Some(last) if last.item == item => len - 1,
            _ => *self.index.entry(item).or_insert(len as u32) as usize,
        };
        match self.moves.get_mut(at) {
            Some(known) => known.count = known.count.saturating_add(count),
            None => self.moves.push(Move { item, count, ramp: None }),
        }
        at == len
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
                let len = self.members(base, shape).map(|(_, at)| covered[at] = true).count();
                bases.extend((len >= SHORTEST_RAMP).then_some((len, base)));
                meter.spend(8 * len as u64)?;
            }
        }
        bases.sort_unstable_by(|a, b| b.cmp(a));
        for (_, base) in bases {
            let members: Vec<(u64, usize)> = self.members(base, shape).collect();
            meter.spend(8 * members.len() as u64)?;
            if members.len() >= SHORTEST_RAMP {
                let take = |&(times, at): &(u64, usize)| {
                    (times, std::mem::take(&mut self.moves[at].count))
                };
                let ramp: Ramp = members.iter().map(take).collect();
                let total = ramp
                    .iter()
                    .map(|(times, count)| count.saturating_mul(*times))
                    .fold(0, u64::saturating_add);
                (self.moves[base].count, self.moves[base].ramp) = (total, Some(ramps.len() as u32));
                ramps.push(ramp);
            }
        }
        self.moves.retain(|step| step.count > 0);
        Ok(())
    }

    /// The ramp that starts at `base`, among the moves not yet in one: each multiple and its place.
    fn members(&self, base: usize, shape: &Shape) -> impl Iterator<Item = (u64, usize)> {
        let item = self.moves[base].item;
        let is_free = |&at: &usize| self.moves[at].count > 0 && self.moves[at].ramp.is_none();
        let place = move |multiple: u64| {
            self.index
                .get(&multiple)
                .map(|&at| at as usize)
                .filter(is_free)
                .filter(|_| multiple != 0)
        };
        std::iter::successors(
            Some(base).filter(is_free).map(|at| (1u64, at)),
            move |&(times, at)| {
                let last = self.moves[at].item;
                let doubled = || {
                    let at = place(shape.add(last, last))?;
                    // Past the order of the base, multiples would come round again.
                    Some((times.checked_mul(2).filter(|&times| times < shape.order_of(item))?, at))
                };
                place(shape.add(last, item))
                    .map(|at| (times + 1, at))
                    .or_else(|| (times > 1).then(doubled)?)
            },
        )
    }
}

/// Splits `copies` of a ramp's base among its members. Returns each multiple, and its copies.
pub(super) fn split_ramp(ramp: &Ramp, mut copies: u64) -> impl Iterator<Item = (u64, u64)> {
    // Each member is at most one more than the total of the smaller ones, so greed succeeds.
    ramp.iter().rev().map(move |&(times, count)| {
        let taken = count.min(copies / times);
        copies -= taken * times;
        (times, taken)
    })
}
