//! Reads items for [`subsum`] from plain lists.

mod collector;
mod error;
mod limits;
mod list;
mod number;
mod rows;

use std::io::Read;
use std::time::Instant;

use subsum::{Group, Items, Value};

pub use error::Error;

/// How to read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The group that the items are in.
    pub group: Group,
    /// The size of the source in bytes, where known.
    pub size: Option<u64>,
    /// Lets a run of equal lines become one item.
    pub merge_repeats: bool,
    /// When to give up.
    pub deadline: Option<Instant>,
    /// The memory limit in bytes.
    pub memory: Option<u64>,
}

impl Options {
    /// Detects everything.
    pub fn new(group: Group) -> Self {
        Self { group, size: None, merge_repeats: false, deadline: None, memory: None }
    }

    fn guard(&self) -> limits::Guard {
        limits::Guard { deadline: self.deadline, memory: self.memory }
    }
}

/// Items, and where each came from.
#[derive(Debug)]
pub struct Input {
    items: Items,
    rows: rows::Rows,
}

impl Input {
    fn new(items: Items, rows: rows::Rows) -> Self {
        Self { items, rows }
    }

    /// The items.
    pub fn items(&self) -> &Items {
        &self.items
    }

    /// The line of the item at `index`.
    pub fn row(&self, index: usize) -> Option<u64> {
        self.rows.get(index)
    }

    /// The id of the item at `index`.
    pub fn id(&self, _index: usize) -> Option<&str> {
        None
    }

    /// Reads a target.
    pub fn value(&self, text: &str, group: &Group) -> Result<Value, Error> {
        number::element(text.as_bytes(), group.moduli())
            .ok_or_else(|| Error::Invalid(format!("{} is not a number", error::quoted(text))))
    }
}

/// Reads all of `source`.
pub fn read(source: impl Read, options: &Options) -> Result<Input, Error> {
    list::read(source, options)
}
