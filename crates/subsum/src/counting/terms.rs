//! A sparse polynomial under construction: terms arrive in any order, and equal ones add up.

use std::mem::take;

use num_bigint::BigUint;

use super::big::heap_bytes;
use crate::budget::{Budget, Meter, Reservation};
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;

/// Ascending sums with their counts, none of them zero.
pub(super) type Tallies = Box<dyn Iterator<Item = (i128, BigUint)> + Send + Sync>;

/// How many subsets have one sum and size.
#[derive(Default)]
pub(super) struct Term {
    pub sum: i128,
    pub size: u64,
    pub ways: BigUint,
}

impl Term {
    fn key(&self) -> (i128, u64) {
        (self.sum, self.size)
    }
}

pub(super) struct Terms {
    /// Ascending and distinct.
    merged: Buffer<Term>,
    /// Those that came out of order.
    pending: Buffer<Term>,
    heap_bytes: u64,
    heap: Reservation,
    meter: Meter,
}

impl Terms {
    pub fn new(budget: &Budget) -> Self {
        Self {
            merged: Buffer::new(budget),
            pending: Buffer::new(budget),
            heap_bytes: 0,
            heap: budget.empty_reservation(),
            meter: budget.meter(),
        }
    }

    /// Empties it, but keeps the room.
    pub fn clear(&mut self) -> Result<()> {
        self.merged.clear();
        self.heap_bytes = 0;
        self.heap.resize(0)
    }

    pub fn add(&mut self, sum: i128, ways: BigUint) -> Result<()> {
        if ways == BigUint::ZERO { Ok(()) } else { self.push(Term { sum, size: 0, ways }) }
    }

    #[inline]
    pub fn push(&mut self, term: Term) -> Result<()> {
        let bytes = heap_bytes(&term.ways);
        self.meter.spend(8 + bytes / 8)?;
        let list = match self.merged.last_mut() {
            Some(last) if last.key() == term.key() => {
                last.ways += term.ways;
                return Ok(());
            }
            Some(last) if last.key() > term.key() => &mut self.pending,
            _ => &mut self.merged,
        };
        list.push(term)?;
        if bytes > 0 {
            self.heap_bytes += bytes;
            self.heap.resize(self.heap_bytes)?;
        }
        if self.pending.len() > self.merged.len().max(1024) { self.merge() } else { Ok(()) }
    }

    /// All the terms, ascending and distinct.
    pub fn settled(&mut self) -> Result<&mut [Term]> {
        if !self.pending.is_empty() {
            self.merge()?;
        }
        Ok(&mut self.merged)
    }

    fn merge(&mut self) -> Result<()> {
        let budget = self.heap.budget().clone();
        sort_by_key(&mut self.pending, &budget, Term::key)?;
        let mut old = std::mem::replace(self, Self::new(&budget));
        old.heap.resize(0)?;
        self.merged.reserve(old.merged.len() + old.pending.len())?;
        let (a, b) = (old.merged.iter_mut().map(take), old.pending.iter_mut().map(take));
        in_order(a, b).try_for_each(|term| self.push(term))
    }

    pub fn into_tallies(mut self) -> Result<Tallies> {
        Ok(Box::new((0..self.settled()?.len()).map(move |index| {
            // Naming the whole keeps its memory booked.
            let terms = &mut self;
            (terms.merged[index].sum, take(&mut terms.merged[index].ways))
        })))
    }
}

/// Interleaves two ascending sequences.
pub(super) fn in_order(
    a: impl Iterator<Item = Term>,
    b: impl Iterator<Item = Term>,
) -> impl Iterator<Item = Term> {
    let (mut a, mut b) = (a.peekable(), b.peekable());
    std::iter::from_fn(move || match (a.peek(), b.peek()) {
        (Some(x), Some(y)) if y.key() < x.key() => b.next(),
        (Some(_), _) => a.next(),
        (None, _) => b.next(),
    })
}
