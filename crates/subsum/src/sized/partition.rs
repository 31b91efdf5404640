//! Lists the matches of one size in any group, by asking for one match at a time.
//!
//! Any other match of the same size falls short of a known one in some item. Sorting the others by
//! the first such item splits them into smaller searches that do not overlap, one for each pick. So
//! a match costs at most as many searches as it has picks, and needs no table.

use std::sync::Arc;

use crate::budget::{Budget, Reservation};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::subset::Found;
use crate::{Items, Query, Subset, Value};

/// The items that one search chose. Those before `next` are fixed, and the one at it is cut short.
struct Split {
    picks: Vec<(usize, u64)>,
    next: usize,
    /// The spare copies of that item before it was cut short, while it is.
    cut_from: Option<u64>,
    _booked: Reservation,
}

pub(super) struct Partition {
    items: Arc<Items>,
    spare: Buffer<u64>,
    splits: Vec<Split>,
    /// The search for the first match, until it is made.
    first: Option<(Value, u64)>,
    pub searches: u64,
}

impl Partition {
    pub fn new(items: &Arc<Items>, query: &Query, size: u64, budget: &Budget) -> Result<Self> {
        let spare = (0..items.len()).map(|index| match items.count(index) {
            1.. if query.unbounded => size,
            copies => copies,
        });
        Ok(Self {
            items: Arc::clone(items),
            spare: Buffer::collect(budget, spare)?,
            splits: Vec::new(),
            first: Some((query.required_target()?.clone(), size)),
            searches: 0,
        })
    }

    pub fn next(&mut self) -> Result<Option<Found>> {
        while let Some((target, size)) = self.first.take().or_else(|| self.next_part()) {
            if let Some(found) = self.search(target, size)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Sets the spare copies for the next search, and gives its target and size.
    fn next_part(&mut self) -> Option<(Value, u64)> {
        loop {
            let split = self.splits.last_mut()?;
            if let Some(spare) = split.cut_from.take() {
                let (index, copies) = split.picks[split.next];
                self.spare[index] = spare - copies;
                split.next += 1;
            }
            let rest = &split.picks[split.next..];
            if let Some(&(index, copies)) = rest.first() {
                split.cut_from = Some(std::mem::replace(&mut self.spare[index], copies - 1));
                return Some((sum(&self.items, rest), rest.iter().map(|pick| pick.1).sum()));
            }
            split.picks.iter().for_each(|&(index, copies)| self.spare[index] += copies);
            self.splits.pop();
        }
    }

    fn search(&mut self, target: Value, size: u64) -> Result<Option<Found>> {
        let budget = self.spare.budget();
        budget.poll()?;
        let _booked = budget.reserve(self.items.memory() + 16 * self.items.len() as u64)?;
        let (mut items, mut meter) = (Items::new(self.items.group().clone()), budget.meter());
        let indices: Vec<usize> = (0..self.items.len()).filter(|&at| self.spare[at] > 0).collect();
        for &index in &indices {
            meter.spend(8 * items.group().moduli().len() as u64)?;
            items.push_many(self.items.value(index), self.spare[index].min(size))?;
        }
        let query = Query::target(target).size(size..=size).allow_empty();
        self.searches += 1;
        let Some(found) = super::find(&items, &query, budget)? else { return Ok(None) };
        let subset = Subset::verified(found, &items, &query)?;
        let picks = subset.picks().iter().map(|pick| (indices[pick.index], pick.count as u64));
        let _booked = budget.reserve((2 * size_of::<Split>() + 16 * picks.len()) as u64)?;
        let fixed = self.splits.iter().flat_map(|split| &split.picks[..split.next]).copied();
        let all =
            fixed.chain(picks.clone()).map(|(index, copies)| (index, copies.into())).collect();
        self.splits.push(Split { picks: picks.collect(), next: 0, cut_from: None, _booked });
        Ok(Some(Found { picks: all, engine: subset.engine() }))
    }
}

fn sum(items: &Items, picks: &[(usize, u64)]) -> Value {
    let picks: Vec<_> =
        picks.iter().map(|&(index, count)| crate::Pick { index, count: count.into() }).collect();
    crate::subset::modular_sum(&picks, items)
}
