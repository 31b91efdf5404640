//! A few sorted lists with running totals, each several times as long as the next. A batch becomes
//! a list of its own and is merged upwards, so memory follows the keys and not the group.

use std::ops::Range;

use super::{RangeSums, Sketch};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::sketch::find_non_zero::{self, Entries, Segment};
use crate::sketch::fingerprint::{Fingerprint, Powers};

/// A search visits every list and costs far more than moving a key, so the lists are kept few.
const LENGTH_RATIO: usize = 16;

pub(in crate::sketch) struct Sparse {
    lists: Vec<List>,
    budget: Budget,
}

struct List {
    keys: Buffer<u64>,
    /// The key sum and the fingerprint of the first i keys.
    totals: Buffer<(u64, Fingerprint)>,
}

impl List {
    #[inline]
    fn place(&self, key: u64) -> usize {
        self.keys.partition_point(|&other| other < key)
    }

    /// Merges `len` ascending keys, given with their powers, into this list.
    fn merge(&mut self, len: usize, other: impl Fn(usize) -> (u64, Fingerprint)) -> Result<()> {
        let (mut own, mut meter) = (self.keys.len(), self.keys.budget().meter());
        self.keys.resize(own + len, 0)?;
        self.totals.resize(own + len + 1, Default::default())?;
        // From the top down, each total is first replaced by its own term.
        for rest in (0..len).rev() {
            let (key, power) = other(rest);
            while own > 0 && self.keys[own - 1] > key {
                meter.spend(1)?;
                own -= 1;
                (self.keys[own + rest + 1], self.totals[own + rest + 2].1) = self.entry(own);
            }
            meter.spend(8)?;
            (self.keys[own + rest], self.totals[own + rest + 1].1) = (key, power);
        }
        for at in own..self.keys.len() {
            meter.spend(1)?;
            let (key_sum, fingerprint) = self.totals[at];
            let term = self.totals[at + 1].1;
            self.totals[at + 1] = (key_sum.wrapping_add(self.keys[at]), fingerprint + term);
        }
        Ok(())
    }

    fn entry(&self, at: usize) -> (u64, Fingerprint) {
        (self.keys[at], self.totals[at + 1].1 - self.totals[at].1)
    }
}

impl Sparse {
    pub const BYTES_PER_KEY: u64 = 32;

    pub fn new(budget: &Budget) -> Self {
        Self { lists: Vec::new(), budget: budget.clone() }
    }
}

impl RangeSums for Sparse {
    fn below(&self, end: u64) -> Sketch {
        self.lists.iter().fold(Sketch::default(), |sum, list| {
            let count = list.place(end);
            sum + Sketch { count: count as u64, key_sum: list.totals[count].0 }
        })
    }

    fn contains(&self, key: u64) -> bool {
        self.lists.iter().any(|list| list.keys.binary_search(&key).is_ok())
    }

    fn leaf(&self, start: u64) -> u64 {
        let offsets = self.lists.iter().flat_map(|list| {
            list.keys[list.place(start)..].iter().map(|key| key - start).take_while(|&at| at < 64)
        });
        offsets.fold(0, |bits, offset| bits | 1 << offset)
    }

    fn fingerprint(&self, keys: Range<u64>, _: &Powers) -> Fingerprint {
        let below = |list: &List, end| list.totals[list.place(end)].1;
        self.lists.iter().map(|list| below(list, keys.end) - below(list, keys.start)).sum()
    }

    fn insert(&mut self, keys: &[u64], powers: &Powers) -> Result<()> {
        let is_near = |list: &mut List, len: usize| list.keys.len() < LENGTH_RATIO * len;
        let mut list = self.lists.pop_if(|last| is_near(last, keys.len())).unwrap_or_else(|| {
            List { keys: Buffer::new(&self.budget), totals: Buffer::new(&self.budget) }
        });
        list.merge(keys.len(), |at| (keys[at], powers.of(keys[at])))?;
        while let Some(mut longer) = self.lists.pop_if(|last| is_near(last, list.keys.len())) {
            longer.merge(list.keys.len(), |at| list.entry(at))?;
            list = longer;
        }
        self.lists.extend((!list.keys.is_empty()).then_some(list));
        Ok(())
    }

    fn keys(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        Box::new(self.lists.iter().flat_map(|list| list.keys.iter().copied()))
    }

    fn decode(&self, stripe: Segment, window_size: u64, entries: &mut Entries) -> Result<()> {
        find_non_zero::decode(self, stripe, window_size, entries)
    }
}
