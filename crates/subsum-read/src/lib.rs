//! Reads items for [`subsum`] from lists, CSV files and workbooks, as people write them.
//!
//! Nothing is dropped or guessed in silence: what was skipped or assumed is in [`Input::notes`],
//! and what stays ambiguous is an error that names the command line's option to settle it.
//!
//! ```
//! use subsum::{Group, Value};
//! use subsum_read::Options;
//!
//! let csv = "Invoice;Amount\nINV-7;1.234,50 €\nINV-8;(12,00)\n";
//! let input = subsum_read::read(csv.as_bytes(), &Options::new(Group::ordinary()))?;
//! assert_eq!(input.items().get(1), Some((Value::from(-12), 1)));
//! assert_eq!((input.row(1), input.id(1)), (Some(3), Some("INV-8")));
//! assert_eq!(input.value("1.000")?, Value::from(1000));
//! # Ok::<(), subsum_read::Error>(())
//! ```

mod amount;
mod collector;
mod document;
mod error;
mod limits;
mod list;
mod number;
mod options;
mod rows;
mod table;
mod text;

use std::io::Read;

use subsum::{Items, Value};

pub use error::Error;
pub use list::{Entry, Stream};
pub use options::{Decimal, Format, Options, Side};
pub use table::Cell;

/// Reads all of `source`. Time is linear in its size. A plain list is streamed; any other input is
/// held whole, up to 1 GiB.
pub fn read(source: impl Read, options: &Options) -> Result<Input, Error> {
    read_until(source, options, |_| false)
}

/// As [`read`], but shows `suffice` the items of a plain list as they grow. Once it returns true,
/// later integers are only checked and may be left out, so items no longer correspond to rows.
pub fn read_until(
    source: impl Read,
    options: &Options,
    mut suffice: impl FnMut(&Items) -> bool,
) -> Result<Input, Error> {
    read_blocks(list::Blocks::new(source), options, &mut suffice)
}

fn read_blocks(
    mut blocks: list::Blocks<impl Read>,
    options: &Options,
    suffice: &mut dyn FnMut(&Items) -> bool,
) -> Result<Input, Error> {
    blocks.fill(true)?;
    if options.allows_plain() {
        list::read(blocks, options, suffice)
    } else {
        document::read(blocks, options)
    }
}

/// Reads one amount, or one vector, on its own. Only `group`, `decimal` and `negative` of the
/// options apply.
pub fn value(text: &str, options: &Options) -> Result<Value, Error> {
    let style =
        amount::Style { decimal: options.decimal, negative: options.negative, currency: None };
    style.read(text, options.group.moduli())
}

/// Items, and where each came from.
#[derive(Debug)]
pub struct Input {
    items: Items,
    rows: rows::Rows,
    style: amount::Style,
    table: Option<table::Table>,
    notes: Vec<String>,
}

impl Input {
    /// The items, in the order of the input.
    pub fn items(&self) -> &Items {
        &self.items
    }

    /// What was assumed or skipped, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The decimal mark, if it was given or the amounts showed it.
    pub fn decimal(&self) -> Option<Decimal> {
        self.style.decimal
    }

    /// Reads a target or a tolerance with the decimal mark and currency that the items have.
    pub fn value(&self, text: &str) -> Result<Value, Error> {
        self.style.read(text, self.items.group().moduli())
    }

    /// The line or sheet row of the item at `index`, from 1.
    pub fn row(&self, index: usize) -> Option<u64> {
        self.rows.get(index).filter(|_| index < self.items.len())
    }

    /// The id of the item at `index`, if the input is a table that has ids.
    pub fn id(&self, index: usize) -> Option<&str> {
        self.table.as_ref()?.id(self.row(index)?)
    }

    /// The names of the columns, if the input is a table. They are empty where it has no header.
    pub fn header(&self) -> Option<Vec<&str>> {
        self.table.as_ref().map(table::Table::header)
    }

    /// Every cell of the row of the item at `index`, if the input is a table.
    pub fn cells(&self, index: usize) -> Option<Vec<Cell<'_>>> {
        self.table.as_ref()?.cells(self.row(index)?, &self.style)
    }

    /// Bytes held besides the items.
    pub fn memory(&self) -> u64 {
        self.rows.memory() + self.table.as_ref().map_or(0, table::Table::memory)
    }
}
