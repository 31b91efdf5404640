//! Every way to reach a target in Z_2^d, for questions about sizes.
//!
//! The items split into independent ones and *free* ones. Each set of free items is completed by
//! exactly one set of independent items, so there are 2^f solutions for f free items, and those of
//! at most k items take at most k free ones. Walking them wins when f or k is small.

use std::ops::{ControlFlow, RangeInclusive};

use super::basis::Basis;
use super::packing::Packing;
use super::{ones, xor};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::subset::Found;
use crate::{Engine, Group, Items, Query, Value};

/// Measured with one word for each solution.
const NANOSECONDS_PER_WORD: f64 = 6.0;
/// Solutions that a guess looks at for each number of free items: enough to meet a likely size.
const SAMPLES: u64 = 64;

pub(crate) struct Solutions<'a> {
    items: &'a Items,
    independent: Vec<usize>,
    free: Buffer<usize>,
    /// The target, and then each free item, as a set of independent items.
    target: Vec<u64>,
    columns: Buffer<u64>,
}

impl<'a> Solutions<'a> {
    /// `None` if the items do not span the target.
    pub fn new(items: &'a Items, target: &Value, budget: &Budget) -> Result<Option<Self>> {
        budget.running(Engine::Elimination);
        let packing = Packing::new(items.group());
        let mut basis = Basis::new(packing.bits(), packing.bits().min(items.len()).max(1), budget)?;
        let (mut independent, mut free) = (Vec::new(), Buffer::new(budget));
        let (mut columns, mut vector) = (Buffer::new(budget), basis.zero());
        for index in (0..items.len()).filter(|&index| items.count(index) > 0) {
            packing.pack_item(items, index, &mut vector);
            if basis.insert(&mut vector)? {
                independent.push(index);
            } else {
                free.push(index)?;
                columns.extend_from_slice(basis.history(&vector))?;
            }
        }
        packing.pack_value(target, &mut vector)?;
        let spanned = basis.reduce(&mut vector);
        let target = basis.history(&vector).to_vec();
        Ok(spanned.then_some(Self { items, independent, free, target, columns }))
    }

    /// The same question in Z_2^r for rank r, if that group is smaller and can be listed.
    pub fn in_own_span(&self, query: &Query) -> Result<Option<(Items, Query)>> {
        let rank = self.independent.len().max(1);
        let order = self.items.group().shape().map_or(u64::MAX, |shape| shape.order());
        if rank >= 64 || order <= 1 << rank {
            return Ok(None);
        }
        let mut words = vec![0; self.items.len()];
        self.independent.iter().enumerate().for_each(|(row, &index)| words[index] = 1 << row);
        self.free.iter().enumerate().for_each(|(at, &index)| words[index] = self.column(at)[0]);
        let value = |word: u64| Value::vector((0..rank).map(|bit| (word >> bit & 1).into()));
        let mut items = Items::new(Group::product(vec![2; rank])?);
        let mut meter = self.free.budget().meter();
        let _booked = self.free.budget().reserve(3 * size_of_val(&*words) as u64)?;
        for (index, word) in words.into_iter().enumerate() {
            meter.spend(64)?;
            items.push_many(value(word), self.items.count(index))?;
        }
        Ok(Some((items, Query { target: Some(value(self.target[0])), ..query.clone() })))
    }

    /// Nanoseconds to walk the solutions of at most `most` items.
    pub fn cost(&self, most: u128) -> f64 {
        let free = self.free.len();
        let (mut sets, mut total) = (1.0, 1.0);
        for taken in 0..most.min(free as u128) as usize {
            sets *= (free - taken) as f64 / (taken + 1) as f64;
            total += sets;
        }
        total * self.target.len() as f64 * NANOSECONDS_PER_WORD
    }

    /// How many solutions have one of `sizes`, if no item has a second copy.
    pub fn count(&self, sizes: &RangeInclusive<u128>) -> Result<u128> {
        let mut count = 0;
        let fewest = sizes.start().saturating_sub(self.independent.len() as u128);
        for taken in fewest..=(*sizes.end()).min(self.free.len() as u128) {
            self.walk(taken as usize, |_, completion| {
                count += u128::from(sizes.contains(&(taken + weight(completion))));
                ControlFlow::Continue(())
            })?;
        }
        Ok(count)
    }

    pub fn find(&self, query: &Query) -> Result<Option<Found>> {
        match self.guess(query)? {
            Some(found) if !query.fewest => Ok(Some(found)),
            _ => self.search(query, 0..=usize::MAX, u64::MAX),
        }
    }

    /// Samples solutions near the least size. Finding none proves nothing.
    pub fn guess(&self, query: &Query) -> Result<Option<Found>> {
        let most_taken = (*query.sizes().start()).min(self.free.len() as u128) as usize;
        self.search(query, most_taken.saturating_sub(self.independent.len())..=most_taken, SAMPLES)
    }

    /// Looks at up to `limit` solutions for each number of free items in `taken`. A solution says
    /// which items are taken an odd number of times, and pairs of copies pad its size.
    fn search(
        &self,
        query: &Query,
        taken: RangeInclusive<usize>,
        limit: u64,
    ) -> Result<Option<Found>> {
        let (least, mut most) = query.sizes().into_inner();
        let has_pairs = query.unbounded || !self.items.all_single();
        let (mut best, mut settled) = (None, false);
        for taken in taken.take_while(|&taken| taken <= self.free.len()) {
            if settled || taken as u128 > most {
                break;
            }
            if !has_pairs && ((taken + self.independent.len()) as u128) < least {
                continue;
            }
            let mut seen = 0;
            self.walk(taken, |chosen, completion| {
                let odd = taken as u128 + weight(completion);
                let pairs = least.saturating_sub(odd).div_ceil(2);
                let size = odd + 2 * pairs;
                if size <= most
                    && (pairs == 0 || has_pairs)
                    && let Some(found) = self.padded(chosen, completion, pairs, query.unbounded)
                {
                    settled = !query.fewest || size == least;
                    most = size.saturating_sub(1);
                    if !settled {
                        self.free.budget().offer(found.clone());
                    }
                    best = Some(found);
                }
                seen += 1;
                if settled || seen == limit {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })?;
        }
        Ok(best)
    }

    fn padded(
        &self,
        chosen: &[usize],
        completion: &[u64],
        mut pairs: u128,
        unbounded: bool,
    ) -> Option<Found> {
        let odd = chosen.iter().map(|&at| self.free[at]);
        let odd = odd.chain(ones(completion).map(|row| self.independent[row]));
        let mut picks: Vec<(usize, u128)> = odd.map(|index| (index, 1)).collect();
        picks.sort_unstable();
        let singles = picks.len();
        for &index in self.independent.iter().chain(&*self.free) {
            if pairs == 0 {
                break;
            }
            let used = picks[..singles].binary_search(&(index, 1)).is_ok();
            let spare = u128::from(self.items.count(index) - u64::from(used)) / 2;
            let added = if unbounded { pairs } else { pairs.min(spare) };
            picks.push((index, 2 * added));
            pairs -= added;
        }
        (pairs == 0).then_some(Found { picks, engine: Engine::Elimination })
    }

    fn column(&self, at: usize) -> &[u64] {
        &self.columns[at * self.target.len()..][..self.target.len()]
    }

    /// Visits each set of `taken` free items, with the independent items that complete it.
    fn walk(
        &self,
        taken: usize,
        mut visit: impl FnMut(&[usize], &[u64]) -> ControlFlow<()>,
    ) -> Result<()> {
        let budget = self.free.budget();
        budget.running(Engine::Elimination);
        let work = if self.items.all_single() { self.target.len() } else { self.items.len() };
        let (mut meter, mut visited) = (budget.meter(), 0);
        let mut chosen: Vec<usize> = (0..taken).collect();
        let mut completion = self.target.clone();
        chosen.iter().for_each(|&at| xor(&mut completion, self.column(at)));
        while visit(&chosen, &completion).is_continue() {
            meter.spend(work as u64)?;
            visited += 1;
            let slack = self.free.len() - taken;
            let Some(moved) = (0..taken).rfind(|&slot| chosen[slot] < slot + slack) else { break };
            let first = chosen[moved] + 1;
            for (slot, at) in chosen[moved..].iter_mut().zip(first..) {
                xor(&mut completion, self.column(*slot));
                xor(&mut completion, self.column(at));
                *slot = at;
            }
        }
        budget.tally("solutions walked", visited);
        Ok(())
    }
}

fn weight(words: &[u64]) -> u128 {
    words.iter().map(|word| u64::from(word.count_ones())).sum::<u64>().into()
}
