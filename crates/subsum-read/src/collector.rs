//! Gathers what a reader finds into [`Items`], within the memory limit.

use subsum::{Items, Value};

use crate::error::Result;
use crate::limits::Guard;
use crate::rows::Rows;
use crate::{Input, Options};

/// Where a reader puts items.
pub(crate) trait Sink {
    fn take(
        &mut self,
        value: Value,
        count: u64,
        row: u64,
    ) -> std::result::Result<(), subsum::Error>;

    /// Whether equal neighbours may arrive as one item with a multiplicity.
    fn merges_repeats(&self) -> bool {
        false
    }
}

pub(crate) struct Collector {
    items: Items,
    rows: Rows,
    merges_repeats: bool,
    guard: Guard,
    /// How many items fit in the memory reserved so far.
    room: usize,
}

impl Collector {
    pub fn new(options: &Options) -> Self {
        Self {
            items: Items::new(options.group.clone()),
            rows: Rows::default(),
            merges_repeats: options.merge_repeats,
            guard: options.guard(),
            room: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Checks the limits, with `held` bytes in use elsewhere, and makes room for about `expected`
    /// more items. Growth by halves stays within an address-space cap where doubling would not.
    pub fn prepare(&mut self, expected: usize, held: u64) -> Result<()> {
        let (len, used) = (self.len(), self.items.memory());
        let held = held + used + self.rows.memory();
        self.guard.check(held)?;
        if len + expected > self.room {
            let item_bytes = used / len.max(1) as u64;
            let fits = |more: &usize| self.guard.allows(held + *more as u64 * item_bytes);
            let choices = [expected.max(len / 2), len / 16];
            let more = choices.into_iter().find(fits).unwrap_or(len / 64);
            self.items.reserve(more);
            self.room = len + more;
        }
        Ok(())
    }

    pub fn finish(self) -> Input {
        Input::new(self.items, self.rows)
    }
}

impl Sink for Collector {
    #[inline(always)]
    fn take(
        &mut self,
        value: Value,
        count: u64,
        row: u64,
    ) -> std::result::Result<(), subsum::Error> {
        self.rows.push(self.items.len(), row);
        self.items.push_many(value, count)
    }

    fn merges_repeats(&self) -> bool {
        self.merges_repeats
    }
}
