//! Gathers what a reader finds into [`Items`], within the memory limit.

use subsum::{Items, Value};

use crate::amount::Style;
use crate::error::{Place, Result};
use crate::limits::Guard;
use crate::rows::Rows;
use crate::{Input, Options};

/// Items between two looks at the limits.
const BATCH: usize = 4096;

/// Where a reader puts items.
pub(crate) trait Sink {
    /// Takes an item without a look at the limits, which the caller checks for each block.
    fn take(
        &mut self,
        value: Value,
        count: u64,
        row: u64,
    ) -> std::result::Result<(), subsum::Error>;

    /// Takes integers that stand one on each line, as [`take`](Self::take) does.
    fn take_lines(&mut self, integers: &[u64], first_line: u64) -> Result<()> {
        (first_line..).zip(integers).try_for_each(|(line, &integer)| {
            self.take_checked(integer.into(), 1, Place::Line(line))
        })
    }

    fn take_checked(&mut self, value: Value, count: u64, place: Place) -> Result<()> {
        self.check_limits()?;
        self.take(value, count, place.number()).map_err(|cause| place.error(cause))
    }

    fn check_limits(&mut self) -> Result<()> {
        Ok(())
    }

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
    /// Bytes that the reader holds besides the items.
    pub held: u64,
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
            held: 0,
            room: 0,
        }
    }

    pub fn items(&self) -> &Items {
        &self.items
    }

    /// Checks the limits, and makes room for about `expected` more items. Growth by halves stays
    /// within a cap on the address space where doubling would not.
    pub fn prepare(&mut self, expected: usize) -> Result<()> {
        let (len, used) = (self.items.len(), self.items.memory());
        let held = self.held + used + self.rows.memory();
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

    pub fn finish(self, style: Style, notes: Vec<String>) -> Input {
        Input { items: self.items, rows: self.rows, style, table: None, notes }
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

    #[inline(never)]
    fn take_lines(&mut self, integers: &[u64], first_line: u64) -> Result<()> {
        self.rows.push_lines(self.items.len(), first_line, integers.len());
        for (line, &integer) in (first_line..).zip(integers) {
            self.items.push(integer).map_err(|cause| Place::Line(line).error(cause))?;
        }
        Ok(())
    }

    fn check_limits(&mut self) -> Result<()> {
        if self.items.len() % BATCH == BATCH - 1 { self.prepare(BATCH) } else { Ok(()) }
    }

    fn merges_repeats(&self) -> bool {
        self.merges_repeats
    }
}
