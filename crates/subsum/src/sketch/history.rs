//! The new sums of each step. A sum x is new at one step only, and x − w is older, so walking back
//! through the steps spells out a subset.

use std::sync::Arc;

use super::dilation::Dilation;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::shape::Shape;

pub(super) struct History {
    /// Each step's N+, ascending.
    keys: Buffer<u64>,
    steps: Buffer<Step>,
}

struct Step {
    value: u64,
    copies: u64,
    keys: std::ops::Range<usize>,
    dilation: Arc<Dilation>,
}

impl History {
    pub fn new(budget: &Budget) -> Self {
        Self { keys: Buffer::new(budget), steps: Buffer::new(budget) }
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.steps.clear();
    }

    pub fn record(
        &mut self,
        (value, copies): (u64, u64),
        new_keys: &[u64],
        dilation: &Arc<Dilation>,
    ) -> Result<()> {
        let keys = self.keys.len()..self.keys.len() + new_keys.len();
        self.keys.extend_from_slice(new_keys)?;
        self.steps.push(Step { value, copies, keys, dilation: dilation.clone() })
    }

    pub fn len(&self) -> u64 {
        self.keys.len() as u64
    }

    /// The sums that the recorded steps made.
    pub fn sums(&self) -> impl Iterator<Item = Result<u64>> {
        self.steps.iter().flat_map(|step| {
            step.dilation.elements(self.keys[step.keys.clone()].iter().copied(), self.keys.budget())
        })
    }

    /// Values and how many copies of each make `sum`, which the recorded steps must have reached.
    pub fn subset(&self, mut sum: u64, shape: &Shape) -> Result<Vec<(u64, u64)>> {
        let (mut taken, mut meter) = (Vec::new(), self.keys.budget().meter());
        for Step { value, copies, keys, dilation } in self.steps.iter().rev() {
            meter.spend(64 + dilation.cost())?;
            if self.keys[keys.clone()].binary_search(&dilation.key(sum)).is_ok() {
                taken.push((*value, *copies));
                sum = shape.sub(sum, shape.times(*value, *copies));
            }
        }
        Ok(taken)
    }
}

/// Draws the `taken` copies of each value from the first rows that hold it.
pub(super) fn assign_rows(
    taken: Vec<(u64, u64)>,
    rows: impl Iterator<Item = (u64, u128)>,
    budget: &Budget,
) -> Result<Vec<(usize, u128)>> {
    let mut owed = std::collections::BTreeMap::new();
    for (value, copies) in taken {
        *owed.entry(value).or_insert(0) += u128::from(copies);
    }
    let (mut picks, mut room, mut meter) = (Vec::new(), budget.empty_reservation(), budget.meter());
    for (index, (value, copies)) in rows.enumerate() {
        meter.spend(8)?;
        if let Some(wanted) = owed.get_mut(&value) {
            room.resize(size_of_val(&*picks) as u64)?;
            picks.push((index, copies.min(*wanted)));
            *wanted -= copies.min(*wanted);
            if *wanted == 0 {
                owed.remove(&value);
            }
        } else if owed.is_empty() {
            break;
        }
    }
    Ok(picks)
}
